"""Whether a table repeats its rows within subjects, and whether these share their times."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd
import scipy

from beast_core._adjustment.least_squares import GroupMeans
from beast_core._diagnosis.check import HARMFUL_INFLATION, STRONG_LIKENESS, RowCheck, smooth_in
from beast_core._diagnosis.series import lag_one_along
from beast_core._diagnosis.table import Grouping, Survey, Time
from beast_core._sample import naming
from beast_core._types import Floats
from beast_core.formatting import listed, quoted
from beast_core.limits import MIN_CLUSTERS, MIN_TIMES

SUBJECT = "subject"  # the key in a frame's `attrs` for the column that a step declares as such
_MANY_GROUPS = 15  # fewer, without a telling name or times, are more likely a factor than subjects
_MOST_GROUPS = 0.9  # of the rows. Beyond it the few repeats are accidents
_FILLED = 0.5  # of all pairs of a subject and a time occur in a panel, and few do by accident
_STRAY_REPEATS = 0.02  # of a panel's rows may repeat their subject and time
_CLEAR = 0.01  # the p-value of a likeness


def plain_subjects(survey: Survey, declared: str | None) -> RowCheck | None:
    """The declared one, or a column that has each time once, or is named and looks like one."""
    if declared in survey.others:
        codes = pd.factorize(survey.columns[declared], use_na_sentinel=False)[0]
        subject = Grouping(declared, codes, np.bincount(codes), is_number=False)
        if subject.count < survey.n:  # a filter may have left one row of each
            time = _shared_time(survey, subject, (t for t in survey.times if t.is_named), True)
            return _described(survey, subject, time)
    levels = np.array(list(survey.measurements.values())).reshape(-1, survey.n).T
    for subject in sorted(survey.groupings, key=lambda each: not naming.is_subject(each.name)):
        if naming.names_time(subject.name) or subject.count > _MOST_GROUPS * survey.n:
            continue
        is_named = naming.is_subject(subject.name)
        time = _shared_time(survey, subject, (t for t in survey.times if t.is_named), is_named)
        if subject.count < MIN_CLUSTERS:
            # No test is valid for a few long series, and its refusal says what to do.
            found = time is not None and _are_series(levels, subject, time)
        elif is_named:
            is_alike = bool((_likeness(levels, subject) > STRONG_LIKENESS).any())
            found = time is not None or is_alike or not np.ptp(subject.sizes)
        else:
            found = time is not None
        if found:
            return _described(survey, subject, time)
    return None


def possible_subjects(survey: Survey, known: Collection[str]) -> Iterator[tuple[float, RowCheck]]:
    """Each with the factor by which ignoring it misjudges the null's variance."""
    scores = survey.tested.reshape(survey.n, -1)
    for subject in survey.groupings:
        if subject.name in known or not _could_be_subjects(subject, survey.n):
            continue
        likeness, numbers = _likeness(scores, subject), survey.numbers(subject.name)
        if likeness.any() and numbers is not None and not naming.names_subject(subject.name):
            likeness = _likeness(smooth_in(numbers).residual(scores), subject)
        likeness = likeness.reshape(2, -1)
        size = float(subject.sizes @ subject.sizes / survey.n)
        by_variable = np.sort(np.maximum(likeness, 0).max(axis=0))
        factor = 1 + (size - 1) * float(by_variable[-2:].prod())
        # Where one variable is balanced within subjects, as "before and after" is, their
        # differences in the other only add noise, and can hide an effect.
        if likeness[0].min() < -0.5 / (size - 1):
            factor = max(factor, 1 / (1 - min(by_variable[-1], 0.99)))
        time = None
        if factor >= HARMFUL_INFLATION or subject.is_contiguous:
            time = _shared_time(survey, subject, iter(survey.times), False)
        if time is not None:  # the times may be alike, though the subjects are not
            factor = max(factor, HARMFUL_INFLATION)
        elif subject.count < _MANY_GROUPS and not naming.names_subject(subject.name):
            continue
        if factor >= HARMFUL_INFLATION:
            found = _described(survey, subject, time)
            question = (
                f"Do rows with the same {quoted(subject.name)} come from one subject or site?"
            )
            yield factor, RowCheck(found.reason, found.design, question)


def _could_be_subjects(grouping: Grouping, n: int) -> bool:
    sizes, is_named = grouping.sizes, naming.names_subject(grouping.name)
    if not MIN_CLUSTERS <= grouping.count <= _MOST_GROUPS * n:
        return False
    # The values of an age or a count are not shared out as evenly as subjects' rows are.
    is_even = sizes.max() <= 2 * np.median(sizes) and np.quantile(sizes, 0.1) >= sizes.max() / 3
    return is_named or not grouping.is_number or bool(is_even) or grouping.is_contiguous


def _likeness(scores: Floats, subject: Grouping) -> Floats:
    """Each column's intraclass correlation, or 0 if it may be chance."""
    n, count, sizes = len(scores), subject.count, subject.sizes
    between = (GroupMeans(subject.codes).totals(scores) ** 2 / sizes[:, None]).sum(axis=0)
    within = np.maximum((scores**2).sum(axis=0) - between, 1e-9)
    f = between / (count - 1) / (within / (n - count))
    usual_size = (n - sizes @ sizes / n) / (count - 1)
    tail = scipy.special.fdtrc(count - 1, n - count, f)
    is_clear = (np.minimum(tail, 1 - tail) < _CLEAR) & scores.any(axis=0)
    return np.asarray(is_clear * (f - 1) / np.maximum(f - 1 + usual_size, 1e-9))


def _shared_time(
    survey: Survey, subject: Grouping, times: Iterator[Time], is_named: bool
) -> Time | None:
    """The first that each subject has once. Only a named subject may leave most of them out."""
    for time in times:
        count = int(time.codes.max()) + 1
        cells = subject.count * count
        if subject.name in time.names or not 1 < count <= survey.n / 2:
            continue
        if (1 - _STRAY_REPEATS) * survey.n > cells or (survey.n < _FILLED * cells and not is_named):
            continue
        if len(pd.unique(subject.codes * count + time.codes)) >= (1 - _STRAY_REPEATS) * survey.n:
            return time
    return None


def _are_series(levels: Floats, subject: Grouping, time: Time) -> bool:
    if len(time.order) < MIN_TIMES * subject.count:
        return False
    order = time.order[np.argsort(subject.codes[time.order], kind="stable")]
    lags = lag_one_along(GroupMeans(subject.codes).residual(levels), order)
    return bool((lags > STRONG_LIKENESS).sum() > 1)


def _described(survey: Survey, subject: Grouping, time: Time | None) -> RowCheck:
    design: dict[str, tuple[str, ...]] = {"cluster": (subject.name,)}
    reason = f"Rows are repeated within {quoted(subject.name)}, which has {subject.count:,} values"
    if time is None or _is_tested(survey, time):
        return RowCheck(f"{reason}.", design)
    names = listed(list(map(quoted, time.names)))
    return RowCheck(f"{reason}, and share {names}.", design | {"time": time.names})


def _is_tested(survey: Survey, time: Time) -> bool:
    """Whether a variable is the same for all subjects at each time, which a panel would remove."""
    by_time = GroupMeans(time.codes)
    for level in survey.tested[:, 0].T if survey.variables else ():
        has_value = level != 0
        means = by_time.totals(level) / np.maximum(by_time.totals(1.0 * has_value), 1)
        if np.allclose(level, means[time.codes] * has_value):
            return True
    return False
