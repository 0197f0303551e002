"""A step on the page: the picture, its text beside it, and the formulas folded below."""

from importlib import import_module

import streamlit as st

from beast_ui.learn.course import EXERCISE, SANDBOX, Prediction
from beast_ui.learn.exercises.page import show_exercise
from beast_ui.learn.navigation import Place
from beast_ui.learn.sandbox.page import show_sandbox
from beast_ui.learn.stage import Stage
from beast_ui.state import stored


def show_step(place: Place) -> None:
    if place.slug == SANDBOX:
        show_sandbox(place)
    elif place.step_key == EXERCISE:
        show_exercise(place.lesson)
    else:
        _show_demonstration(place)


def _show_demonstration(place: Place) -> None:
    draw = getattr(import_module(f"beast_ui.learn.lessons.{place.slug}"), place.step_key)
    picture, words = st.columns([2, 1], gap="medium")
    with picture.container(gap="xsmall", key="learn-picture"):
        stage = Stage(place.slug, place.step)
        draw(stage)
    with words.container(key="learn-text"):
        st.markdown(stage.text)
    if place.prediction:
        with words.container(key="learn-prediction"):
            _show_prediction(place.slug, place.prediction)
    with st.container(key="learn-mathematics"), st.expander("The mathematics"):
        st.markdown(place.step.mathematics)


def _show_prediction(slug: str, prediction: Prediction) -> None:
    """Its answer reaches the page only after the reader has committed to a guess."""
    guesses: dict[str, str | None] = stored("learn.guesses", dict)
    guess = guesses.get(slug)
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Predict.** {prediction.question}")
        if guess is None:
            chosen = st.radio(
                "Your prediction",
                prediction.options,
                index=None,
                key=f"learn-guess-{slug}",
                label_visibility="collapsed",
            )
            st.button(
                "Show the answer",
                "learn-commit",
                help="Choose a prediction first. Nobody keeps score.",
                on_click=guesses.update,
                args=({slug: chosen},),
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
            args=({slug: None},),
            type="tertiary",
            icon=":material/undo:",
        )
