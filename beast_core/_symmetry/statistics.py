"""The symmetry statistics of the data: S, what the null expects of it, and Z."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from beast_core import _expansion as expansion
from beast_core._batches import no_tick
from beast_core._errors import check_rng, check_whole
from beast_core._hypothesis import Hypothesis, outer
from beast_core._sample.margins import Cdf
from beast_core._sample.ranks import Ranks, rank_sample
from beast_core._sample.sample import MAX_BITS, Sample, make_sample
from beast_core._symmetry import signs
from beast_core._symmetry.products import Layer
from beast_core._types import Data, Floats, Ints, Seed, Tick


@dataclass(frozen=True, eq=False)
class Ranked:
    """A checked sample with its ranks and its hypothesis: where every test starts."""

    sample: Sample
    ranks: tuple[Ranks, ...]
    hypothesis: Hypothesis

    @classmethod
    def of(cls, sample: Sample, rng: np.random.Generator, tick: Tick = no_tick) -> "Ranked":
        return cls(sample, rank_sample(sample, rng, tick), Hypothesis.of(sample))

    def levels(self, variable: int, depth: int) -> Ints:
        if self.sample.margins is not None:
            return expansion.uniform_levels(self.sample.margins[variable].uniform, depth)
        return expansion.rank_levels(self.ranks[variable].rank, self.sample.n, depth)

    def cells(self, variables: Sequence[int], depth: int) -> Ints:
        return expansion.join_index([self.levels(j, depth) for j in variables], depth)

    def cell_counts(self, depth: int) -> Ints:
        p = self.hypothesis.n_variables
        return np.bincount(self.cells(range(p), depth), minlength=2 ** (p * depth))

    def null_means(self, depth: int) -> Floats:
        """Every interaction's mean sign over all permutations, with ties as ranked."""
        cells = {group: self.cells(group, depth) for group in self.hypothesis.groups}

        def mean_signs(group: range, rows: Ints) -> Floats:
            counts = np.bincount(cells[group][rows], minlength=2 ** (len(group) * depth))
            return expansion.to_symmetry(counts / len(rows))

        return self.hypothesis.null_means(mean_signs)


@dataclass(frozen=True, eq=False)
class Symmetry:
    """Every interaction's statistics; the arrays run over all 2^pD of them."""

    ranked: Ranked
    depth: int
    sums: Floats  # S
    expected: Floats
    spread: Floats  # what Z divides by
    whole: Layer | None = None  # one sign per value, where tied rows on a cut stay together

    @property
    def n_variables(self) -> int:
        return self.ranked.hypothesis.n_variables

    @cached_property
    def z(self) -> Floats:
        return (self.sums - self.expected) / self.spread

    @cached_property
    def tested(self) -> Ints:
        return np.flatnonzero(self.ranked.hypothesis.tested(self.depth))

    @cached_property
    def twins(self) -> Ints:
        """For each interaction the simplest that ties make identical, or −1 if they erase it."""
        everything = np.arange(len(self.sums))
        if self.whole is None:
            return everything
        masks = expansion.split_index(everything, self.n_variables, self.depth)
        parts = [
            signs.simplest_twins(table, self.depth)[mask]
            for table, mask in zip(self.whole.tables, masks, strict=True)
        ]
        erased = np.any(np.array(parts) < 0, axis=0)
        return np.where(erased, -1, expansion.join_index(parts, self.depth))

    @cached_property
    def distinct(self) -> Ints:
        """The tested interactions, each pattern once, simplest first."""
        once = self.tested[self.twins[self.tested] == self.tested]
        return expansion.simplest_first(once, self.n_variables, self.depth)

    def pool_twins(self, values: Floats) -> Floats:
        """Add up a value per tested interaction into one per distinct interaction."""
        pooled = np.bincount(self.twins[self.tested] + 1, values, len(self.sums) + 1)
        return pooled[self.distinct + 1].astype(float)

    def variable_signs(self, variable: int, mask: int) -> Ints:
        """(n,): one variable's part of each row's sign."""
        if self.whole is None:
            return expansion.level_signs(self.ranked.levels(variable, self.depth), mask)
        return self.whole.tables[variable][:, mask].astype(np.int8)[self.whole.codes[variable]]

    def pattern_names(self, indexes: Ints) -> list[str]:
        changes = [expansion.sign_changes(self.depth)] * self.n_variables
        if self.whole is not None and self.ranked.sample.strata is None:
            changes = [(np.diff(table, axis=0) != 0).sum(axis=0) for table in self.whole.tables]
        masks = expansion.split_index(indexes, self.n_variables, self.depth)
        counts = np.column_stack([c[mask] for c, mask in zip(changes, masks, strict=True)])
        return [expansion.pattern_name([c for c in row if c]) for row in counts.tolist()]

    def table(self, indexes: Ints) -> pd.DataFrame:
        labels = expansion.labels(indexes, self.n_variables, self.depth)
        columns = {
            "S": self.sums[indexes].astype(np.int64),
            "expected": self.expected[indexes],
            "Z": self.z[indexes],
        }
        return pd.DataFrame(columns, index=pd.Index(labels, name="interaction"))


def count_symmetry(ranked: Ranked, depth: int) -> Symmetry:
    """With ties broken as in the ranks."""
    n = ranked.sample.n
    sums = expansion.to_symmetry(ranked.cell_counts(depth).astype(float))
    centred = ranked.hypothesis.centred(depth)
    expected = np.zeros(len(sums))
    if centred.any():
        expected[centred] = n * ranked.null_means(depth)[centred]
    return Symmetry(ranked, depth, sums, expected, np.full(len(sums), np.sqrt(n)))


def whole_symmetry(ranked: Ranked, depth: int, whole: Layer, tick: Tick) -> Symmetry:
    """With one sign per value. The sides are then uneven, which S's mean and spread allow for."""
    hypothesis = ranked.hypothesis
    expected, variance = np.zeros((2, whole.width()))
    for size, means in hypothesis.stratum_margins(lambda g, rows: whole.mean(g, rows, tick)):
        expected += size * outer(means)
        squares = [mean**2 for mean in means]
        # Permutations fix each group's own mean, so its share of the variance goes.
        alone = [outer([*squares[:k], 1 - s, *squares[k + 1 :]]) for k, s in enumerate(squares)]
        variance += size**2 / max(size - 1, 1) * (1 - outer(squares) - sum(alone))
    sums = np.round(whole.observed(tick) * hypothesis.n)
    spread = np.sqrt(np.where(variance > 1e-6, variance, np.inf))
    untested = ~hypothesis.tested(depth)
    expected[untested], spread[untested] = 0, np.sqrt(hypothesis.n)
    return Symmetry(ranked, depth, sums, expected, spread, whole)


def symmetry_statistics(
    *groups: Data, cdf: Cdf | None = None, strata: Data = None, depth: int = 3, rng: Seed = None
) -> pd.DataFrame:
    """The symmetry statistic of every non-empty interaction.

    Parameters
    ----------
    *groups, cdf, strata, depth
        As for `beast`.
    rng : optional
        Breaks ties. Without ties and strata it changes nothing.

    Returns
    -------
    DataFrame
        Indexed by label, with the columns ``S``, ``expected``, ``Z`` and ``tested``.

    Examples
    --------
    >>> symmetry_statistics(range(16), range(16), depth=1)["S"].to_dict()
    {'0-1': 0, '1-0': 0, '1-1': 16}
    """
    depth = check_whole("depth", depth, 1, MAX_BITS)
    ranked = Ranked.of(make_sample(groups, cdf, strata, depth), check_rng(rng))
    symmetry = count_symmetry(ranked, depth)
    table = symmetry.table(np.arange(1, len(symmetry.sums)))
    return table.assign(tested=ranked.hypothesis.tested(depth)[1:])
