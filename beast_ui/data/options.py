"""Controls that override the reader's guesses."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from beast_core.formatting import quoted
from beast_core.limits import MAX_CELLS, MAX_COLUMNS
from beast_ui.data import help, session
from beast_ui.data.option_names import CHOICES, LABELS, code_title
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.state import bound, bound_box
from beast_ui.text import literal

_MOST_OFFERED = 20
_MOST_COLUMNS = 1_000


def show_options(file: OwnFile, dataset: Dataset) -> None:
    """`dataset` is the table in use, which another file may have given."""
    table = dataset.table if dataset.file and dataset.file.content is file.content else None
    guesses = table.settings if table else {}

    def choice(name: str, text: str, titles: Mapping[Any, str] | None = None) -> None:
        titles = titles or CHOICES[name]
        guess = None if name in file.options else guesses.get(name)
        auto = "Automatic" if guess is None else f"Automatic: {titles.get(guess, guess)}"
        st.selectbox(
            LABELS[name],
            titles,
            index=None,
            format_func=titles.__getitem__,
            placeholder=auto,
            help=text,
            **_option(file, name),
        )

    def count(name: str, most: int, text: str, least: int = 0) -> None:
        guess = guesses.get(name)
        auto = "Automatic" if guess is None else f"Automatic: {guess or 'none'}"
        binding = _option(file, name, bind=bound_box)
        st.number_input(LABELS[name], least, most, None, placeholder=auto, help=text, **binding)

    if table and len(table.sheets) > 1:
        choice("sheet", help.SHEET, {sheet: sheet for sheet in table.sheets})
    elif not table and file.name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")):
        name = file.options.get("sheet", "")
        binding = bound("data.sheet", name, lambda new: session.read_again(sheet=new or None))
        st.text_input(LABELS["sheet"], placeholder="Its name", help=help.SHEET, **binding)
    if not table or "header_row" in guesses:
        count("header_row", MAX_CELLS, help.HEADER_ROW)
        count("first_row", MAX_CELLS, help.FIRST_ROW, least=1)
        count("last_row", MAX_CELLS, help.LAST_ROW, least=1)
        _show_dropped(file, table.doubtful_rows if table else ())
    is_text = not table or "separator" in guesses
    if is_text:
        choice("separator", help.SEPARATOR)
    choice("decimal", help.DECIMAL)
    if "day_first" in guesses or "day_first" in file.options:
        choice("day_first", help.DATES)
    has_encoding = is_text or "encoding" in guesses or "encoding" in file.options
    if has_encoding and isinstance(file.content, bytes):
        choice("encoding", help.ENCODING)
        if table and table.sample_word:
            st.caption(literal(f"A word as it was read: {quoted(table.sample_word)}"))
    codes = list(file.options.get("missing", ()))
    st.multiselect(
        LABELS["missing"],
        [*dict.fromkeys([*codes, *(table.suspected_codes[:_MOST_OFFERED] if table else ())])],
        format_func=code_title,
        accept_new_options=True,
        select_all=False,
        placeholder="Type a code",
        help=help.MISSING,
        **_option(file, "missing", codes),
    )
    if not table or table.suspected_codes or "keep_codes" in file.options:
        st.toggle(LABELS["keep_codes"], help=help.KEEP_CODES, **_option(file, "keep_codes", False))
    texts = list(file.options.get("as_text", ()))
    st.multiselect(
        LABELS["as_text"],
        [*dict.fromkeys([*(table.frame.columns[:_MOST_COLUMNS] if table else ()), *texts])],
        select_all=False,
        placeholder="Choose columns",
        help=help.AS_TEXT,
        **_option(file, "as_text", texts),
    )
    st.toggle(LABELS["transpose"], help=help.TRANSPOSE, **_option(file, "transpose", False))
    if file.options.get("transpose"):
        count("identifiers", MAX_COLUMNS, help.IDENTIFIERS)


def _show_dropped(file: OwnFile, doubtful: Sequence[int]) -> None:
    lines = list(map(str, file.options.get("skip_rows", ())))

    def store(entries: list[str]) -> None:
        # What is no number goes to the reader as it is, which says what is wrong with it.
        numbers = (re.sub(r",(?=\d{3}\b)", "", entry).strip() for entry in entries)
        session.read_again(
            skip_rows=[int(n) if re.fullmatch(r"[1-9]\d{0,6}", n) else n for n in numbers]
        )

    st.multiselect(
        LABELS["skip_rows"],
        [*dict.fromkeys([*lines, *map(str, doubtful[:_MOST_OFFERED])])],
        accept_new_options=True,
        select_all=False,
        placeholder="Type a line's number",
        help=help.SKIP_ROWS,
        **bound("data.option.skip_rows", lines, store),
    )


def _option(
    file: OwnFile, name: str, default: object = None, bind: Callable[..., dict[str, Any]] = bound
) -> dict[str, Any]:
    value = file.options.get(name, default)
    return bind(f"data.option.{name}", value, lambda new: session.read_again(**{name: new}))
