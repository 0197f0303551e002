"""Short subsamples of a pair, sorted side by side. It counts what `Subsampled` does, sooner.

A sorting network takes the same steps for every subsample and draw, so each step is one operation
on long arrays of 16-bit keys. Sorting them one by one would mostly be overhead.
"""

from functools import cache

import numpy as np

from beast_core._types import Floats, Ints

_MAX_SIZE, _MAX_DEPTH, _MAX_SUBSAMPLES, _KEY_BITS = 64, 4, 255, 16


def suits(n: int, subsamples: Ints, depth: int) -> bool:
    count, size = subsamples.shape
    fits = n.bit_length() + depth <= _KEY_BITS and count <= _MAX_SUBSAMPLES  # counted in a byte
    return fits and size <= _MAX_SIZE and depth <= _MAX_DEPTH


def pooled_counts(ranks: Ints, subsamples: Ints, levels: Ints, by_place: Ints) -> Floats:
    """(draws, the fixed variable's level, the moved one's), over all subsamples.

    `ranks` (draws, n) are the moved variable's. `levels` (subsamples, size) are the fixed one's,
    and `by_place` has the level of each place in a sorted subsample.
    """
    depth = int(by_place[-1]).bit_length()
    keys = np.ascontiguousarray(ranks.T << depth, dtype=np.uint16).take(subsamples.T, axis=0)
    keys |= levels.T[..., None].astype(np.uint16)
    *places, spare = (*keys, np.empty_like(keys[0]))
    for a, b in _comparisons(len(places)):
        np.minimum(places[a], places[b], out=spare)
        np.maximum(places[a], places[b], out=places[b])
        places[a], spare = spare, places[a]
    fixed = np.array(places, dtype=np.uint8).swapaxes(0, 1).copy()
    fixed &= 2**depth - 1
    counts = [(fixed == level).view(np.uint8).sum(0, np.uint8) for level in range(2**depth)]
    moved = np.equal.outer(by_place, np.arange(2**depth)).astype(float)
    return np.asarray(np.array(counts, dtype=float).transpose(2, 0, 1) @ moved)


@cache
def _comparisons(size: int) -> list[tuple[int, int]]:
    """Batcher's odd-even merge sort."""
    pairs = []
    for p in (2**k for k in range((size - 1).bit_length())):
        for step in (p >> k for k in range(p.bit_length())):
            for start in range(step % p, size - step, 2 * step):
                places = range(start, min(start + step, size - step))
                pairs += [(a, a + step) for a in places if a // (2 * p) == (a + step) // (2 * p)]
    return pairs
