"""A column of words: text, booleans or ordered categories."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.grid import Cells
from beast_core._reading.notes import Notes
from beast_core._reading.spelling import SURE_MARKERS, plain_characters
from beast_core._reading.values.scales import in_order
from beast_core.formatting import named, quoted

_FEW_VALUES = 60
_FEWEST_ONES = 4  # fewer may be measurements that happen to agree
_TRUTH = {"true": True, "false": False, "wahr": True, "falsch": False, "vrai": True, "faux": False}
_TICKS = {"x", "✓", "✔", "☑", "☒", "yes", "y", "ja", "oui", "checked", "selected", "on"}
_NO_ANSWER = re.compile(
    r"do(n.?t| not) know.*|not sure|unsure.*|no (answer|opinion)|not applicable|refused"
    r"|prefer not to.*|unknown|other",
    re.IGNORECASE,
)

MARKED = "Read {cells} such as {example} as missing {counts}."
_SCALE = "Took the words in {columns} as ordered, as in {example}."
_NEARLY = "The words in {columns} have an order once you add {example} to the missing codes."
_TICKED = "Read {columns} as tick boxes: false where empty, and true at marks such as {example}."
_SPELLINGS = "The file has several spellings of a value in {columns}, such as {example}."


def read_words(name: str, cells: Cells, levels: Sequence[str] | None, notes: Notes) -> Any:
    """`cells` are null where they are empty or a given code."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFC")
    few = len(pc.unique(cells[:1000])) <= _FEW_VALUES
    values = pc.unique(cells if few or levels else cells[:1000]).drop_null().to_pylist()
    markers = _markers(values) - set(levels or ())
    marked = pc.is_in(cells, pa.array(markers, pa.string()))
    if marked.true_count:
        notes.about(name, MARKED, cells.filter(marked)[0].as_py(), marked.true_count)
        cells = pc.if_else(marked, None, cells)
        values = [value for value in values if value not in markers]
    if levels is not None:
        if unknown := sorted(set(values) - set(levels)):
            raise InputError(
                f"The order given for {quoted(name)} lacks {named(unknown)}. "
                "Add each value to the order, or to the missing codes."
            )
        return pd.Categorical(cells.to_pandas(), pd.Index(levels), ordered=True)
    if not few or not values:
        return cells
    lower = [value.lower() for value in values]
    if set(lower) <= set(_TRUTH):
        return pc.take([_TRUTH[value] for value in lower], pc.index_in(cells, pa.array(values)))
    if scale := _scale(name, values, notes):
        return pd.Categorical(cells.to_pandas(), pd.Index(scale), ordered=True)
    seen: dict[str, str] = {}
    for value in values:
        plain = " ".join(plain_characters(value).casefold().rstrip(".").split())
        if (first := seen.setdefault(plain, value)) != value:
            notes.about(name, _SPELLINGS, f"{first}” and “{value}")
            break
    return cells


def read_labelled(name: str, column: Any, notes: Notes) -> Any:
    """Categories that a file declared, which keep its order if it gave one."""
    categories = column.to_pandas().array
    if column.type.ordered or column.type.value_type != pa.string():
        return categories
    categories = categories.remove_unused_categories()
    scale = _scale(name, list(categories.categories), notes)
    return categories.reorder_categories(scale, ordered=True) if scale else categories


def read_ticks(name: str, cells: Cells, notes: Notes) -> Any | None:
    """Booleans, if the cells are "" or one tick, or the words that the column is named after."""
    if len(pc.unique(cells[:100]).drop_null()) > 3:
        return None
    values = set(pc.unique(cells).drop_null().to_pylist())
    if len({value.lower() for value in values}) != 2 or "" not in values:  # "x" and "X" are one
        return None
    tick = max(values)
    is_option = len(tick) > 1 and re.search(rf"(^|\W){re.escape(tick[:200])}\W?$", name)
    only_ones = tick == "1" and pc.equal(cells, tick).true_count >= _FEWEST_ONES
    if not (is_option or only_ones or tick.lower() in _TICKS):
        return None
    notes.about(name, _TICKED, tick)
    return pc.not_equal(cells, "")


def is_scale(cells: Cells) -> bool:
    values = pc.unique(cells).drop_null()
    return len(values) <= _FEW_VALUES and in_order(values.to_pylist()) is not None


def _scale(name: str, values: list[str], notes: Notes) -> list[str] | None:
    if len(values) > _FEW_VALUES:
        return None
    if scale := in_order(values):
        notes.about(name, _SCALE, " < ".join(scale))
        return scale
    others = list(filter(_NO_ANSWER.fullmatch, values))
    if others and in_order([value for value in values if value not in others]):
        notes.about(name, _NEARLY, "” and “".join(others))
    return None


def _markers(values: list[str]) -> set[str]:
    markers = set(SURE_MARKERS)
    others = [value for value in values if value not in markers]
    # Among codes of two capitals, NA is Namibia or North America.
    if len(others) > 2 and all(len(value) == 2 and value.isupper() for value in others):
        markers.remove("NA")
    if len(others) > 2 and "+" not in others:
        markers |= {"-", "–", "—"}
    return markers
