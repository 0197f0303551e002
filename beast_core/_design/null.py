"""What every null answers. The tests ask it, and know no null by name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeAlias

import numpy as np

from beast_core._design.question import Question
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample import cautions
from beast_core._sample.ranks import Ranks, break_ties
from beast_core._sample.sample import Sample
from beast_core._types import Bools, Floats, Ints, Tick
from beast_core.limits import MAX_BITS, MAX_RESAMPLES

Keywords: TypeAlias = Mapping[str, Any]  # the tests' arguments that were given


class Source(Protocol):
    """Mean signs of every interaction, for the data and for draws from the null.

    Both come as one array per layer, centred where the null asks for it. A layer is one
    expansion of the rows: their hard signs, their smoothed signs, and so on.
    """

    batch_size: int  # draws that one call should make

    def observed(self, tick: Tick) -> list[Floats]:
        """Each of shape (interactions,)."""

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        """Each of shape (count, interactions)."""


@dataclass(frozen=True)
class Draws:
    """A way to draw from a null, and its cost in seconds on two cores, before any is spent."""

    name: str
    source: Callable[[Tick], Source]
    setup_seconds: float
    draw_seconds: float
    notes: tuple[str, ...] = ()

    def seconds(self, count: int) -> float:
        return self.setup_seconds + count * self.draw_seconds


class Null(ABC):
    keywords: ClassVar[tuple[str, ...]] = ()  # the tests' arguments that ask for it
    also: ClassVar[tuple[str, ...]] = ()  # others that it takes
    refusals: ClassVar[tuple[tuple[str, str], ...]] = ()  # what to do in place of one it does not
    asks: ClassVar[type[Question]]
    ranks_afresh: ClassVar[bool] = True  # whether a subsample moves the cuts
    plain_rows: ClassVar[bool] = True  # rows are identically distributed, as formulas assume
    exchangeable: ClassVar[bool] = True  # any statistic can be drawn by moving or making rows
    max_bits: ClassVar[int] = MAX_BITS

    draws_name: str
    n_draws = MAX_RESAMPLES  # that exist
    smallest_pvalue = 0.0  # with any number of draws
    largest_z = np.inf  # that any data could give
    scope = ""  # as in "independence … predicts"
    allowance = ""  # follows it in the verdict
    held = ""  # the columns whose part is removed
    method = ""  # sentences on what was removed or fitted
    margin = "its stated distribution"  # what places a variable, where its ranks do not
    stratum_labels: tuple[str, ...] = ()
    lag = 0
    lag_evidence: tuple[Floats, Floats] | None = None  # by lag, and the best of every window
    distributions: Sequence[tuple[str, tuple[float, ...]]] = ()  # as fitted, per variable

    def __init__(self, question: Question, sample: Sample, given: Sample | None = None) -> None:
        """`given` has the caller's variables, where `sample` has ones derived from them."""
        self.question, self.sample, self.n, self.given = question, sample, sample.n, given or sample

    @classmethod
    def of(cls, question: Question, sample: Sample, keywords: Keywords, depth: int) -> "Null":
        """Check the sample against the keywords, and keep of it what can be tested."""
        return cls(question, sample)

    def on(self, part: Sample) -> "Null":
        """The same null for some of its rows, if they are exchangeable."""
        return type(self)(self.question, part)

    def wanting(self, level: float) -> str:
        """What would bring `smallest_pvalue` down to this level."""
        return "more rows"

    def predicted(self, values: Floats) -> Floats:
        """For each row, what `held` alone predicts of a column."""
        strata = self.stratum_codes()
        return np.asarray(np.bincount(strata, values) / np.bincount(strata))[strata]

    @property
    def alone(self) -> str:
        """Ends "against 12 that …"."""
        return f"{self.held} alone predict{'s' * (' and ' not in self.held)}"

    def stratum_rows(self) -> list[Ints]:
        """The sets of rows that have cuts of their own."""
        return [np.arange(self.n)]

    def stratum_codes(self) -> Ints:
        """Each row's place in `stratum_rows`."""
        return np.zeros(self.n, dtype=np.int64)

    def ties_notes(
        self, ranks: Sequence[Ranks], variables: list[int], depth: int, kept: bool
    ) -> list[str | None]:
        sample = self.sample
        names, distinct = [sample.names[j] for j in variables], sample.distinct[variables]
        tied = [sample.names[j] for j in variables if ranks[j].has_heavy_ties(depth)]
        largest = np.array([np.bincount(sample.smaller[j]).max() for j in variables])
        return [
            cautions.heavy_ties(tied, None if kept else "The smoothed form of BEAST"),
            cautions.merged_values(names, largest, distinct, self.n, depth),
        ]

    def rank(self, variable: int, smaller: Ints, rng: np.random.Generator) -> Ranks:
        """Place a variable's rows on the copula's axis, without what the null removes."""
        return break_ties(smaller, rng)

    @abstractmethod
    def centred(self, grid: Grid) -> Bools:
        """The tested interactions whose mean need not be zero."""

    @abstractmethod
    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        """The mean and the variance of every S, for signs that are +1 or −1."""

    @abstractmethod
    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        """For centred signs: each variable's variance per mask, and roughly each mean sign's."""

    def evening(self, signs: Expansion, tick: Tick) -> Floats:
        """Factors that give the mean signs their spread on plain rows, which λ was made for."""
        if self.exchangeable:
            return np.ones(signs.grid.size)
        spreads, variance = self.variances(signs, tick)
        return np.sqrt(outer(spreads) / np.where(variance > 1e-14, self.n * variance, np.inf))

    @abstractmethod
    def resampled(self, layers: Sequence[Expansion]) -> Draws: ...

    def cell_shares(self, signs: Expansion) -> list[Floats]:
        """Each group's share of the rows per cell."""
        return [signs.part(group).counts() / self.n for group in self.question.groups]

    def draw_counts(self, signs: Expansion, rng: np.random.Generator, count: int) -> Floats:
        """(count, cells), if the rows are exchangeable."""
        raise NotImplementedError

    def draw_places(self, rng: np.random.Generator, count: int) -> Floats:
        """(count, n, variables): new rows' probabilities, where there are `distributions`."""
        raise NotImplementedError

    def gaussian_obstacle(self, grid: Grid) -> str | None:
        """Why `gaussian` does not apply, if it does not."""
        return "it is for a test of independence on independent rows, without covariates"

    def gaussian(self, layers: Sequence[Expansion]) -> Draws:
        """Draws from the normal limit, with a note where that is not close."""
        raise NotImplementedError

    @property
    def has_exact_tails(self) -> bool:
        return False

    @abstractmethod
    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        """For each of these interactions, the chance of an S as far from its centre, either way."""
