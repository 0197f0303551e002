"""BERET, after Lee, Zhang and Kosorok (2023). Its steps and constants are our own reading.

Distance correlation stands for depth 1. Depths 2 to 4 each add up the squared symmetry statistics
of the two groups, which random directions reduce to one column each.
"""

from collections.abc import Callable

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, slices, stream
from beast_core._design.design import Design
from beast_core._expansion.bits import count_cells, rank_levels
from beast_core._inference.result import resampled_pvalue
from beast_core._other_tests.distances import SMALL, fixed_first, permuted_correlation
from beast_core._other_tests.outcome import (
    MAX_QUADRATIC_ROWS,
    Comparator,
    Options,
    OtherResult,
    is_measured,
    permuted_values,
    standardised,
)
from beast_core._sample.ranks import count_smaller
from beast_core._types import Floats, Ints

_DEPTH = 4
_PROJECTIONS = 30
_QUARTERS = np.ones(4)  # a product with it adds faster than `sum`


def beret(design: Design, options: Options) -> OtherResult:
    """The statistic is the smallest of the four depths' p-values, and p is four times that."""
    rng = stream(options.seed, *b"directions")
    count = 1 if len(design.ranks) == 2 else _PROJECTIONS
    squares = squared_symmetry(
        *(_ranks(design, group, count, rng) for group in fixed_first(design))
    )
    correlation = permuted_correlation(design)

    def statistics(moves: Ints) -> Floats:
        return np.column_stack([[correlation(rows) for rows in moves], squares(moves)])

    batch_size = 4 * BATCH_ELEMENTS // design.n**2
    observed, null = permuted_values(design, statistics, batch_size, options)
    smallest = min(map(float, map(resampled_pvalue, observed, null.T)))
    return OtherResult(smallest, min(1.0, _DEPTH * smallest), null)


def squared_symmetry(fixed: Ints, moved: Ints) -> Callable[[Ints], Floats]:
    """From the rows that `moved` takes, (draws, n), to Σ S² / n at each depth from 2 up.

    The ranks are (projections, n), and the sums are averaged over the projections.
    """
    count, n = fixed.shape
    depths = np.arange(2, _DEPTH + 1)
    # With the two levels' bits in turn, a cell's four quarters lie side by side.
    across, up = (_spaced(rank_levels(ranks.T.copy(), n, _DEPTH)) for ranks in (fixed, moved))
    across = 2 * across + 4**_DEPTH * np.arange(count)
    margins = [(np.bincount(rank_levels(np.arange(n), n, int(d))) ** 2).sum() for d in depths]

    def cell_squares(moves: Ints) -> Floats:
        counts, squares = count_cells(up[moves] + across, count * 4**_DEPTH), []
        for _ in depths:
            squares.append(np.vecdot(counts, counts) / count)
            counts = (counts.reshape(-1, 4) @ _QUARTERS).reshape(len(moves), -1)
        return np.array(squares[::-1]).T

    def sums(moves: Ints) -> Floats:
        parts = slices(len(moves), SMALL // (count * max(n, 4**_DEPTH)))
        squares = np.concatenate([cell_squares(moves[part]) for part in parts])
        # Parseval's identity, less the interactions of one variable alone.
        return np.asarray((4**depths * squares - 2 ** (depths + 1) * margins + n**2) / n)

    return sums


def _spaced(levels: Ints) -> Ints:
    """With a 0 before each bit."""
    return np.asarray(sum((levels >> d & 1) << 2 * d for d in range(_DEPTH)))


def _ranks(design: Design, group: range, count: int, rng: np.random.Generator) -> Ints:
    """(count, n): the group's ranks along random directions, which no permutation changes."""
    if len(group) == 1:
        return np.tile(design.ranks[group[0]].rank, (count, 1))
    # Not a matrix product, whose rounding could tell equal rows apart by their place.
    projected = (standardised(design, group) * rng.normal(size=(count, 1, len(group)))).sum(axis=-1)
    return np.array([design.sampler.rank(group[0], count_smaller(x), rng).rank for x in projected])


BERET = Comparator(
    "BERET",
    "broad and fine patterns; our own reading of the method",
    beret,
    is_measured,
    MAX_QUADRATIC_ROWS,
    by_ranks=False,
    parts=_DEPTH,
)
