"""Three kinds of survey table, from the Data page to the verdict and into a project."""

import csv

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from beast_core import steps
from beast_ui.typed_numbers import from_text
from beast_ui.workspace import project_file
from tests.ui.apps import change, open_page, verdict, view_of, words, workspace_of
from tests.ui.test_asking import TABLES, is_asking, of_frame, press, table
from tests.ui.test_data_page import assert_code_rebuilds, click, dataset
from tests.ui.test_preparing import add, fill, on_step

ITEMS = ["q1", "q2", "q3", "q4"]


@pytest.fixture(autouse=True)
def beside_the_files(monkeypatch):
    """The snippets read them by name."""
    monkeypatch.chdir(TABLES)


def explore(made, x, y):
    return change(change(open_page("explore", made), "Variable x", x), "Variable y", y)


def assert_is_repeated_by_code_and_project(app):
    made = dataset(app)
    assert_code_rebuilds(made)
    saved = project_file.to_bytes(workspace_of(app))
    opened = project_file.from_bytes("study.beast", saved).tables[-1].dataset()
    assert opened.steps == made.steps
    pd.testing.assert_frame_equal(opened.frame, made.frame)
    assert opened.diagnosis().plain == made.diagnosis().plain


def test_stacked_columns_are_tested_within_their_subject():
    wide = table("wide")
    assert stats.wilcoxon(wide.frame["before"], wide.frame["after"]).pvalue < 1e-6
    app = add(
        open_page("data", wide),
        "Stack columns",
        Columns=["before", "after"],
        They_differ_in="when",
        They_measure="score",
    )
    made = dataset(app)
    assert dataset(click(on_step(app, "Change", 1), "Save step 1")).steps == made.steps
    app = open_page("explore", made)
    assert (view_of(app).call.variables, view_of(app).call.cluster) == (("when", "score"), ("id",))
    assert verdict(app).startswith("There is evidence")
    assert_is_repeated_by_code_and_project(app)
    assert verdict(press(app, "Undo")).startswith("There is no evidence")


def test_stacked_values_keep_their_sources():
    made = table("wide").prepared(steps.Difference("after", "before", name="gain"))
    made = made.prepared(steps.Stack(["before", "after"]))
    assert made.sources("value") == {"value", "before", "after"}
    assert "built in" in words(explore(made, "gain", "value"))


@pytest.mark.parametrize("answer", ["Yes", "No"])
def test_opposed_items_are_asked_about_once(answer):
    app = fill(open_page("data", table("reversed-items")), "New column", Formula="Mean of items")
    app = explore(dataset(add(app, None, Items=ITEMS, Name="score")), "score", "outcome")
    assert is_asking(app)
    assert verdict(app) == "Should “q2” and “q4” count the other way round in “score”?"
    assert not is_asking(press(app, answer))
    assert verdict(app).startswith("There is evidence") == (answer == "Yes")
    frame = dataset(app).frame
    turned = (frame["q1"] + 6 - frame["q2"] + frame["q3"] + 6 - frame["q4"]) / 4
    assert np.allclose(frame["score"], turned) == (answer == "Yes")
    assert_is_repeated_by_code_and_project(app)


def test_nothing_is_asked_where_the_verdict_does_not_depend_on_the_items():
    frame = table("reversed-items").frame.assign(noise=np.random.default_rng(0).normal(size=200))
    made = of_frame(frame).prepared(steps.Mean(ITEMS, name="score"))
    assert not is_asking(explore(made, "score", "noise"))
    assert not is_asking(explore(made, "noise", "outcome"))


def test_an_item_that_leaves_the_mean_is_no_longer_reversed():
    app = fill(open_page("data", table("reversed-items")), "New column", Formula="Mean of items")
    fill(app, None, Items=ITEMS, Reversed_items=["q2", "q4"])
    assert dataset(add(app, None, Items=ITEMS[:3])).steps == (steps.Mean(ITEMS[:3], reverse="q2"),)


def test_tick_all_answers_are_split_in_one_click():
    app = click(open_page("data", table("tick-all")), "Split “travel” into yes")
    made = dataset(app)
    assert (made.frame["travel: Bike"] == "yes").sum() == 89
    assert "(p ≤ 0.001)" in verdict(explore(made, "travel: Bike", "fitness"))
    assert "built in" in words(explore(made, "travel: Bike", "travel: Bus"))
    on_step(app, "Change", 1).main.checkbox[0].check().run()
    assert dataset(click(app, "Save step 1")).steps == (steps.Split("travel", empty_is_no=True),)
    assert "built in" not in words(explore(dataset(app), "travel: Bike", "travel: Bus"))
    assert_is_repeated_by_code_and_project(app)


@pytest.mark.parametrize(
    ("text", "number"),
    [("2,5", 2.5), (" −0,125", -0.125), ("1.250", 1.25), ("1250,125", 1250.125), ("1e3", 1000)],
)
def test_a_typed_number_may_have_a_decimal_comma(text, number):
    assert from_text(text) == number


@pytest.mark.parametrize("text", ["1,250", "-50,000", "1.250,5", "1,2,3", "nan", "inf", "two"])
def test_a_bound_or_cut_that_is_no_plain_number_is_refused(text):
    assert from_text(text) == text
    app = add(open_page("data", table("wide")), "Filter rows", Filter_rows_by="after", To=text)
    assert "Write a number as in" in words(app)
    add(app, "New column", Formula="Bins", Of="after", Or_cut_at=[text])
    assert "is not a number such as" in words(app)
    assert dataset(app).steps == ()


def test_the_prepared_table_downloads_whole_and_its_text_stays_text(monkeypatch):
    files = {}
    monkeypatch.setattr(
        "streamlit.download_button", lambda name, make, *_, **__: files.update({name: make})
    )
    frame = pd.DataFrame({"=note": "=1+1", "a": np.arange(800) / 4, "b": -1.5})
    open_page("data", of_frame(frame).prepared(steps.Stack(["a", "b"])))
    header, *rows = csv.reader(files["Download table"]().splitlines())
    assert header == ["subject number", "'=note", "measurement", "value"]
    assert (len(rows), rows[-1]) == (1600, ["800", "'=1+1", "b", "-1.5"])


def test_a_dropped_row_typed_with_a_comma_is_not_another_row():
    app = change(open_page("data", table("wide")), "Dropped rows", ["2,5"])
    assert (len(dataset(app).frame), len(app.error)) == (60, 1)
