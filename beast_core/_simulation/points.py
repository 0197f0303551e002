"""Every scenario by name, and the points at which power is simulated."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
import pandas as pd

from beast_core._design.design import Design
from beast_core._errors import check_choice, check_real, check_whole, one_or_several
from beast_core._simulation.scenarios import PAPER_SCENARIOS, PURE_NOISE
from beast_core._simulation.shapes import FURTHER_SHAPES
from beast_core._simulation.two_groups import TWO_GROUPS
from beast_core._types import Seed
from beast_core.limits import MAX_SIMULATED_ROWS, MIN_SIMULATED_ROWS

DEPTH = 3  # the paper's, for every test that counts cells
NOISE_LEVELS = (0.0, 0.25, 0.5, 0.75, 1.0)

_SCENARIOS = PAPER_SCENARIOS | FURTHER_SHAPES | TWO_GROUPS | {"noise": PURE_NOISE}
SCENARIOS: Mapping[str, str] = MappingProxyType({k: s.title for k, s in _SCENARIOS.items()})


def check_scenario(scenario: object) -> str:
    return check_choice("scenario", scenario, list(SCENARIOS))


def sample(scenario: str, *, n: int = 128, noise: float = 0.0, rng: Seed = None) -> pd.DataFrame:
    """Draw one data set from a scenario.

    Parameters
    ----------
    scenario : str
        A key of `SCENARIOS`.
    n : int
    noise : float
        The noise level κ, from 0 to 1.
    rng : optional
        Whatever `numpy.random.default_rng` takes.

    Returns
    -------
    DataFrame
        With the columns x and y, or x1, x2 and y.

    Examples
    --------
    >>> list(sample("sphere", rng=0))
    ['x1', 'x2', 'y']
    """
    return _SCENARIOS[check_scenario(scenario)].sample(n, noise, rng)


@dataclass(frozen=True, order=True)
class Point:
    """One place on a power curve."""

    scenario: str
    n: int
    noise: float

    def draw(self, rng: np.random.Generator) -> Design:
        values = sample(self.scenario, n=self.n, noise=self.noise, rng=rng).to_numpy()
        return Design.of((values[:, :-1], values[:, -1]), DEPTH, rng)

    def generator(self, seed: int, purpose: str, index: int = 0) -> np.random.Generator:
        """A stream of its own, so that no number depends on what else is simulated, or when."""
        names = (zlib.crc32(text.encode()) for text in (self.scenario, purpose))
        return np.random.default_rng([*names, self.n, round(self.noise * 1e9), index, seed])


def make_points(scenario: str, n: object, noise: object) -> list[Point]:
    """Every combination of the sizes and the noise levels."""
    check_scenario(scenario)
    limits = MIN_SIMULATED_ROWS, MAX_SIMULATED_ROWS
    sizes = {check_whole("n", size, *limits) for size in one_or_several("n", n)}
    levels = {check_real("noise", level, 0, 1) for level in one_or_several("noise", noise)}
    return [Point(scenario, size, level) for size in sorted(sizes) for level in sorted(levels)]
