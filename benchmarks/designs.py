"""Level, power and time beyond plain rows: `python -m benchmarks.designs [WORD ...]`.

With --peers, KCI, RCoT and DcorrX run on the same data sets, where they apply.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import beast_core as bc
from beast_core._batches import no_tick
from beast_core._design.design import Design, designs_of
from beast_core._inference.adaptive import _plan_on
from beast_core._inference.beast import _Options, _Run
from beast_core._inference.max_bet import plan_on
from beast_core._inference.parts import joined
from benchmarks.design_cases import ALTERNATIVES, NULLS, Case
from benchmarks.held_back import HELD_BACK

_LEVEL, _MOST = 0.05, 0.075
_SIZES, _LONG, _PEER_ROWS = (60, 200, 3_000), 1_500, 200
_OURS = ("Adaptive", "BEAST", "Max BET", "Screen")
_PEERS = ("KCI", "RCoT", "DcorrX", "Shapiro-Wilk")
_PEER_RUNS = 100
_NULL_DRAWS = 39  # a resampled p-value is valid with any number of draws
_CASES: dict[str, tuple[Case, tuple[int, ...]]] = {
    **{name: (case, (n,)) for name, (case, n) in ALTERNATIVES.items()},
    **HELD_BACK,
    **{name: (case, _SIZES) for name, case in NULLS.items()},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose name holds one")
    parser.add_argument("--runs", type=int, default=400, help="data sets per short size")
    parser.add_argument("--rows", type=int, default=0, help="leave out shorter tables")
    parser.add_argument("--csv", help="also write every rate to this file")
    parser.add_argument("--peers", action="store_true", help="also run KCI, RCoT and DcorrX")
    parser.add_argument("--workers", type=int, help="processes; by default one for each core")
    options = parser.parse_args()
    names = [name for name in _CASES if any(word in name for word in options.words or [""])]
    cells = [
        (name, n, options.runs // (4 if n >= _LONG else 1), 0)
        for name in names
        for n in _CASES[name][1]
        if n >= options.rows
    ]
    rates_of = partial(_rates, peers=options.peers)
    with ProcessPoolExecutor(options.workers, initializer=threadpool_limits, initargs=(1,)) as pool:
        rates = pd.concat(pool.map(rates_of, *zip(*cells, strict=True)), ignore_index=True)
        # Among hundreds of cells some pass the limit by chance. Fresh data sets settle those.
        high = rates[rates["test"].isin(_OURS) & ~rates["case"].isin(ALTERNATIVES)]
        high = high[high["rate"] > _MOST]
        again = [
            pool.submit(_rates, *cell, 4 * int(of_cell["runs"].max()), 1, tuple(of_cell["test"]))
            for cell, of_cell in _by_cell(high)
        ]
        rates = pd.concat([rates, *(each.result() for each in again)], ignore_index=True)
    if options.csv:
        rates.to_csv(options.csv, index=False)
    print_tables(rates)


def _by_cell(rates: pd.DataFrame) -> Iterable[tuple[tuple[str, int], pd.DataFrame]]:
    for _, of_cell in rates.groupby(["case", "n"], sort=False):
        yield (of_cell["case"].iloc[0], int(of_cell["n"].iloc[0])), of_cell


def _rates(
    name: str, n: int, runs: int, repeat: int, only: tuple[str, ...] = (), peers: bool = False
) -> pd.DataFrame:
    """A refusal is no run, and is counted apart."""
    rng, records = np.random.default_rng([n, repeat, *name.encode()]), []
    for run in range(runs):
        groups, options = _CASES[name][0](rng, n)
        tests = _ours(options) if name in ALTERNATIVES else on_one_design(options)
        if name not in ALTERNATIVES and (screen := _screen(groups, options)):
            tests["Screen"] = screen
        if peers and (name in ALTERNATIVES or (n == _PEER_ROWS and run < _PEER_RUNS)):
            tests |= _peers(groups, options)
        for title in only or tests:
            start = time.perf_counter()
            try:
                pvalue = tests[title](groups, run)
            except bc.InputError:
                pvalue = np.nan
            records.append((title, pvalue, time.perf_counter() - start))
    table = pd.DataFrame(records, columns=["test", "pvalue", "seconds"])
    table["rate"] = (table["pvalue"] <= _LEVEL).where(table["pvalue"].notna()).astype(float)
    rates = table.groupby("test", sort=False).agg(
        rate=("rate", "mean"),
        runs=("rate", "count"),
        tried=("rate", "size"),
        seconds=("seconds", "median"),
    )
    return rates.reset_index().assign(case=name, n=n, repeat=repeat)


_Test = Callable[[list[Any], int], float]


def _ours(options: dict[str, Any]) -> dict[str, _Test]:
    def run(test: Callable[..., bc.Result], groups: list[Any], seed: int) -> float:
        return test(*groups, **options, rng=seed).pvalue

    functions: list[Callable[..., bc.Result]] = [bc.adaptive_beast, bc.beast, bc.max_bet]
    return {title: partial(run, test) for title, test in zip(_OURS, functions, strict=False)}


def on_one_design(options: dict[str, Any]) -> dict[str, _Test]:
    """The same tests with few draws. They share the adjustment, which takes most of the time."""
    designs: list[Design] = []

    def run(plan_of: Callable[[Design], bc.Plan[Any]], groups: list[Any], seed: int) -> float:
        if not designs:
            designs.extend(designs_of(groups, 3, seed, no_tick, **options))
        return float(joined(list(map(plan_of, designs))).run().pvalue)

    settings = _Options(3, 128, None, "auto", "auto", _NULL_DRAWS)
    planners: list[Callable[[Design], bc.Plan[Any]]] = [
        lambda design: _plan_on(design, _NULL_DRAWS, no_tick),
        lambda design: _Run(design, settings).plan(None),
        lambda design: plan_on(design, "auto", False, 3),
    ]
    return {title: partial(run, plan_of) for title, plan_of in zip(_OURS, planners, strict=False)}


def _screen(groups: list[Any], options: dict[str, Any]) -> _Test | None:
    """The pair as a table of two columns. A screen takes no sets of variables, and no lags."""
    if len(groups) != 2 or any(np.ndim(group) > 1 for group in groups) or "lags" in options:
        return None

    def run(groups: list[Any], seed: int) -> float:
        columns = dict(zip("xy", groups, strict=True))
        keywords: dict[str, Any] = {"season": options.get("season")}
        for keyword in ("adjust", "cluster", "time", "place", "weights"):
            if options.get(keyword) is not None:
                described = pd.DataFrame(options[keyword]).add_prefix(keyword)
                columns |= {str(name): column.to_numpy() for name, column in described.items()}
                keywords[keyword] = list(described.columns)
        result = bc.screen(pd.DataFrame(columns), **keywords, rng=seed)
        return float(result.pairs["pvalue"].iloc[0])

    return run


def _peers(groups: list[Any], options: dict[str, Any]) -> dict[str, _Test]:
    """At their defaults, but for DcorrX's draws. They take two columns of numbers."""
    from causallearn.utils.cit import CIT
    from hyppo.time_series import DcorrX
    from scipy import stats

    given = {name for name, value in options.items() if value is not None}
    if any(np.ndim(group) > 1 or group.dtype.kind == "U" for group in groups):
        return {}
    if options.get("family") == "norm":
        return {"Shapiro-Wilk": lambda groups, seed: float(stats.shapiro(groups[0]).pvalue)}

    def conditional(method: str, groups: list[Any], seed: int, **settings: Any) -> float:
        table = np.column_stack([*groups, options["adjust"]]).astype(float)
        np.random.seed(seed)  # noqa: NPY002, as RCoT draws its features from the global generator
        with warnings.catch_warnings(action="ignore"):
            return float(CIT(table, method, **settings)(0, 1, range(2, table.shape[1])))

    def dcorrx(groups: list[Any], seed: int) -> float:
        test, columns = DcorrX(max_lag=options.get("lags", 0)), (1.0 * group for group in groups)
        return float(test.test(*columns, reps=39, random_state=seed)[1])

    if len(groups) == 2 and given == {"adjust"} and isinstance(options["adjust"], np.ndarray):
        return {
            "KCI": partial(conditional, "kci"),
            "RCoT": partial(conditional, "rcit", rcit=False),
        }
    is_series = len(groups) == 2 and "time" in given and not given & {"adjust", "cluster"}
    return {"DcorrX": dcorrx} if is_series else {}


def print_tables(rates: pd.DataFrame) -> None:
    latest = rates.drop_duplicates(["case", "n", "test"], keep="last")
    for title, cases in (("Nulls", NULLS), ("Held back", HELD_BACK)):
        print(f"\n{title}: {' / '.join(_OURS)}; * from the fresh data sets")
        print(f"| Data | {' | '.join(f'n = {n:,}' for n in _SIZES)} | Peers, n = {_PEER_ROWS} |")
        print("|---" * 5 + "|")
        for name, case in latest[latest["case"].isin(cases)].groupby("case", sort=False):
            sizes = [_sized_cell(case, low, high) for low, high in pairwise([0, *_SIZES])]
            print(f"| {name} | {' | '.join(sizes)} | {_peer_cell(case)} |")
    print(f"\nPower\n| Data | n | {' / '.join(_OURS[:3])} | Peers |\n" + "|---" * 4 + "|")
    power = latest[latest["case"].isin(ALTERNATIVES)]
    for name, case in power.groupby("case", sort=False):
        print(f"| {name} | {ALTERNATIVES[str(name)][1]} | {_cell(case, 2)} | {_peer_cell(case)} |")
    if power.empty:
        return
    times = power.assign(design=power["case"].str.partition(":")[0])
    print("\nMilliseconds on one core, in the power study")
    print((1000 * times.pivot_table("seconds", "design", "test", "median")).round(1).to_string())


def _sized_cell(rates: pd.DataFrame, low: int, high: int) -> str:
    """A real table may be shorter than the column's heading says."""
    rates = rates[(rates["n"] > low) & (rates["n"] <= high)]
    if rates.empty:
        return "–"
    n = rates["n"].iloc[0]
    return _cell(rates) if n == high else f"{_cell(rates)} (n = {n:,})"


def _cell(rates: pd.DataFrame, digits: int = 3) -> str:
    ours = rates[rates["test"].isin(_OURS)].set_index("test")
    ours = ours.reindex([test for test in _OURS if test in ours.index])
    marks = np.where(ours["repeat"] == 1, "\\*", "")
    text = " / ".join(f"{r:.{digits}f}{mark}" for r, mark in zip(ours["rate"], marks, strict=True))
    refused = (1 - ours["runs"] / ours["tried"]).max()
    return f"{text} ({refused:.0%} refused)" if refused >= 0.02 else text


def _peer_cell(rates: pd.DataFrame) -> str:
    of_peers = rates[rates["test"].isin(_PEERS)]
    return (
        ", ".join(f"{t} {r:.2f}" for t, r in zip(of_peers["test"], of_peers["rate"], strict=True))
        or "–"
    )


if __name__ == "__main__":
    main()
