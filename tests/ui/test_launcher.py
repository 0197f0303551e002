"""The `beast-explorer` command."""

import os
import signal
import socket
import subprocess
import sys

import pytest

from beast_core import InputError
from beast_ui import launcher, screen_command
from beast_ui.workspace.start import START
from tests.browser.driving import TIMEOUT_MS, serving
from tests.ui.apps import control, dataset_of, open_app


@pytest.fixture
def started(monkeypatch):
    """The calls that would have started a server."""
    calls = []
    monkeypatch.setattr(launcher, "serve", lambda port, open_browser: calls.append(port))
    for name in vars(START):  # so that each is put back afterwards
        monkeypatch.setattr(START, name, None)
    return calls


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_sessions_open_on_the_file(started, tmp_path):
    (path := tmp_path / "mine.csv").write_text("a;b\n1,5;2\n3;1\n")
    assert launcher.main([str(path), "--port", "9000"]) == 0
    assert started == [9000]
    app = open_app(tmp_path, "data")
    assert control(app, "Data").options[0] == "mine.csv"
    assert list(app.dataframe[0].value["a"]) == [1.5, 3]
    assert dataset_of(app).code == "frame = bc.read_table('mine.csv').frame"


@pytest.mark.parametrize(("content", "cause"), [(None, "There is no file"), ("", "is empty")])
def test_a_bad_file_stops_the_command_before_the_server(started, tmp_path, capsys, content, cause):
    path = tmp_path / "mine.csv"
    if content is not None:
        path.write_text(content)
    assert launcher.main([str(path)]) == 2
    assert cause in capsys.readouterr().err
    assert not started


@pytest.mark.parametrize(
    ("outcome", "status"), [(3, 3), (InputError("Wrong."), 2), (KeyboardInterrupt(), 130)]
)
def test_screen_is_handed_its_arguments(monkeypatch, outcome, status):
    def main(arguments):
        assert arguments == ["a.csv", "--port"]
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    monkeypatch.setattr(screen_command, "main", main)
    assert launcher.main(["screen", "a.csv", "--port"]) == status


@pytest.mark.parametrize(
    ("encoding", "arguments", "status", "text"),
    [
        ("cp1252", "screen {0}/a.csv --out {0}/γ.csv --target IFN-γ", 0, r"IFN-\u03b3"),
        ("ascii", "screen {0}/a.csv --out {0}/b.csv --target IFN-α", 2, r"IFN-\u03b1"),
        ("ascii", "screen --help", 0, "--target"),
    ],
)
def test_output_in_a_narrow_encoding(tmp_path, pytestconfig, encoding, arguments, status, text):
    rows = "".join(f"{k},{k * k},1\n" for k in range(60))
    (tmp_path / "a.csv").write_text(f"IFN-γ,b,β\n{rows}", encoding="utf-8")
    code = "import sys; from beast_ui.launcher import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", code, *(word.format(tmp_path) for word in arguments.split())],
        cwd=pytestconfig.rootpath,
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
        encoding=encoding,
        check=False,
    )
    assert done.returncode == status
    assert text in (done.stderr if status else done.stdout)


def test_help_mentions_the_file_and_the_screen_command(capsys):
    with pytest.raises(SystemExit):
        launcher.main(["--help"])
    text = " ".join(capsys.readouterr().out.split())
    assert "[FILE]" in text
    assert "screen --help" in text


def test_a_busy_port_that_was_asked_for_is_refused(busy_port, capsys):
    assert launcher.main([f"--port={busy_port}", "--no-browser"]) == 2
    assert f"Port {busy_port} is in use" in capsys.readouterr().err


def test_a_busy_usual_port_gives_way_to_the_next(busy_port, monkeypatch):
    monkeypatch.setattr(launcher, "_USUAL_PORTS", range(busy_port, busy_port + 100))
    assert launcher._choose_port(None) > busy_port


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send.")
def test_ctrl_c_stops_the_server_cleanly():
    # A shell that runs the suite in the background makes its children ignore the signal.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with serving(stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as (_, process):
            process.send_signal(signal.SIGINT)
            output, _ = process.communicate(timeout=TIMEOUT_MS / 1000)
    finally:
        signal.signal(signal.SIGINT, before)
    assert process.returncode in (0, 130)
    assert "Traceback" not in output
