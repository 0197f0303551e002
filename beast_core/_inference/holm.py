"""Holm's step-down adjustment, for the strata of one test and for all the tests on one table."""

import numpy as np

from beast_core._types import Data

_SAME = 1 + 1e-9  # p-values in this ratio are one number, computed or stored twice


def holm(pvalue: float, among: Data) -> float:
    """The lowest level at which Holm's method rejects this one of the p-values `among`.

    >>> [holm(p, [0.01, 0.04, 0.03]) for p in (0.01, 0.03, 0.04)]
    [0.03, 0.06, 0.06]
    """
    ordered = np.sort(among)
    steps = np.arange(len(ordered), 0, -1) * ordered
    # A stored p-value may be missing among them, if its test now gives another.
    least = pvalue * max(int(np.sum(ordered >= pvalue)), 1)
    return float(min(steps[ordered <= pvalue * _SAME].max(initial=least), 1))
