"""One test, from a short table to a million rows."""

from collections.abc import Iterator
from functools import partial

import dcor
import numpy as np
from scipy import stats

import beast_core as bc
from beast_core._types import Floats
from benchmarks.timing import Figure, in_fresh_process, side_by_side


def figures() -> Iterator[Figure]:
    for n, factor, rounds in ((128, 4, 31), (2_000, 40, 1)):
        x, y = _pair(n)
        peer = partial(
            dcor.independence.distance_covariance_test, num_resamples=999, random_state=0
        )
        peer(*_pair(16))  # its first call compiles
        ours, theirs = side_by_side(
            partial(bc.beast, x, y, rng=0), partial(peer, x, y), rounds=rounds
        )
        yield Figure(
            f"`beast`, n = {n:,}, against `dcor`'s test, 999 resamples each",
            f"{theirs / ours:.3g} times faster ({ours:.3g} s, {theirs:.3g} s)",
            f"at least {factor}",
            theirs >= factor * ours,
        )

    long, shorter = _pair(1_000_000), _pair(100_000)
    ours, theirs, tenth = side_by_side(
        partial(bc.beast, *long, rng=0),
        partial(stats.spearmanr, *long),
        partial(bc.beast, *shorter, rng=0),
    )
    work = "`beast`, n = 1,000,000"
    for against, other, limit in (("`spearmanr`", theirs, 5), ("n = 100,000", tenth, 15)):
        measured = f"{ours / other:.3g} times as long ({ours:.3g} s, {other:.3g} s)"
        yield Figure(
            f"{work}, against {against}", measured, f"at most {limit}", ours <= limit * other
        )
    peak = in_fresh_process(_a_million)[1]
    yield Figure(f"{work}, peak memory of the process", f"{peak:.2f} GB", "under 1 GB", peak < 1)


def _pair(n: int) -> tuple[Floats, Floats]:
    x, noise = np.random.default_rng(0).normal(size=(2, n))
    return x, 0.2 * x**2 + noise


def _a_million() -> None:
    bc.beast(*_pair(1_000_000), rng=0)
