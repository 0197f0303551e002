"""Ways to generate dependent data, each with a noise level κ from 0 to 1 (Section 5)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from beast_core._errors import check_real, check_rng, check_whole
from beast_core._types import Floats, Seed

_MAX_ROWS = 10_000_000


@dataclass(frozen=True)
class Scenario:
    """A joint distribution of one or two predictors and a response."""

    title: str
    _columns: Callable[[np.random.Generator, int, float], list[Floats]] = field(repr=False)

    def sample(self, n: int, noise: float, rng: Seed = None) -> pd.DataFrame:
        """Draw n rows. The columns are x and y, or x1, x2 and y."""
        n, noise = check_whole("n", n, 1, _MAX_ROWS), check_real("noise", noise, 0, 1)
        columns = self._columns(check_rng(rng), n, noise)
        names = ["x", "y"] if len(columns) == 2 else ["x1", "x2", "y"]
        return pd.DataFrame(dict(zip(names, columns, strict=True)))


def _normal(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    """Both noise factors are √(0.6 + 0.3κ). The paper's table drops the κ from Y's."""
    shared = np.sqrt(0.4 - 0.3 * noise) * rng.normal(size=n)
    return [shared + rng.normal(0, np.sqrt(0.6 + 0.3 * noise), n) for _ in range(2)]


def _parabolic(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x = rng.uniform(-1, 1, n)
    return [x, 0.25 * x**2 + rng.normal(0, 0.4 * noise + 0.1, n)]


def _circle(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    angle = rng.uniform(-np.pi, np.pi, n)
    return [part(angle) + rng.normal(0, 0.6 * noise + 0.1, n) for part in (np.cos, np.sin)]


def _checkerboard(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    column = rng.integers(1, 4, n)
    row = np.where(column == 2, rng.choice([2, 4], n), rng.choice([1, 3, 5], n))
    return [
        column + rng.normal(0, 0.3 * noise + 0.05, n),
        row + rng.normal(0, 1.2 * noise + 0.2, n),
    ]


def _linear(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x1, x2 = rng.normal(size=(2, n))
    spread = np.sqrt(0.68 + 0.64 * noise - 0.32 * noise**2)
    return [x1, x2, 0.4 * (1 - noise) * (x1 + x2) + rng.normal(0, spread, n)]


def _sphere(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    points = rng.normal(size=(3, n))
    x1, x2, y = points / np.linalg.norm(points, axis=0)
    return [x1, x2, y + rng.normal(0, 0.7 * noise + 0.3, n)]


def _sine(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    x1, x2 = rng.uniform(size=(2, n))
    return [x1, x2, np.sin(4 * np.pi * (x1 + x2)) + rng.normal(0, 2 * noise + 0.2, n)]


def _double_helix(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    angle, strand = rng.uniform(-np.pi, np.pi, n), rng.choice([-1, 1], n)
    curve = (strand * np.cos(angle), strand * np.sin(angle), angle)
    return [part + rng.normal(0, 0.4 * noise + 0.5, n) for part in curve]


def _noise(rng: np.random.Generator, n: int, noise: float) -> list[Floats]:
    return list(rng.normal(size=(2, n)))


PAPER_SCENARIOS = {
    "normal": Scenario("Bivariate normal", _normal),
    "parabolic": Scenario("Parabola", _parabolic),
    "circle": Scenario("Circle", _circle),
    "checkerboard": Scenario("Checkerboard", _checkerboard),
    "linear": Scenario("Linear in two predictors", _linear),
    "sphere": Scenario("Sphere", _sphere),
    "sine": Scenario("Sine of two predictors", _sine),
    "double_helix": Scenario("Double helix", _double_helix),
}
PURE_NOISE = Scenario("Pure noise", _noise)
