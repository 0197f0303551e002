"""The null of known margins: under the stated distribution every cell is as likely."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any, ClassVar, TypeAlias

import numpy as np
import pandas as pd
import scipy

from beast_core._batches import BATCH_ELEMENTS
from beast_core._design import cost
from beast_core._design.null import Draws, Keywords, Null
from beast_core._design.question import Fit, Question
from beast_core._errors import InputError
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.ranks import Probabilities, Ranks, break_ties
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints, Tick
from beast_core.formatting import named

OneCdf: TypeAlias = str | Callable[[Any], Any] | Any  # or a frozen SciPy distribution
Cdf: TypeAlias = OneCdf | Sequence[OneCdf]

_GRID_POINTS = 1025


class KnownMargins(Null):
    keywords: ClassVar[tuple[str, ...]] = ("cdf",)
    asks, draws_name = Fit, "simulated samples"
    ranks_afresh, has_exact_tails = False, True
    batch_size = BATCH_ELEMENTS  # draws at once; multinomial counts cost nothing in n

    def __init__(self, question: Question, sample: Sample, argument: Cdf) -> None:
        super().__init__(question, sample)
        width = len(sample.variables)
        each = list(argument) if isinstance(argument, list | tuple) else [argument] * width
        if len(each) != width:
            raise InputError(
                f"cdf has {len(each)} entries for {width} columns. "
                "Give one for all columns, or one for each."
            )
        self._margins = list(map(_margin, sample.variables, each))

    @classmethod
    def of(cls, question: Question, sample: Sample, keywords: Keywords, depth: int) -> Null:
        return cls(question, sample, keywords["cdf"])

    def on(self, part: Sample) -> Null:
        # The caller's cdf is not kept, so that a result can be pickled.
        null, rows = copy(self), pd.Index(self.sample.rows).get_indexer(pd.Index(part.rows))
        null.sample, null.given, null.n = part, part, part.n
        null._margins = [(own[rows], grid, on_grid) for own, grid, on_grid in self._margins]
        return null

    def ties_notes(
        self, ranks: Sequence[Ranks], variables: list[int], depth: int, kept: bool
    ) -> list[str | None]:
        # Even mild rounding moves rows across the cuts.
        pairs = [(self.sample.names[j], ranks[j]) for j in variables]
        tied = [name for name, r in pairs if r.has_heavy_ties(depth) or (r.count > 1).mean() > 0.5]
        note = (
            f"Many ties in {named(tied)}. The test assumes a continuous distribution, so "
            "rounding or counting alone can make it significant."
        )
        return [note if tied else None]

    def rank(self, variable: int, smaller: Ints, rng: np.random.Generator) -> Ranks:
        ranks = break_ties(smaller, rng)
        return Probabilities(
            ranks.rank, ranks.low, ranks.high, ranks.count, *self._margins[variable]
        )

    def centred(self, grid: Grid) -> Bools:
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

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        fewer = (self.n - np.abs(sums[indexes])) / 2
        return np.asarray(np.minimum(1, 2 * scipy.stats.binom.cdf(fewer, self.n, 0.5)))


class Simulated:
    """The null's `draw_counts`. Nothing is ranked, so every layer is the hard signs."""

    def __init__(self, null: KnownMargins, layers: Sequence[Expansion], tick: Tick) -> None:
        self._null, self._signs, self._copies = null, layers[0], len(layers)
        self._expected = null.moments(self._signs, tick)[0] / null.n
        self.batch_size = max(1, min(null.batch_size, BATCH_ELEMENTS // self._signs.grid.size))

    def observed(self, tick: Tick) -> list[Floats]:
        return [self._signs.means(tick) - self._expected] * self._copies

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        counts = self._null.draw_counts(self._signs, rng, count)
        return [self._signs.grid.transform(counts / self._null.n) - self._expected] * self._copies


def _margin(variable: Variable, cdf: Any) -> tuple[Floats, Floats, Floats]:
    """F at each row, a grid of values, and F on that grid."""
    if variable.kind != "number":
        raise InputError(
            f"Column “{variable.name}” does not hold numbers, so it cannot be compared with a "
            "continuous distribution. Choose a numeric column."
        )
    values = variable.values.astype(float)
    if isinstance(cdf, str) and cdf == "uniform":
        _check_range(variable.name, values, 0, 1)
        ends = np.array([0.0, 1.0])
        return values, ends, ends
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
    return uniform[: len(values)], grid, uniform[len(values) :]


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
