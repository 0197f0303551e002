"""What a variable's own past explains of it: its earlier values, in time or in space.

What is left is close to white noise, so its products with another's can be given random signs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy

from beast_core._adjustment.growth import Leftovers, Proposer, grow
from beast_core._adjustment.least_squares import Adjustment
from beast_core._adjustment.responses import (
    UNMOVED,
    Responses,
    is_clearly_less,
    is_explained,
    leftover,
    without_rounding_error,
)
from beast_core._batches import side_by_side
from beast_core._types import Floats, Ints, Tick

_ORDER_PENALTY = 2.5  # a little above Akaike's 2
_USUAL_ORDER, _MAX_ORDER = 14, 40  # the first reaches past a year of months
_MAX_VALUES = 2**24  # rows × earlier values
_PERSISTENT = 0.25  # of the variance. If the past leaves less, the level says little that is new
# A long past would imitate a season, and so hide it from the search for terms.
_ORDER_WHILE_GROWING = 2


class History(Protocol):
    """Which rows come before each row."""

    def predictors(self, values: Floats, count: int) -> Floats:
        """(rows, at most count): functions of the earlier rows' values, the most telling first."""

    def recent(self, values: Floats) -> Floats:
        """For each row, a sum of the values in the rows just before it."""

    def new_part(self, level: Floats, adjustment: Adjustment) -> Floats:
        """What the adjustment, which holds the predictors, leaves of the level."""


@dataclass(frozen=True, eq=False)
class Past:
    series: Responses  # one column
    scale: int  # in `SCALES`, or `UNMOVED`
    level: Floats  # less what the time explains
    new: Floats  # less what its past explains too
    lags: Floats  # (rows, order): the earlier values that this took
    is_determined: bool

    @property
    def order(self) -> int:
        return int(self.lags.shape[1])

    @property
    def is_persistent(self) -> bool:
        """Then the new part is ranked. Otherwise the level is, which keeps a curve's shape."""
        return bool(self.new.var() < _PERSISTENT * self.level.var() or self.order > 2)

    @property
    def tested(self) -> Floats:
        if self.scale == UNMOVED:
            return self.series.values[:, 0]
        return self.new if self.is_persistent else self.level

    def columns(self, history: History) -> Floats:
        """What predicts its signs: its earlier values, its last signs and its recent volatility."""
        volatility = history.recent(np.abs(self.new) - np.abs(self.new).mean())
        count = 4 if self.series.is_category[0] else 2
        last_signs = [history.predictors(signs, 1) for signs in self._contrasts(count)]
        return np.column_stack([self.lags, *last_signs, volatility])

    def leftovers(self, common: Adjustment, history: History) -> Floats:
        """(rows, 2): what is left of its level and its spread, each of length 1."""
        contrasts = self._contrasts(2)
        last_signs = [history.predictors(signs, 1) for signs in contrasts]
        left = common.extended(np.hstack([self.lags, *last_signs])).residual(contrasts.T)
        lengths = np.linalg.norm(left, axis=0)
        return np.asarray(left / np.where(lengths > 1e-6, lengths, np.inf))

    def _contrasts(self, count: int) -> Floats:
        return self.series.contrasts(self.tested[:, None], count)[:, :, 0]


def own_past(
    series: Responses, common: Adjustment, history: History, max_order: int = _MAX_ORDER
) -> Past:
    """An autoregression of one series beyond `common`, on the scale that evens its spread best."""
    n = common.n
    free = common.free_rows - common.width
    max_order = min(max_order, max(_USUAL_ORDER, int(np.sqrt(n))), free // 4, _MAX_VALUES // n)
    scales = [(scale, values[:, 0]) for scale, has, values in series.on_scales() if has[0]]
    if not series.has_few_ties[0]:
        scales = [(UNMOVED, series.contrasts(series.values, 1)[0, :, 0])]
    best, least = None, np.array([np.inf])
    for scale, values in scales:
        past = _autoregression(series, scale, values, common, history, max_order)
        if past.is_determined:
            return past
        score = leftover(series, past.new[:, None], common.extended(past.lags[:, :1]))
        if best is None or is_clearly_less(score, least)[0]:
            best, least = past, score
    assert best is not None
    return best


def _autoregression(
    series: Responses,
    scale: int,
    values: Floats,
    common: Adjustment,
    history: History,
    max_order: int,
) -> Past:
    centred = values - values.mean()
    level = common.residual(centred)
    lags = history.predictors(centred, max(max_order, 1))
    lags = lags[:, : _best_order(level, common.residual(lags))].copy()  # which frees the others
    new = without_rounding_error(history.new_part(level, common.extended(lags)))
    is_determined = bool(is_explained(centred, new))
    return Past(series, scale, without_rounding_error(level), new, lags, is_determined)


def grow_beyond_past(
    adjustment: Adjustment,
    proposers: Sequence[Proposer],
    history: History,
    responses: Responses,
    groups: Ints,
    tick: Tick,
) -> tuple[Adjustment, list[int]]:
    """`grow`, with terms judged on what each response's own past leaves."""
    each_response = [responses.take([j]) for j in range(len(groups))]

    def leftovers_of(common: Adjustment) -> Leftovers:
        def beyond_past(series: Responses, tick: Tick) -> Floats:
            past = own_past(series, common, history, _ORDER_WHILE_GROWING)
            return past.leftovers(common, history)

        scores = np.stack(side_by_side(beyond_past, each_response, common.n, tick), axis=2)
        return Leftovers(scores.reshape(common.n, -1), groups)

    return grow(adjustment, leftovers_of, proposers, tick)


def _best_order(level: Floats, lags: Floats) -> int:
    """By an information criterion. One Cholesky factor gives the fit of every order.

    It overwrites `lags`, which on a long series are large.
    """
    size = max(float(np.abs(level).max()), 1e-300)
    level, lags = level / size, np.divide(lags, size, out=lags)
    gram = lags.T @ lags
    factor = np.linalg.cholesky(gram + (1e-12 * gram.trace() + 1e-30) * np.eye(len(gram)))
    gains = scipy.linalg.solve_triangular(factor, lags.T @ level, lower=True) ** 2
    left = np.maximum(level @ level - np.cumsum(gains), 1e-12)
    return 1 + int(np.argmin(len(level) * np.log(left) + _ORDER_PENALTY * np.arange(len(left))))
