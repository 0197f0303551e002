"""Turn a table with its variables in rows, such as genes by samples."""

import re

import numpy as np
import pyarrow as pa

from beast_core._errors import InputError
from beast_core._reading.grid import ROW_NAME, CellGrid, Columns, spread
from beast_core._reading.limits import check_shape
from beast_core._reading.notes import Notes
from beast_core._reading.spelling import Kind
from beast_core._types import Ints
from beast_core.formatting import named, quoted

_MOST_IDENTIFIERS = 30
_IDENTIFIER = re.compile(
    r"(.*[\W_])?(id|ids|identifier|code)|.*entrez.*|(gene|probe|feature|transcript|tax)[\W_]?id"
    r"|gene|probe|index|chr|chrom|chromosome|start|end|stop|pos|position|(gene.?)?length|gweight",
    re.IGNORECASE,
)


def transposed(table: Columns, identifiers: int | None, notes: Notes) -> Columns:
    """The new names and columns, as text. The old names become the first column."""
    names, columns = table
    cells = pa.concat_arrays([column.cast(pa.string()).fill_null("") for column in columns])
    rows = np.arange(len(columns[0]))
    grid = CellGrid(cells, rows + 1, np.full(len(rows), len(columns)))
    if identifiers is None:
        aside = _identifier_columns(grid, names)
    else:
        aside = np.arange(grid.width)[:identifiers]
    kept = np.setdiff1d(np.arange(grid.width), aside)
    if not kept.size:
        raise InputError(
            "Every column is an identifier, so nothing is left to transpose. Read the table as "
            "it is, or set the number of identifier columns."
        )
    check_shape(len(kept), len(rows))
    notes.guesses["identifiers"] = len(aside)
    note = "Transposed the table. No column identifies the rows, so the new columns are numbered."
    new_names = [""] * len(rows)
    if aside.size:
        new_names = grid.column(aside[0], rows).to_pylist()
        labels = [names[k] or f"column {k + 1}" for k in aside]
        note = f"Transposed the table, with the names from {quoted(labels[0])}."
        note += f" Set aside as identifiers: {named(labels[1:])}." if len(labels) > 1 else ""
    notes.add(note)
    cells = grid.block(rows, kept)
    new_columns = [cells.slice(k * len(kept), len(kept)) for k in range(len(rows))]
    if not any(names[k] for k in kept):
        return new_names, new_columns
    old_names = pa.array([names[k] for k in kept])
    return [ROW_NAME, *new_names], [old_names, *new_columns]


def _identifier_columns(grid: CellGrid, names: list[str]) -> Ints:
    """The leading columns of text or of numbers that are labels, and trailing ones of text."""
    sample = spread(grid.height, 200)
    ends = np.arange(grid.width)
    ends = np.union1d(ends[:_MOST_IDENTIFIERS], ends[-_MOST_IDENTIFIERS:])
    kinds = grid.kinds(sample, ends)
    # A row of words, such as each sample's sex, says nothing about the columns.
    measured = (kinds > Kind.TEXT).mean(axis=1) >= 0.25
    kinds, sample = (kinds[measured], sample[measured]) if measured.any() else (kinds, sample)
    is_text = (kinds == Kind.TEXT).sum(axis=0) > (kinds > Kind.TEXT).sum(axis=0)
    if is_text.all():
        return ends[:1]
    cells = [[c for c in grid.column(j, sample).to_pylist() if c] for j in ends.tolist()]
    whole = [all(cell.isdigit() or cell == "NA" for cell in column) for column in cells]
    last_value = int(np.flatnonzero(~is_text)[-1])

    def is_label(k: int) -> bool:
        if is_text[k] or (_IDENTIFIER.fullmatch(names[ends[k]]) and k < last_value):
            return True
        # Distinct whole numbers stand out where the measurements have decimals.
        stands_out = whole[k] and len(set(cells[k])) == len(cells[k]) > 2
        later = [w for w, text in zip(whole[k + 1 :], is_text[k + 1 :], strict=True) if not text]
        unnamed_corner = k == 0 and not names[0] and any(names)
        return unnamed_corner or bool(stands_out and len(later) > 1 and np.mean(later) < 0.3)

    leading = next((k for k in range(len(ends)) if not is_label(k)), len(ends))
    return np.compress(is_text | (np.arange(len(ends)) < leading), ends)
