"""Fisher exact scanning, of Ma and Mao (2019): a 2 × 2 test in every window of every size."""

from collections import Counter
from itertools import product

import numpy as np

from beast_core._design.design import Design
from beast_core._other_tests import fisher_tables
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    Comparator,
    Options,
    OtherResult,
    is_pair,
)

_BITS = 7  # windows go down to depth 6, and one more bit splits them


def fisher_scanning(design: Design, options: Options) -> OtherResult:
    """The statistic is the smallest mid-p. Šidák's correction is made in three layers."""
    scanned = _mid_pvalues(design)
    if not scanned:
        return fisher_tables.NO_TABLE
    at_resolution = Counter(map(sum, scanned))
    smallest = np.array([min(windows) for windows in scanned.values()])
    tries = [len(windows) * at_resolution[sum(depths)] for depths, windows in scanned.items()]
    corrected = -np.expm1(np.log1p(-smallest) * tries * len(at_resolution))
    return OtherResult(float(smallest.min()), float(corrected.min()))


def _mid_pvalues(design: Design) -> dict[tuple[int, int], list[float]]:
    """For each pair of depths that has a window to test, the mid-p of each such window."""
    x, y = fisher_tables.levels(design, _BITS)
    scanned = {}
    for i, j in product(range(_BITS), repeat=2):
        cells = (x >> (_BITS - 1 - i) << (j + 1)) + (y >> (_BITS - 1 - j))
        counts = np.bincount(cells, minlength=2 ** (i + j + 2))
        if counts.max() * 4 <= fisher_tables.TOTAL:  # as at most depths, for a short table
            continue
        tables = counts.reshape(2**i, 2, 2**j, 2).swapaxes(1, 2).reshape(-1, 2, 2)
        tested = tables[fisher_tables.large_enough(tables)].reshape(-1, 4).tolist()
        if found := [fisher_tables.chances(*table) for table in tested]:
            scanned[i, j] = [each.at_most - each.observed / 2 for each in found]
    return scanned


FISHER_SCANNING = Comparator(
    "Fisher exact scanning",
    "a trend in one window",
    fisher_scanning,
    is_pair,
    MAX_PERMUTED_ROWS,
    obstacle=fisher_tables.obstacle,
)
