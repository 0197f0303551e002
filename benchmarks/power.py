"""The paper's study: `python -m benchmarks.power` rewrites its stored run and its figures."""

import argparse
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from beast_core import simulation
from beast_core._simulation.scenarios import PAPER_SCENARIOS
from beast_core.figures._power import power_curves
from beast_ui.power.paper import FIGURES, STORED
from beast_ui.power.settings import LEVELS, SIZES, Settings
from benchmarks.timing import Figure, in_fresh_process

_DOCS = Path(__file__).parents[1] / "docs"
_NULL_DRAWS = 100_000
_RUNS = 300  # about a quarter of an hour on one core
_SEED = 0
_FIRST_RUNS = 10


def simulate(path: Path, runs: int, resume: bool) -> pd.DataFrame:
    """Saves after each scenario, beside `path`, which the page may be reading meanwhile."""
    unfinished, tables = path.with_suffix(".unfinished.csv"), {}
    if resume and (source := unfinished if unfinished.exists() else path).exists():
        saved = pd.read_csv(source)
        tables = dict(list(saved[saved["runs"] == runs].groupby("scenario", sort=False)))
    for scenario in PAPER_SCENARIOS:
        if scenario not in tables:
            tables[scenario] = curves(scenario, list(simulation.tests_for(scenario)), runs)
        _save(pd.concat(tables.values()), unfinished)
    return pd.read_csv(unfinished.replace(path))


def redo(path: Path, tests: Sequence[str]) -> pd.DataFrame:
    """Only these tests' curves, on the data sets that the other curves have seen."""
    saved = pd.read_csv(path if path.exists() else STORED)
    tables, runs = [saved[~saved["test"].isin(tests)]], int(saved["runs"].max())
    for scenario in PAPER_SCENARIOS:
        if fitting := [test for test in tests if test in simulation.tests_for(scenario)]:
            tables.append(curves(scenario, fitting, runs))
    _save(pd.concat(tables), path)
    return pd.read_csv(path)


def curves(scenario: str, tests: Sequence[str], runs: int, **options: Any) -> pd.DataFrame:
    start, options = time.process_time(), options | {"null_draws": _NULL_DRAWS, "rng": _SEED}
    table = simulation.power(scenario, tests=tests, runs=runs, **options)
    print(f"{scenario}: {time.process_time() - start:.0f} s", flush=True)
    return table.round(4).assign(seed=_SEED)


def _save(table: pd.DataFrame, path: Path) -> None:
    """In one order, so that the file changes only where a number does."""
    places = {name: k for k, name in enumerate([*PAPER_SCENARIOS, *simulation.TESTS])}
    ordered = table.sort_values(["scenario", "test"], key=lambda x: x.map(places), kind="stable")
    ordered.to_csv(path, index=False, lineterminator="\n")


def mean_table(table: pd.DataFrame) -> str:
    """Markdown: each test's power in each scenario, averaged over the noise levels."""
    means = table.pivot_table("power", "test", "scenario")[list(PAPER_SCENARIOS)]
    means["All eight"] = means.mean(axis=1, skipna=False)
    lines = [["Test", *(simulation.SCENARIOS.get(name, name) for name in means.columns)]]
    lines.append(["---"] * len(lines[0]))
    for test, title in simulation.TESTS.items():
        if test in means.index:
            lines.append([title, *(f"{x:.2f}".replace("nan", "") for x in means.loc[test])])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def ahead_of(table: pd.DataFrame, test: str) -> Iterator[str]:
    """Per point, the usable tests that beat `test` by over two standard errors."""
    for _, point in table.groupby(["scenario", "noise"], sort=False):
        rows = point.set_index("test")
        power, first = rows["power"], rows.iloc[0]
        variance = power * (1 - power) / rows["runs"]
        beyond = power - power[test] > 2 * np.sqrt(variance + variance[test])
        ahead = power[beyond].drop("oracle", errors="ignore").to_dict()
        if ahead:
            yield f"  {first['scenario']}, κ = {first['noise']}: {power[test]} against {ahead}"


def save_figure(figure: go.Figure, stem: Path) -> Path:
    """As PNG, or as HTML where Playwright or Chromium is missing."""
    figure.update_layout(width=1000, paper_bgcolor="white", font_family="sans-serif")
    html = figure.to_html(config={"staticPlot": True})
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    with suppress(ImportError):
        from playwright.sync_api import sync_playwright

        if chromium:
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(executable_path=chromium).new_page()
                page.set_content(html, timeout=0)
                page.locator(".plot-container").screenshot(path=stem.with_suffix(".png"))
            return stem.with_suffix(".png")
    stem.with_suffix(".html").write_text(html, encoding="utf-8")
    return stem.with_suffix(".html")


def figures() -> Iterator[Figure]:
    """The Power page's work, without the browser."""
    seconds, _ = in_fresh_process(_opening)
    work = f"Power page: the nulls and the first {_FIRST_RUNS} runs per point"
    yield Figure(work, f"{seconds:.1f} s", "3 s", seconds <= 3)
    _, memory = in_fresh_process(_dearest)
    yield Figure("Power page: the dearest settings", f"{memory:.2f} GB", "4 GB", memory <= 4)


def _opening() -> None:
    _run(Settings(), _FIRST_RUNS)


def _dearest() -> None:
    for scenario in ("circle", "sphere"):
        everything = frozenset(simulation.TESTS)
        _run(Settings(scenario, "n", largest_n=SIZES[-1], level=LEVELS[-1], chosen=everything), 1)


def _run(settings: Settings, runs: int) -> None:
    list(settings.study().steps(settings.tests, runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, help=f"data sets per point; by default {_RUNS}")
    parser.add_argument("--output", type=Path, help="a folder to write everything to instead")
    parser.add_argument("--resume", action="store_true", help="keep the scenarios already saved")
    parser.add_argument(
        "--tests", nargs="+", choices=simulation.TESTS, metavar="TEST", help="redo only these"
    )
    arguments = parser.parse_args()
    if arguments.runs is not None and arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.tests and (arguments.runs or arguments.resume):
        parser.error(
            "--tests keeps the saved number of runs, and takes neither --runs nor --resume"
        )
    folder = arguments.output or _DOCS
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / STORED.name if arguments.output else STORED
    if arguments.tests:
        table = redo(path, arguments.tests)
    else:
        table = simulate(path, arguments.runs or _RUNS, arguments.resume)
    print(mean_table(table))
    for test in ("oracle", "beast"):
        print(f"Ahead of {simulation.TESTS[test]} by over two standard errors:")
        print("\n".join(ahead_of(table, test)) or "  none")
    for name, figure in FIGURES.items():
        print("Wrote", save_figure(power_curves(figure.rows_of(table)), folder / f"power-{name}"))


if __name__ == "__main__":
    main()
