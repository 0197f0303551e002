"""Groups whose effects point opposite ways, and so cancel in a test of them all."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import scipy

from beast_core._adjustment.least_squares import GroupMeans
from beast_core._design.design import Design
from beast_core._sample.cautions import Misleading
from beast_core._sample.conditions import Condition
from beast_core._types import Floats, Ints
from beast_core.formatting import number, quoted

_FEWEST_ROWS = 10
_CLEAR_Z = 1.96  # a 95% interval that leaves out 0
_LEVEL = 0.05


def disagreement(design: Design) -> str | None:
    if not design.description.has_simple_rows:  # which the test below assumes
        return None
    labels = [c for c in design.sample.covariates if c.measured is None]
    return next(filter(None, (_in_groups(design, condition) for condition in labels)), None)


def _in_groups(design: Design, condition: Condition) -> str | None:
    """Cochran's Q on the groups' rank correlations."""
    codes, values = pd.factorize(condition.column)
    sizes, categories = np.bincount(codes), design.grid(1).categories
    pairs = [p for a, b in combinations(design.question.groups, 2) for p in product(a, b)]
    pairs = [pair for pair in pairs if not set(pair) & set(categories)]
    if np.count_nonzero(sizes >= _FEWEST_ROWS) < 2:
        return None
    for i, j in pairs:
        products = _ranks_within(design, i, codes) * _ranks_within(design, j, codes)
        used = (sizes >= _FEWEST_ROWS) & (np.bincount(codes, products**2) > 0)
        if used.sum() < 2:
            continue
        r, weights = np.bincount(codes, products) / sizes, used * (sizes - 1)
        z, q = r * np.sqrt(weights), weights @ (r - np.average(r, weights=weights)) ** 2
        chance = scipy.stats.chi2.sf(q, used.sum() - 1) * len(pairs)
        if chance <= _LEVEL and min(z.max(), -z.min()) >= _CLEAR_Z:
            up, down = (
                f"{number(r[k], 2)} in {quoted(str(values[int(k)]))}"
                for k in (z.argmax(), z.argmin())
            )
            return Misleading(
                f"The groups of {quoted(condition.name)} disagree: the rank correlation of "
                f"{design.sample.names[i]} and {design.sample.names[j]} is {up} but {down}. The "
                "verdict is on their average, so look at each group on its own."
            )
    return None


def _ranks_within(design: Design, j: int, codes: Ints) -> Floats:
    """Standardised in each group."""
    groups = GroupMeans(codes)
    ranks = groups.residual(
        pd.Series(design.sample.smaller[j]).groupby(codes).rank().to_numpy(float)
    )
    spread = np.sqrt(groups.fitted(ranks**2))
    return np.asarray(ranks / np.where(spread > 1e-9, spread, np.inf))
