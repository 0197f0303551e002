"""Keeping, counting, arranging and opening findings."""

import json
from dataclasses import replace

import numpy as np
import pytest
import streamlit as st

import beast_core as bc
from beast_core import figures, steps
from beast_core.report import holm
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import View
from beast_ui.findings import drawing
from beast_ui.findings.finding import TextBlock
from beast_ui.workspace import current
from beast_ui.workspace.desk import Desk
from beast_ui.workspace.project_file import to_bytes
from tests.ui.apps import (
    accept_offer,
    change,
    charts,
    checked,
    control,
    dataset_of,
    notice_of,
    open_desk,
    open_page,
    press,
    result_of,
    send,
    set_dataset,
    set_view,
    tab_of,
    table_of,
    view_of,
    words,
    workspace_of,
)
from tests.ui.findings.making import CALLS, STEPS, keep, trial


@pytest.fixture
def app(project, monkeypatch):
    monkeypatch.setattr(st, "switch_page", lambda page, **_: None)
    return open_desk("findings", Desk(project))


def titles(app):
    boxes = [json.loads(box.proto.json) for box in app.get("bidi_component")]
    return [box["text"] for box in boxes if box.get("is_title")]


def findings_page(app):
    return open_desk("findings", tab_of(app).desk)


def count_of_tests(app):
    return len(workspace_of(app).search(table_of(app)).tests)


def test_holm_is_the_step_down_rule():
    pvalues = np.random.default_rng(0).random(12).round(2) ** 3
    for p in pvalues:
        # The lowest level at which the procedure goes on as far as p.
        def reaches(level, p=p):
            return all(q <= level / (12 - k) for k, q in enumerate(sorted(pvalues)) if q <= p)

        adjusted = holm(p, pvalues)
        assert adjusted == 1 or reaches(adjusted + 1e-12)
        assert not reaches(adjusted - 1e-9)


def test_every_test_counts_once_kept_or_not(monkeypatch):
    monkeypatch.setattr(drawing, "UNASKED_SECONDS", 0)
    app = open_page("explore", trial().prepared(*STEPS))
    for depth in (2, 3, 2, 1):
        change(app, "Depth", depth)
    keep(app, CALLS[0])
    assert control(app, "Kept").disabled
    page = findings_page(app)
    assert "4 tests were run on trial.csv" in words(page)
    assert [element.value for element in page.metric[:2]] == [r"≤ 0\.005", r"≤ 0\.02"]


def test_the_opening_test_counts_only_if_it_is_kept_or_on_filtered_rows():
    app = open_page("explore", trial())
    assert count_of_tests(app) == 0
    assert count_of_tests(press(app, "Keep")) == 1
    set_dataset(app, trial().prepared(STEPS[0]))
    assert count_of_tests(checked(app.run())) == 2


def test_a_pvalue_at_its_limit_is_drawn_further_and_counts_once():
    app = open_page("explore", trial())
    call = Call(x=("dose",), y=("response",), depth=2, subsampling="smoothed")
    (finding,) = workspace_of(keep(app, call)).findings
    frame = trial().frame
    options = {"depth": 2, "subsampling": "smoothed", "n_resamples": 99_999, "rng": 0}
    assert finding.result.pvalue == bc.beast(frame.dose, frame.response, **options).pvalue == 1e-5
    assert control(checked(app.run()), "Kept").disabled
    assert finding.as_asked.view.call == call
    assert list(workspace_of(app).search(table_of(app)).tests.values()) == [1e-5]


def test_another_pvalue_is_kept_as_it_was_shown():
    app = keep(open_page("explore", trial()), Call(x=("age",), y=("dose",), depth=2))
    (finding,) = workspace_of(app).findings
    assert finding.result.pvalue == app.session_state["job.explore"].done[1].pvalue > 0.01
    assert finding.table.view.call.n_resamples == 999


def test_a_long_drawing_waits_for_its_button(app):
    first = workspace_of(app).findings[0]
    checked(app.button(key=f"findings.draw.{first.id}").click().run())
    assert [f.result.pvalue for f in (first, workspace_of(app).findings[0])] == [0.005, 1e-5]


def test_reordering_removing_and_undoing(app):
    first = titles(app)
    assert titles(press(app, "Down")) == [first[1], first[0], *first[2:]]
    assert titles(press(app, "Up", 1)) == first
    assert titles(press(press(app, "Remove", 1), "Remove", 2)) == [first[0], first[2], first[4]]
    assert titles(press(press(app, "Undo"), "Undo")) == first


def test_a_double_click_removes_one(app, monkeypatch):
    monkeypatch.setattr(current, "DOUBLE_CLICK_SECONDS", 1e6)
    tab_of(app).last_click = -1e7
    assert len(titles(press(press(app, "Remove"), "Remove"))) == 4


def test_text_goes_where_it_is_asked_for(app):
    checked(app.button(key="findings.text.2").click().run())
    assert [isinstance(item, TextBlock) for item in workspace_of(app).items].index(True) == 2
    assert "5 findings on trial.csv" in words(app)


def test_a_title_stays_text(project):
    first, _, _, fourth, _ = project.findings
    app = open_desk("findings", Desk(project.with_item(replace(first, title="![a](b) $x$"))))
    change(app, "Compare", [fourth.id, first.id])
    assert [element.value for element in app.subheader[1:]][1] == r"\!\[a\]\(b\) \$x\$"
    assert len(charts(app)) == 4


def test_a_card_names_its_table_and_its_filter(app):
    assert words(app).count("trial.csv. Step 1. Kept the 234 of 240 rows where “age” is 22") == 5


def test_a_finding_reopens_with_its_own_preparation(app, project):
    change(app, "Data", "penguins")
    checked(press(app, "Open", 2).run())
    assert dataset_of(app).steps == STEPS
    assert view_of(app) == project.findings[2].table.view


def test_a_design_that_a_finding_replaces_can_be_brought_back(app):
    set_view(app, View(replace(CALLS[0], cluster=("arm",))))
    assert view_of(press(app, "Open")).call.rows == {}
    assert view_of(accept_offer(app)).call.rows == {"cluster": ("arm",)}


def test_later_steps_stay_beside_a_finding_s_own(app):
    id, later = table_of(app).id, (*STEPS, steps.Ratio("age", "dose"))
    set_dataset(app, dataset_of(app).prepared(later[-1]))
    checked(press(press(checked(app.run()), "Open"), "Open", 1).run())
    assert dataset_of(app).steps == STEPS
    assert control(app, "Data").options[:2] == ["trial.csv, copy 2", "trial.csv"]
    assert dataset_of(change(app, "Data", id)).steps == later


def test_findings_on_several_tables_stand_together(project):
    app = press(change(open_desk("explore", Desk(project)), "Data", "stars"), "Keep")
    text = words(findings_page(app))
    assert "6 findings on trial.csv and Brightest stars" in text
    assert "1 test was run on Brightest stars" in text


def test_a_bad_project_changes_nothing(app, project):
    assert "cut off or damaged" in notice_of(send(app, "study.beast", to_bytes(project)[:-9]))
    assert workspace_of(app) is project


def test_the_same_file_again_keeps_a_project_s_findings_and_options(project):
    app = send(open_page("findings"), "study.beast", to_bytes(project))
    assert len(titles(app)) == 5
    assert "computes another" not in words(app)
    dataset = dataset_of(send(app, "trial.csv", trial().file.content))
    assert (dataset.steps, dataset.file.options) == (STEPS, {"missing": ["-1"]})
    assert len(titles(app)) == 5
    assert dataset.reading == project.findings[0].table.about.id


def test_a_result_that_this_release_does_not_give_is_shown_as_stored(project):
    first = project.findings[0]
    older = replace(first, result=replace(first.result, pvalue=0.5, verdict="As it was."))
    app = send(open_page("findings"), "study.beast", to_bytes(replace(project, items=(older,))))
    assert "As it was." in words(app)
    assert "This release computes another result: p ≤ 0.005" in words(app)
    assert not [button for button in app.button if "resamples" in button.label]


def test_a_screened_pair_keeps_its_q_value():
    app = open_page("screen", trial())
    checked(app.button(key="screen.keep.0").click().run())
    (finding,) = workspace_of(app).findings
    best = app.session_state["job.screen"].done[1].pairs.iloc[0]
    assert finding.table.view.call.variables == (best.x, best.y)
    assert finding.screened.qvalue == best.qvalue


def test_a_kept_plot_has_all_its_parts():
    app = checked(control(open_page("explore", data="election"), "Keep").click().run())
    (finding,) = workspace_of(app).findings
    shown = [trace.type for trace in figures.response_plot(result_of(app)).data]
    assert "box" in shown
    assert [trace["type"] for trace in finding.result.pictures["Original units"]["data"]] == shown


def test_reading_options_are_said_in_words():
    file = OwnFile("a.csv", b"a;b\n" + b"1;2\n-1;3\n" * 9, {"missing": ["-1"], "separator": ";"})
    table, said = Dataset.of_file(file), "options: missing codes: -1; separator: Semicolons."
    assert said in words(open_page("data", replace(table, file=None)))
