"""The Learn page: its links, its predictions, and every step with its controls at their ends."""

import re

import pytest
from streamlit.testing.v1 import AppTest

import beast_core as bc
from beast_core import report
from beast_ui.learn.course import lessons
from beast_ui.learn.maths import traps
from beast_ui.learn.maths.shapes import draw
from beast_ui.learn.navigation import Place
from beast_ui.paths import PAGES
from tests.ui.apps import charts

# People bookmark these. Add to the list, but never change one.
SLUGS = ["ranks", "bits", "interactions", "cells", "beauty", "family", "beast", "misleads"]
ROUTE = [Place(slug, key) for slug, lesson in lessons().items() for key in lesson.steps]
DEMONSTRATIONS = [place for place in ROUTE if place.step.mathematics]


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
    assert list(lessons()) == [*SLUGS, "sandbox"]
    assert {list(lessons()[slug].steps)[-1] for slug in SLUGS} == {"exercise"}


def test_without_a_lesson_the_first_opens_and_gets_its_link():
    page = visit()
    assert page.query_params == {"lesson": "ranks", "step": "copula"}
    assert page.button("learn-previous").disabled
    assert not any("no lesson" in text.value for text in page.markdown)


def test_a_mistyped_link_opens_the_first_lesson_with_a_note():
    page = visit("**bitz**")
    assert page.subheader[0].value == lessons()["ranks"].idea
    assert r"no lesson “\*\*bitz\*\*”" in page.markdown[0].value
    run(page.button("learn-next").click())
    assert page.query_params["lesson"] == "ranks"
    assert not any("no lesson" in text.value for text in page.markdown)


def test_a_link_without_a_step_opens_the_first_and_stays_as_it_is():
    page = visit("bits")
    assert page.session_state["learn.place"] == Place("bits", "number")
    assert page.query_params == {"lesson": "bits"}  # a rewrite would trap the Back button


def test_a_mistyped_step_opens_its_lesson_with_a_note():
    page = visit("bits", "coin")
    assert page.session_state["learn.place"] == Place("bits", "number")
    assert "no step “coin”" in words(page)


def test_next_and_previous_cross_between_lessons():
    page = run(visit("bits", "exercise").button("learn-next").click())
    assert page.query_params["lesson"] == "interactions"
    run(page.button("learn-previous").click())
    assert page.session_state["learn.place"] == Place("bits", "exercise")
    assert page.query_params == {"lesson": "bits", "step": "exercise"}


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


@pytest.mark.parametrize(
    "place", DEMONSTRATIONS, ids=lambda place: f"{place.slug}-{place.step_key}"
)
def test_every_step_answers_its_controls(place):
    page = visit(place.slug, place.step_key)
    assert page.button("learn-next").disabled == (place == ROUTE[-1])
    assert page.button("learn-foot-next").disabled == (place == ROUTE[-1])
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
        pictures.add(tuple(charts(run(page))))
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


@pytest.mark.parametrize("shape", ["normal", "parabolic", "circle", "checkerboard", "noise"])
def test_a_pattern_has_the_name_that_explore_gives_it(shape):
    page, points = visit("interactions", "nine"), draw(shape)
    run(control(page.selectbox, "Shape").set_value(shape))
    result = bc.max_bet(points.x, points.y, depth=2)
    title = report.leading_patterns(result, 0.05, 9)["title"][str(result.interaction)]
    assert f"**{result.interaction}**, which Explore calls “{title}”" in words(page)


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


def test_the_threshold_step_s_numbers_give_its_statistic():
    text = words(visit("beast", "threshold"))
    total, length, statistic = re.search(r"So (\S+) / (\S+) gives \*\*B = (\S+)\*\*", text).groups()
    assert f"{float(total) / float(length):.3g}" == statistic


def test_each_identity_names_its_quantities_and_needs_no_weights():
    page = visit("cells", "moments")
    for rule in "acdb":
        run(control(page.segmented_control, "Rule").set_value(f"({rule})"))
        assert "weight" not in words(page).lower()
    average = re.search(r"and average: \*\*(\S+)\*\*", words(page))[1]
    q, result = re.search(r"q = (\S+)\. .* = \*\*(\S+)\*\*", words(page)).groups()
    assert average == result == f"{1 / (1 - float(q)):.3g}"


def test_the_remedy_waits_for_the_false_findings_and_lowers_their_rate():
    page = visit("misleads", "repeats")
    assert page.button("learn-remedy").disabled
    before, after = (
        sum(traps.pvalue("repeats", number, remedy) <= 0.05 for number in range(1, 101))
        for remedy in (False, True)
    )
    assert f"**{before}%** of 100 studies" in words(run(page.button("learn-run").click()))
    assert f"from {before}% to **{after}%**" in words(run(page.button("learn-remedy").click()))
    assert "usually shows as 1% to 10%" in words(page)
    assert "then run a hundred" in words(run(page.button("learn-again").click()))


def test_the_beast_s_lesson_ends_on_the_paper_s_result():
    text = words(visit("beast", "stars"))
    assert "**p ≤ 0.001** for the whole test. 162 of 256 rows" in text


def test_the_stars_mathematics_states_the_test_that_was_run():
    result = visit("beast", "stars").session_state["learn.stars"]
    strongest = result.interactions.loc[str(result.interaction)]
    stated = (
        f"= {len(result.interactions)}$", f"m = {result.n_subsamples}$",
        f"r = {result.subsample_size}$", f"= {result.threshold:.3f}$", f"{result.interaction},",
        f"{result.n_resamples} shuffles", f"= {strongest['S']:.0f}$", f"Z = {strongest['Z']:.2f}$",
    )  # fmt: skip
    mathematics = lessons()["beast"].steps["stars"].mathematics
    assert [claim for claim in stated if claim not in mathematics] == []
