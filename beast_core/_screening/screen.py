"""Test every pair of a table's columns, or one column against the rest."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from beast_core._batches import one_blas_thread, thread_count
from beast_core._errors import InputError, check_level, check_seed, check_whole
from beast_core._inference.plan import Plan, plannable
from beast_core._sample.naming import label_of
from beast_core._sample.sample import as_frame, fewest_rows
from beast_core._screening import all_at_once, by_pairs, notes
from beast_core._screening.by_pairs import SingleTest
from beast_core._screening.columns import Columns, distinct_names, rank_columns
from beast_core._screening.listing import pair_table, with_flags
from beast_core._screening.pairs import Best
from beast_core._screening.result import ScreenedColumns, ScreenResult
from beast_core._screening.setting import Setting
from beast_core._screening.tasks import Tiling
from beast_core._types import Data, Progress, Seed
from beast_core.formatting import named
from beast_core.limits import MAX_SCREEN_DEPTH, MAX_SINGLE_PAIRS

__all__ = ["ScreenResult", "screen"]

Names: TypeAlias = Hashable | Sequence[Hashable] | None

MAX_COLUMNS = 100_000  # for all pairs; a target may meet any number
MAX_ROWS = 10_000_000
MAX_KEPT = 1_000_000
_GAP_SAMPLE_ROWS = 50
_STEPS = 10_000  # of progress
_USUAL_TERMS = 20  # of a covariate
_SINGLE_TEST, _SINGLE_ROW = 0.03, 8e-6  # seconds for a pair, and for each of its rows


@plannable
def screen(
    frame: Data,
    *,
    target: Hashable | None = None,
    strata: Hashable | None = None,
    adjust: Names = None,
    cluster: Hashable | None = None,
    time: Names = None,
    season: int | None = None,
    place: Names = None,
    weights: Hashable | None = None,
    keep: Names = None,
    depth: int = 2,
    fdr: float = 0.05,
    executor: Executor | None = None,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Plan[ScreenResult]:
    """Test every pair of columns with the smoothed BEAST, and control the false discovery rate.

    Parameters
    ----------
    frame : DataFrame or 2-D array-like
        One row per observation, and for all pairs at most 100,000 columns. A pair uses the rows
        where both values are present. Constant and empty columns, free text, and row numbers and
        identifiers are skipped.
    target : column label, optional
        Test only this column against each of the others. It is then every pair's ``y``.
    strata, adjust, cluster, time, season, place, weights : optional
        As for `beast`, but with the names of columns, which are then not screened themselves.
        Related or weighted rows are tested pair by pair, for at most 5,000 pairs.
    keep : column labels, optional
        Screen these although they look like row numbers or identifiers.
    depth : int
        Bits per column, from 1 to 4.
    fdr : float
        The false discovery rate at which a pair is called significant.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on this machine's cores. It is left open.
    rng : optional
        Draws from the null. The same seed gives the same result on any executor.
    progress : callable, optional
        Called as ``progress(done, total)`` on the caller's thread. It may raise to cancel.

    Returns
    -------
    ScreenResult

    Raises
    ------
    InputError
        If an option cannot be used, or fewer than two columns can.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> frame = pd.DataFrame(rng.normal(size=(200, 4)), columns=list("abcd"))
    >>> frame["d"] += 2 * frame["b"] ** 2
    >>> pairs = screen(frame, rng=0).pairs
    >>> pairs.loc[pairs["significant"], ["x", "y", "pattern", "missed_by_spearman"]]
       x  y          pattern  missed_by_spearman
    0  b  d  U or inverted U                True
    """
    depth, fdr = check_whole("depth", depth, 1, MAX_SCREEN_DEPTH), check_level("fdr", fdr)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}. "
            "For Dask, pass client.get_executor()."
        )
    seed, whole = check_seed(rng), as_frame(frame, "frame")
    whole = whole.set_axis(distinct_names(whole), axis="columns")
    target = label_of(whole.columns, target)
    _check_table(whole, target, depth)
    setting = Setting.of(
        whole,
        season,
        strata=strata,
        adjust=adjust,
        cluster=cluster,
        time=time,
        place=place,
        weights=weights,
    )
    setting.check_apart(target, "target")
    numbering = setting.numbering(whole, target, keep)
    if whole.shape[1] - len(setting.names) - len(numbering) < 2:
        numbering = []  # they are all that there is to test
    table = whole.drop(columns=aside) if (aside := [*setting.names, *numbering]) else whole
    # Until the columns are ranked, the table's shape stands in for the number of pairs.
    tiling = Tiling(len(table), max(table.shape[1], 2), depth, target is not None)
    gaps = bool(table.head(_GAP_SAMPLE_ROWS).isna().any(axis=None))
    seconds = tiling.seconds(gaps, _USUAL_TERMS * len(setting.names) * setting.has_numbers)
    if setting.goes_by_pairs:
        _check_single_pairs(tiling.n_pairs)
        seconds = tiling.n_pairs * (_SINGLE_TEST + _SINGLE_ROW * len(table) * 2 ** (depth - 2))
    return Plan(seconds, _Screen(table, setting, numbering, target, depth, fdr, executor, seed).run)


@dataclass(frozen=True, eq=False)
class _Screen:
    table: pd.DataFrame  # without the columns that describe or number the rows
    setting: Setting
    numbering: list[Hashable]
    target: Hashable | None
    depth: int
    fdr: float
    executor: Executor | None
    seed: int

    @one_blas_thread
    def run(self, report: Progress) -> ScreenResult:
        setting, depth, done = self.setting, self.depth, 0.0

        def advance(share: float = 0) -> None:
            nonlocal done
            done += share
            report(min(round(done * _STEPS), _STEPS), _STEPS)

        skipped = dict.fromkeys(self.numbering, notes.NUMBERING)
        if self.table.shape[1] < 2:
            raise _too_few_columns(skipped)
        rows, found = setting.complete_rows(len(self.table), depth)
        held, rows, left_out = setting.strata(rows)
        table = self.table.iloc[rows] if setting.given else self.table
        held, too_sharp = setting.with_covariates(held, table, rows, self.target, advance)
        if too_sharp:
            table = table.drop(columns=too_sharp)
            skipped |= dict.fromkeys(too_sharp, notes.TOO_SHARP)
        columns = rank_columns(table, held, depth, advance)
        skipped |= columns.skipped
        target = _locate(self.target, columns, skipped)
        tiling, best = (
            Tiling(len(rows), len(columns.names), depth, target is not None),
            Best(MAX_KEPT),
        )
        pool, test = self.executor or ThreadPoolExecutor(thread_count()), None
        try:
            if setting.goes_by_pairs:
                keywords = {keyword: given.iloc[rows] for keyword, given in setting.given.items()}
                test = SingleTest(keywords | {"season": setting.season}, depth, self.seed)
                by_pairs.all_pairs(table, columns, test, target, pool, best, advance)
            else:
                ordered = columns if columns.are_even(depth).all() else columns.in_own_order()
                all_at_once.all_pairs(ordered, tiling, target, self.seed, pool, best, advance)
        finally:
            if self.executor is None:
                # A cancelled caller need not wait for the tasks that have started.
                pool.shutdown(wait=False, cancel_futures=True)

        pairs = best.ranked()
        if test is None:
            all_at_once.rerank(pairs, columns, advance)
        found += [*left_out, *notes.screen_notes(columns, depth, best, test, len(pairs))]
        return ScreenResult(
            pairs=with_flags(pair_table(pairs, best, columns, depth, target), self.fdr),
            skipped=skipped,
            target=self.target,
            depth=depth,
            fdr=self.fdr,
            notes=(*notes.skipped_notes(skipped), *found),
            _histogram=best.histogram,
            _screened=ScreenedColumns(
                columns, rows, len(self.table), setting.scope, (test, table) if test else None
            ),
        )


def _check_single_pairs(n_pairs: int) -> None:
    if n_pairs > MAX_SINGLE_PAIRS:
        raise InputError(
            f"Related or weighted rows are screened one pair at a time, up to "
            f"{MAX_SINGLE_PAIRS:,} pairs, and this table has {n_pairs:,}. Choose a target, or "
            "fewer columns."
        )


def _check_table(frame: pd.DataFrame, target: Hashable | None, depth: int) -> None:
    """The refusals that need no look at the values."""
    rows, width = frame.shape
    if target is None and width > MAX_COLUMNS:
        raise InputError(
            f"The table has {width:,} columns, and the limit for all pairs is {MAX_COLUMNS:,}. "
            "Choose a target, or keep fewer columns."
        )
    if rows > MAX_ROWS:
        raise InputError(
            f"The table has {rows:,} rows, and the limit is {MAX_ROWS:,}. Screen a random sample."
        )
    if rows < fewest_rows(depth):
        raise InputError(
            f"Too few rows: depth {depth} needs at least {fewest_rows(depth)}, and the table has "
            f"{rows}. Each row must be one observation; if each is a variable, transpose the table."
        )
    if target is None:
        return
    names = list(frame.columns)
    if not (isinstance(target, Hashable) and target in set(names)):
        raise InputError(
            f"target must name one column, and “{target}” does not. The columns are {named(names)}."
        )


def _locate(target: Hashable | None, columns: Columns, skipped: dict[Hashable, str]) -> int | None:
    """The target's position among the ranked columns, given that there is something to test."""
    if target in skipped:
        (why,) = notes.skipped_notes({target: skipped[target]})
        raise InputError(f"The target cannot be tested. {why} Choose another target.")
    if len(columns.names) < 2:
        raise _too_few_columns(skipped)
    return None if target is None else list(columns.names).index(target)


def _too_few_columns(skipped: dict[Hashable, str]) -> InputError:
    problem = "A screen needs at least two columns of numbers, dates or categories that vary."
    return InputError(" ".join([problem, *notes.skipped_notes(skipped)]))
