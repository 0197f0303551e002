"""Tests on the counts of BEAST's own cells."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from scipy import stats

from beast_core._batches import BATCH_ELEMENTS
from beast_core._expansion import count_cells
from beast_core._hypothesis import outer
from beast_core._other_tests.outcome import Options, Outcome, resampled
from beast_core._symmetry.statistics import Ranked
from beast_core._types import Floats

_LONG = 5_000  # rows from which χ² may use its limit
_MIN_EXPECTED = 5


def chi_square(ranked: Ranked, options: Options) -> Outcome:
    margins = _margins(ranked, options.depth)
    expected = ranked.sample.n * outer(margins)
    used = np.flatnonzero(expected)

    def statistic(counts: Floats) -> Floats:
        return np.asarray(((counts[..., used] - expected[used]) ** 2 / expected[used]).sum(axis=-1))

    if not has_limit(ranked, options.depth):
        return count_test(ranked, statistic, options)
    observed = float(statistic(ranked.cell_counts(options.depth).astype(float)))
    fitted = 0 if len(margins) == 1 else sum(np.count_nonzero(m) - 1 for m in margins)
    return Outcome(observed, float(stats.chi2.sf(observed, len(used) - 1 - fitted)))


def has_limit(ranked: Ranked, depth: int) -> bool:
    """Whether the table is long and full enough for the χ² distribution."""
    n = ranked.sample.n
    if n < _LONG or ranked.sample.strata is not None:
        return False
    rarest = np.prod([margin[margin > 0].min() for margin in _margins(ranked, depth)])
    return bool(n * rarest >= _MIN_EXPECTED)


def usp(ranked: Ranked, options: Options) -> Outcome:
    """The U-statistic permutation test of Berrett and Samworth."""
    n = ranked.sample.n
    expected = n * outer(_margins(ranked, options.depth))

    def statistic(counts: Floats) -> Floats:
        squares = ((counts - expected) ** 2).sum(axis=-1)
        return np.asarray((squares - 4 * (counts @ expected) / (n - 2)) / (n * (n - 3)))

    # Scaled up while it is compared, so that the tolerance for equal floats stays negligible.
    scaled = count_test(ranked, lambda counts: n * statistic(counts), options)
    null = None if scaled.null_distribution is None else scaled.null_distribution / n
    return Outcome(scaled.statistic / n, scaled.pvalue, null)


def _margins(ranked: Ranked, depth: int) -> list[Floats]:
    """Each group's share of the rows per cell, under the hypothesis."""
    hypothesis = ranked.hypothesis
    sizes = hypothesis.shape(depth)
    if hypothesis.known_margins:
        return [np.full(sizes[0], 1 / sizes[0])]
    return [
        np.bincount(ranked.cells(group, depth), minlength=size) / hypothesis.n
        for group, size in zip(hypothesis.groups, sizes, strict=True)
    ]


def count_test(ranked: Ranked, statistic: Callable[[Floats], Floats], options: Options) -> Outcome:
    """The permutation test of any statistic of the cell counts, (..., 2^pD)."""
    hypothesis, depth = ranked.hypothesis, options.depth
    observed = ranked.cell_counts(depth).astype(float)
    p, n_cells = hypothesis.n_variables, len(observed)
    parts = [ranked.levels(j, depth) << depth * (p - 1 - j) for j in range(p)]

    def draw(rng: np.random.Generator, count: int) -> Floats:
        if hypothesis.known_margins:
            chances = np.full(n_cells, 1 / n_cells)
            return statistic(rng.multinomial(hypothesis.n, chances, count).astype(float))
        moves = zip(parts, hypothesis.permutations(rng, count), strict=True)
        cells = reduce(np.add, (part if rows is None else part[rows] for part, rows in moves))
        return statistic(count_cells(cells, n_cells))

    batch_size = BATCH_ELEMENTS // max(n_cells, hypothesis.n)
    return resampled(float(statistic(observed)), draw, batch_size, options)
