"""Tests whose p-value comes from a formula. With strata, each stratum keeps its own mean."""

import numpy as np
from scipy import stats

from beast_core._other_tests.outcome import Options, Outcome, centred, standardised
from beast_core._symmetry.statistics import Ranked
from beast_core._types import Floats


def pearson(ranked: Ranked, options: Options) -> Outcome:
    return _correlation(ranked, standardised(ranked, range(2)))


def spearman(ranked: Ranked, options: Options) -> Outcome:
    middles = np.column_stack([ranks.low + ranks.high for ranks in ranked.ranks])
    return _correlation(ranked, centred(ranked, middles.astype(float)))


def f_test(ranked: Ranked, options: Options) -> Outcome:
    """The linear regression of the second group's one column on the first group."""
    x, y = (standardised(ranked, group) for group in ranked.hypothesis.groups)
    slopes, _, rank, _ = np.linalg.lstsq(x, y)
    return _explained(ranked, float(np.mean((x @ slopes) ** 2)), int(rank))


def chatterjee(ranked: Ranked, options: Options) -> Outcome:
    # The ranks have their ties broken at random, where SciPy would follow the row order.
    x, y = ranked.ranks
    result = stats.chatterjeexi(x.rank.astype(float), y.low.astype(float))
    return Outcome(float(result.statistic), float(result.pvalue))


def kolmogorov_smirnov(ranked: Ranked, options: Options) -> Outcome:
    (margin,) = ranked.sample.margins or ()
    result = stats.ks_1samp(margin.uniform, stats.uniform.cdf)
    return Outcome(float(result.statistic), float(result.pvalue))


def _correlation(ranked: Ranked, columns: Floats) -> Outcome:
    r = float(np.clip(columns.prod(axis=1).mean(), -1, 1))
    return Outcome(r, _explained(ranked, r**2, 1).pvalue)


def _explained(ranked: Ranked, share: float, predictors: int) -> Outcome:
    """The F-test of this share of the variance."""
    freedom = ranked.sample.n - len(ranked.hypothesis.stratum_rows()) - predictors
    if freedom < 1 or predictors < 1:
        return Outcome(0.0, 1.0)
    f = share / predictors * freedom / (1 - share) if share < 1 else np.inf
    return Outcome(f, float(stats.f.sf(f, predictors, freedom)))
