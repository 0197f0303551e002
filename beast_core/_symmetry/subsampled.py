"""The random form: S̄, and its mean S̄* over random subsamples (Section 4.3, Steps 1 and 2)."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._design import cost
from beast_core._design.design import Design
from beast_core._design.permutation import Permutation
from beast_core._design.sampler import Draws, Sampler, Source
from beast_core._errors import InputError
from beast_core._expansion.bits import count_cells, rank_levels, to_symmetry
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import outer
from beast_core._symmetry import network
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints, Tick

_MAX_SUBSAMPLED_ROWS = 2**25
_SHORT = 1_000


def draw_subsamples(rng: np.random.Generator, n: int, count: int, size: int, tick: Tick) -> Ints:
    if count * size > _MAX_SUBSAMPLED_ROWS:
        rest = (
            f"is {count * size:,}, and the random form's limit is {_MAX_SUBSAMPLED_ROWS:,}. "
            "Lower them, or use the smoothed form."
        )
        raise InputError(
            f"n_subsamples × subsample_size {rest}", plain=f"Subsamples × subsample size {rest}"
        )
    if n <= _SHORT and count * n <= BATCH_ELEMENTS:  # then a loop would cost more than the draws
        return np.argsort(rng.random((count, n)), axis=1)[:, :size].astype(np.int32)
    subsamples = np.empty((count, size), dtype=np.int32)
    for rows in subsamples:
        tick()
        rows[:] = rng.choice(n, size, replace=False, shuffle=False)
    return subsamples


def draws(design: Design, depth: int, subsamples: Ints) -> Draws:
    signs, sampler = design.expand(depth), design.sampler
    seconds = design.n * cost.PERMUTED_VALUE + signs.grid.size * cost.INTERACTION
    if not isinstance(sampler, Permutation):
        return Draws("resample", partial(SubsampledUniform, sampler, signs, subsamples), 0, seconds)
    moved = len(design.ranks) - len(sampler.fixed)
    seconds += sampler.shuffling + subsamples.size * moved**2 * cost.SUBSAMPLED_VALUE
    return Draws("resample", partial(Subsampled, design, sampler, signs, subsamples), 0, seconds)


class Subsampled:
    """Subsamples ranked afresh, under permutations. The same subsamples serve every draw."""

    def __init__(
        self, design: Design, sampler: Permutation, signs: Expansion, subsamples: Ints, tick: Tick
    ) -> None:
        self._grid, self._sampler, self.subsamples = signs.grid, sampler, subsamples
        depth = signs.grid.depth
        n, p, size = design.n, len(design.ranks), subsamples.shape[1]
        self._n_cells = 2 ** (p * depth)
        self._shifts = [depth * (p - 1 - j) for j in range(p)]
        self._moved = [j for j in range(p) if j not in sampler.fixed]
        self.batch_size = max(1, BATCH_ELEMENTS // max(subsamples.size, self._n_cells, n))

        # A key holds a rank above a payload: a cell, or a place in the subsample.
        self._payload_bits = max(p * depth, size.bit_length())
        key: Any = np.int32 if n.bit_length() + self._payload_bits < 32 else np.int64
        self._keys = [ranks.rank.astype(key) << self._payload_bits for ranks in design.ranks]
        self._place_levels = rank_levels(np.arange(size), size, depth).astype(key)
        self._cell_parts = list(map(np.left_shift, signs.levels, self._shifts))
        self._fixed_cells = np.zeros(subsamples.shape, dtype=key)
        for part in self._parts():
            tick()
            for j in sampler.fixed:
                self._fixed_cells[part] |= self._fresh_levels(j, self._keys[j][subsamples[part]])

        self._centred = sampler.needs_centring(signs.grid)
        self._expected = sampler.centring(signs, tick)
        # Pooled margins miss what strata add to the expected sign.
        self._strata_part = self._expected - self._margin_products(signs.means(tick))

    def observed(self, tick: Tick) -> list[Floats]:
        unmoved = [np.arange(self._sampler.n)[None]] * len(self._keys)
        return [means[0] for means in self._means(unmoved, 1, tick)]

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        return self._means(self._sampler.permutations(rng, count), count, tick)

    def each_subsample(self, part: slice) -> Floats:
        """(subsamples, 2^pD): the centred S̄ of each of these subsamples of the data."""
        cells = self._subsample_cells([self._keys[j][None] for j in self._moved], part)[0]
        return self._centre(to_symmetry(count_cells(cells, self._n_cells)) / cells.shape[1])

    def _means(self, permutations: Sequence[Ints | None], count: int, tick: Tick) -> list[Floats]:
        def move(values: Ints, j: int) -> Ints:
            rows = permutations[j]
            return values if rows is None else values.take(rows)

        cells = reduce(np.add, (move(part, j) for j, part in enumerate(self._cell_parts)))
        hard = to_symmetry(count_cells(cells, self._n_cells)) / self._sampler.n
        # The transform is linear, so the subsamples' counts are pooled before it.
        pooled = self._pooled([move(self._keys[j], j) for j in self._moved], count, tick)
        return [hard - self._expected, self._centre(to_symmetry(pooled) / self.subsamples.size)]

    def _pooled(self, keys: Sequence[Ints], count: int, tick: Tick) -> Floats:
        depth = self._grid.depth
        if (
            len(self._keys) == 2
            and count > 1
            and network.suits(self._sampler.n, self.subsamples, depth)
        ):
            ranks, levels = keys[0] >> self._payload_bits, self._fixed_cells >> depth
            counts = network.pooled_counts(ranks, self.subsamples, levels, self._place_levels)
            return counts.reshape(count, -1)
        pooled = np.zeros((count, self._n_cells))
        for part in self._parts():
            tick()
            pooled += count_cells(self._subsample_cells(keys, part), self._n_cells)
        return pooled

    def _parts(self) -> list[slice]:
        count, size = self.subsamples.shape
        return list(slices(count, BATCH_ELEMENTS // size))

    def _subsample_cells(self, keys: Sequence[Ints], part: slice) -> Ints:
        """(permutation, subsample, row), from the moved variables' keys, each (permutation, n)."""
        rows = self.subsamples[part]
        cells = self._fixed_cells[part]
        for j, key in zip(self._moved[:-1], keys, strict=False):
            cells = cells | self._fresh_levels(j, key.take(rows, axis=1))
        # The last variable carries the cell through its sort; its place then gives its level.
        packed = keys[-1].take(rows, axis=1, mode="wrap")  # skips the bounds check
        packed |= cells
        packed.sort(axis=-1)
        packed &= self._n_cells - 1
        packed |= np.tile(self._place_levels << self._shifts[self._moved[-1]], (len(rows), 1))
        return packed

    def _fresh_levels(self, variable: int, keys: Ints) -> Ints:
        """The variable's part of the cell, after ranking along the last axis."""
        places = np.sort(keys | np.arange(keys.shape[-1], dtype=keys.dtype), axis=-1)
        places &= 2**self._payload_bits - 1
        levels = np.empty_like(keys)
        np.put_along_axis(levels, places, self._place_levels << self._shifts[variable], axis=-1)
        return levels

    def _margin_products(self, means: Floats) -> Floats:
        return outer(self._sampler.question.margins(means, self._grid))

    def _centre(self, means: Floats) -> Floats:
        if not self._centred.any():
            return means
        return means - self._centred * (self._margin_products(means) + self._strata_part)


class SubsampledUniform:
    """Known margins: nothing is ranked, so a subsample only gives its rows more weight."""

    def __init__(self, sampler: Sampler, signs: Expansion, subsamples: Ints, tick: Tick) -> None:
        self._sampler, self._cells = sampler, signs.grid.cells(signs.levels)
        self._n_cells, self.subsamples = signs.grid.n_cells, subsamples
        self._weights = np.bincount(subsamples.ravel(), minlength=len(self._cells)).astype(float)
        self.batch_size = max(1, BATCH_ELEMENTS // max(len(self._cells), self._n_cells))

    def observed(self, tick: Tick) -> list[Floats]:
        return [means[0] for means in self._means(self._cells[None])]

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        return self._means(self._sampler.draw_cells(self._cells, self._n_cells, rng, count))

    def each_subsample(self, part: slice) -> Floats:
        cells = self._cells[self.subsamples[part]]
        return to_symmetry(count_cells(cells, self._n_cells) / cells.shape[1])

    def _means(self, cells: Ints) -> list[Floats]:
        return [
            to_symmetry(count_cells(cells, self._n_cells)) / len(self._cells),
            to_symmetry(count_cells(cells, self._n_cells, self._weights)) / self.subsamples.size,
        ]


def vote_shares(source: Source, symmetry: Symmetry, tick: Tick) -> Floats:
    """For each tested interaction, the share of subsamples that it wins (Section 6)."""
    if not isinstance(source, Subsampled | SubsampledUniform):
        return np.full(len(symmetry.tested), np.nan)
    votes = np.zeros(len(symmetry.tested))
    count, size = source.subsamples.shape
    for part in slices(count, BATCH_ELEMENTS // max(size, len(symmetry.sums))):
        tick()
        strength = np.abs(source.each_subsample(part)[:, symmetry.tested])
        winners = strength >= strength.max(axis=1, keepdims=True) - 1e-12
        votes += (winners / winners.sum(axis=1, keepdims=True)).sum(axis=0)
    return np.asarray(votes / count)
