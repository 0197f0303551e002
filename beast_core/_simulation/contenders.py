"""The tests whose power is compared, and how each gets a p-value at least cost."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial
from types import MappingProxyType
from typing import TypeAlias

import numpy as np
import scipy

from beast_core._batches import draw_seed, no_progress
from beast_core._design.design import Design
from beast_core._inference.adaptive import adaptive_beast, shared_null_test
from beast_core._inference.beast import beast
from beast_core._inference.result import ResampledResult, resampled_pvalue
from beast_core._other_tests.catalogue import OTHER_TESTS
from beast_core._other_tests.outcome import Comparator, Options, OtherResult
from beast_core._simulation.oracle import mean_signs, oracle
from beast_core._simulation.points import DEPTH, Point
from beast_core._types import Floats
from beast_core.limits import MAX_SIMULATED_ROWS, MIN_SIMULATED_ROWS

PValue: TypeAlias = Callable[[Design, Options, int], float]  # the last is the run's number
_Run: TypeAlias = Callable[[Design, Options], OtherResult]

_OWN = {"oracle": "BEAST with oracle", "beast": "BEAST", "adaptive": "Adaptive BEAST"}
_OTHERS = (
    "max_bet",
    "chi_square",
    "usp",
    "spearman",
    "f_test",
    "mann_whitney",
    "anderson_darling",
    "chatterjee",
    "distance_correlation",
    "mutual_information",
    "mint",
    "fisher_scanning",
    "multifit",
    "beret",
)
TESTS: Mapping[str, str] = MappingProxyType(_OWN | {k: OTHER_TESTS[k].title for k in _OTHERS})

_NULL_PART = 250  # draws between two chances to cancel
_ADAPTIVE_PART = 2000
_RUNS_PER_TURN = 10
_NULL_ERROR = 0.007  # the standard error that a shared null may add to a power


@cache
def tests_for(scenario: str) -> Mapping[str, int]:
    """The keys of `TESTS` that apply to a scenario, each with the most rows that it takes."""
    # Beyond its limit `other_tests` takes a part of the rows, which would understate the power.
    design = Point(scenario, MIN_SIMULATED_ROWS, 0).draw(np.random.default_rng(0))
    others = {k: OTHER_TESTS[k].max_rows for k in _OTHERS if OTHER_TESTS[k].applies(design)}
    if "mann_whitney" in others:
        del others["spearman"]  # with two groups it is the same test
    limits = dict.fromkeys(_OWN) | others
    return MappingProxyType({test: limit or MAX_SIMULATED_ROWS for test, limit in limits.items()})


def permutations(level: float) -> int:
    """Enough that a test's critical value rests on ten draws or more."""
    return max(100, math.ceil(10 / level)) - 1


@dataclass(frozen=True)
class NullSize:
    """How many draws a shared null has at each run."""

    level: float
    fixed: int | None = None

    @cached_property
    def full(self) -> int:
        # By the normal approximation at power ½, where an error in the critical value counts most.
        slope = scipy.stats.norm.pdf(0) / scipy.stats.norm.pdf(scipy.stats.norm.isf(self.level))
        needed = self.level * (1 - self.level) * (slope / _NULL_ERROR) ** 2
        return self.fixed or 1000 * math.ceil(needed / 1000)

    def at(self, run: int) -> int:
        """It grows with the first runs, so that they need not wait for all of it."""
        return self.fixed or self.full * min(run + 10, 100) // 100


def prepare(test: str, point: Point, size: NullSize, seed: int) -> PValue:
    """The test's p-value for data from this point.

    A rank test of two continuous variables has one null for all data sets. The others resample
    each data set, or have a formula.
    """
    run = _run(test, point, seed)
    example = point.draw(np.random.default_rng(0))
    untied_pair = example.sample.distinct.tolist() == [point.n] * 2
    if untied_pair and (test in _OWN or OTHER_TESTS[test].by_ranks):
        if test == "adaptive":
            return partial(_adaptive_pvalue, size, seed)
        if run(example, Options(DEPTH, 0, 0, no_progress)).null_distribution is not None:
            # Only the oracle's statistic depends on the scenario.
            owner = point if test == "oracle" else Point("noise", point.n, 0)
            return _SharedNull(test, owner, size, seed).pvalue
    return lambda design, options, _: run(design, options).pvalue


def _run(test: str, point: Point, seed: int) -> _Run:
    if test == "oracle":
        return partial(oracle, weights=mean_signs(point.scenario, point.noise, seed))
    if test in _OWN:
        return partial(_on_columns, beast if test == "beast" else adaptive_beast)
    return partial(_comparator, OTHER_TESTS[test])


def _comparator(test: Comparator, design: Design, options: Options) -> OtherResult:
    """Each of its parts has a share of the level, and so needs a finer p-value."""
    draws = test.parts * (options.n_resamples + 1) - 1
    return test.run(design, replace(options, n_resamples=draws))


def _on_columns(
    test: Callable[..., ResampledResult], design: Design, options: Options
) -> OtherResult:
    *predictors, response = (variable.values for variable in design.sample.variables)
    result = test(
        np.column_stack(predictors),
        response,
        n_resamples=max(1, options.n_resamples),
        rng=options.seed,
        progress=options.progress,
    )
    return OtherResult(result.statistic, result.pvalue, result.null_distribution)


@dataclass(frozen=True)
class _SharedNull:
    test: str
    point: Point
    size: NullSize
    seed: int
    _parts: dict[int, Floats] = field(default_factory=dict)

    def pvalue(self, design: Design, options: Options, run: int) -> float:
        draws = self.size.at(run)
        parts = range(math.ceil(draws / _NULL_PART))
        for index in parts[len(self._parts) :]:
            options.progress(index, len(parts))
            self._parts[index] = _null_part(self.test, self.point, self.seed, index)
        null = np.concatenate([self._parts[index] for index in parts])[:draws]
        outcome = _run(self.test, self.point, self.seed)(design, replace(options, n_resamples=0))
        return float(resampled_pvalue(outcome.statistic, null))


@lru_cache(maxsize=4096)
def _null_part(test: str, point: Point, seed: int, index: int) -> Floats:
    """Kept, so that other noise levels and scenarios need not simulate it again."""
    rng = point.generator(seed, f"null of {test}", index)
    # Each part has its own data and seed, so the null averages over BEAST's subsamples too.
    design, options = point.draw(rng), Options(DEPTH, _NULL_PART, draw_seed(rng), no_progress)
    return np.asarray(_run(test, point, seed)(design, options).null_distribution)


def _adaptive_pvalue(
    size: NullSize, seed: int, design: Design, options: Options, run: int
) -> float:
    """Its statistic depends on its null, so parts cannot be pooled. They take turns instead."""
    draws = min(size.full, max(_ADAPTIVE_PART, permutations(size.level) + 1))
    index = run // _RUNS_PER_TURN % math.ceil(size.full / draws)
    x, y = (variable.values for variable in design.sample.variables)
    return _adaptive_part(len(x), draws - 1, seed, index)(x, y)


@lru_cache(maxsize=48)
def _adaptive_part(n: int, draws: int, seed: int, index: int) -> Callable[[Floats, Floats], float]:
    return shared_null_test(n, draws, Point("noise", n, 0).generator(seed, "adaptive", index))
