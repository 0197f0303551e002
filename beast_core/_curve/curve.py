"""A response's median, or a share, in bins of another variable.

The band has an interval for each bin, at Bonferroni's level: from the order statistics for a
median, and Clopper and Pearson's for a share. Both need only independent rows. Any other design
widens them by the variance that it adds to the bin's mean.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from beast_core._adjustment.least_squares import effective_size
from beast_core._curve import bins as binning
from beast_core._curve.holding import JointFit, Parts, Relation, prefers_logarithm
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints

# The intervals take 1.5% of the band's 5%. The rest is for the bins' bias, and for choosing them.
_LEVEL = 0.015
_ENOUGH_ROWS = 20_000  # from which coarser bins would confirm little more, and cost seconds
_SUMMARY = (np.arange(40) + 0.5) / 40  # quantiles that stand for all rows of a bin
_LOGITS = np.linspace(-30, 30, 601)


@dataclass(frozen=True, eq=False)
class Curve:
    """All but `bins` and `adjusted` have an entry for each bin."""

    bins: Ints  # each row's
    adjusted: Floats  # each row's response, with what is held at its typical level
    middle_rows: Ints  # which have the bin's median of x
    stretch: Ints  # numbers the runs of bins that no empty gap divides
    estimate: Floats
    low: Floats
    high: Floats
    # The band without the doubt about the whole curve's level, for comparing its bins.
    shape_low: Floats
    shape_high: Floats

    def is_above(self, k: int, other: int) -> bool:
        return bool(self.shape_low[k] > self.shape_high[other])

    def turns(self) -> list[int]:
        """The ends of the rises and falls that the band confirms. Empty if a flat line fits."""
        options = [self._zigzag(way) for way in (1, -1)]
        return max(options, key=len)

    def _zigzag(self, way: int) -> list[int]:
        """A rise comes first if `way` is 1. Taking each change at once finds the most."""
        changes, start, direction = [], 0, way
        for k in range(1, len(self.estimate)):
            pairs = ((k, j) if direction > 0 else (j, k) for j in range(start, k))
            if any(self.is_above(*pair) for pair in pairs):
                changes.append(k)
                start, direction = k, -direction
        if not changes:
            return []
        # Between two changes lies a peak or a trough. The surest bin there stands for it.
        ends, direction = [], -way
        for first, last in pairwise([0, *changes, len(self.estimate)]):
            bound = self.shape_low if direction > 0 else -self.shape_high
            ends.append(first + int(bound[first:last].argmax()))
            direction = -direction
        return ends


class Response:
    """A response along x, adjusted once, from which curves of any fineness are cut."""

    def __init__(self, x: Variable, y: Floats | Bools, relation: Relation) -> None:
        self._x, self._relation, self.is_share = x, relation, y.dtype == bool
        self._order = np.argsort(x.smaller(), kind="stable")
        self._values, self.is_log = y.astype(float), False
        self._range = self._values.min(), self._values.max()
        self._logits: Floats | None = None
        self._fit: tuple[JointFit, Parts] | None = None
        if not relation.is_plain:
            self._adjust(JointFit(x, relation))

    def _adjust(self, fit: JointFit) -> None:
        values, holds = self._values, self._relation.holds_anything
        multiplies = self._relation.multiplies
        parts = fit.parts(values, robust=not self.is_share)
        if holds and self.is_share:
            self._logits = fit.logistic_held(values)
        elif holds and values.min() > 0 and multiplies is not False:
            of_logs = fit.parts(np.log(values), robust=True)
            if multiplies or prefers_logarithm(values, parts.noise, of_logs.noise):
                self._values, self.is_log, parts = np.log(values), True, of_logs
        self._fit = fit, parts

    def best_curve(self) -> Curve:
        """The finest of those that confirm most rises and falls, or else the coarsest."""
        n, curves = len(self._values), []
        if self._x.unordered:
            return self.curve(0)
        n_values = int(np.count_nonzero(np.bincount(self._x.smaller())))
        for count in binning.bin_counts(n, n_values):
            curves.append(self.curve(count, refine=True))
            if n >= _ENOUGH_ROWS and curves[-1].turns():
                break
        best = max(curves, key=lambda curve: len(curve.turns()))
        return best if best.turns() else curves[-1]

    def curve(self, count: int, refine: bool = False) -> Curve:
        """With about so many bins, or one for each value of a category."""
        order, weights = self._order, self._relation.row_weights
        adjusted = self._values
        if self._fit and self._relation.holds_anything:
            adjusted = adjusted - self._fit[1].held
        edges, stretch = self._edges(count, adjusted[order] if refine else None)
        members = [order[start:end] for start, end in pairwise(edges)]
        bins = np.empty(len(order), dtype=np.int64)
        bins[order] = np.repeat(np.arange(len(members)), np.diff(edges))
        tail = _LEVEL / 2 / len(members)
        found = [self._summary(rows, adjusted, tail) for rows in members]
        low, estimate, high = np.array(found).T

        of_shape: Floats = np.zeros(len(members))
        of_level = critical = 0.0
        if self._fit:
            fit, parts = self._fit
            of_shape, of_level = fit.added_variances(parts, bins), fit.level_variance(parts)
            subjects = self._relation.subjects
            critical = -float(
                special.stdtrit(len(order) if subjects is None else subjects.max(), tail)
            )
        ends = []
        for variance in (of_shape + of_level, of_shape):
            more = critical * np.sqrt(variance)
            ends += [
                estimate - np.hypot(estimate - low, more),
                estimate + np.hypot(high - estimate, more),
            ]
        middles = [rows[_weighted_middle(weights[rows])] for rows in members]
        curve = (self._possible(self._in_units(each)) for each in (estimate, *ends))
        rows = adjusted if self.is_share else self._in_units(adjusted)
        return Curve(bins, rows, np.array(middles), stretch, *curve)

    def _edges(self, count: int, y: Floats | None) -> tuple[Ints, Ints]:
        x = self._x.values[self._order].astype(float)
        if self._x.unordered:
            changes = np.flatnonzero(np.diff(x, prepend=-1, append=-1))
            return changes, np.arange(len(changes) - 1)
        smaller = self._x.smaller()[self._order].astype(float)
        # Ranks stand in where differences would overflow, or where floats tie distinct values.
        if np.abs(x).max() > 1e150 or ((np.diff(x) > 0) != (np.diff(smaller) > 0)).any():
            x = smaller
        edges = binning.even_bins(x, count)
        if y is not None:
            edges = binning.refined(edges, x, y)
        return edges, np.searchsorted(binning.stretches(x), edges[:-1], side="right") - 1

    def _summary(self, rows: Ints, adjusted: Floats, tail: float) -> Floats:
        """One bin's low end, estimate and high end, as if its rows were independent."""
        weights = self._relation.row_weights[rows] if self._relation.weights is not None else None
        size = len(rows) if weights is None else effective_size(weights)
        if not self.is_share:
            return _median_interval(adjusted[rows], weights, size, tail)
        observed = _share_interval(np.average(self._values[rows], weights=weights), size, tail)
        if self._logits is None:
            return np.asarray(observed - observed[1] + np.average(adjusted[rows], weights=weights))
        # The shift of the logits that gives these shares in the bin is applied to all rows.
        in_bin = quantiles(self._logits[rows], _SUMMARY, weights)
        in_all = self._summary_of_logits()
        shares = [special.expit(_LOGITS[:, None] + each).mean(axis=1) for each in (in_bin, in_all)]
        return np.asarray(np.interp(observed, shares[0], shares[1], left=0, right=1))

    def _summary_of_logits(self) -> Floats:
        assert self._logits is not None
        step = 1 + len(self._logits) // 20_000
        weights = self._relation.weights
        order = self._order[::step]
        return quantiles(self._logits[order], _SUMMARY, None if weights is None else weights[order])

    def _possible(self, heights: Floats) -> Floats:
        """Effects that add up can reach beyond every row, as to a negative depth."""
        return np.where(np.isinf(heights), heights, np.clip(heights, *self._range))

    def _in_units(self, values: Floats) -> Floats:
        if self.is_share:
            return np.clip(values, 0, 1)
        with np.errstate(over="ignore"):
            return np.exp(values) if self.is_log else values


def quantiles(values: Floats, shares: Floats, weights: Floats | None = None) -> Floats:
    """Each value stands at the middle of its weight, so that one half gives the usual median."""
    if weights is None:
        return np.asarray(np.quantile(values, shares, method="hazen"))
    order = np.argsort(values)
    middles = np.cumsum(weights[order]) - weights[order] / 2
    return np.asarray(np.interp(shares, middles / weights.sum(), values[order]))


def _median_interval(values: Floats, weights: Floats | None, size: float, tail: float) -> Floats:
    if 0.5**size > tail:  # even the lowest and the highest value may both lie on one side
        return np.array([-np.inf, *quantiles(values, np.array([0.5]), weights), np.inf])
    share = (max(special.bdtrik(tail, size, 0.5), 0) + 0.5) / size
    return quantiles(values, np.array([share, 0.5, 1 - share]), weights)


def _share_interval(share: float, size: float, tail: float) -> Floats:
    yes, no = share * size, (1 - share) * size
    low = special.betaincinv(yes, no + 1, tail) if yes > 1e-9 else 0
    high = special.betaincinv(yes + 1, no, 1 - tail) if no > 1e-9 else 1
    return np.array([low, share, high])


def _weighted_middle(weights: Floats) -> int:
    return int(np.searchsorted(np.cumsum(weights), weights.sum() / 2))
