"""How often `beast` rejects on independent data: `python -m benchmarks.level`."""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

import beast_core as bc

_Case = Callable[[np.random.Generator, int], tuple[Any, dict[str, Any]]]
_LEVEL = 0.05
# (rows, share of the runs, resamples): a resampled p-value is valid with any number.
_SIZES = ((20, 1, 99), (128, 1, 99), (3_000, 0.5, 39), (10_000, 0.5, 39), (100_000, 0.15, 19))


def _stratified(rng: np.random.Generator, n: int) -> tuple[Any, dict[str, Any]]:
    strata = rng.choice(3, n, p=[0.6, 0.3, 0.1])
    return rng.normal(size=(2, n)) + 3 * strata, {"strata": strata}


def _rare(rng: np.random.Generator, n: int) -> Any:
    return rng.permuted(np.tile(np.arange(n) < 0.15 * n, (2, 1)), axis=1)


_CASES: dict[str, _Case] = {
    "Continuous": lambda rng, n: (rng.normal(size=(2, n)), {}),
    "Rounded": lambda rng, n: (rng.normal(size=(2, n)).round(), {}),
    "Zero-inflated": lambda rng, n: (rng.exponential(size=(2, n)) * _rare(rng, n), {}),
    "Binary": lambda rng, n: (_rare(rng, n), {}),
    "Two correlated pairs, depth 2": lambda rng, n: (
        rng.normal(size=(2, n, 1)) + 0.3 * rng.normal(size=(2, n, 2)),
        {"depth": 2},
    ),
    "Three shifted strata": _stratified,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2_000, help="data sets at the small sizes")
    most = parser.parse_args().runs
    sizes = [(n, round(share * most), resamples) for n, share, resamples in _SIZES]
    print(f"| Data | {' | '.join(f'n = {n:,}' for n, _, _ in sizes)} |")
    print("|---" * (len(sizes) + 1) + "|")
    for name, case in _CASES.items():
        print(f"| {name} | {' | '.join(f'{_rate(case, *s):.3f}' for s in sizes)} |", flush=True)
    errors = (f"{runs:,}; {(_LEVEL * (1 - _LEVEL) / runs) ** 0.5:.3f}" for _, runs, _ in sizes)
    print(f"| Runs; standard error | {' | '.join(errors)} |")


def _rate(case: _Case, n: int, runs: int, n_resamples: int) -> float:
    rng, rejected = np.random.default_rng(n), 0
    for _ in range(runs):
        groups, options = case(rng, n)
        rejected += bc.beast(*groups, n_resamples=n_resamples, rng=rng, **options).pvalue <= _LEVEL
    return rejected / runs


if __name__ == "__main__":
    main()
