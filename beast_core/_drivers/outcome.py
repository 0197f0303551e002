"""An outcome as scores to be explained, and what a model leaves of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from beast_core._adjustment.least_squares import Adjustment, GroupMeans, standardised
from beast_core._adjustment.responses import Responses
from beast_core._curve.curve import quantiles
from beast_core._sample.ranks import midranks
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints

_MOST_VALUES = 8  # of a category. The rarer ones count as one
_LOGISTIC_STEPS, _ISOTRON_STEPS = 40, 12
_FAIR_SCALE = 0.5  # of the best scale's share explained. Below it, outliers rule a scale


@dataclass(frozen=True, eq=False)
class Outcome:
    scores: Floats  # (rows, 1) normal scores, or (rows, values) the indicators of a category
    scales: Floats | None = None  # (rows, scales) on one of which its effects may add up
    shares: Floats | None = None  # (rows, values) that sum to 1, if they may add up as logits

    @classmethod
    def of(cls, variable: Variable, weights: Floats | None) -> "Outcome":
        if variable.kind == "category":
            indicators = np.eye(_MOST_VALUES)[by_frequency(variable.values)]
            indicators = indicators[:, indicators.any(axis=0)]
            return cls(indicators, shares=indicators)
        codes = np.unique(variable.smaller(), return_inverse=True)[1]
        masses = np.bincount(codes, weights)
        places = ((np.cumsum(masses) - masses / 2) / masses.sum())[codes]
        responses = Responses.of([variable])
        scales = standardised(np.hstack([values for *_, values in responses.on_scales()]))
        share = (places - places.min()) / np.ptp(places)
        shares = None if responses.has_few_ties[0] else np.column_stack([share, 1 - share])
        return cls(special.ndtri(places)[:, None], scales, shares)

    @property
    def has_spread(self) -> bool:
        """Where many values are tied, the spread follows from the level."""
        return self.scales is not None and self.shares is None

    def residuals(self, model: Adjustment) -> Floats:
        """Beyond any rising function of the model's sum, so that a change of scale leaves none."""
        if model.width and self.scales is not None:
            sums = list(model.fitted(self.scales).T)
            if self.shares is not None:
                sums.append(_logits(self.shares, model) @ np.array([1, -1]))
            scores, weights = self.scores[:, 0], model.groups.weighted(np.ones(model.n))
            fits = np.column_stack([_rising_fit(each, scores, weights) for each in sums])
            left = model.residual(self.scores - fits)
            return left[:, [(weights @ left**2).argmin()]]
        if model.width and self.shares is not None:
            return model.residual(self.scores - special.softmax(_logits(self.shares, model), 1))
        return model.residual(self.scores)

    def other_residuals(self, model: Adjustment, term: Floats) -> Iterator[Floats]:
        """Under other readings of "additive". A true interaction shows in each of them."""
        yield self.residuals(model)
        if self.scales is None:
            return
        scores, weights = self.scores[:, 0], model.groups.weighted(np.ones(model.n))
        # The Isotron (Kalai and Sastry, 2009) fits the sum and its rising function in turns.
        total = model.fitted(scores)
        for _ in range(_ISOTRON_STEPS):
            left = scores - _rising_fit(total, scores, weights)
            total = total + model.fitted(left)
        yield model.residual(left[:, None])
        explained = 1 - weights @ model.extended(term).residual(self.scales) ** 2 / weights.sum()
        for scale in self.scales.T[explained >= _FAIR_SCALE * explained.max()]:
            yield model.residual(scale[:, None])

    def spread(self, variable: Variable, model: Adjustment) -> "Outcome":
        """The normal scores of each row's distance from its fitted median, in its own units."""
        values = Responses.of([variable]).values[:, 0]
        fitted = (self.scores - self.residuals(model))[:, 0]
        weights = model.groups.weighted(np.ones(model.n))
        distances = np.abs(values - quantiles(values, special.ndtr(fitted), weights))
        distances /= np.sqrt(np.maximum(1 - model.leverage, 0.05))
        return Outcome(special.ndtri((midranks(distances) - 0.5) / model.n)[:, None])


def by_frequency(codes: Ints, most: int = _MOST_VALUES) -> Ints:
    """The commonest value becomes 0. Those beyond the last number share it."""
    order = np.argsort(-np.bincount(codes), kind="stable")
    return np.asarray(np.minimum(np.argsort(order), most - 1)[codes])


def _rising_fit(x: Floats, y: Floats, weights: Floats) -> Floats:
    """Isotonic regression. A row without weight gets the fit of its neighbours."""
    used, x = weights > 0, x.round(9)
    places, codes = np.unique(x[used], return_inverse=True)
    groups = GroupMeans(codes, weights[used])
    means = np.bincount(codes, (weights * y)[used]) / groups.masses
    return np.interp(x, places, scipy.optimize.isotonic_regression(means, weights=groups.masses).x)


def _logits(shares: Floats, model: Adjustment) -> Floats:
    """Multinomial logits, by Böhning's (1992) bound on the curvature and Nesterov's momentum."""
    logits = before = np.log(model.groups.fitted(shares) + 1e-9) * np.ones_like(shares)
    for step in range(_LOGISTIC_STEPS):
        ahead = logits + step / (step + 3) * (logits - before)
        before, logits = logits, ahead + 2 * model.fitted(shares - special.softmax(ahead, axis=1))
    return np.asarray(logits)
