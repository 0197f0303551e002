"""The rows behind a region or a lasso: what they are, and how they differ from the rest."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import streamlit as st

from beast_core import InputError, report, to_csv
from beast_core.formatting import counted, cut_short, listed
from beast_core.steps import Marked
from beast_ui import state
from beast_ui.data.panels import show_head
from beast_ui.explore import help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.findings.finding import LONGEST
from beast_ui.findings.keeping import show_keep_button
from beast_ui.jobs import kept
from beast_ui.text import literal, show_small_table
from beast_ui.workspace import current
from beast_ui.workspace.views import change_view

_KEY = "explore.selection"
_MOST_COLUMNS = 200  # that are shown. The download has all
_MOST_NAMED = 20  # rows in a finding's note


@dataclass(frozen=True, eq=False)
class Selection:
    time: int  # of the browser's wish
    of: tuple[str, tuple[str, ...]]  # the table's key, and the variables that were plotted
    positions: npt.NDArray[np.int64]  # of its rows in the table

    def among(self, drawn: npt.NDArray[np.int64]) -> list[int]:
        return list(np.flatnonzero(np.isin(drawn, self.positions)).tolist())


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
    rows = frame.iloc[selection.positions]
    with place.container(border=True, gap="xsmall", key="explore-selection"):
        st.markdown(f"**{len(rows):,} of {counted(len(frame), 'row')} selected**")
        head, compared = st.columns([3, 2])
        with head:
            show_head(rows, analysis.dataset.columns[:_MOST_COLUMNS])
        with compared:
            if not (table := _differences(analysis, selection)).empty:
                show_small_table(table, "explore.differences")
                st.caption(help.DIFFERENCES)
        # Above the table, its toolbar would cover them.
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            show_keep_button(analysis, "explore.selection.keep", selection_note(analysis))
            make, icon = partial(to_csv, rows), ":material/download:"
            st.download_button("Download", make, "selected.csv", on_click="ignore", icon=icon)
            _offer_column(analysis, selection)


def selection_note(analysis: Analysis) -> str:
    """Which rows are selected and how they differ, for a finding. It is empty if none are."""
    selection, frame = current_selection(analysis, None), analysis.dataset.frame
    if selection is None:
        return ""
    rows = np.sort(selection.positions)
    note = (
        f"Selected by eye in the plot, so this only describes: {len(rows):,} of "
        f"{counted(len(frame), 'row')}, {_which(analysis, rows)}."
    )
    differences = _differences(analysis, selection).itertuples(index=False)
    if gaps := [f"{name}: {these} against {rest}" for name, these, rest in differences]:
        note += f" The largest differences from the rest are in {'; '.join(gaps)}."
    return cut_short(note, LONGEST["note"])


def _which(analysis: Analysis, rows: npt.NDArray[np.int64]) -> str:
    """By their subjects or their names, or else by their places in the table."""
    dataset, subjects = analysis.dataset, analysis.view.call.rows.get("cluster")
    names = dataset.frame[subjects[0]] if subjects else dataset.labels
    if names is None:
        which, how = [str(row + 1) for row in rows], "whose position in the table is"
    else:
        which, how = list(map(str, names.iloc[rows].unique())), f"whose {names.name} is"
    if len(which) > _MOST_NAMED:
        which[_MOST_NAMED:] = [f"one of {len(which) - _MOST_NAMED:,} more"]
    return f"{how} {listed(which, 'or')}"


def _differences(analysis: Analysis, selection: Selection) -> pd.DataFrame:
    dataset, call = analysis.dataset, analysis.view.call

    def differences() -> pd.DataFrame:
        # The numbers of subjects and of groups are only names, which have no median.
        frame = dataset.frame.astype(call.types(dataset))
        return report.differences(
            frame.drop(columns=list(call.rows.get("cluster", ()))), selection.positions
        )

    return kept("differences", (selection.of, selection.time, call), differences)


def _offer_column(analysis: Analysis, selection: Selection) -> None:
    taken = analysis.dataset.columns
    free = next(
        name
        for k in range(len(taken) + 1)
        if (name := f"selected {k + 1}" if k else "selected") not in taken
    )
    name = st.text_input("Its name", placeholder=free, label_visibility="collapsed", width=150)
    save = partial(state.later, _add_column, selection, name.strip() or free)
    if st.button("Save as a column", help=help.SAVE_SELECTION, icon=":material/add:"):
        save()
        st.rerun()


def _add_column(selection: Selection, name: str) -> None:
    dataset = current.dataset()
    key, variables = selection.of
    if key != dataset.key:  # the second of two quick clicks
        return
    try:
        step = Marked.of(dataset.frame, variables, selection.positions.tolist(), name)
        step.apply(dataset.frame)
    except InputError as error:
        st.toast(literal(error.plain), icon=":material/warning:")  # the page's top is out of view
        return
    interaction = current.table().view.interaction
    current.use(marked := dataset.after(step))
    change_view(colour=name, interaction=interaction)
    current.tell(f"{marked.outcomes[-1].note} The points are coloured by it.")
