"""Steps on the Data page, and what the other pages make of them."""

import datetime as dt
import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from beast_core import steps
from beast_ui.data.own_file import OwnFile
from beast_ui.data.preparing.forms import FORMS
from beast_ui.dataset import Dataset, ExampleChoice
from tests.ui.apps import (
    ODD_NAMES,
    change,
    checked,
    control,
    metrics,
    open_page,
    set_dataset,
    set_view,
    verdict,
    view_of,
    words,
)
from tests.ui.test_data_page import TRIAL, assert_code_rebuilds, click, dataset, upload
from tests.ui.test_random_walk import TABLES, random_state

# Explore makes the first, and test_survey_steps.py adds the others.
ELSEWHERE = (steps.Marked, steps.Split, steps.Stack)


@pytest.fixture
def app():
    return open_page("data", Dataset.of_file(OwnFile("Pasted text", TRIAL)))


def fill(app, action, **entries):
    if action:
        checked(app.main.pills[0].set_value(action).run())
    for label, value in entries.items():
        kinds = (
            "selectbox",
            "multiselect",
            "text_input",
            "date_input",
            "time_input",
        )
        widgets = (widget for kind in kinds for widget in getattr(app.main, kind))
        checked(
            next(w for w in widgets if w.label == label.replace("_", " ")).set_value(value).run()
        )
    return app


def add(app, action, **entries):
    return click(fill(app, action, **entries), "Add step")


def on_step(app, label, number):
    return checked([b for b in app.button if b.label == label][number - 1].click().run())


def test_every_kind_of_step_is_added_from_menus_and_repeated_by_the_code(app):
    new = "New column"
    add(app, "Column's role", Column="site", Role="ordered", From_lowest_to_highest=list("CAB"))
    add(app, "Merge values", Column="site", Values_to_merge=["A", "B"])
    add(app, new, Of="dose", Base="2", Name=" doubling ")
    add(app, new, Formula="Ratio", Of="mass", Divided_by="dose")
    add(app, new, Formula="Difference", Of="mass", Minus="dose")
    add(app, new, Formula="Mean of items", Items=["mass", "dose"], Items_needed=1)
    add(app, new, Formula="Bins", Of="dose", Equal_groups=2)
    add(app, new, Formula="Model residuals", Response="mass", Predictors=["site", "doubling"])
    add(app, new, Formula="Row number")
    add(app, "Filter rows", Filter_rows_by="mass", From="0")
    add(app, "Column counts rows", Counts=["mass"])
    made = dataset(app)
    assert {type(step) for step in made.steps} == set(FORMS) - set(ELSEWHERE)
    assert len(made.frame) == sum(20 + k for k in range(20) if k not in (3, 4))
    np.testing.assert_allclose(2 ** made.frame["doubling"], made.frame["dose"])
    assert all(outcome.note in words(app) for outcome in made.outcomes)
    assert_code_rebuilds(made)
    for number in range(1, 12):  # a form shows its step, and saves it as it was
        click(on_step(app, "Change", number), f"Save step {number}")
        assert (dataset(app).steps, list(app.error)) == (made.steps, [])


@pytest.mark.parametrize(
    ("column", "entry", "kept"),
    [
        ("site", {"Values": ["A", "B"]}, 14),
        ("dose", {"From": "15,5"}, 5),
        ("day", {"From": dt.date(2024, 1, 18)}, 3),
        ("at", {"From": dt.time(12)}, 8),
        ("took", {"To": "10800"}, 2),
    ],
)
def test_rows_are_filtered_by_a_column(app, column, entry, kept):
    fill(app, "Filter rows", Filter_rows_by=column, **entry)
    assert f"Preview: Kept the {kept} of 20 rows where “{column}”" in words(app)
    assert len(dataset(app).frame) == 20
    assert len(dataset(click(app, "Add step")).frame) == kept
    click(fill(on_step(app, "Change", 1), None, Rows_that_match=True), "Save step 1")
    assert len(dataset(app).frame) == 20 - kept
    assert_code_rebuilds(dataset(app))


def test_filters_on_several_columns_are_removed_one_by_one(app):
    whole = dataset(app)
    add(app, "Filter rows", Filter_rows_by="site", Values=["A"])
    add(app, "Filter rows", Filter_rows_by="dose", From="10")
    assert list(dataset(app).frame["who"]) == ["p12", "p15", "p18"]
    assert len(dataset(on_step(app, "Remove", 1)).frame) == 10
    assert dataset(on_step(app, "Remove", 1)) is whole


def test_a_step_that_does_not_fit_is_not_added_and_its_form_stays(app):
    assert "not complete" in words(add(app, "Filter rows"))
    assert "No row would be left" in words(add(app, None, Filter_rows_by="dose", From="100"))
    assert (dataset(app).steps, control(app, "From").value) == ((), "100")
    assert len(dataset(add(app, None, From="10")).frame) == 10


def test_a_step_that_a_later_one_needs_stays(app):
    add(app, "New column", Of="dose")
    made = dataset(add(app, "Filter rows", Filter_rows_by="log(dose)", From="1"))
    assert "step 2 would no longer fit: The table has no column “log(dose)”" in words(
        on_step(app, "Remove", 1)
    )
    click(fill(on_step(app, "Change", 1), None, Name="other"), "Save step 1")
    assert "Change or remove step 2 first" in words(app)
    assert dataset(app) is made


def test_steps_outlive_other_reading_options_but_not_a_new_file(app):
    made = dataset(add(app, "Filter rows", Filter_rows_by="dose", From="10"))
    assert len(dataset(click(app, "Make -200 missing")).frame) == 10
    assert "Skipped (filter rows).] The table has no column “dose”" in words(
        change(app, "Header row", 0)
    )
    assert dataset(app).notes[-1].startswith("Step 1 was skipped.")
    assert_code_rebuilds(dataset(app))
    assert control(on_step(app, "Change", 1), "Filter rows by").value == "dose"
    assert any("1 step, 1 skipped" in b.label for b in open_page("explore", dataset(app)).button)
    pd.testing.assert_frame_equal(dataset(change(app, "Header row", None)).frame, made.frame, False)
    assert dataset(upload(app, "again.csv", TRIAL + "\n")).steps == ()


def test_a_prepared_example_keeps_its_steps_but_has_no_link():
    whole = Dataset.of_example(ExampleChoice("circle"))
    made = whole.prepared(steps.Filter(whole.columns[0], low=0))
    assert (made.example, made.key == whole.key) == (None, False)
    assert_code_rebuilds(made)
    app = change(open_page("data", made), "Rows", 64)
    assert (dataset(app).steps, len(dataset(app).whole.frame)) == (made.steps, 64)
    assert dataset(on_step(app, "Remove", 1)).example == ExampleChoice("circle", 64)


def test_roles_decide_what_a_column_can_serve_as():
    frame = pd.DataFrame({"x": np.arange(12.0), "id": [1, 2, 3] * 4, "year": range(2000, 2012)})
    made = Dataset("mine", frame, "").prepared(
        steps.Role("id", "identifier"), steps.Role("year", "time"), steps.Role("gone", "number")
    )
    assert made.roles == {"id": "identifier", "year": "time"}
    assert (made.testable, made.clusters, made.labels.name) == (["x", "year"], ["id"], "id")
    assert (made.times, list(made.problems)) == (["year", "x"], ["id"])
    assert open_page("data", made).dataframe[1].value["Type"][1] == "Identifier"
    assert "id" in made.prepared(steps.Role("id", "number")).testable


@pytest.mark.parametrize("page", ["explore", "data"])
@pytest.mark.parametrize(
    "text",
    [
        "smoker,ill,n\nyes,yes,90\nyes,no,10\nno,yes,20\nno,no,80\n",
        ",ill,well\nsmoker,90,10\nother,20,80\n",
    ],
)
def test_a_plain_table_of_counts_opens_as_its_cases(page, text):
    app = upload(open_page(page), "counts.csv", text)
    app = app if page == "explore" else open_page("explore", dataset(app))
    assert "There is evidence of dependence" in words(app)
    assert words(app).count("as counts") == 1
    assert "200 rows." in words(app)
    assert dataset(click(app, "Undo")).steps == ()
    assert "as counts" not in words(app)
    assert "the counts are ignored" in words(app)
    assert words(click(app, "Ask again")).partition("\n")[0].endswith("each row stands for?")


def test_a_table_that_may_be_counts_gets_the_question():
    cells = (f"a{j},b{k},{5 + 40 * (j == k) + k}\n" for j in range(4) for k in range(4))
    app = upload(open_page("explore"), "counts.csv", "a,b,n\n" + "".join(cells))
    assert words(app).startswith("Does “n” say how many cases each row stands for?")
    assert not metrics(app)
    assert verdict(click(app, "Yes")).startswith("There is evidence")
    assert view_of(app).call.variables == ("a", "b")


def test_a_role_overrules_a_guessed_identifier():
    text = "id,height\n" + "".join(f"{k},{k * 7 % 30}\n" for k in range(1, 31))
    app = upload(open_page("explore"), "a.csv", text)
    assert view_of(app).call.variables == ("height",)
    set_dataset(app, dataset(app).prepared(steps.Role("id", "number")))
    assert view_of(checked(app.run())).call.variables == ("id", "height")


@pytest.mark.parametrize("page", ["data", "explore", "screen"])
def test_a_table_with_durations_opens(page):
    text = "took,x,y\n" + "".join(f"{k + 10}:30:00,{k * 7 % 30},{k % 11}\n" for k in range(30))
    assert not open_page(page, Dataset.of_file(OwnFile("a.csv", text))).error


def test_counts_beyond_the_limit_are_refused_where_they_were_suggested():
    text = "a,b,n\nu,x,90000000\nu,y,10\nv,x,20\nv,y,80\n"
    app = click(upload(open_page("explore"), "counts.csv", text), "Yes")
    assert "The counts add up to 90,000,110 rows" in words(app)
    assert dataset(app).steps == ()


def test_one_click_merges_spellings():
    app = upload(
        open_page("data"), "a.csv", "side,x\n" + "North,1\nnorth,2\nNorth,5\nSouth,3\n" * 3
    )
    sides = dataset(click(app, "Merge spellings in “side”")).frame["side"]
    assert sides.value_counts().to_dict() == {"North": 9, "South": 3}
    assert "apart" not in words(app)


def test_the_snippet_and_the_report_repeat_steps_with_odd_names(monkeypatch):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(50, 5)), columns=ODD_NAMES)
    made = Dataset.of_file(OwnFile("Pasted text", frame.to_csv(index=False))).prepared(
        steps.Mean(ODD_NAMES, name="'); 1/0 #\n"), steps.Filter(ODD_NAMES[0], high=1.0)
    )
    assert f"“{ODD_NAMES[0]}” is 1 or less" in words(open_page("data", made))
    files = {}
    monkeypatch.setattr(
        "streamlit.download_button", lambda name, make, *_, **__: files.update({name: make})
    )
    app, names = open_page("explore", made), {}
    set_view(app, replace(view_of(app), tab="export"))
    exec(checked(app.run()).code[0].value, names)
    pd.testing.assert_frame_equal(names["frame"], made.frame, check_exact=True)
    report = files["Report"]()
    assert ODD_NAMES[0] not in report
    assert all(
        f"Step {k}. {o.note}" in html.unescape(report) for k, o in enumerate(made.outcomes, 1)
    )


@pytest.mark.parametrize("table", ["tied", "missing", "odd"])
def test_a_walk_over_the_forms_ends_in_no_exception_and_code_that_holds(table):
    rng = np.random.default_rng(1)
    text = TABLES[table](rng).to_csv(index=False)
    app = open_page("data", Dataset.of_file(OwnFile("Pasted text", text)))
    most = 0
    for _ in range(60):
        kinds = ("selectbox", "multiselect", "text_input", "checkbox", "button", "button_group")
        widgets = [w for kind in kinds for w in getattr(app.main, kind) if not w.disabled]
        widgets = [w for w in widgets if getattr(w, "options", True)]
        # Mostly fill in the form and save it, as people do.
        empty = [w for w in widgets if w.type != "button" and w.value in (None, [])]
        empty += [w for w in widgets if w.label in ("From", "To") and not w.value]
        likely = empty[:1] * 20 + [w for w in widgets if w.label == "Add step"] * 10
        widget = [*widgets, *likely][rng.integers(len(widgets) + len(likely))]
        states = app._tree.get_widget_states()
        others = [state for state in states.widgets if state.id != widget.id]
        checked(app._run(type(states)(widgets=[*others, random_state(widget, rng)])))
        assert_code_rebuilds(dataset(app))
        most = max(most, len(dataset(app).steps))
    assert most > 1
