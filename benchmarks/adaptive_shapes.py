"""Shapes that played no part in choosing the adaptive test's settings.

Each gives two columns, and more noise as κ goes from 0 to 1.
"""

from collections.abc import Callable

import numpy as np

from beast_core._simulation.scenarios import Scenario
from beast_core._simulation.shapes import between
from beast_core._types import Floats


def _curve(title: str, shape: Callable[[Floats], Floats]) -> Scenario:
    def columns(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
        x = rng.uniform(size=n)
        y = shape(x)
        return [x, y / y.std() + rng.normal(0, between(0.2, 16, noise), n)]

    return Scenario(title, columns)


def _two_parabolas(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(-1, 1, n)
    return [x, rng.choice([-1, 1], n) * x**2 + rng.normal(0, between(0.1, 3, noise), n)]


def _shared_scale(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    freedom = between(1, 60, noise)
    return list(rng.normal(size=(2, n)) / np.sqrt(rng.chisquare(freedom, n)))


def _lower_tail(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    """Clayton's copula."""
    return list(-rng.exponential(size=(2, n)) / rng.gamma(between(1, 40, noise), size=n))


def _five_clusters(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    angle = 0.3 + 2 * np.pi * rng.integers(5, size=n) / 5
    return [part(angle) + rng.normal(0, between(0.1, 1.5, noise), n) for part in (np.cos, np.sin)]


def _hole(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    points = rng.uniform(size=(2, 4 * n))
    outside = np.hypot(points[0] - 0.4, points[1] - 0.55) > between(0.4, 0.04, noise)
    return list(points[:, outside][:, :n])


HELD_BACK = [
    _curve("Sawtooth", lambda x: 3 * x % 1),
    _curve("Chirp", lambda x: np.sin(8 * np.pi * x**2)),
    _curve("Wave, five periods", lambda x: np.cos(10 * np.pi * x + 0.7)),
    _curve("Hockey stick", lambda x: np.maximum(x - 0.7, 0)),
    _curve("Lopsided V", lambda x: np.abs(x - 0.4)),
    Scenario("Two parabolas", _two_parabolas),
    Scenario("Shared scale", _shared_scale),
    Scenario("Lower tail", _lower_tail),
    Scenario("Five clusters", _five_clusters),
    Scenario("Hole", _hole),
]
