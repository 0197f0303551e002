"""A screen by matrix products, on any executor."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import cache, lru_cache

import numpy as np
import scipy

from beast_core._batches import BATCH_ELEMENTS, in_order, slices
from beast_core._sample.sample import fewest_rows
from beast_core._screening import pvalues
from beast_core._screening.columns import Columns
from beast_core._screening.even import Even
from beast_core._screening.features import Features
from beast_core._screening.pairs import Best, Kernel, Pairs, Task, compare
from beast_core._screening.products import Block, Signs
from beast_core._screening.squares import Squares
from beast_core._screening.tasks import Tiling
from beast_core._types import Floats, Ints, Tick

_RERANKED_PAIRS = 1_000
_RERANKED_VALUES = 2**23


def all_pairs(
    columns: Columns,
    tiling: Tiling,
    target: int | None,
    seed: int,
    executor: Executor,
    best: Best,
    advance: Callable[[float], None],
) -> None:
    """Add every pair to `best`. `advance` takes the share of the work that has been done since."""
    depth, widths, even = tiling.depth, columns.widths, columns.are_even(tiling.depth)
    parts = tiling.parts(even, widths, target)
    has_table = even.sum() > 1 and (target is None or even[target])
    work = tiling.n_pairs + has_table * tiling.null_tasks * tiling.null_width**2

    def done(pairs: int = 0) -> None:
        advance(pairs / work)

    signs = Signs.of(int(columns.counts[even if has_table else slice(None)].max()), depth)
    by_table = Even(signs, _null_table(signs, tiling, seed, executor, done)) if has_table else None
    squares, room = (
        Squares(fewest_rows(depth), columns.held.terms),
        tiling.kept_parts(parts, widths),
    )
    block = cache(lambda k: Block.of(columns, parts[k], signs.steps))
    features = lru_cache(room)(lambda k: Features.of(columns, parts[k], depth))

    def tasks() -> Iterator[tuple[Task]]:
        for a, b in tiling.blocks(len(parts), 1 if even.all() else room - 1):
            is_even = by_table and even[parts[a][0]] and even[parts[b][0]]
            kernel: Kernel = by_table if by_table and is_even else squares
            left, right = ((block if is_even else features)(k) for k in (a, b))
            tile_columns = parts[a], parts[b]
            yield (
                Task(
                    kernel, left, None if a == b else right, tile_columns, tiling.tile, best.floor
                ),
            )

    with closing(in_order(executor, compare, tasks(), done)) as results:
        for found in results:
            best.add(found)
            done(int(found.scores.counts.sum()))


def _null_table(
    signs: Signs, tiling: Tiling, seed: int, executor: Executor, done: Callable[..., None]
) -> Ints:
    shuffles = (
        (signs, [seed, k], tiling.null_width, tiling.null_tile) for k in range(tiling.null_tasks)
    )
    counts = np.zeros((), dtype=np.int64)
    with closing(in_order(executor, pvalues.null_counts, shuffles, done)) as histograms:
        for histogram in histograms:
            counts = counts + histogram
            done(int(histogram.sum()))
    return pvalues.null_table(counts)


def rerank(pairs: Pairs, columns: Columns, tick: Tick) -> None:
    """Make ρ exact for the best pairs with gaps. For all pairs that would cost a sort each."""
    rows = columns.midranks.shape[1]
    top = slice(min(_RERANKED_PAIRS, _RERANKED_VALUES // rows) * columns.held.is_plain)
    fuller = columns.counts[pairs.columns[:, top]].max(axis=0)
    gapped = np.flatnonzero((pairs.n[top] < fuller) & ~np.isnan(pairs.rho[top]))
    for part in slices(len(gapped), BATCH_ELEMENTS // rows):
        tick()
        which = gapped[part]
        pairs.rho[which] = _on_shared_rows(columns, pairs.columns[:, which])
        pairs.rho_scores[which] = pvalues.of_correlation(pairs.rho[which], pairs.n[which] - 2)


def _on_shared_rows(columns: Columns, sides: Ints) -> Floats:
    shared = (columns.sizes[sides] > 0).all(axis=0)
    middle = (shared.sum(axis=1, keepdims=True) + 1) / 2
    x, y = (
        scipy.stats.rankdata(np.where(shared, columns.midranks[sides], np.inf), axis=2) - middle
    ) * shared
    spread = np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1))
    rho: Floats = (x * y).sum(axis=1) / np.where(spread > 0, spread, np.nan)
    return rho
