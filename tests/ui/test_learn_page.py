"""The Learn page: its links, its predictions, and every step with its controls at their ends."""

import pytest
from streamlit.testing.v1 import AppTest

from beast_ui.learn.course import lessons
from beast_ui.learn.navigation import Place
from beast_ui.paths import PAGES

# People bookmark these. Add to the list, but never change one.
SLUGS = ["ranks", "bits", "interactions", "cells", "beauty", "family", "beast"]
ROUTE = [Place(slug, key) for slug, lesson in lessons().items() for key in lesson.steps]


def run(element):
    page = element.run(timeout=120)
    assert not page.exception
    return page


def visit(slug=None, step=None):
    page = AppTest.from_file(str(PAGES / "learn.py"))
    if slug is not None:
        page.query_params["lesson"] = slug
    if step is not None:
        page.query_params["step"] = step
    return run(page)


def words(page):
    return " ".join(element.value for element in [*page.markdown, *page.caption])


def control(elements, label):
    return next(element for element in elements if element.label == label)


def test_the_links_are_the_promised_ones():
    assert list(lessons()) == SLUGS


def test_without_a_lesson_the_first_opens_and_gets_its_link():
    page = visit()
    assert page.query_params["lesson"] == "ranks"
    assert page.button("learn-previous").disabled
    assert not any("no lesson" in text.value for text in page.markdown)


def test_a_mistyped_link_opens_the_first_lesson_with_a_note():
    page = visit("**bitz**")
    assert page.subheader[0].value == lessons()["ranks"].idea
    assert r"no lesson “\*\*bitz\*\*”" in page.markdown[0].value
    run(page.button("learn-next").click())
    assert page.query_params["lesson"] == "ranks"
    assert not any("no lesson" in text.value for text in page.markdown)


def test_next_and_previous_cross_between_lessons():
    page = run(visit("bits", "coins").button("learn-next").click())
    assert page.query_params["lesson"] == "interactions"
    run(page.button("learn-previous").click())
    assert page.session_state["learn.place"] == Place("bits", "coins")
    assert page.query_params == {"lesson": "bits", "step": "coins"}


@pytest.mark.parametrize("slug", SLUGS)
def test_the_answer_waits_for_a_guess(slug):
    page, prediction = visit(slug), lessons()[slug].prediction
    assert prediction.answer in prediction.options
    assert page.button("learn-commit").disabled
    guess = prediction.options[1]
    run(page.radio[0].set_value(guess))
    assert prediction.explanation not in words(page)
    run(page.button("learn-commit").click())
    assert prediction.explanation in words(page)
    assert ("Right:" in words(page)) == (guess == prediction.answer)
    assert not page.radio


def test_the_question_can_be_asked_again():
    page, prediction = visit("bits"), lessons()["bits"].prediction
    run(run(page.radio[0].set_value(prediction.answer)).button("learn-commit").click())
    run(page.button("learn-ask-again").click())
    assert prediction.explanation not in words(page)
    assert page.radio[0].value is None


@pytest.mark.parametrize("place", ROUTE, ids=lambda place: f"{place.slug}-{place.step_key}")
def test_every_step_answers_its_controls(place):
    page = visit(place.slug, place.step_key)
    assert page.button("learn-next").disabled == (place == ROUTE[-1])
    assert [expander.label for expander in page.expander] == ["The mathematics"]
    pictures = set()
    for end in (0, -1):
        for slider in page.slider:
            slider.set_value(type(slider.value)((slider.min, slider.max)[end]))
        for menu in page.selectbox:
            menu.select_index(end % len(menu.options))
        for group in page.segmented_control[1:]:
            if not isinstance(group.value, list):
                group.set_value(choices(place, group)[end])
        pictures.add(tuple(chart.proto.spec for chart in run(page).get("plotly_chart")))
        assert "nan" not in words(page).split()
    assert len(pictures) == 2
    assert all(widget.help for widget in [*page.slider, *page.selectbox])


def choices(place, group):
    """AppTest knows only the options' titles, and takes their values."""
    if place.slug == "family":
        return ["spearman", "max_bet"]
    return [type(group.value)(option.replace(",", "")) for option in group.options]


def test_only_a_change_of_order_moves_the_copula():
    page = visit("ranks", "stretch")
    assert "no point moved" in words(page)
    run(control(page.segmented_control, "Replace x by").set_value("x²"))
    assert "of 256 points moved" in words(page)


def test_bits_of_one_variable_or_of_none_are_explained():
    page = visit("interactions")
    run(control(page.segmented_control, "Bits of y").set_value([]))
    assert "so S is 0" in words(page)
    run(control(page.segmented_control, "Bits of x").set_value([]))
    assert "nothing is shaded" in words(page)


def test_shuffles_add_up_and_can_be_forgotten():
    page = visit("interactions", "shuffle")
    run(control(page.button, "Shuffle once").click())
    run(control(page.button, "Shuffle 100 times").click())
    assert "got as far from 0: **0 of 102**" in words(page)
    run(control(page.button, "Start again").click())
    assert "Now shuffle them" in words(page)


def test_the_threshold_step_and_the_test_show_the_same_statistic():
    page = visit("beast", "threshold")
    statistic = words(page).split("**B = ")[1].split("**")[0]
    run(page.button("learn-next").click())
    assert f"0 of 999 shuffles reach B = {statistic}, so **p ≤ 0.001**" in words(page)


def test_the_course_ends_on_the_paper_s_result():
    text = words(visit("beast", "stars"))
    assert "**p ≤ 0.001** for the whole test. 162 of 256 rows" in text
