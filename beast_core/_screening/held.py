"""What a screen holds fixed: strata, and perhaps a basis of covariates.

Arrays have rows on their last axis, sorted by stratum, and 0 where a value is missing.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beast_core._types import Bools, Floats, Ints

_RIDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Held:
    sizes: Ints  # rows per stratum
    basis: Floats | None = None  # (rows, terms), orthonormal

    @property
    def is_plain(self) -> bool:
        return len(self.sizes) == 1 and self.basis is None

    @property
    def terms(self) -> int:
        return max(len(self.sizes), 0 if self.basis is None else self.basis.shape[1])

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def totals(self, values: Floats | Bools) -> Floats:
        return np.add.reduceat(values, self.starts, axis=-1, dtype=float)

    def spread_out(self, per_stratum: Floats | Ints) -> Floats:
        """To its rows. One stratum's value is left to broadcast."""
        several = len(self.sizes) > 1
        return np.asarray(np.repeat(per_stratum, self.sizes, axis=-1) if several else per_stratum)

    def coordinates(self, values: Floats) -> Floats:
        """Of the part that the strata or the basis predict, on orthonormal axes."""
        if self.basis is None:
            return np.asarray(self.totals(values) / np.sqrt(self.sizes))
        return _times(values, self.basis).astype(float)


class Fit:
    """Least squares on the rows that each of some columns has."""

    def __init__(self, held: Held, present: Bools) -> None:
        self._held, self._present, self.counts = held, present, held.totals(present)
        self._gapped = np.flatnonzero(~present.all(axis=1))
        self.terms = np.count_nonzero(self.counts, axis=1)  # that each column spends
        if (basis := held.basis) is not None:
            self.terms = np.maximum(self.terms, basis.shape[1])
            whole, absent = (1 + _RIDGE) * np.eye(basis.shape[1]), ~present[self._gapped]
            grams = [whole - basis[rows].T @ basis[rows] for rows in absent]
            self._inverses = np.linalg.inv(grams) if grams else whole

    def fitted(self, values: Floats) -> Floats:
        """By the basis alone. `values` is (…, columns, rows)."""
        basis = self._held.basis
        assert basis is not None
        weights = _times(values, basis)
        if self._gapped.size:
            own = weights[..., self._gapped, :, None]
            weights[..., self._gapped, :] = (self._inverses @ own)[..., 0]
        return np.asarray(_times(weights, basis.T) * self._present)

    def residual(self, values: Floats) -> Floats:
        means = (self._held.totals(values) / np.maximum(self.counts, 1)).astype(values.dtype)
        left = values - self._held.spread_out(means)
        if self._gapped.size:
            left *= self._present
        return left if self._held.basis is None else left - self.fitted(left)


def _times(values: Floats, matrix: Floats) -> Floats:
    flat = values.reshape(-1, values.shape[-1]) @ matrix.astype(values.dtype, copy=False)
    return flat.reshape(*values.shape[:-1], -1)
