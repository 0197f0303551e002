"""Which columns look like a subject or a time."""

from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.naming import names_row, names_subject, names_time
from beast_core._sample.times import as_time
from beast_core._sample.variable import Variable, column_kind, make_variable
from beast_core._types import Ints

_MOST_COLUMNS, _MOST_TIMES = 100, 3


class Columns:
    """The other columns of a table, on some of its rows. Each has a value in most of them."""

    def __init__(self, frame: pd.DataFrame, rows: Ints, taken: Collection[str]) -> None:
        self.all: dict[str, pd.Series] = {}
        self._repeating: set[str] = set()  # in the whole table
        for j, name in enumerate(map(str, frame.columns)):
            telling = j < _MOST_COLUMNS or names_subject(name) or names_time(name)
            if telling and name not in taken and len(self.all) < 2 * _MOST_COLUMNS:
                column = frame.iloc[rows, j].reset_index(drop=True).rename(name)
                if column.notna().mean() > 0.8 and not _is_measurement(name, column):
                    self.all[name] = column
                    if not frame.iloc[:, j].is_unique:
                        self._repeating.add(name)

    def groupings(self) -> Iterator[tuple[str, pd.Series]]:
        return ((name, own) for name, own in self.all.items() if not own.dropna().is_unique)

    def times(self) -> Iterator[tuple[tuple[str, ...], Ints, Variable]]:
        """Their columns, the rows that have one, and the times, which may repeat."""
        alone = [name for name, column in self.all.items() if _is_time(name, column)][:_MOST_TIMES]
        coarse = [name for name in alone if name in self._repeating]
        for names in (
            *((name,) for name in alone if name not in coarse or not self.all[name].is_unique),
            *combinations(coarse, 2),
            *combinations(coarse, 3),
        ):
            try:
                time = as_time([self.all[name] for name in names]).dropna()
            except InputError:
                continue
            variable = make_variable(names[0], time)
            if np.isfinite(variable.values).all():
                yield names, time.index.to_numpy(), variable


def _is_measurement(name: str, column: pd.Series) -> bool:
    if column_kind(column.head(1000)) != "number" or names_subject(name) or names_time(name):
        return False
    return bool((column.head(1000).dropna() % 1 != 0).any()) and not _is_regular(column)


def _is_regular(column: pd.Series) -> bool:
    with np.errstate(all="ignore"):
        gaps = np.diff(np.sort(column.dropna().to_numpy(float)))
        usual = np.median(gaps)
        return bool(usual > 0 and np.isclose(gaps, usual, rtol=0.05).mean() > 0.9)


def _is_time(name: str, column: pd.Series) -> bool:
    kind = column_kind(column)
    if kind in ("date", "time", "duration") or names_time(name):
        return True
    numbers_rows = names_row(name) or names_subject(name)
    return kind == "number" and not numbers_rows and _is_regular(column)
