"""What a newcomer meets on Explore."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from beast_ui import load_example
from beast_ui.dataset import Dataset
from beast_ui.explore import help
from beast_ui.explore.view import default_view
from beast_ui.learn.course import lessons
from tests.ui.apps import change, checked, control, metrics, open_page, picture, table_of, words

RNG = np.random.default_rng(0)
COLUMNS = {
    "counter": np.arange(1, 101),
    "code": RNG.permutation(90_000)[:100],
    "repeated": np.arange(100) // 4,
    "sorted": np.sort(RNG.normal(size=100)),
    "flag": RNG.integers(2, size=100),
    "date": pd.date_range("2020-01-01", periods=100),
    "a": RNG.normal(size=100),
    "b": RNG.normal(size=100),
}


def table(**columns):
    return Dataset(
        "table", pd.DataFrame({name: COLUMNS[kind] for name, kind in columns.items()}), ""
    )


@pytest.mark.parametrize(
    ("columns", "pair"),
    [
        ({"rownames": "code", "age": "a", "wage": "b"}, ("age", "wage")),
        ({"n": "counter", "sex": "flag", "age": "a"}, ("sex", "age")),
        ({"PatientID": "repeated", "when": "date", "age": "a", "bmi": "b"}, ("age", "bmi")),
        ({"x": "sorted", "y": "a"}, ("x", "y")),
        ({"y": "a", "z": "b", "x": "counter"}, ("x", "y")),
        ({"dose": "counter", "response": "a"}, ("dose", "response")),
        ({"day": "counter", "weight": "a", "sex": "flag"}, ("day", "weight")),
        ({"price": "a", "when": "date"}, ("when", "price")),
        ({"id": "counter", "height": "a"}, ("height",)),
    ],
)
def test_an_upload_opens_on_measurements_in_the_file_s_order(columns, pair):
    assert default_view(table(**columns)).call.variables == pair


def test_the_welcome_goes_once_there_is_a_table():
    assert "See whether and how" in words(open_page("explore"))
    assert "See whether and how" not in words(open_page("explore", table(x="a", y="b")))


def test_each_term_links_to_a_step_of_learn():
    links = [figure["link"] for figure in picture(open_page("explore"))["scene"]["figures"]]
    for text in (*links, help.DEPTH, help.THRESHOLD):
        place = dict(parse_qsl(re.search(r"learn\?([^)]*)", text)[1]))
        assert place["step"] in lessons()[place["lesson"]].steps


def test_only_significant_patterns_get_a_card_and_noise_gets_no_sentence():
    assert [card["label"] for card in picture(open_page("explore"))["cards"]] == ["000-110-100"]
    assert len(picture(open_page("explore", data="seattle"))["cards"]) == 5
    noise = open_page("explore", data="noise")
    assert (picture(noise)["cards"], list(metrics(noise))) == ([], ["Statistic"])
    assert "could still differ by up to" in words(noise) and "regions" not in words(noise)
    chosen = picture(open_page("explore", data="noise", interaction="100-100"))
    assert "no stronger than what chance alone produces" in chosen["scene"]["sentence"]


def test_routine_notes_are_under_details_and_others_are_not():
    app = open_page("explore", data="penguins")
    assert "Left out 2 of 344" in " ".join(element.value for element in app.tabs[0].markdown)
    change(change(app, "Variable x", "year"), "Form", "random")
    assert "broken at random" not in " ".join(element.value for element in app.tabs[0].markdown)
    assert "broken at random" in words(app)


def test_many_predictors_are_handed_to_drivers(monkeypatch):
    names = list(load_example("breast_cancer"))
    app = open_page("explore", data="breast_cancer", question="response", x=names[1:13], y=names[0])
    assert not app.error and "12 predictors" in words(app)
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)
    choices = table_of(checked(control(app, "Find the drivers").click().run())).choices
    assert (choices.target, choices.columns) == (names[0], tuple(names[1:13]))
    assert "Drivers finds those" in words(change(app, "Depth", 1)) and metrics(app)


@pytest.mark.parametrize(
    "parameters",
    [
        {"subsample_size": "5000"},
        {"null": "gaussian", "subsampling": "random"},
        {"null": "gaussian", "data": "countries"},
        {"data": "noise", "n": "100000", "subsampling": "random", "n_subsamples": "2048"},
    ],
)
def test_errors_name_controls(parameters):
    (error,) = open_page("explore", **parameters).error
    assert not re.search(r"_|=|'[a-z]+'", error.value.replace("\\", ""))


def test_the_combined_picture_of_one_variable_speaks_of_no_colours():
    assert "orange" not in words(open_page("explore", data="fitted", tab="combined"))
    assert "orange" in words(open_page("explore", tab="combined"))
