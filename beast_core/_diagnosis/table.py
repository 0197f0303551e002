"""A table as the diagnosis reads it: its groupings, its times, and scores of its measurements."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from beast_core._adjustment.responses import Responses
from beast_core._errors import InputError
from beast_core._sample import naming
from beast_core._sample.times import as_time
from beast_core._sample.variable import column_kind, make_variable
from beast_core._types import Floats, Ints

_MOST_COLUMNS = 100  # that are looked at whatever their names
_MOST_TIMES = 3
_MOST_SCORED = 8
_MOSTLY = 0.8  # of the rows must have a value
_HEAD = 1_000  # rows that show what kind of column it is
_REGULAR = 0.7  # of the gaps are the usual one, in a count of time with holidays


@dataclass(frozen=True, eq=False)
class Grouping:
    name: str
    codes: Ints  # a missing value is a group too
    sizes: Ints
    is_number: bool

    @property
    def count(self) -> int:
        return len(self.sizes)

    @property
    def is_contiguous(self) -> bool:
        """Whether the table is sorted by it."""
        return bool(np.count_nonzero(np.diff(self.codes)) < self.count)


@dataclass(frozen=True, eq=False)
class Time:
    names: tuple[str, ...]
    values: Floats  # NaN where one is missing
    is_named: bool  # or a date

    @cached_property
    def codes(self) -> Ints:
        return pd.factorize(self.values, use_na_sentinel=False)[0]

    @cached_property
    def order(self) -> Ints:
        """The rows that have a time, from the earliest."""
        return np.argsort(self.values, kind="stable")[: np.isfinite(self.values).sum()]

    @cached_property
    def repeats(self) -> bool:
        return bool((np.diff(self.values[self.order]) == 0).any())

    @cached_property
    def is_regular(self) -> bool:
        return is_regular(self.values)


class Survey:
    """What each column of a table could be. `variables` are tested, and so are nothing else."""

    def __init__(self, frame: pd.DataFrame, variables: Sequence[str]) -> None:
        self.n, self.variables = len(frame), list(variables)
        self.columns: dict[str, pd.Series] = {}
        for j, name in enumerate(map(str, frame.columns)):
            if j < _MOST_COLUMNS or name in variables or naming.is_telling(name):
                self.columns.setdefault(name, frame.iloc[:, j])
        self.others = [name for name in self.columns if name not in variables]
        self._numbers: dict[str, Floats | None] = {}

    def numbers(self, name: str) -> Floats | None:
        """None unless the column holds numbers."""
        if name not in self._numbers:
            column = self.columns[name]
            is_numeric = column.dtype.kind in "iuf"
            self._numbers[name] = column.to_numpy(float, na_value=np.nan) if is_numeric else None
        return self._numbers[name]

    def has_fractions(self, name: str) -> bool:
        if (values := self.numbers(name)) is None:
            return False
        head = values[:_HEAD][np.isfinite(values[:_HEAD])]
        return bool((head % 1).any())

    @cached_property
    def groupings(self) -> list[Grouping]:
        """The other columns whose values repeat, but for measurements."""
        found = []
        for name in self.others:
            if self.has_fractions(name) or self.columns[name].notna().mean() < _MOSTLY:
                continue
            with suppress(TypeError):  # cells such as lists cannot be compared
                codes, values = pd.factorize(self.columns[name], use_na_sentinel=False)
                if 1 < len(values) < self.n:
                    is_number = self.numbers(name) is not None
                    found.append(Grouping(name, codes, np.bincount(codes), is_number))
        return found

    @cached_property
    def times(self) -> list[Time]:
        """Dates and columns named as times, alone and as parts of each other; then even counts."""
        named = [
            name
            for name in [*self.others, *self.variables]  # a tested time still shows the subjects
            if naming.names_time(name) or self.columns[name].dtype.kind in "Mm"
        ]
        alone = list(self._joined([(name,) for name in named[: 2 * _MOST_TIMES]]))
        coarse = [time.names[0] for time in alone if time.repeats][:_MOST_TIMES]
        joined = self._joined([*combinations(coarse, 2), *combinations(coarse, 3)])
        counts = (
            Time((name,), values, False)
            for name in self.others
            if name not in named and not naming.names_subject(name) and not naming.names_row(name)
            if (values := self.numbers(name)) is not None and is_regular(values[: 5 * _HEAD], 0.9)
        )
        return [*alone, *joined, *counts]

    def _joined(self, choices: Sequence[tuple[str, ...]]) -> Iterator[Time]:
        for names in choices:
            with suppress(InputError):
                column = as_time([self.columns[name].rename(name) for name in names])
                values = _in_order(column)
                if np.isfinite(values).mean() > _MOSTLY and not np.isinf(values).any():
                    yield Time(names, values, True)

    def scores(self, names: Sequence[str]) -> Floats:
        """(rows, 2, columns): each one's level and spread, standardised, and 0 if missing."""
        kinds = [column_kind(self.columns[name].head(5 * _HEAD)) for name in names]
        values = np.column_stack([_in_order(self.columns[name]) for name in names])
        is_category = np.array([kind == "category" for kind in kinds])
        responses = Responses(values, np.zeros(len(names), dtype=bool), is_category)
        present, contrasts = responses.present, responses.contrasts(values, 2)
        counts = np.maximum(present.sum(axis=0), 1)
        centred = (contrasts - contrasts.sum(axis=1, keepdims=True) / counts) * present
        spreads = np.sqrt((centred**2).sum(axis=1, keepdims=True) / counts)
        return np.asarray(centred / np.where(spreads > 1e-9, spreads, np.inf)).swapaxes(0, 1)

    @cached_property
    def tested(self) -> Floats:
        return self.scores(self.variables)

    @cached_property
    def measurements(self) -> dict[str, Floats]:
        """The level scores of a few columns that show what the table's rows have in common."""
        numeric = [
            name
            for name in self.columns
            if self.numbers(name) is not None and not naming.is_telling(name)
            if not naming.names_row(name)
        ]
        numeric.sort(key=lambda name: not self.has_fractions(name))
        names = list(dict.fromkeys([*numeric[:_MOST_SCORED], *self.variables]))
        return dict(zip(names, self.scores(names)[:, 0].T, strict=True)) if names else {}


def is_regular(values: Floats, share: float = _REGULAR) -> bool:
    """Whether its distinct values mostly lie equally far apart, as months nearly do."""
    gaps = np.diff(np.unique(values[np.isfinite(values)]) / 2)
    return len(gaps) > 1 and bool(np.isclose(gaps, np.median(gaps), 0.12, 0).mean() > share)


def _in_order(column: pd.Series) -> Floats:
    """Numbers in the column's order, or of its categories; NaN where it has none."""
    values, present = np.full(len(column), np.nan), column.notna().to_numpy()
    if present.any():
        with suppress(InputError):
            values[present] = make_variable(str(column.name), column[present]).values
    return values
