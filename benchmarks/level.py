"""How often every test rejects under every null: `python -m benchmarks.level [WORD ...]`."""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import beast_core as bc
from benchmarks import comparators
from benchmarks.level_cases import CASES

_LEVEL = 0.05
_DRAWS = 19  # a resampled p-value is valid with any number, and 19 just reach the level
_DRAWS_FOR_TWO_PARTS = 39  # whose p-value is doubled
_SHORT, _LONG = (24, 128), 6_000  # the Gaussian null and χ²'s limit need 5,000 rows
_ELSEWHERE = ("max_bet", *comparators.TESTS)  # other tests whose level has its own table

_Test = Callable[..., bc.Result]
_TESTS: dict[str, _Test] = {
    "BEAST, random": partial(bc.beast, subsampling="random", n_subsamples=32),
    "BEAST, smoothed": partial(bc.beast, subsampling="smoothed"),
    "Adaptive": bc.adaptive_beast,
    "Max BET": bc.max_bet,
    "Stagewise": partial(bc.max_bet, stagewise=True),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose name holds one")
    parser.add_argument("--runs", type=int, default=500, help="data sets per short size")
    parser.add_argument("--csv", help="also write every rate to this file")
    options = parser.parse_args()
    names = [name for name in CASES if any(word in name for word in options.words or [""])]
    sizes = [*((n, options.runs) for n in _SHORT), (_LONG, options.runs // 5)]
    cells = [(name, n, runs) for name in names for n, runs in sizes]
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        rates = pd.concat(pool.map(_rates, *zip(*cells, strict=True)), ignore_index=True)
    if options.csv:
        rates.to_csv(options.csv, index=False)
    _print_summary(rates)


def _rates(name: str, n: int, runs: int) -> pd.DataFrame:
    rng = np.random.default_rng([n, *name.encode()])
    rejected = pd.DataFrame([_pvalues(*CASES[name](rng, n), rng, n) for _ in range(runs)])
    counts = {"rejected": (rejected <= _LEVEL).sum(), "runs": rejected.count()}
    return pd.DataFrame(counts).rename_axis("test").reset_index().assign(case=name, n=n)


def _pvalues(groups: Any, options: dict[str, Any], rng: Any, n: int) -> dict[str, float]:
    """Of every test that takes the data. A refusal is no run."""
    pvalues, results = {}, []
    draws = _DRAWS_FOR_TWO_PARTS if "cluster" in options else _DRAWS
    for title, test in _TESTS.items():
        if n == _LONG and "random" in title:
            continue
        taken = {k: v for k, v in options.items() if k != "depth" or title != "Adaptive"}
        if "BEAST" in title or title == "Adaptive":
            taken["n_resamples"] = draws
        try:
            results.append(result := test(*groups, rng=rng, **taken))
        except bc.InputError:
            continue
        pvalues[title] = result.pvalue
        if hasattr(result, "null_distribution"):
            pvalues[f"adjusted: {title}"] = result.interactions["adjusted_pvalue"].min()
    if results:
        others = bc.other_tests(results[-1], n_resamples=draws, rng=rng)["pvalue"]
        pvalues |= {f"other: {name}": p for name, p in others.items() if name not in _ELSEWHERE}
    return pvalues


def _print_summary(rates: pd.DataFrame) -> None:
    """A row per case, over all sizes. Then the cells that are furthest above the level."""
    pooled = rates.groupby(["case", "test"], sort=False)[["rejected", "runs"]].sum()
    table = (pooled["rejected"] / pooled["runs"]).unstack().loc[rates["case"].unique()]
    shown = table.reindex(columns=list(_TESTS))
    for heading, prefix in (("Corrected p", "adjusted"), ("Other tests", "other")):
        shown[f"{heading}, highest"] = table.filter(like=f"{prefix}:").max(axis="columns")
    print(f"| Data | {' | '.join(shown)} |\n{'|---' * (shown.shape[1] + 1)}|")
    for name, row in shown.iterrows():
        print(f"| {name} | {' | '.join('–' if np.isnan(r) else f'{r:.3f}' for r in row)} |")
    error = np.sqrt(_LEVEL * (1 - _LEVEL) / rates["runs"])
    rates = rates.assign(z=(rates["rejected"] / rates["runs"] - _LEVEL) / error)
    print(f"\nOf {len(rates):,} cells, {(rates['z'] > 2).sum()} are over 2 standard errors above:")
    print(rates.nlargest(12, "z").round(1).to_string(index=False))


if __name__ == "__main__":
    main()
