"""The null distribution: the data's mean signs, draws from the null, and their moments.

The tests ask a sampler, and never which one it is.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from beast_core._design.question import Question
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.ranks import Ranks, break_ties
from beast_core._types import Bools, Floats, Ints, Tick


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


class Sampler(ABC):
    ranks_afresh: ClassVar[bool] = True  # whether a subsample moves the cuts
    exchangeable: ClassVar[bool] = True  # any statistic can be drawn by moving or making rows
    plain_rows = True  # rows are identically distributed, as formulas assume
    has_exact_tails = False
    smallest_pvalue = 0.0  # with any number of draws
    largest_z = np.inf  # that any data could give
    weights: Floats | None = None  # of the rows in the sums, with mean 1
    search_factor = 1.0  # Bonferroni's for a p-value from a formula, where the data chose the rows

    def __init__(self, question: Question, n: int) -> None:
        self.question, self.n = question, n

    def on(self, rows: Ints) -> "Sampler":
        """The same null for some of its rows, if they are exchangeable."""
        raise NotImplementedError

    def stratum_codes(self) -> Ints:
        """Numbers the sets of rows that have cuts of their own."""
        return np.zeros(self.n, dtype=np.int64)

    def stratum_rows(self) -> list[Ints]:
        return [np.arange(self.n)]

    def rank(self, variable: int, smaller: Ints, rng: np.random.Generator) -> Ranks:
        """Place a variable's rows on the copula's axis."""
        return break_ties(smaller, rng)

    @abstractmethod
    def needs_centring(self, grid: Grid) -> Bools:
        """The tested interactions whose mean need not be zero."""

    @abstractmethod
    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        """The mean and the variance of every S, for signs that are +1 or −1."""

    @abstractmethod
    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        """For centred signs: each variable's variance per mask, and roughly each mean sign's."""

    def variance_scaling(self, signs: Expansion, tick: Tick) -> Floats:
        """Factors that give the mean signs their variance on plain rows, which λ was made for."""
        if self.exchangeable:
            return np.ones(signs.grid.size)
        spreads, variance = self.variances(signs, tick)
        return np.sqrt(outer(spreads) / np.where(variance > 1e-14, self.n * variance, np.inf))

    @abstractmethod
    def resampled(self, layers: Sequence[Expansion]) -> Draws: ...

    @abstractmethod
    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        """For each of these interactions, the chance of an S as far from its centre, either way."""

    def cell_shares(self, signs: Expansion) -> list[Floats]:
        """Each group's share of the rows per cell."""
        return [signs.part(group).counts() / self.n for group in self.question.groups]

    def draw_counts(self, signs: Expansion, rng: np.random.Generator, count: int) -> Floats:
        """(count, cells), if the rows are exchangeable."""
        raise NotImplementedError

    def draw_cells(self, cells: Ints, n_cells: int, rng: np.random.Generator, count: int) -> Ints:
        """(count, n): each row's cell in each draw, given the data's, where nothing is ranked."""
        raise NotImplementedError

    def draw_places(self, rng: np.random.Generator, count: int) -> Floats:
        """(count, n, variables): new rows' probabilities, where a family was fitted."""
        raise NotImplementedError

    def gaussian_obstacle(self, grid: Grid) -> str | None:
        """Why `gaussian` does not apply, if it does not."""
        return "it is for a test of independence on independent rows, without covariates"

    def gaussian(self, layers: Sequence[Expansion]) -> Draws:
        """Draws from the normal limit, with a note where that is not close."""
        raise NotImplementedError
