"""The signs of all rows, and the mean of every product of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._expansion.basis import sign_table
from beast_core._expansion.bits import count_cells
from beast_core._expansion.grid import Grid, contract, join, outer
from beast_core._types import Floats, Ints, Tick

Moves: TypeAlias = Sequence[Ints | None]  # per variable the rows to take, (draws, n), if it moves


@dataclass(frozen=True, eq=False)
class Expansion:
    """Row i of variable j has the signs `tables[j][levels[j][i]]`, whose first entry is 1.

    The tables are those of the grid, or derived from them: smoothed, or averaged over ties.
    """

    grid: Grid
    levels: Sequence[Ints]
    derived: Sequence[Floats] | None = None

    @property
    def tables(self) -> Sequence[Floats]:
        return self.derived or [sign_table(basis).astype(float) for basis in self.grid.bases]

    def with_tables(self, tables: Sequence[Floats], grid: Grid | None = None) -> "Expansion":
        return Expansion(grid or self.grid, self.levels, tables)

    def part(self, variables: Sequence[int], rows: Ints | slice = slice(None)) -> "Expansion":
        tables = self.derived and [self.derived[j] for j in variables]
        return Expansion(
            self.grid.part(variables), [self.levels[j][rows] for j in variables], tables
        )

    def moved(self, moves: Moves) -> "Expansion":
        """Its `counts` and `means` have one row per draw."""
        pairs = zip(self.levels, moves, strict=True)
        levels = [level if rows is None else level.take(rows) for level, rows in pairs]
        return Expansion(self.grid, levels, self.derived)

    def products(self) -> Floats:
        """(rows, interactions)."""
        return outer([t.take(at, axis=0) for t, at in zip(self.tables, self.levels, strict=True)])

    def shares(self) -> list[Floats]:
        """For each variable, the share of the rows at each level."""
        pairs = zip(self.levels, self.tables, strict=True)
        return [np.bincount(at, minlength=len(table)) / len(at) for at, table in pairs]

    def counts(self) -> Floats:
        """Rows per cell of the grid."""
        return _count(self.levels, self.grid.cell_shape)

    def means(self, tick: Tick) -> Floats:
        """The mean of `products`, without holding them all."""
        if self.derived is None:
            return self.grid.transform(self.counts() / self.levels[0].shape[-1])
        if not self.is_quicker_counted:
            return _mean_products(self.derived, self.levels, tick)
        sizes = [len(table) for table in self.derived]
        return contract(_count(self.levels, sizes) / self.levels[0].shape[-1], self.derived)

    @property
    def is_quicker_counted(self) -> bool:
        """Whether the levels have so few combinations that counting them beats row by row."""
        return self.derived is None or 4 * prod(map(len, self.derived)) <= self.levels[0].shape[-1]


def _count(levels: Sequence[Ints], sizes: Sequence[int]) -> Floats:
    cells = join(levels, sizes)
    return count_cells(np.atleast_2d(cells), prod(sizes)).reshape(*cells.shape[:-1], -1)


def _mean_products(tables: Sequence[Floats], levels: Sequence[Ints], tick: Tick) -> Floats:
    """Levels are (n,) or (batch, n). Two halves keep each factor near √(2^pD) wide."""
    n = levels[0].shape[-1]
    if len(tables) == 1:
        if levels[0].size * tables[0].shape[1] <= BATCH_ELEMENTS:
            return np.asarray(tables[0][levels[0]].mean(axis=-2))
        return np.asarray(_count(levels, [len(tables[0])]) @ tables[0] / n)
    half = (len(tables) + 1) // 2
    widths = [table.shape[1] for table in tables]
    total = np.zeros(())
    for rows in slices(n, BATCH_ELEMENTS // max(prod(widths[:half]), prod(widths[half:]))):
        tick()
        signs = [table.take(c[..., rows], axis=0) for table, c in zip(tables, levels, strict=True)]
        total = total + outer(signs[:half]).mT @ outer(signs[half:])
    return np.asarray(total / n).reshape(*total.shape[:-2], -1)
