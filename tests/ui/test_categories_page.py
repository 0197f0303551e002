"""Categories on Explore."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_ui import load_example
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.view import TABS
from tests.ui.apps import (
    ODD_NAMES,
    change,
    checked,
    control,
    metrics,
    open_page,
    set_view,
    view_of,
    words,
)


def shown(app):
    return app.session_state["job.explore"].done[1]


def assert_reproduced(app):
    names = {}
    exec(app.code[0].value, names)
    assert names["result"].interactions.equals(shown(app).interactions)


@pytest.fixture
def trial():
    rng = np.random.default_rng(0)
    diet = rng.integers(1, 5, 200)
    frame = pd.DataFrame(
        {
            "id": [f"patient {k}" for k in range(200)],
            "weight": rng.normal(1.5 * (diet == 3)).round(3),
            "diet": diet,
            "town": [f"town {k % 60}" for k in range(200)],
            "odd": np.array(ODD_NAMES[:4])[diet - 1],
        }
    )
    return Dataset.of_file(OwnFile("Pasted text", frame.to_csv(index=False)))


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize("y", ["income bracket (1–24)", "vote"])
def test_the_survey_opens_on_a_category_in_every_tab(y, tab):
    app, survey = open_page("explore", data="election", y=y, tab=tab), load_example("election")
    explanation = bc.explain(bc.beast(survey["party"], survey[y], rng=0))
    assert not app.error
    assert metrics(app)["Λ"] == str(explanation.interaction)
    if tab == "details":
        assert explanation.text in words(app)
        assert app.dataframe[0].value["Value"].tolist() == explanation.values["value"].tolist()


def test_columns_that_cannot_be_used_are_listed_with_their_reason(trial):
    app = open_page("explore", trial)
    assert control(app, "Variable x").options == ["weight", "diet", "odd"]
    assert "“id” has a different value in most rows" in words(app)
    assert "“town” has more than 50 different values" in words(app)


def test_numbers_can_be_declared_a_category_and_taken_back(trial):
    app = open_page("explore", trial)
    set_view(app, replace(view_of(app), tab="export"))
    (box,) = checked(app.run()).checkbox
    assert (box.label, box.value, shown(app).categories) == ("“diet” is a category", False, {})
    checked(box.check().run())
    assert "where it is “3”" in words(app)
    assert_reproduced(app)
    assert shown(checked(app.checkbox[0].uncheck().run())).categories == {}


def test_a_category_of_numbers_can_be_ranked():
    frame = pd.DataFrame({"dose": pd.Categorical([5, 10, 20] * 20), "y": np.arange(60.0)})
    app = open_page("explore", Dataset("doses", frame, "", key="doses"))
    assert set(shown(app).categories) == {"dose"}
    assert shown(checked(app.checkbox[0].uncheck().run())).categories == {}


def test_a_link_holds_the_declared_category_and_the_picked_value():
    parameters = {"data": "election", "x": "education (1–7)", "retyped": "education (1–7)"}
    app = open_page("explore", interaction="v2-110", tab="interactions", **parameters)
    assert (metrics(app)["Λ"], len(app.warning)) == ("v2-110", 0)
    third = shown(app).categories["education (1–7)"][2]
    picker = next(box for box in app.selectbox if box.key == "explore.value.0")
    assert metrics(checked(picker.set_value(third).run()))["Λ"] == "v3-110"
    assert shown(open_page("explore", **app.query_params)).interactions.equals(
        shown(app).interactions
    )
    assert "v3-110" in app.query_params["interaction"]


def test_two_categories_have_no_depth():
    app = open_page("explore", data="penguins", x="species", y="island", interaction="v1-v2")
    assert "Depth" not in [slider.label for slider in app.slider]
    assert metrics(app)["Λ"] == "v1-v2"


def test_values_stay_text_on_the_page_and_in_the_snippet(trial):
    app = change(open_page("explore", trial), "Variable y", "odd")
    assert "where odd is $x$" in words(app)
    assert not any("$x$" in element.value for element in (*app.markdown, *app.caption))
    set_view(app, replace(view_of(app), tab="export"))
    assert_reproduced(checked(app.run()))


def test_a_category_can_be_the_screen_s_target():
    app = open_page("screen", Dataset.of_example(ExampleChoice("penguins")))
    assert "pairs with species" in words(change(app, "Response", "species"))
