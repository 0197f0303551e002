"""Columns whose values are not what they seem: shares of a whole, and censored times."""

import numpy as np
import pandas as pd

from beast_core._diagnosis.check import RowCheck
from beast_core._diagnosis.table import Survey
from beast_core._sample import naming
from beast_core.formatting import quoted

_ROWS, _MOST_COLUMNS = 200, 1_000  # that are searched for shares
# Rounding leaves a sum this share of the variance that unrelated parts would give it.
_ROUNDING = 1e-3
_MOST_MARKS = 3  # censored, the event, and a competing one


def constant_sums(frame: pd.DataFrame) -> tuple[tuple[str, ...], ...]:
    """Runs of numeric columns, none negative, that add up to the same in every row."""
    head = frame.iloc[:: max(len(frame) // _ROWS, 1), :_MOST_COLUMNS]
    head = head.select_dtypes("number", exclude=["timedelta", "complex"])
    values = head.to_numpy(float, na_value=np.nan)
    is_part = ~((values < 0) | (values > 1e150)).any(axis=0) & (np.isnan(values).mean(axis=0) < 0.2)
    names, values = head.columns[is_part], values[:, is_part]
    values = values[~np.isnan(values).any(axis=1)]
    if len(values) < 8:
        return ()
    varies = np.ptp(values, axis=0) > 0
    names, values = names[varies], values[:, varies] - values[:, varies].mean(axis=0)
    found, start, variances = [], 0, values.var(axis=0)
    while start < len(names) - 1:
        of_sums = np.cumsum(values[:, start:], axis=1).var(axis=0)
        ratios = of_sums / np.cumsum(variances[start:])
        # Small shares hardly move a sum, so the run ends where the sum varies least.
        end = start + int(ratios.argmin()) + 1
        # A column before the run would hardly move it either, if it varies little.
        is_needed = np.var(values[:, start + 1 : end].sum(axis=1)) > 2 * of_sums[end - start - 1]
        if ratios.min() < _ROUNDING and is_needed:
            found.append(tuple(map(str, names[start:end])))
            start = end
        else:
            start += 1
    return tuple(found)


def censoring(survey: Survey) -> RowCheck | None:
    """A tested duration, beside a column that may say where its event was not seen."""
    for time in filter(naming.names_duration, survey.variables):
        values = survey.numbers(time)
        if values is None or (values < 0).any() or survey.columns[time].nunique() <= _MOST_MARKS:
            continue
        for mark in filter(naming.names_censoring, survey.columns):
            if mark != time and 1 < survey.columns[mark].astype(str).nunique() <= _MOST_MARKS:
                return RowCheck(
                    f"Some values of {quoted(time)} only say that the event had not yet happened. "
                    "This test would take them as exact, so a difference in follow-up would pass "
                    "for a dependence. Use a log-rank test or a Cox model.",
                    {},
                    f"Does {quoted(mark)} mark rows where {quoted(time)} ended before the event "
                    "was seen?",
                )
    return None
