"""The screen's level, false discovery rate and power under strata, covariates, ties and designs.

Run it with `python -m benchmarks.screen_designs`.
"""

import argparse
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import signal, stats

import beast_core as bc
from beast_core._types import Floats
from benchmarks.screening import FDR, LEVELS, ROWS, SHAPES, planted, with_gaps
from benchmarks.timing import HEADER, Figure

MOST = 1.3  # times the nominal level


class Case(NamedTuple):
    """How independent noise becomes a table, and what the screen is told of its rows."""

    disturb: Callable[["Rows", Floats], Any]
    keywords: dict[str, Any]


class Rows:
    """Seven batches of unequal size, an age, subjects of five rows, and a time."""

    def __init__(self, rng: np.random.Generator, n: int) -> None:
        self.rng, self.batch = rng, rng.choice(7, n, p=np.arange(1, 8) / 28)
        self.age, self.subject = rng.uniform(-2, 2, n) + self.batch / 4, np.arange(n) // 5

    def table(self, values: Any, keywords: dict[str, Any]) -> pd.DataFrame:
        described = {"batch": np.array(list("abcdefg"))[self.batch], "age": self.age}
        described |= {"subject": self.subject, "day": np.arange(len(self.age))}
        named = [str(name) for names in keywords.values() for name in np.atleast_1d(names)]
        return pd.concat([pd.DataFrame(values), pd.DataFrame(described)[named]], axis=1)

    def shifts(self, noise: Floats) -> Floats:
        return noise + self.rng.normal(0, 2, (7, noise.shape[1]))[self.batch]

    def scales(self, noise: Floats) -> Floats:
        shared = np.exp(self.rng.normal(size=(7, 1)))
        return np.asarray(
            noise * (shared * self.rng.uniform(0.5, 2, (7, noise.shape[1])))[self.batch]
        )

    def curves(self, noise: Floats) -> Floats:
        forms = np.column_stack([np.sin(2 * self.age), self.age**2 / 2, np.abs(self.age)])
        return np.asarray(noise + forms @ self.rng.normal(size=(3, noise.shape[1])))

    def spreads(self, noise: Floats) -> Floats:
        return self.curves(noise * np.exp(self.age / 2)[:, None])

    def subjects(self, noise: Floats) -> Floats:
        return noise + self.rng.normal(size=(self.subject.max() + 1, noise.shape[1]))[self.subject]

    def series(self, noise: Floats) -> Floats:
        trend = np.outer(np.linspace(0, 3, len(noise)), self.rng.normal(size=noise.shape[1]))
        return np.asarray(signal.lfilter([1], [1, -0.6], noise, axis=0) + trend)


def answers(values: Floats) -> Floats:
    """Six-point items, counts that are mostly 0, and yes/no, in turn."""
    cuts = [-1.5, -0.7, 0, 0.5, 1.2], [0.8, 1.4, 2, 2.6], [1.3]
    return np.array(
        [np.digitize(column, cuts[j % 3]) for j, column in enumerate(values.T)], float
    ).T


def categories(values: Floats) -> pd.DataFrame:
    """Every fourth column has five unordered values."""
    frame = pd.DataFrame(answers(values))
    for j in range(0, values.shape[1], 4):
        frame[j] = np.array(list("cadbe"))[np.digitize(values[:, j], [-1, -0.2, 0.8, 1.6])]
    return frame


BATCH, AGE, BOTH = {"strata": "batch"}, {"adjust": "age"}, {"adjust": ["batch", "age"]}
BY_PRODUCTS = {
    "Batch shifts": Case(Rows.shifts, BATCH),
    "Batch scales": Case(Rows.scales, BATCH),
    "A non-linear covariate": Case(Rows.curves, AGE),
    "A covariate that moves the spread too": Case(Rows.spreads, AGE),
    "Batches and a covariate, 10% missing": Case(
        lambda rows, noise: with_gaps(rows.rng, rows.shifts(rows.curves(noise)), 0.1), BOTH
    ),
    "Heavy ties": Case(lambda _, noise: answers(noise), {}),
    "Heavy ties in batches": Case(lambda rows, noise: answers(rows.shifts(noise) / 2), BATCH),
    "Heavy ties and a covariate": Case(lambda rows, noise: answers(rows.curves(noise) / 1.5), AGE),
    "Categories and ties": Case(lambda _, noise: categories(noise), {}),
    "Categories in batches": Case(lambda rows, noise: categories(rows.shifts(noise) / 2), BATCH),
    "Categories and a covariate": Case(lambda rows, e: categories(rows.curves(e) / 1.5), AGE),
}
BY_PAIRS = {
    "Clusters": Case(Rows.subjects, {"cluster": "subject"}),
    "Clusters, categories and ties": Case(
        lambda rows, noise: categories(rows.subjects(noise)), {"cluster": "subject"}
    ),
    "Clusters and a covariate": Case(
        lambda rows, noise: rows.curves(rows.subjects(noise)), {"cluster": "subject", **AGE}
    ),
    "Series": Case(Rows.series, {"time": "day"}),
    "Series and a covariate": Case(
        lambda rows, noise: rows.curves(rows.series(noise)), {"time": "day", **AGE}
    ),
}


def null_pvalues(case: Case, n: int, width: int, depth: int, seed: int) -> Floats:
    rows = Rows(np.random.default_rng(seed), n)
    frame = rows.table(case.disturb(rows, rows.rng.normal(size=(n, width))), case.keywords)
    return bc.screen(frame, **case.keywords, depth=depth, rng=seed).pairs["pvalue"].to_numpy(float)


def discoveries(case: Case, seed: int, each: int = 10, noise_columns: int = 300) -> tuple[int, int]:
    """The planted pairs that were found, and the false discoveries."""
    rows = Rows(np.random.default_rng(seed), ROWS)
    values = planted(rows.rng, each, noise_columns)
    frame = rows.table(case.disturb(rows, values / values.std(axis=0)), case.keywords)
    found = bc.screen(frame, **case.keywords, fdr=FDR, rng=seed).pairs.query("significant")
    x, y = (found[side].to_numpy(int) for side in "xy")
    true = int(((x % 2 == 0) & (y == x + 1) & (x < 2 * each * len(SHAPES))).sum())
    return true, len(found) - true


def planted_figures(runs: int) -> Iterator[Figure]:
    for name in ("Batch shifts", "Batch scales", "A non-linear covariate", "Heavy ties"):
        true, false = np.array([discoveries(BY_PRODUCTS[name], seed) for seed in range(runs)]).T
        shares = false / np.maximum(true + false, 1)
        rate = f"{shares.mean():.3f} ± {stats.sem(shares):.3f}; {true.mean():.1f} of 30 found"
        yield Figure(f"{name}: FDR", rate, f"at most {FDR}", shares.mean() <= FDR)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["level", "planted", "pairs"])
    parser.add_argument("--depth", type=int, default=2)
    parser.add_argument("--rows", type=int, default=ROWS)
    parser.add_argument("--width", type=int, default=1_400, help="of each table of `level`")
    parser.add_argument("--runs", type=int, default=2, help="tables per case")
    options = parser.parse_args()
    print(HEADER)
    if options.part == "planted":
        print(*planted_figures(options.runs), sep="\n")
        return
    by_pairs = options.part == "pairs"
    n, width, levels = (200, 16, LEVELS[:1]) if by_pairs else (options.rows, options.width, LEVELS)
    for name, case in (BY_PAIRS if by_pairs else BY_PRODUCTS).items():
        tables = [null_pvalues(case, n, width, options.depth, seed) for seed in range(options.runs)]
        ratios = [(np.concatenate(tables) <= level).mean() / level for level in levels]
        measured = ", ".join(f"{ratio:.2f}" for ratio in ratios)
        work = f"{name}, {sum(map(len, tables)):,} pairs: times the level {levels}"
        print(Figure(work, measured, f"at most {MOST}", max(ratios) <= MOST), flush=True)


if __name__ == "__main__":
    main()
