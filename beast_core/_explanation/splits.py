"""How one variable's part of an interaction splits its rows: in words, regions and on an axis.

There is a class for each kind of ranks. Sentences and figures ask it, whatever the null.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from beast_core._expansion.basis import level_signs, levels_of
from beast_core._expansion.interaction import Interaction
from beast_core._explanation import phrases
from beast_core._explanation.phrases import Region, Side
from beast_core._sample.ranks import (
    Labels,
    Probabilities,
    Ranks,
    StratumRanks,
    WeightedRanks,
    weighted,
)
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints

_TIE_SPREAD = 0.6  # of the gap to the next value
_FEW_TIED = 0.05  # of the rows. More on the median, and "above it" would mislead
_GOLDEN = (5**0.5 - 1) / 2


class RankSplit:
    """Cuts at ranks that all rows share."""

    def __init__(self, symmetry: Symmetry, interaction: Interaction, j: int) -> None:
        design, mask = symmetry.design, interaction.masks[j]
        self.variable, self.ranks, self.n = design.sample.variables[j], design.ranks[j], design.n
        self.signs, self._symmetry = symmetry.variable_signs(j, mask), symmetry
        self._nominal = level_signs(symmetry.grid.bases[j], mask)  # each level's sign
        self._cuts = _edges(self._nominal)  # in levels, with both ends
        self._at_median, self._smaller = len(self._cuts) == 3, design.sample.smaller[j]
        self._few_values = design.sample.distinct[j] <= phrases.MAX_LISTED

    def in_order(self, rows: Ints) -> Ints:
        return rows[np.argsort(self.ranks.rank[rows])]

    def regions(self, rows: Ints) -> list[Region]:
        """The regions that hold some of `rows`, from the lowest up."""
        order = self.in_order(rows)
        return phrases.regions(order, self.signs, *self._stretches_of(order, self.signs))

    def _stretches_of(self, order: Ints, signs: Ints) -> tuple[Ints, int]:
        """The stretch of one sign that each row is in, and the highest stretch."""
        bands = _stretches(signs[order])
        return bands, bands[-1]

    def side(self, sign: int | None = None) -> Side | None:
        """The side with this sign, by default the simpler one. None if no value is on it."""
        on_median = ((self.ranks.low < self.n / 2) & (self.ranks.high > self.n / 2)).sum()
        if self._at_median and not self._few_values and on_median <= max(_FEW_TIED * self.n, 1):
            return self._beside_median(f"its median{self._median()}", 1)
        return self._side_by_value(sign)

    def _median(self) -> str:
        """In the caller's own units, where it has them."""
        variable = self.variable
        if variable.categories or variable.name not in self._symmetry.design.given.names:
            return ""
        if variable.kind != "number":
            return f" ({variable.show(self._median_value())})"
        middle = np.quantile(variable.values, [0.25, 0.5, 0.75], method="nearest").astype(float)
        if not np.isfinite(middle).all() or np.abs(middle).max() > 1e300:
            return ""
        median = self._median_value()
        return f" ({phrases.rough(median, min(middle[2] - middle[0], abs(median) or np.inf), 100)})"

    def _median_value(self) -> float:
        if self.variable.kind != "number":  # halfway between two days lies a noon
            return int(np.quantile(self.variable.values, 0.5, method="lower"))
        return float(np.median(self.variable.values))

    def _beside_median(self, median: str, sign: int) -> Side:
        name, middle = self.variable.name, self.n / 2
        sides = {-1: ("below", self.ranks.high <= middle), 1: ("above", self.ranks.low >= middle)}
        (word, holds), (other, other_holds) = sides[sign], sides[-sign]
        opposite = Side(name, -sign, other_holds, f"{other} {median}", at_median=True)
        return Side(name, sign, holds, f"{word} {median}", opposite, at_median=True)

    def _side_by_value(self, sign: int | None) -> Side | None:
        # Rows of one value take one sign, where broken ties or strata have split them.
        counts = np.bincount(self._smaller)[self._smaller]
        means = np.bincount(self._smaller, self.signs)[self._smaller] / counts
        signs = np.where((means == 1) | (means > self.signs.mean() + 1e-9), 1, -1)
        order = np.argsort(self._smaller, kind="stable")
        found = phrases.regions(order, signs, *RankSplit._stretches_of(self, order, signs))
        return self._describe(found, signs, sign) if len(found) > 1 else None

    def _describe(self, found: list[Region], signs: Ints, sign: int | None) -> Side:
        by_sign = {s: [region for region in found if region.sign == s] for s in (-1, 1)}
        if sign is None:
            # Fewer regions read better; between equals the higher side, as in "smoker is yes".
            sign = min(by_sign, key=lambda s: (len(by_sign[s]), s != found[-1].sign))
        words = {s: phrases.phrase(self.variable, by_sign[s]) for s in by_sign}
        chosen, other = (
            Side(self.variable.name, s, signs == s, words[s], cuts=len(found) - 1)
            for s in (sign, -sign)
        )
        return replace(chosen, opposite=other) if len(by_sign[-sign]) == 1 else chosen

    def tied_row(self) -> int | None:
        """A row of the most frequent value that reaches across a cut."""
        ranks, cuts = self.ranks, self._cuts[1:-1] * self.n // len(self._nominal)
        tied = np.flatnonzero(ranks.count > 1)
        below = np.searchsorted(cuts, ranks.low[tied], side="right")
        across = tied[below < np.searchsorted(cuts, ranks.high[tied], side="left")]
        return int(across[ranks.count[across].argmax()]) if across.size else None

    def on_copula(self) -> tuple[Floats, Floats, int]:
        """Each row's place from 0 to 1, the edges between signs, and the first sign."""
        signs = self.signs[self.in_order(np.arange(self.n))]
        return (self.ranks.rank + 0.5) / self.n, _edges(signs) / self.n, int(signs[0])

    def in_units(self, values: Floats, order: Ints) -> tuple[Floats, Floats, Floats, int]:
        """Where the rows in `order` are drawn, what else the axis spans, its cuts, its first sign.

        Ties are spread a little, in the order of their ranks, so that a cut can pass between.
        """
        ordered, signs = _spread_ties(values[order]), self.signs[order]
        after = np.flatnonzero(np.diff(signs))
        return ordered, ordered, ordered[after] / 2 + ordered[after + 1] / 2, int(signs[0])


class _StratumSplit(RankSplit):
    """Each stratum has its own cuts, so borders are quoted as percentiles."""

    def side(self, sign: int | None = None) -> Side | None:
        if self._at_median and not self._few_values:
            above, below = (self._beside_median("its group's median", s) for s in (1, -1))
            return above if above.holds.any() else below
        if self._few_values or self.ranks.has_heavy_ties(self._symmetry.grid.depth):
            return self._side_by_value(sign)
        # A row's percentile is the middle of its block. One on a border is in neither band.
        edges = self._cuts[1 : len(self._cuts) - (len(self._cuts) + 1) % 2] / len(self._nominal)
        middles = ((self.ranks.low + self.ranks.high) / (2 * self.n)).round(12)
        holds = (np.searchsorted(edges, middles) % 2 == 1) & ~np.isin(middles, edges)
        phrase = phrases.percentiles(edges, "its group")
        return Side(
            self.variable.name, -int(self._nominal[0]), holds, phrase, cuts=len(self._cuts) - 2
        )

    def on_copula(self) -> tuple[Floats, Floats, int]:
        """Strata share the axis, so a tied row goes to the part of its block that has its sign."""
        if self._symmetry.by_value is None:
            return super().on_copula()
        ranks, n, first_sign = self.ranks, self.n, int(self._nominal[0])
        edges = self._cuts * n // len(self._nominal) / n
        band_signs = first_sign * (-1) ** np.arange(len(edges) - 1)
        share = 0.01 + 0.98 * (ranks.rank * _GOLDEN % 1)  # evenly spread, and never on a border
        places = np.zeros(n)
        for sign in (-1, 1):
            rows = self.signs == sign
            length = np.concatenate([[0], np.cumsum(np.diff(edges) * (band_signs == sign))])
            low, high = (np.interp(end[rows] / n, edges, length) for end in ranks.blocks)
            places[rows] = np.interp(low + share[rows] * (high - low), length, edges)
        return places, edges, first_sign


class _WeightedSplit(RankSplit):
    """Cuts at shares of the weight."""

    ranks: WeightedRanks

    def _median_value(self) -> float:
        return float(self.variable.values[self.ranks.high > self.n / 2].min())

    def on_copula(self) -> tuple[Floats, Floats, int]:
        order = self.in_order(np.arange(self.n))
        signs, places = self.signs[order], self.ranks.places[order]
        borders = np.concatenate([[0], (places[:-1] + places[1:]) / 2, [1]])
        return self.ranks.places, borders[_edges(signs)], int(signs[0])


class _StatedSplit(RankSplit):
    """Cuts where the stated distribution puts them, which may be beyond all rows."""

    ranks: Probabilities

    def _stretches_of(self, order: Ints, signs: Ints) -> tuple[Ints, int]:
        # A region can be empty here, so its two neighbours must not run together.
        bands = _stretches(self._nominal)
        return bands[levels_of(self.ranks, self._symmetry.grid.depth)[order]], bands[-1]

    def side(self, sign: int | None = None) -> Side | None:
        rows, stretches = np.arange(self.n), len(self._cuts) - 1
        found = self.regions(rows)
        cuts = self.in_units(self.variable.values.astype(float), rows)[2].tolist()
        if len(found) == stretches and np.isfinite(cuts).all():
            # A cut at 0 would be quoted as its rounding error.
            tiny = 1e-8 * float(np.ptp(self.variable.values.astype(float)))
            ends = pairwise([None, *(cut * (abs(cut) > tiny) + 0.0 for cut in cuts), None])
            found = [
                replace(region, cuts=limits) for region, limits in zip(found, ends, strict=True)
            ]
            return self._describe(found, self.signs, sign)
        # Words in the data's units would leave out a stretch without rows.
        first = int(self._nominal[0])
        sign = sign or -first
        edges = self._cuts[int(sign != first) :] / len(self._nominal)
        design = self._symmetry.design
        whole = "its fitted distribution" if design.description.fits else design.question.reference
        phrase = phrases.percentiles(edges[: len(edges) // 2 * 2], whole)
        return Side(self.variable.name, sign, self.signs == sign, phrase, cuts=len(self._cuts) - 2)

    def tied_row(self) -> int | None:
        return None

    def on_copula(self) -> tuple[Floats, Floats, int]:
        return self.ranks.uniform, self._cuts / len(self._nominal), int(self._nominal[0])

    def in_units(self, values: Floats, order: Ints) -> tuple[Floats, Floats, Floats, int]:
        points = np.concatenate([values, self.ranks.grid])
        uniform = np.concatenate([self.ranks.uniform, self.ranks.grid_uniform])
        by_value, chances = np.lexsort((uniform, points)), self._cuts[1:-1] / len(self._nominal)
        cuts = np.interp(chances, uniform[by_value], points[by_value], left=-np.inf, right=np.inf)
        return values[order], self.ranks.grid, cuts, int(self._nominal[0])


class ValueSplit(RankSplit):
    """Unordered values, side by side in the order of their imbalance. `variable` has that order."""

    def __init__(self, symmetry: Symmetry, interaction: Interaction, j: int) -> None:
        super().__init__(symmetry, interaction, j)
        values, weights = self.variable.values, symmetry.design.sample.weights
        self.sizes, masses = np.bincount(values), np.bincount(values, weights)
        self.order = np.arange(len(self.sizes))  # the values' numbers, as they are drawn
        if isinstance(self.ranks, Labels):
            # The interaction with each value in turn.
            masks: list[Ints | int] = list(interaction.masks)
            masks[j] = self.order + 1
            self.indexes = symmetry.grid.join(masks)
            imbalance = (symmetry.sums - symmetry.expected)[self.indexes] / masses
            self.order = np.argsort(imbalance.round(9), kind="stable")
        places = np.argsort(self.order)[values]
        self.variable, self.sizes = self.variable.renumbered(places), self.sizes[self.order]
        rank = np.argsort(np.lexsort((self.ranks.rank, places)))
        self.ranks = Ranks(rank, rank, rank + 1, self.sizes[places])
        self._widths = masses[self.order] / self.n
        self._places = (rank + 0.5) / self.n
        if weights is not None:
            self._places = weighted(self.ranks, weights).places

    def bands(self) -> Floats:
        """The values' borders on the copula."""
        return np.append(0.0, np.cumsum(self._widths))

    def on_copula(self) -> tuple[Floats, Floats, int]:
        signs = self._value_signs()
        return self._places, self.bands()[_edges(signs)], int(signs[0])

    def _value_signs(self) -> Ints:
        signs = np.zeros(len(self.sizes), dtype=np.int64)
        signs[self.variable.values] = self.signs
        return signs

    def _stretches_of(self, order: Ints, signs: Ints) -> tuple[Ints, int]:
        return self.variable.values[order], len(self.sizes) - 1

    def side(self, sign: int | None = None) -> Side | None:
        # Between two values the later, as in "smoker is yes".
        sign = sign or (int(self.signs[self.ranks.rank.argmax()]) if len(self.sizes) == 2 else 1)
        chosen, other = (
            self.side_of(np.unique(self.variable.values[self.signs == s]), s) for s in (sign, -sign)
        )
        if chosen.holds.all() or other.holds.all():
            return None
        return replace(chosen, opposite=other) if len(self.sizes) == 2 else chosen

    def side_of(self, places: Ints, sign: int) -> Side:
        phrase = phrases.one_of([self.variable.categories[k] for k in places])
        return Side(self.variable.name, sign, np.isin(self.variable.values, places), phrase)

    def tied_row(self) -> int | None:
        return None

    def in_units(self, values: Floats, order: Ints) -> tuple[Floats, Floats, Floats, int]:
        signs = self._value_signs()
        ends = np.array([-0.5, len(signs) - 0.5])
        return _spread_ties(values[order], 1), ends, _edges(signs)[1:-1] - 0.5, int(signs[0])


_SPLITS = {
    Ranks: RankSplit,
    StratumRanks: _StratumSplit,
    WeightedRanks: _WeightedSplit,
    Probabilities: _StatedSplit,
    Labels: ValueSplit,
}


def split_of(symmetry: Symmetry, interaction: Interaction, j: int) -> RankSplit:
    kind = next(kind for kind in type(symmetry.design.ranks[j]).mro() if kind in _SPLITS)
    split = _SPLITS[kind](symmetry, interaction, j)
    # Two values are ranked like numbers, but are groups too unless broken ties have divided one.
    values = split.variable.values
    if (
        split.variable.kind == "binary"
        and interaction.masks[j]
        and len(np.unique(2 * values + (split.signs > 0))) == 2
    ):
        return ValueSplit(symmetry, interaction, j)
    return split


def _edges(signs: Ints) -> Ints:
    return np.flatnonzero(np.diff(signs, prepend=0, append=0))


def _stretches(signs: Ints) -> Ints:
    return np.cumsum(np.diff(signs, prepend=signs[0]) != 0)


def _spread_ties(ordered: Floats, step: float | None = None) -> Floats:
    values, starts, counts = np.unique(ordered, return_index=True, return_counts=True)
    gaps = np.diff(values)
    usual = step or (np.median(gaps) if gaps.size else 1.0)
    room = np.minimum(np.minimum(np.append(gaps, usual), np.append(usual, gaps)), usual)
    place = (np.arange(len(ordered)) - np.repeat(starts, counts) + 0.5) / np.repeat(counts, counts)
    spread: Floats = ordered + _TIE_SPREAD * np.repeat(room, counts) * (place - 0.5)
    return spread
