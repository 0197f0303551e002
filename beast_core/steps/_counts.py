"""A table of counts as the rows that it counts."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from beast_core._batches import stream
from beast_core._errors import InputError
from beast_core._reading.notes import WEIGHTS
from beast_core._sample.naming import label_of
from beast_core.formatting import counted, named, number, quoted
from beast_core.limits import MAX_CELLS, MAX_VALUES
from beast_core.steps._columns import numbers_of, spelled
from beast_core.steps._step import Prepared, Step, free_name


@dataclass(frozen=True)
class Counts(Step):
    """Repeat each row as often as `columns` say, in a fixed random order, and drop those columns.

    Several columns are a cross table: a new column, `name`, says which of them counted each row. A
    missing count counts nothing. Negative and fractional counts are refused. `drop` names
    further columns that say nothing about a case, such as totals and percentages.
    """

    columns: tuple[str, ...]
    _: KW_ONLY
    name: str = ""
    drop: tuple[str, ...] = ()

    def apply(self, frame: pd.DataFrame) -> Prepared:
        names = list(dict.fromkeys(label_of(frame.columns, name) for name in self.columns))
        if not names:
            raise InputError("Choose the column that holds the counts.")
        counts = np.column_stack([_counts(frame, name) for name in names])  # (rows, columns)
        asides = (label_of(frame.columns, name) for name in self.drop)
        dropped = [name for name in asides if name in frame and name not in names]
        rest, is_cross = frame.drop(columns=[*names, *dropped]), len(names) > 1
        with np.errstate(over="ignore"):
            _check_size(float(np.nansum(counts)), rest.shape[1] + is_cross)
        cells = np.repeat(np.arange(counts.size), np.nan_to_num(counts).astype(int).ravel())
        stream(0, len(cells)).shuffle(cells)  # in blocks, the rows would look like a series
        rows = rest.iloc[cells // len(names)].reset_index(drop=True)
        if rows.attrs.get(WEIGHTS) in names:  # they were counts, and are now the rows
            del rows.attrs[WEIGHTS]
        note = (
            f"Took {named(names)} as counts: {counted(len(frame), 'row')} became {len(rows):,}, "
            "one for each case."
        )
        if is_cross:
            name = free_name(rest, self.name or "outcome")
            rows[name] = pd.array(names, dtype="str").take(cells % len(names))
            note += f" {quoted(name)} says which column counted it."
        if dropped:
            note += f" Dropped {named(dropped)}."
        if gaps := int(np.isnan(counts).sum()):
            note += f" Took {counted(gaps, 'missing count')} as 0."
        return Prepared(rows, note)


def _counts(frame: pd.DataFrame, name: str) -> pd.Series:
    counts = numbers_of(frame, name)
    wrong = counts[counts.notna() & ((counts < 0) | (counts % 1 != 0))]
    if len(wrong):
        raise InputError(
            f"{quoted(name)} holds {spelled(wrong.iloc[0])}, but a count is a whole number from 0 "
            "up. Weights and percentages cannot stand for rows."
        )
    return counts


def _check_size(rows: float, columns: int) -> None:
    if not columns:
        raise InputError("The table has no other column to say what was counted.")
    if not rows:
        raise InputError("The counts add up to 0, so no row would be left.")
    most = min(MAX_VALUES // 2, MAX_CELLS // columns)  # what a test of a pair takes, and a table
    if rows > most:
        raise InputError(
            f"The counts add up to {number(rows)} rows, and the limit for this table is {most:,}. "
            "First filter the rows that you need."
        )
