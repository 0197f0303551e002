"""The Screen page, without a browser."""

import numpy as np
import pandas as pd
import pytest
import streamlit as st

from beast_core import steps
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from tests.ui.apps import (
    ODD_NAMES,
    change,
    charts,
    checked,
    control,
    open_page,
    view_of,
    words,
)


def dataset_from(frame):
    return Dataset("mine.csv", frame, "")


@pytest.fixture
def shapes():
    rng = np.random.default_rng(0)
    u, e = rng.uniform(-1, 1, (2, 200)), rng.normal(0, 0.1, (3, 200))
    columns = [u[0], u[0] ** 2 + e[0], u[1], u[1] + e[1], e[2]]
    return dataset_from(pd.DataFrame(dict(zip(ODD_NAMES, columns, strict=True))).assign(same=1))


def listed(app):
    return app.dataframe[0].value


def show(app, which):
    return checked(app.segmented_control(key="screen.show").set_value(which).run())


def test_the_star_table_offers_a_wider_example():
    app = checked(control(open_page("screen"), "Screen the breast cancer example").click().run())
    assert "of 435 pairs" in words(app)
    assert len(listed(app)) == 435
    assert len(charts(app)) == 5 + 1
    assert "Screen the breast cancer example" not in [button.label for button in app.button]


def test_filters_and_the_rate_do_not_screen_again(shapes):
    app = open_page("screen", shapes)
    first = app.session_state["job.screen"].done[1]
    assert "Skipped 1 constant column: “same”" in words(app)
    assert len(listed(app)) == 10
    assert len(listed(show(app, "significant"))) == 2
    assert listed(show(app, "curved"))["y"].tolist() == [ODD_NAMES[1]]
    assert listed(show(app, "significant"))["pattern"].tolist() == ["rising", "low in the middle"]
    assert listed(change(app, "Patterns", ["rising"]))["x"].tolist() == [ODD_NAMES[2]]
    assert "No pair passes these filters" in words(show(app, "missed_by_spearman"))
    assert listed(change(app, "Patterns", []))["y"].tolist() == [ODD_NAMES[1]]
    assert "rate of 0.1%" in words(change(app, "False discovery rate", 0.001))
    assert app.session_state["job.screen"].done[1] is first


def test_a_target_lasts_only_as_long_as_its_table(shapes):
    app = change(open_page("screen", shapes), "Response", ODD_NAMES[1])
    assert f"1 of 4 pairs with {ODD_NAMES[1]}" in words(app)
    assert control(change(app, "Data", "penguins"), "Response").value is None


def test_a_plot_s_button_hands_its_pair_to_explore(shapes, monkeypatch):
    opened = []
    monkeypatch.setattr(st, "switch_page", lambda page, **_: opened.append(page))
    app = show(change(open_page("screen", shapes), "Depth", 3), "missed_by_spearman")
    checked(control(app, "1: low in the middle").click().run())
    view, (x, y) = view_of(app), ODD_NAMES[:2]
    assert view.call == Call("pair", (x,), (y,), depth=3, subsampling="smoothed")
    assert view.interaction == "110-100"
    assert [path.name for path in opened] == ["explore.py"]


def test_a_long_screen_waits_for_run_and_hides_the_old_result():
    values = np.random.default_rng(0).normal(size=(1_000, 100))
    app = open_page("screen", dataset_from(pd.DataFrame(values).add_prefix("g")))
    assert "There is no evidence" in words(app)
    assert "The best 1,000 of 4,950 pairs" in words(app)
    assert "the screen takes about" in words(change(app, "Depth", 4))
    assert control(app, "Run the screen")
    assert not app.dataframe


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": range(5), "b": range(5)}, "Too few rows"),
        ({"a": range(9), "b": list("abcdefghi")}, "at least two columns"),
    ],
)
def test_a_table_that_cannot_be_screened_says_why(columns, message):
    assert message in words(open_page("screen", dataset_from(pd.DataFrame(columns))))


def test_columns_that_never_overlap():
    frame = pd.DataFrame({"a": pd.Series(range(10)), "b": pd.Series(range(10), range(10, 20))})
    app = open_page("screen", dataset_from(frame))
    assert "1 pair has fewer than 8 rows" in words(app)
    assert listed(app)["n"].tolist() == [0]


@pytest.fixture
def genes():
    rng = np.random.default_rng(0)
    tissue = rng.integers(3, size=300)
    frame = pd.DataFrame(rng.normal(size=(300, 8)) + rng.normal(0, 3, (3, 8))[tissue])
    return dataset_from(
        frame.add_prefix("g").assign(tissue=np.array(list("xyz"))[tissue], id=range(300))
    )


def test_a_confounder_is_set_aside_in_one_click_and_explore_follows(genes, monkeypatch):
    monkeypatch.setattr(st, "switch_page", lambda page, **_: None)
    app = open_page("screen", genes)
    assert "Much of this goes with “tissue”" in words(app)
    checked(control(app, "Adjust for tissue").click().run())
    assert "no evidence of dependence in 28 pairs within groups of tissue" in words(app)
    checked(app.button(key="screen.open.0").click().run())
    assert view_of(app).call.adjust == ("tissue",)


def test_a_category_s_value_is_said_to_be_higher_or_lower():
    rng = np.random.default_rng(0)
    arm, e = rng.choice(list("abc"), 600), rng.normal(size=(3, 600))
    columns = {"up": e[0] + 3 * (arm == "a"), "down": e[1] - 1.5 * (arm == "b")}
    frame = pd.DataFrame(columns | {"wide": e[2] * (1 + 2 * (arm == "c")), "arm": arm})
    app = change(open_page("screen", dataset_from(frame)), "Response", "arm")
    said = [b.label[3:] for b in app.button if (b.key or "").startswith("screen.open.")]
    assert dict(zip(listed(app)["x"], said, strict=True)) == {
        "up": "higher in a",
        "down": "lower in b",
        "wide": "more at the ends in c",
    }


def test_identifiers_can_be_brought_back(genes):
    app = open_page("screen", genes)
    assert "row numbers or identifiers: “id”" in words(app)
    back = next(button for button in app.button if "Screen them too" in button.label)
    assert "of 45 pairs" in words(checked(back.click().run()))


def test_filters_do_not_carry_over_to_another_table(shapes):
    app = change(show(open_page("screen", shapes), "significant"), "Patterns", ["U or inverted U"])
    assert len(listed(change(app, "Data", "breast_cancer"))) >= 435


def test_shared_missing_codes_are_asked_about():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(200, 3)).round(2), columns=list("abc"))
    frame.iloc[::9, :2] = -200
    dataset = Dataset.of_file(OwnFile("mine.csv", frame.to_csv(index=False)))
    assert "-200 stand for a missing value in “a” and “b”?" in words(open_page("screen", dataset))


def test_residuals_against_their_own_source_are_built_in():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 3)), columns=list("abc"))
    app = open_page("screen", dataset_from(frame).prepared(steps.Residuals("a", ("b",))))
    assert "“residuals of a” was made from “a”" in words(app)
    assert "was made from" not in words(change(app, "Columns", ["residuals of a", "b", "c"]))


def test_a_link_s_parameters_are_not_dropped_in_silence():
    assert "could not be used: “data”" in words(open_page("screen", data="breast_cancer"))
