"""Tests for covariates, clusters, series and fitted families, where rows cannot be permuted."""

from dataclasses import replace

import numpy as np
import scipy

from beast_core._adjustment.least_squares import standardised
from beast_core._batches import BATCH_ELEMENTS, no_tick, stream
from beast_core._design.design import Design
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._other_tests.outcome import (
    Comparator,
    Options,
    OtherResult,
    is_pair,
    resampled,
)
from beast_core._sample.ranks import Probabilities
from beast_core._types import Floats

_MAX_SHAPIRO_ROWS = 5_000  # beyond them SciPy's p-value is not accurate


def spearman_by_design(design: Design, options: Options) -> OtherResult:
    """The ranks take the place of the signs: the same is removed, and the null is the same."""
    ranks = [standardised(1.0 * each.low + each.high) for each in design.ranks]
    tables = [np.column_stack([np.ones(design.n), each]) for each in ranks]
    layer = Expansion(Grid.of_bits(2, 1), [np.arange(design.n)] * 2, tables)
    source = design.sampler.resampled([layer]).source(no_tick)

    def draw(rng: np.random.Generator, count: int) -> Floats:
        return np.abs(source.draw(rng, count, no_tick)[0][:, -1])

    outcome = resampled(abs(source.observed(no_tick)[0][-1]), draw, source.batch_size, options)
    x, y = (each - design.predicted(each, j) for j, each in enumerate(ranks))
    mean = design.sample.mean
    return replace(outcome, statistic=mean(x * y) / max(np.sqrt(mean(x * x) * mean(y * y)), 1e-300))


def shapiro_wilk(design: Design, options: Options) -> OtherResult:
    """Rounding alone would reject, so rounded values are compared with rounded samples."""
    rows = stream(options.seed).permutation(design.n)[:_MAX_SHAPIRO_ROWS]
    result = scipy.stats.shapiro(standardised(1.0 * design.sample.variables[0].values[rows]))
    if not design.description.rounded:
        return OtherResult(float(result.statistic), float(result.pvalue), n=len(rows))

    def draw(rng: np.random.Generator, count: int) -> Floats:
        samples = scipy.special.ndtri(design.sampler.draw_places(rng, count)[:, rows, 0])
        return np.asarray(-scipy.stats.shapiro(samples, axis=1).statistic)

    found = resampled(-result.statistic, draw, BATCH_ELEMENTS // design.n + 1, options)
    return replace(found, statistic=float(result.statistic), n=len(rows))


def anderson_darling(design: Design, options: Options) -> OtherResult:
    """A² against the fitted distribution, which is fitted again in every simulated sample."""
    (ranks,), weights = design.ranks, (2 * np.arange(design.n) + 1) / design.n
    assert isinstance(ranks, Probabilities)

    def statistic(uniform: Floats) -> Floats:
        ordered = np.sort(uniform).clip(1e-12, 1 - 1e-12)
        return np.asarray(-design.n - np.log(ordered * (1 - ordered[..., ::-1])) @ weights)

    def draw(rng: np.random.Generator, count: int) -> Floats:
        return statistic(design.sampler.draw_places(rng, count)[..., 0])

    return resampled(float(statistic(ranks.uniform)), draw, 4, options)


def _one_normal(design: Design) -> bool:
    return [fit.family.name for fit in design.description.fits] == ["norm"]


ANDERSON_DARLING = Comparator(
    "Anderson-Darling, refitted",
    "the tails",
    anderson_darling,
    lambda design: len(design.description.fits) == 1 and not _one_normal(design),
    needs_permutations=False,
)
SPEARMAN_BY_DESIGN = Comparator(
    "Partial Spearman, under the same null",
    "monotone trends",
    spearman_by_design,
    lambda design: is_pair(design) and not design.is_exchangeable,
    needs_permutations=False,
)
SHAPIRO_WILK = Comparator(
    "Shapiro-Wilk",
    "skew and heavy tails",
    shapiro_wilk,
    _one_normal,
    needs_permutations=False,
)
