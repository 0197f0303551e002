"""A choice of rows by one column."""

import datetime as dt
from dataclasses import KW_ONLY, dataclass
from typing import Any

import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.variable import column_kind
from beast_core.formatting import counted, named, quoted
from beast_core.steps._columns import as_dates, as_floats, as_text, column_of, spelled
from beast_core.steps._step import Prepared, Step


@dataclass(frozen=True)
class Filter(Step):
    """Keep the rows that match, or leave them out. A missing value never matches.

    A row matches if `column` has one of `values`, holds `text` in any letter case, or lies from
    `low` to `high`, of which one may be left open. Give one of these three. The ends count, and are
    numbers, seconds of a duration, days such as "2024-03-31" or minutes of the day such as "08:30".
    """

    column: str
    _: KW_ONLY
    values: tuple[str, ...] = ()
    text: str = ""
    low: float | str | None = None
    high: float | str | None = None
    leave_out: bool = False

    def apply(self, frame: pd.DataFrame) -> Prepared:
        matches, test = self._matches(column_of(frame, self.column))
        kept = frame[~matches if self.leave_out else matches].reset_index(drop=True)
        where = f"{quoted(self.column)} {test}"
        if len(kept) == 0:
            raise InputError(
                f"No row would be left: {where} in {'every' if self.leave_out else 'no'} row."
            )
        verb = "Left out" if self.leave_out else "Kept"
        share = f"{int(matches.sum()):,} of {counted(len(frame), 'row')}"
        return Prepared(kept, f"{verb} the {share} where {where}.")

    def _matches(self, column: pd.Series) -> tuple[pd.Series, str]:
        is_range = (self.low, self.high) != (None, None)
        if bool(self.values) + bool(self.text) + is_range != 1:
            raise InputError("Say which rows match: by values, by text or by a range.")
        if self.values:
            values = list(map(spelled, self.values))
            test = f"is {'one of ' if len(values) > 1 else ''}{named(values)}"
            return as_text(column).isin(values), test
        if self.text:
            matches = as_text(column).str.contains(self.text, case=False, regex=False)
            return matches, f"contains {quoted(self.text)}"
        return self._in_range(column)

    def _in_range(self, column: pd.Series) -> tuple[pd.Series, str]:
        kind = column_kind(column)
        try:
            low, high = (None if end is None else _end(end, kind) for end in (self.low, self.high))
        except (TypeError, ValueError):
            refusal = f"The range does not fit the kind of values in {quoted(self.column)}."
            if kind in ("number", "duration"):
                refusal += " Write a number as in 2.5 or 1250, with no mark between thousands."
            raise InputError(refusal) from None
        scale = _on_scale(column, kind)
        matches = (scale >= low if low is not None else scale.notna()) & (
            scale <= high if high is not None else scale.notna()
        )
        least, most = ("or more", "or less") if kind == "number" else ("or later", "or earlier")
        unit = ""
        if kind == "duration":
            least, most, unit = "or longer", "or shorter", " seconds"
        if low is None or high is None:
            end, side = (high, most) if low is None else (low, least)
            test = f"is {spelled(end)}{unit} {side}"
        else:
            test = f"is from {spelled(low)} to {spelled(high)}{unit}"
        return matches.fillna(False).astype(bool), test


def _end(end: Any, kind: str | None) -> Any:
    if kind == "date":
        return pd.Timestamp(dt.date.fromisoformat(end))
    if kind == "time":
        return dt.time.fromisoformat(end).isoformat("minutes")
    if kind not in ("number", "duration"):
        raise TypeError
    return end + 0.0  # which refuses text


def _on_scale(column: pd.Series, kind: str | None) -> pd.Series:
    if kind == "date":
        return pd.Series(as_dates(column).dt.tz_localize(None).dt.normalize())
    if kind == "duration":
        return pd.Series(pd.to_timedelta(column).dt.total_seconds())
    if kind == "time":
        return as_text(column).str[:5]
    return as_floats(column)
