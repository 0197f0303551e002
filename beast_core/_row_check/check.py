"""The subject or the time within which a test's variables are alike, if the table has one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
import scipy

from beast_core._design import relocation
from beast_core._design.covariates import orthonormal, places, standardised
from beast_core._design.design import Design
from beast_core._errors import InputError
from beast_core._inference.result import Result
from beast_core._row_check.columns import Columns
from beast_core._sample import cautions
from beast_core._sample.naming import names_subject, names_time
from beast_core._sample.variable import column_kind, make_variable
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
    keyword : {"cluster", "time", "season"} or None
        What to pass to the test. None if no keyword mends it.
    columns : tuple of str
        The columns to pass as `cluster` or as `time`.
    season : int or None
    """

    reason: str
    keyword: str | None = None
    columns: tuple[str, ...] = ()
    season: int | None = None


_Found: TypeAlias = tuple[float, RowCheck]  # with the factor by which it widens the null


def check_rows(result: Result, frame: pd.DataFrame) -> RowCheck | None:
    """Look in the table of a test for a subject, a time or a season that the test has ignored.

    `frame` has the rows that the test was given, in their order. How they are sorted does not
    matter.
    """
    design = result._symmetry.design
    sample = design.sample
    if not isinstance(frame, pd.DataFrame) or len(frame) != len(sample.index):
        raise InputError(f"frame must be a DataFrame of the test's {len(sample.index):,} rows.")
    for note in result.notes:
        if isinstance(note, cautions.Doubt):
            return RowCheck(str(note), "season" if note.season else None, (), note.season)
    if sample.given_as("time"):
        return None
    columns = Columns(frame, sample.rows, design.null.given.names)
    scores = [_scores(design, group) for group in design.question.groups]
    found = list(_in_time(design, columns, scores))
    if not sample.given_as("cluster"):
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
    waves = np.hstack([relocation.waves(design.sample.variables[j], 2)[:, :4] for j in group])
    return standardised(np.column_stack([own - design.null.predicted(own) for own in waves.T]))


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
        smooth = orthonormal(np.polynomial.legendre.legvander(2 * place - 1, 3))
        scores, spent = [own - smooth @ (smooth.T @ own) for own in scores], 4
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
    clusters = design.sample.given_as("cluster")
    for names, rows, time in columns.times():
        order = rows[np.argsort(time.values, kind="stable")]
        reason = f"In the order of {listed(list(map(quoted, names)))}, each row foretells the next"
        if len(np.unique(time.values)) == len(rows) >= MIN_TIMES:
            if not any(relocation.is_time(v.take(rows), time) for v in design.null.given.variables):
                own = [each[order] for each in scores]
                own = _by_cluster(own, clusters[0].codes[order]) if clusters else own
                factor = _widening(own, np.zeros(len(own[0]), dtype=np.int64))
                yield factor, RowCheck(f"{reason}. {_TOO_SMALL}", "time", names)
            continue
        for name, column in () if clusters else columns.groupings():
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


def _by_cluster(scores: list[Floats], codes: Ints) -> list[Floats]:
    """The clusters' means, in the order of their first rows."""
    codes = pd.factorize(codes)[0]
    return [pd.DataFrame(own).groupby(codes).mean().to_numpy() for own in scores]


def _widening(scores: list[Floats], cells: Ints) -> float:
    """Two lags of one sign, either sign, widen the null."""
    lags = [np.array([cautions.lag_within(10 * each, cells) for each in own.T]) for own in scores]
    lags = [np.where(np.abs(own) * np.sqrt(len(cells)) > 3, own, 0) for own in lags]
    signs = (1, -1) if len(scores) > 1 else (1,)
    product = max(_two_largest([max((sign * own).max(), 0) for own in lags]) for sign in signs)
    return (1 + product) / (1 - min(product, 0.999))
