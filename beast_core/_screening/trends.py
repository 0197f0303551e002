"""Which significant pairs are shown to be no trend, and which have opposite trends in groups.

In a rising trend, the share of rows above any cut of y never falls along x. A pair is no trend
where such a share clearly rises somewhere and clearly falls somewhere. That is a test of each
direction, and only one of them has to hold its level (Berger, 1982).
"""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from beast_core._screening.columns import Columns
from beast_core._types import Floats, Ints

NOT_A_TREND, OPPOSITE = "not a trend", "opposite trends"
MOST_PAIRS, _MOST_VALUES = 5_000, 20_000_000
_LEVEL = 0.05
_LAYERS = 4  # of y
_TURNED = 1  # |Z| of a group's own trend, beyond which it is mirrored to agree with the rest


def beyond_trends(pairs: pd.DataFrame, columns: Columns, depth: int) -> pd.Series:
    """For the significant pairs that were tried: one of the two names, or ""."""
    x, y = (pairs[side].cat.codes.to_numpy() for side in "xy")
    is_ranked = columns.widths == 0
    tried = np.flatnonzero(pairs["significant"].to_numpy() & is_ranked[x] & is_ranked[y])
    # Where they are too many, those with another pattern than a trend's come first.
    is_plainest = pairs["interaction"].iloc[tried] == "-".join(["1".ljust(depth, "0")] * 2)
    most = min(MOST_PAIRS, _MOST_VALUES // columns.midranks.shape[1])
    tried = np.sort(tried[np.argsort(is_plainest.to_numpy(), kind="stable")[:most]])
    names = [_name(columns, np.array([x[k], y[k]]), max(2**depth, _LAYERS)) for k in tried]
    return pd.Series(names, tried, dtype="str")


def _name(columns: Columns, pair: Ints, bins: int) -> str:
    low, high = columns.blocks(pair)
    shared = (columns.sizes[pair] > 0).all(axis=0)
    (x, y), groups = ((low + high) / 2)[:, shared], columns.held.strata[shared]
    opposite = False
    if len(columns.held.sizes) > 1:
        products = (x - 0.5) * (y - 0.5)
        z = np.bincount(groups, products) / np.sqrt(np.bincount(groups, products**2) + 1e-12)
        opposite = min(z.max(), -z.min()) > -special.ndtri(_LEVEL / len(z))
        # Straight lines of opposite slopes would otherwise add up to a cross.
        is_turned = z * np.sign(products.sum()) < -_TURNED
        x = np.where(is_turned[groups], 1 - x, x)
    if _rises_and_falls(x, y, bins):
        return NOT_A_TREND
    return OPPOSITE if opposite else ""


def _rises_and_falls(x: Floats, y: Floats, bins: int) -> bool:
    cells = (x * bins).astype(int) * _LAYERS + (y * _LAYERS).astype(int)
    counts = np.bincount(cells, minlength=bins * _LAYERS).reshape(bins, _LAYERS)
    sizes, below = counts.sum(axis=1, keepdims=True), counts.cumsum(axis=1)[:, :-1]
    first, second = np.array(list(combinations(np.flatnonzero(sizes), 2)), int).reshape(-1, 2).T
    if not len(first):
        return False
    pooled = (below[first] + below[second]) / (sizes[first] + sizes[second])
    variance = pooled * (1 - pooled) * (1 / sizes[first] + 1 / sizes[second])
    z = (below[first] / sizes[first] - below[second] / sizes[second]) / np.sqrt(variance + 1e-12)
    return bool(min(z.max(), -z.min()) > -special.ndtri(_LEVEL / z.size))
