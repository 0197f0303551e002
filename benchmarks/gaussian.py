"""The level of the Gaussian null where it takes over: `python -m benchmarks.gaussian`.

Permutations of one table stand for data without dependence, and are judged by Gaussian draws.
"""

from collections.abc import Callable

import numpy as np

from beast_core._batches import no_progress, no_tick
from beast_core._design.design import Design
from beast_core._design.gaussian import MIN_ROWS
from beast_core._inference.adaptive import _combine, _evidence, _places
from beast_core._inference.adaptive_search import Layout, ScaleSearch
from beast_core._inference.beast import beast
from beast_core._types import Floats
from benchmarks.level_cases import CASES

_LEVELS = (0.05, 0.01)
_PERMUTATIONS, _DRAWS = 4_000, 20_000
_CASES = [name for name in CASES if name.startswith(("Continuous", "Three groups", "Strata:"))]


def _of_beast(name: str) -> tuple[Floats, Floats] | None:
    groups, options = CASES[name](np.random.default_rng(0), MIN_ROWS)
    gaussian = beast(*groups, **options, n_resamples=_DRAWS, rng=0)
    if gaussian.null != "gaussian":
        return None
    permuted = beast(*groups, **options, null="resample", n_resamples=_PERMUTATIONS, rng=1)
    return gaussian.null_distribution, permuted.null_distribution


def _of_adaptive(name: str) -> tuple[Floats, Floats] | None:
    groups, options = CASES[name](np.random.default_rng(0), MIN_ROWS)
    layout = Layout(Design.of(groups, 1, 0, strata=options.get("strata")), no_tick)
    if layout.draws.name != "gaussian":
        return None
    search = ScaleSearch(layout, no_tick)
    gaussian = search.simulate(_DRAWS, 0, no_progress)[0]
    layout.draws = layout.design.sampler.resampled(layout.drawn)
    permuted = ScaleSearch(layout, no_tick).simulate(_PERMUTATIONS, 1, no_progress)[0]
    scores = np.vstack([gaussian, permuted])
    combined = _combine(_evidence(scores, _places(scores)), search)
    return combined[:_DRAWS], combined[_DRAWS:]


def _rates(test: Callable[[str], tuple[Floats, Floats] | None], name: str) -> str:
    if (drawn := test(name)) is None:
        return "permutes"
    gaussian, permuted = drawn
    return ", ".join(f"{(permuted > np.quantile(gaussian, 1 - a)).mean():.3f}" for a in _LEVELS)


def main() -> None:
    print(f"| {MIN_ROWS:,} rows | BEAST at {_LEVELS} | Adaptive |\n|---|---|---|")
    for name in _CASES:
        print(f"| {name} | {_rates(_of_beast, name)} | {_rates(_of_adaptive, name)} |", flush=True)


if __name__ == "__main__":
    main()
