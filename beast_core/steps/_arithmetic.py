"""New columns that follow from each row's own numbers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_choice
from beast_core._sample.variable import column_kind
from beast_core.formatting import named, quoted
from beast_core.steps._columns import as_dates, column_of, numbers_of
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
        return (
            f"log{str(self.base).removeprefix('e')}({self.column}{' + 1' if self.plus_one else ''})"
        )

    @property
    def _sources(self) -> tuple[str, ...]:
        return (self.column,)

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        base = check_choice("base", str(self.base), list(_LOGARITHMS))
        numbers, name = numbers_of(frame, self.column) + self.plus_one, quoted(self.column)
        kind = "natural" if base == "e" else f"base-{base}"
        words = f"the {kind} logarithm of {name}{' plus 1' if self.plus_one else ''}."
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
        return tidy(ratios, ratios), words + missing_in(below == 0, f"{quoted(self.by)} is 0")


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
            return tidy(first - second, first.abs() + second.abs()), f"{words}."
        if not all(is_date):
            raise InputError(f"Only one of {named(names)} holds dates. Choose two of a kind.")
        first, second = (as_dates(column_of(frame, name)) for name in names)
        if (first.dt.tz is None) != (second.dt.tz is None):
            raise InputError(f"Only one of {named(names)} has a time zone. Choose two of a kind.")
        return (first - second).dt.total_seconds() / 86_400, f"{words}, in days."


def tidy(values: pd.Series, size: pd.Series) -> pd.Series:
    """Without the rounding error of numbers of this size.

    As floats, 0.3 − 0.1 is less than 0.4 − 0.2. Ranks would take that for a dependence.
    """
    with np.errstate(all="ignore"):
        decimals = _DIGITS - np.ceil(np.log10(size.abs()))
        power = 10.0 ** decimals.where(decimals.between(0, _EXACT_POWERS))
        return pd.Series(((values * power).round() / power).fillna(values))
