"""The columns that hold something, each with a distinct name."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.grid import ROW_NAME, CellGrid, Cells, Columns
from beast_core._reading.layout.header import Header
from beast_core._reading.notes import Notes
from beast_core._reading.spelling import Kind
from beast_core._types import Ints
from beast_core.formatting import counted, named


def name_columns(header: Header, rows: Ints, notes: Notes) -> Columns:
    """Names, which may still be blank or repeated, and the cells that they belong to."""
    grid, names = header.profile.grid, header.names
    columns = grid.used(rows)
    if header.row is not None:
        names = _lined_up(grid, header.row, list(names), rows, columns, notes)
    unused = np.setdiff1d(np.arange(len(names)), columns)
    if empty := [names[j] for j in unused if names[j]]:
        notes.add(f"Left out {counted(len(empty), 'column')} without values: {named(empty)}.")
    if blank := sum(not names[j] for j in unused[unused < grid.fields[rows].max()]):
        notes.add(f"Left out {counted(blank, 'empty column')}.")
    if header.row is None:
        return [""] * len(columns), [grid.column(j, rows) for j in columns]
    first = columns[0]
    is_unnamed = not names[first] or names[first] != header.names[first]
    if is_unnamed and len(columns) > 1 and _counts_rows(grid.column(first, rows)):
        notes.add("Left out the first column, which has no name and numbers the rows.")
        columns = columns[1:]
    if unnamed := sum(not names[j] for j in columns):
        notes.add(f"Numbered {counted(unnamed, 'column')} without a name.")
    return [names[j] for j in columns], [grid.column(j, rows) for j in columns]


def _lined_up(
    grid: CellGrid, header_row: int, names: list[str], rows: Ints, columns: Ints, notes: Notes
) -> list[str]:
    """The names, with one for a first column of row names."""
    first, count = columns[0], int(grid.fields[header_row])
    if count == columns[-1] and grid.fields[rows].min() > count:
        if len(pc.unique(grid.column(first, rows))) < len(rows):
            raise InputError(
                f"The rows have one field more than the header in {grid.where([header_row])}, and "
                "their first fields repeat, so they are not row names. Add the missing name, or "
                "put quotes around values that hold the separator."
            )
        notes.add("The header is one field short, so the first column holds row names.")
        return [ROW_NAME, *names[:-1]]
    if count < columns[-1]:
        notes.add(
            f"The header has {counted(count, 'name')} for {columns[-1] + 1:,} columns. "
            "They went to the first ones; check that they belong there."
        )
    if not names[first] and (grid.kinds(rows[:20], columns[:1]) == Kind.TEXT).all():
        notes.add(f"The first column has no name, and is now called “{ROW_NAME}”.")
        names[first] = ROW_NAME
    return names


def _counts_rows(cells: Cells) -> bool:
    if cells[0].as_py() not in ("0", "1"):
        return False
    numbers = pa.array(np.arange(len(cells)) + int(cells[0].as_py()))
    return bool(cells.equals(numbers.cast(pa.string())))


def distinct(names: Sequence[str], notes: Notes) -> list[str]:
    tidy = [
        unicodedata.normalize("NFC", " ".join(name.replace("\ufeff", "").split()))
        or f"column {j + 1}"
        for j, name in enumerate(names)
    ]
    taken, uses = set(tidy), dict.fromkeys(tidy, 0)
    result = []
    for name in tidy:
        uses[name] += 1
        if uses[name] > 1:
            while f"{name} ({uses[name]})" in taken:
                uses[name] += 1
            name = f"{name} ({uses[name]})"
            taken.add(name)
        result.append(name)
    if renamed := [new for new, old in zip(result, tidy, strict=True) if new != old]:
        notes.add(f"Numbered the repeats of a name: {named(renamed)}.")
    return result
