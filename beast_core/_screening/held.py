"""A screen's adjustment, in the layout of its matrix products.

Arrays have rows on their last axis, sorted by stratum, and 0 where a value is missing.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from beast_core._adjustment.least_squares import Adjustment, GappedFit, GroupMeans
from beast_core._types import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Held:
    adjustment: Adjustment  # its groups are the strata

    @classmethod
    def in_strata(cls, sizes: Ints) -> "Held":
        return cls(Adjustment.within(GroupMeans(np.repeat(np.arange(len(sizes)), sizes))))

    @property
    def sizes(self) -> Ints:
        """Rows per stratum."""
        return self.adjustment.groups.sizes

    @property
    def strata(self) -> Ints:
        return self.adjustment.groups.codes

    @property
    def terms(self) -> int:
        return len(self.sizes) + self.adjustment.width

    @property
    def is_plain(self) -> bool:
        return self.terms == 1

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def reordered(self, order: Ints) -> "Held":
        """The order must keep every row in its stratum."""
        return Held(replace(self.adjustment, basis=self.adjustment.basis[order]))

    def totals(self, values: Floats | Bools) -> Floats:
        return np.add.reduceat(values, self.starts, axis=-1, dtype=float)

    def spread_out(self, per_stratum: Floats | Ints) -> Floats:
        """To its rows. One stratum's value is left to broadcast."""
        several = len(self.sizes) > 1
        return np.asarray(np.repeat(per_stratum, self.sizes, axis=-1) if several else per_stratum)

    def coordinates(self, values: Floats) -> Floats:
        """Of the part that the strata and the basis predict, on orthonormal axes."""
        basis = self.adjustment.basis.astype(values.dtype, copy=False)
        return np.hstack([self.totals(values) / np.sqrt(self.sizes), values @ basis])

    def residuals(self, present: Bools, *arrays: Floats) -> list[Floats]:
        """Each is (signs, columns, rows), and is fitted on the rows that its column has."""
        fit = GappedFit(self.adjustment, present.T)
        return [np.array([fit.residual(signs.T).T for signs in array]) for array in arrays]
