"""What the formats share whose columns come with names and types."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.grid import Columns
from beast_core._reading.notes import Notes
from beast_core._reading.options import ReadOptions
from beast_core._reading.precision import as_whole, beyond_floats, note_rounding
from beast_core.formatting import named, quoted

TEXT = (pa.string(), pa.large_string(), pa.string_view())
_SINCE_MIDNIGHT = "Read the times in {columns} as durations since midnight, to keep nanoseconds."


def note_choice(tables: list[str], chosen: str | None, options: ReadOptions, notes: Notes) -> None:
    """Several tables in one file are chosen from as a workbook's sheets are."""
    if chosen is None:
        raise InputError(f"The file has no table {options.sheet!r}. Choose from {named(tables)}.")
    if len(tables) > 1:
        notes.sheets, notes.guesses["sheet"] = tables, chosen
        if options.sheet is None:
            others = [name for name in tables if name != chosen]
            notes.add(f"Read the table {quoted(chosen)}. The file also has {named(others)}.")


def usable_columns(columns: Sequence[tuple[str, Any]], notes: Notes) -> Columns:
    """Each comes with its name, and is None if its cells hold no single values."""
    if left_out := [name for name, column in columns if column is None]:
        notes.add(f"Left out {named(left_out)}: cells of lists, records or bytes cannot be tested.")
    kept = [(name, column) for name, column in columns if column is not None]
    if not (kept and len(kept[0][1])):
        raise InputError("The file has no rows of data. Export the table again.")
    return [name for name, _ in kept], [_plain(name, column, notes) for name, column in kept]


def _plain(name: str, column: Any, notes: Notes) -> Any:
    """In one piece, and of a type that the later stages know."""
    kind = column.type
    column = pa.chunked_array([column]) if isinstance(column, pa.Array) else column
    if kind in TEXT or pa.types.is_null(kind):
        return pc.utf8_trim_whitespace(column.cast(pa.string()).combine_chunks()).fill_null("")
    if pa.types.is_decimal(kind):
        return _from_decimals(name, column.combine_chunks(), notes)
    if kind == pa.time64("ns"):
        try:
            column = column.cast(pa.time64("us"))
        except pa.ArrowInvalid:  # pandas has no finer time of day
            notes.about(name, _SINCE_MIDNIGHT)
            column = column.cast(pa.int64()).cast(pa.duration("ns"))
    elif pa.types.is_float16(kind):
        column = column.cast(pa.float64())
    elif pa.types.is_date(kind):
        column = column.cast(pa.timestamp("us"))
    return column.combine_chunks()


def _from_decimals(name: str, decimals: Any, notes: Notes) -> Any:
    floats = decimals.cast(pa.float64())
    if beyond_floats(floats).any():
        if (whole := as_whole(decimals)) is not None:
            return whole
        note_rounding(name, decimals.cast(pa.string()), floats, notes)
    return floats
