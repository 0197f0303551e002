"""Changes that would replace the findings. Where those are unsaved, the visitor is asked first."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from beast_core.formatting import counted, quoted
from beast_ui import state
from beast_ui.findings.desk import desk
from beast_ui.findings.saving import show_save_button
from beast_ui.findings.study import Study
from beast_ui.state import Writes
from beast_ui.text import literal

_KEY = "findings.replacement"


@dataclass(frozen=True)
class _Replacement:
    what: str  # completes "… would replace them"
    change: Callable[[], Writes]


def replacing(what: str, change: Callable[[], Writes]) -> Writes:
    """For `state.later`. The change begins with no findings."""
    replacement = _Replacement(what, change)
    return {_KEY: replacement} if desk().study.is_unsaved else _replace(replacement)


def _replace(replacement: _Replacement) -> Writes:
    desk().study = Study()
    return replacement.change() | {_KEY: None}


def _cancel() -> None:
    st.session_state[_KEY] = None


def ask_if_needed() -> None:
    if st.session_state.get(_KEY):
        _ask(st.session_state[_KEY])


@st.dialog("Replace your findings?", on_dismiss=_cancel)
def _ask(replacement: _Replacement) -> None:
    findings = desk().study.findings
    table = f" on {quoted(findings[0].table.title)}" if findings else ""
    count = counted(len(findings), "finding")
    st.markdown(literal(f"You have {count}{table}, with changes that are not saved."))
    st.markdown(literal(f"{replacement.what} would replace them."))
    with st.container(horizontal=True):
        show_save_button("dialog")
        if st.button("Replace"):
            state.later(_replace, replacement)
            st.rerun()
        if st.button("Cancel"):
            _cancel()
            st.rerun()
