"""A page's URL parameters: reading, writing and parsing them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias
from urllib.parse import urlencode

import streamlit as st

from beast_core.formatting import listed
from beast_ui.paths import ASSETS
from beast_ui.state import peek
from beast_ui.text import literal

Parameters: TypeAlias = dict[str, list[str]]
Parser: TypeAlias = Callable[[list[str]], Any]  # raises ValueError on what it cannot use

# What mail, search and social sites add to a link.
_TRACKING = re.compile(
    r"(utm|mc|mtm|pk|hsa|gad|mkt|vero|oly)?_.*|.*(clid|clkid|braid|shid|sltid)"
    r"|ref(_.*|errer)?|source|igsh|si|trk|usp",
    re.IGNORECASE,
)
_MOVED = "_moved"  # which assets/address.js adds at Back and Forward, with a value of its own
_SEEN, _UNUSED = "address.seen", "address.unused"
_SCRIPT = (ASSETS / "address.js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Opened:
    parameters: Parameters
    is_move: bool  # by Back or Forward, and not by coming to the page


def opened() -> Opened | None:
    """The address, if the visitor has gone to it since the page last wrote one.

    A busy browser sends a click with an address that the page has already replaced. So on a page
    that is open, another address counts only if it has the mark of a move.
    """
    parameters = {name: v for name, v in _whole().items() if not _TRACKING.fullmatch(name)}
    page, move = peek("page"), st.query_params.get(_MOVED)
    seen_page, seen, seen_move = peek(_SEEN) or (None, None, None)
    is_move = move not in (None, seen_move)
    if page is not None and page is seen_page:
        return Opened(parameters, True) if is_move else None
    return None if page is None and parameters == seen else Opened(parameters, is_move)


def write(parameters: Parameters) -> None:
    """Only a change, since each adds to the browser's history."""
    page, move = peek("page"), st.query_params.get(_MOVED)
    seen_page, seen, seen_move = peek(_SEEN) or (None, None, None)
    # What was written once is on its way, whatever address this run came with.
    is_sent = page is not None and page is seen_page and parameters == seen
    if parameters != _whole() and not (is_sent and move in (None, seen_move)):
        st.query_params.from_dict(parameters)
    st.session_state[_SEEN] = page, parameters, move or seen_move


def show_link(parameters: Parameters) -> None:
    """This page's address with these parameters, to copy."""
    link = f"{st.context.url or ''}?{urlencode(parameters, doseq=True)}"
    st.code(link, language=None, wrap_lines=True)


def mark_moves() -> None:
    st.components.v2.component("address", js=_SCRIPT)(data=_MOVED, key="address")


def _whole() -> Parameters:
    return {name: st.query_params.get_all(name) for name in st.query_params if name != _MOVED}


def report_unused(names: Sequence[str]) -> None:
    """Of the link that is being opened. The note stays until the page's address next changes."""
    st.session_state[_UNUSED] = peek("page"), None, list(names)


def take_no_link() -> None:
    """For a page that has no parameters, so that it never seems to have followed some."""
    if given := opened():
        report_unused(list(given.parameters))
    write({})
    show_unused()


def show_unused() -> None:
    """After `write`. Always one element, so that the plots stay drawn."""
    place, written = st.empty(), (peek(_SEEN) or (None, None))[1]
    page, opened_on, names = peek(_UNUSED) or (None, None, [])
    if names and page is peek("page") and opened_on in (None, written):
        st.session_state[_UNUSED] = page, written, names
        quoted = listed([f"“{name[:30]}”" for name in names[:8]])
        note = f"Part of this link could not be used: {quoted}. The defaults stand in for it."
        place.warning(literal(note), icon=":material/link_off:")


def as_texts(value: Any) -> list[str]:
    """An empty text takes back what the example opens with."""
    values = value if isinstance(value, tuple) else (value,)
    return [str(item) for item in values if item is not None] or [""]


def parsed(parameters: Parameters, parsers: Mapping[str, Parser]) -> dict[str, Any]:
    values = {}
    for name in parsers.keys() & parameters.keys():
        try:
            values[name] = parsers[name](parameters[name])
        except ValueError:
            continue
    return values


def one_of(choices: Collection[Any]) -> Parser:
    return lambda texts: list(choices)[[str(choice) for choice in choices].index(texts[-1])]


def optional(parser: Parser) -> Parser:
    return lambda texts: parser(texts) if texts[-1] else None


def several(parser: Parser) -> Parser:
    return lambda texts: tuple(parser([text]) for text in texts if text)


def between(kind: Callable[[str], float], low: float, high: float) -> Parser:
    def parse(texts: list[str]) -> float:
        if not low <= (value := kind(texts[-1])) <= high:
            raise ValueError(value)
        return value

    return parse
