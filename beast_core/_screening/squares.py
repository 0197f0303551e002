"""The pairs of two blocks of `Features`: sums of squared Z, and their χ² tails.

This is the smoothed BEAST at λ = 0, which no turning of the signs changes. So a column needs no
null table of its own, whatever its ties, values or covariates.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from beast_core._batches import slices
from beast_core._expansion.bits import sign_changes
from beast_core._screening import pvalues
from beast_core._screening.features import Directions, Features
from beast_core._screening.pairs import CATEGORY, Compared, Picked
from beast_core._types import Bools, Floats, Ints

_CHUNK_ROWS = 8_192  # that single precision adds up well
_BROAD_WEIGHT = 0.4  # the share of the level that goes to the ranks' product alone
# Found by simulation: the skew that flat signs make up for, and how many directions dilute it.
_LIGHT, _DILUTION, _USUAL = 4.0, 1.0, 2.0
_PLAINER = 0.1  # how much a simple pattern is preferred, as a power of its cuts


def _products(left: Floats, right: Floats) -> Floats:
    """(left sign, left column, right sign, right column), summed over the rows."""
    f, g = (side.reshape(-1, side.shape[2]) for side in (left, right))
    # BLAS sums a matrix with itself in another order than with a worker's copy of it.
    g = g.copy() if np.may_share_memory(f, g) else g
    parts = (f[:, rows] @ g[:, rows].T for rows in slices(f.shape[1], _CHUNK_ROWS))
    total = next(parts)
    for part in parts:
        total = np.add(total, part, dtype=float)
    return total.reshape(*left.shape[:2], *right.shape[:2])


@dataclass(frozen=True, eq=False)
class Squares:
    """A screen's kernel for all but pairs of even columns."""

    fewest_rows: int
    terms: int

    def compare(self, left: Features, right: Features) -> Compared:
        pair = _Pair(left, right)
        few = pair.n < self.fewest_rows + self.terms - 1
        scores, squares, _ = pair.test(left.fine, right.fine)
        rho = np.full(pair.shape, np.nan)
        if not (left.is_category and right.is_category):
            broad, _, correlations = pair.test(left.broad, right.broad)
            rho = rho if left.is_category or right.is_category else correlations
            same = np.outer(
                left.fine.count == left.broad.count, right.fine.count == right.broad.count
            )
            scores = np.where(same, scores, pvalues.union(scores, broad, _BROAD_WEIGHT))
        scores[few] = 0
        return Compared(
            scores, squares, pair.n, few, rho, pair.n - 1 - self.terms, partial(pair.pick, rho)
        )


class _Pair:
    def __init__(self, left: Features, right: Features) -> None:
        self._left, self._right, self.shape = left, right, (len(left), len(right))
        self._gaps = min(left.present.min(), right.present.min()) == 0
        self._rows = np.full((1, 1), float(left.present.shape[1]))
        if self._gaps:
            self._rows = _products(left.present[None], right.present[None])[0, :, 0].astype(float)
        self.n = np.broadcast_to(self._rows, self.shape).astype(np.int32)
        self._rows = np.maximum(self._rows, 1)
        self._usual = np.maximum(left.profile @ right.profile.copy().T, 1e-9)
        self._widening = np.maximum.outer(left.widening, right.widening)

    def _sums(self, f: Floats, g: Floats) -> tuple[Floats, Floats, Floats]:
        """Centred on the shared rows; with the squared length of each side's mean there."""
        sums, none = _products(f, g), np.zeros((1, 1))
        if not self._gaps:
            return sums, none, none
        rows = self._rows.astype(sums.dtype)[:, None]
        left = _products(f, self._right.present[None]) / rows
        right = _products(self._left.present[None], g) / rows
        sums -= left * rows * right
        return sums, (left**2).sum(axis=0)[:, 0], (right**2).sum(axis=2)[0]

    def test(self, f: Directions, g: Directions) -> tuple[Ints, Floats, Floats]:
        """Each pair's score, its sum of squares, and the correlation of its first directions."""
        sums, left_mean, right_mean = self._sums(f.values, g.values)
        rows, freedom = self._rows, np.outer(f.count, g.count)
        # Where both sides vary most in the same strata, their products vary more.
        shared = np.maximum(f.profile @ g.profile.copy().T / self._usual, 1)
        variance, sizes = rows * shared * self._widening, rows
        skew: Floats = np.outer(f.skew, g.skew)
        if self._gaps:
            mean_length = _products(f.lengths[None], self._right.present[None])[0, :, 0] / rows
            left, crowding = _on_shared_rows(mean_length, left_mean, f.count[:, None])
            mean_length = _products(self._left.present[None], g.lengths[None])[0, :, 0] / rows
            right, other = _on_shared_rows(mean_length, right_mean, g.count)
            variance *= left * right * crowding * other
            skew = skew / np.minimum(left, 1) / np.minimum(right, 1)
            sizes = np.where(np.minimum(left, right) > 1e-5, rows * np.sqrt(left * right), np.nan)
            variance[np.isnan(sizes)] = np.inf
        if f.tilt.any() and g.tilt.any():
            tilt = np.outer(f.tilt, g.tilt) / shared
            variance *= 1 + np.minimum(tilt, 3 * tilt**2 / (freedom + 2))
        squares = np.einsum("aibj,aibj->ij", sums, sums)
        if self._left.step.any() and self._right.step.any():  # half a step of a 2 × 2 table
            half = np.outer(self._left.step, self._right.step) / 2
            squares = np.maximum(np.sqrt(squares) - half, 0) ** 2
        squares = squares / variance
        deviance = _deviance(squares, freedom, np.maximum(skew / shared - _LIGHT, 0) / rows)
        return pvalues.chi_square(deviance, freedom), squares, np.clip(sums[0, :, 0] / sizes, -1, 1)

    def pick(self, rho: Floats, kept: Bools) -> Picked:
        """The strongest hard signs, unless simpler ones are about as strong, or ρ is stronger."""
        left, right, (i, j) = self._left, self._right, np.nonzero(kept)
        sums = self._sums(left.hard, right.hard)[0]
        f, g = _plainness(left), _plainness(right)
        strength = np.abs(sums) * f[:, :, None, None] * g
        strengths = strength.transpose(1, 3, 0, 2)[kept].reshape(len(i), len(f) * len(g))
        best, trend = strengths.argmax(axis=1), np.abs(rho[kept]) * self.n[kept]
        of_best = np.take_along_axis(strengths, best[:, None], 1)[:, 0]
        plain = np.flatnonzero(trend > of_best)
        if plain.size:
            one_cut = (left.changes.T[i[plain], :, None] * right.changes.T[j[plain], None]) == 1
            best[plain] = (strengths[plain] * one_cut.reshape(len(plain), -1)).argmax(axis=1)
        a, b = np.divmod(best, len(g))
        z = sums[a, i, b, j] / np.sqrt(
            np.broadcast_to(self._rows * self._widening, self.shape)[kept]
        )
        masks = a + 1 + CATEGORY * left.is_category, b + 1 + CATEGORY * right.is_category
        return Picked(masks, (left.changes[a, i], right.changes[b, j]), z)


def _plainness(side: Features) -> Floats:
    """Of masks that ties make alike, the one with the fewest cuts of its own comes first."""
    count = len(side.changes)
    cuts = np.zeros(count) if side.is_category else sign_changes(count.bit_length())[1:]
    weights = np.maximum(side.changes, 1) ** -_PLAINER * (1 - 1e-4 * cuts[:, None])
    return np.asarray(weights, dtype=np.float32)


def _on_shared_rows(length: Floats, mean: Floats, count: Ints) -> tuple[Floats, Floats]:
    """The directions' mean variance there, and the factor by which some may exceed it.

    Shared rows that crowd into some of a column's cells make its signs move together.
    """
    return np.maximum(length - mean / count, 1e-9), 1 + mean * (count > 1)


def _deviance(squares: Floats, freedom: Ints, skew: Floats) -> Floats:
    """Rare values on both sides give a Poisson tail, not a normal one. `skew` is squared.

    What exceeds the usual sum is taken as one Poisson count's squared Z, and replaced by that
    count's deviance, whose tail is χ² again.
    """
    usual = freedom - 1 + _USUAL * np.sqrt(freedom - 1)
    at_risk, deviance = (skew > 0) & (squares > usual), squares.copy()
    usual, step = usual[at_risk], np.sqrt(skew[at_risk] / freedom[at_risk] ** _DILUTION)
    u = step * np.sqrt(squares[at_risk] - usual)
    deviance[at_risk] = usual + 2 * ((1 + u) * np.log1p(u) - u) / step**2
    return deviance
