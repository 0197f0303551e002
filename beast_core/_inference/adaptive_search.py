"""Every scale's score, for the data and for the same draws from the null."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from beast_core._batches import run_batches
from beast_core._design.design import Design
from beast_core._design.sampler import Source
from beast_core._expansion.basis import Bits
from beast_core._expansion.bits import to_symmetry
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, contract
from beast_core._inference.adaptive_curves import block_means
from beast_core._inference.adaptive_scales import Scale, Scorer, choose_scales, smooths_cells
from beast_core._inference.plan import choose_draws
from beast_core._inference.result import largest_z
from beast_core._symmetry import signs
from beast_core._symmetry.smoothed import Smoother
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Progress, Tick

_STAND_IN_ROWS = 2**12  # evenly spaced ranks that stand for a long or a known margin


class Layout:
    """The scales of a design, a layer of signs for each, and how their null is drawn."""

    def __init__(self, design: Design, tick: Tick) -> None:
        self.design, self.scales = design, choose_scales(design)
        self.depth = deepest = max(scale.depth for scale in self.scales)
        smoother = Smoother(design, deepest, tick)
        hard, self.by_value = smoother.hard, smoother.by_value
        self.layers: list[Expansion] = []
        self.maps: list[list[Floats]] = []  # per scale and variable, if the hard signs give all
        for scale in self.scales:
            if smooths_cells(design.n, self.scales) or not design.sampler.ranks_afresh:
                self.maps.append(
                    [
                        np.eye(size) if j in hard.grid.categories else _map(scale, j, deepest)
                        for j, size in enumerate(hard.grid.shape)
                    ]
                )
                tables = list(map(np.matmul, hard.tables, self.maps[-1]))
                self.layers.append(hard.with_tables(tables, _grid(design, scale, tables)))
            elif scale.curves:
                blocks = [signs.make_blocks(ranks, 1) for ranks in design.ranks]
                tables = list(map(block_means, scale.curves, blocks))
                levels = [block.code for block in blocks]
                self.layers.append(Expansion(_grid(design, scale, tables), levels, tables))
            else:
                maker = smoother if scale.depth == deepest else Smoother(design, scale.depth, tick)
                self.layers.append(_centre(maker.smoothed(scale.subsample_size)))
        self.drawn = [hard, *([] if self.maps else self.layers), *filter(None, [self.by_value])]
        self.draws = choose_draws(design, self.drawn, "auto")


class ScaleSearch:
    """A source whose layers are the hard signs, one per scale and perhaps the signs by value."""

    def __init__(self, layout: Layout, tick: Tick) -> None:
        design, source = layout.design, layout.draws.source(tick)
        self.scales = layout.scales
        self.source = _Mapped(source, layout.maps) if layout.maps else source
        # At the greatest depth, which holds every scale's interactions.
        self.symmetry = Symmetry.of(design, layout.depth, layout.by_value, tick)
        # No draw changes the variances, so an error in them can cost power but never level.
        self.scorers = [
            Scorer(scale, layer.grid, *design.sampler.variances(layer, tick), design)
            for scale, layer in zip(self.scales, layout.layers, strict=True)
        ]

    def observed(self, tick: Tick) -> list[Floats]:
        """Each scale's mean signs."""
        return self.source.observed(tick)[1 : 1 + len(self.scales)]

    def scores(self, means: Sequence[Floats]) -> Floats:
        """(draws, scales), from each scale's mean signs."""
        scores = np.column_stack([s.score(m) for s, m in zip(self.scorers, means, strict=True)])
        return scores.round(9)  # equal tables, summed in another order, must tie

    def simulate(self, count: int, seed: int, progress: Progress) -> tuple[Floats, Floats]:
        """Each draw's scores, and its largest |Z| at any depth."""

        def work(rng: np.random.Generator, count: int, tick: Tick) -> tuple[Floats, Floats]:
            means = self.source.draw(rng, count, tick)
            counted = means[0 if self.symmetry.by_value is None else -1]
            return self.scores(means[1 : 1 + len(self.scales)]), largest_z(self.symmetry, counted)

        batches = run_batches(work, count, self.source.batch_size, seed, progress)
        scores, largest = map(np.concatenate, zip(*batches, strict=True))
        return scores, largest

    def symmetry_at(self, depth: int) -> Symmetry:
        """A part of the deepest one, so that each Z is the one that the draws were judged by."""
        deep, grid = self.symmetry, self.symmetry.design.grid(depth)
        if depth == deep.grid.depth:
            return deep
        masks = [np.flatnonzero(basis.depths <= depth) for basis in deep.grid.bases]
        kept = deep.grid.join(np.ix_(*masks)).ravel()
        by_value = deep.by_value and deep.by_value.with_tables(
            [table[:, mask] for table, mask in zip(deep.by_value.tables, masks, strict=True)], grid
        )
        sums, expected, spread = deep.sums[kept], deep.expected[kept], deep.spread[kept]
        return Symmetry(deep.design, grid, sums, expected, spread, by_value)


def _centre(layer: Expansion) -> Expansion:
    """Few rows fill the cells unevenly, which would shift every z."""
    return layer.with_tables(list(map(signs.centre, layer.tables, layer.shares())))


def _grid(design: Design, scale: Scale, tables: Sequence[Floats]) -> Grid:
    if not scale.curves:
        return design.grid(scale.depth)
    return Grid(tuple(Bits(table.shape[1].bit_length() - 1) for table in tables), scale.depth)


@lru_cache(maxsize=256)
def _map(scale: Scale, j: int, deepest: int) -> Floats:
    """From a variable's hard signs to the scale's own, averaged over each cell."""
    cells, rows = 2**deepest, _STAND_IN_ROWS
    edges = np.linspace(0, rows, cells + 1)
    code = np.arange(rows) * cells // rows
    blocks = signs.Blocks(code, edges[:-1], edges[1:], np.full(cells, 1 / cells))
    if scale.curves:
        table = block_means(scale.curves[j], blocks)
    else:
        table = signs.expected_signs(blocks, scale.depth, scale.subsample_size)
    return to_symmetry(signs.centre(table, blocks.share).T / cells).T


class _Mapped:
    """Adds a layer per scale after a source's hard one, by a linear map along every variable."""

    def __init__(self, source: Source, maps: Sequence[Sequence[Floats]]) -> None:
        self._source, self._maps = source, maps
        self.batch_size = source.batch_size

    def observed(self, tick: Tick) -> list[Floats]:
        return self._extend(*self._source.observed(tick))

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        return self._extend(*self._source.draw(rng, count, tick))

    def _extend(self, hard: Floats, *others: Floats) -> list[Floats]:
        return [hard, *(contract(hard, smoothing) for smoothing in self._maps), *others]
