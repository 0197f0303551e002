"""The screen's speed, memory, level and power.

`figures` gives speed and memory. `python -m benchmarks.screening` runs the simulations.
"""

import argparse
import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from beast_core._expansion.bits import level_signs, rank_levels
from beast_core._screening.screen import screen
from beast_core._types import Floats, Ints
from benchmarks.timing import HEADER, Figure, in_fresh_process, side_by_side

ROWS = 817
FDR = 0.05
LEVELS = (0.05, 0.001, 0.0001)
SHAPES = ("parabola", "circle", "cross")

Maker = Callable[[np.random.Generator, int], Floats]  # a table with this many columns


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    complete = rng.normal(size=(ROWS, 2_000))
    gapped = with_gaps(rng, complete, 0.05)
    described = pd.DataFrame(complete).assign(
        batch=rng.integers(7, size=ROWS), age=rng.random(ROWS)
    )
    batched, aged = described.drop(columns="age"), described.drop(columns="batch")
    spearman, ours, with_missing, within, beyond = side_by_side(
        lambda: stats.spearmanr(complete),
        lambda: screen(complete, rng=0),
        lambda: screen(gapped, rng=0),
        lambda: screen(batched, strata="batch", rng=0),
        lambda: screen(aged, adjust="age", rng=0),
        rounds=3,
    )
    yield Figure(
        "`screen`, 817 × 2,000",
        f"{ours:.2f} s, {ours / spearman:.2f} times `spearmanr` ({spearman:.2f} s)",
        "at most 2 times",
        ours <= 2 * spearman,
    )
    for case, seconds, most in (
        ("5% missing", with_missing, 3),
        ("seven strata", within, 2),
        ("a covariate", beyond, 4),
    ):
        yield Figure(
            f"`screen`, 817 × 2,000, {case}",
            f"{seconds:.2f} s, {seconds / ours:.2f} times the plain screen",
            f"at most {most} times",
            seconds <= most * ours,
        )
    for case, work in (
        ("strata", partial(_widest, strata=0)),
        ("a covariate", partial(_widest, adjust=0)),
    ):
        memory = in_fresh_process(work)[1]
        yield Figure(f"817 × 16,000, {case}: memory", f"{memory:.2f} GB", "under 2 GB", memory < 2)
    seconds, memory = in_fresh_process(_widest)
    wide, narrow = 1e6 * seconds / math.comb(16_000, 2), 1e6 * ours / math.comb(2_000, 2)
    yield Figure("`screen`, 817 × 16,000: memory", f"{memory:.2f} GB", "under 2 GB", memory < 2)
    yield Figure(
        "`screen`, 817 × 16,000: time",
        f"{seconds:.0f} s, {wide:.2f} µs a pair",
        f"at most the {narrow:.2f} µs of 2,000 columns",
        wide <= narrow,
    )


def _widest(**keywords: Any) -> None:
    values = np.random.default_rng(0).normal(size=(ROWS, 16_000))
    if "strata" in keywords:
        values[:, 0] = np.arange(ROWS) % 7
    screen(values, **keywords, rng=0)


def with_gaps(rng: np.random.Generator, values: Floats, share: float) -> Floats:
    return np.where(rng.random(values.shape) < share, np.nan, values)


def tied(rng: np.random.Generator, width: int, rows: int = ROWS, missing: float = 0.05) -> Floats:
    """Rounded measurements, sparse counts and rare events, in turn."""
    values = np.round(rng.normal(size=(rows, width)), 1)
    values[:, 1::3] = rng.poisson(1, values[:, 1::3].shape)
    values[:, 2::3] = rng.random(values[:, 2::3].shape) < max(0.05, 4 / rows)
    return with_gaps(rng, values, missing)


def same_gaps(rng: np.random.Generator, width: int, rows: int) -> Floats:
    """All columns but the first have values in the same few rows."""
    values = rng.normal(size=(ROWS, width))
    values[rows:, 1:] = np.nan
    return values


def selected(rng: np.random.Generator, width: int, chance: Callable[[Floats], Floats]) -> Floats:
    """Even and odd columns share a third of the rows, and each column's own values decide which.

    `chance` weighs a value's quantile. On those rows an even and an odd column are independent.
    """
    shared, present = ROWS // 3, 2 * ROWS // 3
    quantiles = (np.arange(present) + 0.5) / present
    lots = rng.exponential(size=(width, present)) / (chance(quantiles) + 1e-9)
    drawn = quantiles[np.argsort(lots, axis=1)].T
    values = np.full((2 * present - shared, width), np.nan)
    values[:shared] = rng.permuted(drawn[:shared], axis=0)
    values[shared:present, ::2], values[present:, 1::2] = drawn[shared:, ::2], drawn[shared:, 1::2]
    return values


NULLS: dict[str, Maker] = {
    "817 rows, ties, 5% missing": tied,
    "817 rows, ties, 50% missing": partial(tied, missing=0.5),
    "817 rows, ties, 85% missing": partial(tied, missing=0.85),
    "4,000 rows, ties, 5% missing": partial(tied, rows=4_000),
    "100 rows, ties, 5% missing": partial(tied, rows=100),
    "20 rows, ties, 5% missing": partial(tied, rows=20),
    "16 rows, ties, complete": partial(tied, rows=16, missing=0),
    "The same 24 of 817 rows present": partial(same_gaps, rows=24),
    "Shared rows lean to high values": partial(selected, chance=lambda u: u),
    "Shared rows are the upper half": partial(selected, chance=lambda u: 1.0 * (u > 0.5)),
    "Shared rows are both tails": partial(selected, chance=lambda u: 1.0 * (abs(u - 0.5) > 0.25)),
    "Shared rows avoid the quartiles": partial(
        selected, chance=lambda u: 1.0 * (abs(4 * u % 1 - 0.5) < 0.25)
    ),
}


def null_pvalues(make: Maker, width: int, depth: int, seed: int) -> Floats:
    """The p-values of all pairs of an even and an odd column."""
    rng = np.random.default_rng(seed)
    pairs = screen(make(rng, width), depth=depth, rng=rng).pairs
    mixed = (pairs["x"].astype(int) + pairs["y"].astype(int)) % 2 == 1
    return pairs.loc[mixed, "pvalue"].to_numpy(float)


def planted(rng: np.random.Generator, each: int, noise_columns: int) -> Floats:
    """Columns 2k and 2k + 1 form a shape, noisy enough to be missed at times; then pure noise."""
    columns: list[Floats] = []
    for shape in np.repeat(SHAPES, each):
        u, (e, f) = rng.uniform(-1, 1, ROWS), rng.normal(0, rng.uniform(0.8, 1.1), (2, ROWS))
        if shape == "parabola":
            columns += [u, u**2 + 1.15 * e]
        elif shape == "circle":
            columns += [np.cos(np.pi * u) + 0.5 * e, np.sin(np.pi * u) + 0.5 * f]
        else:
            columns += [u + 0.45 * e, u * rng.choice([-1, 1], ROWS) + 0.45 * f]
    return np.column_stack([*columns, rng.normal(size=(ROWS, noise_columns))])


def max_bet_pvalues(values: Floats) -> Floats:
    """Exact, at depth 2, for all pairs of complete columns without ties, as in `triu_indices`."""
    n, width = values.shape
    levels = rank_levels(np.argsort(np.argsort(values, axis=0), axis=0), n, 2)
    positive = [(level_signs(levels, mask) > 0).astype(float) for mask in (1, 2, 3)]
    smallest = np.ones((width, width))
    for f, g in itertools.product(positive, repeat=2):
        a, b = int(f[:, 0].sum()), int(g[:, 0].sum())
        both = np.arange(n + 1)
        size, chance = abs(4 * both + n - 2 * a - 2 * b), stats.hypergeom.pmf(both, n, a, b)
        smallest = np.minimum(smallest, ((size >= size[:, None]) @ chance)[(f.T @ g).astype(int)])
    return np.minimum(1, 9 * smallest[np.triu_indices(width, 1)])


def discoveries(each: int, noise_columns: int, seed: int) -> pd.DataFrame:
    """For the screen and for Max BET: the shapes found, and the false discoveries."""
    rng = np.random.default_rng(seed)
    values = planted(rng, each, noise_columns)
    found = screen(values, fdr=FDR, rng=rng).pairs.query("significant")
    by_max_bet = stats.false_discovery_control(max_bet_pvalues(values)) <= FDR

    def tally(x: Ints, y: Ints) -> list[int]:
        true = (x % 2 == 0) & (y == x + 1) & (x < 2 * each * len(SHAPES))
        return [*np.bincount(x[true] // (2 * each), minlength=len(SHAPES)), int((~true).sum())]

    rows = {
        "screen": tally(found["x"].to_numpy(int), found["y"].to_numpy(int)),
        "Max BET": tally(*(side[by_max_bet] for side in np.triu_indices(values.shape[1], 1))),
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*SHAPES, "false"])


def simulation_figures(runs: int = 40, each: int = 10) -> Iterator[Figure]:
    pvalues = np.concatenate([null_pvalues(tied, 1_400, 2, seed) for seed in range(4)])
    work = f"{len(pvalues):,} independent pairs of 817 rows, with ties and 5% missing"
    common, rare = (float((pvalues <= level).mean()) for level in LEVELS[:2])
    yield Figure(f"{work}: p ≤ 0.05", f"{common:.4f}", "0.03 to 0.06", 0.03 <= common <= 0.06)
    yield Figure("The same: p ≤ 0.001", f"{rare:.5f}", "below 0.0015", rare < 0.0015)

    tables = [discoveries(each, 500, seed) for seed in range(runs)]
    total = pd.concat(tables).groupby(level=0).sum()
    for shape in SHAPES:
        ours, theirs = total[shape]["screen"], total[shape]["Max BET"]
        work = f"Found, of {runs * each} planted among 500 noise columns: {shape}"
        yield Figure(work, f"{ours}", f"more than Max BET's {theirs}", ours > theirs)
    shares = [table["false"]["screen"] / max(table.loc["screen"].sum(), 1) for table in tables]
    rate, error = float(np.mean(shares)), float(stats.sem(shares))
    work = f"False discovery rate, mean of those {runs} screens"
    yield Figure(work, f"{rate:.3f} ± {error:.3f}", f"at most {FDR}", rate <= FDR)


def main() -> None:
    parser = argparse.ArgumentParser(description="Simulate the level and the power of `screen`.")
    parser.add_argument("--depth", type=int, default=2, help="of the table of levels")
    depth = parser.parse_args().depth
    if depth == 2:
        print(HEADER, *simulation_figures(), "", sep="\n", flush=True)
    print("| Independent columns |", " | ".join(f"p ≤ {level}" for level in LEVELS), "|")
    print("|---" * (1 + len(LEVELS)) + "|")
    for name, make in NULLS.items():
        pvalues = null_pvalues(make, 1_400, depth, seed=0)
        shares = (
            np.format_float_positional((pvalues <= a).mean(), 2, fractional=False, trim="-")
            for a in LEVELS
        )
        print(f"| {name} |", " | ".join(shares), "|", flush=True)


if __name__ == "__main__":
    main()
