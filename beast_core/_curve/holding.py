"""Takes out of a response what the design holds fixed, and says what that costs in precision.

The model is y = f(x) + g(what is held) + noise. Both parts are fitted together, since g alone would
take some of f with it. The response less g is its partial residual (Larsen and McCleary, 1972).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._adjustment.by_covariates import logistic_slopes
from beast_core._adjustment.covariate import Covariate
from beast_core._adjustment.least_squares import Adjustment, GroupMeans, indicators, standardised
from beast_core._sample.conditions import Condition
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints

_WIDEST_CURVE = 13  # columns for f
_HUBER, _ROBUST_STEPS = 3.0, 5  # median absolute residuals, about two standard deviations
_CLEARLY_SMALLER = 0.9  # the residuals of a logarithm, against those of the values themselves
_LARGE_GROUPS, _MOST_GROUPS = 30, 200  # for which a logistic fit of each group's level is sound
_BINS_AT_ONCE = 8  # which bounds the memory


@dataclass(frozen=True, eq=False)
class Relation:
    """How the rows are related, and what is held fixed."""

    adjustment: Adjustment
    weights: Floats | None = None
    subjects: Ints | None = None
    has_neighbours: bool = False  # as in a series, or among places
    multiplies: bool | None = None  # whether effects add up in logarithms. None lets the fit decide

    @property
    def holds_anything(self) -> bool:
        return self.adjustment.width > 0 or self.adjustment.groups.count > 1

    @property
    def is_plain(self) -> bool:
        return not self.holds_anything and self.weights is None and self.subjects is None

    @property
    def row_weights(self) -> Floats:
        return np.ones(self.adjustment.n) if self.weights is None else self.weights


@dataclass(frozen=True, eq=False)
class Parts:
    held: Floats  # g, with mean 0
    noise: Floats  # with its extremes drawn in


class JointFit:
    def __init__(self, x: Variable, relation: Relation) -> None:
        self.relation, adjustment = relation, relation.adjustment
        measured = None if x.unordered else x
        covariate = Covariate(Condition("adjust", pd.Series(x.values), measured))
        wanted = min(round(adjustment.free_rows ** (1 / 3)) + 2, _WIDEST_CURVE)
        self._curves = standardised(covariate.main_effect(covariate.width(wanted))[0])
        self._weighted = adjustment.groups.weighted
        self._directions = adjustment.new_directions(self._curves)
        self._to_slopes = np.linalg.pinv(self._directions.T @ self._weighted(self._curves), 1e-8)

    def parts(self, y: Floats, robust: bool) -> Parts:
        """If `robust`, by Huber's method, so that a few wild rows do not move all the others."""
        target = y
        if robust:
            low, high = np.quantile(y, [0.02, 0.98])
            target = np.clip(y, 2 * low - high, 2 * high - low)
        for _ in range(_ROBUST_STEPS if robust else 1):
            effect = self._curves @ (
                self._to_slopes @ (self._directions.T @ self._weighted(target))
            )
            held = self.relation.adjustment.fitted(target - effect)
            noise = y - effect - held
            if robust:
                limit = _HUBER * (np.median(np.abs(noise)) or np.abs(noise).mean())
                noise = np.clip(noise, -limit, limit)
                target = effect + held + noise
        return Parts(held - np.average(held, weights=self.relation.weights), noise)

    def logistic_held(self, y: Floats) -> Floats | None:
        """g on the logit scale, where a yes or no adds up. None for many small groups."""
        adjustment = self.relation.adjustment
        groups = adjustment.groups
        if groups.count > min(adjustment.n / _LARGE_GROUPS, _MOST_GROUPS) and groups.count > 1:
            return None
        if groups.count != groups.codes.max() + 1:  # the crossed means of a panel
            return None
        root = np.sqrt(adjustment.n)
        held = np.column_stack([indicators(groups.codes), root * adjustment.basis])
        curves = root * Adjustment.of_mean(len(y)).new_directions(self._curves)
        terms = np.column_stack([held, curves, np.ones(len(y))])
        slopes = logistic_slopes(terms, y, self.relation.weights)
        return np.asarray(held @ slopes[: held.shape[1]])

    def added_variances(self, parts: Parts, bins: Ints) -> Floats:
        """For each bin: the sandwich variance of its mean, less that of as many plain rows."""
        relation, weights = self.relation, self.relation.row_weights
        by_bin, adjustment = GroupMeans(bins, weights), relation.adjustment
        n, subjects = adjustment.n, relation.subjects
        if subjects is None:
            lengths = self._weighted(np.einsum("ij,ij->i", self._directions, self._directions))
            noise = parts.noise / np.sqrt(np.maximum(1 - adjustment.leverage - lengths, 0.1))
        else:  # a subject's own mean costs its sum nothing
            width, count = adjustment.width + self._directions.shape[1], subjects.max() + 1
            free = max(adjustment.free_rows, width + 1)
            noise = parts.noise * np.sqrt(count / (count - 1) * free / (free - width))
        variances = []
        for first in range(0, by_bin.count, _BINS_AT_ONCE):
            chosen = np.arange(first, min(first + _BINS_AT_ONCE, by_bin.count))
            mean_of_bin = (bins[:, None] == chosen) / by_bin.masses[chosen]
            # The bin's mean of g is linear in y. These are its coefficients.
            of_held = adjustment.fitted(mean_of_bin - 1 / weights.sum()) * np.ones((n, 1))
            through_f = self._to_slopes.T @ (self._curves.T @ self._weighted(of_held))
            of_held -= self._directions @ through_f
            influence = (mean_of_bin - of_held) * (weights * noise)[:, None]
            variances.append((_by_subject(influence, subjects) ** 2).sum(axis=0))
        plain = by_bin.means(parts.noise**2) * np.bincount(bins, weights**2) / by_bin.masses**2
        return np.asarray(np.maximum(np.concatenate(variances) - plain, 0))

    def level_variance(self, parts: Parts) -> float:
        """Of the mean of g. It moves the whole curve up or down, and leaves its shape."""
        relation = self.relation
        if relation.has_neighbours:  # the level is this period's or area's, as a walk has no other
            return 0
        shares = parts.held * relation.row_weights / relation.row_weights.sum()
        return float((_by_subject(shares, relation.subjects) ** 2).sum())


def _by_subject(values: Floats, subjects: Ints | None) -> Floats:
    return values if subjects is None else GroupMeans(subjects).totals(values)


def prefers_logarithm(values: Floats, noise: Floats, noise_of_logs: Floats) -> bool:
    """Box and Cox's comparison, in which the geometric mean puts logs in the values' units."""
    typical = np.exp(np.log(values).mean())
    return bool(typical * np.abs(noise_of_logs).mean() < _CLEARLY_SMALLER * np.abs(noise).mean())
