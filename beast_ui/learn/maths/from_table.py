"""Two columns of a visitor's table, as a sample that the lessons can use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core import InputError, column_kind
from beast_core.formatting import counted, quoted
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.shapes import CHANCE_SEED, Cloud

_SECONDS_A_YEAR = 365.2425 * 86_400


@dataclass(frozen=True, eq=False)
class TableSample:
    ranks: Cloud  # all distinct
    values: Cloud
    titles: tuple[str, ...]  # of the values' axes
    note: str  # what was done to the columns


def table_sample(columns: pd.DataFrame, sizes: Sequence[int]) -> TableSample:
    """A random part of the complete rows, of the largest of `sizes` that they allow."""
    columns = columns.dropna()
    for name, column in columns.items():
        if column_kind(column) == "number":
            columns = columns[np.isfinite(columns[name].to_numpy(float))]
    if len(columns) < sizes[0]:
        has = counted(len(columns), "row")
        raise InputError(f"These columns share {has} with values, and a lesson needs {sizes[0]}.")
    n = max(size for size in sizes if size <= len(columns))
    rng = np.random.default_rng(CHANCE_SEED)
    rows = columns.iloc[np.sort(rng.choice(len(columns), n, replace=False))]

    notes = []
    if n < len(columns):
        notes.append(f"{n} of the {len(columns):,} complete rows, drawn at random.")
    titles, values = zip(*(_as_numbers(rows[name]) for name in rows), strict=True)
    if any(len(np.unique(each)) < n for each in values):
        notes.append("Equal values are ranked in a random order.")
    for name, each in zip(rows, values, strict=True):
        if not np.ptp(each):
            raise InputError(f"{quoted(str(name))} has only one value in the rows used.")
        if column_kind(rows[name]) == "category":
            notes.append(f"The order of the groups of {quoted(str(name))} means nothing.")
    # Ranked by row, the ties of both columns would share an order, and look dependent.
    ranks = (np.lexsort((rng.random(n), each)).argsort().astype(float) for each in values)
    return TableSample(Cloud(*ranks), Cloud(*values), titles, " ".join(notes))


def _as_numbers(column: pd.Series) -> tuple[str, Floats]:
    if column_kind(column) == "number":
        return str(column.name), column.to_numpy(float)
    if pd.api.types.is_datetime64_any_dtype(column):
        seconds = np.array([moment.timestamp() for moment in column])
        return f"{column.name} (year)", 1970 + seconds / _SECONDS_A_YEAR
    return f"{column.name} (values numbered)", pd.factorize(column, sort=True)[0] + 1.0
