"""A design that a table shows, with the reason."""

from dataclasses import dataclass

import numpy as np
import scipy

from beast_core._adjustment.least_squares import Adjustment, standardised
from beast_core._types import Floats

# A factor on the null's variance, from which the level is about 0.07 and more.
HARMFUL_INFLATION = 1.15
# Standard errors from which a likeness is no chance, though many columns are looked at.
CLEAR_Z = 3
# A correlation between related rows that is worth a design, whichever columns are tested.
STRONG_LIKENESS = 0.2


@dataclass(frozen=True)
class RowCheck:
    """Something about a table's rows that a test must allow for.

    Attributes
    ----------
    reason : str
    design : dict
        The test's keywords, each with the names of its columns, as in
        ``{"cluster": ("firm",), "time": ("year",)}``. A time without columns is the rows' order.
    question : str
        What only the table's owner can answer. It is empty where the table makes it plain.
    keyword, columns
        The first of `design`, or None and no columns.
    """

    reason: str
    design: dict[str, tuple[str, ...]]
    question: str = ""

    @property
    def keyword(self) -> str | None:
        return next(iter(self.design), None)

    @property
    def columns(self) -> tuple[str, ...]:
        return next(iter(self.design.values()), ())


def smooth_in(values: Floats) -> Adjustment:
    """A cubic in their ranks: what rows have in common if the values are only a covariate."""
    ranks = scipy.stats.rankdata(np.nan_to_num(values, nan=np.inf))
    return Adjustment.of_mean(len(ranks)).extended(np.vander(standardised(ranks), 4))


def shared_likeness(likeness: Floats) -> float:
    """From (2, variables): the largest product of two variables' correlations between rows.

    A lone variable meets fixed cuts, as if a partner's correlation were 1.
    """
    signs = (1, -1) if likeness.shape[1] > 1 else (1,)
    by_variable = (np.sort(np.maximum(sign * likeness, 0).max(axis=0)) for sign in signs)
    return max(float(largest[-2:].prod()) for largest in by_variable)
