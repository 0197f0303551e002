"""The BEAST one stage at a time, on the very subsamples that `beast` used."""

import numpy as np
import pandas as pd

from beast_core import beast, theory
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.comparison import DEPTH
from beast_ui.learn.maths.shapes import CHANCE_SEED, Cloud

N_SUBSAMPLES = 128


class Walkthrough:
    """Tables of mean signs, S̄, at each stage."""

    def __init__(self, points: Cloud, n_resamples: int) -> None:
        self.points = points
        self.result = result = beast(
            points.x, points.y, subsampling="random", n_resamples=n_resamples, rng=CHANCE_SEED
        )
        self.subsamples = np.asarray(result.subsamples)
        self.whole = points.symmetry(DEPTH) / len(points)
        self._fresh = points.take(self.subsamples).symmetry(DEPTH) / result.subsample_size

    def with_old_ranks(self, k: int) -> Floats:
        """One subsample, whose rows keep the bits that they have among all rows."""
        x, y = (signs[self.subsamples[k]] for signs in self.points.bit_products(DEPTH))
        return np.asarray(x.T @ y / self.result.subsample_size)

    def average(self, count: int = N_SUBSAMPLES) -> Floats:
        """S̄*, over the first subsamples."""
        return np.asarray(self._fresh[:count].mean(axis=0))

    def limits(self, fewest: int = N_SUBSAMPLES) -> tuple[float, float]:
        """The range of S̄, and of every average of at least `fewest` subsamples."""
        averages = [self.average(count) for count in range(fewest, N_SUBSAMPLES + 1)]
        values = np.array([self.whole, *averages])[:, 1:, 1:]
        return float(values.min()), float(values.max())

    def shrunk(self, threshold: float) -> list[Floats]:
        return [theory.soft_threshold(table, threshold) for table in (self.whole, self.average())]

    def fraction(self, threshold: float) -> tuple[float, float]:
        """B as a fraction: the sum of weight times estimate, over the weights' length."""
        weights, estimates = (table[1:, 1:] for table in self.shrunk(threshold))
        return float((weights * estimates).sum()), float(np.linalg.norm(weights))


def covariances(cells: Floats, size: int, repeats: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """S̄* when rows keep their bits: its covariance by formula, and over simulated repeats."""
    formula = theory.subsample_covariance(cells, size, N_SUBSAMPLES)
    rng, shape = np.random.default_rng(CHANCE_SEED), (repeats, N_SUBSAMPLES)
    drawn = rng.multivariate_hypergeometric(cells.ravel().astype(int), size, shape)
    signs = theory.hadamard(2, len(cells).bit_length() - 1)[1:]
    means = pd.DataFrame(drawn.mean(axis=1) / size @ signs.T, columns=formula.index)
    cross = [label for label in formula.index if all("1" in part for part in label.split("-"))]
    return formula.loc[cross, cross], means[cross].cov()
