"""A file's cells as text, before anything is known about their meaning."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._reading.limits import check_shape
from beast_core._reading.spelling import kind_of
from beast_core._types import Bools, Ints
from beast_core.formatting import quoted, some

Cells: TypeAlias = Any  # an Arrow array of strings
Record: TypeAlias = tuple[int, list[str]]  # a line's number and its fields
Columns: TypeAlias = tuple[list[str], list[Any]]  # names, and Arrow arrays of any type

ROW_NAME = "row name"
_BATCH_CELLS = 500_000


def spread(count: int, most: int) -> Ints:
    """At most `most` positions below `count`, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def mask(flags: Any) -> Bools:
    """Arrow's booleans as NumPy's."""
    return np.asarray(flags.fill_null(False) if flags.null_count else flags, dtype=bool)


def raw_bytes(cells: Cells) -> Ints:
    """The cells' bytes end to end, signed, so that all but ASCII are negative."""
    _, offsets, content = cells.buffers()
    ends = np.frombuffer(offsets, np.int32)
    return np.frombuffer(content, np.int8)[ends[cells.offset] : ends[cells.offset + len(cells)]]


def first_bytes(cells: Cells) -> Ints:
    """Each cell's first byte, or 0 if it is empty."""
    _, offsets, content = cells.buffers()
    ends = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    if ends[0] == ends[-1]:
        return np.zeros(len(cells), np.int8)
    first = np.frombuffer(content, np.int8).take(ends[:-1], mode="clip")
    return np.asarray(first * (ends[1:] != ends[:-1]))


def trimmed(cells: Cells) -> Cells:
    may_have_spaces = raw_bytes(cells).min(initial=127) <= ord(" ")
    return pc.utf8_trim_whitespace(cells) if may_have_spaces else cells


@dataclass(frozen=True, eq=False)
class CellGrid:
    cells: Cells  # trimmed, one column after another, "" where empty
    lines: Ints  # (rows,) each row's number in the file, from 1
    fields: Ints  # (rows,) how many fields each row had before it was padded
    separator: str | None = None  # None for a sheet
    unfinished: bool = False  # the last line has no line end
    raw_line: Callable[[int], str] | None = None  # a text file's, by its number
    hidden: Sequence[int] = ()  # the numbers of the rows that a sheet hides

    @classmethod
    def of_records(cls, records: Iterable[Record], separator: str, unfinished: bool) -> "CellGrid":
        lines, fields, batches = [], [], []
        rows = width = 0
        for batch in _batches(records):
            lines.append(np.array([line for line, _ in batch], np.int32))
            fields.append(np.array([len(row) for _, row in batch], np.int32))
            rows, width = rows + len(batch), max(width, int(fields[-1].max()))
            check_shape(rows, width)
            cells = pa.array([cell for _, row in batch for cell in row], pa.string())
            batches.append(trimmed(cells))
        counts = np.concatenate(fields)
        by_row = pa.concat_arrays([*batches, pa.array([""])])
        batches.clear()
        starts, steps = np.cumsum(counts, dtype=np.int32) - counts, np.arange(width, dtype=np.int32)
        order = np.where(steps[:, None] < counts, starts + steps[:, None], len(by_row) - 1)
        return cls(by_row.take(order.ravel()), np.concatenate(lines), counts, separator, unfinished)

    @property
    def height(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.cells) // self.height

    @cached_property
    def occupied(self) -> Bools:
        """(rows,) whether a row has any cell."""
        return np.asarray(self.filled.any(axis=1))

    def used(self, rows: Ints) -> Ints:
        """The columns that have a cell in these rows."""
        if self.filled[rows[0]].all():
            return np.arange(self.width)
        chosen = np.zeros((self.height, 1), dtype=bool)
        chosen[rows] = True
        return np.flatnonzero((self.filled & chosen).any(axis=0))

    @cached_property
    def filled(self) -> Bools:
        """(rows, columns)"""
        ends = np.frombuffer(self.cells.buffers()[1], np.int32, len(self.cells) + 1)
        return np.asarray(ends[1:] != ends[:-1]).reshape(-1, self.height).T

    def column(self, j: int, rows: Ints) -> Cells:
        """`rows` ascend."""
        start = int(j) * self.height
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            return self.cells.slice(start + int(rows[0]), len(rows))
        return self.cells.take(start + rows)

    def block(self, rows: Sequence[int] | Ints, columns: Ints) -> Cells:
        """Row after row."""
        positions = np.asarray(rows, np.int32)[:, None] + columns.astype(np.int32) * self.height
        return self.cells.take(positions.ravel())

    def row(self, i: int, columns: Ints | None = None) -> list[str]:
        columns = np.arange(self.width) if columns is None else columns
        cells: list[str] = self.block([i], columns).to_pylist()
        return cells

    def text(self, i: int) -> str:
        return " ".join(filter(None, self.row(i)))

    def quote(self, rows: Sequence[int] | Ints) -> str:
        """The first of these rows, for a note."""
        return quoted(self.text(rows[0]))

    def kinds(self, rows: Sequence[int] | Ints, columns: Ints) -> Ints:
        """(rows, columns) of `Kind`"""
        coded = self.block(rows, columns).dictionary_encode()
        kinds = np.array([kind_of(cell) for cell in coded.dictionary.to_pylist()], np.int8)
        return np.take(kinds, np.asarray(coded.indices, int)).reshape(len(rows), len(columns))

    def where(self, rows: Sequence[int] | Ints) -> str:
        """Such as "line 4" or "rows 1 to 3"."""
        noun = "row" if self.separator is None else "line"
        numbers = self.lines[np.asarray(rows)]
        if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
            return f"{noun}s {numbers[0]:,} to {numbers[-1]:,}"
        first = [f"{number:,}" for number in numbers[:5]]
        return f"{noun}s {some(first, len(numbers))}" if len(numbers) > 1 else f"{noun} {first[0]}"


def _batches(records: Iterable[Record]) -> Iterator[list[Record]]:
    batch, size = [], 0
    for record in records:
        batch.append(record)
        size += len(record[1]) + 5
        if size > _BATCH_CELLS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
