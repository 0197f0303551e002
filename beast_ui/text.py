"""Users' text on a page that renders Markdown."""

import re
from collections.abc import Callable, Iterable

import pandas as pd
import streamlit as st

from beast_core import InputError

# Streamlit turns these into links, icons, emoji or arrows even when they are escaped.
_ACTIVE = re.compile(r"(\S*(?:://|www\.|\w@\w|:[\w+/-]+:|<-|->|--|<=|>=|~=)\S*)", re.IGNORECASE)
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def literal(text: str) -> str:
    """Markdown that shows exactly this text, on one line."""
    parts = _ACTIVE.split(" ".join(text.split()))
    return "".join(
        _code_span(part) if k % 2 else _PUNCTUATION.sub(r"\\\g<0>", part)
        for k, part in enumerate(parts)
    )


def _code_span(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}"


def show_error(error: Exception | str) -> None:
    text = error.plain if isinstance(error, InputError) else str(error)
    st.error(literal(text), icon=":material/error:")


def show_small_table(table: pd.DataFrame, key: str) -> None:
    """Its first column names the rows. A data frame shows users' text as it is."""
    st.dataframe(
        table,
        hide_index=True,
        row_height=28,
        height=28 * min(len(table), 10) + 37,
        width="content",
        key=f"{key}.{hash(frozenset(table.iloc[:, 0]))}",  # or the old widths would stay
    )


def show_notes(notes: Iterable[str]) -> None:
    """In the text's own colour: a note can decide whether a p-value holds."""
    for note in notes:
        st.markdown(f":small[:primary[:material/info:] {literal(note)}]")


def show_note_with_button(
    note: str, label: str, action: Callable[[], None], key: str, help: str | None = None
) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key):
        with st.container(width="content"):
            show_notes([note])
        text = f":small[:primary[{literal(label)}]]"
        st.button(text, f"{key}.button", help, on_click=action, type="tertiary")
