"""P-values that reach far into the tail, and q-values over pairs that were not all kept.

A p-value is held as a whole number, its score: p = 2^(−score/256), rounded up. A histogram of
scores then holds all that Benjamini-Hochberg needs, however many pairs there are.
"""

import math
from functools import cache

import numpy as np
from scipy.special import chdtrc, gammaln

from beast_core._batches import stream
from beast_core._screening.products import Products, Signs, largest
from beast_core._types import Floats, Ints

TABLE_WEIGHT = 0.9  # the null table's share of the level; Max BET's tail has the rest
# A p-value is held as a whole number, in steps of 0.3%.
_SCORES_PER_BIT = 256
N_SCORES = 1022 * _SCORES_PER_BIT + 1  # down to the smallest normal float
# Of the null's histogram. A bin counts wholly as reached, so binning can only raise p.
_BINS_PER_UNIT = 512
_N_BINS = 32 * _BINS_PER_UNIT
_LARGE_Z = 3  # below this Max BET's tail cannot beat the table
# The smallest p-value must get past the correction for all pairs, at a bounded cost.
_MIN_DRAWS, _MAX_DRAWS = 2**16, 2**20
_DRAWS_PER_PAIR = 256
_ROOT_BINS, _MAX_ROOT = 512, 96  # of the square root of a χ² sum, per unit and in all


def null_draws(n_pairs: int) -> int:
    """Enough to resolve the p-value that a lone discovery needs, up to a million."""
    return min(max(_DRAWS_PER_PAIR * n_pairs, _MIN_DRAWS), _MAX_DRAWS)


def null_counts(signs: Signs, seed: list[int], width: int, tile: int) -> Ints:
    """A histogram of the statistic over width² pairs of shuffled columns."""
    places = np.tile(np.arange(signs.steps), (2, width // tile, tile, 1))
    lefts, rights = stream(*seed).permuted(places, axis=-1, out=places)
    counts = np.zeros(_N_BINS, dtype=np.int64)
    for left in lefts:
        for right in rights:
            bins = _bins(Products(signs, left, right, gaps=False).statistic)
            counts += np.bincount(bins.ravel(), minlength=_N_BINS)
    return counts


def null_table(counts: Ints) -> Ints:
    """The score of each bin of the statistic. The pair itself counts as one draw."""
    at_least = np.cumsum(counts[::-1])[::-1]
    return _scores(np.log((1 + at_least) / (1 + at_least[0]) / TABLE_WEIGHT))


def pair_scores(products: Products, table: Ints, fewest_rows: int) -> Ints:
    """(left, right): a weighted Bonferroni union of the table's p-value and Max BET's."""
    scores = table.take(_bins(products.statistic))
    sizes = np.abs(products.hard)
    i, j = np.nonzero(sizes.max(axis=(0, 2)) > _LARGE_Z)
    if len(i):
        n = products.n[i, j]
        log_tail = log_two_sided(n, *products.counts(largest(sizes)[i, j], i, j))
        factor = len(sizes) ** 2 / (1 - TABLE_WEIGHT)
        scores[i, j] = np.maximum(scores[i, j], _scores(log_tail + math.log(factor)))
    scores[products.n < fewest_rows] = 0
    return scores


def log_two_sided(n: Ints, both: Floats, left: Floats, right: Floats) -> Floats:
    """The log of a tight upper bound on twice the exact tail of S, given its two margins.

    The count of rows with two positive signs is hypergeometric. Beyond the mode each term falls
    by more than the one before, so a geometric series bounds their sum.
    """
    flip = np.where(both * n < left * right, -1, 1)  # a lower tail is the upper one of −S
    both, right = both * flip, right * flip
    a, b, c, d = (
        ((n + x * left + y * right + x * y * both) / 4).astype(np.intp)
        for x, y in ((1, 1), (1, -1), (-1, 1), (-1, -1))
    )
    log_factorial = gammaln(np.arange(1, n.max() + 2))
    margins = sum(log_factorial.take(k) for k in (a + b, c + d, a + c, b + d))
    log_chance = margins - sum(log_factorial.take(k) for k in (a, b, c, d, n))
    ratio = b * c / ((a + 1) * (d + 1))  # below 1, since ad ≥ bc
    bound: Floats = math.log(2) + log_chance - np.log1p(-ratio)
    return bound


@cache
def _chi_square_scores(freedom: int) -> Ints:
    tails = chdtrc(freedom, (np.arange(_ROOT_BINS * _MAX_ROOT) / _ROOT_BINS) ** 2)
    return to_scores(tails)


def _root_bins(squares: Floats) -> Ints:
    return np.asarray(np.minimum(np.sqrt(squares) * _ROOT_BINS, _ROOT_BINS * _MAX_ROOT - 1), int)


def chi_square(squares: Floats, freedom: Ints) -> Ints:
    """Their scores, from a table for each number of degrees of freedom."""
    bins, scores = _root_bins(np.maximum(squares, 0)), np.empty(squares.shape, dtype=np.int32)
    for count in np.flatnonzero(np.bincount(freedom.ravel())).tolist():
        has_count = freedom == count
        scores[has_count] = _chi_square_scores(count).take(bins[has_count])
    return scores


def of_correlation(rho: Floats, freedom: Ints) -> Ints:
    """The scores of the t-test, through Hill's (1970) normal transformation. NaN gives 0."""
    a = np.maximum(freedom - 0.5, 0.5).astype(np.float32)
    squares = np.fmax(-a * np.log1p(np.float32(-1 + 1e-7) * np.square(rho, dtype=np.float32)), 0)
    squares *= (1 + np.minimum((squares + 3) / (48 * a * a), 0.1)) ** 2
    return _chi_square_scores(1).take(_root_bins(squares))


def union(first: Ints, second: Ints, weight: float) -> Ints:
    """The scores of min(p₁/(1 − weight), p₂/weight, 1), which is valid by Bonferroni."""
    costs = [math.ceil(-_SCORES_PER_BIT * math.log2(share)) for share in (1 - weight, weight)]
    return np.asarray(np.maximum(np.maximum(first - costs[0], second - costs[1]), 0))


def to_scores(pvalues: Floats) -> Ints:
    return _scores(np.log(np.maximum(pvalues, np.finfo(float).tiny)))


def to_pvalues(scores: Ints) -> Floats:
    return np.exp2(-scores / _SCORES_PER_BIT)


def qvalue_table(histogram: Ints) -> Floats:
    """Benjamini and Hochberg's adjusted p-value for each score, from the count of each."""
    at_least = np.cumsum(histogram[::-1])[::-1]
    adjusted = to_pvalues(np.arange(N_SCORES)) * at_least[0] / np.maximum(at_least, 1)
    return np.minimum.accumulate(np.where(histogram > 0, adjusted, 1))


def _bins(statistic: Floats) -> Ints:
    return np.clip(statistic * _BINS_PER_UNIT, 0, _N_BINS - 1).astype(np.intp)


def _scores(log_pvalues: Floats) -> Ints:
    scores = log_pvalues * (-_SCORES_PER_BIT / math.log(2))
    return np.asarray(np.clip(scores, 0, N_SCORES - 1), dtype=np.int32)
