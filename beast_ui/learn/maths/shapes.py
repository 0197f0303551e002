"""The lessons' samples. They have no ties, and a size that fills every level equally."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy

from beast_core import Interaction, max_bet, simulation, theory
from beast_ui.learn.maths import Floats, Ints

SHAPES = ("normal", "parabolic", "circle", "checkerboard", "noise")
ROWS = 256
POPULATION_ROWS = 2**17
DATA_SEED = 126  # no S of its samples lies far from the truth, so none teaches a false pattern
CHANCE_SEED = 4  # for shuffles and subsamples


@dataclass(frozen=True, eq=False)
class Cloud:
    """One sample, or several along the first axis. Each is ranked alone."""

    x: Floats
    y: Floats

    def __len__(self) -> int:
        return int(self.x.shape[-1])

    @property
    def ranks(self) -> "Cloud":
        """Counted from 0."""
        return Cloud(*(v.argsort().argsort().astype(float) for v in (self.x, self.y)))

    @cached_property
    def copula(self) -> "Cloud":
        """Ranks from 0 to 1, each in the middle of its 1/n."""
        ranks = self.ranks
        return Cloud((ranks.x + 0.5) / len(self), (ranks.y + 0.5) / len(self))

    @property
    def correlation(self) -> float:
        return float(scipy.stats.pearsonr(self.x, self.y).statistic)

    def take(self, rows: Ints) -> "Cloud":
        return Cloud(self.x[rows], self.y[rows])

    def bit_products(self, depth: int) -> list[Floats]:
        """For x and for y, (..., n, 2^D): each row's sign under each of the variable's masks."""
        by_level = theory.hadamard(1, depth).T.astype(float, order="C")
        return [by_level[(u * 2**depth).astype(int)] for u in (self.copula.x, self.copula.y)]

    def signs(self, interaction: Interaction) -> Ints:
        (x, y), (of_x, of_y) = self.bit_products(interaction.depth), interaction.masks
        return (x[..., of_x] * y[..., of_y]).astype(int)

    def symmetry(self, depth: int) -> Floats:
        x, y = self.bit_products(depth)
        return x.mT @ y

    def cells(self, depth: int) -> Floats:
        return theory.symmetry_to_cells(self.symmetry(depth))

    def strongest(self, depth: int) -> Interaction:
        return max_bet(self.x, self.y, depth=depth, method="asymptotic").interaction

    def skewed(self) -> "Cloud":
        """The same order on long-tailed scales, such as incomes have."""
        return Cloud(
            *(np.exp(1.2 * scipy.stats.norm.ppf(u)) for u in (self.copula.x, self.copula.y))
        )

    def towards(self, ranks: "Cloud", share: float) -> "Cloud":
        """Each point this share of the way from its value, scaled to [0, 1], to its rank."""
        pairs = ((self.x, ranks.x), (self.y, ranks.y))
        return Cloud(*((1 - share) * (v - v.min()) / np.ptp(v) + share * u for v, u in pairs))

    def shuffles(self, count: int) -> "Cloud":
        """Samples with y permuted. A larger count starts with the samples of a smaller one."""
        rng = np.random.default_rng(CHANCE_SEED)
        return Cloud(self.x, rng.permuted(np.tile(self.y, (count, 1)), axis=1))


def draw(shape: str, noise: float = 0.0, n: int = ROWS, seed: int = DATA_SEED) -> Cloud:
    frame = simulation.sample(shape, n=n, noise=noise, rng=seed)
    return Cloud(frame["x"].to_numpy(), frame["y"].to_numpy())


def trend(n: int = ROWS) -> Cloud:
    """Tighter than the paper's normal, so that the eye can follow it when it bends."""
    x, error = np.random.default_rng(DATA_SEED).normal(size=(2, n))
    return Cloud(x, x + 0.4 * error)


@lru_cache(maxsize=64)
def population(shape: str, depth: int, noise: float = 0.0) -> Floats:
    """The shape's cell probabilities, from a very large sample. Do not change them."""
    if shape == "noise":
        return np.full((2**depth, 2**depth), 4.0**-depth)
    return draw(shape, noise, POPULATION_ROWS, seed=0).cells(depth) / POPULATION_ROWS
