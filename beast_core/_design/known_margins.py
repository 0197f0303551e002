"""The null of known margins: under the stated distribution every cell is as likely."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy

from beast_core._batches import BATCH_ELEMENTS
from beast_core._design import cost
from beast_core._design.question import Question
from beast_core._design.sampler import Draws, Sampler
from beast_core._errors import InputError
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.ranks import Probabilities, Ranks, break_ties
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints, Tick

OneCdf: TypeAlias = str | Callable[[Any], Any] | Any  # or a frozen SciPy distribution
Cdf: TypeAlias = OneCdf | Sequence[OneCdf]

# They only place the cuts in a plot, to less than a pixel.
_GRID_POINTS = 1025


def cdfs_of(argument: Cdf, width: int) -> list[OneCdf]:
    each = list(argument) if isinstance(argument, list | tuple) else [argument] * width
    if len(each) != width:
        raise InputError(
            f"cdf has {len(each)} entries for {width} columns. "
            "Give one for all columns, or one for each."
        )
    return each


class Margin(NamedTuple):
    """A distribution function's values. The function is not kept, so that a result pickles."""

    at_rows: Floats
    grid: Floats
    on_grid: Floats


class KnownMargins(Sampler):
    ranks_afresh, has_exact_tails = False, True
    places = Probabilities
    batch_size = BATCH_ELEMENTS  # draws at once; multinomial counts cost nothing in n

    def __init__(self, question: Question, margins: Sequence[Margin]) -> None:
        super().__init__(question, len(margins[0].at_rows))
        self._margins = margins

    def on(self, rows: Ints) -> Sampler:
        margins = [margin._replace(at_rows=margin.at_rows[rows]) for margin in self._margins]
        return type(self)(self.question, margins)

    def rank(self, variable: int, smaller: Ints, rng: np.random.Generator) -> Ranks:
        ranks = break_ties(smaller, rng)
        return self.places(ranks.rank, ranks.low, ranks.high, ranks.count, *self._margins[variable])

    def needs_centring(self, grid: Grid) -> Bools:
        return np.zeros(grid.size, dtype=bool)

    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        return np.zeros(signs.grid.size), np.full(signs.grid.size, float(self.n))

    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        spreads = [(table**2).mean(axis=0) for table in signs.tables]
        return spreads, outer(spreads) / self.n

    def resampled(self, layers: Sequence[Expansion]) -> Draws:
        seconds = layers[0].grid.size * cost.INTERACTION
        return Draws("resample", partial(Simulated, self, layers), 0, seconds)

    def cell_shares(self, signs: Expansion) -> list[Floats]:
        return [np.full(signs.grid.n_cells, 1 / signs.grid.n_cells)]

    def draw_counts(self, signs: Expansion, rng: np.random.Generator, count: int) -> Floats:
        return rng.multinomial(self.n, self.cell_shares(signs)[0], count).astype(float)

    def draw_cells(self, cells: Ints, n_cells: int, rng: np.random.Generator, count: int) -> Ints:
        return rng.integers(n_cells, size=(count, self.n))

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        fewer = (self.n - np.abs(sums[indexes])) / 2
        return np.asarray(np.minimum(1, 2 * scipy.stats.binom.cdf(fewer, self.n, 0.5)))


class Simulated:
    """The sampler's `draw_counts`. Nothing is ranked, so every layer is the hard signs."""

    def __init__(self, sampler: KnownMargins, layers: Sequence[Expansion], tick: Tick) -> None:
        self._sampler, self._signs, self._copies = sampler, layers[0], len(layers)
        self._expected = sampler.moments(self._signs, tick)[0] / sampler.n
        self.batch_size = max(1, min(sampler.batch_size, BATCH_ELEMENTS // self._signs.grid.size))

    def observed(self, tick: Tick) -> list[Floats]:
        return [self._signs.means(tick) - self._expected] * self._copies

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        counts = self._sampler.draw_counts(self._signs, rng, count)
        return [
            self._signs.grid.transform(counts / self._sampler.n) - self._expected
        ] * self._copies


def margin_of(variable: Variable, cdf: Any) -> Margin:
    if variable.kind != "number":
        raise InputError(
            f"Column “{variable.name}” does not hold numbers, so it cannot be compared with a "
            "continuous distribution. Choose a numeric column."
        )
    values = variable.values.astype(float)
    if isinstance(cdf, str) and cdf == "uniform":
        _check_range(variable.name, values, 0, 1)
        ends = np.array([0.0, 1.0])
        return Margin(values, ends, ends)
    if isinstance(getattr(cdf, "dist", None), scipy.stats.rv_continuous):
        _check_range(variable.name, values, *cdf.support())
        cdf = cdf.cdf
    if not callable(cdf):
        raise InputError(
            f"cdf must be 'uniform' or a function such as scipy.stats.norm(0, 1).cdf, not {cdf!r}."
        )
    finite = values[np.isfinite(values)]
    grid = np.linspace(finite.min(), finite.max(), _GRID_POINTS) if finite.size else finite
    points = np.concatenate([values, grid])
    uniform = _evaluate(cdf, points, variable.name)
    return Margin(uniform[: len(values)], grid, uniform[len(values) :])


def _check_range(name: str, values: Floats, low: float, high: float) -> None:
    outside = values[(values < low) | (values > high)]
    if outside.size:
        raise InputError(
            f"Column “{name}” has values outside [{low:g}, {high:g}], such as {outside[0]:g} "
            f"({outside.size:,} in all), where the stated distribution has none. "
            "Rescale the column, or state another range or distribution."
        )


def _evaluate(cdf: Callable[[Any], Any], points: Floats, name: str) -> Floats:
    try:
        uniform = np.asarray(cdf(points.copy()), dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The cdf of column “{name}” failed ({error}). It must take an array of numbers."
        ) from error
    if uniform.shape != points.shape or not ((uniform >= 0) & (uniform <= 1)).all():
        raise InputError(
            f"The cdf of column “{name}” must return one probability from 0 to 1 for each value. "
            "Check the function and its parameters."
        )
    if (np.diff(uniform[np.argsort(points)]) < -1e-9).any():
        raise InputError(
            f"The cdf of column “{name}” decreases in places. "
            "Pass the distribution function, not the density."
        )
    return uniform
