"""What a fitted model says of each column and each pair."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import Adjustment
from beast_core._drivers.effect import Effect
from beast_core._drivers.model import AdditiveModel, Key
from beast_core._drivers.problem import Problem
from beast_core._drivers.search import LEAST_SHARE, DriverSearch
from beast_core._drivers.together import Together

_SPREAD_LEVEL = 0.25  # of the level, so that false columns of both kinds stay near it
# A stand-in explains so much alone, and one driver takes away this part of it.
_WORTH_NAMING, _STANDS_IN = 0.01, 2 / 3


def of_columns(problem: Problem, search: DriverSearch, model: AdditiveModel) -> pd.DataFrame:
    count = len(problem.columns)
    alone, added = search.shares(search.start.adjustment), search.shares(model.adjustment)
    pvalues, (selected, spread) = np.ones(count), np.zeros((2, count), dtype=bool)
    residuals = search.outcome.residuals(model.adjustment)
    for j in range(count):
        if j in model.columns:
            pvalues[j], added[j] = search.appraisal(j, model)
            selected[j] = j not in model.paired or search.passes(pvalues[j], added[j])
        else:
            pvalues[j] = search.pvalue(j, model, residuals)
    for j, pvalue in _spreading(problem, search, model):
        pvalues[j] = pvalues[j] if selected[j] else pvalue
        selected[j] = spread[j] = True
    table = pd.DataFrame(
        {"selected": selected, "alone": alone, "added": added, "pvalue": pvalues, "spread": spread},
        pd.Index(problem.labels, name="column", tupleize_cols=False),
    )
    principals = {j: problem.labels[k] for j, k in _stand_ins(search, model) if not selected[j]}
    table["stands_in_for"] = pd.Series(map(principals.get, range(count)), table.index, object)
    return table.iloc[np.lexsort((-np.where(selected, added, alone), ~selected))]


def _spreading(
    problem: Problem, search: DriverSearch, model: AdditiveModel
) -> Iterator[tuple[int, float]]:
    """The drivers of the rows' distance from their fitted median, with their p-values."""
    if search.outcome.has_spread:
        outcome = search.outcome.spread(problem.variable, model.adjustment)
        search = replace(search, outcome=outcome, level=_SPREAD_LEVEL * search.level)
        found = search.pruned(search.forward())
        yield from ((j, search.appraisal(j, found)[0]) for j in found.columns)


def _stand_ins(search: DriverSearch, model: AdditiveModel) -> Iterator[tuple[int, int]]:
    """Each column that matters alone, with the driver beside which most of that is gone."""
    start, chosen = search.start, model.columns
    alone = search.shares(start.adjustment)
    residuals = start.adjustment.residual(search.outcome.scores)
    beside = [search.shares(start.plus((k,), search.terms[k]).adjustment) for k in chosen]
    for j, left in enumerate(np.transpose(beside)):
        is_gone = alone[j] >= _WORTH_NAMING and left.min() < (1 - _STANDS_IN) * alone[j]
        if (
            is_gone
            and j not in chosen
            and search.passes(search.pvalue(j, start, residuals), alone[j])
        ):
            yield j, chosen[int(left.argmin())]


def on_one_scale(problem: Problem, model: AdditiveModel) -> Problem:
    """The first driver decides whether effects multiply, or the curves would differ in level."""
    if not model.columns:
        return problem
    first = model.columns[0]
    column, others = problem.columns[first], _others(model, (first,))
    pair = problem.pair(column.variable, np.flatnonzero(column.present), others, 0)
    return replace(problem, multiplies=pair.response.is_log)


def of_pairs(
    problem: Problem, search: DriverSearch, model: AdditiveModel, pvalues: dict[Key, float]
) -> tuple[pd.DataFrame, tuple[Together, ...]]:
    rows, together, scores = [], [], search.outcome.scores
    for pair, pvalue in pvalues.items():
        search.tick()
        additive = model.without(pair).adjustment
        joint = model.adjustment.fitted(scores) - additive.fitted(scores)
        together.append(Together.of(pair, problem, _others(model, pair), joint))
        added = search.share_between(additive, model.adjustment)
        rows.append((*(problem.labels[j] for j in pair), added, pvalue, together[-1].sentence))
    names = ["first", "second", "added", "pvalue", "sentence"]
    return pd.DataFrame(rows, columns=names), tuple(together)


def of_effects(
    problem: Problem, search: DriverSearch, model: AdditiveModel, table: pd.DataFrame
) -> dict[Hashable, Effect]:
    """For the drivers in `table`, which is that of `of_columns`."""
    effects = {}
    for label, row in table[table["selected"]].iterrows():
        search.tick()
        j = problem.labels.index(label)
        only_spreads = row["spread"] and (j not in model.columns or row["added"] < LEAST_SHARE)
        effects[label] = Effect.of(problem.columns[j], problem, _others(model, (j,)), only_spreads)
    return effects


def _others(model: AdditiveModel, columns: Key) -> Adjustment:
    return model.without(*(key for key in model.coordinates if set(key) & set(columns))).adjustment
