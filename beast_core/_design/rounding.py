"""The grid that a column was rounded to, so that simulated samples can be rounded alike.

The grid need not be even: whole inches, written in whole centimetres, step by 2 and by 3.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._types import Floats

_MAX_STEP = 1.0  # in standard deviations; coarser values are counts, not rounded measurements
_RARE = 0.1  # of the rows that share a typical row's value. In a long table strays repeat too
_NEIGHBOURS = (0.6, 1.6)  # the gaps between neighbours on a grid, in usual steps
_ON_GRID = 0.25  # steps. Half of the values that were not rounded lie this close to a grid point
# A grid that does not hold most of the values is not their rounding.
_MOST_OFF_GRID = 0.5


@dataclass(frozen=True, eq=False)
class _Ruler:
    """Values at some whole numbers of steps. Beyond them it goes on evenly."""

    numbers: Floats
    values: Floats
    step: float

    def number_of(self, values: Floats) -> Floats:
        beyond = values - np.clip(values, self.values[0], self.values[-1])
        return np.asarray(np.interp(values, self.values, self.numbers) + beyond / self.step)

    def value_at(self, numbers: Floats) -> Floats:
        beyond = numbers - np.clip(numbers, self.numbers[0], self.numbers[-1])
        return np.asarray(np.interp(numbers, self.numbers, self.values) + beyond * self.step)


@dataclass(frozen=True, eq=False)
class Rounding:
    measured: _Ruler  # the grid as it was read
    written: _Ruler  # the same points as the table has them
    share_off: float  # of the values that were not rounded

    @property
    def step(self) -> float:
        return self.measured.step

    def apply(self, values: Floats, rng: np.random.Generator) -> Floats:
        rounded = self.written.value_at(self.measured.number_of(values).round())
        return np.where(rng.random(values.shape) < self.share_off, values, rounded)


def rounding_of(values: Floats) -> Rounding | None:
    if (common := _grid_of(values)) is None or common.step > _MAX_STEP * values.std():
        return None
    places = common.number_of(values)
    on_grid = np.abs(places - places.round()) <= _ON_GRID
    if (share_off := 2 * (1 - float(on_grid.mean()))) >= _MOST_OFF_GRID:
        return None
    by_number = pd.Series(values[on_grid]).groupby(places[on_grid].round()).median()
    numbers, points, step = by_number.index.to_numpy(), by_number.to_numpy(), common.step
    # A grid that was converted and rounded again was a smooth one at first.
    smooth = np.polynomial.Polynomial.fit(numbers, points, min(2, len(points) - 1))(numbers)
    centres = points + np.clip(smooth - points, -_ON_GRID * step, _ON_GRID * step)
    return Rounding(_Ruler(numbers, centres, step), _Ruler(numbers, points, step), share_off)


def _grid_of(values: Floats) -> _Ruler | None:
    """Values that repeat show the grid. A stray value is rarer than its neighbour on it."""
    distinct, counts = np.unique(values, return_counts=True)
    is_common = counts > max(1, _RARE * float(np.median(np.repeat(counts, counts))))
    common, counts = distinct[is_common], counts[is_common]
    if len(common) < 2:
        return None
    gaps, weights = np.diff(common), np.minimum(counts[:-1], counts[1:])
    usual = np.quantile(gaps, 0.5, weights=weights, method="inverted_cdf")
    is_stray, too_close = np.zeros(len(common), dtype=bool), gaps < _NEIGHBOURS[0] * usual
    is_stray[:-1] |= too_close & (counts[:-1] < counts[1:])
    is_stray[1:] |= too_close & (counts[:-1] >= counts[1:])
    points, step = common[~is_stray], gaps[~too_close & (gaps < _NEIGHBOURS[1] * usual)].mean()
    numbers = np.append(0, np.cumsum(np.maximum((np.diff(points) / step).round(), 1)))
    return _Ruler(numbers, points, float(step))
