"""The null of independent groups: every pairing of their rows is as likely."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial, reduce
from itertools import groupby
from math import prod

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, no_tick, slices
from beast_core._design import cost, gaussian, tails
from beast_core._design.question import Question
from beast_core._design.sampler import Draws, Sampler
from beast_core._expansion.expansion import Expansion, Moves
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.ranks import Ranks, rank_within
from beast_core._types import Bools, Floats, Ints, Tick


class Permutation(Sampler):
    shuffle_cost = 1  # against a plain shuffle

    def __init__(self, question: Question, n: int) -> None:
        super().__init__(question, n)
        self.has_exact_tails = len(question.groups) == 2 and self.plain_rows

    def on(self, rows: Ints) -> Sampler:
        return Permutation(self.question, len(rows))

    @cached_property
    def fixed(self) -> range:
        """The group that permutations leave in place: the widest, which saves most work."""
        return max(self.question.groups, key=len)

    def permutations(self, rng: np.random.Generator, count: int) -> Moves:
        groups = self.question.groups
        drawn = [None if group is self.fixed else self._shuffle(rng, count) for group in groups]
        return [rows for group, rows in zip(groups, drawn, strict=True) for _ in group]

    def _shuffle(self, rng: np.random.Generator, count: int) -> Ints:
        rows = np.tile(np.arange(self.n), (count, 1))
        return rng.permuted(rows, axis=1, out=rows)

    def needs_centring(self, grid: Grid) -> Bools:
        # Ranks balance a single column's signs, but not a product of several columns' signs.
        singles = [group for group in self.question.groups if len(group) == 1]
        return np.where(self.question.groups_used(grid, singles), False, self.question.tested(grid))

    def centring(self, signs: Expansion, tick: Tick) -> Floats:
        """Each mean sign's expectation under the null, which data and draws alike then lose."""
        centred = self.needs_centring(signs.grid)
        if not centred.any():
            return np.zeros(len(centred))
        parts = (size * outer(means).sum(axis=0) for size, means in self._margins(signs, tick))
        return np.asarray(centred * reduce(np.add, parts) / self.n)

    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        expected, variance, _ = self._moments(signs, tick)
        return expected, variance

    def _moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats, Floats]:
        """The mean, the variance and the size of the third central moment of each S.

        For two groups with the mean signs a and b in a stratum of m rows, these are mab,
        m²(1 − a²)(1 − b²)/(m − 1), and 4m|ab|/(m − 2) times that. For more groups they are close.
        """
        expected, variance, third = np.zeros((3, signs.grid.size))
        for size, means in self._margins(signs, tick):
            variances, product = _variance_of_product([m**2 for m in means], None), outer(means)
            variances *= size**2 / max(size - 1, 1)
            expected += size * product.sum(axis=0)
            variance += variances.sum(axis=0)
            third += 4 * size / max(size - 2, 1) * np.abs(variances * product).sum(axis=0)
        return expected, variance, third

    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        squared = signs.with_tables([table**2 for table in signs.tables])
        spreads: list[Floats] = list(map(np.matmul, signs.shares(), squared.tables))
        squared_means, mean_squares = [], []
        for group in self.question.groups:
            if len(group) == 1:  # its signs are centred, so only the constant has a mean
                mean_squares.append(spreads[group[0]])
                squared_means.append(1.0 * (np.arange(len(mean_squares[-1])) == 0))
            else:
                mean_squares.append(squared.part(group).means(tick))
                squared_means.append(signs.part(group).means(tick) ** 2)
        free_rows = self.n - len(self.stratum_rows())
        return spreads, _variance_of_product(squared_means, mean_squares) / free_rows

    def _margins(self, signs: Expansion, tick: Tick) -> Iterator[tuple[int, list[Floats]]]:
        """Strata of one size at a time: that size, and each group's mean signs in each."""
        strata = sorted(self.stratum_rows(), key=len)
        for size, alike in groupby(strata, len):
            rows = np.array(list(alike))
            for part in slices(len(rows), BATCH_ELEMENTS // (size * signs.grid.size)):
                tick()
                yield size, [signs.part(g, rows[part]).means(tick) for g in self.question.groups]

    def resampled(self, layers: Sequence[Expansion]) -> Draws:
        passes = sum(cost.one_pass(layer) for layer in layers)
        return Draws("resample", partial(Permuted, self, layers), passes, passes + self.shuffling)

    @property
    def shuffling(self) -> float:
        """Seconds for one draw's permutations."""
        return self.n * (len(self.question.groups) - 1) * self.shuffle_cost * cost.PERMUTED_VALUE

    def draw_counts(self, signs: Expansion, rng: np.random.Generator, count: int) -> Floats:
        return signs.moved(self.permutations(rng, count)).counts()

    def gaussian_obstacle(self, grid: Grid) -> str | None:
        return gaussian.size_obstacle(
            self.question.interactions_per_group(grid), len(self.stratum_rows())
        )

    def gaussian(self, layers: Sequence[Expansion]) -> Draws:
        return gaussian.draws(self, layers, self.centring)

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        if not self.has_exact_tails:
            mean, variance, third = (m[indexes] for m in self._moments(signs, no_tick))
            return tails.by_moments(np.abs(sums[indexes] - mean), variance, third)
        margins = self.question.margins(sums, signs.grid)
        parts = np.unravel_index(indexes, self.question.interactions_per_group(signs.grid))
        a, b = ((self.n + margin[part]) / 2 for margin, part in zip(margins, parts, strict=True))
        return tails.hypergeometric(sums[indexes], centre[indexes], self.n, a, b)


class StratifiedPermutation(Permutation):
    """Rows are ranked and permuted in their own stratum."""

    plain_rows, shuffle_cost = False, 4

    def __init__(self, question: Question, codes: Ints) -> None:
        super().__init__(question, len(codes))
        self._codes, self._order = codes, np.argsort(codes, kind="stable")

    def on(self, rows: Ints) -> Sampler:
        codes = np.unique(self._codes[rows], return_inverse=True)[1]
        return StratifiedPermutation(self.question, codes)

    def stratum_codes(self) -> Ints:
        return self._codes

    def stratum_rows(self) -> list[Ints]:
        return np.split(self._order, np.cumsum(np.bincount(self._codes))[:-1])

    def rank(self, variable: int, smaller: Ints, rng: np.random.Generator) -> Ranks:
        return rank_within(smaller, self._codes, rng)

    def _shuffle(self, rng: np.random.Generator, count: int) -> Ints:
        rows = super()._shuffle(rng, count)
        # Sorting by (stratum, random key) shuffles each stratum within its own places.
        rows[:, self._order] = np.argsort(self._codes * self.n + rows, axis=1)
        return rows


def _variance_of_product(squared_means: list[Floats], mean_squares: list[Floats] | None) -> Floats:
    """Of one row's product of the groups' signs. Without `mean_squares` the signs are ±1."""
    mean_squares = mean_squares or [np.ones(each.shape) for each in squared_means]
    variance = outer(mean_squares) - outer(squared_means)
    # Permutations fix each group's own mean, so its share of the variance goes.
    for k in range(len(squared_means)):
        of_group = mean_squares[k] - squared_means[k]
        variance -= outer([*squared_means[:k], of_group, *squared_means[k + 1 :]])
    return variance


class Permuted:
    """Mean signs under permutations. A layer is one version of the signs: hard, or smoothed."""

    def __init__(self, sampler: Permutation, layers: Sequence[Expansion], tick: Tick) -> None:
        self._sampler, self._layers = sampler, layers
        self._expected = [sampler.centring(layer, tick) for layer in layers]
        shape = max((layer.grid.shape for layer in layers), key=prod)
        # A draw holds every row's signs for half of the variables, and a few tables of all means.
        of_rows, of_tables = sampler.n * prod(shape[(len(shape) + 1) // 2 :]), 4 * prod(shape)
        self.batch_size = max(1, 4 * BATCH_ELEMENTS // max(of_rows, of_tables))

    def observed(self, tick: Tick) -> list[Floats]:
        return self._means(self._layers, tick)

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        moves = self._sampler.permutations(rng, count)
        return self._means((layer.moved(moves) for layer in self._layers), tick)

    def _means(self, layers: Iterable[Expansion], tick: Tick) -> list[Floats]:
        return [layer.means(tick) - e for layer, e in zip(layers, self._expected, strict=True)]
