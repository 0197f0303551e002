"""Level and power of the test of symmetry about a point: `python -m benchmarks.symmetry`."""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from threadpoolctl import threadpool_limits

import beast_core as bc

Draw = Callable[[np.random.Generator, int], Any]
_LEVEL, _DRAWS = 0.05, 199


def _linked_counts(rng: np.random.Generator, n: int) -> Any:
    return (rng.normal(size=(n, 1)) + rng.normal(0, 0.5, (n, 3))).round()


def _curved(rng: np.random.Generator, n: int) -> Any:
    """Each column alone is symmetric."""
    x = rng.normal(size=n)
    side = np.where(rng.random(n) < np.where(np.abs(x) > 0.6745, 0.68, 0.32), 1, -1)
    return np.column_stack([x, side * np.abs(rng.normal(size=n))])


NULLS: dict[str, Draw] = {
    "normal": lambda rng, n: rng.normal(size=n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "change on a scale of five": lambda rng, n: rng.integers(5, size=n) - rng.integers(5, size=n),
    "change of a yes or no": lambda rng, n: rng.integers(2, size=n) - rng.integers(2, size=n),
    "tenths, from 0.3": lambda rng, n: (0.3 + rng.normal(0, 0.2, n)).round(1) - 0.3,
    "two columns, r = 0.9": lambda rng, n: rng.multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]], n),
    "three linked columns of whole numbers": _linked_counts,
}
ALTERNATIVES: dict[str, Draw] = {
    "normal, shifted by 0.3": lambda rng, n: rng.normal(0.3, 1, n),
    "Laplace, shifted by 0.3": lambda rng, n: rng.laplace(0.3, 1, n),
    "Cauchy, shifted by 0.5": lambda rng, n: rng.standard_cauchy(n) + 0.5,
    "exponential, less its median": lambda rng, n: rng.exponential(size=n) - np.log(2),
    "exponential, less 0.84": lambda rng, n: rng.exponential(size=n) - 0.84,
    "a fifth gain 2, the rest lose 0.3": lambda rng, n: rng.normal(
        np.where(rng.random(n) < 0.2, 2, -0.3), 0.7
    ),
    "two columns, each symmetric alone": _curved,
}
_TESTS: dict[str, Callable[..., bc.Result]] = {
    "BEAST": partial(bc.beast, n_resamples=_DRAWS),
    "Smoothed": partial(bc.beast, n_resamples=_DRAWS, subsampling="smoothed"),
    "Adaptive": partial(bc.adaptive_beast, n_resamples=_DRAWS),
    "Max BET": bc.max_bet,
}


def _rates(name: str, n: int, runs: int) -> list[float]:
    """Wilcoxon's test takes each column alone, with Bonferroni's factor."""
    rng, rejected = np.random.default_rng([n, *name.encode()]), []
    for _ in range(runs):
        data = (NULLS | ALTERNATIVES)[name](rng, n)
        pvalues = [test(data, centre=0, rng=rng).pvalue for test in _TESTS.values()]
        of_columns = np.atleast_1d(stats.wilcoxon(data.round(9), method="approx").pvalue)
        rejected.append(np.array([*pvalues, len(of_columns) * of_columns.min()]) <= _LEVEL)
    return list(np.mean(rejected, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2_000, help="data sets in each cell")
    runs = parser.parse_args().runs
    cells = [(name, n, runs) for name in NULLS for n in (60, 5_000)]
    cells += [(name, 100, runs) for name in ALTERNATIVES]
    print(f"| Data | n | {' | '.join(_TESTS)} | Wilcoxon |\n{'|---' * 7}|")
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        for (name, n, _), rates in zip(
            cells, pool.map(_rates, *zip(*cells, strict=True)), strict=True
        ):
            print(f"| {name} | {n:,} | {' | '.join(f'{rate:.3f}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main()
