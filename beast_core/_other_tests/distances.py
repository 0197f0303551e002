"""Permutation tests on the distances between rows. Their cost is quadratic in n."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import digamma

from beast_core._batches import BATCH_ELEMENTS
from beast_core._other_tests.outcome import Options, Outcome, resampled, standardised
from beast_core._symmetry.statistics import Ranked
from beast_core._types import Floats, Ints

NEIGHBOURS = 5


def distance_correlation(ranked: Ranked, options: Options) -> Outcome:
    """Of Székely, Rizzo and Bakirov. Columns are standardised, so units do not matter."""
    fixed, moved = (_double_centred(standardised(ranked, g)) for g in _fixed_first(ranked))
    scale = np.sqrt(np.vdot(fixed, fixed) * np.vdot(moved, moved)) or 1.0

    def statistic(rows: Ints) -> float:
        covariance = np.einsum("ij,ij", fixed, moved.take(rows, axis=0).take(rows, axis=1))
        return float(np.sqrt(max(covariance / scale, 0)))

    return _permuted(ranked, statistic, options)


def mutual_information(ranked: Ranked, options: Options) -> Outcome:
    """Kraskov, Stögbauer and Grassberger's first estimate, on ranks."""
    n = ranked.sample.n
    # The estimate counts strictly nearer rows, so equal distances would bias it.
    jitter = np.random.default_rng(options.seed).uniform(0, 0.5, (len(ranked.ranks), n))
    places = np.column_stack(
        [r.rank + j[r.rank] for r, j in zip(ranked.ranks, jitter, strict=True)]
    )
    fixed, moved = (places[:, group] for group in _fixed_first(ranked))
    fixed_distances, moved_distances = (cdist(x, x, "chebyshev") for x in (fixed, moved))

    def statistic(rows: Ints) -> float:
        joint = np.hstack([fixed, moved[rows]])
        reach = np.asarray(KDTree(joint).query(joint, [NEIGHBOURS + 1], p=np.inf)[0])
        near_fixed = np.count_nonzero(fixed_distances < reach, axis=1)
        near_moved = np.count_nonzero(moved_distances < reach[np.argsort(rows)], axis=1)
        spread = digamma(near_fixed).mean() + digamma(near_moved).mean()
        return float(digamma(NEIGHBOURS) + digamma(n) - spread)

    return _permuted(ranked, statistic, options)


def _fixed_first(ranked: Ranked) -> list[range]:
    return sorted(ranked.hypothesis.groups, key=lambda g: g is not ranked.hypothesis.fixed)


def _double_centred(points: Floats) -> Floats:
    distances: Floats = cdist(points, points)
    means = distances.mean(axis=0)
    distances -= means + means[:, None] - means.mean()
    return distances


def _permuted(ranked: Ranked, statistic: Callable[[Ints], float], options: Options) -> Outcome:
    n = ranked.sample.n

    def draw(rng: np.random.Generator, count: int) -> Floats:
        moved = next(r for r in ranked.hypothesis.permutations(rng, count) if r is not None)
        return np.array([statistic(rows) for rows in moved])

    return resampled(statistic(np.arange(n)), draw, 8 * BATCH_ELEMENTS // n**2, options)
