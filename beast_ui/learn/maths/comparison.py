"""The four quadratic forms beside the statistics that they stand for, and beside the oracle."""

from functools import lru_cache

import numpy as np
import scipy

from beast_core import max_bet, theory
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.shapes import Cloud, draw, population

TESTS = {
    "spearman": "Spearman",
    "chi_square": "χ²",
    "distance_correlation": "Distance correlation",
    "max_bet": "Max BET",
}
DEPTH = 3
PAPER_ROWS = 128
SAMPLES = 1_000
LEVEL = 0.05
NOISE = 0.25  # enough to tell the four tests apart
_NULL_SAMPLES = 4_000


def by_depth(test: str, points: Cloud, max_depth: int) -> tuple[Floats, Floats]:
    """The form at each depth from 1, and the usual statistic on the same scale."""
    depths = range(1, max_depth + 1)
    forms = [theory.quadratic_form(test, points.symmetry(depth)) for depth in depths]
    return np.array(forms), np.array([_usual(test, points, depth) for depth in depths])


def _usual(test: str, points: Cloud, depth: int) -> float:
    n, copula = len(points), points.copula
    if test == "spearman":
        return n * copula.correlation**2 / 9
    if test == "chi_square":
        return float(scipy.stats.chi2_contingency(points.cells(depth), correction=False).statistic)
    if test == "max_bet":
        return max_bet(points.x, points.y, depth=depth, method="asymptotic").statistic ** 2 / n
    x, y = (2 * np.abs(u[:, None] - u) for u in (copula.x, copula.y))  # on [−1, 1]
    return n * float((y * (x - x.mean(axis=0) - x.mean(axis=1)[:, None] + x.mean())).mean())


def signal(shape: str, noise: float) -> Floats:
    """μ: the table of mean signs in the population, which only an oracle knows."""
    return theory.cells_to_symmetry(population(shape, DEPTH, noise))


def weights_of(test: str, symmetry: Floats) -> Floats:
    """The diagonal of W, laid out like `symmetry[1:, 1:]`."""
    return np.diag(theory.weight_matrix(test, symmetry)).reshape(len(symmetry) - 1, -1)


@lru_cache(maxsize=64)
def powers(shape: str, noise: float) -> dict[str, float]:
    """The share of simulated samples in which each form, and the oracle, finds dependence."""
    means, found = signal(shape, noise), {}
    sums = _simulate(shape, noise, SAMPLES, seed=1), _simulate("noise", 0.0, _NULL_SAMPLES, seed=2)
    for test in (*TESTS, "oracle"):
        observed, null = (_statistics(test, each, means) for each in sums)
        critical = np.quantile(null, 1 - LEVEL, method="higher") + 1e-9  # a tie finds nothing
        found[test] = float((observed > critical).mean())
    return found


def _statistics(test: str, sums: Floats, means: Floats) -> Floats:
    """Of all samples at once, since a call of `theory.quadratic_form` for each is too slow."""
    if test == "oracle":
        return sums @ means[1:, 1:].ravel()
    if test == "max_bet":
        return np.asarray(np.abs(sums).max(axis=1))
    return np.asarray(np.vecdot(sums @ theory.weight_matrix(test, means).to_numpy(), sums))


@lru_cache(maxsize=2)  # every other call asks for the null, so it stays
def _simulate(shape: str, noise: float, count: int, seed: int) -> Floats:
    """(samples, interactions of both variables): S."""
    points = draw(shape, noise, count * PAPER_ROWS, seed)
    samples = Cloud(points.x.reshape(count, -1), points.y.reshape(count, -1))
    return samples.symmetry(DEPTH)[:, 1:, 1:].reshape(count, -1)
