"""What one driver does to the outcome, in its units, with the other drivers held fixed."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import Adjustment
from beast_core._adjustment.responses import places
from beast_core._curve.of_result import Pair
from beast_core._drivers.column import Column
from beast_core._drivers.problem import Problem
from beast_core._expansion.bits import level_signs
from beast_core._explanation.shape import level_claim, spread_claim
from beast_core._types import Floats, Ints

Region: TypeAlias = tuple[object, ...]  # from x, to x, from y and to y

_MARGIN = 0.1  # of a plot's height
_LEVELS = 8  # of x in a pattern, which is depth 3
_FEWER_CUTS = 0.8  # of the largest |Z|, at which a plainer pattern is preferred


@dataclass(frozen=True, eq=False)
class Effect:
    sentence: str
    curve: pd.DataFrame  # as from `response_curve`
    is_share: bool
    is_category: bool
    regions: list[Region]  # where the rows gather, under its strongest pattern

    @classmethod
    def of(cls, column: Column, problem: Problem, others: Adjustment, is_spread: bool) -> "Effect":
        rows = np.flatnonzero(column.present)
        residuals = others.residual(problem.outcome.scores)[rows]
        terms = column.terms()[rows].astype(float)
        response = int(((terms.T @ residuals) ** 2).sum(axis=0).argmax())
        pair = problem.pair(column.variable, rows, others, response)
        claim = spread_claim(pair) if is_spread and pair.holds is None else level_claim(pair)
        sizes = np.abs(residuals[:, response]) if is_spread else residuals[:, response]
        regions = _regions(pair, sizes - sizes.mean(), is_spread and pair.holds is None)
        sentence = f"{claim[0].upper()}{claim[1:]}."
        return cls(sentence, pair.table(), pair.holds is not None, bool(pair.x.categories), regions)


def _regions(pair: Pair, sizes: Floats, is_spread: bool) -> list[Region]:
    """Where `sizes` are large, rows gather above the middle, or for a spread in both tails."""
    curve = pair.curve
    if pair.holds is None:
        cuts = np.quantile(curve.adjusted, [0.25, 0.75] if is_spread else [0.5])
    else:
        cuts = np.array([np.average(pair.holds, weights=pair.relation.weights)])
    has_band = np.isfinite(curve.high - curve.low)
    drawn = np.concatenate([curve.low[has_band], curve.estimate, curve.high[has_band], cuts])
    low, high = drawn[np.isfinite(drawn)].min(), drawn[np.isfinite(drawn)].max()
    if pair.holds is None:
        margin = _MARGIN * (high - low)
        heights = list(map(pair.y.original, [low - margin, *cuts, high + margin]))
    else:
        heights = [low, *cuts, high]
    # The top layer goes with large sizes, and they take turns from there.
    layers = list(pairwise(heights))[::-1]
    return [
        (left, right, *layer)
        for left, right, is_large in _bands(pair, sizes)
        for layer in layers[not is_large :: 2]
    ]


def _bands(pair: Pair, sizes: Floats) -> list[tuple[object, object, bool]]:
    """From x, to x, and whether the sizes are large there. Each value of a category has its own."""
    x, middles = pair.x, pair.x.values[pair.curve.middle_rows]
    if x.categories:
        totals = np.bincount(pair.curve.bins, sizes)
        return [(x.original(v), x.original(v), t > 0) for v, t in zip(middles, totals, strict=True)]
    order = np.argsort(x.smaller(), kind="stable")
    signs = _strongest_signs((_LEVELS * places(x)).astype(np.int64), sizes)[order]
    starts = np.flatnonzero(np.diff(signs)) + 1
    cuts = x.values[order[starts - 1]] / 2 + x.values[order[starts]] / 2
    borders = map(x.original, [middles[0], *cuts.clip(middles[0], middles[-1]), middles[-1]])
    return [(*ends, s > 0) for ends, s in zip(pairwise(borders), signs[[0, *starts]], strict=True)]


def _strongest_signs(levels: Ints, sizes: Floats) -> Floats:
    """The binary interaction of x that goes most with the sizes, positive where they are large."""
    signs = np.array([level_signs(np.arange(_LEVELS), mask) for mask in range(1, _LEVELS)], float)
    sums = signs @ np.bincount(levels, sizes, _LEVELS)
    cuts = np.count_nonzero(np.diff(signs), axis=1)
    best = np.where(np.abs(sums) >= _FEWER_CUTS * np.abs(sums).max(), cuts, _LEVELS).argmin()
    return np.asarray((signs[best] * (1 if sums[best] >= 0 else -1))[levels])
