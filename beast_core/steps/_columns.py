"""A table's columns as steps read them: by name, as text or as numbers."""

import contextlib
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.naming import label_of
from beast_core._sample.variable import column_kind, dense
from beast_core.formatting import named, quoted
from beast_core.limits import MAX_CELLS


def column_of(frame: pd.DataFrame, name: str) -> pd.Series:
    label = label_of(frame.columns, name)
    if label not in frame.columns:
        raise InputError(f"The table has no column {quoted(str(name))}.")
    if not isinstance(column := frame[label], pd.Series):
        raise InputError(f"The table has several columns {quoted(name)}. Rename them.")
    return dense(column)


def with_column(frame: pd.DataFrame, name: str, column: pd.Series) -> pd.DataFrame:
    frame = frame.copy(deep=False)
    frame[label_of(frame.columns, name)] = column
    return frame


def spelled(value: object) -> str:
    """One gap turns whole numbers into floats, which must not change their spelling."""
    if isinstance(value, float | np.floating):
        return str(value + 0.0).removesuffix(".0")
    return str(value).removesuffix(" 00:00:00") if isinstance(value, pd.Timestamp) else str(value)


def as_text(column: pd.Series) -> pd.Series:
    if column.dtype == "str":
        return column
    codes, values = pd.factorize(column)
    texts = pd.array([*map(spelled, values), None], dtype="str")
    return pd.Series(texts.take(codes), column.index, name=column.name)


def values_of(column: pd.Series) -> list[str]:
    """A column's different values, lowest first, spelled as `Filter`, `Merge` and `Role` take them.

    >>> values_of(pd.Series([10, 2.5, None, 10]))
    ['2.5', '10']
    """
    values = column.dropna().drop_duplicates()
    values = as_text(values) if values.dtype == object and not column_kind(values) else values
    return list(dict.fromkeys(as_text(values.sort_values())))


def is_yes_or_no(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column, skipna=True) == "boolean"


def as_floats(column: pd.Series) -> pd.Series:
    return pd.Series(column.to_numpy(float, na_value=np.nan), column.index, name=column.name)


def numbers_of(frame: pd.DataFrame, name: str) -> pd.Series:
    column = column_of(frame, name)
    if column_kind(column) != "number" and not is_yes_or_no(column):
        raise InputError(
            f"{quoted(name)} is not a column of numbers. Choose another, or first give it the role "
            "of a number."
        )
    return as_floats(column)


def as_dates(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, pd.PeriodDtype):
        return pd.Series(column.dt.to_timestamp())
    try:
        return pd.to_datetime(column)
    except ValueError:
        raise InputError(f"{quoted(str(column.name))} mixes time zones.") from None


def scored(column: pd.Series, scale: list[str]) -> tuple[pd.Series, str]:
    """Each value's place on the scale, and that in words."""
    places = as_text(column).map({level: k for k, level in enumerate(scale, 1)}).astype(float)
    return places, f"from 1 for {quoted(scale[0])} to {len(scale)} for {quoted(scale[-1])}"


def common_scale(columns: list[pd.Series]) -> list[str]:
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


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table would have {rows * columns:,} cells, and the limit is {MAX_CELLS:,}. "
            "First filter the rows that you need."
        )
