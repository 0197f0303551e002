"""How a screen is cut into tasks, and how long they take."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from beast_core._batches import slices
from beast_core._screening.products import MAX_PLACES
from beast_core._screening.pvalues import null_draws
from beast_core._types import Bools, Ints

_TILE_WIDTHS = {1: 256, 2: 256, 3: 128, 4: 64}  # a tile's products take a few megabytes
_MIN_TILE = 16
_BLOCK_VALUES = 2**23
_MAX_TILES = 3  # along a task's side: enough work to be worth sending to another machine
_MANY_TILES = 12
_PART_SIGNS, _KEPT_SIGNS = 2**24, 2**27  # of `Features`: in one part, and in all that are kept

# Seconds per unit of work, on two cores.
_SORTING_STEP = 1e-8
_PRODUCT = 1.6e-11
_SIGN = 1.5e-9
_INTERACTION = 6e-9
_PAIR = 6e-8


@dataclass(frozen=True)
class Tiling:
    """It follows from the table alone, so that no executor can change a result."""

    rows: int
    columns: int
    depth: int
    has_target: bool = False

    @property
    def n_pairs(self) -> int:
        return self.columns - 1 if self.has_target else math.comb(self.columns, 2)

    @property
    def tile(self) -> int:
        return max(_MIN_TILE, min(_TILE_WIDTHS[self.depth], _BLOCK_VALUES // self.rows))

    @property
    def null_tile(self) -> int:
        return _TILE_WIDTHS[self.depth]

    @property
    def null_width(self) -> int:
        """A task of the null table pairs this many shuffled columns with as many others."""
        return self.null_tile * (2 if null_draws(self.n_pairs) >= 8 * self.null_tile**2 else 1)

    @property
    def null_tasks(self) -> int:
        return math.ceil(null_draws(self.n_pairs) / self.null_width**2)

    def parts(self, even: Bools, widths: Ints, target: int | None) -> list[Ints]:
        """The columns in blocks of one kind each, after the target's own if there is one."""
        room = min(_BLOCK_VALUES // (4 * self.rows), self.columns // _MANY_TILES) // self.tile
        most = self.tile * min(max(room, 1), _MAX_TILES)
        parts: list[Ints] = []
        # Categories of like width share a block, in which each is padded to the widest.
        kinds = np.where(even, -1, np.ceil(np.log2(np.maximum(widths, 1))))
        others = np.arange(self.columns) != target
        for kind in np.unique(kinds[others]).tolist():
            alike, signs = np.flatnonzero(others & (kinds == kind)), 2 ** int(max(kind, self.depth))
            size = most if even.all() else max(min(most, _PART_SIGNS // (2 * signs * self.rows)), 1)
            size = min(size, max(4 * _TILE_WIDTHS[2] // signs, 1)) if kind > 0 else size
            parts += [alike[part] for part in slices(len(alike), size)]
        return parts if target is None else [np.array([target]), *parts]

    def blocks(self, count: int, stripe: int) -> Iterator[tuple[int, int]]:
        """Each task's left and right part. A stripe of left ones meets each right one in turn."""
        if self.has_target:
            return ((0, right) for right in range(1, count))
        stripes = (range(band.start, band.stop) for band in slices(count, stripe))
        return (
            (a, b) for band in stripes for b in range(band.start, count) for a in band if a <= b
        )

    def kept_parts(self, parts: list[Ints], widths: Ints) -> int:
        """How many parts' `Features` fit into memory together."""
        signs = max(
            len(indexes) * (2 * max(2**self.depth, widths[indexes].max()) + 2) for indexes in parts
        )
        return 2 if self.has_target else int(max(_KEPT_SIGNS // (signs * self.rows), 2))

    def seconds(self, gaps: bool, terms: int) -> float:
        """Good to a factor of about three. `terms` are those of the covariates."""
        cells = 2**self.depth
        interactions = (cells - 1) ** 2
        products = 2 * cells**2 + 14 if gaps else 2 * interactions + 2
        signs = 2 * cells * (1 if self.has_target else 2 / min(self.tile, self.columns))
        per_row = products * _PRODUCT + signs * _SIGN
        pair = self.rows * per_row + interactions * _INTERACTION + _PAIR
        draw = interactions * (2 * min(self.rows, MAX_PLACES) * _PRODUCT + _INTERACTION)
        ranking = (
            self.rows * math.log2(self.rows) * self.columns * _SORTING_STEP * (3 if terms else 1)
        )
        fitting = 20 * cells * terms * self.rows * self.columns * _PRODUCT
        return float(ranking + fitting + self.n_pairs * pair + null_draws(self.n_pairs) * draw)
