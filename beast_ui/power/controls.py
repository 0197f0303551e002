"""The Power page's sidebar."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from beast_core.limits import MIN_SIMULATED_ROWS
from beast_core.simulation import SCENARIOS, TESTS, tests_for
from beast_ui.explore.view import MAX_SEED
from beast_ui.power import help
from beast_ui.power import settings as choices
from beast_ui.power.paper import FIGURES
from beast_ui.power.settings import KEY, Settings
from beast_ui.state import bound, bound_field, change

_SHORT_TITLES = {
    "oracle": "Oracle",
    "adaptive": "Adaptive",
    "chi_square": "χ²",
    "usp": "USP",
    "mutual_information": "Mutual information",
    "fisher_scanning": "Fisher scanning",
}


def show_views(settings: Settings) -> None:
    titles = {"": "Your study"} | {k: f"The paper: {figure.title}" for k, figure in FIGURES.items()}
    st.segmented_control(
        "Show",
        titles,
        format_func=titles.__getitem__,
        required=True,
        label_visibility="collapsed",
        help=help.SHOW,
        **bound_field(KEY, settings, "figure"),
    )


def show_controls(settings: Settings) -> None:
    setting = partial(bound_field, KEY, settings)

    def menu(label: str, options: Iterable[Any], text: str, name: str, form: str = "{:,}") -> None:
        st.selectbox(label, options, format_func=form.format, help=text, **setting(name))

    st.selectbox(
        "Scenario",
        list(SCENARIOS),
        format_func=SCENARIOS.__getitem__,
        help=help.SCENARIO,
        **setting("scenario"),
    )
    st.segmented_control(
        "Power against",
        choices.AXES,
        format_func=choices.AXES.__getitem__,
        required=True,
        width="stretch",
        help=help.AGAINST,
        **setting("against"),
    )
    planning = settings.against == "n"
    left, right = st.columns(2, gap="xsmall")
    with left:
        if planning:
            menu("Largest n", choices.LARGEST_CHOICES, help.LARGEST_N, "largest_n")
        else:
            ends = MIN_SIMULATED_ROWS, choices.SIZES[-1]
            st.number_input("Rows n", *ends, step=16, help=help.N, **setting("n"))
    right.selectbox("Level", choices.LEVELS, help=help.LEVEL, **setting("level"))
    label, text = ("Noise κ", help.NOISE) if planning else ("Sample's noise κ", help.SAMPLE_NOISE)
    st.slider(label, 0.0, 1.0, step=0.05, help=text, **setting("noise"))
    _tests(settings)
    menu("Runs per point", choices.RUN_CHOICES, help.RUNS, "runs")
    with st.expander("Advanced"):
        if planning:
            menu("Target power", choices.TARGET_CHOICES, help.TARGET, "target", "{:.0%}")
        else:
            menu("Noise levels", choices.STEP_CHOICES, help.NOISE_STEPS, "noise_steps")
        st.number_input("Seed", 0, MAX_SEED, help=help.SEED, **setting("seed"))


def _tests(settings: Settings) -> None:
    offered = list(tests_for(settings.scenario))

    def store(ticked: list[str]) -> None:
        change(KEY, chosen=settings.with_ticked(ticked))

    st.pills(
        "Tests",
        offered,
        selection_mode="multi",
        format_func=lambda test: _SHORT_TITLES.get(test, TESTS[test]),
        help=help.TESTS,
        **bound(f"power.tests.{len(offered)}", list(settings.ticked), store),
    )
