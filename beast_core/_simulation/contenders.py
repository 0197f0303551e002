"""The tests whose power is compared, and how each gets a p-value at least cost."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from types import MappingProxyType
from typing import TypeAlias

import numpy as np
from scipy import stats

from beast_core._batches import draw_seed, no_progress
from beast_core._other_tests.catalogue import OTHER_TESTS
from beast_core._other_tests.outcome import Options, Outcome
from beast_core._simulation.oracle import mean_signs, oracle
from beast_core._simulation.points import DEPTH, MAX_ROWS, MIN_ROWS, Point
from beast_core._symmetry.statistics import Ranked
from beast_core._tests.adaptive import adaptive_beast, shared_null_test
from beast_core._tests.beast import beast
from beast_core._tests.result import ResampledResult, resampled_pvalue
from beast_core._types import Floats, Tick

PValue: TypeAlias = Callable[[Ranked, Options], float]
_Run: TypeAlias = Callable[[Ranked, Options], Outcome]

_OWN = {"oracle": "BEAST with oracle", "beast": "BEAST", "adaptive": "Adaptive BEAST"}
_OTHERS = (
    "max_bet",
    "chi_square",
    "usp",
    "spearman",
    "f_test",
    "chatterjee",
    "distance_correlation",
    "mutual_information",
)
TESTS: Mapping[str, str] = MappingProxyType(_OWN | {k: OTHER_TESTS[k].title for k in _OTHERS})

_NULL_PART = 250  # draws between two chances to cancel
_NULL_ERROR = 0.007  # the standard error that a shared null may add to a power


def max_rows(test: str) -> int:
    """Beyond it Explore gives the test a part of the rows, which would understate its power."""
    return (None if test in _OWN else OTHER_TESTS[test].max_rows) or MAX_ROWS


@cache
def fitting_tests(scenario: str) -> tuple[str, ...]:
    """The tests that take the scenario's number of predictors."""
    ranked = Point(scenario, MIN_ROWS, 0).draw(np.random.default_rng(0))
    return tuple(test for test in TESTS if test in _OWN or OTHER_TESTS[test].applies(ranked))


def default_permutations(level: float) -> int:
    """Enough that a test's critical value rests on ten draws or more."""
    return max(100, math.ceil(10 / level)) - 1


def default_null_draws(level: float) -> int:
    """By the normal approximation at power ½, where an error in the critical value counts most."""
    slope = stats.norm.pdf(0) / stats.norm.pdf(stats.norm.isf(level))
    return 1000 * math.ceil(level * (1 - level) * (slope / _NULL_ERROR) ** 2 / 1000)


def prepare(test: str, point: Point, null_draws: int, seed: int, tick: Tick) -> PValue:
    """The test's p-value for data from this point.

    A rank test of two continuous variables has one null for all data sets, which is simulated
    here. The others resample each data set, or have a formula.
    """
    run = _run(test, point, seed)
    example = point.draw(np.random.default_rng(0))
    if example.hypothesis.n_variables == 2 and (test in _OWN or OTHER_TESTS[test].by_ranks):
        if test == "adaptive":
            tick()
            shared = _adaptive_null(point.n, null_draws, seed)
            return lambda ranked, _: shared(*(v.values for v in ranked.sample.variables))
        if run(example, Options(DEPTH, 0, 0, no_progress)).null_distribution is not None:
            # Only the oracle's statistic depends on the scenario.
            owner = point if test == "oracle" else Point("noise", point.n, 0)
            return partial(_against, _shared_null(_Null(test, owner, seed), null_draws, tick), run)
    return lambda ranked, options: run(ranked, options).pvalue


def _run(test: str, point: Point, seed: int) -> _Run:
    if test == "oracle":
        return partial(oracle, weights=mean_signs(point.scenario, point.noise, seed))
    if test in _OWN:
        return partial(_on_columns, beast if test == "beast" else adaptive_beast)
    return OTHER_TESTS[test].run


def _on_columns(test: Callable[..., ResampledResult], ranked: Ranked, options: Options) -> Outcome:
    *predictors, response = (variable.values for variable in ranked.sample.variables)
    result = test(
        np.column_stack(predictors),
        response,
        n_resamples=max(1, options.n_resamples),
        rng=options.seed,
        progress=options.progress,
    )
    return Outcome(result.statistic, result.pvalue, result.null_distribution)


def _against(null: Floats, run: _Run, ranked: Ranked, options: Options) -> float:
    return float(resampled_pvalue(run(ranked, replace(options, n_resamples=0)).statistic, null))


@dataclass(frozen=True)
class _Null:
    test: str
    point: Point
    seed: int


def _shared_null(null: _Null, draws: int, tick: Tick) -> Floats:
    parts = []
    for index in range(math.ceil(draws / _NULL_PART)):
        tick()
        parts.append(_null_part(null, index))
    return np.sort(np.concatenate(parts)[:draws])


@lru_cache(maxsize=4096)
def _null_part(null: _Null, index: int) -> Floats:
    """Kept, so that interrupted work is not lost and the next scenario starts at once."""
    rng = null.point.generator(null.seed, f"null of {null.test}", index)
    # Each part has its own data and seed, so the null averages over BEAST's subsamples too.
    ranked, options = null.point.draw(rng), Options(DEPTH, _NULL_PART, draw_seed(rng), no_progress)
    return np.asarray(_run(null.test, null.point, null.seed)(ranked, options).null_distribution)


@lru_cache(maxsize=16)
def _adaptive_null(n: int, draws: int, seed: int) -> Callable[[Floats, Floats], float]:
    return shared_null_test(n, draws, Point("noise", n, 0).generator(seed, "null of adaptive"))
