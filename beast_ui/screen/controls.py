"""The sidebar of Screen and Drivers, and what they say of the table before they run."""

from typing import Any

import streamlit as st

from beast_core.limits import MAX_SCREEN_DEPTH
from beast_ui import state
from beast_ui.asking import panel as asking
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.call import Call
from beast_ui.explore.rows import (
    show_adjust_control,
    show_rows_control,
    show_types,
    show_weights_control,
)
from beast_ui.explore.view import LEVELS, MAX_SEED
from beast_ui.screen import help
from beast_ui.screen.choices import Choices, Screening
from beast_ui.screen.running import bind, change_choices, screen_view
from beast_ui.workspace import current

_ALIKE = 5


def show_target(
    dataset: Dataset, choices: Choices, label: str, placeholder: str, **options: Any
) -> None:
    """Screen's response is the outcome of Drivers."""
    st.selectbox(
        label,
        dataset.testable,
        index=None,
        format_func=dataset.short_name,
        placeholder=placeholder,
        **options,
        **state.bound(f"screen.{label}", choices.target, lambda name: change_choices(target=name)),
    )


def show_columns(dataset: Dataset, choices: Choices) -> None:
    st.multiselect(
        "Columns",
        dataset.testable,
        format_func=dataset.short_name,
        placeholder="All",
        help=help.COLUMNS,
        **state.bound(
            "screen.columns", list(choices.columns), lambda v: change_choices(columns=tuple(v))
        ),
    )


def show_rows(dataset: Dataset, design: Call) -> None:
    # One element whatever it holds, or Advanced would move and close.
    with st.container(gap="xsmall"):
        show_types(dataset, design)
        show_rows_control(dataset, design)
    show_weights_control(dataset, design)


def show_controls(dataset: Dataset, choices: Choices, design: Call) -> None:
    show_target(dataset, choices, "Response", "None: test all pairs", help=help.TARGET)
    show_columns(dataset, choices)
    with st.container(gap="xsmall"):
        show_adjust_control(dataset, design)
    show_rows(dataset, design)
    st.slider("Depth", 1, MAX_SCREEN_DEPTH, help=help.DEPTH, **bind(choices, "depth"))
    with st.expander("Advanced"):
        st.selectbox(
            "False discovery rate",
            LEVELS,
            format_func=lambda rate: f"{100 * rate:g}%",
            help=help.FDR,
            **bind(choices, "fdr"),
        )
        st.number_input("Seed", 0, MAX_SEED, help=help.SEED, **bind(choices, "seed"))


def may_run(dataset: Dataset, screening: Screening) -> bool:
    """Says what the table made plain. If not, a question or a missing choice is on show."""
    view = screen_view(dataset, screening)
    asking.show_what_was_done(dataset, view)
    if not asking.may_test(dataset, view, tuple(screening.names(dataset))):
        return False
    if advice := screening.design.undecided_rows:
        st.info(advice, icon=":material/arrow_back:")
    return not advice


def offer_wide_example(dataset: Dataset) -> None:
    if dataset.example is None or dataset.example.name != ExampleChoice().name:
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown("The star table has few columns. A screen shows its use on a wider one.")
        st.button(
            "Screen the breast cancer example",
            on_click=lambda: state.later(current.open_example, ExampleChoice("breast_cancer")),
            type="primary",
            help=help.EXAMPLE,
        )


def mention_transposing(dataset: Dataset) -> None:
    """With genes in rows a screen would compare the samples, and look just as convincing."""
    if not dataset.file or dataset.labels is None or dataset.options.get("transpose"):
        return
    sizes = dataset.frame.iloc[:200, :50].select_dtypes("number", exclude="timedelta").abs().mean()
    if sizes.max() < _ALIKE * sizes.min():  # as samples are, and variables rarely
        st.caption(
            "A screen compares columns. If your variables are the rows, as genes often are, "
            "switch on “Variables are in rows” on the Data page."
        )
