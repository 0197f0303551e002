"""Mean products of the variables' signs, as matrix products over chunks of rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._hypothesis import Hypothesis, outer
from beast_core._types import Floats, Ints, Tick


@dataclass(frozen=True, eq=False)
class Layer:
    """One kind of sign (hard, expected, ...) for every variable.

    Row i of variable j has the signs `tables[j][codes[j][i]]`, whose first entry is 1.
    """

    codes: Sequence[Ints]
    tables: Sequence[Floats]

    def width(self, variables: Sequence[int] | None = None) -> int:
        """How many products these variables have; by default, all variables."""
        chosen = self.tables if variables is None else [self.tables[j] for j in variables]
        return prod(table.shape[1] for table in chosen)

    def signs(self, variables: Sequence[int], rows: Ints | slice) -> Floats:
        """(rows, width): every product of these variables' signs."""
        return outer([self.tables[j].take(self.codes[j][rows], axis=0) for j in variables])

    def mean(self, variables: Sequence[int], rows: Ints, tick: Tick) -> Floats:
        """(width,): the mean of `signs` over the rows, without holding them all."""
        codes = [self.codes[j][rows] for j in variables]
        return _mean_products([self.tables[j] for j in variables], codes, tick)

    def observed(self, tick: Tick) -> Floats:
        return _mean_products(self.tables, self.codes, tick)

    def permuted(self, permutations: Sequence[Ints | None], tick: Tick) -> Floats:
        """(permutations, width)."""
        pairs = zip(self.codes, permutations, strict=True)
        return _mean_products(self.tables, [c if p is None else c.take(p) for c, p in pairs], tick)

    def null_means(self, hypothesis: Hypothesis, tick: Tick) -> Floats:
        return hypothesis.null_means(lambda group, rows: self.mean(group, rows, tick))

    def batch_size(self) -> int:
        """Permutations that one call of `permuted` should take."""
        right = self.width(range((len(self.tables) + 1) // 2, len(self.tables)))
        return max(1, 4 * BATCH_ELEMENTS // max(len(self.codes[0]) * right, 4 * self.width()))


def _mean_products(tables: Sequence[Floats], codes: Sequence[Ints], tick: Tick) -> Floats:
    """Codes are (n,) or (batch, n). Two halves keep each factor near √(2^pD) wide."""
    n = codes[0].shape[-1]
    if len(tables) == 1:
        return np.asarray(np.bincount(codes[0], minlength=len(tables[0])) @ tables[0] / n)
    half = (len(tables) + 1) // 2
    widths = [table.shape[1] for table in tables]
    total = np.zeros(())
    for rows in slices(n, BATCH_ELEMENTS // max(prod(widths[:half]), prod(widths[half:]))):
        tick()
        signs = [table.take(c[..., rows], axis=0) for table, c in zip(tables, codes, strict=True)]
        total = total + outer(signs[:half]).mT @ outer(signs[half:])
    return np.asarray(total / n).reshape(*total.shape[:-2], -1)
