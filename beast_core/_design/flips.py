"""The null beyond what is explained: each unit's products of residual signs get a random sign.

A unit is a row, or a subject. On rows this is Shah and Peters's (2020) generalised covariance
measure, applied to signs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from beast_core._adjustment.least_squares import Adjustment, effective_size
from beast_core._batches import (
    BATCH_ELEMENTS,
    no_tick,
    one_blas_thread,
    side_by_side,
    slices,
    stream,
)
from beast_core._design import cost, tails
from beast_core._design.question import Question
from beast_core._design.sampler import Draws, Sampler
from beast_core._errors import InputError
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._types import Bools, Floats, Ints, Tick

_MAX_POOLS = 1_024  # more units share their signs, so that a draw costs nothing in n
_MAX_SIGNS = 2**27  # rows × signs that are held at once
_CACHED_ROWS = 4_096
_MAX_LEVERAGE = 0.9  # a unit that is fitted exactly has no residual to enlarge
_HIGHEST_FLOOR = 0.9  # of the expected variance, so that mere noise in the two costs no power


@dataclass(frozen=True, eq=False)
class Pooled:
    """One layer's products of residual signs."""

    sums: Floats  # (interactions,)
    pools: Floats  # (pools, interactions): the parts of the sums that get a random sign

    @property
    def variances(self) -> Floats:
        return np.asarray((self.pools**2).sum(axis=0))


class Flips(Sampler):
    plain_rows, exchangeable = False, False

    def __init__(
        self,
        question: Question,
        adjustments: Sequence[Adjustment],
        leverage: Floats,
        fingerprint: int,
        units: Ints | None = None,
        weights: Floats | None = None,
    ) -> None:
        """`leverage` is each row's in the terms that all groups share. `weights` have mean 1."""
        super().__init__(question, len(leverage))
        units = np.arange(self.n) if units is None else units
        n_units = int(units.max()) + 1
        self.smallest_pvalue, self.largest_z = 2.0 ** (1 - min(n_units, 64)), np.sqrt(n_units)
        self._adjustments, self._n_pools = adjustments, min(n_units, _MAX_POOLS)
        pool_of_unit = stream(fingerprint, *b"pools").permutation(n_units) % _MAX_POOLS
        self._pool = pool_of_unit.astype(np.int16)[units]  # which NumPy sorts in one pass
        self.weights, self._weights = weights, np.ones(self.n) if weights is None else weights
        # A fit shrinks the residuals more than it shrinks the variance of their summed products.
        self._enlargement = 1 / np.sqrt(1 - leverage.clip(0, _MAX_LEVERAGE))
        # A variance from few units is noisy, so the floor lies a standard error below the expected.
        self._floor = min(_HIGHEST_FLOOR, 1 - np.sqrt(2 / n_units))
        self._recent: dict[Expansion, Pooled] = {}  # a test asks twice for some of its layers

    def needs_centring(self, grid: Grid) -> Bools:
        return self.question.tested(grid)

    def pooled(self, signs: Expansion, tick: Tick) -> Pooled:
        recent = self._recent
        if signs not in recent:
            recent = dict(list(recent.items())[-2:]) | {signs: self._pool_products(signs, tick)}
            self._recent = recent
        return recent[signs]

    @one_blas_thread
    def _pool_products(self, signs: Expansion, tick: Tick) -> Pooled:
        parts = residual_signs(signs, self.question, self._adjustments, tick)
        sums, pools = np.zeros(signs.grid.size), np.zeros((self._n_pools, signs.grid.size))
        order, factors = np.argsort(self._pool, kind="stable"), self._weights * self._enlargement
        for batch in slices(self.n, max(BATCH_ELEMENTS // signs.grid.size, 256)):
            tick()
            rows = order[batch]
            products, first = outer([part.take(rows, 0) for part in parts]), self._pool[rows[0]]
            sums += self._weights[rows] @ products
            places = self._pool[rows] - first, np.arange(len(rows))
            added = sparse.csr_array((factors[rows], places)) @ products
            pools[first : first + len(added)] += added
        # Where rare values happen not to meet, the products alone would show no spread at all.
        seen = np.maximum((pools**2).sum(axis=0), 1e-12)
        least = self._floor * self._expected_variances(parts)
        return Pooled(sums, pools * np.sqrt(np.maximum(least / seen, 1)))

    def _expected_variances(self, parts: Sequence[Floats]) -> Floats:
        """Of the sums, if the spreads met only through what is explained. It uses `parts` up."""
        pairs = zip(self._adjustments, parts, strict=True)
        spreads = [adjustment.fitted(np.square(part, out=part), part) for adjustment, part in pairs]
        half, totals = (len(spreads) + 1) // 2, np.zeros(())
        for rows in slices(self.n, _CACHED_ROWS):
            squares = [np.maximum(spread[rows], 0) for spread in spreads]
            squares[0] *= self._weights[rows, None] ** 2
            totals = totals + (outer(squares[:half]).T @ outer(squares[half:])).ravel()
        return np.asarray(totals * self.n / self._adjustments[0].free_rows)

    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        pooled = self.pooled(signs, tick)
        return self.n * signs.means(tick) - pooled.sums, pooled.variances

    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        pairs = zip(signs.shares(), signs.tables, strict=True)
        spreads: list[Floats] = [shares @ table**2 for shares, table in pairs]
        return spreads, self.pooled(signs, tick).variances / self.n**2

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        pooled, no_skew = self.pooled(signs, no_tick), np.zeros(len(indexes))
        return tails.by_moments(np.abs(pooled.sums[indexes]), pooled.variances[indexes], no_skew)

    def draw_signs(self, rng: np.random.Generator, count: int, tick: Tick) -> Floats:
        """(count, pools)."""
        return 2.0 * rng.integers(2, size=(count, self._n_pools)) - 1

    @property
    def signs_seconds(self) -> float:
        """For one draw's signs."""
        return self._n_pools * cost.SUBSAMPLED_VALUE

    def resampled(self, layers: Sequence[Expansion]) -> Draws:
        widths = [sum(self.question.interactions_per_group(layer.grid)) for layer in layers]
        if self.n * max(widths) > _MAX_SIGNS:
            raise InputError(
                f"{self.n:,} rows are too many for so many interactions in this design. Lower the "
                "depth, use fewer variables, or test a part of the rows."
            )
        size = sum(layer.grid.size for layer in layers)
        fitting = 4 * self._adjustments[0].width * cost.PRODUCT + cost.INTERACTION
        setup = 3 * self.n * (sum(widths) * fitting + size * cost.SUBSAMPLED_VALUE)
        draw = size * (self._n_pools * cost.PRODUCT + cost.INTERACTION) + self.signs_seconds
        return Draws("resample", partial(_Flipped, self, layers), setup, draw)


class WeightedFlips(Flips):
    """For survey weights, where a few heavy rows carry most of the variance.

    Their signs would give light tails, but a variance that rests on so few gives heavy ones. So the
    multipliers are Student's t, with Satterthwaite's degrees of freedom.
    """

    @cached_property
    def freedom(self) -> float:
        return effective_size(np.bincount(self._pool, self._weights**2).astype(float))

    def draw_signs(self, rng: np.random.Generator, count: int, tick: Tick) -> Floats:
        error = np.sqrt(rng.chisquare(self.freedom, (count, 1)) / self.freedom)
        return np.asarray(rng.standard_normal((count, self._n_pools)) / error)


class _Flipped:
    def __init__(self, sampler: Flips, layers: Sequence[Expansion], tick: Tick) -> None:
        self._sampler, self._layers = sampler, [sampler.pooled(layer, tick) for layer in layers]
        widest = max(max(layer.pools.shape) for layer in self._layers)
        self.batch_size = max(1, BATCH_ELEMENTS // widest)

    def observed(self, tick: Tick) -> list[Floats]:
        return [layer.sums / self._sampler.n for layer in self._layers]

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        signs = self._sampler.draw_signs(rng, count, tick) / self._sampler.n
        return [signs @ layer.pools for layer in self._layers]


def residual_signs(
    signs: Expansion, question: Question, adjustments: Sequence[Adjustment], tick: Tick
) -> list[Floats]:
    """Per group, (n, its interactions). The empty one keeps its 1s, which products need."""

    def of_group(k: int, tick: Tick) -> Floats:
        tick()
        part = signs.part(question.groups[k]).products()
        adjustments[k].residual(part, out=part)
        part[:, 0] = 1
        return part

    return side_by_side(of_group, range(len(adjustments)), adjustments[0].n, tick)
