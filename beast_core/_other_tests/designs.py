"""Tests for covariates, clusters, series and fitted families, where rows cannot be permuted."""

import numpy as np
import scipy

from beast_core._batches import no_tick, stream
from beast_core._design.covariates import indicators, orthonormal, places, standardised
from beast_core._design.design import Design
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._other_tests.outcome import Comparator, Options, Outcome, is_pair, resampled
from beast_core._sample.ranks import Probabilities
from beast_core._types import Floats

_MAX_SHAPIRO_ROWS = 5_000  # beyond them SciPy's p-value is not accurate


def partial_spearman(design: Design, options: Options) -> Outcome:
    """The correlation of the ranks' residuals on the covariates' ranks, with the t-test."""
    given = design.null.given
    terms = [
        places(own.measured)[:, None] if own.measured else indicators(own.codes)
        for own in given.conditions
    ]
    basis = orthonormal(np.hstack([np.ones((given.n, 1)), *terms]))
    ranks = np.column_stack([places(variable) for variable in given.variables])
    x, y = standardised(ranks - basis @ (basis.T @ ranks)).T
    r, left = float(np.clip((x * y).mean(), -1, 1)), given.n - basis.shape[1] - 1
    return Outcome(
        r, float(2 * scipy.stats.t.sf(abs(r) * np.sqrt(left / max(1 - r**2, 1e-300)), left))
    )


def spearman_by_design(design: Design, options: Options) -> Outcome:
    """The ranks take the place of the signs: the same is removed, and the null is the same."""
    null, ranks = design.null, [standardised(places(own)) for own in design.sample.variables]
    tables = [np.column_stack([np.ones(design.n), own]) for own in ranks]
    layer = Expansion(Grid.of_bits(2, 1), [np.arange(design.n)] * 2, tables)
    source = null.resampled([layer]).source(no_tick)

    def draw(rng: np.random.Generator, count: int) -> Floats:
        return np.abs(source.draw(rng, count, no_tick)[0][:, -1])

    outcome = resampled(abs(source.observed(no_tick)[0][-1]), draw, source.batch_size, options)
    x, y = (standardised(own - null.predicted(own)) for own in ranks)
    return Outcome(float((x * y).mean()), outcome.pvalue, outcome.null_distribution)


def shapiro_wilk(design: Design, options: Options) -> Outcome:
    rows = stream(options.seed).permutation(design.n)[:_MAX_SHAPIRO_ROWS]
    result = scipy.stats.shapiro(
        standardised(design.sample.variables[0].values[rows].astype(float))
    )
    return Outcome(float(result.statistic), float(result.pvalue), n=len(rows))


def anderson_darling(design: Design, options: Options) -> Outcome:
    """A² against the fitted distribution, which is fitted again in every simulated sample."""
    (ranks,), weights = design.ranks, (2 * np.arange(design.n) + 1) / design.n
    assert isinstance(ranks, Probabilities)

    def statistic(uniform: Floats) -> Floats:
        ordered = np.sort(uniform).clip(1e-12, 1 - 1e-12)
        return np.asarray(-design.n - np.log(ordered * (1 - ordered[..., ::-1])) @ weights)

    def draw(rng: np.random.Generator, count: int) -> Floats:
        return statistic(design.null.draw_places(rng, count)[..., 0])

    return resampled(float(statistic(ranks.uniform)), draw, 4, options)


def _one_normal(design: Design) -> bool:
    return [name for name, _ in design.null.distributions] == ["norm"]


ANDERSON_DARLING = Comparator(
    "Anderson-Darling, refitted",
    "the tails",
    anderson_darling,
    lambda design: len(design.null.distributions) == 1 and not _one_normal(design),
    exchangeable=False,
)
PARTIAL_SPEARMAN = Comparator(
    "Partial Spearman",
    "monotone trends; misled by covariates with curved effects, and on long tables",
    partial_spearman,
    lambda design: is_pair(design) and not design.sample.given_as("cluster", "time"),
    exchangeable=False,
)
SPEARMAN_BY_DESIGN = Comparator(
    "Spearman's ρ under the same null",
    "monotone trends",
    spearman_by_design,
    is_pair,
    exchangeable=False,
)
SHAPIRO_WILK = Comparator(
    "Shapiro-Wilk",
    "skew and heavy tails",
    shapiro_wilk,
    _one_normal,
    exchangeable=False,
)
