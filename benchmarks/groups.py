"""Power where one of k groups of 60 rows differs: `python -m benchmarks.groups`."""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import product, repeat
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import beast_core as bc
from beast_core._batches import no_progress
from beast_core._other_tests.groups import anderson_darling, kruskal_wallis
from beast_core._other_tests.outcome import Options

_ROWS, _LEVEL, _DRAWS = 60, 0.05, 499
_HUMP = 0.93
_DIFFERENCES: dict[str, Callable[[np.random.Generator], Any]] = {
    "does not differ": lambda rng: rng.normal(size=_ROWS),
    "is shifted by 0.45": lambda rng: rng.normal(0.45, 1, _ROWS),
    "is 1.55 times as wide": lambda rng: rng.normal(0, 1.55, _ROWS),
    "has humps at ±0.93, same variance": lambda rng: rng.normal(
        rng.choice([-_HUMP, _HUMP], _ROWS), np.sqrt(1 - _HUMP**2)
    ),
    "is exponential, same mean and variance": lambda rng: rng.exponential(size=_ROWS) - 1,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1_000, help="data sets per row")
    cells = list(product((2, 5), _DIFFERENCES))
    print("| Groups | One group | Adaptive | BEAST | Max BET | Kruskal-Wallis | Anderson-Darling |")
    print("|---" * 7 + "|")
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        powers = pool.map(_powers, cells, repeat(parser.parse_args().runs))
        for (k, difference), of_cell in zip(cells, powers, strict=True):
            print(f"| {k} | {difference} | {' | '.join(f'{p:.2f}' for p in of_cell)} |", flush=True)


def _powers(cell: tuple[int, str], runs: int) -> Any:
    k, difference = cell
    rng, labels = (
        np.random.default_rng([k, *difference.encode()]),
        np.repeat(list("abcde"[:k]), _ROWS),
    )
    pvalues = []
    for run in range(runs):
        y = np.append(_DIFFERENCES[difference](rng), rng.normal(size=_ROWS * (k - 1)))
        results = [
            test(labels, y, n_resamples=_DRAWS, rng=run) for test in (bc.adaptive_beast, bc.beast)
        ]
        design, options = results[0]._symmetry.design, Options(3, _DRAWS, run, no_progress)
        others = [bc.max_bet(labels, y, rng=run).pvalue]
        others += [test(design, options).pvalue for test in (kruskal_wallis, anderson_darling)]
        pvalues.append([*(result.pvalue for result in results), *others])
    return (np.array(pvalues) <= _LEVEL).mean(axis=0)


if __name__ == "__main__":
    main()
