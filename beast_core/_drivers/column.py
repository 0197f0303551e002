"""A column that may carry the outcome, and the terms that stand for it in a model."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd
from scipy import special

from beast_core._adjustment.covariate import splines
from beast_core._adjustment.least_squares import Adjustment, GroupMeans, indicators, standardised
from beast_core._adjustment.responses import Responses, places
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints

_FEW_VALUES = 5  # each of which gets a mean of its own
FEWEST_ROWS = 10  # of a value that enters a pair
_ROWS_PER_INTERVAL, _MOST_INTERVALS = 200, 16  # of a fine spline
_MOST_CURVED = 9  # terms: the scores, a spline of four intervals, the line and the gaps
_SAME_RANKS = 0.999  # Spearman's ρ of one quantity that was rounded in two ways
_STRAY = 0.05  # of the gaps' variance, which a few rows that were filled in wrongly leave


@dataclass(frozen=True, eq=False)
class Column:
    variable: Variable  # of the rows that have a value
    present: Bools

    @property
    def name(self) -> str:
        return self.variable.name

    @cached_property
    def n_values(self) -> int:
        return int(np.count_nonzero(np.bincount(self.variable.smaller())))

    @property
    def codes(self) -> Ints:
        """Numbers its values in their order."""
        smaller = self.variable.smaller()
        return np.asarray((np.cumsum(np.bincount(smaller) > 0) - 1)[smaller])

    @property
    def has_trend(self) -> bool:
        return self.variable.kind != "category" and self.n_values > 2

    @property
    def most_terms(self) -> int:
        """A bound on the width of `terms`, and of `factors`."""
        return _MOST_CURVED if self.has_trend else self.n_values

    def terms(self, with_line: bool = False) -> Floats:
        """Its own effect. If it `has_trend`, that comes first. The gaps get a mean of their own.

        `with_line` adds its own values, whose steps a filter over time keeps in proportion.
        """
        n = len(self.variable.values)
        blocks: list[Floats] = []
        if self.has_trend:
            blocks.append(special.ndtri(places(self.variable))[:, None])
        if self.variable.kind == "category" or self.n_values <= _FEW_VALUES:
            blocks.append(indicators(self.codes))
        else:
            blocks.append(splines(places(self.variable), int(np.clip(round(n**0.25) - 3, 1, 4))))
            if with_line and Responses.of([self.variable]).is_number[0]:
                blocks.append(standardised(self.variable.values.astype(float)[:, None]))
        # Single precision would lose what nearly equal terms differ in, so they are uncorrelated.
        uncorrelated = reduce(Adjustment.extended, blocks, Adjustment.of_mean(n)).basis
        terms = self._in_all_rows(uncorrelated)
        return terms if self.present.all() else np.column_stack([terms, ~self.present])

    def fine_terms(self) -> Floats:
        """What `terms` may miss of its own effect: sharp bends, and its far tails."""
        if not self.has_trend:
            return self.terms()
        ranks = places(self.variable)
        tails = special.ndtri(ranks)[:, None] ** [2, 3]
        intervals = int(np.clip(len(ranks) // _ROWS_PER_INTERVAL, 1, _MOST_INTERVALS))
        return self._in_all_rows(np.hstack([tails, splines(ranks, intervals)]))

    @cached_property
    def factor_values(self) -> Ints:
        """The values that get a factor each, if it has no trend."""
        common = np.flatnonzero(np.bincount(self.codes) >= FEWEST_ROWS)
        return common if self.n_values > 2 else common[1:]

    def factors(self, count: int = 2) -> Floats:
        """Smooth forms of its broad signs: low or high, and ends or middle. Or else its values."""
        if not self.has_trend:
            return self._in_all_rows(1.0 * (self.codes[:, None] == self.factor_values))
        ranks = places(self.variable)
        factors = [2 * ranks - 1, (2 * ranks - 1) ** 2, special.ndtri(ranks)]
        return self._in_all_rows(np.column_stack(factors[: min(count, self.n_values - 1)]))

    def _in_all_rows(self, terms: Floats) -> Floats:
        """With mean 0 and spread 1 where it has a value, and 0 in its gaps."""
        filled = np.zeros((len(self.present), terms.shape[1]), dtype=np.float32)
        filled[self.present] = (terms - terms.mean(axis=0)) / np.maximum(terms.std(axis=0), 1e-12)
        return filled

    def restates(self, outcome: Variable) -> bool:
        """Whether one was computed from the other, as a logarithm or bins are, or its gaps were."""
        if _gaps_follow_from(self.present, outcome):
            return True
        x, y = self.variable, outcome.take(np.flatnonzero(self.present))
        if self.has_trend and y.kind != "category" and y.smaller().any():
            is_same = abs(np.corrcoef(places(x), places(y))[0, 1]) >= _SAME_RANKS
            if is_same or _follows_from(y, x):
                return True
        return _follows_from(x, y)


def _gaps_follow_from(present: Bools, outcome: Variable) -> bool:
    """Whether a column has a value under some outcomes only, as a date of death has."""
    if min(present.sum(), (~present).sum()) < FEWEST_ROWS:
        return False
    groups = GroupMeans(pd.factorize(outcome.smaller())[0])
    has_few_values = groups.count <= _FEW_VALUES or outcome.kind == "category"
    return has_few_values and bool(groups.residual(1.0 * present).var() < _STRAY * present.var())


def _follows_from(made: Variable, source: Variable) -> bool:
    """Whether it is a function of the source that keeps its order, or names stretches of it."""
    values, ranks = made.smaller(), source.smaller()
    one_for_each = np.zeros(ranks.max() + 1, dtype=values.dtype)
    one_for_each[ranks] = values
    counts = np.bincount(values)
    # A few odd rows can fit by chance.
    if (one_for_each[ranks] != values).any() or len(values) - counts.max() < FEWEST_ROWS:
        return False
    if source.kind == "category":
        return True
    steps = np.diff(one_for_each[np.unique(ranks)])
    if made.kind == "category":
        return bool(np.count_nonzero(steps) < np.count_nonzero(counts))
    return bool((steps >= 0).all() or (steps <= 0).all())
