"""A question whose answer reaches the page only after the reader has committed to a guess."""

import streamlit as st

from beast_ui.learn.course import Lesson
from beast_ui.state import stored


def show_prediction(lesson: Lesson) -> None:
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
