"""Tests on the counts of BEAST's own cells, or of the values themselves where those are few."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from beast_core._batches import BATCH_ELEMENTS
from beast_core._design.design import Design
from beast_core._expansion.basis import Values
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._inference.max_bet import plan_on
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    Comparator,
    Options,
    OtherResult,
    resampled,
    two_groups,
)
from beast_core._types import Floats

_LONG = 5_000  # rows from which χ² may use its limit
_MIN_EXPECTED = 5
_FEW_VALUES = 12


def chi_square(design: Design, options: Options) -> OtherResult:
    cells = _cells(design, options.depth)
    margins, title = (
        design.sampler.cell_shares(cells),
        "χ² of the values" if is_table(design) else None,
    )
    expected = design.n * outer(margins)
    used = np.flatnonzero(expected)

    def statistic(counts: Floats) -> Floats:
        return np.asarray(((counts[..., used] - expected[used]) ** 2 / expected[used]).sum(axis=-1))

    if not has_limit(design, options.depth):
        return replace(count_test(design, cells, statistic, options), title=title)
    if is_table(design):
        result = scipy.stats.chi2_contingency(cells.counts().reshape(cells.grid.cell_shape))
        return OtherResult(float(result.statistic), float(result.pvalue), title=title)
    observed = float(statistic(cells.counts()))
    fitted = 0 if len(margins) == 1 else sum(np.count_nonzero(m) - 1 for m in margins)
    return OtherResult(observed, float(scipy.stats.chi2.sf(observed, len(used) - 1 - fitted)))


def has_limit(design: Design, depth: int) -> bool:
    """Whether the table is long and full enough for the χ² distribution."""
    if not design.sampler.plain_rows or not (design.n >= _LONG or is_table(design)):
        return False
    expected = design.n * outer(design.sampler.cell_shares(_cells(design, depth)))
    expected = expected[expected > 0]
    if is_table(design):  # Cochran's rule
        return bool(expected.min() >= 1 and np.mean(expected >= _MIN_EXPECTED) >= 0.8)
    return bool(expected.min() >= _MIN_EXPECTED)


def is_table(design: Design) -> bool:
    """Two columns of few values, whose ordinary table of counts needs no cuts."""
    pairs = zip(design.sample.variables, design.sample.distinct, strict=True)
    few = all(variable.unordered or distinct <= _FEW_VALUES for variable, distinct in pairs)
    return few and design.question.group_sizes == (1, 1)


def _cells(design: Design, depth: int) -> Expansion:
    """BEAST's cells, but never ones that cut through the values of a table or of a group."""
    signs = design.expand(depth)
    bases, levels = list(signs.grid.bases), list(signs.levels)
    for j, variable in enumerate(design.sample.variables):
        if is_table(design) or variable.kind == "binary":
            levels[j] = np.unique(design.sample.smaller[j], return_inverse=True)[1]
            bases[j] = Values(design.sample.distinct[j])
    return Expansion(Grid(tuple(bases), depth), levels)


def fisher_exact(design: Design, options: Options) -> OtherResult:
    result = scipy.stats.fisher_exact(_cells(design, 1).counts().reshape(2, 2).astype(int))
    return OtherResult(float(result.statistic), float(result.pvalue))


def usp(design: Design, options: Options) -> OtherResult:
    """The U-statistic permutation test of Berrett and Samworth."""
    n, cells = design.n, _cells(design, options.depth)
    expected = n * outer(design.sampler.cell_shares(cells))

    def statistic(counts: Floats) -> Floats:
        squares = ((counts - expected) ** 2).sum(axis=-1)
        return np.asarray((squares - 4 * (counts @ expected) / (n - 2)) / (n * (n - 3)))

    # Scaled up while it is compared, so that the tolerance for equal floats stays negligible.
    scaled = count_test(design, cells, lambda counts: n * statistic(counts), options)
    null = None if scaled.null_distribution is None else scaled.null_distribution / n
    return OtherResult(
        scaled.statistic / n, scaled.pvalue, null, "USP of the values" if is_table(design) else None
    )


def max_bet(design: Design, options: Options) -> OtherResult:
    result = plan_on(design, "auto", False, options.depth).run()
    return OtherResult(result.statistic, result.pvalue)


def count_test(
    design: Design, signs: Expansion, statistic: Callable[[Floats], Floats], options: Options
) -> OtherResult:
    """The resampling test of any statistic of the cell counts, along their last axis."""

    def draw(rng: np.random.Generator, count: int) -> Floats:
        return statistic(design.sampler.draw_counts(signs, rng, count))

    batch_size = BATCH_ELEMENTS // max(signs.grid.n_cells, design.n)
    return resampled(float(statistic(signs.counts())), draw, batch_size, options)


CHI_SQUARE = Comparator(
    "χ² on the same cells",
    "all interactions, equally",
    chi_square,
    max_rows=MAX_PERMUTED_ROWS,
    has_formula=has_limit,
)
USP = Comparator("USP on the same cells", "uneven cell counts", usp, two_groups, MAX_PERMUTED_ROWS)
MAX_BET = Comparator("Max BET", "one strong interaction", max_bet, needs_permutations=False)
FISHER_EXACT = Comparator(
    "Fisher's exact test",
    "any association of two values",
    fisher_exact,
    lambda d: is_table(d) and d.sampler.plain_rows and bool((d.sample.distinct == 2).all()),
)
