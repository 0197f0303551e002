"""A page's URL parameters: reading, writing and parsing them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeAlias

import streamlit as st

from beast_core.formatting import listed

Parameters: TypeAlias = dict[str, list[str]]
Parser: TypeAlias = Callable[[list[str]], Any]  # raises ValueError on what it cannot use

# What mail, search and social sites add to a link.
_TRACKING = re.compile(
    r"(utm|mc|mtm|pk|hsa|gad|mkt|vero|oly)?_.*|.*(clid|clkid|braid|shid|sltid)"
    r"|ref(_.*|errer)?|source|igsh|si|trk|usp",
    re.IGNORECASE,
)


def read() -> Parameters:
    return {name: v for name, v in _whole().items() if not _TRACKING.fullmatch(name)}


def write(parameters: Parameters) -> None:
    if parameters != _whole():
        st.query_params.from_dict(parameters)


def _whole() -> Parameters:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def unused_note(unused: Sequence[str]) -> str:
    names = listed([f"“{name[:30]}”" for name in unused[:8]])
    return f"Part of this link could not be used: {names}. The defaults stand in for it."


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
