"""Groups compared: which values of an unordered variable lean which way, and by how much."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from beast_core._adjustment.least_squares import GroupMeans
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.contrast import Contrast
from beast_core._explanation.phrases import Side
from beast_core._explanation.splits import RankSplit, ValueSplit, split_of
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints
from beast_core.formatting import two_percents

_MOST_NAMED = 6
_LEAST_Z = 2  # below this no value is said to lean
_RANGE_NOISE = 1.9  # over √rows: chance widens an interquartile range by this, one time in 20


@dataclass(frozen=True, eq=False)
class Comparison:
    """An interaction of a grouping variable and one outcome."""

    symmetry: Symmetry
    groups: ValueSplit
    measured: RankSplit
    outcome: Side
    indexes: Ints  # per value as drawn, the interaction that sets it against the rest
    z: Floats  # per value as drawn; positive where the outcome is more frequent

    @classmethod
    def of(cls, symmetry: Symmetry, interaction: Interaction) -> "Comparison | None":
        index = symmetry.grid.index(interaction)
        if len(interaction.variables) != 2 or index not in symmetry.tested:
            return None
        splits = [split_of(symmetry, interaction, j) for j in interaction.variables]
        groups, measured = sorted(
            splits, key=lambda s: (s.variable.kind != "category", not isinstance(s, ValueSplit))
        )
        outcome = measured.side()
        if not isinstance(groups, ValueSplit) or groups.side() is None or outcome is None:
            return None
        outcome = _as_outcome(outcome, measured, symmetry.design.description.held)
        if groups.variable.kind == "category":
            indexes, signs = groups.indexes[groups.order], np.ones(1)
        else:
            first = groups.signs[groups.ranks.rank.argmin()]
            indexes, signs = np.full(2, index), first * np.array([1.0, -1.0])
        return cls(
            symmetry, groups, measured, outcome, indexes, outcome.sign * signs * symmetry.z[indexes]
        )

    def table(self) -> pd.DataFrame:
        values, holds = self.groups.variable.values, self.outcome.holds
        weights = self.symmetry.design.sample.weights
        by_value = GroupMeans(values, weights)
        shares = by_value.means(1.0 * holds)
        alike = self.symmetry.alike[self.indexes]
        columns = {
            "value": self.groups.variable.categories,
            "outcome": str(self.outcome),
            "rows": self.groups.sizes,
            "share": shares,
            "imbalance": shares - by_value.means(self._predicted()),
            "Z": self.z,
            "interaction": self.symmetry.grid.labels(np.where(alike < 0, self.indexes, alike)),
        }
        table, measured = pd.DataFrame(columns), self.measured.variable
        if not measured.unordered:
            # Dates and ordered categories take the lower of two middle values.
            order = np.lexsort((measured.values, values))
            below = np.cumsum(by_value.weighted(np.ones(len(values)))[order])
            halves = np.cumsum(by_value.masses) - by_value.masses / 2
            low, high = (
                measured.values[order[np.searchsorted(below, halves + hair)]]
                for hair in (-1e-9, 1e-9)
            )
            middles = low / 2 + high / 2 if measured.kind == "number" else low
            table.insert(3, "median", list(map(measured.original, middles)))
        return table.sort_values("imbalance", ascending=False, kind="stable", ignore_index=True)

    @classmethod
    def in_words(cls, symmetry: Symmetry, interaction: Interaction) -> "Comparison | None":
        """None also where the response is yes or no: its own share is then the natural outcome."""
        found, last = cls.of(symmetry, interaction), interaction.variables[-1]
        is_response = found and found.groups.variable.name == symmetry.design.sample.names[last]
        return None if found and is_response and found.groups.variable.kind == "binary" else found

    @cached_property
    def contrast(self) -> Contrast:
        """Of the picked value against the rest."""
        return self._contrast([self._picked()])

    def sentence(self) -> str:
        named = self._named()
        joined = self._contrast(named)
        sentence = str(joined)
        if spread := self.spread(joined):
            (share, against), rows = joined.figures(), joined.where.holds.sum()
            unit = self.symmetry.design.description.unit
            sentence = (
                f"{self.outcome.name} is {spread} spread out where {joined.where}: it is "
                f"{self.outcome.phrase} in {share} of those {rows:,} {unit}s, against {against}"
            )
        if len(named) == 1:
            return sentence
        share, other = two_percents(*self.contrast.shares)
        return (
            f"{sentence}. For {self.contrast.where.phrase} alone, which the plots set apart, it is "
            f"{share} against {other}"
        )

    def _contrast(self, places: list[int]) -> Contrast:
        where = self.groups.side_of(np.array(places), 1)
        return Contrast(self.symmetry.design, self.outcome, where)

    def _picked(self) -> int:
        if self.groups.variable.kind == "binary":
            return int(self.z.argmin() if self._is_centre() else self.z.argmax())
        return int(self.groups.variable.values[self.groups.signs.argmax()])

    def _named(self) -> list[int]:
        """The picked value, and those that clearly lean its way."""
        picked = self._picked()
        leaning = self.z * np.sign(self.z[picked])
        clear = leaning >= max(_LEAST_Z, -special.ndtri(0.05 / len(leaning)))
        strongest = np.argsort(-leaning, kind="stable")[:_MOST_NAMED].tolist()
        named = [place for place in strongest if clear[place] or place == picked]
        return named if picked in named else [*named, picked]

    def _predicted(self) -> Floats:
        """For each row, the outcome's share among rows like it."""
        design = self.symmetry.design
        return design.predicted(
            1.0 * self.outcome.holds, design.sample.names.index(self.outcome.name)
        )

    def _is_centre(self) -> bool:
        """Whether the outcome is the middle of a ranked variable, with a tail on each side."""
        if self.measured.variable.unordered:
            return False
        ranks = self.measured.ranks
        inside = self.outcome.holds[np.argsort(ranks.low + ranks.high)]
        return bool(not inside[0] and np.count_nonzero(np.diff(inside)) == 2)

    def spread(self, contrast: Contrast) -> str | None:
        """A group that is merely shifted lies in a tail too, so its own range must agree."""
        rows, in_tails = contrast.where.holds, contrast.effect < 0
        ranks, cells = self.measured.ranks, self.groups.variable.values
        if self.symmetry.design.description.weights:  # the ranges below are of the rows alone
            return None
        if not self._is_centre() or np.abs(self.z[cells[rows]]).max() < _LEAST_Z:
            return None
        by_stratum = self.symmetry.design.sampler.stratum_codes().any()
        places = ranks.low + ranks.high if by_stratum else self.measured.variable.values
        largest = np.finfo(float).max / 4
        column = pd.Series(np.clip(places.astype(float), -largest, largest))
        wider = np.exp(_RANGE_NOISE * np.sqrt(1 / rows.sum() + 1 / (~rows).sum()))
        for grouping in (cells, rows):  # value by value, and the named rows as one
            groups = column.groupby(grouping)
            ranges = groups.quantile(0.75) - groups.quantile(0.25)
            each = ranges.to_numpy()[grouping.astype(int)]
            wide, narrow = (each[rows], each[~rows]) if in_tails else (each[~rows], each[rows])
            if not np.median(wide) > wider * np.median(narrow):
                return None
        return "more" if in_tails else "less"


def _as_outcome(side: Side, measured: RankSplit, strata: str) -> Side:
    """The upper side, which reads better, with the median's own row where the signs put it."""
    if side.at_median and side.opposite:
        lower, upper = sorted((side, side.opposite), key=lambda each: each.sign)
        holds, word = upper.holds, "above"
        if ((measured.signs > 0) != holds).any() and ((measured.signs > 0) != lower.holds).all():
            holds, word = ~lower.holds, "at or above"
        side = Side(side.name, 1, holds, f"{word} {side.phrase.split(' ', 1)[1]}")
    elif measured.variable.categories:  # whose values may hold any words
        return side
    # Beside the groups that are compared, a stratum needs its own name.
    phrase = side.phrase.replace("its group's median", f"the median for its {strata}")
    return replace(side, phrase=re.sub("of its group$", lambda _: f"of its {strata}", phrase))
