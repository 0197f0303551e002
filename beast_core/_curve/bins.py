"""Cuts an ordered variable into bins: finer where the response is steep, and never across a gap."""

from itertools import pairwise

import numpy as np

from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints

# The lowest and highest of so many rows still bound their median: among a few bins, and among 64.
FEWEST_ROWS, _FEWEST_IN_HALF = 10, 14
ALL_NAMED = 4  # values, which a sentence can name one by one. They are never joined
FEW_VALUES = 12  # each of which gets a bin, as months should
_MOST_EVEN_BINS, _MOST_BINS = 32, 64
# A gap is empty if it takes this share of the range, and this many of the usual steps.
_GAP_SHARE, _GAP_STEPS = 0.1, 8
_STEEP_Z = 3  # between a bin's halves. Chance splits about one bin in 400
_WIDE, _THIN = 2, 4  # times the average bin's width, and into how many bins its rows may then go


def bin_counts(n: int, n_values: int) -> list[int]:
    """The numbers of bins to try, the largest first.

    With n^0.4 bins, a bin's bias shrinks faster than its standard error, so a band can ignore it.
    """
    count = int(np.clip(round(0.8 * n**0.4), 3, _MOST_EVEN_BINS))
    if n_values <= ALL_NAMED:
        return [n_values]
    counts = [n_values if n_values <= FEW_VALUES else count]
    while counts[-1] > 3:
        counts.append(max(counts[-1] // 2, 3))
    return counts


def stretches(x: Floats) -> Ints:
    """Where each stretch of the sorted `x` begins, and the end. Between them lie no rows."""
    n, steps = len(x), np.diff(x)
    if n < 2 * FEWEST_ROWS:
        return np.array([0, n])
    # A few far rows neither make a stretch nor widen the range.
    reach = x[-FEWEST_ROWS] - x[FEWEST_ROWS - 1]
    is_gap = (steps > _GAP_SHARE * reach) & (steps > _GAP_STEPS * np.median(steps[steps > 0]))
    return _apart(np.flatnonzero(is_gap) + 1, 0, n, FEWEST_ROWS)


def even_bins(x: Floats, count: int) -> Ints:
    """Where each bin of the sorted `x` begins, and the end. Equal values stay together."""
    n, changes = len(x), np.flatnonzero(np.diff(x)) + 1
    edges: list[Ints] = [np.zeros(1, dtype=np.int64)]
    for start, end in pairwise(stretches(x)):
        cuts = changes[(changes > start) & (changes < end)]
        if len(changes) >= count and len(cuts):
            wanted = np.linspace(start, end, max(round(count * (end - start) / n), 1) + 1)[1:-1]
            cuts = _nearest(cuts, wanted)
        edges.append(_apart(cuts, start, end, min(FEWEST_ROWS, n // 2))[1:])
    found = np.concatenate(edges)
    if len(found) > 2 or not len(changes):
        return found
    return np.array([0, *_nearest(changes, np.array([n / 2])), n])  # a rare value against the rest


def refined(edges: Ints, x: Floats, y: Floats) -> Ints:
    """Halves a bin again and again, while `y` clearly moves in it or it is wide, as in a tail."""
    count, reach = len(edges) - 1, x[-1] - x[0]
    found, waiting = set(edges.tolist()), list(pairwise(edges.tolist()))
    while waiting and len(found) <= _MOST_BINS:
        waiting.sort(key=lambda ends: x[ends[1] - 1] - x[ends[0]])
        start, end = waiting.pop()
        cuts = np.flatnonzero(np.diff(x[start:end])) + start + 1
        width = x[end - 1] - x[start]
        if width <= reach / _MOST_BINS or not len(cuts):
            continue
        cut = int(_nearest(cuts, np.array([(start + end) / 2]))[0])
        rows = min(cut - start, end - cut)
        is_wide = count > 3 and width > _WIDE * reach / count and rows + 1 >= len(x) / count / _THIN
        if rows >= _FEWEST_IN_HALF and (is_wide or _differ(y[start:end], cut - start)):
            found.add(cut)
            waiting += [(start, cut), (cut, end)]
    return np.array(sorted(found))


def bin_names(x: Variable, bins: Ints) -> list[str]:
    """Each bin's lowest and highest value, with as many digits as tell the bins apart."""
    members = (x.values[bins == k] for k in range(bins.max() + 1))
    ends = [(values.min(), values.max()) for values in members]
    for digits in (3, 6, 17):
        texts = [(x.show(low, digits), x.show(high, digits)) for low, high in ends]
        if len(set(texts)) == len(texts):
            break
    return [low if low == high else f"{low} to {high}" for low, high in texts]


def _differ(y: Floats, cut: int) -> bool:
    """Mood's median test of the rows before the cut against those after it."""
    signs = np.sign(y - np.median(y))
    variance = signs.var() * (1 / cut + 1 / (len(y) - cut))
    return bool((signs[:cut].mean() - signs[cut:].mean()) ** 2 > _STEEP_Z**2 * variance)


def _nearest(cuts: Ints, wanted: Floats) -> Ints:
    middles = (cuts[:-1] + cuts[1:]) / 2
    return np.unique(cuts[np.searchsorted(middles, wanted)])


def _apart(cuts: Ints, start: int, end: int, fewest: int) -> Ints:
    """The two ends, and those cuts that leave so many rows on either side."""
    kept = [start]
    for cut in cuts.tolist():
        if cut - kept[-1] >= fewest and end - cut >= fewest:
            kept.append(cut)
    return np.array([*kept, end])
