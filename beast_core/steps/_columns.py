"""A table's columns as steps read them: by name, as text or as numbers."""

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.variable import column_kind, dense
from beast_core.formatting import quoted


def column_of(frame: pd.DataFrame, name: str) -> pd.Series:
    if name not in frame.columns:
        raise InputError(f"The table has no column {quoted(str(name))}.")
    if not isinstance(column := frame[name], pd.Series):
        raise InputError(f"The table has several columns {quoted(name)}. Rename them.")
    return dense(column)


def with_column(frame: pd.DataFrame, name: str, column: pd.Series) -> pd.DataFrame:
    frame = frame.copy(deep=False)
    frame[name] = column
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
