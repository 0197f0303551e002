"""Ranks, with ties broken at random and each tied block remembered."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np
import numpy.typing as npt

from beast_core._types import Floats, Ints


@dataclass(frozen=True, eq=False)
class Ranks:
    """Where each row lies on one axis of the copula, which runs from 0 to n.

    A row's value covers the block from `low` to `high`, shared by `count` tied rows.
    """

    measure: ClassVar[str] = "rank"  # what the copula's axis shows

    rank: Ints  # 0 to n - 1, all distinct
    low: npt.NDArray[Any]
    high: npt.NDArray[Any]
    count: Ints
    mirrored: bool = field(default=False, kw_only=True)  # then uneven cuts are rounded from above
    # The blocks that are cut into cells, where `with_room_for_the_rest` has moved them.
    stretched: tuple[Floats, Floats] | None = field(default=None, kw_only=True)

    @property
    def blocks(self) -> tuple[npt.NDArray[Any], npt.NDArray[Any]]:
        return self.stretched or (self.low, self.high)

    def stretch(self, strata: Ints) -> Self:
        n = len(self.rank)
        low, high = with_room_for_the_rest(self.low / n, self.high / n, strata)
        return replace(self, stretched=(n * low, n * high))

    def mirror(self) -> Self:
        n = len(self.rank)
        ends: dict[str, Any] = {"low": n - self.high, "high": n - self.low}
        return replace(self, rank=n - 1 - self.rank, mirrored=True, **ends)

    def has_heavy_ties(self, depth: int) -> bool:
        """Whether one value fills more than a cell."""
        cell = len(self.rank) / 2**depth
        return bool(((self.count > 1) & (self.high - self.low > cell)).sum() > cell)


class StratumRanks(Ranks):
    """Every stratum is stretched over the whole axis, so blocks overlap."""

    measure = "rank in its group"


@dataclass(frozen=True, eq=False)
class Probabilities(Ranks):
    """Rows lie where a stated distribution F puts them, whatever their ranks."""

    measure: ClassVar[str] = "as a probability"

    uniform: Floats  # F at each row
    grid: Floats  # places a cut that has no row near it
    grid_uniform: Floats


@dataclass(frozen=True, eq=False)
class WeightedRanks(Ranks):
    """Each row takes as much of the axis as its weight."""

    measure: ClassVar[str] = "weighted rank"

    places: Floats  # the middle of each row's own stretch, from 0 to 1


@dataclass(frozen=True, eq=False)
class Labels(Ranks):
    """A category's values lie side by side. Their order means nothing, and nothing cuts them."""

    codes: Ints

    def has_heavy_ties(self, depth: int) -> bool:
        return False


def count_smaller(values: npt.NDArray[Any]) -> Ints:
    """For each value, how many along the last axis are smaller."""
    order = np.argsort(values)
    ordered = np.take_along_axis(values, order, axis=-1)
    counts, places = np.zeros(values.shape, np.int32), np.arange(values.shape[-1], dtype=np.int32)
    # A new value has as many smaller ones as its place, and a repeated one as the one before it.
    np.multiply(ordered[..., 1:] != ordered[..., :-1], places[1:], out=counts[..., 1:])
    smaller = np.empty_like(counts)
    np.put_along_axis(smaller, order, np.maximum.accumulate(counts, axis=-1), axis=-1)
    return smaller


def tie_sizes(smaller: Ints) -> Ints:
    """For each result of `count_smaller`, how many along the last axis share it."""
    starts = np.arange(0, smaller.size, smaller.shape[-1]).reshape(*smaller.shape[:-1], 1)
    codes = smaller + starts
    return np.asarray(np.bincount(codes.ravel())[codes])


def midranks(values: npt.NDArray[Any]) -> Floats:
    """From 1, and tied rows share their mean."""
    smaller = count_smaller(values)
    return np.asarray(smaller + (tie_sizes(smaller) + 1) / 2)


def has_dominant_value(largest_tie: Any, distinct: Any, n: Any) -> Any:
    """Whether one value fills most rows, and the others differ among themselves."""
    return (2 * largest_tie > n) & (distinct > 2)


def with_room_for_the_rest(low: Floats, high: Floats, strata: Ints) -> tuple[Floats, Floats]:
    """Blocks on an axis from 0 to 1, on which no tie takes more than half.

    A value that fills most rows would leave the others one cell, in which they all look alike.
    """
    start, end = np.zeros(strata.max() + 1), np.full(strata.max() + 1, 0.5)
    dominant = (high - low > 0.5) & (high - low < 1)
    start[strata[dominant]], end[strata[dominant]] = low[dominant], high[dominant]
    start, width = start[strata], (end - start)[strata]

    def moved(place: Floats) -> Floats:
        inside = np.clip(place - start, 0, width)
        return np.asarray((inside / width + (place - inside) / (1 - width)) / 2).round(12)

    return moved(low), moved(high)


def break_ties(low: Ints, rng: np.random.Generator) -> Ranks:
    """Ranks, from the result of `count_smaller`."""
    n, sizes = len(low), np.bincount(low)
    if sizes.max() == 1:
        return Ranks(low, low, low + 1, np.broadcast_to(np.int32(1), n))
    count = sizes.astype(np.int32)[low]
    return Ranks(
        _invert(np.argsort(low * np.int64(n) + rng.permutation(n))), low, low + count, count
    )


def weighted(ranks: Ranks, weights: Floats) -> WeightedRanks:
    """The weights have mean 1."""
    below = np.append(0, np.cumsum(weights[_invert(ranks.rank)]))
    places = (below[ranks.rank] + weights / 2) / len(weights)
    low, high = below[ranks.low], below[ranks.high]
    return WeightedRanks(ranks.rank, low, high, ranks.count, places, mirrored=ranks.mirrored)


def rank_within(low: Ints, strata: Ints, rng: np.random.Generator) -> StratumRanks:
    n = len(strata)
    ranks = break_ties(count_smaller(strata * np.int64(n) + low), rng)
    sizes = np.bincount(strata)
    start, size = (np.cumsum(sizes) - sizes)[strata], sizes[strata]
    # A fixed offset would line up the rows of equal-sized strata, and fake a dependence.
    place = (ranks.rank - start + rng.random(n)) / size
    bottom, top = (ranks.low - start) * n / size, (ranks.high - start) * n / size
    return StratumRanks(_invert(np.argsort(place)), bottom, top, ranks.count)


def _invert(order: Ints) -> Ints:
    rank = np.empty(len(order), dtype=np.int32)
    rank[order] = np.arange(len(order), dtype=np.int32)
    return rank
