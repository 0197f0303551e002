"""New columns that follow from each row's own numbers."""

import contextlib
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_choice, check_whole
from beast_core._sample.variable import column_kind
from beast_core.formatting import named, quoted, some
from beast_core.steps._columns import as_dates, column_of, numbers_of, spelled
from beast_core.steps._role import scored
from beast_core.steps._step import NewColumn, missing_in

_LOGARITHMS = {"e": np.log, "2": np.log2, "10": np.log10}
_DIGITS = 14
_EXACT_POWERS = 22  # of ten, as floats


@dataclass(frozen=True)
class Logarithm(NewColumn):
    """The logarithm of `column`, or of 1 more, to `base` "e", "2" or "10".

    It is missing where there is none: at 0 and below.
    """

    column: str
    base: str = "e"
    plus_one: bool = False

    @property
    def _default_name(self) -> str:
        return f"log{str(self.base).removeprefix('e')}({self.column}{' + 1' * self.plus_one})"

    @property
    def _sources(self) -> tuple[str, ...]:
        return (self.column,)

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        base = check_choice("base", str(self.base), list(_LOGARITHMS))
        numbers, name = numbers_of(frame, self.column) + self.plus_one, quoted(self.column)
        kind = "natural" if base == "e" else f"base-{base}"
        words = f"the {kind} logarithm of {name}{' plus 1' * self.plus_one}."
        words += missing_in(numbers <= 0, f"{name} is {'−1' if self.plus_one else '0'} or less")
        return pd.Series(_LOGARITHMS[base](numbers.where(numbers > 0))), words


@dataclass(frozen=True)
class Ratio(NewColumn):
    """`column` divided `by` another. It is missing where that one is 0."""

    column: str
    by: str

    @property
    def _default_name(self) -> str:
        return f"{self.column} / {self.by}"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.column, self.by

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        above, below = numbers_of(frame, self.column), numbers_of(frame, self.by)
        ratios = above / below.where(below != 0)
        words = f"{quoted(self.column)} divided by {quoted(self.by)}."
        return _tidy(ratios, ratios), words + missing_in(below == 0, f"{quoted(self.by)} is 0")


@dataclass(frozen=True)
class Difference(NewColumn):
    """`column` `minus` another. That of two dates is in days."""

    column: str
    minus: str

    @property
    def _default_name(self) -> str:
        return f"{self.column} − {self.minus}"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.column, self.minus

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        names, words = self._sources, f"{quoted(self.column)} minus {quoted(self.minus)}"
        is_date = [column_kind(column_of(frame, name)) == "date" for name in names]
        if not any(is_date):
            first, second = (numbers_of(frame, name) for name in names)
            return _tidy(first - second, first.abs() + second.abs()), f"{words}."
        if not all(is_date):
            raise InputError(f"Only one of {named(names)} holds dates. Choose two of a kind.")
        first, second = (as_dates(column_of(frame, name)) for name in names)
        if (first.dt.tz is None) != (second.dt.tz is None):
            raise InputError(f"Only one of {named(names)} has a time zone. Choose two of a kind.")
        return (first - second).dt.total_seconds() / 86_400, f"{words}, in days."


@dataclass(frozen=True)
class Mean(NewColumn):
    """Each row's mean of `columns`, which are numbers or answers on one ordered scale.

    A row needs all its items, or with `fewest` that many; the mean is then of those that it has.
    """

    columns: tuple[str, ...]
    fewest: int | None = None

    @property
    def _default_name(self) -> str:
        return f"mean of {some(list(map(str, self.columns)))}"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.columns

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        names = list(dict.fromkeys(self.columns))
        if len(names) < 2:
            raise InputError("Choose at least two items for a mean.")
        fewest = len(names) if self.fewest is None else check_whole("fewest", self.fewest, 1, 10**9)
        if fewest > len(names):
            raise InputError(f"A row cannot have {fewest} of {len(names)} items. Ask for fewer.")
        items, scoring = _items(frame, names)
        present = items.count(axis="columns")
        with np.errstate(all="ignore"):
            sums = _tidy(items.sum(axis="columns"), items.abs().sum(axis="columns"))
        means = sums / present.where(present >= fewest)
        words = f"the mean of {named(names)}{scoring}."
        if partial := int(present.between(fewest, len(names) - 1).sum()):
            words += f" In {partial:,} of the rows it is the mean of only the items present."
        lack = "an item is missing" if fewest == len(names) else f"fewer than {fewest} are present"
        return _tidy(means, means), words + missing_in(present < fewest, lack)


def _items(frame: pd.DataFrame, names: list[str]) -> tuple[pd.DataFrame, str]:
    columns = [column_of(frame, name) for name in names]
    if any(column_kind(column) != "ordered" for column in columns):
        return pd.concat([numbers_of(frame, name) for name in names], axis="columns"), ""
    scale = _common_scale(columns)
    scores = [scored(column, scale) for column in columns]
    return pd.concat([places for places, _ in scores], axis="columns"), f", scored {scores[0][1]}"


def _common_scale(columns: list[pd.Series]) -> list[str]:
    """An item may lack an answer that nobody gave, so its own places would be off."""
    scales = [list(map(spelled, column.cat.categories)) for column in columns]
    neighbours = {pair for scale in scales for pair in pairwise(scale)}
    sorter = TopologicalSorter[str]({level: [] for scale in scales for level in scale})
    for lower, higher in neighbours:
        sorter.add(higher, lower)
    with contextlib.suppress(CycleError):
        if (scale := list(sorter.static_order())) and set(pairwise(scale)) <= neighbours:
            return scale
    raise InputError(
        f"The answers in {named([column.name for column in columns])} do not form one scale. "
        "Give them the same order, or make each a number."
    )


def _tidy(values: pd.Series, size: pd.Series) -> pd.Series:
    """Without the rounding error of numbers of this size.

    As floats, 0.3 − 0.1 is less than 0.4 − 0.2. Ranks would take that for a dependence.
    """
    with np.errstate(all="ignore"):
        decimals = _DIGITS - np.ceil(np.log10(size.abs()))
        power = 10.0 ** decimals.where(decimals.between(0, _EXACT_POWERS))
        return pd.Series(((values * power).round() / power).fillna(values))
