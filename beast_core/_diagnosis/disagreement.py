"""Groups whose effects point opposite ways, and so cancel in a test of them all."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import scipy

from beast_core._design.design import Design
from beast_core._sample.cautions import Misleading
from beast_core._sample.conditions import Condition
from beast_core._types import Floats, Ints
from beast_core.formatting import number, quoted

_FEWEST_ROWS = 10
_MOST_VALUES = 4
_CLEAR_Z = 1.96
_LEVEL_OF_TRENDS, _LEVEL_OF_OTHERS = 0.04, 0.01


def disagreement(design: Design) -> str | None:
    if (
        design.description.subject or design.description.time
    ):  # the test below counts rows as independent
        return None
    labels = [c for c in design.sample.covariates if c.measured is None]
    return next(filter(None, (_in_groups(design, condition) for condition in labels)), None)


def _in_groups(design: Design, condition: Condition) -> str | None:
    """Cochran's Q on the groups' correlations of simple scores."""
    codes, values = pd.factorize(condition.column)
    sizes = np.bincount(codes)
    if np.count_nonzero(sizes >= _FEWEST_ROWS) < 2:
        return None
    scores = [_scores(design, j, codes) for j in range(len(design.ranks))]
    pairs = [p for a, b in combinations(design.question.groups, 2) for p in product(a, b)]
    found = []
    for i, j in pairs:
        for (a, first), (b, second) in product(enumerate(scores[i]), enumerate(scores[j])):
            used = (sizes >= _FEWEST_ROWS) & (np.bincount(codes, (first * second) ** 2) > 0)
            if used.sum() < 2:
                continue
            r, weights = np.bincount(codes, first * second) / sizes, used * (sizes - 1)
            z, q = r * np.sqrt(weights), weights @ (r - np.average(r, weights=weights)) ** 2
            trend = a == b == 0 and not {i, j} & set(design.grid(1).categories)
            level = (
                _LEVEL_OF_TRENDS if trend else _LEVEL_OF_OTHERS / len(scores[i]) / len(scores[j])
            )
            chance = scipy.stats.chi2.sf(q, used.sum() - 1) * len(pairs)
            if chance <= level and min(z.max(), -z.min()) >= _CLEAR_Z:
                found.append((not trend, chance, i, j, [(values[k], r[k]) for k in _ends(z)]))
    if not found:
        return None
    other, _, i, j, ((up, high), (down, low)) = min(found, key=lambda each: each[:2])
    up, down, names = quoted(str(up)), quoted(str(down)), design.sample.names
    how = f"a pattern of {names[i]} and {names[j]} leans one way in {up} and the other in {down}"
    if not other:
        how = (
            f"the rank correlation of {names[i]} and {names[j]} is {number(high, 2)} in {up} but "
            f"{number(low, 2)} in {down}"
        )
    return Misleading(
        f"The groups of {quoted(condition.name)} disagree: {how}. Opposite effects cancel in this "
        "p-value, so look at each group on its own."
    )


def _ends(z: Floats) -> tuple[int, int]:
    return int(z.argmax()), int(z.argmin())


def _scores(design: Design, j: int, codes: Ints) -> list[Floats]:
    """Level and spread, or the most frequent values, standardised in each group."""
    variable, sizes = design.sample.variables[j], np.bincount(codes)

    def standard(values: Floats) -> Floats:
        values = values - (np.bincount(codes, values) / sizes)[codes]
        spread = np.sqrt(np.bincount(codes, values**2) / sizes)
        return np.asarray(values / np.where(spread > 1e-9, spread, np.inf)[codes])

    if variable.kind == "category":
        count = min(len(variable.categories), _MOST_VALUES)
        return [standard(1.0 * (variable.values == k)) for k in range(count)]
    level = standard(pd.Series(design.sample.smaller[j]).groupby(codes).rank().to_numpy(float))
    return [level, standard(level**2)] if design.sample.distinct[j] > 2 else [level]
