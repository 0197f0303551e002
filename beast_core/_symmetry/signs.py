"""One variable's signs in the smoothed form: expected under subsampling, averaged over ties."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import gammaln

from beast_core._expansion.bits import to_symmetry
from beast_core._expansion.grid import Grid
from beast_core._sample.ranks import Ranks
from beast_core._types import Floats, Ints

# More ranks are pooled into this many blocks, whose expected signs are nearly constant.
_MAX_BLOCKS = 2**16
_MAX_TABLE = 2**22  # entries in one table of signs
_TAIL_WIDTH = 12  # standard deviations, beyond which a chance is 0 or 1 in floating point
# A mean sign this close to 0 or 1 is exactly that, but for rounding error.
_ZERO = 1e-9


@dataclass(frozen=True, eq=False)
class Blocks:
    """The distinct stretches of the rank axis that a variable's values cover."""

    code: Ints  # (n,) each row's block
    low: Floats  # (blocks,) from 0 to n, ascending
    high: Floats
    share: Floats  # (blocks,) of all rows
    mirrored: bool = False  # as in the ranks

    @property
    def n(self) -> int:
        return len(self.code)


def make_blocks(ranks: Ranks, depth: int) -> Blocks:
    """Exact for short tables. Long ones share a grid that holds every cut, to bound memory."""
    n = len(ranks.rank)
    limit = steps = min(_MAX_BLOCKS, _MAX_TABLE >> depth)
    if n <= limit:
        return replace(_distinct(*ranks.blocks), mirrored=ranks.mirrored)
    low, high = (
        np.floor(ranks.blocks[0]).astype(np.int64),
        np.ceil(ranks.blocks[1]).astype(np.int64),
    )
    while True:
        first, last = ((low + 1) * steps - 1) // n, -(-high * steps // n)
        blocks = _on_grid(first, last, steps)
        # Strata of many sizes cover the grid in many ways.
        if len(blocks.low) <= 2 * limit or steps == 2**depth:
            return blocks
        steps //= 2


def _on_grid(first: Ints, last: Ints, steps: int) -> Blocks:
    """From each row's first and last step. Without ties the first decides, which is quicker."""
    n, ends = len(first), np.zeros(steps, dtype=np.int64)
    ends[first] = last
    if (ends[first] != last).any():
        return _distinct(first * n // steps, last * n // steps)
    sizes = np.bincount(first)
    starts = np.flatnonzero(sizes)
    low, high = (1.0 * (border * n // steps) for border in (starts, ends[starts]))
    return Blocks((np.cumsum(sizes > 0) - 1)[first], low, high, sizes[starts] / n)


def _distinct(low: Floats | Ints, high: Floats | Ints) -> Blocks:
    low_code, lows = pd.factorize(low, sort=True)
    high_code, highs = pd.factorize(high, sort=True)
    code, pairs = pd.factorize(low_code * len(highs) + high_code, sort=True)
    which_low, which_high = np.divmod(pairs, len(highs))
    share = np.bincount(code) / len(code)
    return Blocks(code, lows[which_low].astype(float), highs[which_high].astype(float), share)


def expected_signs(blocks: Blocks, depth: int, subsample_size: int) -> Floats:
    """(blocks, 2^D): a row's mean sign for each mask, over the subsamples that hold the row.

    Each subsample is ranked afresh. One of all n rows gives the hard signs.
    """
    above = np.zeros((2**depth + 1, len(blocks.low)))
    above[0] = 1
    for cut in range(1, 2**depth):
        below = (cut * subsample_size + blocks.mirrored * (2**depth - 1)) >> depth
        places, area = _area_above(blocks.n, subsample_size, below)
        covered = np.interp(blocks.high, places, area) - np.interp(blocks.low, places, area)
        above[cut] = covered / (blocks.high - blocks.low)
    return to_symmetry((above[:-1] - above[1:]).T)


def _area_above(n: int, r: int, below: int) -> tuple[Floats, Floats]:
    """The running total, along the rank axis, of the chance to lie above `below` of r rows.

    A row does so when the `below`-th smallest of the r − 1 others is under it. That one's place
    among the n − 1 other rows is negative hypergeometric.
    """
    mean = below * n / r
    reach = _TAIL_WIDTH * (np.sqrt(mean * (n - mean) * (n - r) / (n * (r + 1))) + n / r)
    place = np.arange(max(below, int(mean - reach)), min(n - r + below, int(mean + reach)) + 1)
    log_chance = (
        gammaln(place)
        - gammaln(place - below + 1)
        + gammaln(n - place)
        - gammaln(n - place - r + below + 1)
    )
    chance = np.cumsum(np.exp(log_chance - log_chance.max()))
    area = np.concatenate([[0], np.cumsum(chance / chance[-1])])
    end = place[-1] + 1
    return np.concatenate([place, [end, n + 1.0]]), np.append(area, area[-1] + n + 1 - end)


def lies_on_cut(hard: Floats) -> bool:
    """Whether some block reaches across a cut, so that its hard signs are fractions."""
    return bool((np.abs(hard) < 1 - _ZERO).any())


def centre(signs: Floats, shares: Floats) -> Floats:
    """Subtract each mask's mean. The empty mask keeps its 1s, which products need."""
    centred: Floats = signs - shares @ signs
    centred[:, 0] = 1
    return centred


def tie_map(hard: Floats, alike: Ints, shares: Floats, is_stretched: bool) -> Floats:
    """(masks, masks): undoes what averaging over ties does to a variable's weight.

    Averaging shrinks a sign, so that λ would remove it, and spreads one split of the values over
    several masks. These are gathered in the simplest, and the largest sign gets variance 1.
    On a stretched axis the fine signs rest on few rows, so there every sign gets variance 1.
    """
    centred, masks = centre(hard, shares), np.flatnonzero(alike > 0)
    gathered = np.zeros((len(alike), len(alike)))
    sides = np.where(centred[:, alike[masks]] > _ZERO, 1, -1)
    gathered[masks, alike[masks]] = shares @ (centred[:, masks] * sides)
    gathered /= np.maximum(np.linalg.norm(gathered, axis=0), _ZERO)
    variances = np.maximum(shares @ (centred @ gathered) ** 2, _ZERO**2)
    gathered /= np.sqrt(variances if is_stretched else variances.max())
    gathered[0, 0] = 1
    return gathered


def value_signs(hard: Floats, blocks: Blocks) -> Floats:
    """±1 for each block: the side that most of it lies on. Plots and counts use these."""
    return np.where(centre(hard, blocks.share) > _ZERO, 1.0, -1.0)


def simplest_alike(signs: Floats, grid: Grid, n_values: int) -> Ints:
    """For each mask the simplest one that splits the values alike, or −1 if it splits none."""
    splits = np.packbits(signs != signs[0], axis=0).T
    first: dict[bytes, int] = {bytes(splits[0]): -1}
    alike = np.zeros(grid.size, dtype=np.int64)
    masks = grid.simplest_first(np.arange(1, grid.size))
    for mask in masks:
        alike[mask] = first.setdefault(bytes(splits[mask]), mask)
    # Two values have one split, even where each stratum's cuts fall elsewhere.
    return np.where(alike > 0, masks[0], alike) if n_values == 2 else alike
