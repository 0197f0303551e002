"""What a column stands for."""

from dataclasses import dataclass

import pandas as pd

from beast_core._errors import InputError, check_choice
from beast_core._sample.times import as_time
from beast_core._sample.variable import column_kind, column_problem
from beast_core.formatting import counted, named, quoted
from beast_core.steps._columns import (
    as_floats,
    as_text,
    column_of,
    is_yes_or_no,
    scored,
    spelled,
    values_of,
    with_column,
)
from beast_core.steps._step import Prepared, Step

_MOST_LEVELS_NAMED = 7


@dataclass(frozen=True)
class Role(Step):
    """Convert `column` to a "number", an "ordered" or unordered "category", a "time", or the text
    of an "identifier".

    `levels` are an ordered column's values from the lowest to the highest. Numbers need none.
    """

    column: str
    role: str
    levels: tuple[str, ...] = ()

    def apply(self, frame: pd.DataFrame) -> Prepared:
        check_choice("role", self.role, ("ordered", *_CONVERSIONS))
        column = column_of(frame, self.column)
        if self.role == "ordered":
            column, words = _ordered(column, self.levels)
        else:
            column, words = _CONVERSIONS[self.role](column)
        note = f"Took {quoted(self.column)} as {words}"
        return Prepared(with_column(frame, self.column, column), note)


def _number(column: pd.Series) -> tuple[pd.Series, str]:
    kind = column_kind(column)
    if kind == "number":
        return column, "a number."
    if is_yes_or_no(column):
        return as_floats(column), "a number: 1 for true and 0 for false."
    if kind == "duration":
        return pd.Series(pd.to_timedelta(column).dt.total_seconds()), "a number of seconds."
    numbers = pd.to_numeric(as_text(column), errors="coerce")
    lost = column[numbers.isna() & column.notna()]
    if lost.empty:
        return numbers, "a number."
    if kind == "ordered":
        places, words = scored(column, list(map(spelled, column.cat.categories)))
        return places, f"a number, {words}."
    example = quoted(spelled(lost.iloc[0]))
    if numbers.isna().all():
        is_unordered = kind in ("binary", "category")
        advice = " To number its values, first give them an order." if is_unordered else ""
        raise InputError(
            f"{quoted(str(column.name))} holds no numbers, but values such as {example}.{advice}"
        )
    cells = counted(len(lost), "cell")
    return numbers, f"a number. Made {cells} missing for holding none, such as {example}."


def _ordered(column: pd.Series, given: tuple[str, ...]) -> tuple[pd.Series, str]:
    name, values = quoted(str(column.name)), values_of(column)
    has_order = column_kind(column) not in (None, "binary", "category") or is_yes_or_no(column)
    levels = list(dict.fromkeys(map(spelled, given))) or (values if has_order else [])
    if not values:
        raise InputError(f"{name} has no values to order.")
    if unplaced := sorted(set(values) - set(levels)):
        raise InputError(f"The order of {name} lacks {named(unplaced)}. Give each value its place.")
    shown = list(map(quoted, levels))
    if len(shown) > _MOST_LEVELS_NAMED:
        shown[3:-1] = ["…"]
    ordered = as_text(column).astype(pd.CategoricalDtype(pd.Index(levels), ordered=True))
    return ordered, f"ordered: {' < '.join(shown)}."


def _category(column: pd.Series) -> tuple[pd.Series, str]:
    values = values_of(column)
    column = as_text(column).astype(pd.CategoricalDtype(pd.Index(values, dtype="str")))
    words = f"a category with {counted(len(values), 'value')}."
    if problem := column_problem(column):
        words += f" It {problem}, so it cannot be tested."
    return column, words


def _time(column: pd.Series) -> tuple[pd.Series, str]:
    kind = column_kind(column)
    times = as_time([as_floats(column) if kind == "number" else column])
    if column_kind(times) == kind or times.isna().all():
        return column, "a time."
    first = int(column.notna().argmax())
    example, date = spelled(column.iloc[first]), spelled(times.iloc[first])
    return times, f"a time, reading {quoted(example)} as {date}."


def _identifier(column: pd.Series) -> tuple[pd.Series, str]:
    return as_text(column), "an identifier: it names rows or subjects."


_CONVERSIONS = {"number": _number, "category": _category, "time": _time, "identifier": _identifier}
