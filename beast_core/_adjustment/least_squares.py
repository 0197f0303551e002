"""Least squares on group means and a basis, for many columns at once.

Arrays have the rows on their first axis. On a long table, new memory costs more than the
arithmetic, so a result can go to `out`, which may be the input itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._types import Bools, Floats, Ints

TermKind: TypeAlias = Literal[
    "line", "curve", "values", "product", "step", "index",
    "trend", "swings", "season", "cycle", "gaps", "distances",
]  # fmt: skip

_NEW_DIRECTION = 1e-10  # of a column's squared length; less than this is rounding error
_RIDGE = 1e-7  # keeps a singular system solvable, and changes no fit visibly


@dataclass(frozen=True)
class Term:
    """What some columns of a basis stand for."""

    kind: TermKind
    names: tuple[str, ...] = ()  # of the covariates
    detail: str = ""  # where a step lies, or how long a season or a cycle is


class GroupMeans:
    """A mean for each group, without a column for each."""

    def __init__(self, codes: Ints, weights: Floats | None = None) -> None:
        self.codes, self.weights, self.sizes = codes, weights, np.bincount(codes)
        self.count, self.masses = len(self.sizes), np.bincount(codes, weights)

    @cached_property
    def _indicators(self) -> "sparse.csr_array[np.float32]":
        """(groups, rows)."""
        n = len(self.codes)
        return sparse.csr_array((np.ones(n, np.float32), (self.codes, np.arange(n))))

    @cached_property
    def _row_weights(self) -> Floats:
        return np.ones(len(self.codes)) if self.weights is None else self.weights

    def weighted(self, values: Floats) -> Floats:
        return values if self.weights is None else (values.T * self.weights).T

    def totals(self, values: Floats) -> Floats:
        if self.count == 1:
            return np.asarray(values.sum(axis=0, keepdims=True, dtype=float))
        return np.asarray(self._indicators @ values)

    def of_rows(self, by_group: Floats) -> Floats:
        """Each row gets its group's entry. That of a lone group is left to broadcast."""
        return by_group if len(by_group) == 1 else by_group.take(self.codes, axis=0)

    def means(self, values: Floats) -> Floats:
        if self.count == 1 and values.dtype == float:  # a product is far quicker than a sum
            return np.asarray(np.tensordot(self._row_weights[None], values, 1) / self.masses[0])
        totals = self.totals(self.weighted(values))
        return np.asarray((totals.T / self.masses).T, dtype=values.dtype)

    def fitted(self, values: Floats) -> Floats:
        return self.of_rows(self.means(values))

    def residual(self, values: Floats) -> Floats:
        return values - self.fitted(values)

    @property
    def leverage(self) -> Floats:
        return self.weighted(1 / self.masses[self.codes])


class CrossedMeans(GroupMeans):
    """Additive effects of two groupings, such as the subjects and the years of a panel.

    The grouping with more groups is removed by its means, and the other is then fitted to what is
    left (Frisch and Waugh, 1933). That is exact also where the panel is unbalanced.
    """

    def __init__(self, first: Ints, second: Ints) -> None:
        fewer, more = sorted((first, second), key=np.max)
        super().__init__(more)
        self._other = other = GroupMeans(fewer)
        self.count += other.count - 1
        crossed = sparse.csr_array((np.ones(len(more)), (fewer, more)))
        shared = crossed @ sparse.diags_array(1 / self.masses) @ crossed.T
        self._inverse = np.linalg.inv(np.diag(other.masses + _RIDGE) - shared.toarray())

    def fitted(self, values: Floats) -> Floats:
        means = super().fitted(values)
        totals = self._other.totals(values - means)
        effects = self._other.of_rows(self._inverse @ totals)
        return means + effects - super().fitted(effects)

    @property
    def leverage(self) -> Floats:
        """Exact for a balanced panel."""
        return 1 - (1 - super().leverage) * (1 - self._other.leverage)


@dataclass(frozen=True, eq=False)
class Adjustment:
    """What is already explained: the groups' means, and a basis for what varies within them."""

    groups: GroupMeans
    basis: Floats  # (rows, directions), orthonormal under the weights, with mean 0 in each group
    terms: tuple[Term, ...] = ()

    @classmethod
    def within(cls, groups: GroupMeans) -> "Adjustment":
        return cls(groups, np.zeros((len(groups.codes), 0)))

    @classmethod
    def of_mean(cls, n: int) -> "Adjustment":
        return cls.within(GroupMeans(np.zeros(n, dtype=np.int8)))

    @property
    def n(self) -> int:
        return len(self.basis)

    @property
    def width(self) -> int:
        """The directions of the basis."""
        return int(self.basis.shape[1])

    @property
    def free_rows(self) -> int:
        """The degrees of freedom that the groups' means leave."""
        return self.n - self.groups.count

    @cached_property
    def leverage(self) -> Floats:
        lengths = np.einsum("ij,ij->i", self.basis, self.basis)
        return self.groups.leverage + self.groups.weighted(lengths)

    def residual(self, values: Floats, out: Floats | None = None) -> Floats:
        left: Floats = np.subtract(values, self.groups.fitted(values), out=out)
        if self.width:
            basis = self.basis.astype(values.dtype, copy=False)
            slopes = self._inner(basis, left)
            for rows in _cached_rows(left):
                left[rows] -= basis[rows] @ slopes
        return left

    def fitted(self, values: Floats, out: Floats | None = None) -> Floats:
        means = self.groups.fitted(values)
        if not self.width:
            return np.broadcast_to(means, values.shape)
        fitted: Floats = np.matmul(self.basis, self._inner(self.basis, values), out=out)
        fitted += means
        return fitted

    def _inner(self, first: Floats, second: Floats) -> Floats:
        """The weighted inner products of their columns."""
        if (weights := self.groups.weights) is None:
            return first.T @ second
        parts = ((first[rows].T * weights[rows]) @ second[rows] for rows in _cached_rows(first))
        return np.asarray(sum(parts))

    def new_directions(self, columns: Floats, out: Floats | None = None) -> Floats:
        """An orthonormal basis for what these columns would add."""
        lengths = np.sqrt(np.einsum("ij,ij->j", columns, columns))
        lengths = np.where(lengths > 0, lengths, 1)
        left = self.residual(columns.astype(float, copy=False), out)
        squares, axes = np.linalg.eigh(self._inner(left, left) / lengths / lengths[:, None])
        is_new = squares > _NEW_DIRECTION
        rotation = axes[:, is_new] / np.sqrt(squares[is_new]) / lengths[:, None]
        for rows in _cached_rows(left):
            left[rows, : is_new.sum()] = left[rows] @ rotation
        return left[:, : is_new.sum()]

    def extended(self, columns: Floats, *terms: Term) -> "Adjustment":
        """With these columns too. Terms that add nothing are not recorded."""
        directions = self.new_directions(columns)
        # The second pass mends the rounding error of the first.
        directions = self.new_directions(directions, out=directions)
        if not directions.shape[1]:
            return self
        basis = np.hstack([self.basis, directions]) if self.width else directions
        return Adjustment(self.groups, basis, (*self.terms, *terms))

    def with_weights(self, weights: Floats | None) -> "Adjustment":
        """The same terms, fitted by weighted least squares. It takes no crossed means."""
        if weights is None:
            return self
        start = Adjustment.within(GroupMeans(self.groups.codes, weights))
        return replace(start.extended(self.basis), terms=self.terms)

    def weighted_residual(self, values: Floats, weights: Floats) -> Floats:
        """That of `with_weights`, where one fit does not repay a new basis."""
        groups, basis = GroupMeans(self.groups.codes, weights), self.basis
        inner, means = Adjustment.within(groups)._inner, groups.means(basis)
        gram = inner(basis, basis) - (means.T * groups.masses) @ means
        slopes = np.linalg.lstsq(gram, inner(basis, groups.residual(values)))[0]
        return groups.residual(values - basis @ slopes)

    def with_basis(self, columns: Floats) -> "Adjustment":
        """The same terms on other rows, which are one group."""
        return replace(Adjustment.of_mean(len(columns)).extended(columns), terms=self.terms)


class GappedFit:
    """An adjustment of columns with missing values, each on the rows that it has.

    A missing value is 0 in what it is given and in what it returns.
    """

    def __init__(self, adjustment: Adjustment, present: Bools) -> None:
        self._adjustment, self._present = adjustment, present
        self._gapped = np.flatnonzero(~present.all(axis=0))
        self._counts = adjustment.groups.totals(present[:, self._gapped].astype(np.float32))
        self._inverses = [self._inverse_gram(k) for k in range(len(self._gapped))]

    def _inverse_gram(self, k: int) -> Floats:
        """Of the basis on a column's rows. The absent rows are fewer, so it is found from them."""
        adjustment, absent = self._adjustment, ~self._present[:, self._gapped[k]]
        lost = adjustment.basis[absent]
        totals = np.zeros((adjustment.groups.count, adjustment.width))
        np.add.at(totals, adjustment.groups.codes[absent], lost)
        of_means = totals.T @ (totals / np.maximum(self._counts[:, k, None], 1))
        return np.linalg.inv((1 + _RIDGE) * np.eye(adjustment.width) - lost.T @ lost - of_means)

    def residual(self, values: Floats) -> Floats:
        """`values` has a column for each of `present`."""
        left, basis = self._adjustment.residual(values), self._adjustment.basis
        if self._gapped.size:
            centred = self._centred(values[:, self._gapped])
            slopes = np.einsum("cij,jc->ic", self._inverses, basis.T @ centred)
            left[:, self._gapped] = self._centred(centred - basis @ slopes)
        return left

    def _centred(self, values: Floats) -> Floats:
        groups, present = self._adjustment.groups, self._present[:, self._gapped]
        means = groups.totals(values * present) / np.maximum(self._counts, 1)
        return np.asarray((values - groups.of_rows(means)) * present)


def _cached_rows(values: Floats) -> Iterator[slice]:
    """So few at a time that what is made of them never leaves the processor's cache."""
    return slices(len(values), BATCH_ELEMENTS // 4 // max(values[:1].size, 1))


def effective_size(weights: Floats) -> float:
    """Kish's: the number of equal weights whose mean is as precise."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def indicators(codes: Ints) -> Floats:
    """Of every value but the first, which the mean stands for."""
    return np.asarray(codes[:, None] == np.arange(1, codes.max() + 1), dtype=float)


def standardised(values: Floats) -> Floats:
    """Each column with mean 0 and spread 1, or all 0."""
    # Halving and scaling come first, so that the largest floats cannot overflow.
    values = values / 2 - values[0] / 2
    values = values / np.maximum(np.abs(values).max(axis=0), 1e-300)
    values = values - values.mean(axis=0)
    return np.asarray(values / np.maximum(values.std(axis=0), 1e-300))
