"""What the covariates can predict: an orthonormal basis of smooth functions of them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import scipy
from scipy import special

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._errors import InputError
from beast_core._expansion.grid import outer
from beast_core._sample.conditions import Condition
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints
from beast_core.formatting import named

_MAX_TERMS = 500
_MAX_VALUES = 2**26  # rows × terms
_MAX_INTERVALS = 40
_MAX_DEGREE = 6
_TRAIT = 0.75  # of a covariate's variance that lies between the clusters
_COMFORTABLE = 0.35  # terms per row; the poorest basis may go up to a half


class Covariates:
    """`columns` is Q, (n, k). `fixed` holds further terms that it must span, such as a trend."""

    def __init__(
        self,
        conditions: Sequence[Condition],
        units: Ints,
        fixed: Floats | None = None,
        fineness: int = 1,
    ) -> None:
        n = len(units)
        fixed, most = np.ones((n, 1)) if fixed is None else fixed, min(_MAX_TERMS, _MAX_VALUES // n)
        # On a long table memory sets the limit, and half of it is kept for the products.
        intervals = np.clip(most // (2 * max(len(conditions), 1)) - 4, 1, _MAX_INTERVALS)
        terms = [_Terms(condition, units, int(intervals)) for condition in conditions]
        for share, degree in _richest_first(n, fineness):
            widths = [[term.width(share), term.low_width(degree)] for term in terms]
            mains, lows = np.reshape(widths, (-1, 2)).T
            count = fixed.shape[1] + mains.sum() + (lows.sum() ** 2 - lows @ lows) // 2
            own = sum(term.width(share) for term in terms if term.is_trait)
            fewest = min((term.units for term in terms), default=n)
            if count <= min(_COMFORTABLE * n, most) and own <= _COMFORTABLE * fewest:
                break
        if count > min(n / 2, most):
            names = named([condition.name for condition in conditions])
            raise InputError(
                f"Too many covariates: {names or 'the trend and season'} would take {count:,} "
                f"terms, and {n:,} rows allow {min(n // 2, most):,}. Adjust for fewer columns, or "
                "for categories of fewer values."
            )
        parts = [fixed, *(block for term in terms for block in term.main(share))]
        if degree and len(terms) > 1:
            parts += map(outer, combinations([term.low(degree) for term in terms], 2))
        self.columns = orthonormal(_side_by_side(parts))
        self.is_poor = (len(terms) > 1 and not degree) or (
            not share and any(t.curved for t in terms)
        )

    def fitted(self, values: Floats) -> Floats:
        return self.columns @ (self.columns.T @ values)

    def residual(self, values: Floats) -> Floats:
        return values - self.fitted(values)

    @cached_property
    def leverage(self) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", self.columns, self.columns))


def _side_by_side(blocks: Sequence[Any]) -> Floats:
    """Some rows at a time: on a long table, dense splines would take as much memory again."""
    columns = np.empty((blocks[0].shape[0], sum(block.shape[1] for block in blocks)))
    for rows in slices(len(columns), BATCH_ELEMENTS // columns.shape[1]):
        parts = (block[rows] for block in blocks)
        columns[rows] = np.hstack([p if isinstance(p, np.ndarray) else p.toarray() for p in parts])
    return columns


def _richest_first(n: int, fineness: int) -> Iterator[tuple[float, int]]:
    """The share of the usual spline intervals (0 for a quadratic), and the pairs' degree."""
    degree = int(np.clip(n**0.2 + fineness // 2, 2, _MAX_DEGREE))
    yield from ((fineness, own) for own in range(degree, 1, -1))
    yield from ((1, 2), (0.5, 2), (0.5, 1), (0, 1), (1, 0), (0.5, 0), (0, 0))


class _Terms:
    """One covariate's own terms, and the few low ones that it brings to products with others."""

    def __init__(self, condition: Condition, units: Ints, most: int) -> None:
        self._codes, self._variable, self._most = condition.codes, condition.measured, most
        self._count = int(self._codes.max()) + 1
        self.units = independent_values(condition, units)
        self.is_trait = self.units < len(units) / 2
        self.curved = self._variable is not None and self._count > 3

    def _intervals(self, share: float) -> int:
        share = min(share, 1) if self.is_trait else share
        return max(1, round(share * min(self.units ** (1 / 3), self._most)))

    def width(self, share: float) -> int:
        smooth = self._intervals(share) + 4 if share else 2
        return min(smooth, self._count - 1) if self._variable else self._count - 1

    def low_width(self, degree: int) -> int:
        return min(degree, self._count - 1) if self._variable else (self._count - 1) * (degree > 0)

    def main(self, share: float) -> list[Any]:
        """Blocks of columns, dense or sparse."""
        if self._variable is None or self.width(share) == self._count - 1:
            return [indicators(self._codes)]
        if not share:
            return [self.low(2)]
        knots = np.pad(np.linspace(0, 1, self._intervals(share) + 1), 3, "edge")
        at, own = places(self._variable), _standard(self._variable)
        # Nothing lies outside the knots, and checking that is slow.
        splines = scipy.interpolate.BSpline.design_matrix(at, knots, 3, extrapolate=True)
        return [splines[:, 1:], np.column_stack([own, own**2])]

    def low(self, degree: int) -> Floats:
        if self._variable is None:
            return indicators(self._codes)
        scores, width = special.ndtri(places(self._variable)), self.low_width(degree)
        powers = np.polynomial.hermite_e.hermevander(scores, width)[:, 1:]
        powers[:, :1] = _standard(self._variable)[:, None]  # straight lines then fit exactly
        return powers


def independent_values(condition: Condition, units: Ints) -> int:
    """A trait of the subject, even one that creeps as age does, has one for each subject."""
    if condition.measured is None:
        return len(units)
    ranks, sizes = standardised(places(condition.measured)), np.bincount(units)
    between = (np.bincount(units, ranks) ** 2 / sizes).sum() / len(units)
    return len(sizes) if between > _TRAIT else len(units)


def indicators(codes: Ints) -> Floats:
    """Of every value but the first, which the constant stands for."""
    return np.asarray(codes[:, None] == np.arange(1, codes.max() + 1), dtype=float)


def places(variable: Variable) -> Floats:
    """Mid-ranks, between 0 and 1."""
    smaller = variable.smaller()
    return np.asarray((smaller + np.bincount(smaller)[smaller] / 2) / len(smaller))


def _standard(variable: Variable) -> Floats:
    values = variable.values.astype(float)
    if not np.isfinite(values).all():
        return np.asarray(special.ndtri(places(variable)))
    return standardised(values)


def standardised(values: Floats) -> Floats:
    """Each column with mean 0 and spread 1, or all 0."""
    values = values / np.maximum(np.abs(values).max(axis=0), 1e-300)
    values = values - values.mean(axis=0)
    return np.asarray(values / np.maximum(values.std(axis=0), 1e-300))


def orthonormal(columns: Floats) -> Floats:
    """The same span, written over `columns`. A second pass mends the first one's rounding."""
    for _ in range(2):
        gram = columns.T @ columns
        sizes = np.sqrt(np.maximum(gram.diagonal(), 1e-300))
        values, vectors = np.linalg.eigh(gram / np.outer(sizes, sizes))
        kept = values > 1e-12 * values[-1]
        turn = vectors[:, kept] / np.sqrt(values[kept]) / sizes[:, None]
        for rows in slices(len(columns), BATCH_ELEMENTS // len(turn)):
            columns[rows, : turn.shape[1]] = columns[rows] @ turn
        columns = columns[:, : turn.shape[1]]
    return columns
