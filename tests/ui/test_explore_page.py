"""The Explore page's controls, states and links."""

from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
import streamlit as st

import beast_core as bc
from beast_ui import load_example
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.examples import EXAMPLES
from beast_ui.explore.call import Call
from beast_ui.explore.methods import METHODS
from beast_ui.explore.parameters import from_parameters, to_parameters
from beast_ui.explore.questions import QUESTIONS
from beast_ui.explore.view import TABS, View, default_view
from tests.ui.apps import (
    change,
    checked,
    control,
    dataset_of,
    metrics,
    open_page,
    picture,
    result_of,
    set_dataset,
    verdict,
    view_of,
    words,
)


def as_dataset(frame):
    return Dataset("own.csv", frame, "")


def test_every_example_opens_on_a_result():
    app = open_page("explore", tab="null")
    for name in EXAMPLES:
        verdict = change(app, "Data", name).subheader[0].value
        assert ("no evidence" in verdict) == (name in ("noise", "adjusted")), name


def test_lambda_has_a_way_back_to_the_default():
    app = open_page("explore")
    first = metrics(app)
    assert control(app, "Threshold λ").value == 0.055
    assert "(p = 1)" in verdict(change(app, "Threshold λ", 0.5))
    assert "λ removed every interaction" in words(app)
    assert metrics(control(app, "Default").click().run()) == first
    assert control(change(app, "Depth", 2), "Threshold λ").value == 0.045


def test_the_box_shows_the_lambda_that_the_test_used():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(100, 2)), columns=["a", "b"])
    frame["site"] = [*["large"] * 60, *map(str, range(40))]
    app = change(open_page("explore", as_dataset(frame)), "Adjust for", ["site"])
    used = bc.beast(frame["a"], frame["b"], strata=frame["site"], rng=0)
    assert used.n == 60
    assert control(app, "Threshold λ").value == float(f"{used.threshold:.2g}")
    control(change(app, "Threshold λ", 0.5), "Default").click().run()
    assert control(app, "Threshold λ").value == float(f"{used.threshold:.2g}")


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_question_gets_its_own_verdict(question):
    app = change(open_page("explore", data="sine", n="64"), "Question", question)
    if question == "fit":
        assert "x1 departs from a normal distribution" in words(app)
        checked(app.checkbox("explore.fitted").uncheck().run())
        change(change(app, "Distribution", "uniform"), "Variables", ["y"])
        assert "“y” has values outside [0, 1]" in words(app)
        change(app, "Variables", ["x1", "x2"])
        assert "Compared with the Uniform" in words(app)
    claim = {"pair": "between x2 and y", "mutual": "among x1, x2 and y", "fit": "x1 and x2 depart"}
    claim |= {"symmetry": "x1 departs from symmetry about 0", "change": "y − x2 departs from"}
    assert claim.get(question, "between (x1, x2) and y") in words(app)


def test_a_stated_distribution_is_the_one_tested():
    app = open_page("explore", data="noise", question="fit", x="x", distribution="norm")
    assert "no evidence" in words(app)
    assert "(p ≤ 0.001)" in verdict(change(app, "mean", "1,0"))
    assert "give no Normal distribution" in words(change(app, "standard deviation", "-1"))
    assert view_of(change(app, "mean", "1,250")).call.parameters == (1, -1)
    assert "is not a number" in app.toast[0].value


@pytest.mark.parametrize("test", METHODS)
@pytest.mark.parametrize("tab", TABS)
def test_every_tab_works_with_every_test(test, tab):
    app = open_page(
        "explore", data="penguins", adjust="species", test=test, tab=tab, n_resamples="99"
    )
    assert not app.error
    assert len(app.tabs[list(TABS).index(tab)].children) > 0


def test_sensitivity_holds_the_result_on_screen():
    app = open_page("explore", data="circle", n="64", noise="0.6", tab="sensitivity")
    table = app.session_state["job.sensitivity"].done[1].set_index(["depth", "setting"])
    assert table["pvalue_text"][3, "default"] == result_of(app).format_pvalue()
    data = load_example("circle", n=64, noise=0.6)
    other = table.loc[2, "2 × default"]
    wanted = bc.beast(data["x"], data["y"], depth=2, threshold=other["threshold"], rng=0)
    assert (other["pvalue"], other["interaction"]) == (wanted.pvalue, str(wanted.interaction))
    assert "voids the p-value" in words(app)


def test_bits_build_any_interaction():
    app = open_page("explore", tab="interactions")
    checked(app.button_group(key="explore.bits.1").set_value([1]).run())
    assert (metrics(app)["Λ"], metrics(app)["S"]) == ("000-100-100", "48")
    assert "Not significant on its own" in picture(app)["scene"]["sentence"]
    checked(app.button_group(key="explore.bits.2").set_value([]).run())
    assert "has no p-value" in picture(app)["scene"]["sentence"]
    checked(app.button_group(key="explore.bits.1").set_value([]).run())
    assert "Pick at least one bit." in words(app)


def test_long_work_waits_for_run_and_shows_no_old_result():
    app = change(open_page("explore"), "Resamples", 99_999)
    assert not picture(app)
    assert "takes about" in words(app)
    assert control(app, "Run the test")


@pytest.mark.parametrize(("label", "other"), [("Seed", 1), ("Response", "galactic latitude")])
def test_stopped_work_waits_for_run_again(monkeypatch, label, other):
    app = change(open_page("explore"), "Resamples", 99_999)
    run = Mock(side_effect=lambda *arguments: st.stop())
    monkeypatch.setattr(bc.Plan, "run", run)
    first = control(control(app, "Run the test").click().run(), label).value
    change(change(app, label, other), label, first)
    assert run.call_count == 1
    assert control(app, "Run the test")


@pytest.mark.parametrize(
    ("frame", "advice"),
    [
        (pd.DataFrame({"a": list("abcdefghij")}), "no column that can be tested"),
        (pd.DataFrame({"a": range(10)}), "one column to test"),
        (pd.DataFrame({"a": range(5), "b": range(5)}), "Too few rows"),
        (pd.DataFrame({"a": range(10), "b": np.nan}), "column “b” is missing"),
    ],
)
def test_a_table_that_cannot_be_tested_says_why(frame, advice):
    assert advice in words(open_page("explore", as_dataset(frame)))


def test_running_out_of_memory_is_said_plainly(monkeypatch):
    monkeypatch.setattr(bc.Plan, "run", lambda *arguments: np.empty(2**59))
    assert "not enough memory for the test" in words(open_page("explore"))


def test_a_changed_table_keeps_only_the_choices_that_apply():
    stars = load_example("stars")
    app = change(open_page("explore"), "Depth", 2)
    assert app.query_params
    set_dataset(app, as_dataset(stars.head(99)))
    assert metrics(checked(app.run()))["Λ"].count("-") == 2
    assert (control(app, "Depth").value, dict(app.query_params)) == (2, {})
    set_dataset(app, as_dataset(load_example("noise")))
    assert "between x and y" in words(checked(app.run()))


@pytest.mark.parametrize(
    "view",
    [
        View(
            Call("pair", ("sex",), ("year",), ("species",), threshold=0.0),
            0.01,
            "island",
            "100-010",
        ),
        View(
            Call("fit", ("year",), distribution="gamma", parameters=(2.0, 0.0, 1.0), depth=2),
            tab="null",
        ),
        View(Call("pair", ("sex",), ("island",), time=("year",), season=4, lags=2, test="max_bet")),
        View(
            Call("mutual", ("year", "sex"), seed=4, subsample_size=16),
            groups=("a",),
            n_combined=7,
        ),
        View(Call("sets", (), ("year",), parameters=(1.0, 2.5), n_resamples=99)),
    ],
)
def test_a_link_holds_the_whole_view(view):
    dataset = Dataset.of_example(ExampleChoice("penguins"))
    again, same, unused = from_parameters(to_parameters(dataset, view))
    assert (again.key, same, unused) == (dataset.key, view, [])


@pytest.mark.parametrize(
    "parameters",
    [
        {"data": "moons"},
        {"depth": "99"},
        {"threshold": "nan"},
        {"x": "gone"},
        {"question": "pair"},
        {"interaction": "10-10"},
        {"parameters": "3"},
        {"dpeth": "2"},
    ],
)
def test_a_bad_link_falls_back_with_a_note(parameters):
    app = open_page("explore", tab="null", **parameters)
    assert f"could not be used: “{next(iter(parameters))}”" in words(app)
    assert view_of(app) == replace(default_view(dataset_of(app)), tab="null")


@pytest.mark.parametrize("name", ["utm_source", "fbclid", "_gl", "ref", "other"])
def test_an_address_without_our_parameters_changes_nothing(name):
    table = as_dataset(load_example("noise"))
    app = open_page("explore", table, **{name: "x"})
    assert dataset_of(app) is table
    assert ("could not be used" in words(app)) == (name == "other")


def test_tracking_parameters_do_not_break_a_link():
    app = open_page("explore", data="circle", depth="2", utm_source="x", gclid="y")
    assert (dataset_of(app).title, control(app, "Depth").value) == ("Circle", 2)
    assert "could not be used" not in words(app)
