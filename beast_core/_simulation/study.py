"""Power by simulation, in small seeded steps that can stop and continue."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from beast_core._batches import draw_seed, no_progress, no_tick
from beast_core._errors import (
    InputError,
    check_choice,
    check_real,
    check_seed,
    check_whole,
    one_or_several,
)
from beast_core._other_tests.outcome import Options
from beast_core._simulation import contenders
from beast_core._simulation.contenders import TESTS, NullSize, PValue
from beast_core._simulation.points import (
    DEPTH,
    NOISE_LEVELS,
    SCENARIOS,
    Point,
    make_points,
)
from beast_core._types import Floats, Ints, Progress, Seed, Tick
from beast_core.limits import MAX_RESAMPLES

MAX_RUNS = 1_000_000
_Z = float(stats.norm.isf(0.025))


def power(
    scenario: str,
    *,
    n: int | Sequence[int] = 128,
    noise: float | Sequence[float] = NOISE_LEVELS,
    tests: str | Sequence[str] | None = None,
    level: float = 0.1,
    runs: int = 200,
    null_draws: int | None = None,
    rng: Seed = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Simulate how often each test rejects independence, at every n and noise level given.

    All tests see the same data sets. With the same seed a row of the result is the same,
    whichever other rows are asked for.

    Parameters
    ----------
    scenario : str
        A key of `SCENARIOS`.
    n : int or sequence of int
        Rows per data set, from 16 to 10,000.
    noise : float or sequence of float
        The noise level κ, from 0 to 1.
    tests : str or sequence of str, optional
        Keys of `TESTS`; by default all that apply. Distance correlation and mutual information
        are left out above 500 rows.
    level : float
        A run rejects when p ≤ level.
    runs : int
        Data sets per point.
    null_draws : int, optional
        The size of the one null that a rank test of two variables uses for all data sets.
        By default it grows over the first 90 runs, to a size that adds a standard error of
        about 0.007 to a power.
    rng : optional
        Whatever `numpy.random.default_rng` takes.
    progress : callable, optional
        Called as ``progress(done, total)`` on the caller's thread. It may raise to cancel.

    Returns
    -------
    DataFrame
        A row per test and point, with ``scenario``, ``test``, ``n``, ``noise``, ``level``,
        ``runs``, ``rejections``, ``power``, and its 95% Wilson interval, ``low`` and ``high``.

    Raises
    ------
    InputError
        If an option cannot be used, or a test that is asked for applies at no point.

    Examples
    --------
    >>> table = power("circle", noise=0, tests=["max_bet", "spearman"], runs=20, rng=0)
    >>> table.set_index("test")["power"].to_dict()
    {'max_bet': 1.0, 'spearman': 0.0}
    """
    study = Study(scenario, n=n, noise=noise, level=level, null_draws=null_draws, rng=rng)
    names, runs = _check_tests(tests, study._points[0]), check_whole("runs", runs, 1, MAX_RUNS)
    report = progress or no_progress

    def tick() -> None:
        made = study.runs_made(names, runs)
        report(sum(made), runs * len(made))

    for _ in study.steps(names, runs, tick if progress else no_tick):
        pass
    tick()
    return study.table(names, runs)


def _check_tests(tests: object, smallest: Point) -> list[str]:
    fitting = contenders.tests_for(smallest.scenario)
    if tests is None:
        return list(fitting)
    names = [check_choice("tests", name, list(TESTS)) for name in one_or_several("tests", tests)]
    for name in names:
        if name not in fitting:
            raise InputError(
                f"{TESTS[name]} does not apply to the scenario “{SCENARIOS[smallest.scenario]}”. "
                f"Choose from {', '.join(map(repr, fitting))}."
            )
        if smallest.n > (limit := fitting[name]):
            raise InputError(f"{TESTS[name]} takes at most {limit:,} rows. Lower n, or drop it.")
    return list(dict.fromkeys(names))


class Study:
    """What `power` runs, for callers who want to stop, look and go on. It takes the same options.

    Asking for more tests or more runs adds to the runs so far. A test is left out where
    `tests_for` does not allow it.
    """

    def __init__(
        self,
        scenario: str,
        *,
        n: int | Sequence[int] = 128,
        noise: float | Sequence[float] = NOISE_LEVELS,
        level: float = 0.1,
        null_draws: int | None = None,
        rng: Seed = None,
    ) -> None:
        self._points = make_points(scenario, n, noise)
        self._level = check_real("level", level, 0.001, 0.5)
        if null_draws is not None:
            least = contenders.permutations(level) + 1
            null_draws = check_whole("null_draws", null_draws, least, MAX_RESAMPLES)
        self._seed, self._null_size = check_seed(rng), NullSize(self._level, null_draws)
        self._verdicts: dict[tuple[str, Point], bytearray] = {}
        self._pvalues: dict[tuple[str, Point], PValue] = {}

    def steps(self, tests: Sequence[str], runs: int, tick: Tick = no_tick) -> Iterator[None]:
        """Make the missing runs, all points in turn, and yield after each. `tick` may raise."""
        cells = self._cells(tests)
        for run in range(min(map(len, cells.values()), default=runs), runs):
            for point in self._points:
                due = [t for t in tests if (t, point) in cells and len(cells[t, point]) == run]
                if due:
                    self._run(point, due, run, tick)
                    yield

    def runs_made(self, tests: Sequence[str], runs: int) -> list[int]:
        """For each test and point, how many of the first `runs` runs are made."""
        return [min(len(verdicts), runs) for verdicts in self._cells(tests).values()]

    def table(self, tests: Sequence[str], runs: int) -> pd.DataFrame:
        """As `power` gives it, from at most the first `runs` runs. Empty points are left out."""
        taken = {cell: verdicts[:runs] for cell, verdicts in self._cells(tests).items()}
        rows = [
            (point.scenario, test, point.n, point.noise, self._level, len(made), made.count(1))
            for (test, point), made in taken.items()
            if made
        ]
        columns = ["scenario", "test", "n", "noise", "level", "runs", "rejections"]
        table = pd.DataFrame(rows, columns=columns)
        count, total = table["rejections"].to_numpy(int), table["runs"].to_numpy(int)
        low, high = _wilson(count, total)
        return table.assign(power=count / total, low=low, high=high)

    def _cells(self, tests: Sequence[str]) -> dict[tuple[str, Point], bytearray]:
        limits = contenders.tests_for(self._points[0].scenario)
        cells = [(t, p) for t in tests for p in self._points if p.n <= limits.get(t, 0)]
        return {cell: self._verdicts.setdefault(cell, bytearray()) for cell in cells}

    def _run(self, point: Point, tests: Sequence[str], run: int, tick: Tick) -> None:
        rng = point.generator(self._seed, "run", run)
        design, permutations = point.draw(rng), contenders.permutations(self._level)
        options = Options(DEPTH, permutations, draw_seed(rng), partial(_ticking, tick))
        for test in tests:
            tick()
            cell = test, point
            if cell not in self._pvalues:
                self._pvalues[cell] = contenders.prepare(*cell, self._null_size, self._seed)
            rejects = self._pvalues[cell](design, options, run) <= self._level
            # Not an append: a cancelled caller may still finish a run that the next has made.
            self._verdicts[cell][run : run + 1] = bytes([rejects])


def _ticking(tick: Tick, done: int, total: int) -> None:
    tick()


def _wilson(count: Ints, total: Ints) -> tuple[Floats, Floats]:
    """SciPy's takes a millisecond a point, and a page redraws a hundred of them."""
    centre = (count + _Z**2 / 2) / (total + _Z**2)
    reach = _Z * np.sqrt(count * (total - count) / total + _Z**2 / 4) / (total + _Z**2)
    return np.where(count > 0, centre - reach, 0), np.where(count < total, centre + reach, 1)
