"""Permutation tests on the distances between rows. Their cost is quadratic in n."""

from collections.abc import Callable

import numpy as np
import scipy
from scipy.special import digamma

from beast_core._batches import BATCH_ELEMENTS, slices, stream
from beast_core._design.design import Design
from beast_core._other_tests.outcome import (
    MAX_QUADRATIC_ROWS,
    Comparator,
    Options,
    OtherResult,
    is_measured,
    is_ranked,
    permuted,
    standardised,
)
from beast_core._types import Floats, Ints

NEIGHBOURS = 5
SMALL = 2**14  # elements; a larger temporary array costs more to allocate than to fill


def distance_correlation(design: Design, options: Options) -> OtherResult:
    """Of Székely, Rizzo and Bakirov. Columns are standardised, so units do not matter."""
    return permuted_singly(design, permuted_correlation(design), options)


def permuted_correlation(design: Design) -> Callable[[Ints], float]:
    """Distance correlation, from the rows that the moved group takes."""
    fixed, moved = (_double_centred(standardised(design, g)) for g in fixed_first(design))
    scale = np.sqrt(np.vdot(fixed, fixed) * np.vdot(moved, moved)) or 1.0
    parts = list(slices(len(fixed), SMALL // len(fixed)))

    def statistic(rows: Ints) -> float:
        covariance = sum(
            np.einsum("ij,ij", fixed[part], moved[rows[part]].take(rows, axis=1, mode="wrap"))
            for part in parts
        )
        return float(np.sqrt(max(covariance / scale, 0)))

    return statistic


def mutual_information(design: Design, options: Options) -> OtherResult:
    """Kraskov, Stögbauer and Grassberger's first estimate, on ranks."""
    n = design.n
    # The estimate counts strictly nearer rows, so equal distances would bias it.
    jitter = stream(design.sample.fingerprint, *b"jitter").uniform(0, 0.5, (len(design.ranks), n))
    places = np.column_stack(
        [r.rank + j[r.rank] for r, j in zip(design.ranks, jitter, strict=True)]
    )
    fixed, moved = (places[:, group] for group in fixed_first(design))
    fixed_distances, moved_distances = (
        scipy.spatial.distance.cdist(x, x, "chebyshev") for x in (fixed, moved)
    )
    # A row's nearest rows overall are nearly always among its nearest in the fixed group.
    usual = n * (NEIGHBOURS / n) ** (fixed.shape[1] / places.shape[1])
    width = min(n, int(2 * usual) + 2 * NEIGHBOURS)
    candidates = np.argpartition(fixed_distances, width - 1, axis=1)[:, :width].copy()
    candidate_distances = np.take_along_axis(fixed_distances, candidates, axis=1)
    digammas = digamma(np.arange(n + 1))

    def mean_digamma(distances: Floats, reach: Floats) -> float:
        return float(digammas[(distances < reach[:, None]).sum(axis=1, dtype=np.int32)].mean())

    def statistic(rows: Ints) -> float:
        pairs = rows.take(candidates)
        pairs += n * rows[:, None]
        reach = _reach(moved_distances.take(pairs), candidate_distances)
        unsure = np.flatnonzero(reach > candidate_distances[:, -1])
        if len(unsure):
            reach[unsure] = _reach(moved_distances[rows[unsure]][:, rows], fixed_distances[unsure])
        spread = mean_digamma(fixed_distances, reach)
        spread += mean_digamma(moved_distances, reach[np.argsort(rows)])
        return float(digamma(NEIGHBOURS) + digamma(n) - spread)

    return permuted_singly(design, statistic, options)


def _reach(moved: Floats, fixed: Floats) -> Floats:
    """Each row's distance to its k-th neighbour, from both groups' distances. Spoils `moved`."""
    np.maximum(moved, fixed, out=moved)
    moved.partition(NEIGHBOURS, axis=1)
    return moved[:, NEIGHBOURS].copy()


def fixed_first(design: Design) -> list[range]:
    return sorted(design.question.groups, key=len, reverse=True)  # as permutations choose


def _double_centred(points: Floats) -> Floats:
    distances: Floats = scipy.spatial.distance.cdist(points, points)
    means = distances.mean(axis=0)
    distances -= means + means[:, None] - means.mean()
    return distances


def permuted_singly(
    design: Design, statistic: Callable[[Ints], float], options: Options
) -> OtherResult:
    def each(moves: Ints) -> Floats:
        return np.array([statistic(rows) for rows in moves])

    return permuted(design, each, 8 * BATCH_ELEMENTS // design.n**2, options)


DISTANCE_CORRELATION = Comparator(
    "Distance correlation",
    "broad patterns",
    distance_correlation,
    is_measured,
    MAX_QUADRATIC_ROWS,
    by_ranks=False,
)
MUTUAL_INFORMATION = Comparator(
    "k-NN mutual information", "local patterns", mutual_information, is_ranked, MAX_QUADRATIC_ROWS
)
