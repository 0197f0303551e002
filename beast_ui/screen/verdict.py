"""What a screen found in one sentence, and what could make that misleading."""

from collections.abc import Callable

import streamlit as st

from beast_core import ScreenResult
from beast_core.formatting import counted, cut_short
from beast_ui.data.doubts import cautions
from beast_ui.dataset import Dataset
from beast_ui.explore.view import change_call
from beast_ui.jobs import kept
from beast_ui.screen import help
from beast_ui.screen.choices import Screening, change_choices
from beast_ui.text import literal, show_notes


def show_verdict(dataset: Dataset, screening: Screening, result: ScreenResult) -> None:
    st.subheader(literal(result.verdict()), anchor=False)
    if missed := int(result.pairs["missed_by_spearman"].sum()):
        bound_word = "at least " if result.n_significant > len(result.pairs) else ""
        st.markdown(f"Spearman's ρ would have missed {bound_word}{missed:,} of them.")
    key, screened = (dataset.key, screening), list(result.pairs["x"].cat.categories)
    for warning in (*result.warnings, *kept("codes", key, lambda: cautions(dataset, screened))):
        st.warning(literal(warning), icon=":material/warning:")
    if confounder := kept("confounder", (key, result.fdr), lambda: result.confounder):
        name = str(confounder.name)

        def adjust() -> None:
            change_call(adjust=(*screening.design.adjust, name))

        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(literal(confounder.note), icon=":material/warning:")
            label = literal(f"Adjust for {cut_short(name, 30)}")
            st.button(label, on_click=adjust, type="primary", help=help.CONFOUNDER)
    _show_notes(screening, result)


def _show_notes(screening: Screening, result: ScreenResult) -> None:
    routine, numbering = result.routine_notes, tuple(map(str, result.identifiers))
    notes = [note for note in result.notes if note not in (*result.warnings, *routine)]
    with st.container(gap="xxsmall"):
        if numbering:
            _with_button(notes.pop(0), "Screen them too", lambda: change_choices(keep=numbering))
        elif screening.keep:
            note = "Row numbers and identifiers are screened too."
            _with_button(note, "Leave them out", lambda: change_choices(keep=()))
        show_notes(notes)
        if routine:
            with st.expander(counted(len(routine), "routine note"), type="compact"):
                show_notes(routine)


def _with_button(note: str, label: str, action: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width="content"):
            show_notes([note])
        st.button(f":small[:primary[{label}]]", type="tertiary", on_click=action, help=help.KEEP)
