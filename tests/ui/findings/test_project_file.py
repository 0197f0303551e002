"""The project file gives back what went in, and refuses what is not whole."""

import base64
import datetime
import html
import io
import json
import re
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
from beast_ui.explore.selection import Selection
from beast_ui.explore.view import View
from beast_ui.findings import drawing, pictures
from beast_ui.findings.finding import TextBlock
from beast_ui.findings.making import plan_of
from beast_ui.findings.report import study_report
from beast_ui.findings.script import study_script
from beast_ui.findings.searching import key_of
from beast_ui.workspace import project_file
from beast_ui.workspace.project_file import from_bytes, to_bytes
from beast_ui.workspace.restoring import restore
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace
from tests.ui.apps import checked, control, open_desk, open_page, tab_of, words, workspace_of
from tests.ui.findings.making import CALLS, STEPS, keep, trial, trial_text

VERSION_1 = Path(__file__).with_name("version-1.beast")


def again(project):
    return from_bytes("study.beast", to_bytes(project))


def alone(dataset):
    return Workspace((WorkTable.of(dataset, View()),))


def in_use(workspace):
    return (workspace.table(workspace.in_use) or workspace.tables[-1]).dataset()


def is_counted(finding, workspace):
    table = finding.table
    return key_of(table.about.id, table.steps, table.view.call) in workspace.search(table).tests


def member(finding):
    return f"result-{finding.result.digest}.json"


def rewritten(data, change, name="project.json", sums=True):
    """With one JSON member changed in place, and the manifest made to agree or not."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {entry: archive.read(entry) for entry in archive.namelist()}
    change(contents := json.loads(files[name]))
    files[name] = json.dumps(contents).encode()
    if sums and name != "beast.json":
        manifest = json.loads(files["beast.json"])
        manifest["files"][name] = zlib.crc32(files[name])
        files["beast.json"] = json.dumps(manifest).encode()
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for entry, content in files.items():
            archive.writestr(entry, content)
    return out.getvalue()


def test_all_comes_back(project):
    project = project.with_item(TextBlock("ab" * 16, "Aims", "Two\nlines"), 1)
    opened = again(project)
    pd.testing.assert_frame_equal(in_use(opened).frame, in_use(project).frame, check_exact=True)
    assert (in_use(opened).steps, in_use(opened).options) == (STEPS, {"missing": ["-1"]})
    assert (opened.in_use, opened.searches) == (project.in_use, project.searches)
    assert vars(opened.items[1]) == vars(project.items[1])
    for new, old in zip(opened.every_table, project.every_table, strict=True):
        assert new == replace(old, reading=new.reading)
    for new, old in zip(opened.findings, project.findings, strict=True):
        assert vars(new) == vars(old) | {"table": new.table}
        assert is_counted(new, opened)
        assert new.result.difference(plan_of(new.table).run()) == ""


def test_what_was_removed_is_not_handed_on(project):
    emptied = replace(project, items=()).without_table(project.in_use)
    assert emptied.undos
    assert zipfile.ZipFile(io.BytesIO(to_bytes(emptied))).namelist() == [
        "beast.json",
        "project.json",
    ]


def test_a_project_of_version_1_opens():
    """The file is never rewritten: it stands for those that users hold."""
    data = VERSION_1.read_bytes()
    assert zlib.crc32(data) == 0x4512DECB
    opened = from_bytes(VERSION_1.name, data)
    findings = opened.findings
    assert [kept_finding.table.view.call for kept_finding in findings[:5]] == CALLS
    assert findings[0].note == "Ask Zoë: <b>why</b>?\nSecond line"
    assert (findings[0].table.steps, findings[0].result.pvalue) == (STEPS, 0.005)
    assert findings[5].screened.qvalue < 0.001
    assert len({type(step) for step in in_use(opened).steps}) == 10
    assert not any(outcome.skipped for outcome in in_use(opened).outcomes)
    assert in_use(opened).whole.frame.shape == (240, 6)
    for kept_finding in findings:
        assert is_counted(kept_finding, opened)
        assert all(pictures.drawn(plot).data for plot in kept_finding.result.pictures.values())
        # The stored series was paired at its largest lag, and a lag costs as many rows.
        now, lags = plan_of(kept_finding.table).run(), kept_finding.table.view.call.lags
        assert now.n + abs(now.lag) == kept_finding.result.n + lags
    assert len(again(opened).findings) == 6
    assert findings[1].title in study_report(opened)


@pytest.mark.parametrize(
    ("name", "checksum"), [("version-2.beast", 0xF213C8F1), ("version-2-saved.zip", 0x779F874F)]
)
def test_a_project_and_a_saved_folder_of_version_2_open(name, checksum, tmp_path):
    """The files are never rewritten: they stand for those that users hold."""
    data = VERSION_1.with_name(name).read_bytes()
    assert zlib.crc32(data) == checksum
    if name.endswith(".beast"):
        opened = from_bytes(name, data)
    else:
        zipfile.ZipFile(io.BytesIO(data)).extractall(tmp_path)
        opened = restore(tmp_path, "a" * 64)[0].workspace
    _, *sheets, penguins = opened.tables
    assert [opened.name_of(table) for table in sheets] == [
        f"a.xlsx, sheet “{sheet}”, version {k}" for k in (1, 2) for sheet in ("North", "South")
    ]
    assert [table.dataset().frame.shape for table in sheets] == [(60, 3), (120, 3)] * 2
    assert (sheets[2].about.options["missing"], sheets[3].choices.depth) == (["-1"], 3)
    assert (opened.in_use, len(penguins.dataset().frame)) == ("penguins", 344)
    text, first, second, _ = opened.items
    assert (text.title, text.note) == ("Aims", "Ask Zoë: <b>why</b>?\nSecond line")
    assert (first.result.pvalue, first.first_resamples) == (0.00011, 199)
    assert (first.earlier[0].version, second.screened.n_pairs) == (1, 3)
    for finding in opened.findings:
        assert is_counted(finding, opened)
        assert all(pictures.drawn(plot).data for plot in finding.result.pictures.values())
        assert plan_of(finding.as_asked).run().n == finding.result.n
    assert len(again(opened).items) == 4
    assert "On each version of the file" in study_report(opened)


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
    opened = in_use(again(alone(Dataset("all", frame, "")))).frame
    pd.testing.assert_frame_equal(opened, frame, check_exact=True)
    assert opened.attrs == frame.attrs


def test_an_example_stays_one_while_it_has_not_changed():
    example = Dataset.of_example(ExampleChoice("penguins"))
    assert in_use(again(alone(example))).example == example.example
    older = in_use(again(alone(replace(example, frame=example.frame.head(50)))))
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
            assert in_use(opened).frame.equals(in_use(project).frame)
            assert (in_use(opened).title, opened.tables[0].view) == ("small", View())
    assert refused > len(data) / 4


def test_an_edited_newer_or_oversized_file_is_refused(project, monkeypatch):
    data = to_bytes(project)
    edited = rewritten(data, lambda stored: stored["items"][0].update(title="x"), sums=False)
    with pytest.raises(bc.InputError, match="changed by another program"):
        from_bytes("a", edited)
    newer = rewritten(data, lambda stored: stored.update(version=3, files=None), "beast.json")
    with pytest.raises(bc.InputError, match=r"format version 3.*Update"):
        from_bytes("a", newer)
    monkeypatch.setattr(project_file, "MAX_BYTES", len(data))
    with pytest.raises(bc.InputError, match="too large"):
        from_bytes("a", data)


@pytest.mark.parametrize(
    "change",
    [
        lambda stored: stored["tables"][0]["steps"][0].update(kind="Step"),
        lambda stored: stored["tables"][0]["steps"][0].update(kind="__import__"),
        lambda stored: stored["tables"][0].update(reading="0" * 16),
        lambda stored: stored["items"][0]["table"]["view"]["call"].update(depth="3"),
        lambda stored: stored["items"][0].update(result="../beast"),
        lambda stored: stored["readings"][0].update(suspected_codes=["none"]),
        lambda stored: stored["items"].append(stored["items"][0]),
        lambda stored: stored["tables"].append(stored["tables"][0]),
    ],
)
def test_contents_that_make_no_sense_are_refused(project, change):
    with pytest.raises(bc.InputError, match="could not be opened"):
        from_bytes("a", rewritten(to_bytes(project), change))


@pytest.mark.parametrize("change", [{"pvalue": -1}, {"pictures": {"a": {"data": 1}}}])
def test_a_result_that_makes_no_sense_is_refused(project, change):
    data = rewritten(
        to_bytes(project), lambda stored: stored.update(change), member(project.items[0])
    )
    with pytest.raises(bc.InputError, match="could not be opened"):
        from_bytes("a", data)


def test_a_file_can_supply_neither_code_nor_links(project):
    def change_test(contents):
        contents["items"][0]["table"]["view"]["call"]["test"] = "beast; print('pwned')"

    def change_picture(result):
        layout = result["pictures"]["Copula"]["layout"]
        layout["images"] = [{"source": "elsewhere.png"}]
        layout["annotations"] = [{"text": "<a href='elsewhere'>x</a>"}]

    data = rewritten(to_bytes(project), change_test)
    opened = from_bytes("a", rewritten(data, change_picture, member(project.items[1])))
    assert "pwned" not in study_script(opened)
    layout = opened.findings[1].result.pictures["Copula"]["layout"]
    assert "images" not in layout
    assert "<" not in layout["annotations"][0]["text"]


@pytest.mark.parametrize("saved", [False, True])
def test_the_script_gives_every_figure_and_picture(project, saved, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    drawn = []
    monkeypatch.setattr(
        "plotly.graph_objects.Figure.write_html", lambda each, _: drawn.append(each)
    )
    Path("trial.csv").write_text(trial_text())
    Path("study.beast").write_bytes(to_bytes(project))
    exec(study_script(again(project) if saved else project), {})
    blocks = capsys.readouterr().out.split("\n\n")
    for block, finding in zip(blocks, project.findings, strict=True):
        result = finding.result
        assert result.verdict in block and result.explanation in block
        assert all(f"{each.label}: {each.value} {each.remark}" in block for each in result.figures)
        holm = project.search(finding.table).adjusted(result.pvalue, False)
        assert float(block.split("Holm p: ")[1].split()[0]) == float(holm.replace("−", "-"))
    kept = [plot for each in project.findings for plot in each.result.pictures.values()]
    assert list(map(pictures.stored, drawn)) == kept


def test_the_command_reports_stored_results_and_says_where_they_differ(project, tmp_path, capsys):
    _, second, third, *_ = project.findings
    stored = replace(second.result, statistic=123.456, verdict="As <i>stored</i>.")
    project = project.with_item(replace(second, result=stored))
    project = project.with_item(replace(third, title="</script><img src=x>", note="{{ 7 * 7 }}"))
    (source := tmp_path / "study.beast").write_bytes(to_bytes(project))
    assert launcher.main(["report", str(source), "--out", str(tmp_path / "r.html")]) == 0
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert capsys.readouterr().err.startswith("Note: Finding 2. This release computes another")
    assert text.count("This release computes another result") == 1
    assert "As &lt;i&gt;stored" in text and "{{ 7 * 7 }}" in text and "<img src=x>" not in text
    assert text.count("<h2>Methods</h2>") == text.count("Step 2. Added") == 1

    source.write_bytes(source.read_bytes()[:-30])
    assert launcher.main(["report", str(source), "--out", str(tmp_path / "r.html")]) == 2
    assert (tmp_path / "r.html").read_text(encoding="utf-8") == text


def test_a_selection_is_kept_as_marked_points_with_its_rows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(drawing, "UNASKED_SECONDS", 0)
    Path("trial.csv").write_text(trial_text())
    app = keep(open_page("explore", trial()), call := replace(CALLS[0], x=("dose",)))
    frame = trial().frame
    rows = np.flatnonzero((frame["arm"] == "east") & (frame["dose"] > 3))
    app.session_state["explore.selection"] = Selection(1, (trial().key, call.variables), rows)
    project = workspace_of(checked(control(app.run(), "Keep").click().run()))

    _, finding = again(project).findings
    assert finding.title == f"response against dose, with {len(rows)} selected rows"
    assert not in_use(project).steps and len(project.search(finding.table).tests) == 1
    (marked,) = (
        t
        for t in finding.result.pictures["Original units"]["data"]
        if t.get("name") == "selected: yes"
    )
    assert marked["showlegend"]
    drawn = np.frombuffer(base64.b64decode(marked["x"]["bdata"]))
    assert sorted(drawn) == pytest.approx(sorted(frame["dose"][rows]))
    listed = pd.DataFrame(finding.result.tables["The selected rows"])
    assert listed["position in the table"].astype(int).tolist() == list(rows + 1)
    assert listed["patient"].tolist() == frame["patient"].iloc[rows].tolist()
    assert listed["dose"].astype(float).tolist() == frame["dose"].iloc[rows].tolist()
    share = f"{(frame['arm'].drop(index=rows) == 'east').mean():.0%}"
    differences = [
        list(row.values()) for row in finding.result.tables["How the selected rows differ"]
    ]
    assert ["arm is “east”", "100%", share] in differences
    exec(study_script(project), {})
    assert re.search(rf"arm is “east” +100% +{share}", capsys.readouterr().out)


def test_a_panel_is_kept_with_its_time_and_both_its_parts(monkeypatch):
    monkeypatch.setattr(drawing, "UNASKED_SECONDS", 0)
    app = checked(control(open_page("explore", data="countries"), "Keep").click().run())
    parts = parts_sentence(app.session_state["job.explore"].done[1])
    project = again(workspace_of(app))
    (finding,) = project.findings
    assert finding.table.view.call.rows == {"cluster": ("country",), "time": ("year",)}
    assert finding.title.endswith("repeated within country, a panel over year")
    assert not finding.result.difference(plan_of(finding.table).run())
    assert "time=frame[['year']]" in study_script(project)
    assert parts in study_report(project).split("<h2>Methods</h2>")[0]
    assert parts in words(open_desk("findings", tab_of(app).desk))


def test_the_summary_has_each_effect_with_its_interval_and_text_keeps_its_place(project):
    project = project.with_item(TextBlock("ab" * 16, "<i>Aims</i>", "Between <b>"), 1)
    page = html.unescape(text := study_report(project))
    summary = page[page.index('<table class="summary">') : page.index("</table>")]
    for finding, row in zip(project.findings, summary.split("<tr>")[2:], strict=True):
        effects = [figure for figure in finding.result.figures if figure.label == "Effect"]
        if finding.result.pvalue > 0.05:
            assert not effects and "<td>no pattern</td>" in row
            assert "shaded" not in finding.result.explanation
        else:
            assert f"<td>{effects[0].value}</td>" in row and f"<td>{effects[0].remark}</td>" in row
        assert "trial.csv. Step 1. Kept the 234 of 240 rows where “age” is 22 or more." in row
    assert "<b>95% interval:</b> for the first share less the second" in page
    assert page.index("<h2>1. ") < page.index("Between <b>") < page.index("<h2>2. ")
    assert "<i>Aims" not in text
