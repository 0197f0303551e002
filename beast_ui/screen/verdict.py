"""What a screen found in one sentence, and what comes before and after that."""

from functools import partial

import streamlit as st

from beast_core import ScreenResult
from beast_core.formatting import counted, cut_short, named
from beast_ui.asking import built_in, guesses
from beast_ui.asking import panel as asking
from beast_ui.asking.comparing import screened_views
from beast_ui.dataset import Dataset
from beast_ui.jobs import kept
from beast_ui.screen import help
from beast_ui.screen.choices import Screening
from beast_ui.screen.running import change_choices, screen_view
from beast_ui.text import literal, show_note_with_button, show_notes
from beast_ui.workspace.views import change_call


def may_show(dataset: Dataset, screening: Screening, result: ScreenResult) -> bool:
    """Whether the findings stand. If not, a question or a Run button is in their place."""
    view, key = screen_view(dataset, screening), (dataset.key, screening, result.fdr)
    for guess in kept("censored", key, lambda: guesses.censored_findings(dataset, result)):
        if not guesses.is_answered(guess, view):
            asking.ask(guess)
            return False
    return asking.is_settled("screen.guesses", dataset, screened_views(dataset, view, result))


def show_verdict(dataset: Dataset, screening: Screening, result: ScreenResult) -> None:
    key = dataset.key, screening, result.fdr
    if made := kept(
        "built in", key, partial(built_in.screen_sentence, dataset, screening.design, result)
    ):
        st.info(literal(made), icon=":material/link:")
    st.subheader(literal(result.verdict()), anchor=False)
    if missed := int(result.pairs["missed_by_spearman"].sum()):
        bound_word = "at least " if result.n_significant > len(result.pairs) else ""
        st.markdown(f"Spearman's ρ would have missed {bound_word}{missed:,} of them.")
    for warning in result.warnings:
        st.warning(literal(warning), icon=":material/warning:")
    confounder = kept("confounder", key, lambda: result.confounder)
    if confounder and not built_in.is_share(dataset, confounder.name):
        name = str(confounder.name)

        def adjust() -> None:
            change_call(adjust=(*screening.design.adjust, name))

        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info(literal(confounder.note), icon=":material/info:")
            label = literal(f"Adjust for {cut_short(name, 30)}")
            st.button(label, on_click=adjust, type="primary", help=help.CONFOUNDER)
    _show_notes(dataset, screening, result)


def _show_notes(dataset: Dataset, screening: Screening, result: ScreenResult) -> None:
    routine, numbering = result.routine_notes, tuple(map(str, result.identifiers))
    notes = [note for note in result.notes if note not in (*result.warnings, *routine)]
    if screening.censored:
        notes.append(
            f"Left out {named(screening.censored)}: a censored time needs a log-rank test or a "
            "Cox model."
        )
    with st.container(gap="xxsmall"):
        if numbering:
            keep = partial(change_choices, keep=numbering)
            show_note_with_button(notes.pop(0), "Screen them too", keep, "numbering", help.KEEP)
        elif screening.keep:
            note, drop = (
                "Row numbers and identifiers are screened too.",
                partial(change_choices, keep=()),
            )
            show_note_with_button(note, "Leave them out", drop, "numbering", help.KEEP)
        show_notes(notes)
        label = f"Settings and {counted(len(routine), 'routine note')}" if routine else "Settings"
        with st.expander(label, type="compact"):
            show_notes([*routine, f"Depth {result.depth}, seed {screening.design.seed}."])
            asking.offer_to_ask_again(dataset, screen_view(dataset, screening))
