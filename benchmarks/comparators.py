"""The level of MINT, Fisher exact scanning, MultiFIT and BERET: `python -m benchmarks.comparators`.

`benchmarks.level` draws too few permutations for BERET to reach the level.
"""

import argparse
from contextlib import suppress

import numpy as np

import beast_core as bc
from benchmarks.level_cases import CASES

TESTS = ("mint", "fisher_scanning", "multifit", "beret")
_LEVEL = 0.05
_DRAWS = 79  # a quarter of the level is then one draw in 80
_SIZES = (40, 128)
_CASES = (
    *("Continuous", "Rounded", "Zero-inflated", "Binary"),
    *("Two predictors", "Strata: continuous", "Strata: tied"),
)


def _rates(case: str, n: int, runs: int) -> list[str]:
    """Of the data sets that a test takes, the share that it rejects."""
    rng = np.random.default_rng([n, *case.encode()])
    rejected: dict[str, list[bool]] = {test: [] for test in TESTS}
    for _ in range(runs):
        groups, options = CASES[case](rng, n)
        result = bc.max_bet(*groups, rng=rng, **options)
        for test in TESTS:
            with suppress(bc.InputError):
                table = bc.other_tests(result, tests=test, n_resamples=_DRAWS, rng=rng)
                rejected[test].append(table["pvalue"][test] <= _LEVEL)
    return [
        f"{np.mean(rejections):.3f}" + f" of {len(rejections):,}" * (len(rejections) < runs)
        if rejections
        else "–"
        for rejections in rejected.values()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="data sets per case and size")
    runs = parser.parse_args().runs
    print(f"| Data | n | {' | '.join(TESTS)} |\n{'|---' * (len(TESTS) + 2)}|")
    for case in _CASES:
        for n in _SIZES:
            print(f"| {case} | {n} | {' | '.join(_rates(case, n, runs))} |", flush=True)


if __name__ == "__main__":
    main()
