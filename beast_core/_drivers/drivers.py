"""Which columns carry an outcome, given the others."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from beast_core._batches import one_blas_thread, stream
from beast_core._drivers import tables
from beast_core._drivers.model import AdditiveModel
from beast_core._drivers.pairing import MOST_PAIRS, with_pairs
from beast_core._drivers.problem import Problem
from beast_core._drivers.result import DriversResult
from beast_core._drivers.search import DriverSearch
from beast_core._errors import InputError, check_level, check_seed
from beast_core._inference.plan import Plan, plannable
from beast_core._sample.cautions import Routine
from beast_core._sample.naming import label_of
from beast_core._sample.sample import as_frame
from beast_core._screening.columns import distinct_names
from beast_core._screening.notes import NUMBERING, skipped_notes
from beast_core._screening.screen import Names
from beast_core._screening.setting import Setting, names_in
from beast_core._types import Data, Progress, Seed
from beast_core.formatting import counted, named

_MOST_COLUMNS, _MOST_VALUES = 1_000, 20_500_000
_ROWS_PER_COLUMN = 2
_FOLDS, _ENOUGH_HELD_OUT = 5, 1_500  # rows, after which no further fold is fitted
_STAGES, _STEPS = 100, 10_000  # of progress
_VALUE_SECONDS, _START_SECONDS = 3e-6, 0.5


@plannable
def drivers(
    frame: Data,
    outcome: Hashable,
    *,
    strata: Hashable | None = None,
    adjust: Names = None,
    cluster: Hashable | None = None,
    time: Names = None,
    season: int | None = None,
    place: Names = None,
    weights: Hashable | None = None,
    keep: Names = None,
    level: float = 0.05,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Plan[DriversResult]:
    """Find the columns that carry an outcome, given the others, and the pairs that act together.

    This is association, not cause, and p-values after a selection only describe.

    Parameters
    ----------
    frame : DataFrame or 2-D array-like
        A row is used if it has the outcome, whatever other gaps it has. Identifiers, free text and
        columns that restate the outcome are skipped.
    outcome : column label
        Of numbers, dates, ordered answers, a yes or no, or a category.
    strata, adjust, cluster, time, season, place, weights, keep : optional
        As for `screen`.
    level : float
        About the chance of any false column, and also that of any false pair.
    rng : optional
        Chooses the rows that are held out. The selection does not depend on it.
    progress : callable, optional
        Called as ``progress(done, total)``. It may raise to cancel.

    Returns
    -------
    DriversResult

    Raises
    ------
    InputError
        If an option cannot be used, or the rows are too few for the columns.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> frame = pd.DataFrame(rng.normal(size=(500, 5)), columns=list("abcdy"))
    >>> frame["y"] += frame["a"] ** 2 + frame["b"] * frame["c"]
    >>> found = drivers(frame, "y", rng=0)
    >>> found.selected[0], found.pairs[["first", "second"]].to_numpy().tolist()
    ('a', [['b', 'c']])
    """
    level, seed, whole = check_level("level", level), check_seed(rng), as_frame(frame, "frame")
    whole = whole.set_axis(distinct_names(whole), axis="columns")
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
    outcome = label_of(whole.columns, outcome)
    if len(names_in(whole, "outcome", outcome)) != 1 or not isinstance(outcome, Hashable):
        raise InputError("outcome must name one column of the table.")
    setting.check_apart(outcome, "outcome")
    numbering = setting.numbering(whole, outcome, keep)
    table = whole.drop(columns=[outcome, *setting.names, *numbering])
    _check_size(int(whole[outcome].count()), table.shape[1])
    work = _Drivers(table, whole[outcome], setting, numbering, level, seed)
    passes = 3 if setting.given.keys() & {"time", "place"} else 1
    return Plan(_START_SECONDS + passes * _VALUE_SECONDS * table.size, work.run)


def _check_size(rows: int, columns: int) -> None:
    advice = "Choose fewer columns, or screen them one at a time against the outcome."
    if rows < _ROWS_PER_COLUMN * columns:
        raise InputError(
            f"Too few rows for so many columns: {columns:,} columns need "
            f"{_ROWS_PER_COLUMN * columns:,} rows with an outcome, and there are {rows:,}. {advice}"
        )
    if columns > _MOST_COLUMNS or rows * columns > _MOST_VALUES:
        raise InputError(
            f"The limits are {_MOST_COLUMNS:,} columns and {_MOST_VALUES:,} values, and this table "
            f"has {columns:,} and {rows * columns:,}. {advice}"
        )


@dataclass(frozen=True, eq=False)
class _Drivers:
    table: pd.DataFrame
    outcome: pd.Series
    setting: Setting
    numbering: list[Hashable]
    level: float
    seed: int

    @one_blas_thread
    def run(self, report: Progress) -> DriversResult:
        ticks, expected = 0, _STAGES + 4 * self.table.shape[1]

        def tick() -> None:
            # How many columns will pass is unknown, so the bar slows down as it goes.
            nonlocal ticks
            ticks += 1
            report(int(_STEPS * ticks / (ticks + expected)), _STEPS)

        problem = Problem.of(self.table, self.outcome, self.setting, tick)
        skipped = dict.fromkeys(self.numbering, NUMBERING) | problem.skipped
        if not problem.columns:
            raise InputError(" ".join(["No column is left to try.", *skipped_notes(skipped)]))
        search = problem.search(self.level, tick)
        explained = _held_out_share(search, self.seed)  # first, so that one model is held at a time
        model, pvalues = with_pairs(search, search.forward())
        model = search.pruned(model)
        columns = tables.of_columns(problem, search, model)
        drawn = problem.unfiltered(problem.history, model.columns) if problem.history else model
        problem = tables.on_one_scale(problem, drawn)
        pairs, together = tables.of_pairs(problem, search, model, pvalues)
        notes = _notes(problem, search, model, len(pairs))
        result = DriversResult(
            columns,
            pairs,
            explained if model.columns else 0.0,
            self.outcome.name,
            self.level,
            len(problem.held),
            skipped,
            (*skipped_notes(skipped), *problem.notes, *notes),
            _held=self._held_words(problem),
            _effects=tables.of_effects(problem, search, drawn, columns),
            _together=together,
        )
        report(_STEPS, _STEPS)
        return result

    def _held_words(self, problem: Problem) -> tuple[str, ...]:
        given = self.setting.given
        held = [str(n) for k in ("strata", "adjust", "time") if k in given for n in given[k]]
        if problem.history:
            held.append("the neighbouring sites" if "place" in given else "the recent past")
        return tuple(held)


def _held_out_share(search: DriverSearch, seed: int) -> float:
    """Each fold selects its own columns. A subject's rows stay in one fold."""
    n, scores, held = len(search.weights), search.outcome.scores, search.start.adjustment.basis
    units = np.arange(n) if search.clusters is None else search.clusters
    folds = stream(seed).permutation(units.max() + 1)[units] % _FOLDS

    def error(model: AdditiveModel, fold: int) -> float:
        predicted = scores - search.outcome.residuals(model.adjustment)
        predicted = predicted.clip(scores.min(axis=0), scores.max(axis=0))
        return search.variation((scores - predicted) * (folds == fold)[:, None])

    left = total = 0.0
    for fold in range(min(math.ceil(_FOLDS * _ENOUGH_HELD_OUT / n), _FOLDS)):
        start = AdditiveModel.holding(held, search.weights * (folds != fold))
        fitting = replace(search, start=start)
        left += error(with_pairs(fitting, fitting.forward())[0], fold)
        total += error(start, fold)
    return 1 - left / total


def _notes(
    problem: Problem, search: DriverSearch, model: AdditiveModel, pairs: int
) -> Iterator[str]:
    if sources := problem.summands(model.columns):
        yield (
            f"The outcome is a weighted sum of {named(sources)}, but for rounding, so their part "
            "in it is built in. Leave out those that it was computed from."
        )
    if not search.has_room(model):
        yield (
            f"The search stopped for lack of rows: {counted(search.rows, 'row')} have no room for "
            "more drivers or pairs. Others may matter too."
        )
    elif pairs == MOST_PAIRS:
        yield Routine(f"The search for pairs stops at {MOST_PAIRS}. Others may act together too.")
    if problem.history:
        yield (
            "Pairs and changes of spread are not sought in a series or among places, since taking "
            "out the neighbours mixes several rows' values."
        )
    if gapped := [column.name for column in problem.columns if not column.present.all()]:
        yield Routine(f"In {named(gapped)}, a gap counts as one more value.")
