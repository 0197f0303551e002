"""The `beast-explorer` command, which starts Streamlit on the app from any folder.

The library and Streamlit are imported where they are needed, since each takes long to load.
"""

import argparse
import io
import os
import secrets
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import platformdirs

from beast_ui.paths import ROOT
from beast_ui.workspace.start import START

_LOOPBACK = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)
_START_SECONDS = 60


class _PortError(ValueError):
    pass


def main(arguments: Sequence[str] | None = None) -> int:
    _escape_what_cannot_be_encoded()
    try:
        return _run(sys.argv[1:] if arguments is None else list(arguments))
    except ValueError as error:
        from beast_core import InputError

        if not isinstance(error, InputError | _PortError):
            raise
        print(f"beast-explorer: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["screen"]:
        from beast_ui import screen_command

        return screen_command.main(arguments[1:])
    if arguments[:1] == ["report"] and not _means_a_file_named_report(arguments[1:]):
        from beast_ui import report_command

        return report_command.main(arguments[1:])
    options = _parser().parse_args(arguments)
    if options.file is not None:
        _open_on(options.file)
    if not options.no_save:
        START.save_in = platformdirs.user_data_path("beast-explorer", appauthor=False)
    serve(options.port, open_browser=not options.no_browser)
    return 0


def _means_a_file_named_report(options: Sequence[str]) -> bool:
    return Path("report").is_file() and not any(option.startswith("--out") for option in options)


def _escape_what_cannot_be_encoded() -> None:
    """Redirected output on Windows has no γ, say. Python does this for standard error only."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="beast-explorer",
        description="Start BEAST Explorer. Stop it with Ctrl-C.",
        epilog="To test every pair of columns without the app, see: beast-explorer screen --help. "
        "For a project's report: beast-explorer report --help.",
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="a table or a project to open")
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--no-save", action="store_true", help="hold work in memory only")
    parser.add_argument("--version", action="version", version=version("beast-explorer"))
    return parser


def _open_on(path: str) -> None:
    from beast_core import InputError
    from beast_ui.data.own_file import OwnFile
    from beast_ui.dataset import Dataset
    from beast_ui.given_file import read_given
    from beast_ui.workspace import project_file

    content = read_given(path)
    file = OwnFile(Path(path).name, content)
    if project_file.is_project(file.name, content):
        project_file.from_bytes(file.name, content)  # so that a bad one is refused here
    else:
        try:
            START.dataset = Dataset.of_file(file)
        except InputError as error:
            raise InputError(f"“{file.name}” could not be read. {error}") from None
    START.file = file


def serve(port: int | None, open_browser: bool) -> None:
    from streamlit.web.cli import main as streamlit

    port = _choose_port(port)
    address = f"http://{_LOOPBACK}:{port}"
    if START.save_in:
        START.ticket = secrets.token_hex(16)
        address += f"/#ticket={START.ticket}"  # a browser sends nothing after the # to a server
        print(f"Your work is saved in {START.save_in}")
        print(f"This link opens it, once, in a browser that does not know it yet: {address}")
        sys.stdout.flush()
    if open_browser:
        threading.Thread(target=_open_when_ready, args=[port, address], daemon=True).start()
    # Calling the command itself would turn Ctrl-C into an error of its own.
    arguments = ["run", str(ROOT / "app.py"), f"--server.port={port}"]
    with streamlit.make_context("streamlit", arguments) as context:
        streamlit.invoke(context)


def _choose_port(wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65_535:
        raise _PortError(f"--port must be a whole number from 1 to 65,535, not {wanted}.")
    ports = _USUAL_PORTS if wanted is None else [wanted]
    for port in ports:
        with socket.socket() as probe:
            # Like the server, accept a port that was only just released. Windows would share it.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
            try:
                probe.bind((_LOOPBACK, port))
            except OSError:
                continue
        return port
    raise _PortError(f"Port {ports[0]} is in use or not allowed. Choose another with --port.")


def _open_when_ready(port: int, address: str) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while time.monotonic() < deadline:
        try:
            socket.create_connection((_LOOPBACK, port), timeout=1).close()
        except OSError:
            time.sleep(0.05)
        else:
            webbrowser.open(address)
            return
