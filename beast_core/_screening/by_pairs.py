"""A screen of repeated measures or of series: the single test, pair by pair."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from beast_core._batches import in_order, slices, stream
from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.correlation import spearman
from beast_core._explanation.leading import leading
from beast_core._inference.beast import BeastResult, beast
from beast_core._sample.cautions import Misleading
from beast_core._screening import pvalues
from beast_core._screening.columns import Columns
from beast_core._screening.pairs import CATEGORY, Best, Found, Pairs, Tally, keys_of
from beast_core._types import Ints
from beast_core.formatting import named

# Only a pair that a few draws show to be promising is worth many.
_FIRST_DRAWS, _PROMISING = 199, 0.1
# The smallest p-value must get past the correction for all pairs, at a bounded cost.
_DRAWS_PER_PAIR, _MIN_DRAWS, _MAX_DRAWS = 100, 999, 199_999
_PAIRS_PER_TASK = 4


@dataclass(frozen=True, eq=False)
class SingleTest:
    """The test of any two columns under one design."""

    keywords: dict[str, Any]  # of `beast`, with columns in place of their names
    depth: int
    seed: int

    def run(self, x: pd.Series, y: pd.Series, draws: int) -> BeastResult:
        rng = stream(self.seed, draws)
        return beast(x, y, **self.keywords, depth=self.depth, n_resamples=draws, rng=rng)

    def first_look(self, x: pd.Series, y: pd.Series) -> BeastResult:
        return self.run(x, y, _FIRST_DRAWS)


def draws_for(n_pairs: int) -> int:
    """Enough to resolve the p-value that a lone discovery needs."""
    return int(np.clip(_DRAWS_PER_PAIR * n_pairs, _MIN_DRAWS, _MAX_DRAWS))


def all_pairs(
    frame: pd.DataFrame,
    columns: Columns,
    test: SingleTest,
    target: int | None,
    executor: Executor,
    best: Best,
    advance: Callable[[float], None],
) -> None:
    """Add every pair to `best`. `advance` takes the share of the work that has been done since."""
    everything = range(len(columns.names))
    pairs = [(j, target) for j in everything if j != target] if target is not None else []
    pairs = pairs or list(combinations(everything, 2))

    def tasks() -> Iterator[tuple[Any, ...]]:
        for part in slices(len(pairs), _PAIRS_PER_TASK):
            needed = {j: frame[columns.names[j]] for pair in pairs[part] for j in pair}
            values = {j: columns.categories[j] for j in needed if j in columns.categories}
            yield test, needed, values, pairs[part], draws_for(len(pairs))

    with closing(in_order(executor, _compare, tasks(), lambda: advance(0))) as results:
        for found in results:
            best.add(found)
            advance(len(found.pairs) / len(pairs))
    if best.untested == len(pairs):
        raise InputError(best.notes[0])


def _compare(
    test: SingleTest,
    series: dict[int, pd.Series],
    values: dict[int, tuple[str, ...]],
    pairs: list[tuple[int, int]],
    draws: int,
) -> Found:
    masks, changes = np.ones((2, 2, len(pairs)), dtype=np.uint8)
    statistics, of_test, n, z, rho, of_rho = np.tile(
        [[0], [1], [0], [0], [np.nan], [1]], len(pairs)
    )
    untested, notes = np.zeros(len(pairs), dtype=bool), []
    for k, pair in enumerate(pairs):
        x, y = (series[j] for j in pair)
        n[k] = (x.notna() & y.notna()).sum()
        try:
            result = test.first_look(x, y)
            # Fresh draws decide alone, so a small p-value is as valid as without the first look.
            final = test.run(x, y, draws) if result.pvalue <= _PROMISING else result
        except InputError as error:
            untested[k] = True
            notes.append(str(error))
            continue
        # The plots repeat the first look, so the pattern is that of the part which it showed.
        result = final.parts.get(result._design.description.part or "", final)
        symmetry, shown = result._symmetry, simplest(result)
        index = symmetry.grid.index(shown)
        statistics[k], of_test[k], z[k] = result.statistic, final.pvalue, symmetry.z[index]
        masks[:, k] = _masks(result, shown, test.depth, [values.get(j, ()) for j in pair])
        changes[:, k] = symmetry.sign_changes(np.array([index]))[0] * (masks[:, k] < CATEGORY)
        if not result.categories:
            rho[k], of_rho[k] = spearman(symmetry.design, (0, 1))
            of_rho[k] = min(of_rho[k] * len(final._each_part), 1)
        notes += [
            Misleading(f"For {named([x.name, y.name])}: {warning}")
            for warning in result.warnings[:1]
        ]
    scores, rho_scores = pvalues.to_scores(of_test), pvalues.to_scores(of_rho)
    keys = keys_of(scores, statistics, untested)
    found = Pairs(keys, np.array(pairs).T, masks, changes, n.astype(np.int32), z, rho, rho_scores)
    tallies = Tally(scores), Tally(rho_scores[~np.isnan(rho)])
    return Found(found, *tallies, int(untested.sum()), tuple(notes))


def simplest(result: BeastResult) -> Interaction:
    """That on which Explore opens."""
    return Interaction.from_label(result.interactions.index[leading(result, 0.05, 1)[0]])


def _masks(
    result: BeastResult, shown: Interaction, depth: int, values: list[tuple[str, ...]]
) -> Ints:
    """A single test numbers a category's values in its own way, and pools rare ones afresh."""
    masks, variables = np.array(shown.masks) << depth - shown.depth, result._design.sample.variables
    for side in range(2):
        if categories := values[side]:
            picked = result._design.given.variables[side].categories[-1]
            if variables[side].kind == "category":
                picked = variables[side].categories[shown.masks[side] - 1]
            masks[side] = CATEGORY + (
                categories.index(picked) + 1 if picked in categories else len(categories)
            )
    return np.asarray(masks)
