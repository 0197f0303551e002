"""Studies in which there is nothing to find, each tested in a wrong way and in a right one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import scipy

import beast_core as bc
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.shapes import Cloud

DAYS = 120
PEOPLE, VISITS = 30, 4
SPOTS, ANSWERS = 100, 300
KNOB_ROWS = 64
KNOB_DEPTHS = (1, 2, 3, 4)
KNOB_THRESHOLDS = (0.0, 0.05, 0.1, 0.15)
N_RESAMPLES = 99  # few, for speed; p ≤ 0.05 is then the 5 best places of 100


@dataclass(frozen=True, eq=False)
class NullStudy:
    points: Cloud
    design: dict[str, Any]  # what the library must be told about the rows
    seed: int

    def test(self, **options: Any) -> bc.BeastResult:
        x, y = self.points.x, self.points.y
        return bc.beast(x, y, n_resamples=N_RESAMPLES, rng=self.seed, **options)


def _confounder(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    temperature = rng.normal(20, 5, DAYS)
    return 10 * temperature + rng.normal(0, 40, (2, DAYS)), {"adjust": temperature}


def _repeats(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    person = np.repeat(np.arange(PEOPLE), VISITS)
    values = rng.normal(size=(2, PEOPLE))[:, person] + rng.normal(0, 0.08, (2, len(person)))
    return values * [[10], [1]] + [[70], [7]], {"cluster": person}


def _walks(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    return 100 + rng.normal(size=(2, DAYS)).cumsum(axis=1), {"time": np.arange(1, DAYS + 1)}


def _places(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    spots = rng.uniform(size=(SPOTS, 2))
    distances = scipy.spatial.distance.cdist(spots, spots) / 0.2
    correlations = (1 + distances) * np.exp(-distances)
    fields = np.linalg.cholesky(correlations) @ rng.normal(size=(SPOTS, 2))
    return fields.T + rng.normal(0, 0.15, (2, SPOTS)), {"place": spots}


def _survey(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    people = rng.normal(size=(2, 10 * ANSWERS))
    chance = 0.2 + 0.8 * scipy.special.expit(3 * people[0] * people[1])
    reached = np.flatnonzero(rng.uniform(size=chance.size) < chance)[:ANSWERS]
    return people[:, reached], {"weights": 1 / chance[reached]}


def _knobs(rng: np.random.Generator) -> tuple[Floats, dict[str, Any]]:
    return rng.normal(size=(2, KNOB_ROWS)), {}


TRAPS: dict[str, Callable[[np.random.Generator], tuple[Floats, dict[str, Any]]]] = {
    "confounder": _confounder,
    "repeats": _repeats,
    "walks": _walks,
    "knobs": _knobs,
    "places": _places,
    "survey": _survey,
}


def study(trap: str, number: int) -> NullStudy:
    (x, y), design = TRAPS[trap](np.random.default_rng([number, list(TRAPS).index(trap)]))
    return NullStudy(Cloud(x, y), design, number)


def settings_tried(tested: NullStudy) -> pd.DataFrame:
    """The p-value at each depth (a row) and λ (a column)."""
    results = [tested.test(depth=depth, subsampling="smoothed") for depth in KNOB_DEPTHS]
    pvalues = [[each.with_threshold(cut).pvalue for cut in KNOB_THRESHOLDS] for each in results]
    return pd.DataFrame(pvalues, KNOB_DEPTHS, KNOB_THRESHOLDS)


@cache  # the studies are the same for everyone, so a class computes each only once
def pvalue(trap: str, number: int, remedy: bool) -> float:
    tested = study(trap, number)
    if trap != "knobs":
        return tested.test(**tested.design if remedy else {}).pvalue
    if remedy:
        x, y = tested.points.x, tested.points.y
        return bc.adaptive_beast(x, y, n_resamples=N_RESAMPLES, rng=number).pvalue
    return float(settings_tried(tested).to_numpy().min())


def usual_range(count: int, rate: float) -> tuple[float, float]:
    """The shares between which 95% of runs of so many studies end, at this true rate."""
    low, high = scipy.stats.binom.interval(0.95, count, rate)
    return float(low) / count, float(high) / count
