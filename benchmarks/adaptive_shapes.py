"""Shapes for the adaptive test: those that its constants were chosen on, and those held back.

Each gives two columns, and more noise as κ goes from 0 to 1.
"""

from collections.abc import Callable

import numpy as np
from scipy import signal

from beast_core._simulation.scenarios import Scenario
from beast_core._simulation.shapes import FURTHER_SHAPES, between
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


def _slanted_bands(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(size=n)
    return [x, (2 * x + rng.normal(0, between(0.08, 0.6, noise), n)) % 1]


def _hot_spot(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    inside = rng.uniform(size=n) < between(0.35, 0.01, noise)
    spot = rng.normal([[0.3], [0.75]], 0.05, (2, n))
    return list(np.where(inside, spot, rng.uniform(size=(2, n))))


def _pulsing_spread(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(size=n)
    return [x, rng.normal(size=n) * np.exp(between(1.5, 0.04, noise) * np.sin(7 * np.pi * x))]


def _empty_corner(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    points = rng.uniform(size=(2, 4 * n))
    return list(points[:, points.sum(axis=0) > between(0.8, 0.08, noise)][:, :n])


def _diamond(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(-1, 1, n)
    parts = x, rng.choice([-1, 1], n) * (1 - np.abs(x))
    return [part + rng.normal(0, between(0.15, 1.2, noise), n) for part in parts]


TUNING = [
    *FURTHER_SHAPES.values(),
    _curve("Wave, three periods", lambda x: np.sin(6 * np.pi * x + 1)),
    _curve("Wave, eight periods", lambda x: np.sin(16 * np.pi * x + 0.4)),
    _curve("Square wave, four periods", lambda x: signal.square(8 * np.pi * x + 1)),
    _curve("Square wave, seven periods", lambda x: signal.square(14 * np.pi * x)),
    _curve("Triangle wave, six periods", lambda x: signal.sawtooth(12 * np.pi * x, 0.5)),
    _curve("Sawtooth, five periods", lambda x: 5 * x % 1),
    _curve("Sawtooth, eight periods", lambda x: 8 * x % 1),
    _curve("Pulses, six", lambda x: np.sin(6 * np.pi * x) ** 8),
    _curve("Sawtooth, three periods", lambda x: 3 * x % 1),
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
HELD_BACK = [
    _curve("Damped wave", lambda x: np.exp(-2 * x) * np.sin(13 * np.pi * x)),
    _curve("Two waves at once", lambda x: np.sin(7 * np.pi * x) + np.cos(15 * np.pi * x)),
    _curve("Arches, five", lambda x: np.abs(np.sin(5 * np.pi * x + 0.5))),
    _curve("Staircase", lambda x: np.floor(4 * x)),
    _curve("Narrow peak", lambda x: np.exp(-(((x - 0.62) / 0.06) ** 2))),
    Scenario("Slanted bands", _slanted_bands),
    Scenario("Hot spot", _hot_spot),
    Scenario("Pulsing spread", _pulsing_spread),
    Scenario("Empty corner", _empty_corner),
    Scenario("Diamond", _diamond),
]
