"""Give each column of text its type."""

import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.grid import ROW_NAME, Cells, first_bytes, mask, spread
from beast_core._reading.notes import Notes
from beast_core._reading.options import ReadOptions
from beast_core._reading.precision import note_rounding
from beast_core._reading.spelling import (
    MARKERS,
    SURE_MARKERS,
    UNSTATED_LIMITS,
    Kind,
    kind_of,
    read_number,
)
from beast_core._reading.values import dates, numeric
from beast_core._reading.values.words import (
    is_scale,
    note_markers,
    read_labelled,
    read_ticks,
    read_words,
)
from beast_core.formatting import quoted

_SAMPLE_CELLS = 5_000
_MOST_THREADS = 4
_LONG = 50_000
_SAMPLE_ROWS = 200
_MARKERS = pa.array(
    sorted(SURE_MARKERS | {case(m) for m in MARKERS for case in (str.lower, str.upper, str.title)})
)

_CODED = "Made {cells} missing {counts}, by the missing codes that were given."
_ZEROS_KEPT = "Left {columns} as text, to keep the leading zeros of values such as {example}."
_ZEROS_LOST = (
    "Dropped the leading zeros of values such as {example} in {columns}. If those are names, keep "
    "the column as text."
)
_STRAYS = "Made {cells} missing {counts} for holding no %s, such as {example}."
_MIXED = (
    "Left {columns} as text, because {cells} hold something other than the usual %s, such as "
    "{example}. If those are missing values, add them to the missing codes."
)


@dataclass(frozen=True)
class _Habits:
    """What the table as a whole says about cells that could be read in two ways."""

    decimal: numeric.DecimalMark
    order: dates.DateOrder
    marks_text: bool  # the format tells text from numbers, as a workbook does
    keep_codes: bool


def typed_columns(
    names: Sequence[str],
    columns: Sequence[Any],
    separator: str | None,
    options: ReadOptions,
    notes: Notes,
) -> dict[str, Any]:
    """Arrays for pandas. Columns that are not text keep their type."""
    for name in (*options.ordered, *options.as_text, *filter(None, options.missing)):
        if name not in names:
            raise InputError(f"The options name a column {quoted(name)}, which the table lacks.")
    sample = _sample([column for column in columns if column.type == pa.string()])
    decimal = numeric.table_mark(sample, options.decimal, separator)
    european = separator == ";" or decimal.mark == ","
    order = dates.table_order(sample, options.day_first, european)
    habits = _Habits(decimal, order, separator is None, options.keep_codes)
    notes.guesses["decimal"] = decimal.mark

    def convert(name: str, column: Any) -> tuple[Any, Notes]:
        found = Notes()
        return _converted(name, column, habits, options, found), found

    # Arrow frees the interpreter while it works, which pays only for long columns.
    with ThreadPoolExecutor(min(pa.cpu_count(), _MOST_THREADS)) as pool:
        results = list((pool.map if len(columns[0]) >= _LONG else map)(convert, names, columns))
    for _, found in results:
        notes.take_over(found)
    return {name: column for name, (column, _) in zip(names, results, strict=True)}


def _converted(name: str, column: Any, habits: _Habits, options: ReadOptions, notes: Notes) -> Any:
    codes, levels = options.codes(name), options.ordered.get(name)
    column, coded = _without_spelled(column.cast(pa.string()) if levels else column, codes)
    if levels is not None or (name == ROW_NAME and not options.transpose):
        column = read_words(
            name, _nulled(column.cast(pa.string())), levels, options.keep_codes, notes
        )
    elif column.type == pa.string():
        column = _nulled(column) if name in options.as_text else _typed(name, column, habits, notes)
    elif pa.types.is_dictionary(column.type):
        column = read_labelled(name, column, options.keep_codes, notes)
    column, equal = _without_equal(column, codes)
    if coded + equal:
        notes.about(name, _CODED, count=coded + equal)
    return for_pandas(column)


def _sample(columns: Sequence[Cells]) -> list[str]:
    chosen = [columns[j] for j in spread(len(columns), 200)]
    rows = spread(len(chosen[0]), _SAMPLE_CELLS // len(chosen)) if chosen else None
    return sorted({cell for column in chosen for cell in column.take(rows).to_pylist() if cell})


def _without_spelled(column: Any, codes: list[str]) -> tuple[Any, int]:
    if codes and getattr(column.type, "value_type", None) == pa.string():
        categories = column.to_pandas().array
        kept = categories.remove_categories(categories.categories.intersection(codes))
        kind = pa.dictionary(pa.int32(), pa.string(), column.type.ordered)
        return pa.array(kept).cast(kind), int(kept.isna().sum()) - column.null_count
    if not codes or column.type != pa.string():
        return column, 0
    coded = pc.is_in(column, pa.array(codes))
    return pc.if_else(coded, None, column), coded.true_count


def _without_equal(column: Any, codes: list[str]) -> tuple[Any, int]:
    """The code -999 also stands for -999.0 and -999,00."""
    kind = getattr(column, "type", pa.null())
    if not codes or not (pa.types.is_integer(kind) or pa.types.is_floating(kind)):
        return column, 0
    stored, coded = column.fill_null(0).to_numpy(), np.zeros(len(column), dtype=bool)
    for code in codes:
        if (number := read_number(code)) and not (number.unit or number.bound or number.flagged):
            # As a float, a long code would equal its neighbours too.
            is_exact = stored.dtype.kind != "f" and re.fullmatch(r"[-+]?\d+", code)
            coded |= stored == (int(code) if is_exact else number.with_point)
    coded &= mask(column.is_valid())
    return (pc.if_else(coded, None, column) if coded.any() else column), int(coded.sum())


def _nulled(cells: Cells) -> Cells:
    filled = pc.binary_length(cells).cast(pa.bool_())
    return cells if filled.true_count == len(cells) else pc.if_else(filled, cells, None)


def _typed(name: str, written: Cells, habits: _Habits, notes: Notes) -> Any:
    as_months = _are_months(written, habits)
    values = None if as_months else numeric.only_numbers(written, habits.decimal)
    if values is None:
        values = _values(name, written, as_months, habits, notes)
    if values is None:
        return read_words(name, _nulled(written), None, habits.keep_codes, notes)
    if pa.types.is_integer(values.type) and (example := _zero_padded(written)):
        notes.about(name, _ZEROS_KEPT if habits.marks_text else _ZEROS_LOST, example)
        if habits.marks_text:
            return read_words(name, _nulled(written), None, habits.keep_codes, notes)
    if values.type in (pa.int64(), pa.float64()):
        dates.note_serials(name, values, notes)
    return values


def _zero_padded(cells: Cells) -> str | None:
    """Such as a postal code. Months and hours, with their two digits, are numbers."""
    padded = (first_bytes(cells) == ord("0")) & mask(pc.greater(pc.binary_length(cells), 2))
    examples = cells.take(np.flatnonzero(padded)[:100]).to_pylist()
    return next(filter(str.isdigit, examples), None)


def _values(name: str, written: Cells, as_months: bool, habits: _Habits, notes: Notes) -> Any:
    """Numbers, dates, times or ticks; or None for words."""
    cells = _nulled(written)
    marked = pc.is_in(cells, _MARKERS)
    present = pc.if_else(marked, None, cells) if marked.true_count else cells
    values = None if as_months else numeric.plain_numbers(name, present, habits.decimal, notes)
    if values is None:
        values = _spelled_values(name, present, Kind.DATE if as_months else None, habits, notes)
    elif values.null_count == len(values) and "none" in pc.utf8_lower(cells[:1000]).to_pylist():
        values = None
    may_be_ticks = cells.null_count and (values is None or values.type == pa.int64())
    if may_be_ticks and (ticks := read_ticks(name, written, notes)) is not None:
        return ticks
    if values is not None:
        note_rounding(name, cells, values, notes)
        note_markers(name, cells, marked, notes)
    return values


def _are_months(cells: Cells, habits: _Habits) -> bool:
    if (first := cells[0].as_py()) and first[-1].isdigit() and first[-5:-4] != ".":
        return False
    if not any(dates.DOTTED_MONTH.fullmatch(cell or "") for cell in cells[:10].to_pylist()):
        return False
    sample = cells.take(spread(len(cells), _SAMPLE_ROWS)).to_pylist()
    present = [cell for cell in sample if cell and cell.lower() not in MARKERS]
    return dates.are_dotted_months(present, habits.decimal.given and habits.decimal.mark == ".")


def _usual_kind(present: Cells) -> Kind:
    sample = present.take(spread(len(present), _SAMPLE_ROWS)).to_pylist()
    known = {cell: kind_of(cell) for cell in set(sample)}  # categories repeat, and words are slow
    kinds = Counter(known[cell] for cell in sample)
    beyond = sum(cell.lower() in UNSTATED_LIMITS for cell in sample)
    if kinds[Kind.NUMBER] + kinds[Kind.MEASURE] + beyond > 0.6 * len(sample):  # else such as "4wd"
        kinds[Kind.NUMBER] += kinds[Kind.MEASURE] + beyond
    if kinds[Kind.TIME] and kinds[Kind.DATE] and any(map(dates.OVERFLOW.fullmatch, sample)):
        kinds[Kind.TIME] += kinds[Kind.DATE]
    if kinds[Kind.DATE] and (serials := len(dates.serials(sample))):
        kinds.update({Kind.DATE: serials, Kind.NUMBER: -serials})
    kind = max((Kind.NUMBER, Kind.DATE, Kind.TIME), key=kinds.__getitem__)
    return kind if kinds[kind] >= len(sample) / 4 else Kind.TEXT


def _spelled_values(
    name: str, cells: Cells, kind: Kind | None, habits: _Habits, notes: Notes
) -> Any | None:
    """Numbers, dates or times, with a few strays made missing; or None for text."""
    present = cells.drop_null()
    if (kind := kind or _usual_kind(present)) == Kind.TEXT:
        return None
    pending = Notes()  # which count only if the column does not stay text
    if kind == Kind.NUMBER:
        values = numeric.spelled_numbers(name, cells, habits.decimal, pending)
    elif kind == Kind.DATE:
        values = dates.read_dates(name, cells, habits.order, pending)
    else:
        values = dates.read_times(name, cells, pending)
    if values is not None and (count := values.null_count - cells.null_count):
        if count == len(present) or (kind == Kind.NUMBER and is_scale(cells)):
            return None
        example = cells.filter(mask(values.is_null()) & mask(cells.is_valid()))[0].as_py()
        if count > max(len(present) // 10, min(len(present) // 3, 5)):
            notes.about(name, _MIXED % kind.name.lower(), example, count)
            return None
        pending.about(name, _STRAYS % kind.name.lower(), example, count)
    notes.take_over(pending)
    return values


def for_pandas(column: Any) -> Any:
    if isinstance(column, pd.Categorical):
        return column
    kind = column.type
    if pa.types.is_integer(kind) and column.null_count:
        ends = pc.min_max(column).as_py()
        if max(ends["max"] or 0, -(ends["min"] or 0)) > 2**53:  # floats would tie them
            return column.to_pandas(types_mapper={kind: pd.ArrowDtype(kind)}.get).array
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        return _writable(column)
    if pa.types.is_boolean(kind) and column.null_count:
        return pd.array(column.to_pylist(), dtype="boolean")
    return column.to_pandas().array


def _writable(column: Any) -> Any:
    """Arrow lends its numbers read-only. Nothing else holds them, so a copy would be waste."""
    values, memory = column.to_numpy(zero_copy_only=False), column.buffers()[1]
    if values.flags.writeable or not memory.is_mutable:
        return np.require(values, requirements="W")
    return np.frombuffer(memory, values.dtype, len(values), column.offset * values.itemsize)
