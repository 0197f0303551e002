"""How often the interval of a picked pattern covers its true effect.

python -m benchmarks.explanation [--runs 200]
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

import beast_core as bc

Case = tuple[tuple[Any, ...], dict[str, Any]]
Maker = Callable[[np.random.Generator, int, float], Case]
TESTS: dict[str, Callable[..., bc.Result]] = {
    "BEAST": lambda *groups, **options: bc.beast(*groups, n_resamples=199, **options),
    "Adaptive": lambda *groups, **options: bc.adaptive_beast(*groups, n_resamples=199, **options),
    "Max BET": bc.max_bet,
}
_POPULATION = 200_000


def _pair(rng: np.random.Generator, n: int, link: float) -> tuple[Any, Any]:
    x, noise = rng.normal(size=(2, n))
    return x, link * x + noise


def _plain(change: Callable[[Any, Any], tuple[Any, ...]]) -> Maker:
    return lambda rng, n, link: (change(*_pair(rng, n, link)), {})


def _parabola(rng: np.random.Generator, n: int, link: float) -> Case:
    x, noise = rng.normal(size=(2, n))
    return (x, 3 * link * x**2 + noise), {}


def _two_predictors(rng: np.random.Generator, n: int, link: float) -> Case:
    x, y = _pair(rng, n, link)
    return (np.column_stack([x, rng.normal(size=n)]), y), {}


def _strata(rng: np.random.Generator, n: int, link: float) -> Case:
    (x, y), group = _pair(rng, n, link), np.arange(n) % 4
    return (x + group, y + group), {"strata": group}


def _covariate(rng: np.random.Generator, n: int, link: float) -> Case:
    (x, y), z = _pair(rng, n, link), rng.normal(size=n)
    return (x + z, y + z**2), {"adjust": z}


def _clusters(rng: np.random.Generator, n: int, link: float) -> Case:
    subject = np.arange(n) // 5
    (x, y), (u, v) = _pair(rng, n, link), _pair(rng, n, link)
    return (x + u[subject], y + v[subject]), {"cluster": subject}


def _series(rng: np.random.Generator, n: int, link: float) -> Case:
    return tuple(signal.lfilter([1], [1, -0.6], _pair(rng, n, link))), {"time": np.arange(n)}


def _fit(rng: np.random.Generator, n: int, link: float) -> Case:
    return (rng.normal(size=n) + link * rng.exponential(2, n),), {"family": "norm"}


DESIGNS: dict[str, Maker] = {
    "line": _plain(lambda x, y: (x, y)),
    "parabola": _parabola,
    "answer scales": _plain(
        lambda x, y: (np.digitize(x, [-1, 0.3, 1]), np.digitize(y, [-1, 0.4, 1.5]))
    ),
    "rare yes or no": _plain(lambda x, y: (x > 1.3, y > 1.6)),
    "a category": _plain(
        lambda x, y: (np.array(list("abcd"))[np.digitize(x, [-0.4, 0.3, 1.2])], y)
    ),
    "two predictors": _two_predictors,
    "strata": _strata,
    "a covariate": _covariate,
    "clusters": _clusters,
    "a series": _series,
    "a fitted normal": _fit,
}


def coverage(design: str, test: str, link: float, runs: int, n: int = 200) -> float:
    """Of the true effect of the interaction that the test selects. Without a link that is 0."""
    make, covered, truths = DESIGNS[design], 0, {}
    for run in range(runs):
        groups, options = make(np.random.default_rng([run, n]), n, link)
        result = TESTS[test](*groups, **options, rng=run)
        explanation, truth = bc.explain(result), 0.0
        if link:
            if result.depth not in truths:
                groups, options = make(np.random.default_rng(0), _POPULATION, link)
                many = bc.beast(*groups, **options, depth=result.depth, n_resamples=1, rng=0)
                truths[result.depth] = many
            truth = _effect_in(truths[result.depth], result)
        low, high = explanation.effect_interval
        covered += low <= truth <= high
    return covered / runs


def _effect_in(population: bc.Result, result: bc.Result) -> float:
    label = str(result.interaction)
    for name, values in result.categories.items():  # each sample numbers its values itself
        value = values[result.interaction.masks[0] - 1]
        label = f"v{population.categories[name].index(value) + 1}-{label.split('-')[1]}"
    return bc.explain(population, label).effect


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    runs = parser.parse_args().runs
    columns = [(link, test) for link in (0, 0.6) for test in TESTS]
    rates = [[coverage(d, t, link, runs) for link, t in columns] for d in DESIGNS]
    table = pd.DataFrame(rates, list(DESIGNS), pd.MultiIndex.from_tuples(columns))
    print("Coverage, without and with a dependence", table.to_string(), sep="\n")


if __name__ == "__main__":
    main()
