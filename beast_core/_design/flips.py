"""The null beyond covariates and for clusters: each row's or cluster's products get a random sign.

On residuals this is Shah and Peters's generalised covariance measure, applied to signs.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import sparse

from beast_core._batches import BATCH_ELEMENTS, no_tick, slices, stream
from beast_core._design import cost, relocation, tails
from beast_core._design.covariates import Covariates
from beast_core._design.null import Draws, Keywords, Null
from beast_core._design.question import Question
from beast_core._design.refining import adjusted
from beast_core._design.residuals import ResidualNull, covariates_of, poor_note, with_notes
from beast_core._errors import InputError
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import outer
from beast_core._sample.sample import Sample
from beast_core._types import Floats, Ints, Tick
from beast_core.formatting import counted, listed, quoted, some
from beast_core.limits import MIN_CLUSTERS

_MAX_POOLS = 1_024  # more units share their signs, so that a draw costs nothing in n
_FLOOR = 0.9  # of the expected variance, so that mere noise in the two costs no power


class Flips(ResidualNull):
    keywords, also = ("cluster", "adjust"), ("strata",)

    def __init__(
        self, question: Question, sample: Sample, given: Sample, covariates: Covariates
    ) -> None:
        super().__init__(question, sample, given)
        self.covariates, self.units = covariates, _units(sample)
        self._sizes, names = np.bincount(self.units), [c.name for c in covariates_of(sample)]
        self.held, self.draws_name = some(names), "random sign flips of the rows"
        self.scope = f" beyond {self.held}" * bool(names)
        self.method = _method(sample, given, covariates)
        for cluster in sample.given_as("cluster"):
            self.allowance = f", with rows repeated within {cluster.name}"
            self.draws_name = f"random sign flips of {len(self._sizes):,} clusters"
        self.smallest_pvalue = 2.0 ** (1 - min(len(self._sizes), 64))
        self.largest_z = np.sqrt(len(self._sizes))
        self._totals = _adding(self.units)
        pools = stream(sample.fingerprint, *b"pools").permutation(len(self._sizes)) % _MAX_POOLS
        self._pool, self._n_pools = pools[self.units], min(len(pools), _MAX_POOLS)
        self._stretch = 1 / np.sqrt(1 - self._leverage())
        self._last: tuple[Expansion | None, tuple[Floats, Floats] | None] = None, None

    @classmethod
    def of(cls, question: Question, sample: Sample, keywords: Keywords, depth: int) -> Null:
        conditions, units = covariates_of(sample), _units(sample)
        for cluster in sample.given_as("cluster"):
            if units.max() + 1 < MIN_CLUSTERS:
                raise InputError(
                    f"Too few clusters: {quoted(cluster.name)} has "
                    f"{counted(units.max() + 1, 'value')}, and at least {MIN_CLUSTERS} are needed. "
                    "Adjust for it instead, which tests within each of them."
                )
        if not conditions:
            return cls(question, sample, sample, Covariates([], units))
        covariates = Covariates(conditions, units)
        for variable in sample.variables:
            relocation.check_left(variable, conditions, covariates)
        variables, covariates, note = adjusted(question, sample, units, covariates)
        moved = with_notes(sample.with_variables(variables), note, poor_note(covariates))
        return cls(question, moved, sample, covariates)

    def wanting(self, level: float) -> str:
        return "more clusters" if self.allowance else super().wanting(level)

    def _leverage(self) -> Floats:
        """How much of each unit's mean, or else of its rows, the covariates' fit has used up."""
        sizes, totals = self._sizes, self._totals
        between = ((totals @ self.covariates.columns) ** 2).sum(axis=1) / sizes
        within = (totals @ self.covariates.leverage - between) / np.maximum(sizes - 1, 1)
        leverage = np.where(between > 1 - 1e-6, within, between)
        if leverage.mean() > 0.5:
            raise InputError(
                f"Too many covariates for {len(sizes):,} clusters: {self.held} would use up more "
                "than half of them. Adjust for fewer columns."
            )
        return np.asarray(leverage.clip(0, 0.9))

    def pooled(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        """The summed products, and the parts of them that get a sign: (pools, interactions)."""
        last, found = self._last
        if signs is not last or found is None:  # a test asks twice for its first layer
            self._last = signs, (found := self._pooled(signs, tick))
        return found

    def _pooled(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        parts = self.residuals(signs, tick)
        sums, pools = np.zeros(signs.grid.size), np.zeros((self._n_pools, signs.grid.size))
        place = self._pool
        order, stretch = np.argsort(place, kind="stable"), self._stretch[self.units]
        for some_rows in slices(self.n, max(BATCH_ELEMENTS // signs.grid.size, 256)):
            tick()
            rows = order[some_rows]
            products, first = outer([part.take(rows, 0) for part in parts]), place[rows[0]]
            sums += products.sum(axis=0)
            added = _adding(place[rows] - first, stretch[rows]) @ products
            pools[first : first + len(added)] += added
        # Where rare values happen not to meet, the products alone would show no spread at all.
        seen = np.maximum((pools**2).sum(axis=0), 1e-12)
        return sums, pools * np.sqrt(np.maximum(_FLOOR * self._least_variance(parts) / seen, 1))

    def _least_variance(self, parts: Sequence[Floats]) -> Floats:
        n, count = self.n, len(self._sizes)
        if count == n:
            return self.squares_expected(parts)
        means = [(self._totals @ part / self._sizes[:, None]).take(self.units, 0) for part in parts]
        within = [part - mean for part, mean in zip(parts, means, strict=True)]
        for part in within:
            part[:, 0] = 1
        between = self.squares_expected(means) * n / count
        return between + self.squares_expected(within) * n / (n - count)

    def sums(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        sums, pools = self.pooled(signs, tick)
        return sums, (pools**2).sum(axis=0)

    def resampled(self, layers: Sequence[Expansion]) -> Draws:
        size = sum(layer.grid.size for layer in layers)
        setup = 3 * (self.pass_seconds(layers) + self.n * size * cost.SUBSAMPLED_VALUE)
        draw = size * (self._n_pools * cost.PRODUCT + cost.INTERACTION)
        return Draws("resample", partial(_Flipped, self, layers), setup, draw)

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        own, variance = (values[indexes] for values in self.sums(signs, no_tick))
        return tails.by_moments(np.abs(own), variance, np.zeros(len(indexes)))


class _Flipped:
    def __init__(self, null: Flips, layers: Sequence[Expansion], tick: Tick) -> None:
        self._n = null.n
        self._sums, self._pools = zip(*(null.pooled(layer, tick) for layer in layers), strict=True)
        self.batch_size = max(1, BATCH_ELEMENTS // max(max(p.shape) for p in self._pools))

    def observed(self, tick: Tick) -> list[Floats]:
        return [sums / self._n for sums in self._sums]

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        flips = (2.0 * rng.integers(2, size=(count, len(self._pools[0]))) - 1) / self._n
        return [flips @ pools for pools in self._pools]


def _units(sample: Sample) -> Ints:
    """Each row's cluster. Without clusters it is one of its own."""
    return next((cluster.codes for cluster in sample.given_as("cluster")), np.arange(sample.n))


def _adding(places: Ints, weights: Floats | None = None) -> "sparse.csr_array[np.float64]":
    """The matrix that adds up rows by their place."""
    entries = np.ones(len(places)) if weights is None else weights.astype(float)
    return sparse.csr_array((entries, (places, np.arange(len(places)))))


def _method(sample: Sample, given: Sample, covariates: Covariates) -> str:
    names, sentences = [c.name for c in covariates_of(sample)], []
    if moved := [new for new, old in zip(sample.names, given.names, strict=True) if new != old]:
        sentences.append(
            f"The plots show {listed(moved)}: how much higher or lower than expected for a row's "
            f"{some(names)}."
        )
    if names:
        sentences.append(
            f"The effect of {some(names)} on level, spread and shape was removed, with "
            f"{counted(covariates.columns.shape[1], 'term')}."
        )
    for cluster in sample.given_as("cluster"):
        sentences.append(f"The rows of each {cluster.name} count as one independent unit.")
    return " ".join(sentences)
