"""Wilcoxon's signed-rank test, of symmetry about a point."""

import numpy as np

from beast_core._batches import BATCH_ELEMENTS
from beast_core._design.design import Design
from beast_core._design.reflection import SignedRanks
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    Comparator,
    Options,
    OtherResult,
    resampled,
)
from beast_core._sample.ranks import midranks
from beast_core._types import Floats


def wilcoxon(design: Design, options: Options) -> OtherResult:
    """The size of the summed signed ranks, against random signs, which is exact under ties too."""
    (places,) = design.ranks
    assert isinstance(places, SignedRanks)
    signed = places.uniform - 0.5
    ranks = np.sign(signed) * midranks(np.abs(signed).round(12))

    def draw(rng: np.random.Generator, count: int) -> Floats:
        return np.asarray(np.abs(rng.choice([-1.0, 1.0], (count, design.n)) @ ranks))

    return resampled(abs(ranks.sum()), draw, BATCH_ELEMENTS // design.n + 1, options)


WILCOXON = Comparator(
    "Wilcoxon's signed-rank test",
    "shifts",
    wilcoxon,
    lambda design: len(design.ranks) == 1 and isinstance(design.ranks[0], SignedRanks),
    MAX_PERMUTED_ROWS,
)
