"""An exercise on the page: the student's code, the picture, and a box for each answer."""

import re

import streamlit as st

from beast_ui import state
from beast_ui.charts import show_chart
from beast_ui.dataset import digest
from beast_ui.learn.course import EXERCISE, Lesson
from beast_ui.learn.coursework import Coursework
from beast_ui.learn.exercises.hand_in import page_to_hand_in
from beast_ui.learn.exercises.marking import is_right, objection, value_of
from beast_ui.learn.exercises.problems import Exercise, problem_for
from beast_ui.workspace import current

_LONGEST_CODE, _LONGEST_ANSWER = 60, 20
_HAND_IN = "One page with your code, your answers in all lessons, and the challenges that you met."


def show_exercise(lesson: Lesson) -> None:
    work = current.workspace().coursework
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Your code",
            max_chars=_LONGEST_CODE,
            placeholder="Your name or student number",
            width=280,
            **state.bound("learn.code", work.code, _store_code),
        )
        offer_handing_in()
    if not work.code:
        st.markdown("Type a code and press Enter. It decides your numbers, so keep to one.")
        return
    problem, step = problem_for(work.code, lesson.slug), lesson.steps[EXERCISE]
    picture, words = st.columns(2, gap="medium")
    with picture.container(key="learn-picture"):
        show_chart(problem.picture, f"{lesson.slug}-exercise", toolbar=False)
    with words.container(key="learn-text"):
        st.markdown(step.text.format(**problem.fields))
    with words.container(gap="xsmall"):
        for key, task in step.tasks.items():
            _show_task(work, problem, lesson.slug, key, task.ask.format(**problem.fields))


def _store_code(code: str) -> None:
    current.change_coursework(Coursework.with_code, code)


def offer_handing_in() -> None:
    """The page is made at the click, from the work as it then is."""
    desk = current.tab().desk
    code = desk.workspace.coursework.code
    st.download_button(
        "Page to hand in",
        lambda: page_to_hand_in(desk.workspace.coursework),
        "-".join(["exercises", *re.findall(r"\w+", code)]) + ".html",
        help=_HAND_IN if code else "First type your code, in any lesson's exercise.",
        on_click="ignore",
        icon=":material/download:",
        disabled=not code,
    )


def _show_task(work: Coursework, problem: Exercise, slug: str, key: str, question: str) -> None:
    box, tries = f"learn.answer.{digest(work.code)}.{slug}.{key}", work.tries_at(slug, key)
    is_done = is_right(work, problem, slug, key)

    def check() -> None:
        if value_of(typed := state.peek(box)) is not None:
            current.change_coursework(Coursework.with_try, slug, key, typed.strip())

    with (
        st.form(f"{box}.form", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False),
    ):
        last = tries[-1] if tries else ""
        typed = st.text_input(question, last, _LONGEST_ANSWER, key=box, disabled=is_done)
        st.form_submit_button("Check", key=f"{box}.check", on_click=check, disabled=is_done)
    if is_done:
        verdict = ":green[:material/check_circle:] **Right.**"
    elif typed and value_of(typed) is None:
        verdict = "Type a number, such as 3, −0.25 or 3/8. This try does not count."
    elif tries:
        verdict = (
            f":orange[:material/lightbulb:] **Not yet.** {objection(problem, slug, key, last)}"
        )
    else:
        verdict = ""
    st.markdown(verdict)
