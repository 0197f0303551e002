"""The pairs of two blocks of even columns: BEAST against the null table."""

from dataclasses import dataclass

import numpy as np

from beast_core._expansion.bits import sign_changes
from beast_core._sample.sample import fewest_rows
from beast_core._screening import pvalues
from beast_core._screening.pairs import Compared, Picked
from beast_core._screening.products import Block, Products, Signs, correlations, largest
from beast_core._types import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Even:
    """A screen's kernel for columns with few ties or none, and nothing held."""

    signs: Signs
    table: Ints

    def compare(self, left: Block, right: Block) -> Compared:
        gaps, ties = left.has_gaps or right.has_gaps, left.has_ties or right.has_ties
        products = Products(self.signs, left.places, right.places, gaps, ties)
        n, depth = products.n, self.signs.depth

        def pick(kept: Bools) -> Picked:
            """The interaction with the largest term or, if none is positive, the largest |Z|."""
            strength = np.maximum(products.terms, np.abs(products.hard) * np.float32(1e-12))
            selected = largest(strength)[kept]
            z = _standard_score(n[kept], *products.counts(selected, *np.nonzero(kept)))
            a, b = np.divmod(selected.astype(np.uint8), np.uint8(2**depth - 1))
            changes = sign_changes(depth)[1:].astype(np.uint8)
            return Picked((a + 1, b + 1), (changes[a], changes[b]), z)

        scores = pvalues.pair_scores(products, self.table, fewest_rows(depth))
        freedom = n - 2 if gaps else n[:1, :1] - 2
        few, rho = n < fewest_rows(depth), correlations(left, right)
        return Compared(scores, products.statistic, n, few, rho, freedom, pick)


def _standard_score(n: Ints, both: Floats, left: Floats, right: Floats) -> Floats:
    """S/√n where both sides are even. Uneven ones change S's mean and spread."""
    size = np.maximum(n, 1)
    variance = size * (1 - (left / size) ** 2) * (1 - (right / size) ** 2)
    z: Floats = (both - left * right / size) / np.sqrt(np.where(variance > 0, variance, np.inf))
    return z
