"""Where the reader is. The address names the lesson and the step."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from beast_ui import address
from beast_ui.learn.course import Lesson, LessonStep, Prediction, lessons
from beast_ui.state import bound, stored
from beast_ui.text import show_notes


@dataclass(frozen=True)
class Place:
    slug: str
    step_key: str

    @property
    def lesson(self) -> Lesson:
        return lessons()[self.slug]

    @property
    def step(self) -> LessonStep:
        return self.lesson.steps[self.step_key]

    @property
    def prediction(self) -> Prediction | None:
        """A lesson's first step asks for it."""
        return self.lesson.prediction if self == _start(self.slug) else None


def current_place() -> Place:
    first = _start(next(iter(lessons())))
    place = stored("learn.place", lambda: first)
    asked = st.query_params.get("lesson")
    if asked is None:
        _write_address(place)
    elif asked not in lessons():
        show_notes([f"There is no lesson “{asked[:40]}”, so here is the first one."])
        place = first
    else:
        place = _start(asked)
        step = st.query_params.get("step", place.step_key)
        if step in place.lesson.steps:
            place = Place(asked, step)
        else:
            show_notes([f"This lesson has no step “{step[:40]}”, so here is its first one."])
    st.session_state["learn.place"] = place
    return place


def show_navigation(place: Place) -> None:
    course = lessons()
    with st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall"):
        st.segmented_control(
            "Lesson",
            course,
            format_func=lambda slug: course[slug].label,
            required=True,
            label_visibility="collapsed",
            wrap=False,
            **bound("learn.lesson", place.slug, lambda slug: _go(_start(slug))),
        )
        with st.container(horizontal=True, width="content", gap="xsmall", key="learn-turns"):
            _show_turns(place, "learn")


def show_foot(place: Place) -> None:
    """Previous and Next again, for the reader who has scrolled to the end of a step."""
    with st.container(horizontal=True, horizontal_alignment="distribute", key="learn-foot"):
        _show_turns(place, "learn-foot")


def open_step(place: Place) -> DeltaGenerator:
    """Show a tab per step, and return the open one."""
    places = {step.name: Place(place.slug, key) for key, step in place.lesson.steps.items()}
    shown = bound(f"learn.step.{place.slug}", place.step.name, lambda name: _go(places[name]))
    return st.tabs(list(places), **shown)[list(places).index(place.step.name)]


def _show_turns(place: Place, key: str) -> None:
    route = [Place(slug, step) for slug, lesson in lessons().items() for step in lesson.steps]
    here = route.index(place)
    _turn("Previous", route[here - 1] if here else None, key)
    _turn("Next", route[here + 1] if here + 1 < len(route) else None, key)


def _turn(label: str, to: Place | None, key: str) -> None:
    forward = label == "Next"
    st.button(
        label,
        f"{key}-{label.lower()}",
        help=f"{to.lesson.title}: {to.step.name}" if to else None,
        on_click=_go,
        args=(to,),
        disabled=to is None,
        type="primary" if forward else "secondary",
        icon=f":material/arrow_{'forward' if forward else 'back'}:",
        icon_position="right" if forward else "left",
    )


def _start(slug: str) -> Place:
    return Place(slug, next(iter(lessons()[slug].steps)))


def _go(place: Place) -> None:
    st.session_state["learn.place"] = place
    _write_address(place)


def _write_address(place: Place) -> None:
    address.write({"lesson": [place.slug], "step": [place.step_key]})
