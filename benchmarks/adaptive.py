"""The adaptive BEAST against the others, on the same data: `python -m benchmarks.adaptive`."""

import argparse
from collections.abc import Iterable, Iterator
from functools import cache, partial

import numpy as np
import pandas as pd

from beast_core._batches import no_progress
from beast_core._design.design import Design
from beast_core._inference.adaptive import adaptive_beast
from beast_core._inference.beast import beast
from beast_core._other_tests.outcome import Options
from beast_core._simulation import contenders
from beast_core._simulation.points import DEPTH, Point
from beast_core._simulation.scenarios import Scenario
from benchmarks.adaptive_shapes import HELD_BACK, TUNING
from benchmarks.timing import HEADER, Figure, side_by_side

_LEVEL = 0.1
_SEED = 2026
_NULL_DRAWS, _PERMUTATIONS = 2_000, 49
_BEST_POWER, _MOST_SHORT = 0.7, 0.15
_PILOT_RUNS, _FAR_BEHIND = 30, 0.3
_QUICK = ["adaptive", "beast", "spearman", "chatterjee"]


@cache
def _test(name: str, n: int) -> contenders.PValue:
    size = contenders.NullSize(_LEVEL, _NULL_DRAWS)
    return contenders.prepare(name, Point("noise", n, 0), size, _SEED)


def _against_the_best(
    shape: Scenario, names: list[str], n: int, runs: int, rng: np.random.Generator
) -> dict[str, object]:
    """At the noise where a quick test has about 0.7. Pilots have data sets of their own."""

    def power(noise: float, count: int, tests: list[str]) -> pd.Series:
        rejected = []
        for run in range(count):
            design = Design.of(list(shape.sample(n, noise, rng).to_numpy().T), DEPTH, rng)
            options = Options(DEPTH, _PERMUTATIONS, run, no_progress)
            rejected.append([_test(name, n)(design, options, run) <= _LEVEL for name in tests])
        return pd.DataFrame(rejected, columns=tests).mean()

    noise = 0.5
    for step in (0.25, 0.12, 0.06, 0.03):
        noise += step if power(noise, _PILOT_RUNS, _QUICK).max() > _BEST_POWER else -step
    pilot = power(noise, _PILOT_RUNS, names)
    found = power(noise, runs, ["adaptive", *pilot.index[pilot > pilot.max() - _FAR_BEHIND]])
    ours, others = found["adaptive"], found.drop("adaptive")
    return {"adaptive": ours, "best": others.idxmax(), "its power": others.max()}


def shape_figure(
    kind: str, shapes: Iterable[Scenario], names: list[str], n: int, runs: int
) -> Figure:
    rng = np.random.default_rng([_SEED, n, len(kind)])
    rows = {shape.title: _against_the_best(shape, names, n, runs, rng) for shape in shapes}
    power = pd.DataFrame.from_dict(rows, orient="index")
    print(f"n = {n:,}", power.round(2), sep="\n", end="\n\n", flush=True)
    gaps = power["adaptive"] - power["its power"]
    measured = f"mean {gaps.mean():+.2f}, worst {gaps.min():+.2f} ({gaps.idxmin()})"
    work = f"Adaptive less the best other test, {kind} shapes, n = {n:,}"
    return Figure(work, measured, f"≥ −{_MOST_SHORT}", gaps.min() >= -_MOST_SHORT)


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    for n, predictors in [(128, 1), (128, 2), (1_024, 1), (3_000, 1), (5_000, 1), (100_000, 1)]:
        x, y = rng.normal(size=(n, predictors)), rng.normal(size=n)
        ours, theirs = side_by_side(*(partial(t, x, y, rng=0) for t in (adaptive_beast, beast)))
        work = f"Adaptive BEAST, {predictors + 1} variables, n = {n:,}"
        yield Figure(work, f"{ours / theirs:.1f} × BEAST", "≤ 5 ×", ours <= 5 * theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=300, help="data sets per shape")
    parser.add_argument("--rows", type=int, default=128)
    parser.add_argument("--without", nargs="+", default=[], metavar="TEST", help="slow ones")
    options = parser.parse_args()
    left_out = {"oracle", "adaptive", *options.without}
    names = [name for name in contenders.tests_for("noise") if name not in left_out]
    found = [
        shape_figure(kind, shapes, names, options.rows, options.runs)
        for kind, shapes in (("held-back", HELD_BACK), ("tuning", TUNING))
    ]
    print(HEADER, *found, sep="\n")


if __name__ == "__main__":
    main()
