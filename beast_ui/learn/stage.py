"""What every step is made of: a row of controls, the pictures, and a sentence about them."""

from collections.abc import Mapping
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from beast_core.formatting import number
from beast_ui.charts import show_chart
from beast_ui.learn.course import LessonStep
from beast_ui.text import literal

T = TypeVar("T")
N = TypeVar("N", int, float)

_SLIDER_WIDTH = 220
_MENU_WIDTH = 170  # two fit across a phone


class Stage:
    """Controls keep their values, and a lesson's steps share those that have the same label."""

    def __init__(self, slug: str, step: LessonStep) -> None:
        self._slug, self._step = slug, step
        self._controls = st.container(horizontal=True, gap="small", key="learn-controls")
        self._note = st.empty()  # always there, so that the charts keep their place
        self._charts = 0
        self._said: dict[str, object] = {}

    @property
    def text(self) -> str:
        """The step's text. Its fields are filled from what `say` was given."""
        return self._step.text.format(**self._said)

    def slider(self, label: str, low: N, high: N, value: N, step: N, help: str, **more: Any) -> N:
        options = self._kept(label, help) | more
        return self._controls.slider(label, low, high, value, step, width=_SLIDER_WIDTH, **options)

    def choice(self, label: str, titles: Mapping[T, str], default: T, help: str) -> T:
        chosen: T = self._controls.segmented_control(
            label,
            list(titles),
            default=default,
            required=True,
            format_func=titles.__getitem__,
            **self._kept(label, help),
        )
        return chosen

    def menu(self, label: str, titles: Mapping[T, str], default: T, help: str, **more: Any) -> T:
        chosen: T = self._controls.selectbox(
            label,
            list(titles),
            list(titles).index(default),
            titles.__getitem__,
            width=_MENU_WIDTH,
            **self._kept(label, help) | more,
        )
        return chosen

    def several(self, label: str, options: range, default: list[int], help: str) -> list[int]:
        chosen: list[int] = self._controls.segmented_control(
            label, options, selection_mode="multi", default=default, **self._kept(label, help)
        )
        return chosen

    def buttons(self) -> DeltaGenerator:
        """A place in line with the other controls, which have a label above them."""
        return self._controls.container(
            horizontal=True, width="content", gap="xsmall", key="learn-buttons"
        )

    def noise(self, default: float) -> float:
        help = "Blurs the shape. From 0 to 1 is the range of the paper's simulations."
        return self.slider("Noise", 0.0, 1.0, default, 0.05, help)

    def depth(self, default: int, deepest: int) -> int:
        help = "How many bits are used. Each one doubles the number of parts."
        return self.slider("Depth", 1, deepest, default, 1, help)

    def show(self, *figures: go.Figure, widths: list[int] | None = None) -> list[DeltaGenerator]:
        """Side by side, or one above the other on a phone. Returns the columns."""
        places = st.columns(widths or len(figures), gap="small")
        for place, figure in zip(places, figures, strict=False):
            self._charts += 1
            with place:
                show_chart(figure, f"{self._slug}-{self._charts}")
        return list(places)

    def say(self, reading: str = "usual", **values: object) -> None:
        shown = {k: number(v) if isinstance(v, int | float) else v for k, v in values.items()}
        self._said |= shown
        with st.container(key=f"learn-reading-{reading}"):
            st.markdown(self._step.readings[reading].format(**self._said))

    def note(self, text: str, urgent: bool = False) -> None:
        """Under the controls. It may hold users' text."""
        (self._note.info if urgent else self._note.caption)(literal(text))

    def _kept(self, label: str, help: str) -> dict[str, Any]:
        return {"key": f"learn.{self._slug}.{label}", "help": help, "persist_state": "session"}
