"""Tests that compare a ranked variable between groups. With strata, ranks are within each."""

from collections.abc import Callable
from dataclasses import replace
from inspect import signature
from typing import Any

import numpy as np
import scipy

from beast_core._batches import BATCH_ELEMENTS
from beast_core._design.design import Design
from beast_core._expansion.bits import count_cells
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    Comparator,
    Options,
    OtherResult,
    centred,
    permuted,
)
from beast_core._types import Floats, Ints

_MIN_GROUP = 5  # rows of the smallest group, beside those with the most frequent value
_MAX_EDF_ROWS = 5_000


def _grouping(design: Design) -> int | None:
    """Of two variables, the one that forms the groups, if the other can be ranked."""
    if design.question.group_sizes != (1, 1):
        return None
    kinds = [variable.kind for variable in design.sample.variables]
    forms = [
        kind == "category" or k == 2 for kind, k in zip(kinds, design.sample.distinct, strict=True)
    ]
    return forms.index(True) if sum(forms) == 1 else None


def _columns(design: Design) -> tuple[Ints, Floats]:
    """Each row's group from 0, and its mid-rank."""
    # A random part of the rows may have lost a rare value, and with it the grouping.
    j = _grouping(design)
    j = int(design.sample.distinct.argmin()) if j is None else j
    ranks = design.ranks[1 - j]
    return np.unique(design.sample.smaller[j], return_inverse=True)[1], (ranks.low + ranks.high) / 2


def _permuted(
    design: Design, labels: Ints, statistic: Callable[[Ints], Floats], width: int, options: Options
) -> OtherResult:
    """`statistic` gets each row's group, (draws, n), and holds `width` numbers per draw."""
    return permuted(design, lambda rows: statistic(labels[rows]), BATCH_ELEMENTS // width, options)


def _has_formula(design: Design, depth: int = 0) -> bool:
    labels, ranks = _columns(design)
    varying = 1 - np.unique(ranks, return_counts=True)[1].max() / design.n
    full = round(np.bincount(labels).min() * varying) >= _MIN_GROUP
    return bool(design.sampler.plain_rows and labels.any() and full)


def kruskal_wallis(design: Design, options: Options) -> OtherResult:
    labels, ranks = _columns(design)
    sizes, scores = np.bincount(labels), centred(design, ranks[:, None])[:, 0]
    if _has_formula(design):
        result = scipy.stats.kruskal(*(ranks[labels == k] for k in range(len(sizes))))
        return OtherResult(float(result.statistic), float(result.pvalue))

    def h(moved: Ints) -> Floats:
        sums = count_cells(moved, len(sizes), scores)
        return np.asarray((sums**2 / sizes).sum(axis=1) * (design.n - 1) / design.n)

    return _permuted(design, labels, h, design.n, options)


def mann_whitney(design: Design, options: Options) -> OtherResult:
    labels, ranks = _columns(design)
    if not labels.any():
        return OtherResult(0.0, 1.0)
    result = scipy.stats.mannwhitneyu(ranks[labels == 0], ranks[labels == 1], method="asymptotic")
    if _has_formula(design):
        return OtherResult(float(result.statistic), float(result.pvalue))
    return replace(kruskal_wallis(design, options), statistic=float(result.statistic))


def anderson_darling(design: Design, options: Options) -> OtherResult:
    """Scholz and Stephens's A²akN. SciPy's table ends at p = 0.001 and 0.25, so it is permuted."""
    labels, ranks = _columns(design)
    _, value, ties = np.unique(ranks, return_inverse=True, return_counts=True)
    n, sizes, below = design.n, np.bincount(labels), np.cumsum(ties) - ties / 2
    room = below * (n - below) - n * ties / 4
    weights = ties * (n - 1) / n**2 / np.where(room > 0, room, np.inf)

    def statistic(moved: Ints) -> Floats:
        counts = count_cells(moved * len(ties) + value, len(sizes) * len(ties))
        counts = counts.reshape(len(moved), len(sizes), len(ties))
        gaps = n * (counts.cumsum(axis=2) - counts / 2) - np.outer(sizes, below)
        return np.asarray(gaps**2 @ weights @ (1 / sizes))

    if min(len(sizes), len(ties), sizes.min()) < 2:  # as in a random part of the rows
        return OtherResult(0.0, 1.0)
    samples, once = (
        [ranks[labels == k] for k in range(len(sizes))],
        scipy.stats.PermutationMethod(1, rng=0),
    )
    # From SciPy 1.17 the default must be named.
    is_recent = "variant" in signature(scipy.stats.anderson_ksamp).parameters
    midrank: dict[str, Any] = {"variant": "midrank"} if is_recent else {}
    standardised = scipy.stats.anderson_ksamp(samples, method=once, **midrank).statistic
    outcome = _permuted(design, labels, statistic, max(n, len(sizes) * len(ties)), options)
    return replace(outcome, statistic=float(standardised))


def _applies(design: Design) -> bool:
    return _grouping(design) is not None


def _two_samples(design: Design) -> bool:
    return _applies(design) and not design.has_categories and design.sampler.plain_rows


MANN_WHITNEY = Comparator(
    "Mann-Whitney",
    "a shift between two groups",
    mann_whitney,
    _two_samples,
    MAX_PERMUTED_ROWS,
    _has_formula,
)
KRUSKAL_WALLIS = Comparator(
    "Kruskal-Wallis",
    "shifts between groups",
    kruskal_wallis,
    lambda design: _applies(design) and not _two_samples(design),
    MAX_PERMUTED_ROWS,
    _has_formula,
)
ANDERSON_DARLING = Comparator(
    "Anderson-Darling",
    "any broad difference between groups",
    anderson_darling,
    lambda design: _applies(design) and np.bincount(_columns(design)[0]).min() > 1,
    _MAX_EDF_ROWS,
)
