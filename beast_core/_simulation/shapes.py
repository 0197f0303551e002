"""Shapes beyond the paper's, each of one predictor and a response."""

from functools import partial

import numpy as np

from beast_core._simulation.scenarios import Scenario
from beast_core._types import Floats


def between(low: float, high: float, noise: float) -> float:
    """Equal steps of κ multiply the noise, so one range serves small and large samples."""
    return float(low * (high / low) ** noise)


def _wave(rng: np.random.Generator, n: int, noise: float, periods: int) -> list[Floats]:
    x = rng.uniform(size=n)
    return [x, np.sin(2 * np.pi * periods * x) + rng.normal(0, between(0.4, 10, noise), n)]


def _spiral(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    radius = np.sqrt(rng.uniform(size=n))
    curve = (radius * part(4 * np.pi * radius) for part in (np.cos, np.sin))
    return [part + rng.normal(0, between(0.04, 0.7, noise), n) for part in curve]


def _cross(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(-1, 1, n)
    return [x, rng.choice([-1, 1], n) * x + rng.normal(0, between(0.15, 1.6, noise), n)]


def _spread(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(size=n)
    return [x, rng.normal(0, x + between(0.1, 5, noise))]


def _cubic(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(-1, 1, n)
    return [x, 4 * x**3 - 2.4 * x + rng.normal(0, between(0.3, 8, noise), n)]


def _subgroup(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x, other = rng.normal(size=(2, n))
    inside = rng.uniform(size=n) < between(0.6, 0.04, noise)
    return [x, np.where(inside, 0.98 * x + np.sqrt(1 - 0.98**2) * other, other)]


FURTHER_SHAPES = {
    "wave_1": Scenario("Wave, one period", partial(_wave, periods=1)),
    "wave_2": Scenario("Wave, two periods", partial(_wave, periods=2)),
    "wave_4": Scenario("Wave, four periods", partial(_wave, periods=4)),
    "spiral": Scenario("Spiral", _spiral),
    "cross": Scenario("Cross", _cross),
    "spread": Scenario("Changing spread", _spread),
    "cubic": Scenario("Cubic", _cubic),
    "subgroup": Scenario("Dependent subgroup", _subgroup),
}
