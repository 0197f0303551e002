"""Power by simulation, in small seeded steps that can stop and continue."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import special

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
from beast_core._simulation.planning import check_target, size_to_try
from beast_core._simulation.points import (
    DEPTH,
    NOISE_LEVELS,
    SCENARIOS,
    Point,
    make_points,
)
from beast_core._types import Floats, Ints, Progress, Seed, Tick
from beast_core.limits import MAX_RESAMPLES

_Cell: TypeAlias = tuple[str, Point]  # a test at a point

MAX_RUNS = 1_000_000
_Z = float(special.ndtri(0.975))


def power(
    scenario: str,
    *,
    n: int | Sequence[int] = 128,
    noise: float | Sequence[float] = NOISE_LEVELS,
    tests: str | Sequence[str] | None = None,
    level: float = 0.1,
    runs: int = 200,
    target: float | None = None,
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
    target : float, optional
        A power. Each curve gets further values of n, between the first at which that power holds
        and the one before, so that `rows_needed` has a close answer.
    null_draws : int, optional
        The size of the one null that a rank test of two variables uses for all data sets.
        By default it grows over the first 90 runs, to a size that adds a standard error of
        about 0.007 to a power.
    rng : optional
        Whatever `numpy.random.default_rng` takes.
    progress : callable, optional
        Called as ``progress(done, total)`` on the caller's thread. It may raise to cancel.
        With a `target` the total grows with each further size.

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
        made = study.runs_made(names, runs, target=target)
        report(sum(made), runs * len(made))

    for _ in study.steps(names, runs, tick if progress else no_tick, target=target):
        pass
    tick()
    return study.table(names, runs, target=target)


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
    `tests_for` does not allow it. The sizes for a `target` come one by one, after the others.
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
        self._verdicts: dict[_Cell, bytearray] = {}
        self._pvalues: dict[_Cell, PValue] = {}

    def steps(
        self, tests: Sequence[str], runs: int, tick: Tick = no_tick, *, target: float | None = None
    ) -> Iterator[None]:
        """Make the missing runs, all points in turn, and yield after each. `tick` may raise."""
        while cells := {c: v for c, v in self._cells(tests, runs, target).items() if len(v) < runs}:
            points = sorted({point for _, point in cells})
            for run, point in product(range(min(map(len, cells.values())), runs), points):
                due = [t for t in tests if (t, point) in cells and len(cells[t, point]) == run]
                if due:
                    self._run(point, due, run, tick)
                    yield

    def runs_made(
        self, tests: Sequence[str], runs: int, *, target: float | None = None
    ) -> list[int]:
        """For each test and point, how many of the first `runs` runs are made."""
        return [min(len(made), runs) for made in self._cells(tests, runs, target).values()]

    def table(
        self, tests: Sequence[str], runs: int, *, target: float | None = None
    ) -> pd.DataFrame:
        """As `power` gives it, from at most the first `runs` runs.

        Empty points are left out, and so is a size for the `target` until it has all its runs.
        """
        taken = {cell: made[:runs] for cell, made in self._cells(tests, runs, target).items()}
        rows = [
            (point.scenario, test, point.n, point.noise, self._level, len(made), made.count(1))
            for (test, point), made in taken.items()
            if len(made) >= (1 if point in self._points else runs)
        ]
        columns = ["scenario", "test", "n", "noise", "level", "runs", "rejections"]
        table = pd.DataFrame(rows, columns=columns)
        count, total = table["rejections"].to_numpy(int), table["runs"].to_numpy(int)
        low, high = _wilson(count, total)
        return table.assign(power=count / total, low=low, high=high)

    def _cells(
        self, tests: Sequence[str], runs: int, target: float | None
    ) -> dict[_Cell, bytearray]:
        limits = contenders.tests_for(self._points[0].scenario)
        cells: dict[_Cell, bytearray] = {}
        for test in tests:
            points = [point for point in self._points if point.n <= limits.get(test, 0)]
            if target is not None:
                curves = ([p for p in points if p.noise == k] for k in {p.noise for p in points})
                wanted = check_target("target", target)
                points = [p for curve in curves for p in self._narrowed(test, curve, runs, wanted)]
            cells |= {(test, point): self._made(test, point) for point in sorted(points)}
        return cells

    def _narrowed(self, test: str, curve: list[Point], runs: int, target: float) -> list[Point]:
        """The curve with the sizes that its runs so far call for. Only the newest lacks runs."""
        made = [self._made(test, point)[:runs] for point in curve]
        if min(map(len, made)) < runs:
            return curve
        count = np.array([outcomes.count(1) for outcomes in made])
        sizes = np.array([p.n for p in curve])
        n = size_to_try(sizes, count / runs, _wilson(count, np.array(runs))[0], target)
        if n is None:
            return curve
        return self._narrowed(test, sorted([*curve, replace(curve[0], n=n)]), runs, target)

    def _made(self, test: str, point: Point) -> bytearray:
        return self._verdicts.setdefault((test, point), bytearray())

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
