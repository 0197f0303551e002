"""A screen of many pairs at once, by matrix products, on any executor.

Ranked columns with few ties, and without adjustment, fill their cells evenly. All pairs of those
share one simulated null. Any other pair is judged by its sum of squared Z, with a χ² tail.
"""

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
    depth, fills_evenly = tiling.depth, columns.are_even(tiling.depth)
    parts = tiling.parts(fills_evenly, columns.widths, target)
    shares_a_null = fills_evenly.sum() > 1 and (target is None or fills_evenly[target])
    work = tiling.n_pairs + (tiling.null_tasks * tiling.null_width**2 if shares_a_null else 0)

    def done(pairs: int = 0) -> None:
        advance(pairs / work)

    counts = columns.counts[fills_evenly] if shares_a_null else columns.counts
    signs, by_null = Signs.of(int(counts.max()), depth), None
    if shares_a_null:
        by_null = Even(signs, _null_table(signs, tiling, seed, executor, done))
    by_squares = Squares(fewest_rows(depth), columns.held.terms)
    cached_parts = tiling.kept_parts(parts, columns.widths)
    block = cache(lambda k: Block.of(columns, parts[k], signs.steps))
    features = lru_cache(cached_parts)(lambda k: Features.of(columns, parts[k], depth))

    def tasks() -> Iterator[tuple[Task]]:
        # A stripe of left-hand parts stays in the cache, with a place left for the right-hand one.
        for a, b in tiling.blocks(len(parts), 1 if fills_evenly.all() else cached_parts - 1):
            kernel: Kernel = by_squares
            prepared: Callable[[int], Block | Features] = features
            if by_null and fills_evenly[parts[a][0]] and fills_evenly[parts[b][0]]:
                kernel, prepared = by_null, block
            left, right, sides = prepared(a), prepared(b), (parts[a], parts[b])
            yield (Task(kernel, left, None if a == b else right, sides, tiling.tile, best.floor),)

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
    """Give the best pairs that have missing values the ρ of just the rows that they share.

    For all pairs that would cost a sort each.
    """
    if not columns.held.is_plain:  # under strata or covariates ρ is not of plain ranks
        return
    rows = columns.midranks.shape[1]
    top = slice(min(_RERANKED_PAIRS, _RERANKED_VALUES // rows))
    larger_count = columns.counts[pairs.columns[:, top]].max(axis=0)
    gapped = np.flatnonzero((pairs.n[top] < larger_count) & ~np.isnan(pairs.rho[top]))
    for part in slices(len(gapped), BATCH_ELEMENTS // rows):
        tick()
        which = gapped[part]
        pairs.rho[which] = _on_shared_rows(columns, pairs.columns[:, which])
        pairs.rho_scores[which] = pvalues.of_correlation(pairs.rho[which], pairs.n[which] - 2)


def _on_shared_rows(columns: Columns, sides: Ints) -> Floats:
    is_present = columns.sizes[sides] > 0
    shared = is_present.all(axis=0)
    middle = (shared.sum(axis=1, keepdims=True) + 1) / 2
    x, y = (
        scipy.stats.rankdata(np.where(shared, columns.midranks[sides], np.inf), axis=2) - middle
    ) * shared
    spread = np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1))
    rho: Floats = (x * y).sum(axis=1) / np.where(spread > 0, spread, np.nan)
    return rho
