"""The stretches of one variable over which its part of an interaction keeps one sign."""

from dataclasses import dataclass

import numpy as np

from beast_core._expansion import level_signs
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Ints


@dataclass(frozen=True)
class Region:
    """`first` and `last` are the rows with its smallest and largest value."""

    sign: int
    first: int
    last: int
    count: int
    before: int | None  # the nearest row outside it, on each side
    after: int | None
    open_below: bool
    open_above: bool


def in_order(symmetry: Symmetry, variable: int, rows: Ints) -> Ints:
    return rows[np.argsort(symmetry.ranked.ranks[variable].rank[rows])]


def regions(symmetry: Symmetry, variable: int, mask: int, signs: Ints, rows: Ints) -> list[Region]:
    """The regions that hold some of `rows`, from the lowest up. `signs` covers all rows."""
    order = in_order(symmetry, variable, rows)
    if symmetry.ranked.hypothesis.known_margins:
        # A region can be empty here, so its two neighbours must not run together.
        band_of_level = _bands(level_signs(np.arange(2**symmetry.depth), mask))
        bands = band_of_level[symmetry.ranked.levels(variable, symmetry.depth)[order]]
        top = band_of_level[-1]
    else:
        bands = _bands(signs[order])
        top = bands[-1]
    starts = np.flatnonzero(np.diff(bands, prepend=-1))
    return [
        Region(
            sign=int(signs[order[start]]),
            first=int(order[start]),
            last=int(order[stop - 1]),
            count=int(stop - start),
            before=int(order[start - 1]) if start else None,
            after=int(order[stop]) if stop < len(order) else None,
            open_below=bool(bands[start] == 0),
            open_above=bool(bands[start] == top),
        )
        for start, stop in zip(starts, [*starts[1:], len(order)], strict=True)
    ]


def _bands(signs: Ints) -> Ints:
    return np.cumsum(np.diff(signs, prepend=signs[0]) != 0)


def value_signs(symmetry: Symmetry, variable: int, signs: Ints) -> Ints:
    """Give rows of one value one sign, where random tie-breaking has split them."""
    ranks = symmetry.ranked.ranks[variable]
    if symmetry.ranked.sample.strata is not None:
        return signs
    means = np.bincount(ranks.low, signs)[ranks.low] / ranks.count
    return np.where(np.abs(means) == 1, signs, np.where(means > signs.mean() + 1e-9, 1, -1))


def tied_on_cut(symmetry: Symmetry, variable: int, mask: int) -> int | None:
    """A row of the most frequent value that reaches across one of the mask's cuts."""
    ranked, depth = symmetry.ranked, symmetry.depth
    if ranked.hypothesis.known_margins:
        return None
    ranks = ranked.ranks[variable]
    levels = np.flatnonzero(np.diff(level_signs(np.arange(2**depth), mask))) + 1
    cuts = levels * ranked.sample.n >> depth
    tied = np.flatnonzero(ranks.count > 1)
    below = np.searchsorted(cuts, ranks.low[tied], side="right")
    across = tied[below < np.searchsorted(cuts, ranks.high[tied], side="left")]
    return int(across[ranks.count[across].argmax()]) if across.size else None
