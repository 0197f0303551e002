"""The subject or the time within which a test's variables are alike, if the table has one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
import scipy

from beast_core._adjustment.least_squares import Adjustment, standardised
from beast_core._adjustment.responses import Responses, places
from beast_core._design.covariates import follows
from beast_core._design.design import Design
from beast_core._diagnosis.columns import Columns
from beast_core._sample import cautions
from beast_core._sample.naming import names_subject, names_time
from beast_core._sample.variable import Variable, column_kind, make_variable
from beast_core._types import Floats, Ints
from beast_core.formatting import listed, quoted
from beast_core.limits import MIN_CLUSTERS, MIN_TIMES

_MANY_GROUPS = 15  # fewer, without a telling name, are more likely a factor than subjects
_INFLATION = 1.15  # of a variance, from which the level is about 0.07 and more
_TOO_SMALL = "The rows are not independent, so the p-value is too small."


@dataclass(frozen=True)
class RowCheck:
    """A reason to distrust a result, and the way out, if there is one.

    Attributes
    ----------
    reason : str
    keyword : {"cluster", "time"} or None
        What to pass to the test. None if no keyword mends it.
    columns : tuple of str
        The columns to pass as `cluster` or as `time`.
    """

    reason: str
    keyword: str | None = None
    columns: tuple[str, ...] = ()


_Found: TypeAlias = tuple[float, RowCheck]  # with the factor by which it widens the null


def ignored_design(design: Design, frame: pd.DataFrame) -> RowCheck | None:
    sample, description = design.sample, design.description
    if description.time or description.part == "within":
        return None
    columns = Columns(frame, sample.rows, design.given.names)
    scores = [_scores(design, group) for group in design.question.groups]
    found = list(_in_time(design, columns, scores))
    if not description.subject:
        found += filter(None, (_as_subject(*each, scores) for each in columns.groupings()))
    # A time that tells all rows apart holds any coarser one, such as the year.
    clear = [(own.keyword == "time", factor, own) for factor, own in found if factor >= _INFLATION]
    if not clear:
        return None
    check = max(clear, key=lambda each: each[:2])[2]
    if len(scores) == 1:
        return RowCheck(f"{check.reason} There is no test of fit for such rows.")
    return check


def _scores(design: Design, group: range) -> Floats:
    """(n, a few): the group's level and spread, less what the test has removed."""
    responses = Responses.of([design.sample.variables[j] for j in group])
    contrasts = np.hstack(list(responses.contrasts(responses.values, 2)))
    return standardised(contrasts - design.predicted(contrasts, group[0]))


def _two_largest(values: Sequence[float]) -> float:
    """Their product. A lone group meets fixed cuts, as if a partner's value were 1."""
    return float(np.sort(values)[-2:].prod())


def _as_subject(name: str, column: pd.Series, scores: list[Floats]) -> _Found | None:
    named, present = names_subject(name), column.notna().to_numpy()
    codes = pd.factorize(column[present])[0]
    sizes, n = np.bincount(codes), len(codes)
    count, spent = len(sizes), 1
    if not (MIN_CLUSTERS if named else _MANY_GROUPS) <= count <= 0.9 * n:
        return None
    scores = [own[present] for own in scores]
    if column_kind(column) not in (None, "category") and not named:
        if sizes.max() > 2 * np.median(sizes) or np.quantile(sizes, 0.1) < sizes.max() / 3:
            return None  # an age or a count, whose values are not shared out as subjects' rows are
        place = places(make_variable(name, column[present]))
        cubic = Adjustment.of_mean(n).extended(np.polynomial.legendre.legvander(2 * place - 1, 3))
        scores, spent = list(map(cubic.residual, scores)), 4
    shares = []
    for own in map(standardised, scores):
        between = max(float((np.bincount(codes, each) ** 2 / sizes).sum()) for each in own.T)
        f = between / (count - spent) / max((n - between) / (n - count), 1e-12)
        usual = (n - sizes @ sizes / n) / (count - 1)
        chance = scipy.stats.f.sf(f, count - spent, n - count) * own.shape[1]
        clear = chance < (0.01 if len(scores) > 1 else 0.001)
        shares.append(clear * (f - 1) / (f - 1 + usual))
    reason = (
        f"{quoted(name)} has {count:,} values in {n:,} rows, and rows that share one are alike. "
        f"{_TOO_SMALL}"
    )
    factor = 1 + (sizes @ sizes / n - 1) * _two_largest(shares)
    return factor, RowCheck(reason, "cluster", (name,))


def _in_time(design: Design, columns: Columns, scores: list[Floats]) -> Iterator[_Found]:
    """One series, or one for each subject."""
    for names, rows, time in columns.times():
        order = rows[np.argsort(time.values, kind="stable")]
        reason = f"In the order of {listed(list(map(quoted, names)))}, each row foretells the next"
        if len(np.unique(time.values)) == len(rows) >= MIN_TIMES:
            if not any(_tells_the_time(v.take(rows), time) for v in design.given.variables):
                factor = _widening([each[order] for each in scores], np.zeros(len(order), int))
                yield factor, RowCheck(f"{reason}. {_TOO_SMALL}", "time", names)
            continue
        for name, column in () if design.description.subject else columns.groupings():
            codes, values = pd.factorize(column.iloc[order])
            if name in names or names_time(name) or codes.min() < 0 or 3 * len(values) > len(rows):
                continue
            if pd.DataFrame({"a": codes, "b": np.sort(time.values)}).duplicated().mean() < 0.02:
                check = RowCheck(
                    f"{reason} of its {quoted(name)}. {_TOO_SMALL}", "cluster", (name,)
                )
                if len(values) < MIN_CLUSTERS:
                    advice = (
                        f"{len(values)} are too few for clusters: test each alone, as a series."
                    )
                    check = RowCheck(f"{check.reason} {advice}")
                yield _widening([each[order] for each in scores], codes), check


def _tells_the_time(variable: Variable, time: Variable) -> bool:
    """A measurement that always grows does not: it has changes of its own."""
    if not follows(variable, time):
        return False
    if variable.kind != "number" or not Responses.of([variable]).can_move[0]:
        return True
    values, times = (standardised(each.values.astype(float)) for each in (variable, time))
    return bool(abs((values * times).mean()) > 1 - 1e-6)


def _widening(scores: list[Floats], cells: Ints) -> float:
    """Two lags of one sign, either sign, widen the null."""
    lags = [np.array([cautions.lag_within(10 * each, cells) for each in own.T]) for own in scores]
    lags = [np.where(np.abs(own) * np.sqrt(len(cells)) > 3, own, 0) for own in lags]
    signs = (1, -1) if len(scores) > 1 else (1,)
    product = max(_two_largest([max((sign * own).max(), 0) for own in lags]) for sign in signs)
    return (1 + product) / (1 - min(product, 0.999))
