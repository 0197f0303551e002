"""The rows behind a region or a lasso: what they are, and how they differ from the rest."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, count
from typing import Any

import numpy as np
import numpy.typing as npt
import streamlit as st

from beast_core import InputError, to_csv
from beast_core.formatting import counted
from beast_core.steps import Marked
from beast_ui import state
from beast_ui.data.panels import show_head
from beast_ui.dataset import Dataset
from beast_ui.explore import help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.selected_rows import SelectedRows
from beast_ui.findings.keeping import show_keep_button
from beast_ui.jobs import kept
from beast_ui.text import literal, show_small_table
from beast_ui.workspace import current
from beast_ui.workspace.views import change_view

_KEY = "explore.selection"
_MOST_COLUMNS = 200  # that are shown. The download has all


@dataclass(frozen=True, eq=False)
class Selection:
    time: int  # of the browser's wish
    of: tuple[str, tuple[str, ...]]  # the table's key, and the variables that were plotted
    positions: npt.NDArray[np.int64]  # of its rows in the table

    def among(self, drawn: npt.NDArray[np.int64]) -> list[int]:
        return list(np.flatnonzero(np.isin(drawn, self.positions)).tolist())

    def described(self, analysis: Analysis) -> SelectedRows:
        dataset, call = analysis.dataset, analysis.view.call
        describe = partial(SelectedRows, dataset, call, self.positions)
        return kept("selected rows", (self.of, self.time, call), describe)

    def step(self, dataset: Dataset, name: str) -> Marked:
        return Marked.of(dataset.frame, self.of[1], self.positions.tolist(), name)


def current_selection(analysis: Analysis, wish: dict[str, Any] | None) -> Selection | None:
    """It outlasts another pattern, depth or λ, but not other variables."""
    selection: Selection | None = state.peek(_KEY)
    of = analysis.dataset.key, analysis.view.call.variables
    if wish and (selection is None or wish["time"] != selection.time):
        positions: npt.NDArray[Any] = np.zeros(0, dtype=np.int64)
        if "outline" in wish:
            view = replace(analysis.view, interaction=wish["label"] or None)
            display = plots.display(Analysis.of(analysis.dataset, view, analysis.result))
            positions = display.rows_within(wish["picture"], wish["panel"], wish["outline"])
        selection = st.session_state[_KEY] = Selection(wish["time"], of, positions)
    return selection if selection and selection.of == of and len(selection.positions) else None


def show_selection(analysis: Analysis, selection: Selection | None) -> None:
    """Always one element."""
    place, frame = st.empty(), analysis.dataset.frame
    if selection is None:
        return
    rows, differences = frame.iloc[selection.positions], selection.described(analysis).differences
    with place.container(border=True, gap="xsmall", key="explore-selection"):
        st.markdown(f"**{len(rows):,} of {counted(len(frame), 'row')} selected**")
        head, compared = st.columns([3, 2])
        with head:
            show_head(rows, analysis.dataset.columns[:_MOST_COLUMNS])
        with compared:
            if not differences.empty:
                show_small_table(differences, "explore.differences")
                st.caption(help.DIFFERENCES)
        # Above the table, its toolbar would cover them.
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            show_keep_button(with_selection(analysis), "explore.selection.keep")
            make, icon = partial(to_csv, rows), ":material/download:"
            st.download_button("Download", make, "selected.csv", on_click="ignore", icon=icon)
            _offer_column(analysis, selection)


def with_selection(analysis: Analysis) -> Analysis:
    """What Keep stores: any selection becomes a column of the finding's table, and its colour."""
    dataset, selection = analysis.dataset, current_selection(analysis, None)
    if selection is None:
        return analysis
    name = _free_name(dataset)
    key = selection.of, selection.time
    marked = kept("marked", key, lambda: dataset.after(selection.step(dataset, name)))
    return replace(analysis, dataset=marked, view=replace(analysis.view, colour=name))


def _free_name(dataset: Dataset) -> str:
    names = chain(["selected"], (f"selected {k}" for k in count(2)))
    return next(name for name in names if name not in dataset.columns)


def _offer_column(analysis: Analysis, selection: Selection) -> None:
    free = _free_name(analysis.dataset)
    name = st.text_input("Its name", placeholder=free, label_visibility="collapsed", width=150)
    save = partial(state.later, _add_column, selection, name.strip() or free)
    if st.button("Save as a column", help=help.SAVE_SELECTION, icon=":material/add:"):
        save()
        st.rerun()


def _add_column(selection: Selection, name: str) -> None:
    dataset = current.dataset()
    if selection.of[0] != dataset.key:  # the second of two quick clicks
        return
    try:
        step = selection.step(dataset, name)
        step.apply(dataset.frame)
    except InputError as error:
        st.toast(literal(error.plain), icon=":material/warning:")  # the page's top is out of view
        return
    interaction = current.table().view.interaction
    current.use(marked := dataset.after(step))
    change_view(colour=name, interaction=interaction)
    current.tell(f"{marked.outcomes[-1].note} The points are coloured by it.")
