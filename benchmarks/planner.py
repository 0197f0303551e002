"""Whether the planned rows have their power: `python -m benchmarks.planner`.

Each answer is the Power page's, with up to 256 rows. The test is then called on new data sets as a
user would call it, with a null of its own each time.
"""

import argparse
from typing import Any

import numpy as np

import beast_core as bc
from beast_core import simulation
from beast_ui.power.settings import Settings

_CASES = (
    ("wave_2", "beast", 0.1),
    ("spiral", "beast", 0.1),
    ("parabolic", "beast", 0.1),
    ("normal", "beast", 0.05),
    ("checkerboard", "adaptive", 0.05),
    ("circle", "max_bet", 0.1),
    ("circle", "chi_square", 0.05),
    ("normal", "spearman", 0.05),
)
_OWN: dict[str, Any] = {"beast": bc.beast, "adaptive": bc.adaptive_beast}
_UNEVEN = 3  # further rows, with which the cells no longer fill evenly


def _planned(settings: Settings, test: str) -> int:
    study, runs, target = settings.study(), settings.runs, settings.target
    list(study.steps([test], runs, target=target))
    return int(simulation.rows_needed(study.table([test], runs, target=target))["n"][0])


def _power(settings: Settings, test: str, n: int, runs: int) -> float:
    rng, pvalues = np.random.default_rng([n, *test.encode()]), []
    for _ in range(runs):
        x, y = simulation.sample(settings.scenario, n=n, noise=settings.noise, rng=rng).to_numpy().T
        if test in _OWN:
            pvalues.append(_OWN[test](x, y, rng=rng).pvalue)
        else:
            others = bc.other_tests(bc.max_bet(x, y, rng=rng), tests=test, rng=rng)
            pvalues.append(others["pvalue"][test])
    return float(np.mean(np.array(pvalues) <= settings.level))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400, help="new data sets per figure")
    runs = parser.parse_args().runs
    print(f"| Scenario | Test | Level | Rows | Power | With {_UNEVEN} more rows |\n{'|---' * 6}|")
    for scenario, test, level in _CASES:
        settings = Settings(scenario, "n", largest_n=256, level=level)
        n = _planned(settings, test)
        powers = " | ".join(f"{_power(settings, test, k, runs):.2f}" for k in (n, n + _UNEVEN))
        names = f"{simulation.SCENARIOS[scenario]} | {simulation.TESTS[test]}"
        print(f"| {names} | {level} | {n} | {powers} |", flush=True)


if __name__ == "__main__":
    main()
