"""How a score moves along an ordered variable: the fewest rises and falls that the data demand."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.optimize import isotonic_regression

from beast_core._types import Floats, Ints

_MOST_BINS = 24
_TURN, _SUSPECTED, _BEND = 9.0, 2.5, 5.0  # the χ² that each must gain
_LEAST_ERROR = 0.02  # of the curve's range, so that long tables do not turn at every ripple
_BORROWED = 8  # rows' worth of the pooled variance in each bin's own


def bins_of(places: Floats, most: int = _MOST_BINS) -> Ints:
    """Equally full bins, from mid-ranks between 0 and 1. Tied rows share one."""
    count = int(np.clip(1.3 * np.sqrt(len(places)), 3, most))
    codes = np.minimum(places * count, count - 1).astype(np.int64)
    return np.asarray(np.cumsum(np.bincount(codes) > 0)[codes] - 1)


@dataclass(frozen=True, eq=False)
class Curve:
    """A score's mean in each bin, with its standard error."""

    means: Floats
    errors: Floats

    @classmethod
    def of(cls, bins: Ints, scores: Floats, inflation: float) -> "Curve":
        """`inflation` is how much more a mean varies than it would on independent rows."""
        sizes = np.bincount(bins)
        means = np.bincount(bins, scores) / sizes
        squares = np.bincount(bins, (scores - means[bins]) ** 2)
        pooled = squares.sum() / max(len(bins) - len(sizes), 1)
        variances = (squares + _BORROWED * pooled) / (sizes - 1 + _BORROWED) * inflation / sizes
        return cls(means, np.sqrt(variances + (_LEAST_ERROR * np.ptp(means)) ** 2 + 1e-18))

    @cached_property
    def fit(self) -> Floats:
        """With the turns that the data demand."""
        return _fewest_turns(self.means, self.errors**-2, _TURN)

    @cached_property
    def ends(self) -> list[int]:
        """The first bin, each one at which the fit turns, and the last."""
        return _ends(self.fit)

    @property
    def suspected_turns(self) -> int:
        return len(_ends(_fewest_turns(self.means, self.errors**-2, _SUSPECTED))) - 2

    def trend(self, first: int = 0, last: int | None = None) -> float:
        """The z of a straight line through these bins."""
        part = slice(first, None if last is None else last + 1)
        return self._z(np.arange(len(self.means))[part], part)

    def _z(self, steps: Ints, part: slice = slice(None)) -> float:
        weights = self.errors[part] ** -2
        centred = steps - np.average(steps, weights=weights)
        return float(weights * centred @ self.means[part] / np.sqrt(weights @ centred**2 + 1e-300))

    def bend(self) -> tuple[int, int] | None:
        """The first and last bin of a flat end, if a line with one fits clearly better."""
        steps = np.arange(len(self.means))
        last = int(steps[-1])
        options = {(k, last): np.minimum(steps, k) for k in range(1, last)}
        options |= {(0, k): np.maximum(steps, k) for k in range(1, last)}
        gains = {flat: self._z(own) ** 2 - self.trend() ** 2 for flat, own in options.items()}
        return max(
            (flat for flat in gains if gains[flat] > _BEND), key=gains.__getitem__, default=None
        )

    def level_with(self, k: int) -> tuple[int, int]:
        """The stretch around a bin in which the fit is much the same."""
        near = max(0.1 * np.ptp(self.fit), float(np.median(self.errors)))
        far = np.flatnonzero(np.abs(self.fit - self.fit[k]) > near)
        before, after = far[far < k].max(initial=-1), far[far > k].min(initial=len(self.fit))
        return int(before) + 1, int(after) - 1


def _ends(fit: Floats) -> list[int]:
    steps = np.sign(np.diff(fit).round(12))
    moves = np.flatnonzero(steps)
    return [0, *(moves[:-1][np.diff(steps[moves]) != 0] + 1).tolist(), len(fit) - 1]


def _fewest_turns(means: Floats, weights: Floats, price: float) -> Floats:
    """Monotone stretches by turns, by dynamic programming. Each turn costs this much χ²."""

    @cache
    def rest(start: int, rising: bool) -> tuple[float, Floats]:
        options = []
        for stop in range(len(means), start, -1):
            own, w = means[start:stop], weights[start:stop]
            fit = isotonic_regression(own, weights=w, increasing=rising).x
            cost = float(w @ (own - fit) ** 2)
            if stop == len(means):
                if cost <= price:  # then no turn can pay
                    return cost, fit
                options.append((cost, fit))
            elif cost + price < min(known for known, _ in options):
                further, others = rest(stop, not rising)
                options.append((cost + price + further, np.append(fit, others)))
        return min(options, key=lambda option: option[0])

    return min(rest(0, True), rest(0, False), key=lambda option: option[0])[1]
