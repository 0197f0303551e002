"""A hypothesis: which interactions it tests, and how to draw from its null."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from beast_core._sample.sample import Sample
from beast_core._types import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """Independence of groups, perhaps within strata; or, with one group, known margins."""

    group_sizes: tuple[int, ...]
    n: int
    strata: Ints | None = None

    @classmethod
    def of(cls, sample: Sample) -> "Hypothesis":
        strata = None if sample.strata is None else sample.strata.codes
        return cls(sample.group_sizes, sample.n, strata)

    @property
    def known_margins(self) -> bool:
        return len(self.group_sizes) == 1

    @property
    def n_variables(self) -> int:
        return sum(self.group_sizes)

    @cached_property
    def groups(self) -> list[range]:
        """The positions of each group's variables."""
        ends = np.cumsum(self.group_sizes).tolist()
        return [range(end - size, end) for size, end in zip(self.group_sizes, ends, strict=True)]

    @cached_property
    def fixed(self) -> range:
        """The group that permutations leave in place: the widest, which saves most work."""
        return max(self.groups, key=len)

    def shape(self, depth: int) -> tuple[int, ...]:
        """Cells, or interactions, per group."""
        return tuple(2 ** (size * depth) for size in self.group_sizes)

    def tested(self, depth: int) -> Bools:
        """For every interaction, whether the hypothesis says something about it."""
        return self._groups_used(depth, self.groups) >= (1 if self.known_margins else 2)

    def centred(self, depth: int) -> Bools:
        """The tested interactions whose mean under the null need not be zero.

        Ranks balance a single column's signs, but not a product of several columns' signs.
        """
        singles = [group for group in self.groups if len(group) == 1]
        uses_single = self._groups_used(depth, singles) > 0
        return (self._groups_used(depth, self.groups) >= 2) & ~uses_single

    def _groups_used(self, depth: int, among: Sequence[range]) -> Ints:
        used = [
            (np.arange(cells) > 0) * np.int8(group in among)
            for group, cells in zip(self.groups, self.shape(depth), strict=True)
        ]
        count: Ints = reduce(np.add.outer, used).ravel()
        return count

    def permutations(self, rng: np.random.Generator, count: int) -> list[Ints | None]:
        """For each variable the rows to take, shape (count, n), or None where it stays."""
        drawn = [None if g is self.fixed else self._permute(rng, count) for g in self.groups]
        return [rows for group, rows in zip(self.groups, drawn, strict=True) for _ in group]

    def _permute(self, rng: np.random.Generator, count: int) -> Ints:
        rows = np.tile(np.arange(self.n), (count, 1))
        rng.permuted(rows, axis=1, out=rows)
        if self.strata is None:
            return rows
        # Sorting by (stratum, random key) shuffles each stratum within its own places.
        shuffled = np.argsort(self.strata * self.n + rows, axis=1)
        rows[:, self._by_stratum] = shuffled
        return rows

    @cached_property
    def _by_stratum(self) -> Ints:
        return np.arange(self.n) if self.strata is None else np.argsort(self.strata, kind="stable")

    def stratum_rows(self) -> list[Ints]:
        """The rows of each stratum; without strata, all rows."""
        if self.strata is None:
            return [self._by_stratum]
        return np.split(self._by_stratum, np.cumsum(np.bincount(self.strata))[:-1])

    def stratum_margins(
        self, mean_signs: Callable[[range, Ints], Floats]
    ) -> Iterator[tuple[int, list[Floats]]]:
        """Each stratum's size, and each group's `mean_signs(group, rows)` in it."""
        for rows in self.stratum_rows():
            yield len(rows), [mean_signs(group, rows) for group in self.groups]

    def null_means(self, mean_signs: Callable[[range, Ints], Floats]) -> Floats:
        """Every interaction's mean sign, averaged over all permutations."""
        parts = (size * outer(margins) for size, margins in self.stratum_margins(mean_signs))
        return reduce(np.add, parts) / self.n

    def margins(self, means: Floats, depth: int) -> list[Floats]:
        """From all interactions' means, (..., 2^pD), those that use one group only."""
        shape = self.shape(depth)
        strides = [int(np.prod(shape[k + 1 :])) for k in range(len(shape))]
        return [
            means[..., : cells * step : step] for cells, step in zip(shape, strides, strict=True)
        ]


def outer(factors: Sequence[Floats]) -> Floats:
    """All products of one entry from the last axis of each factor, the first varying slowest."""

    def pair(left: Floats, right: Floats) -> Floats:
        product: Floats = left[..., :, None] * right[..., None, :]
        return product.reshape(*product.shape[:-2], -1)

    return reduce(pair, factors)
