"""What the visitor has chosen on Screen, its sidebar, and the screen that follows from it."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from beast_core import Plan, ScreenResult, plan, screen
from beast_core.limits import MAX_SCREEN_DEPTH
from beast_ui import state
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.view import LEVELS, MAX_SEED
from beast_ui.jobs import Progress, run_job
from beast_ui.screen import help

_KEY = "screen.choices"
bind = partial(state.bound_field, _KEY)
change_choices = partial(state.change, _KEY)


@dataclass(frozen=True)
class Choices:
    target: str | None = None
    columns: tuple[str, ...] = ()  # if not all
    depth: int = 2
    seed: int = 0
    fdr: float = 0.05
    show: str = "all"
    patterns: tuple[str, ...] = ()
    plots: int = 5


def current_choices(dataset: Dataset) -> Choices:
    choices = state.stored(_KEY, Choices)
    target = choices.target if choices.target in dataset.rankable else None
    columns = choices.columns if set(choices.columns) <= set(dataset.testable) else ()
    return replace(choices, target=target, columns=columns)


def screen_against(target: str, columns: tuple[str, ...]) -> None:
    """Make this what Screen shows next."""
    st.session_state[_KEY] = Choices(target, columns)


def show_controls(dataset: Dataset, choices: Choices) -> None:
    st.selectbox(
        "Target",
        dataset.rankable,
        index=None,
        placeholder="None: test all pairs",
        help=help.TARGET,
        **bind(choices, "target"),
    )
    st.multiselect(
        "Columns",
        dataset.testable,
        select_all=False,
        placeholder="All",
        help=help.COLUMNS,
        **state.bound(
            "screen.columns", list(choices.columns), lambda v: change_choices(columns=tuple(v))
        ),
    )
    st.slider("Depth", 1, MAX_SCREEN_DEPTH, help=help.DEPTH, **bind(choices, "depth"))
    st.selectbox(
        "False discovery rate",
        LEVELS,
        format_func=lambda rate: f"{100 * rate:g}%",
        help=help.FDR,
        **bind(choices, "fdr"),
    )
    with st.expander("Advanced"):
        st.number_input("Seed", 0, MAX_SEED, help=help.SEED, **bind(choices, "seed"))


def offer_wide_example(dataset: Dataset) -> None:
    if dataset.example is None or dataset.example.name != ExampleChoice().name:
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown("The star table has few columns. A screen shows its use on a wider one.")
        st.button(
            "Screen the breast cancer example",
            on_click=lambda: state.use_dataset(Dataset.of_example(ExampleChoice("breast_cancer"))),
            type="primary",
            help=help.EXAMPLE,
        )


def mention_transposing(dataset: Dataset) -> None:
    """With genes in rows a screen would compare the samples, and look just as convincing."""
    if dataset.file and dataset.labels is not None and not dataset.file.options.get("transpose"):
        st.caption(
            "A screen compares columns. If your variables are the rows, as genes often are, "
            "switch on “Variables are in rows” on the Data page."
        )


def run_screen(dataset: Dataset, choices: Choices) -> ScreenResult | None:
    """None while the screen waits for its Run button."""
    frame, target, depth, seed = dataset.frame, choices.target, choices.depth, choices.seed
    if choices.columns:
        frame = frame[list(dict.fromkeys(filter(None, [target, *choices.columns])))]

    def planned(progress: Progress) -> Plan[ScreenResult]:
        return plan(screen, frame, target=target, depth=depth, rng=seed)

    result = run_job(
        "screen", (dataset.key, target, choices.columns, depth, seed), planned, "the screen"
    )
    return None if result is None else result.with_fdr(choices.fdr)
