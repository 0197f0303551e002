"""The lessons' samples. They have no ties, and a size that fills every level equally."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import stats

from beast_core._expansion import (
    Interaction,
    count_cells,
    interaction_at,
    join_index,
    level_signs,
    rank_levels,
    to_symmetry,
)
from beast_core._simulation.scenarios import PAPER_SCENARIOS, PURE_NOISE
from beast_core._types import Floats, Ints
from beast_core.theory._bid import cells_to_symmetry, largest_first

SHAPES = {
    **{name: PAPER_SCENARIOS[name] for name in ("normal", "parabolic", "circle", "checkerboard")},
    "noise": PURE_NOISE,
}
ROWS = 256
POPULATION_ROWS = 2**17
DATA_SEED = 3  # its samples are typical of their shapes
CHANCE_SEED = 4  # for shuffles and subsamples


@dataclass(frozen=True, eq=False)
class Points:
    x: Floats
    y: Floats

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def copula(self) -> "Points":
        """Ranks from 0 to 1, each in the middle of its 1/n."""
        return Points(*((_ranks(values) + 0.5) / len(self) for values in (self.x, self.y)))

    @property
    def correlation(self) -> float:
        return float(stats.pearsonr(self.x, self.y).statistic)

    def take(self, rows: Ints) -> "Points":
        return Points(self.x[rows], self.y[rows])

    def row_cells(self, depth: int) -> Ints:
        return _row_cells(self.x, self.y, depth)

    def cells(self, depth: int) -> Floats:
        return _cell_counts(self.x[None], self.y[None], depth).reshape(2**depth, 2**depth)

    def symmetry(self, depth: int) -> Floats:
        return cells_to_symmetry(self.cells(depth))

    def strongest(self, depth: int) -> Interaction:
        return interaction_at(int(largest_first(self.symmetry(depth))[0]), 2, depth)

    def signs(self, interaction: Interaction) -> Ints:
        x, y = (
            level_signs(_levels(values, interaction.depth), mask)
            for values, mask in zip((self.x, self.y), interaction.masks, strict=True)
        )
        return (x * y).astype(np.int64)

    def skewed(self) -> "Points":
        """The same order on long-tailed scales, such as incomes have."""
        return Points(*(np.exp(1.2 * stats.norm.ppf(u)) for u in (self.copula.x, self.copula.y)))

    def towards_ranks(self, share: float) -> "Points":
        """Each point this share of the way from its value, scaled to [0, 1], to its rank."""
        pairs = ((self.x, self.copula.x), (self.y, self.copula.y))
        return Points(*((1 - share) * (v - v.min()) / np.ptp(v) + share * u for v, u in pairs))

    def shuffles(self, count: int) -> list["Points"]:
        """Copies with y permuted. A longer list starts with the shorter one."""
        rng = np.random.default_rng(CHANCE_SEED)
        return [Points(self.x, rng.permutation(self.y)) for _ in range(count)]


def draw(shape: str, noise: float = 0.0, n: int = ROWS, seed: int = DATA_SEED) -> Points:
    frame = SHAPES[shape].sample(n, noise, seed)
    return Points(frame["x"].to_numpy(), frame["y"].to_numpy())


def trend() -> Points:
    """Tighter than the paper's normal, so that the eye can follow it when it bends."""
    x, error = np.random.default_rng(DATA_SEED).normal(size=(2, ROWS))
    return Points(x, x + 0.4 * error)


@lru_cache(maxsize=64)
def population(shape: str, depth: int, noise: float = 0.0) -> Floats:
    """The shape's cell probabilities, from a very large sample. Do not change them."""
    if shape == "noise":
        return np.full((2**depth, 2**depth), 4.0**-depth)
    return draw(shape, noise, POPULATION_ROWS, seed=0).cells(depth) / POPULATION_ROWS


def diluted(shares: Floats, strength: float) -> Floats:
    """A mixture with independence, which multiplies every mean sign by `strength`."""
    return strength * shares + (1 - strength) / shares.size


def symmetry_tables(x: Floats, y: Floats, depth: int) -> Floats:
    """(samples, 2^D, 2^D), from x and y of shape (samples, n). Each sample is ranked alone."""
    return to_symmetry(_cell_counts(x, y, depth)).reshape(-1, 2**depth, 2**depth)


def _cell_counts(x: Floats, y: Floats, depth: int) -> Floats:
    return count_cells(_row_cells(x, y, depth), 4**depth)


def _row_cells(x: Floats, y: Floats, depth: int) -> Ints:
    return join_index([_levels(x, depth), _levels(y, depth)], depth)


def _levels(values: Floats, depth: int) -> Ints:
    return rank_levels(_ranks(values), values.shape[-1], depth)


def _ranks(values: Floats) -> Ints:
    return values.argsort().argsort()
