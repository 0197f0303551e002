"""One column as something that can be ranked, and shown again in its own units."""

import datetime as dt
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt
import pandas as pd
from pandas.api import types

from beast_core._errors import InputError
from beast_core._sample import categories
from beast_core._sample.ranks import count_smaller
from beast_core._types import Ints
from beast_core.formatting import number, quoted

Kind: TypeAlias = Literal["number", "date", "time", "duration", "ordered", "binary", "category"]

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")
_UNORDERED = ("boolean", "string", "categorical", "empty")


@dataclass(frozen=True, eq=False)
class Variable:
    """A column without missing values.

    `values` are in the column's order. They are the numbers themselves, counts of `unit` for
    dates, times and durations, and otherwise positions in `categories`.
    """

    name: str
    values: npt.NDArray[Any]
    kind: Kind = "number"
    categories: tuple[str, ...] = ()
    time_zone: dt.tzinfo | None = None
    unit: Literal["us", "ns"] = "us"
    exact: npt.NDArray[Any] | None = None  # Python's numbers, where floats would tie them
    note: str | None = None

    @property
    def unordered(self) -> bool:
        return self.kind in ("binary", "category")

    def renumbered(self, numbers: Ints) -> "Variable":
        """With its categories in a new order, given each row's new position."""
        old = np.zeros(numbers.max() + 1, dtype=np.int64)
        old[numbers] = self.values
        return replace(self, values=numbers, categories=tuple(self.categories[k] for k in old))

    def take(self, rows: Ints) -> "Variable":
        exact = None if self.exact is None else self.exact[rows]
        return replace(self, values=self.values[rows], exact=exact)

    def smaller(self) -> Ints:
        """For each row, how many rows have a smaller value."""
        return self._smaller

    @cached_property
    def _smaller(self) -> Ints:
        smaller = count_smaller(self.values if self.exact is None else self.exact)
        smaller.flags.writeable = False  # every caller gets this one
        return smaller

    def original(self, value: Any) -> Any:
        """One of `values` as the caller gave it."""
        if self.kind == "number":
            return value
        if self.categories:
            return self.categories[int(value)]
        if self.kind == "duration":
            return pd.Timedelta(int(value), unit=self.unit)
        moment = pd.Timestamp(int(value), unit=self.unit, tz=self.time_zone)
        return moment.time() if self.kind == "time" else moment

    def show(self, value: Any, digits: int = 3) -> str:
        """One of `values` as text, in the column's own units."""
        original = self.original(value)
        if self.kind == "number":
            return number(value, digits)
        if self.kind == "duration":
            size = abs(original)
            text = str(size.floor("us").to_pytimedelta())
            if size.nanoseconds:
                text += f"{'' if size.microseconds else '.000000'}{size.nanoseconds:03}"
            return f"{'−' if value < 0 else ''}{text}"
        if self.kind == "date":
            return str(original.tz_localize(None)).removesuffix(" 00:00:00")
        return str(original)


def column_kind(column: pd.Series) -> Kind | None:
    """How a column would be tested, or None if it cannot be; `column_problem` then says why.

    A "number", "date", "time", "duration" or "ordered" category is ranked. Text, booleans and
    unordered categories are "binary" with two values, and a "category" with more.
    """
    column = dense(column)
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
        return "ordered"
    inferred = types.infer_dtype(column, skipna=True)
    if inferred in _NUMBERS:
        return "number"
    if inferred in ("datetime64", "datetime", "date", "period"):
        return "date"
    if inferred in ("timedelta64", "timedelta"):
        return "duration"
    if inferred == "time":
        return "time"
    if inferred in _UNORDERED and not categories.label_problem(column):
        return "category" if categories.count_values(column) > 2 else "binary"
    return None


def dense(column: pd.Series) -> pd.Series:
    sparse = isinstance(column.dtype, pd.SparseDtype)
    return pd.Series(np.asarray(column), column.index, name=column.name) if sparse else column


def column_problem(column: pd.Series) -> str | None:
    """Why a column cannot be tested, to follow its name; None if it can."""
    if column_kind(column):
        return None
    if types.infer_dtype(dense(column), skipna=True) in _UNORDERED:
        return categories.label_problem(column)
    example = next((v for v in column.head(1000) if isinstance(v, str)), None)
    if example is None:
        return f"holds values without an order, such as {quoted(str(column.dropna().iloc[0]))}"
    return f"mixes text, such as {quoted(example)}, with other values"


def make_variable(name: str, column: pd.Series) -> Variable:
    """Convert a column that has no missing value."""
    kind, column = column_kind(column), dense(column)
    if kind == "number":
        return _number_variable(name, column)
    if kind in ("ordered", "binary"):
        codes, values = categories.coded(column)
        return Variable(name, codes, kind, values)
    if kind == "category":
        codes, values, note = categories.pool_rare(name, *categories.coded(column))
        return Variable(name, codes, kind if len(values) > 2 else "binary", values, note=note)
    if kind == "date":
        return _date_variable(name, column)
    if kind == "time":
        since_midnight = pd.to_timedelta([t.replace(tzinfo=None).isoformat() for t in column])
        return Variable(name, since_midnight.as_unit("us").to_numpy().astype(np.int64), kind)
    if kind == "duration":
        return _counted(name, kind, pd.TimedeltaIndex(column))
    raise InputError(
        f"Column “{name}” {column_problem(column)}, so it cannot be tested. Choose a column of "
        "numbers, dates or categories, or join its values into fewer groups."
    )


def _date_variable(name: str, column: pd.Series) -> Variable:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    try:
        dates = pd.DatetimeIndex(column)
    except (TypeError, ValueError):
        raise InputError(
            f"Column “{name}” mixes time zones. Convert its dates to one zone."
        ) from None
    instants = dates if dates.tz is None else dates.tz_convert(None)
    return replace(_counted(name, "date", instants), time_zone=dates.tz)


def _counted(name: str, kind: Kind, times: pd.DatetimeIndex | pd.TimedeltaIndex) -> Variable:
    unit: Literal["us", "ns"] = "ns" if times.unit == "ns" else "us"
    return Variable(name, times.as_unit(unit).to_numpy().astype(np.int64), kind, unit=unit)


def _number_variable(name: str, column: pd.Series) -> Variable:
    """Whole numbers stay whole: above 2**53 floats would tie them."""
    dtype: Any = getattr(column.dtype, "numpy_dtype", column.dtype)
    if types.is_integer_dtype(dtype):
        return Variable(name, column.to_numpy(dtype, copy=True))
    if types.is_float_dtype(dtype):
        return Variable(name, column.to_numpy(float, copy=True))
    exact = column.to_numpy(object, copy=True)
    if (whole := np.array(exact.tolist())).dtype.kind in "iu":
        return Variable(name, whole)
    largest = sys.float_info.max
    values = [float(v if abs(v) <= largest else np.inf * (1 if v > 0 else -1)) for v in exact]
    return Variable(name, np.array(values), exact=exact)
