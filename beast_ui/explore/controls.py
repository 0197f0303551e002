"""Explore's sidebar."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from beast_core import BeastResult, Result, figures, limits, theory
from beast_core.formatting import counted, quoted
from beast_ui import typed_numbers
from beast_ui.charts import show_chart
from beast_ui.dataset import Dataset
from beast_ui.explore import help
from beast_ui.explore import view as views
from beast_ui.explore.call import Call
from beast_ui.explore.distributions import DISTRIBUTIONS
from beast_ui.explore.methods import METHODS
from beast_ui.explore.questions import QUESTIONS, VariableBox
from beast_ui.explore.rows import (
    show_adjust_control,
    show_rows_control,
    show_types,
    show_weights_control,
)
from beast_ui.explore.view import View
from beast_ui.jobs import last_result
from beast_ui.state import bound, bound_box, renew_box
from beast_ui.text import literal
from beast_ui.workspace.views import change_call, change_question, change_view, shown_view

_MOST_UNUSABLE = 40
_BARS_HEIGHT = 72


def shown_threshold(dataset: Dataset, call: Call) -> float | None:
    """λ for its box. Until there is a result the default is a guess: the test may drop rows."""
    if call.threshold is not None or "threshold" not in call.method.options:
        return call.threshold
    key, result = last_result("explore")
    if key == (dataset.key, call):
        default = result.threshold
    else:
        n = max(int(dataset.frame[call.columns].notna().all(axis=1).sum()), limits.MIN_ROWS)
        default = theory.default_threshold(n, len(call.tested_names), call.depth)
    return min(float(f"{default:.2g}"), 1.0)


def show_controls(dataset: Dataset, view: View, threshold: float | None) -> DeltaGenerator:
    """Returns the place under λ, for `show_survivors`."""
    call = view.call
    st.selectbox(
        "Question",
        QUESTIONS,
        format_func=lambda key: QUESTIONS[key].title,
        help=help.QUESTION,
        **bound("explore.question", call.question, change_question),
    )
    # One element whatever it holds, or Advanced would move and close.
    with st.container(gap="xsmall"):
        _variables_and_test(dataset, call, threshold)
        under_threshold = st.container(
            height=_BARS_HEIGHT if threshold is not None else "content", border=False
        )
    show_weights_control(dataset, call)  # after λ, which must stay in view
    with st.expander("Advanced"):
        _colour(dataset, view)
        _resampling(view)
        if "subsampling" in call.method.options:
            _subsampling(call)
    return under_threshold


def show_survivors(result: Result) -> None:
    if isinstance(result, BeastResult):
        show_chart(figures.survivors(result), "survivors", toolbar=False)


def _variables_and_test(dataset: Dataset, call: Call, threshold: float | None) -> None:
    for name, side in zip("xy", call.asked.sides, strict=False):
        _variables(dataset, name, side, getattr(call, name))
    if call.asked.option == "adjust":
        show_adjust_control(dataset, call)
    show_types(dataset, call)
    _unusable(dataset)
    if call.asked.option == "distribution":
        _distribution(call)
    if call.asked.option == "centre":
        _number_box(
            st.container(), "Centre", help.CENTRE, call.centre, lambda v: change_call(centre=v)
        )
    show_rows_control(dataset, call, with_lags=True)
    # Side by side, so that λ is in view on a laptop's screen.
    row = st.container(horizontal=True, gap="xsmall", wrap=False)
    row.selectbox(
        "Test",
        METHODS,
        format_func=lambda key: METHODS[key].title,
        help=help.TEST,
        **_setting(call, "test"),
    )
    has_bits = not all(call.is_category(dataset, name) for name in call.variables)
    if "depth" in call.method.options and (has_bits or not call.variables):
        row.slider(
            "Depth", 1, views.MAX_DEPTH, help=help.DEPTH, width=92, **_setting(call, "depth")
        )
    if "threshold" in call.method.options:
        _threshold(threshold)


def _setting(call: Call, name: str, bind: Callable[..., dict[str, Any]] = bound) -> dict[str, Any]:
    return bind(f"explore.{name}", getattr(call, name), lambda v: change_call(**{name: v}))


def _variables(dataset: Dataset, field: str, side: VariableBox, names: tuple[str, ...]) -> None:
    def store(chosen: list[str]) -> None:
        change_call(**{field: tuple(chosen)})

    look: dict[str, Any] = {"format_func": dataset.short_name}
    if side.several:
        binding = bound(f"explore.{field}.several", list(names), store)
        st.multiselect(side.label, dataset.testable, select_all=False, **look, **binding)
    else:
        binding = bound(f"explore.{field}", next(iter(names), None), lambda name: store([name]))
        st.selectbox(side.label, dataset.testable, **look, **binding)


def _unusable(dataset: Dataset) -> None:
    if not (problems := dataset.problems):
        return
    with st.popover(f"{counted(len(problems), 'column')} not in the list", type="tertiary"):
        for name, problem in list(problems.items())[:_MOST_UNUSABLE]:
            st.markdown(literal(f"{quoted(name)} {problem}."))
        more = len(problems) - _MOST_UNUSABLE
        st.caption(f"And {more:,} more. {help.UNUSABLE}" if more > 0 else help.UNUSABLE)


def _distribution(call: Call) -> None:
    def choose(name: str) -> None:
        change_call(distribution=name, parameters=tuple(DISTRIBUTIONS[name].defaults.values()))

    def store(k: int, value: float) -> None:
        change_call(parameters=(*call.parameters[:k], value, *call.parameters[k + 1 :]))

    st.selectbox(
        "Distribution",
        DISTRIBUTIONS,
        format_func=lambda name: DISTRIBUTIONS[name].title,
        help=help.DISTRIBUTION,
        **bound("explore.distribution", call.distribution, choose),
    )
    if st.checkbox("Estimate its parameters", help=help.FITTED, **_setting(call, "fitted")):
        return
    columns = st.columns(2, gap="xsmall", vertical_alignment="bottom")
    for k, name in enumerate(DISTRIBUTIONS[call.distribution].defaults):
        _number_box(columns[k % 2], name, help.PARAMETER, call.parameters[k], partial(store, k))


def _number_box(
    place: DeltaGenerator, label: str, text: str, shown: float, store: Callable[[float], None]
) -> None:
    def read(typed: str) -> None:
        if isinstance(value := typed_numbers.from_text(typed), str):
            st.toast(literal(f"{quoted(typed)} is not a number such as 2.5 or 1250."))
        else:
            store(value)

    binding = bound(f"explore.parameter.{label}", typed_numbers.to_text(shown), read)
    place.text_input(label, help=text, **binding)


def _threshold(shown: float | None) -> None:
    def reset() -> None:
        renew_box("explore.threshold")
        if shown_view().call.threshold is not None:
            change_call(threshold=None)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.number_input(
            "Threshold λ",
            0.0,
            1.0,
            step=0.01,
            format="%g",
            help=help.THRESHOLD,
            **bound_box("explore.threshold", shown, lambda v: change_call(threshold=round(v, 9))),
        )
        # Never disabled: the box may hold a refused entry, of which the server hears nothing.
        st.button("Default", on_click=reset, help=help.RESET_THRESHOLD)


def _colour(dataset: Dataset, view: View) -> None:
    st.selectbox(
        "Colour by",
        dataset.columns,
        index=None,
        placeholder="The sign of Λ",
        help=help.COLOUR,
        **bound("explore.colour", view.colour, lambda name: change_view(colour=name)),
    )


def _resampling(view: View) -> None:
    binding = bound("explore.level", view.level, lambda level: change_view(level=level))
    st.selectbox("Significance level", views.LEVELS, help=help.LEVEL, **binding)
    if "n_resamples" in view.call.method.options:
        st.selectbox(
            "Resamples",
            views.RESAMPLE_CHOICES,
            format_func="{:,}".format,
            help=help.N_RESAMPLES,
            **_setting(view.call, "n_resamples"),
        )
    binding = _setting(view.call, "seed", bound_box)
    st.number_input("Seed", 0, views.MAX_SEED, help=help.SEED, **binding)


def _subsampling(call: Call) -> None:
    for label, name, choices, text in (
        ("Form", "subsampling", views.SUBSAMPLINGS, help.SUBSAMPLING),
        ("Null distribution", "null", views.NULLS, help.NULL),
    ):
        st.selectbox(label, choices, format_func=str.title, help=text, **_setting(call, name))
    st.number_input(
        "Subsamples m",
        1,
        views.MAX_SUBSAMPLES,
        step=32,
        disabled=call.subsampling == "smoothed",
        help=help.N_SUBSAMPLES,
        **_setting(call, "n_subsamples", bound_box),
    )
    st.number_input(
        "Subsample size r",
        min_value=2,
        value=None,
        step=2**call.depth,
        placeholder="Default",
        help=help.SUBSAMPLE_SIZE,
        **_setting(call, "subsample_size", bound_box),
    )
