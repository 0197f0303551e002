"""The smoothed form: products of expected signs stand in for random subsamples."""

from functools import cached_property

import numpy as np
import pandas as pd

from beast_core._design.design import Design
from beast_core._expansion.basis import Basis, sign_table
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._sample.ranks import Labels, Ranks
from beast_core._symmetry import signs
from beast_core._types import Floats, Ints, Tick


class Smoother:
    """Makes the layers of signs of one design at one depth."""

    def __init__(self, design: Design, depth: int, tick: Tick) -> None:
        self._grid, self._tick = design.grid(depth), tick
        self._parts: list[_Ranked | _Category] = []
        self.by_value: Expansion | None = None  # one sign per value, unless the ranks give that
        if not design.sampler.ranks_afresh:
            self.hard = design.expand(depth)
            return
        for j, ranks in enumerate(design.ranks):
            tick()
            if isinstance(ranks, Labels):
                self._parts.append(
                    _Category(ranks, self._grid.bases[j], design.sampler.stratum_codes())
                )
            else:
                self._parts.append(_Ranked(ranks, self._grid.part([j]), design.sample.distinct[j]))
        levels = [part.levels for part in self._parts]
        self.hard = Expansion(self._grid, levels, [part.hard for part in self._parts])
        if any(part.uneven for part in self._parts):
            self.by_value = self.hard.with_tables([part.by_value() for part in self._parts])

    def smoothed(self, subsample_size: int) -> Expansion:
        """The expected signs under subsamples of this size. Known margins keep theirs."""
        self._tick()
        tables = [part.expected(subsample_size) for part in self._parts]
        return self.hard.with_tables(tables) if tables else self.hard

    def reweighted(self, layer: Expansion) -> Expansion:
        """One of its layers, in which every variable counts alike, so that λ keeps its meaning."""
        if self.by_value is None:
            return layer
        pairs = zip(layer.tables, self._parts, strict=True)
        return layer.with_tables([t @ part.weights if part.uneven else t for t, part in pairs])


class _Ranked:
    """Tied rows share their mean sign."""

    def __init__(self, ranks: Ranks, grid: Grid, n_values: int) -> None:
        self._grid, self._n_values, self._is_stretched = grid, n_values, bool(ranks.stretched)
        self._blocks = blocks = signs.make_blocks(ranks, grid.depth)
        hard = signs.expected_signs(blocks, grid.depth, blocks.n)
        self.levels, self.uneven = blocks.code, signs.lies_on_cut(hard)
        self.hard = self._centred(hard)

    def expected(self, subsample_size: int) -> Floats:
        return self._centred(signs.expected_signs(self._blocks, self._grid.depth, subsample_size))

    def by_value(self) -> Floats:
        return signs.value_signs(self.hard, self._blocks)

    @cached_property
    def weights(self) -> Floats:
        alike = signs.simplest_alike(self.by_value(), self._grid, self._n_values)
        return signs.tie_map(self.hard, alike, self._blocks.share, self._is_stretched)

    def _centred(self, table: Floats) -> Floats:
        return signs.centre(table, self._blocks.share) if self.uneven else table


class _Category:
    """Each value against the rest, centred in its stratum. Its variance is 1 − its share."""

    uneven = True

    def __init__(self, labels: Labels, basis: Basis, strata: Ints) -> None:
        count = basis.shape[0]
        self.levels, pairs = pd.factorize(strata * np.int64(count) + labels.codes, sort=True)
        (stratum, value), rows = np.divmod(pairs, count), np.bincount(self.levels)
        self._signs = sign_table(basis).astype(float)[value]
        totals = np.add.reduceat(
            rows[:, None] * self._signs, np.flatnonzero(np.diff(stratum, prepend=-1))
        )
        centred = self._signs - (totals / totals[:, :1])[stratum]
        spread = np.sqrt(rows @ centred**2 / rows.sum())
        room = np.sqrt(np.append(1, np.maximum(1 - np.bincount(value, rows) / rows.sum(), 1e-12)))
        self.hard: Floats = centred * room / np.where(spread > 1e-9, spread, np.inf)
        self.hard[:, 0] = 1
        self.weights: Floats = np.diag(1 / room)

    def expected(self, subsample_size: int) -> Floats:
        return self.hard

    def by_value(self) -> Floats:
        return self._signs
