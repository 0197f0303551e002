"""A million rows under every design, and an adjusted test against a kernel test."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from causallearn.utils.KCI.KCI import KCI_CInd
from scipy import stats

import beast_core as bc
from benchmarks.timing import Figure, in_fresh_process, side_by_side

_ROWS = 1_000_000
# Each one's most seconds, in those of `spearmanr`.
_DESIGNS = {
    "five strata": 10,
    "three groups": 10,
    "a category": 10,
    "weights": 10,
    "subjects": 10,
    "one covariate": 15,
    "a series": 15,
    "places": 60,
}


def _test(design: str, n: int) -> Callable[[], object]:
    rng = np.random.default_rng(0)
    (x, y, z), group = rng.normal(size=(3, n)), rng.integers(5, size=n)
    test = partial(bc.beast, rng=0)
    return {
        "five strata": partial(test, x + group, y + group, strata=group),
        "three groups": partial(test, x, y, z),
        "a category": partial(test, np.array(list("abcde"))[group], y),
        "weights": partial(test, x, y, weights=np.exp(z / 2)),
        "places": partial(test, x, y, place=rng.random((n, 2))),
        "subjects": partial(test, x, y, cluster=rng.integers(n // 10, size=n)),
        "one covariate": partial(test, x + z, y + z, adjust=z),
        "a series": partial(test, x, y, time=np.arange(n)),
    }[design]


def _once(design: str) -> None:
    _test(design, _ROWS)()


def figures() -> Iterator[Figure]:
    x, y = np.random.default_rng(0).normal(size=(2, _ROWS))
    for design, most in _DESIGNS.items():
        calls = _test(design, _ROWS), partial(stats.spearmanr, x, y), _test(design, _ROWS // 10)
        ours, theirs, tenth = side_by_side(*calls, rounds=3 if most <= 20 else 1)
        peak = in_fresh_process(partial(_once, design))[1]
        yield Figure(
            f"`beast`, a million rows, {design}",
            f"{ours / theirs:.1f} × `spearmanr` ({ours:.1f} s), {ours / tenth:.1f} × a tenth of "
            f"the rows, {peak:.2f} GB",
            f"{most} ×, 13 ×, 1.5 GB",
            ours <= min(most * theirs, 13 * tenth) and peak <= 1.5,
        )

    x, y, z = np.random.default_rng(0).normal(size=(3, 2_000, 1))
    ours, theirs = side_by_side(
        lambda: bc.beast(x + z, y + z, adjust=z, rng=0),
        lambda: KCI_CInd().compute_pvalue(x + z, y + z, z),
        rounds=3,
    )
    measured = f"{theirs / ours:.0f} times faster ({ours:.3f} s, {theirs:.1f} s)"
    work = "`beast` with a covariate, n = 2,000, against causal-learn's KCI"
    yield Figure(work, measured, "at least 20", theirs >= 20 * ours)
