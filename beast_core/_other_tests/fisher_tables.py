"""The 2 × 2 step that Fisher exact scanning and MultiFIT share."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from beast_core._design.design import Design
from beast_core._other_tests.outcome import OtherResult, cannot_allow_for
from beast_core._types import Bools, Ints

# A table is tested only with more rows than these, in all and in each margin.
TOTAL, MARGIN = 25, 10
NO_TABLE = OtherResult(
    np.nan, np.nan, refusal="no 2 × 2 table of halves has enough rows on both sides of its cuts"
)

_EQUAL = 1e-7  # probabilities this close, relatively, count as the same


@dataclass(frozen=True)
class Chances:
    """Hypergeometric probabilities, given a table's margins."""

    observed: float  # of the table itself
    at_most: float  # of all tables that are no likelier: Fisher's two-sided p
    below: float  # of all tables that are less likely


def levels(design: Design, depth: int) -> Ints:
    """(variables, n). Tied values stay together, at the level of their largest rank."""
    ranks = [low + np.bincount(low)[low] - 1 for low in design.sample.smaller]
    return (np.array(ranks, dtype=np.int64) << depth) // design.n


def large_enough(tables: Ints, total: int = TOTAL, margin: int = MARGIN) -> Bools:
    """Which of the tables, (count, 2, 2), are tested."""
    smallest = np.minimum(tables.sum(axis=1), tables.sum(axis=2)).min(axis=1)
    return np.asarray((tables.sum(axis=(1, 2)) > total) & (smallest > margin))


@lru_cache(maxsize=2**14)
def chances(a: int, b: int, c: int, d: int) -> Chances:
    """Of the table [[a, b], [c, d]]. Kept, because a simulation meets the same tables often."""
    shift = np.arange(-min(a, d), min(b, c) + 1)  # every table with these margins
    logs = -gammaln(np.array([a + shift, b - shift, c - shift, d + shift]) + 1).sum(axis=0)
    each = np.exp(logs - logs.max())
    each /= each.sum()
    observed = float(each[min(a, d)])
    at_most, below = (float(each[each <= observed * (1 + way)].sum()) for way in (_EQUAL, -_EQUAL))
    return Chances(observed, min(at_most, 1.0), below)


def obstacle(design: Design) -> str | None:
    if not design.sampler.plain_rows:  # the hypergeometric distribution takes all rows as alike
        return cannot_allow_for(design)
    if design.sample.distinct.tolist() == [2, 2]:  # MultiFIT would reject up to 0.076 at 0.05
        return "two values by two make a single table, whose mid-p can be too small"
    return None
