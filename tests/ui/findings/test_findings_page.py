"""Keeping, arranging and replacing findings, and what the server holds."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import streamlit as st

from beast_core import steps
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.findings import holding
from beast_ui.findings.desk import Desk
from beast_ui.findings.holding import Holding
from beast_ui.findings.opening import uploading
from beast_ui.findings.project_file import to_bytes
from beast_ui.findings.searching import holm
from beast_ui.state import _Pending
from tests.ui.apps import change, charts, checked, control, open_page, words
from tests.ui.findings.making import CALLS, STEPS, keep, trial


@pytest.fixture
def app(project):
    app = open_page("findings", project.dataset)
    app.session_state["desk"] = Desk(project.study, {project.dataset.origin: project.search})
    return checked(app.run())


def titles(app):
    return [box.value for box in app.text_input]


def press(app, label, k=0):
    return checked([own for own in app.button if own.label == label][k].click().run())


def upload(app, name, content):
    app.session_state["pending"] = _Pending([lambda: uploading(OwnFile(name, content))])
    return checked(app.run())


def test_holm_is_the_step_down_rule():
    pvalues = np.random.default_rng(0).random(12).round(2) ** 3
    for p in pvalues:
        # The lowest level at which the procedure goes on as far as p.
        def reaches(level, p=p):
            return all(q <= level / (12 - k) for k, q in enumerate(sorted(pvalues)) if q <= p)

        own = holm(p, pvalues)
        assert own == 1 or reaches(own + 1e-12)
        assert not reaches(own - 1e-9)


def test_every_test_counts_once_kept_or_not():
    app = open_page("explore", trial().prepared(*STEPS))
    for depth in (2, 3, 2, 1):
        change(app, "Depth", depth)
    keep(app, CALLS[0])
    assert control(app, "Kept").disabled
    page = open_page("findings", app.session_state["dataset"])
    page.session_state["desk"] = app.session_state["desk"]
    assert "4 tests were run on this table" in words(checked(page.run()))
    assert [own.value for own in page.metric[:2]] == [r"≤ 0\.005", r"≤ 0\.02"]


def test_reordering_removing_and_undoing(app):
    first = titles(app)
    assert titles(press(app, "Down")) == [first[1], first[0], *first[2:]]
    assert titles(press(app, "Up", 1)) == first
    assert titles(press(press(app, "Remove", 1), "Remove", 2)) == [first[0], first[2], first[4]]
    assert titles(press(press(app, "Undo"), "Undo")) == first


def test_titles_and_notes_are_kept_as_text(app):
    checked(app.text_input[0].set_value("![a](b) $x$").run())
    checked(app.text_area[0].set_value("two\nlines").run())
    findings = app.session_state["desk"].study.findings
    assert (findings[0].title, findings[0].note) == ("![a](b) $x$", "two\nlines")
    change(app, "Compare", [findings[3].id, findings[0].id])
    assert [own.value for own in app.subheader[1:]][1] == r"\!\[a\]\(b\) \$x\$"
    assert len(charts(app)) == 4


def test_a_finding_reopens_with_its_own_preparation(app, project, monkeypatch):
    monkeypatch.setattr(st, "switch_page", lambda page, **_: None)
    change(app, "Data", "penguins")
    checked(press(app, "Open", 2).run())
    assert app.session_state["dataset"].steps == STEPS
    assert app.session_state["view"] == project.study.findings[2].view


def test_later_steps_can_be_brought_back(app, project, monkeypatch):
    monkeypatch.setattr(st, "switch_page", lambda page, **_: None)
    later = project.dataset.prepared(steps.Ratio("age", "dose"))
    app.session_state["dataset"] = later
    checked(press(press(checked(app.run()), "Open"), "Open", 1).run())
    assert app.session_state["dataset"].steps == STEPS
    assert press(app, "Back to my later preparation").session_state["dataset"] is later


def test_another_table_waits_for_an_answer(app):
    upload(app, "other.csv", "a,b\n1,2\n3,5\n")
    assert "Opening “other.csv” would replace them" in words(app)
    assert len(titles(press(app, "Cancel"))) == 5
    assert app.session_state["dataset"].title == "trial.csv"
    press(upload(app, "other.csv", "a,b\n1,2\n3,5\n"), "Replace")
    assert "No findings yet on other.csv" in words(app)


def test_a_finding_on_another_table_waits_too(project):
    app = open_page("explore")
    app.session_state["desk"] = desk = Desk(project.study)
    press(checked(app.run()), "Keep")
    assert len(desk.study.findings) == 5
    press(app, "Replace")
    assert [own.table.example.name for own in desk.study.findings] == ["stars"]


def test_a_bad_project_changes_nothing(app, project):
    assert "cut off or damaged" in words(upload(app, "study.beast", to_bytes(project)[:-9]))
    assert len(titles(app)) == 5


def test_the_same_file_again_keeps_a_project_s_findings_and_options(project):
    app = upload(open_page("findings"), "study.beast", to_bytes(project))
    assert len(titles(app)) == 5
    assert "computes another" not in words(app)
    upload(app, "trial.csv", project.dataset.file.content)
    dataset = app.session_state["dataset"]
    assert (len(titles(app)), dataset.steps, dataset.file.options) == (
        5,
        STEPS,
        {"missing": ["-1"]},
    )


def test_a_result_that_this_release_does_not_give_is_shown_as_stored(project):
    first = project.study.findings[0]
    older = replace(first, result=replace(first.result, pvalue=0.5, verdict="As it was."))
    data = to_bytes(replace(project, study=replace(project.study, findings=(older,))))
    text = words(upload(open_page("findings"), "study.beast", data))
    assert "As it was." in text
    assert "This release computes another result: p ≤ 0.005" in text


def test_a_screened_pair_keeps_its_q_value():
    app = open_page("screen", trial())
    checked(app.button(key="screen.keep.0").click().run())
    (finding,) = app.session_state["desk"].study.findings
    best = app.session_state["job.screen"].done[1].pairs.iloc[0]
    assert (finding.view.call.variables, finding.screened.qvalue) == ((best.x, best.y), best.qvalue)


def table(megabytes):
    return {"dataset": Dataset("t", pd.DataFrame(np.zeros(megabytes * 125_000)), "")}


def test_held_work_expires_and_stays_within_its_budget(monkeypatch):
    monkeypatch.setattr(holding, "_MAX_BYTES", 3.5e6)
    now = [0]
    held = Holding(lambda: now[0])
    for token, has_work in (("old", True), ("looker", False), ("b", True), ("c", True)):
        held.put(token, Desk(), "tab", table(1), has_work)
    assert [bool(held.get(token)) for token in ("old", "looker", "b", "c")] == [1, 0, 1, 1]
    held.put("huge", Desk(), "tab", table(4), True)
    assert not held.get("huge") and held.get("old")
    now[0] = 3_600 * holding.HOURS - 1
    held.put("b", Desk(), "tab", table(1), True)
    now[0] += 2
    assert [bool(held.get(token)) for token in ("old", "b", "c")] == [0, 1, 0]


def test_a_kept_plot_has_all_its_parts():
    app = checked(control(open_page("explore", data="election"), "Keep").click().run())
    (finding,) = app.session_state["desk"].study.findings
    shown = [trace["type"] for trace in json.loads(charts(app)[1])["data"]]
    assert "box" in shown
    assert [trace["type"] for trace in finding.result.pictures["Original units"]["data"]] == shown


def test_reading_options_are_said_in_words():
    file = OwnFile("a.csv", b"a;b\n" + b"1;2\n-1;3\n" * 9, {"missing": ["-1"], "separator": ";"})
    table, said = Dataset.of_file(file), "options: missing codes: -1; separator: Semicolons."
    assert said in words(open_page("data", replace(table, file=None)))
