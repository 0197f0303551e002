"""Whether a table's rows are one series in time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from beast_core._adjustment.least_squares import Adjustment, GroupMeans
from beast_core._diagnosis.check import (
    CLEAR_Z,
    HARMFUL_INFLATION,
    STRONG_LIKENESS,
    RowCheck,
    shared_likeness,
    smooth_in,
)
from beast_core._diagnosis.table import Survey, Time, is_regular
from beast_core._types import Floats, Ints
from beast_core.formatting import listed, quoted
from beast_core.limits import MIN_TIMES

_UNEVEN = 0.5  # the gaps' standard deviation over their mean. That of random times is 1
_ROWS_PER_BLOCK = 10  # on average, in the groups that a table was sorted by


def plain_series(survey: Survey) -> RowCheck | None:
    """A named time, in whose order two columns foretell their next value."""
    for time in _single_times(survey, survey.times):
        levels = [score for name, score in survey.measurements.items() if name not in time.names]
        if time.is_named and levels:
            left = _without_a_series(survey, time).residual(np.column_stack(levels))
            if (np.abs(lag_one_along(left, time.order)) > STRONG_LIKENESS).sum() > 1:
                return _described(time)
    return None


def possible_series(survey: Survey) -> Iterator[tuple[float, RowCheck]]:
    """Each with the factor by which ignoring it misjudges the null's variance."""
    scores, times = survey.tested.reshape(survey.n, -1), survey.times
    as_given = np.arange(survey.n)
    untested = [time for time in times if not set(time.names) & set(survey.variables)]
    if not any(time.is_named or np.array_equal(time.order, as_given) for time in untested):
        times = [*times, _sorted_by(survey) or Time((), 1.0 * as_given, False)]
    for time in _single_times(survey, times):
        lags = lag_one_along(_without_a_series(survey, time).residual(scores), time.order)
        product = min(shared_likeness(lags.reshape(2, -1)), 0.999)
        if (factor := (1 + product) / (1 - product)) >= HARMFUL_INFLATION:
            question = f"Are the rows one series in time, in {_order_of(time)}?"
            yield factor, replace(_described(time), question=question)


def lag_one_along(scores: Floats, order: Ints) -> Floats:
    """Each column's correlation with its next value, or 0 if it may be chance."""
    ordered = scores[order]
    lags = (ordered[1:] * ordered[:-1]).sum(axis=0) / np.maximum((ordered**2).sum(axis=0), 1)
    return np.asarray(lags * (np.abs(lags) * np.sqrt(len(order)) > CLEAR_Z))


def _single_times(survey: Survey, times: Sequence[Time]) -> Iterator[Time]:
    for time in times:
        if time.repeats or len(time.order) < MIN_TIMES or set(time.names) & set(survey.variables):
            continue
        if not _tells(survey, time):
            yield time


def _tells(survey: Survey, time: Time) -> bool:
    """Whether a variable only tells the time, which is then the question and not the design.

    A measurement that always grows does not: it has changes of its own.
    """
    for j, name in enumerate(survey.variables):
        order = time.order[survey.columns[name].notna().to_numpy()[time.order]]
        steps, values = np.diff(survey.tested[order, 0, j]), survey.numbers(name)
        is_measured = values is not None and steps.all() and not is_regular(values, 0.9)
        if ((steps >= 0).all() or (steps <= 0).all()) and not (is_measured and time.is_named):
            return True
    return False


def _sorted_by(survey: Survey) -> Time | None:
    """A number that rises or falls from each row to the next, as an uneven time would."""
    for name in survey.others:
        values = survey.numbers(name)
        if values is not None and np.isfinite(values).all() and not is_regular(values, 0.9):
            steps = np.diff(values / 2)
            if ((steps > 0).all() or (steps < 0).all()) and _are_uneven(steps):
                return Time((name,), values, False)
    return None


def _are_uneven(steps: Floats) -> bool:
    """A steady growth, as of a population, says no more than the rows' order does."""
    sizes = np.abs(steps) / np.abs(steps).max()
    return bool(sizes.std() > _UNEVEN * sizes.mean())


def _without_a_series(survey: Survey, time: Time) -> Adjustment:
    """What rows would have in common along this order if it were no time."""
    if not time.is_regular:  # it may be a measurement, such as a duration or a date of birth
        return smooth_in(time.values)
    blocks = [
        grouping
        for grouping in (() if time.is_named else survey.groupings)
        if grouping.is_contiguous and grouping.count <= survey.n / _ROWS_PER_BLOCK
    ]
    if blocks:  # the table is sorted by groups
        return Adjustment.within(GroupMeans(max(blocks, key=lambda each: each.count).codes))
    return Adjustment.of_mean(survey.n)


def _described(time: Time) -> RowCheck:
    reason = f"Rows are a series: in {_order_of(time)}, each foretells the next."
    return RowCheck(reason, {"time": time.names})


def _order_of(time: Time) -> str:
    return f"the order of {listed(list(map(quoted, time.names)))}" if time.names else "their order"
