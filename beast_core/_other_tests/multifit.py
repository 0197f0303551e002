"""MultiFIT, of Gorsky and Ma (2022): 2 × 2 tests that go finer where a coarser one was small."""

import math
from collections.abc import Iterator
from itertools import product
from typing import TypeAlias

import numpy as np

from beast_core._design.design import Design
from beast_core._other_tests import fisher_tables
from beast_core._other_tests.fisher_tables import Chances
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    Comparator,
    Options,
    OtherResult,
    is_ranked,
)
from beast_core._types import Ints, Progress

# Each column's leading bits, after a 1 that marks where they start. So 1 alone is every row.
_Cuboid: TypeAlias = tuple[int, ...]

_SHORT = 50  # rows below which smaller tables are tested too
# In one resolution. Many columns that all depend on each other would lead to millions.
_MAX_TABLES = 20_000


def multifit(design: Design, options: Options) -> OtherResult:
    """The statistic is the smallest mid-p, and p is that times the number of tables tested."""
    tested = [table for tables in scan(design, options.progress) for table in tables]
    if not tested:
        return fisher_tables.NO_TABLE
    smallest = min(table.at_most + table.below for table in tested) / 2
    return OtherResult(smallest, min(1.0, len(tested) * smallest))


def scan(design: Design, progress: Progress) -> Iterator[list[Chances]]:
    """The tables that are tested, a resolution at a time."""
    n, pairs = design.n, list(product(*design.question.groups))
    resolutions, promising = max(1, (n // 10).bit_length()), 1 / (len(pairs) * math.log2(n))
    limits = (n // 4, n // 4 * 2 // 5) if n < _SHORT else ()
    levels = fisher_tables.levels(design, resolutions)
    cuboids: dict[_Cuboid, Ints] = {(1,) * len(levels): np.arange(n)}  # each with its rows
    for resolution in range(resolutions):
        tested: list[Chances] = []
        children: dict[_Cuboid, Ints] = {}
        for cuboid, rows in cuboids.items():
            progress(0, 1)
            unused = np.array([[resolutions - start.bit_length()] for start in cuboid])
            bits = levels[:, rows] >> unused & 1
            tables = np.array([np.bincount(2 * bits[x] + bits[y], minlength=4) for x, y in pairs])
            split: set[int] = set()
            for k in np.flatnonzero(fisher_tables.large_enough(tables.reshape(-1, 2, 2), *limits)):
                tested.append(fisher_tables.chances(*tables[k].tolist()))
                if resolution == 0 or tested[-1].at_most <= promising:
                    split.update(pairs[k])
            for j, bit in product(split, (0, 1)):
                child = (*cuboid[:j], 2 * cuboid[j] + bit, *cuboid[j + 1 :])
                children[child] = rows[bits[j] == bit]
        yield tested
        if not 0 < len(children) * len(pairs) <= _MAX_TABLES:
            return
        cuboids = children


MULTIFIT = Comparator(
    "MultiFIT",
    "a trend in one window, for any two columns",
    multifit,
    is_ranked,
    MAX_PERMUTED_ROWS,
    obstacle=fisher_tables.obstacle,
)
