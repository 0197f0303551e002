"""Tests with a textbook p-value. Where its assumptions fail, their statistic is permuted instead.

With strata, each stratum keeps its own mean.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from beast_core._batches import BATCH_ELEMENTS
from beast_core._design.design import Design
from beast_core._design.question import Fit
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    Comparator,
    Options,
    OtherResult,
    centred,
    is_finite,
    is_pair,
    is_ranked,
    permuted,
    standardised,
)
from beast_core._sample.ranks import Probabilities
from beast_core._types import Floats, Ints

# How far a correlation's permutation distribution may be from the formula's.
_MAX_SKEW, _MAX_KURTOSIS, _MAX_STEP = 0.15, 0.3, 0.1
_FEW_VALUES = 10
_MIN_MEETINGS = 50  # of neighbours that both differ from y's most frequent value


def _values(design: Design) -> list[Floats]:
    return [standardised(design, group) for group in design.question.groups]


def _midranks(design: Design) -> list[Floats]:
    return [centred(design, (r.low + r.high)[:, None].astype(float)) for r in design.ranks]


def _is_near_normal(design: Design, x: Floats, y: Floats) -> bool:
    """Over permutations r has the product of the columns' skews over √n, and likewise kurtosis."""
    if not design.sampler.plain_rows:
        return False  # the formulas take one spread for all rows
    skew, kurtosis = (
        np.prod([np.abs((side**k).mean(axis=0) - normal).max() for side in (x, y)])
        for k, normal in ((3, 0), (4, 3))
    )
    # Two columns of few values move r in steps, which a smooth tail cuts through.
    few = (
        design.sample.distinct[-1] <= _FEW_VALUES
        and design.sample.distinct[:-1].min() <= _FEW_VALUES
    )
    step = few and np.prod([min(map(_step, side.T)) for side in (x, y)])
    root = np.sqrt(design.n)
    return bool(
        skew <= _MAX_SKEW * root
        and kurtosis <= _MAX_KURTOSIS * design.n
        and step <= _MAX_STEP * root
    )


def _step(column: Floats) -> float:
    return float(np.diff(np.unique(column)).max(initial=0))


def _regression(design: Design, x: Floats, y: Floats, options: Options) -> OtherResult:
    """The F-test of the one column y on x, with the share of the variance as its statistic."""
    vectors, sizes, _ = np.linalg.svd(x, full_matrices=False)
    basis = vectors[:, sizes > 1e-10 * np.sqrt(design.n)]

    def explained(rows: Ints) -> Floats:
        return np.asarray(((y[rows, 0] @ basis) ** 2).sum(axis=1) / design.n)

    if not _is_near_normal(design, x, y):
        return permuted(design, explained, BATCH_ELEMENTS // design.n, options)
    share = float(explained(np.arange(design.n)[None])[0])
    f, freedom = _f(design, share, basis.shape[1])
    return OtherResult(share, float(scipy.stats.f.sf(f, *freedom)) if f else 1.0)


def _f(design: Design, share: float, predictors: int) -> tuple[float, tuple[int, int]]:
    left = design.n - len(design.sampler.stratum_rows()) - predictors
    if left < 1 or predictors < 1:
        return 0.0, (1, 1)
    return share / predictors * left / (1 - share) if share < 1 else np.inf, (predictors, left)


def _correlation(title: str, sees: str, columns: Callable[[Design], list[Floats]]) -> Comparator:
    def run(design: Design, options: Options) -> OtherResult:
        x, y = columns(design)
        r = float(np.clip((x * y).mean(), -1, 1))
        return replace(_regression(design, x, y, options), statistic=r)

    def has_formula(design: Design, depth: int) -> bool:
        return _is_near_normal(design, *columns(design))

    def applies(design: Design) -> bool:
        return is_pair(design) and (by_ranks or is_finite(design))

    by_ranks = columns is _midranks
    return Comparator(title, sees, run, applies, MAX_PERMUTED_ROWS, has_formula, by_ranks)


def f_test(design: Design, options: Options) -> OtherResult:
    """The linear regression of the second group's one column on the first group."""
    x, y = _values(design)
    outcome = _regression(design, x, y, options)
    rank = int(np.linalg.matrix_rank(x, 1e-10 * np.sqrt(design.n)))
    return replace(outcome, statistic=_f(design, outcome.statistic, rank)[0])


def chatterjee(design: Design, options: Options) -> OtherResult:
    # The ranks have their ties broken at random, where SciPy would follow the row order.
    x, y = design.ranks
    if not y.low.any():  # a random part of the rows may hold none of a rare value
        return OtherResult(0.0, 1.0)
    result = scipy.stats.chatterjeexi(x.rank.astype(float), y.low.astype(float))
    if _xi_is_near_normal(design):
        return OtherResult(float(result.statistic), float(result.pvalue))
    order = np.argsort(x.rank)

    def smoothness(rows: Ints) -> Floats:
        return np.asarray(-np.abs(np.diff(y.high[rows[:, order]])).sum(axis=1), float)

    outcome = permuted(design, smoothness, BATCH_ELEMENTS // design.n, options)
    return replace(outcome, statistic=float(result.statistic))


def _xi_is_near_normal(design: Design, depth: int = 0) -> bool:
    """ξ counts neighbours with like y, and rare values seldom meet."""
    n, distinct = design.n, design.sample.distinct[1]
    others = n - design.ranks[1].count.max()
    return bool(others**2 >= _MIN_MEETINGS * n or (distinct > _FEW_VALUES and others > n / 2))


def kolmogorov_smirnov(design: Design, options: Options) -> OtherResult:
    (places,) = design.ranks
    assert isinstance(places, Probabilities)
    result = scipy.stats.ks_1samp(places.uniform, scipy.stats.uniform.cdf)
    return OtherResult(float(result.statistic), float(result.pvalue))


def _has_response(design: Design) -> bool:
    sizes = design.question.group_sizes
    return is_ranked(design) and sizes[0] > 1 and sizes[1] == 1 and is_finite(design)


PEARSON = _correlation("Pearson's r", "straight lines", _values)
SPEARMAN = _correlation("Spearman's ρ", "monotone trends", _midranks)
CHATTERJEE = Comparator(
    "Chatterjee's ξ",
    "y as a function of x",
    chatterjee,
    lambda design: is_pair(design) and design.sampler.plain_rows,
    MAX_PERMUTED_ROWS,
    _xi_is_near_normal,
)
F_TEST = replace(PEARSON, title="F-test", sees="linear trends", run=f_test, applies=_has_response)
KOLMOGOROV_SMIRNOV = Comparator(
    "Kolmogorov-Smirnov",
    "broad shifts",
    kolmogorov_smirnov,
    lambda design: len(design.ranks) == 1 and isinstance(design.question, Fit),
)
