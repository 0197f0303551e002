"""`read_table`: the stages of reading, in order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._printing import Printable
from beast_core._reading import limits
from beast_core._reading.formats.known import read_cells
from beast_core._reading.formats.source import Source
from beast_core._reading.grid import CellGrid
from beast_core._reading.layout import arithmetic
from beast_core._reading.layout.body import SUMS, UNLIKE, doubt, largest_table
from beast_core._reading.layout.lines import marked_lines
from beast_core._reading.layout.names import distinct, name_columns
from beast_core._reading.layout.transposing import transposed
from beast_core._reading.notes import STAND_INS, WEIGHTS, Notes
from beast_core._reading.options import (
    Code,
    ReadOptions,
    codes_by_column,
    column_names,
    levels_by_column,
    line_numbers,
)
from beast_core._reading.values.codes import settle_codes
from beast_core._reading.values.columns import typed_columns
from beast_core.formatting import counted, named, quoted

_NARROW = 50


@dataclass(frozen=True, eq=False, repr=False)
class Table(Printable):
    """A table as `read_table` read it.

    Attributes
    ----------
    frame : pandas.DataFrame
        The data. Column names are distinct strings, and rows are numbered from 0.
    notes : tuple of str
        Each guess, and each row or cell that was dropped. A clean CSV file has none.
    settings : mapping
        How the file was read, whether given or guessed, under the names of `read_table`'s options.
    sheets : tuple of str
        The names of a workbook's sheets, or of the tables in an R or JSON file.
    suspected_codes : tuple
        What looks like a code for a missing value, in the form that `missing` takes. The
        unmistakable ones are missing already, unless `keep_codes` was set.
    doubtful_rows : tuple of int
        The lines that were kept as data but may not be, in the form that `skip_rows` takes.
    lines : pandas.DataFrame or None
        The lines of a text file or sheet by number, each with its `text` and its `role`: "header",
        "data", "doubtful" or "left out". Of a long file it holds the ends, and the lines around
        each change of role. None for formats that have no lines.
    variable_labels : mapping
        What an SPSS, Stata, SAS or R file says that its columns hold.
    weights : str or None
        The column that an SPSS file declares as its weights. The reader does not apply them.
    sample_word : str or None
        A word as it was read, by which to judge an encoding that may be wrong.
    """

    frame: pd.DataFrame
    notes: tuple[str, ...]
    settings: Mapping[str, Any]
    sheets: tuple[str, ...]
    suspected_codes: tuple[Code, ...]
    doubtful_rows: tuple[int, ...] = ()
    lines: pd.DataFrame | None = None
    variable_labels: Mapping[str, str] = field(default_factory=dict)
    weights: str | None = None
    sample_word: str | None = None

    def __repr__(self) -> str:
        rows, columns = self.frame.shape
        size = f"Table of {counted(rows, 'row')} and {counted(columns, 'column')}"
        return "\n".join([size, *(f"Note: {note}" for note in self.notes)])


def read_table(
    source: Source,
    *,
    transpose: bool = False,
    missing: Iterable[Code] = (),
    keep_codes: bool = False,
    sheet: str | int | None = None,
    header_row: int | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    skip_rows: Iterable[int] = (),
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    ordered: Mapping[str, Sequence[str]] | None = None,
    as_text: Iterable[str] = (),
    identifiers: int | None = None,
) -> Table:
    """Read a table from a file or from text, and say what had to be guessed.

    The content decides the format. Options left at None are guessed, and those that do not apply
    to the format are ignored.

    Parameters
    ----------
    source : path, open file, bytes or str
        A string is a path, unless it has a line break: then it is the table's text. Wrap text
        from other people in `io.StringIO`, so that it is never a path. URLs are not fetched.
    transpose : bool
        For variables in rows, such as genes. The first identifier column gives the names.
    missing : list
        More codes for a missing value, as text or numbers. A pair `(column, code)` applies to
        that column only.
    keep_codes : bool
        Keep even unmistakable codes, such as -9999 among positive values.
    sheet : str or int, optional
        A sheet's name, or its position from 0. By default, the first with a table of numbers.
    header_row : int, optional
        The line or row with the names, counted from 1 as an editor shows it, or 0 for none.
    first_row, last_row : int, optional
        The first and the last line of data, counted in the same way.
    skip_rows : list of int
        Lines to leave out, such as a table's `doubtful_rows`.
    separator : str, optional
        One character. A space stands for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark of numbers such as "1,234", which can be read in two ways.
    encoding : str, optional
        Such as "utf-8" or "cp1252".
    day_first : bool, optional
        Whether 01/02/2024 is in February.
    ordered : mapping, optional
        For columns of ordered categories, their values from lowest to highest.
    as_text : list of str
        Columns whose cells stay as they are written, such as "007", or "X" among numbers.
    identifiers : int, optional
        With `transpose`, how many leading columns identify a row rather than measure it.

    Returns
    -------
    Table

    Raises
    ------
    InputError
        If the file is empty, binary, cut off, over a limit, or its rows do not line up.

    Examples
    --------
    >>> text = "Trial 7\\ndose;response\\n0,5;12\\n1,5;-999\\n2,5;19\\n"
    >>> table = read_table(text, missing=[-999])
    >>> table.frame
       dose  response
    0   0.5      12.0
    1   1.5       NaN
    2   2.5      19.0
    >>> table.notes[1]
    'Skipped line 1 above the table: “Trial 7”.'
    """
    options = ReadOptions(
        sheet=sheet,
        header_row=header_row,
        first_row=first_row,
        last_row=last_row,
        skip_rows=line_numbers(skip_rows),
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        day_first=day_first,
        missing=codes_by_column(missing),
        keep_codes=keep_codes,
        ordered=levels_by_column(ordered),
        as_text=column_names(as_text),
        transpose=transpose,
        identifiers=identifiers,
    )
    try:
        return _read(source, options)
    except MemoryError:
        raise InputError(f"The table does not fit in memory. {limits.ADVICE}") from None


def _read(source: Source, options: ReadOptions) -> Table:
    notes = Notes()
    cells = read_cells(source, options, notes)
    if isinstance(cells, CellGrid):
        return _table_in(cells, options, notes)
    if options.transpose:
        cells = transposed(cells, options.identifiers, notes)
    typed = typed_columns(distinct(cells[0], notes), cells[1], None, options, notes)
    return _table(typed, settle_codes(typed, [], options.keep_codes, notes), options, notes)


def _table_in(grid: CellGrid, options: ReadOptions, notes: Notes) -> Table:
    """Text or a sheet, where the table must first be found."""
    try:
        header, rows = largest_table(grid, options, notes)
        names, columns = name_columns(header, rows, notes)
        if options.transpose:
            names, columns = transposed((names, columns), options.identifiers, notes)
    except InputError as error:
        if len(notes.sheets) < 2:
            raise
        read = quoted(notes.guesses["sheet"])
        raise InputError(f"{error} This was sheet {read}, of {named(notes.sheets)}.") from None
    notes.guesses["first_row"], notes.guesses["last_row"] = grid.lines[rows[[0, -1]]].tolist()
    typed = typed_columns(distinct(names, notes), columns, grid.separator, options, notes)
    if options.transpose:
        suspects = settle_codes(typed, [], options.keep_codes, notes)
    else:
        # Totals are no codes, and codes make no row unlike the others. Hence this order.
        doubt(grid, rows[arithmetic.sums_of_runs(typed)], SUMS, notes)
        doubtful = np.searchsorted(rows, notes.doubtful).tolist()
        suspects = settle_codes(typed, doubtful, options.keep_codes, notes)
        doubt(grid, rows[arithmetic.unlike_others(typed)], UNLIKE, notes)
    return replace(
        _table(typed, suspects, options, notes),
        doubtful_rows=tuple(grid.lines[notes.doubtful].tolist()),
        lines=marked_lines(header, rows, notes.doubtful),
    )


def _table(
    typed: dict[str, Any], suspects: tuple[Code, ...], options: ReadOptions, notes: Notes
) -> Table:
    # Copying joins the columns into blocks, which makes a wide table much quicker to use.
    frame = pd.DataFrame(typed, copy=len(typed) > _NARROW)
    if notes.stand_ins:
        frame.attrs[STAND_INS] = notes.stand_ins
    weights = None
    if notes.weight_column is not None and not options.transpose:
        weights = frame.attrs[WEIGHTS] = list(typed)[notes.weight_column]
        notes.add(f"The file names {quoted(weights)} as the weight of its rows.")
    labels = {name: label for name, label in notes.variable_labels.items() if name in typed}
    found = notes.written(), notes.guesses, tuple(notes.sheets), suspects
    return Table(frame, *found, (), None, labels, weights, notes.sample_word)
