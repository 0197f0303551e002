"""A step on the page: the picture, its text beside it, and the formulas folded below."""

from importlib import import_module

import streamlit as st

from beast_ui.learn.course import Lesson
from beast_ui.learn.navigation import Place
from beast_ui.learn.stage import Stage
from beast_ui.paths import ASSETS
from beast_ui.state import stored


def show_step(place: Place) -> None:
    draw = getattr(import_module(f"beast_ui.learn.lessons.{place.slug}"), place.step_key)
    st.html(ASSETS / "learn.html", unsafe_allow_javascript=True)
    picture, words = st.columns([2, 1], gap="medium")
    with picture.container(gap="xsmall", key="learn-picture"):
        stage = Stage(place.slug, place.step)
        draw(stage)
    with words.container(key="learn-text"):
        st.markdown(stage.text)
    if place.opens_lesson:
        with words.container(key="learn-prediction"):
            _show_prediction(place.lesson)
    with st.container(key="learn-mathematics"), st.expander("The mathematics"):
        st.markdown(place.step.mathematics)


def _show_prediction(lesson: Lesson) -> None:
    """Its answer reaches the page only after the reader has committed to a guess."""
    prediction = lesson.prediction
    guesses: dict[str, str | None] = stored("learn.guesses", dict)
    guess = guesses.get(lesson.slug)
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Predict.** {prediction.question}")
        if guess is None:
            chosen = st.radio(
                "Your prediction",
                prediction.options,
                index=None,
                key=f"learn-guess-{lesson.slug}",
                label_visibility="collapsed",
            )
            st.button(
                "Show the answer",
                "learn-commit",
                help="Choose a prediction first. Nobody keeps score.",
                on_click=guesses.update,
                args=({lesson.slug: chosen},),
                disabled=chosen is None,
            )
            return
        if guess == prediction.answer:
            st.markdown(f":material/check_circle: **Right: {prediction.answer}.**")
        else:
            st.caption(f"You said: {guess}.")
            st.markdown(f":material/lightbulb: **The answer: {prediction.answer}.**")
        st.markdown(prediction.explanation)
        st.button(
            "Ask again",
            "learn-ask-again",
            help="Hide the answer, for the next reader.",
            on_click=guesses.update,
            args=({lesson.slug: None},),
            type="tertiary",
            icon=":material/undo:",
        )
