"""A column of words: text, booleans or ordered categories."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.grid import Cells
from beast_core._reading.notes import KEEP, Notes
from beast_core._reading.spelling import NO_ANSWER, PLAIN, SURE_MARKERS, plain_characters
from beast_core._reading.values.scales import in_order
from beast_core.formatting import named, quoted

_FEW_VALUES = 60
_FEWEST_ONES = 4  # fewer may be measurements that happen to agree
_TRUTH = {"true": True, "false": False, "wahr": True, "falsch": False, "vrai": True, "faux": False}
_TICKS = {"x", "✓", "✔", "☑", "☒", "yes", "y", "ja", "oui", "checked", "selected", "on"}
_OFF_SCALE = re.compile(r"not sure|unsure.*|no opinion|unknown|other", re.IGNORECASE)

_MARKED = "Read {cells} such as “%s” as missing {counts}."
_NAMIBIA = (
    "Kept “NA” as a value in {columns}, among other codes of two capitals. If it means missing, "
    "add it to the missing codes."
)
_SCALE = "Took the words in {columns} as ordered, as in {example}."
_NO_ANSWERS = "Made {cells} missing {counts} for words beside a scale, such as {example}. " + KEEP
_NEARLY = "The words in {columns} have an order once you add {example} to the missing codes."
_TICKED = "Read {columns} as tick boxes: false where empty, and true at marks such as {example}."
_SPELLINGS = "The file has several spellings of a value in {columns}, such as {example}."


def read_words(
    name: str, cells: Cells, levels: Sequence[str] | None, keep_codes: bool, notes: Notes
) -> Any:
    """`cells` are null where they are empty or a given code."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFC")
    few = len(pc.unique(cells[:1000])) <= _FEW_VALUES
    values = pc.unique(cells if few or levels else cells[:1000]).drop_null().to_pylist()
    markers = _markers(name, values, notes) - set(levels or ())
    marked = pc.is_in(cells, pa.array(markers, pa.string()))
    if marked.true_count:
        note_markers(name, cells, marked, notes)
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
    if scale := _scale(name, values, keep_codes, notes):
        return _on_scale(name, pd.Categorical(cells.to_pandas()), scale, notes)
    seen: dict[str, str] = {}
    for value in values:
        plain = " ".join(plain_characters(value).casefold().rstrip(".").split())
        if (first := seen.setdefault(plain, value)) != value:
            notes.about(name, _SPELLINGS, f"{first}” and “{value}")
            break
    return cells


def read_labelled(name: str, column: Any, keep_codes: bool, notes: Notes) -> Any:
    """Categories that a file declared, which keep its order if it gave one."""
    categories = column.to_pandas().array
    if column.type.value_type != pa.string():
        return categories
    if column.type.ordered:
        scale = [label for label in categories.categories if not NO_ANSWER.fullmatch(label)]
        notes.word_codes += [(name, w) for w in categories.dropna().unique() if w not in scale]
        return categories if keep_codes else _on_scale(name, categories, scale, notes)
    categories = categories.remove_unused_categories()
    labels = list(categories.categories)
    # The file says that these numbers are mere names.
    if all(map(PLAIN.fullmatch, labels)) or not (found := _scale(name, labels, keep_codes, notes)):
        return categories
    return _on_scale(name, categories, found, notes)


def _on_scale(name: str, categories: Any, scale: list[str], notes: Notes) -> Any:
    ordered = categories.set_categories(scale, ordered=True)
    if len(lost := categories[ordered.isna() & categories.notna()]):
        notes.about(name, _NO_ANSWERS, lost[0], len(lost))
    return ordered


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


def _scale(name: str, values: list[str], keep_codes: bool, notes: Notes) -> list[str] | None:
    """The values from lowest to highest, without those that are no answer."""
    if len(values) > _FEW_VALUES:
        return None
    codes = list(filter(NO_ANSWER.fullmatch, values))
    others = list(filter(_OFF_SCALE.fullmatch, values))
    if not (scale := in_order([value for value in values if value not in codes + others])):
        return None
    notes.word_codes += [(name, code) for code in codes]
    if others or (codes and keep_codes):
        notes.about(name, _NEARLY, "” and “".join(codes + others))
        return None
    notes.about(name, _SCALE, " < ".join(scale))
    return scale


def note_markers(name: str, cells: Cells, marked: pa.BooleanArray, notes: Notes) -> None:
    """Each spelling has its own note, since one of them may mean something else, as a dash may."""
    if marked.true_count:
        for found in pc.value_counts(cells.filter(marked)).to_pylist():
            notes.about(name, _MARKED % found["values"], count=found["counts"])


def _markers(name: str, values: list[str], notes: Notes) -> set[str]:
    markers = set(SURE_MARKERS)
    others = [value for value in values if value not in markers]
    # Among codes of two capitals, NA is Namibia or North America.
    if len(others) > 2 and all(len(value) == 2 and value.isupper() for value in others):
        markers.remove("NA")
        if "NA" in values:
            notes.about(name, _NAMIBIA)
    if len(others) > 2 and "+" not in others:
        markers |= {"-", "–", "—"}
    return markers
