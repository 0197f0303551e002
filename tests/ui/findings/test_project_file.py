"""The project file gives back what went in, and refuses what is not whole."""

import datetime
import io
import json
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core.report import parts_sentence
from beast_ui import launcher
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.view import View
from beast_ui.findings import pictures, project_file
from beast_ui.findings.project_file import from_bytes, to_bytes
from beast_ui.findings.report import study_report
from beast_ui.findings.script import study_script
from beast_ui.findings.searching import Search, key_of
from beast_ui.findings.study import Project, Study
from tests.ui.apps import checked, control, open_page, words
from tests.ui.findings.making import CALLS, STEPS, trial_text

VERSION_1 = Path(__file__).with_name("version-1.beast")


def again(project):
    return from_bytes("study.beast", to_bytes(project))


def alone(dataset):
    return Project(dataset, View(), Study(), Search())


def rewritten(data, change, name="project.json", sums=True):
    """With one JSON member changed in place, and the manifest made to agree or not."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {own: archive.read(own) for own in archive.namelist()}
    change(contents := json.loads(files[name]))
    files[name] = json.dumps(contents).encode()
    if sums and name != "beast.json":
        manifest = json.loads(files["beast.json"])
        manifest["files"][name] = zlib.crc32(files[name])
        files["beast.json"] = json.dumps(manifest).encode()
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for own, content in files.items():
            archive.writestr(own, content)
    return out.getvalue()


def test_all_comes_back(project):
    opened = again(project)
    pd.testing.assert_frame_equal(opened.dataset.frame, project.dataset.frame, check_exact=True)
    assert (opened.dataset.steps, opened.dataset.options) == (STEPS, {"missing": ["-1"]})
    assert (opened.view, opened.search) == (project.view, project.search)
    for new, old in zip(opened.study.findings, project.study.findings, strict=True):
        assert vars(new) == vars(old) | {"table": new.table}
        assert key_of(new.table, new.steps, new.view.call) in opened.search.tests
        assert new.result.difference(new.plan().run()) == ""
    assert not opened.study.is_unsaved


def test_a_project_of_version_1_opens():
    """The file is never rewritten: it stands for those that users hold."""
    data = VERSION_1.read_bytes()
    assert zlib.crc32(data) == 0x4512DECB
    opened = from_bytes(VERSION_1.name, data)
    findings = opened.study.findings
    assert [own.view.call for own in findings[:5]] == CALLS
    assert findings[0].note == "Ask Zoë: <b>why</b>?\nSecond line"
    assert (findings[0].steps, findings[0].result.pvalue) == (STEPS, 0.005)
    assert findings[5].screened.qvalue < 0.001
    assert len({type(step) for step in opened.dataset.steps}) == 10
    assert not any(outcome.skipped for outcome in opened.dataset.outcomes)
    assert opened.dataset.whole.frame.shape == (240, 6)
    for own in findings:
        assert key_of(own.table, own.steps, own.view.call) in opened.search.tests
        assert all(pictures.drawn(plot).data for plot in own.result.pictures.values())
        assert own.plan().run().n == own.result.n
    assert len(again(opened).study.findings) == 6
    assert findings[1].title in study_report(opened)


def test_every_type_of_column_comes_back():
    moments = pd.to_datetime(["2020-01-01", None, "2021-06-01"])
    columns = {
        "whole": [1, 2, 2**62],
        "gaps": pd.array([1, None, 3], "Int64"),
        "float": [np.inf, np.nan, 1e-320],
        "ticks": pd.array([True, None, False], "boolean"),
        "text": pd.array(["=1", None, ""], "str"),
        "scale": pd.Categorical(["low", None, "low"], ["low", "unused", "high"], ordered=True),
        "seconds": moments.astype("datetime64[s]"),
        "zoned": moments.astype("datetime64[s]").tz_localize("America/Santiago"),
        "duration": pd.to_timedelta([1, None, 30], "h").astype("timedelta64[s]"),
        "clock": [datetime.time(1, 2), None, datetime.time(23)],
        "a.b, ü\n": [np.nan] * 3,
    }
    frame = pd.DataFrame(columns)
    frame.attrs["own"] = {"a": {"<1": 0.5}}
    opened = again(alone(Dataset("all", frame, ""))).dataset.frame
    pd.testing.assert_frame_equal(opened, frame, check_exact=True)
    assert opened.attrs == frame.attrs


def test_an_example_stays_one_while_it_has_not_changed():
    example = Dataset.of_example(ExampleChoice("penguins"))
    assert again(alone(example)).dataset.example == example.example
    older = again(alone(replace(example, frame=example.frame.head(50)))).dataset
    assert (older.example, len(older.frame)) == (None, 50)


def test_a_cut_file_is_refused(project):
    data = to_bytes(project)
    for end in np.linspace(0, len(data) - 1, 40, dtype=int):
        assert project_file.is_project("study.beast", data[:end])
        with pytest.raises(bc.InputError, match="cut off or damaged"):
            from_bytes("study.beast", data[:end])


def test_a_changed_byte_is_refused_or_changes_nothing():
    project = alone(Dataset("small", pd.DataFrame({"a": [1.5, 2.5]}), ""))
    data, refused = to_bytes(project), 0
    for place in range(0, len(data), 3):
        try:
            opened = from_bytes("x", data[:place] + bytes([data[place] ^ 0x41]) + data[place + 1 :])
        except bc.InputError:
            refused += 1
        else:
            assert opened.dataset.frame.equals(project.dataset.frame)
            assert (opened.dataset.title, opened.view) == ("small", project.view)
    assert refused > len(data) / 4


def test_an_edited_newer_or_oversized_file_is_refused(project, monkeypatch):
    data = to_bytes(project)
    edited = rewritten(data, lambda own: own["findings"][0].update(title="x"), sums=False)
    with pytest.raises(bc.InputError, match="changed by another program"):
        from_bytes("a", edited)
    newer = rewritten(data, lambda own: own.update(version=2, files=None), "beast.json")
    with pytest.raises(bc.InputError, match=r"format version 2.*Update"):
        from_bytes("a", newer)
    monkeypatch.setattr(project_file, "MAX_BYTES", len(data))
    with pytest.raises(bc.InputError, match="too large"):
        from_bytes("a", data)


@pytest.mark.parametrize(
    "change",
    [
        lambda own: own["in_use"]["steps"][0].update(kind="Step"),
        lambda own: own["in_use"]["steps"][0].update(kind="__import__"),
        lambda own: own["in_use"].update(table="0" * 16),
        lambda own: own["findings"][0]["view"]["call"].update(depth="3"),
        lambda own: own["findings"][0]["result"].update(pvalue=-1),
        lambda own: own["findings"][0]["result"].update(pictures={"a": {"data": 1}}),
        lambda own: own["tables"][0].update(suspected_codes=["none"]),
        lambda own: own["findings"].append(own["findings"][0]),
    ],
)
def test_contents_that_make_no_sense_are_refused(project, change):
    with pytest.raises(bc.InputError, match="could not be opened"):
        from_bytes("a", rewritten(to_bytes(project), change))


def test_a_file_can_supply_neither_code_nor_links(project):
    def change(own):
        own["findings"][0]["view"]["call"]["test"] = "beast; print('pwned')"
        picture = own["findings"][1]["result"]["pictures"]["Copula"]
        picture["layout"]["images"] = [{"source": "elsewhere.png"}]
        picture["layout"]["annotations"] = [{"text": "<a href='elsewhere'>x</a>"}]

    opened = from_bytes("a", rewritten(to_bytes(project), change))
    assert "pwned" not in study_script(opened)
    layout = opened.study.findings[1].result.pictures["Copula"]["layout"]
    assert "images" not in layout
    assert "<" not in layout["annotations"][0]["text"]


@pytest.mark.parametrize("saved", [False, True])
def test_the_script_gives_every_figure_and_picture(project, saved, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    drawn = []
    monkeypatch.setattr("plotly.graph_objects.Figure.write_html", lambda own, _: drawn.append(own))
    Path("trial.csv").write_text(trial_text())
    Path("study.beast").write_bytes(to_bytes(project))
    exec(study_script(again(project) if saved else project), {})
    blocks = capsys.readouterr().out.split("\n\n")
    for block, finding in zip(blocks, project.study.findings, strict=True):
        result = finding.result
        assert result.verdict in block and result.explanation in block
        assert all(f"{own.label}: {own.value} {own.remark}" in block for own in result.figures)
        holm = project.search.adjusted(result.pvalue, False)
        assert float(block.split("Holm p: ")[1].split()[0]) == float(holm.replace("−", "-"))
    kept = [plot for own in project.study.findings for plot in own.result.pictures.values()]
    assert list(map(pictures.stored, drawn)) == kept


def test_the_command_reports_stored_results_and_says_where_they_differ(project, tmp_path, capsys):
    def change(own):
        own["findings"][1]["result"].update(statistic=123.456, verdict="As <i>stored</i>.")
        own["findings"][2].update(title="</script><img src=x>", note="{{ 7 * 7 }}")

    (source := tmp_path / "study.beast").write_bytes(rewritten(to_bytes(project), change))
    assert launcher.main(["report", str(source), "--out", str(tmp_path / "r.html")]) == 0
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert capsys.readouterr().err.startswith("Note: Finding 2. This release computes another")
    assert text.count("This release computes another result") == 1
    assert "As &lt;i&gt;stored" in text and "{{ 7 * 7 }}" in text and "<img src=x>" not in text
    assert text.count("<h2>Methods</h2>") == text.count("Step 2. Added") == 1

    source.write_bytes(source.read_bytes()[:-30])
    assert launcher.main(["report", str(source), "--out", str(tmp_path / "r.html")]) == 2
    assert (tmp_path / "r.html").read_text(encoding="utf-8") == text


def test_a_panel_is_kept_with_its_time_and_both_its_parts():
    app = checked(control(open_page("explore", data="countries"), "Keep").click().run())
    session = app.session_state
    parts = parts_sentence(session["job.explore"].done[1])
    project = again(session["desk"].project(session["dataset"], session["view"]))
    (finding,) = project.study.findings
    assert finding.view.call.rows == {"cluster": ("country",), "time": ("year",)}
    assert finding.title.endswith("repeated within country, a panel over year")
    assert not finding.result.difference(finding.plan().run())
    assert "time=frame[['year']]" in study_script(project)
    assert parts in study_report(project).split("<h2>Methods</h2>")[0]

    page = open_page("findings", project.dataset)
    page.session_state["desk"] = session["desk"]
    assert parts in words(checked(page.run()))
