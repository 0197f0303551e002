"""MINT, of Berrett and Samworth (2019): dependence lowers the entropy of the joined columns."""

import numpy as np
import scipy
from scipy.special import digamma, gammaln

from beast_core._batches import slices
from beast_core._design.design import Design
from beast_core._other_tests.distances import SMALL, fixed_first, permuted_singly
from beast_core._other_tests.outcome import (
    MAX_QUADRATIC_ROWS,
    Comparator,
    Options,
    OtherResult,
    is_measured,
)
from beast_core._types import Floats, Ints

_NEIGHBOURS = 20


def mint(design: Design, options: Options) -> OtherResult:
    """The statistic is the mean of the entropy's estimates from 1 to 20 neighbours."""
    n, width, title = design.n, len(design.ranks), None
    columns = np.column_stack(
        [variable.values.astype(float) for variable in design.sample.variables]
    )
    unit = np.abs(columns).max() or 1.0  # so that no square overflows
    fixed, moved = _squared_distances(design, columns / unit)
    if np.count_nonzero(fixed == 0) > n and np.count_nonzero(moved == 0) > n:
        # Both groups repeat a row, so some pairing gives two equal points, and a logarithm of 0.
        unit, title = 1.0, "MINT on ranks"
        fixed, moved = _squared_distances(design, np.column_stack([r.rank for r in design.ranks]))

    most, parts = min(_NEIGHBOURS, n - 1), list(slices(n, SMALL // n))
    ball = width / 2 * np.log(np.pi) - gammaln(1 + width / 2) + width * np.log(unit)
    constant = ball + np.log(n - 1) - digamma(np.arange(1, most + 1)).mean()

    def log_distances(rows: Ints, part: slice) -> float:
        squares = moved[rows[part]].take(rows, axis=1, mode="wrap")
        squares += fixed[part]
        squares.partition(most, axis=1)
        nearest = squares[:, : most + 1]  # with the point itself, at 0
        return float(np.log(nearest[nearest > 0]).sum() / 2)

    def negative_entropy(rows: Ints) -> float:
        return float(-constant - width * sum(log_distances(rows, p) for p in parts) / (n * most))

    found = permuted_singly(design, negative_entropy, options)
    return OtherResult(-found.statistic, found.pvalue, -np.asarray(found.null_distribution), title)


def _squared_distances(design: Design, columns: Floats) -> list[Floats]:
    groups = (columns[:, group] for group in fixed_first(design))
    return [scipy.spatial.distance.cdist(points, points, "sqeuclidean") for points in groups]


MINT = Comparator(
    "MINT",
    "local patterns, if the units are alike",
    mint,
    is_measured,
    MAX_QUADRATIC_ROWS,
    by_ranks=False,
)
