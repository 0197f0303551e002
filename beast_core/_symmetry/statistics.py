"""The symmetry statistics of the data: S, what the null expects of it, and Z."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Unpack

import numpy as np
import pandas as pd

from beast_core._batches import no_tick
from beast_core._design.design import Design
from beast_core._design.keywords import DesignKeywords, takes_design_keywords
from beast_core._errors import check_whole
from beast_core._expansion.basis import level_signs, levels_of
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._expansion.interaction import Interaction
from beast_core._expansion.pattern_names import pattern_name
from beast_core._symmetry import signs
from beast_core._types import Data, Floats, Ints, Seed, Tick
from beast_core.limits import MAX_BITS


@dataclass(frozen=True, eq=False)
class Symmetry:
    """Every interaction's statistics; the arrays run over all interactions of the grid."""

    design: Design
    grid: Grid
    sums: Floats  # S
    expected: Floats
    spread: Floats  # what Z divides by
    by_value: Expansion | None = None  # one sign per value, where tied rows on a cut stay together

    @classmethod
    def of(
        cls,
        design: Design,
        depth: int,
        by_value: Expansion | None = None,
        tick: Tick = no_tick,
        hard: Expansion | None = None,
    ) -> "Symmetry":
        """Without `by_value`, ties are broken as in the ranks. `hard` has those signs already."""
        n, counted = design.n, by_value or hard or design.expand(depth)
        grid, sums = counted.grid, np.round(counted.means(tick) * n) + 0.0
        # The paper's √n holds for even sides. Values, and small strata, are uneven.
        even = by_value is None and design.sampler.plain_rows and not grid.categories
        uneven = design.question.tested(grid) & (not even)
        centred = uneven | design.sampler.needs_centring(grid)
        expected, spread = np.zeros(grid.size), np.full(grid.size, np.sqrt(n))
        if centred.any():
            mean, variance = design.sampler.moments(counted, tick)
            expected[centred] = mean[centred]
            spread[uneven] = np.sqrt(np.where(variance > 1e-6, variance, np.inf))[uneven]
        return cls(design, grid, sums, expected, spread, by_value)

    @cached_property
    def z(self) -> Floats:
        return (self.sums - self.expected) / self.spread

    @cached_property
    def uncentred(self) -> Floats:
        """The part of `expected` that a source leaves in its draws: that of uneven sides."""
        return self.expected * ~self.design.sampler.needs_centring(self.grid)

    @cached_property
    def tested(self) -> Ints:
        return np.flatnonzero(self.design.question.tested(self.grid))

    @cached_property
    def alike(self) -> Ints:
        """For each interaction the simplest that ties make identical, or −1 if they erase it."""
        everything = np.arange(self.grid.size)
        if self.by_value is None:
            return everything
        tables, masks = self.by_value.tables, self.grid.split(everything)
        distinct = self.design.sample.distinct
        parts = [
            signs.simplest_alike(table, self.grid.part([j]), distinct[j])[masks[j]]
            for j, table in enumerate(tables)
        ]
        return np.where(np.any(np.array(parts) < 0, axis=0), -1, self.grid.join(parts))

    @cached_property
    def distinct(self) -> Ints:
        """The tested interactions, each pattern once, simplest first."""
        return self.grid.simplest_first(self.tested[self.alike[self.tested] == self.tested])

    @cached_property
    def by_strength(self) -> Ints:
        """The order of `distinct` by falling |Z|."""
        return np.argsort(-np.abs(self.z[self.distinct]).round(9), kind="stable")

    def pool_alike(self, values: Floats) -> Floats:
        """Add up a value per tested interaction into one per distinct interaction."""
        pooled = np.bincount(self.alike[self.tested] + 1, values, self.grid.size + 1)
        return pooled[self.distinct + 1].astype(float)

    def variable_signs(self, j: int, mask: int) -> Ints:
        """(n,): one variable's part of each row's sign."""
        if self.by_value is None:
            return self.grid.bases[j].signs(levels_of(self.design.ranks[j], self.grid.depth), mask)
        return self.by_value.tables[j][:, mask].astype(np.int8)[self.by_value.levels[j]]

    def row_signs(self, interaction: Interaction, variables: Iterable[int]) -> Ints:
        """(n,): these variables' part of each row's sign."""
        parts = (self.variable_signs(j, interaction.masks[j]) for j in variables)
        return reduce(np.multiply, parts)

    @property
    def _in_order(self) -> Sequence[Floats] | None:
        """The signs by value, if these lie in one order: where all rows share their cuts."""
        return None if not self.by_value or self.design.description.strata else self.by_value.tables

    def sign_changes(self, indexes: Ints) -> Ints:
        """(indexes, variables): how often each part's sign changes. A category's changes once."""
        changes = [basis.changes for basis in self.grid.bases]
        if self._in_order:
            changes = [(np.diff(table, axis=0) != 0).sum(axis=0) for table in self._in_order]
        masks = self.grid.split(indexes)
        counts = np.column_stack([c[mask] for c, mask in zip(changes, masks, strict=True)])
        # Two values cannot make a U, whatever their broken ties suggest.
        if self.design.sampler.ranks_afresh:
            most = self.design.sample.distinct - 1
            most[list(self.grid.categories)] = 1
            counts = np.minimum(counts, most)
        return counts

    def level_signs(self, j: int, mask: int) -> Floats:
        """One variable's part, from its lowest values up."""
        if self._in_order:
            return self._in_order[j][:, mask]
        return level_signs(self.grid.bases[j], mask).astype(float)

    @cached_property
    def level_shares(self) -> list[Floats]:
        """Each variable's share of the rows at those levels."""
        if self.by_value and self._in_order:
            return self.by_value.shares()
        return [np.full(levels, 1 / levels) for levels in self.grid.cell_shape]

    def pattern_names(self, indexes: Ints) -> list[str]:
        counts = self.sign_changes(indexes)
        unordered = np.array([variable.unordered for variable in self.design.sample.variables])
        rows = zip(
            counts[:, ~unordered].tolist(), (counts[:, unordered] > 0).sum(axis=1), strict=True
        )
        return [pattern_name([c for c in ranked if c], groups) for ranked, groups in rows]

    def values_picked(self, indexes: Ints) -> list[str]:
        """For each interaction, the values that it sets against the rest of their categories."""
        masks, variables = self.grid.split(indexes), self.design.sample.variables
        names = [
            np.array(["", *variables[j].categories], object)[masks[j]] for j in self.grid.categories
        ]
        return [" × ".join(filter(None, row)) for row in zip(*names, strict=True)]

    def table(self, indexes: Ints) -> pd.DataFrame:
        columns: dict[str, Any] = {
            "S": self.sums[indexes].astype(np.int64),
            "expected": self.expected[indexes],
            "Z": self.z[indexes],
        }
        if self.grid.categories:
            columns = {"values": self.values_picked(indexes)} | columns
        return pd.DataFrame(columns, index=pd.Index(self.grid.labels(indexes), name="interaction"))


@takes_design_keywords
def symmetry_statistics(
    *groups: Data,
    depth: int = 3,
    rng: Seed = None,
    **design: Unpack[DesignKeywords],
) -> pd.DataFrame:
    """The symmetry statistic of every non-empty interaction (Zhang et al., Section 2).

    Parameters
    ----------
    *groups, **design, depth
        As for `beast`.
    rng : optional
        Breaks ties. Without ties and strata it changes nothing.

    Returns
    -------
    DataFrame
        Indexed by label, with the columns ``S``, ``expected``, ``Z`` and ``tested``; with
        a category also ``values``. With `cluster` they are those within subjects, or else,
        where nothing can be tested within them, those between.

    Examples
    --------
    >>> symmetry_statistics(range(16), range(16), depth=1)["S"].to_dict()
    {'0-1': 0, '1-0': 0, '1-1': 16}
    """
    depth = check_whole("depth", depth, 1, MAX_BITS)
    symmetry = Symmetry.of(Design.of(groups, depth, rng, **design), depth)
    table = symmetry.table(np.arange(1, symmetry.grid.size))
    return table.assign(tested=symmetry.design.question.tested(symmetry.grid)[1:])
