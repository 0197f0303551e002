"""What a series' own past explains of it.

What is left is close to white noise, so its products with another series can be given random signs.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from beast_core._adjustment.least_squares import Adjustment
from beast_core._adjustment.responses import (
    UNMOVED,
    Responses,
    is_clearly_less,
    is_explained,
    leftover,
    without_rounding_error,
)
from beast_core._types import Floats

_ORDER_PENALTY = 2.5  # a little above Akaike's 2
_USUAL_ORDER, _MAX_ORDER = 14, 40  # the first reaches past a year of months
_MAX_VALUES = 2**24  # rows × earlier values
_PERSISTENT = 0.25  # of the variance. If the past leaves less, the level says little that is new
_VOLATILITY_MEMORY = 0.8


@dataclass(frozen=True, eq=False)
class Past:
    series: Responses  # one column
    scale: int  # in `SCALES`, or `UNMOVED`
    level: Floats  # less what the time explains
    new: Floats  # less what its past explains too
    lags: Floats  # (rows, order): the earlier values that this took
    adjustment: Adjustment  # the time's and those values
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

    def columns(self) -> Floats:
        """What predicts its signs: its earlier values, its last signs and its recent volatility."""
        size = np.abs(self.new) - np.abs(self.new).mean()
        volatility = scipy.signal.lfilter([0, 1], [1, -_VOLATILITY_MEMORY], size)
        count = 4 if self.series.is_category[0] else 2
        last_signs = [earlier(signs, 1) for signs in self._contrasts(count)]
        return np.column_stack([self.lags, *last_signs, volatility])

    def leftovers(self) -> Floats:
        """(rows, 2): what is left of its level and its spread, each of length 1."""
        contrasts = self._contrasts(2)
        last_signs = np.hstack([earlier(signs, 1) for signs in contrasts])
        left = self.adjustment.extended(last_signs).residual(contrasts.T)
        lengths = np.linalg.norm(left, axis=0)
        return np.asarray(left / np.where(lengths > 1e-6, lengths, np.inf))

    def _contrasts(self, count: int) -> Floats:
        return self.series.contrasts(self.tested[:, None], count)[:, :, 0]


def own_past(series: Responses, common: Adjustment, max_order: int = _MAX_ORDER) -> Past:
    """An autoregression of one series beyond `common`, on the scale that evens its spread best."""
    n = common.n
    free = common.free_rows - common.width
    max_order = min(max_order, max(_USUAL_ORDER, int(np.sqrt(n))), free // 4, _MAX_VALUES // n)
    scales = [(scale, values[:, 0]) for scale, has, values in series.on_scales() if has[0]]
    if not series.can_move[0]:
        scales = [(UNMOVED, series.contrasts(series.values, 1)[0, :, 0])]
    best, least = None, np.array([np.inf])
    for scale, values in scales:
        centred = values - values.mean()
        level = common.residual(centred)
        lags = earlier(centred, max(max_order, 1))
        lags = lags[:, : _best_order(level, common.residual(lags))]
        adjustment = common.extended(lags)
        new = adjustment.residual(level)
        level, new = without_rounding_error(level), without_rounding_error(new)
        past = Past(series, scale, level, new, lags, adjustment, bool(is_explained(centred, new)))
        if past.is_determined:
            return past
        score = leftover(series, new[:, None], common.extended(lags[:, :1]))
        if best is None or is_clearly_less(score, least)[0]:
            best, least = past, score
    assert best is not None
    return best


def earlier(values: Floats, count: int) -> Floats:
    """(rows, count): the values 1 to `count` rows before, where the first value fills in."""
    padded = np.append(np.full(count, values[0]), values[:-1])
    return np.lib.stride_tricks.sliding_window_view(padded, count)[:, ::-1]


def _best_order(level: Floats, lags: Floats) -> int:
    """By an information criterion. One Cholesky factor gives the fit of every order."""
    size = max(float(np.abs(level).max()), 1e-300)
    level, lags = level / size, lags / size
    gram = lags.T @ lags
    factor = np.linalg.cholesky(gram + (1e-12 * gram.trace() + 1e-30) * np.eye(len(gram)))
    gains = scipy.linalg.solve_triangular(factor, lags.T @ level, lower=True) ** 2
    left = np.maximum(level @ level - np.cumsum(gains), 1e-12)
    return 1 + int(np.argmin(len(level) * np.log(left) + _ORDER_PENALTY * np.arange(len(left))))
