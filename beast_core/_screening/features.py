"""Columns with ties, categories or a design, as signs whose products have a known null.

The signs are averaged over ties, freed of what is held, and turned so that they are uncorrelated
with variance 1. Arrays are (signs, columns, rows), with 0 where a value is missing.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from beast_core._expansion.bits import sign_changes
from beast_core._screening.columns import Columns
from beast_core._screening.held import Held
from beast_core._screening.products import MAX_PLACES, Signs
from beast_core._types import Bools, Floats, Ints

_FAINT = 0.04  # of the largest variance. Ties leave such a direction to a few rows beside a cut
_SKETCHED = 3  # directions whose products stand for all
_SMOOTHED_ROWS = 256


@dataclass(frozen=True, eq=False)
class Directions:
    """Some uncorrelated signs per column, and what makes their products' sums less normal."""

    values: Floats
    lengths: Floats  # (columns, rows) each row's squared length over their number
    count: Ints  # (columns,) of those that are not 0
    skew: Floats  # (columns,) squared, of the most skewed direction
    profile: Floats  # (columns, terms): `lengths` as far as what is held predicts them
    tilt: Floats  # (columns,) how far their correlations move with what is held

    def __getitem__(self, which: slice) -> "Directions":
        _, *others = vars(self).values()
        return Directions(self.values[:, which], *(part[which] for part in others))


@dataclass(frozen=True, eq=False)
class Features:
    fine: Directions  # the smoothed signs, or a category's values
    broad: Directions  # the rank, or a category's values
    hard: Floats  # each mask's sign or value's indicator, with variance 1
    changes: Ints  # (signs, columns) of `hard` along the values, and 0 for a category
    present: Floats  # (columns, rows)
    profile: Floats  # (columns, terms) of `present`
    widening: Floats  # (columns,) of a variance, by the terms that were fitted
    step: Floats  # (columns,) between the two values of a column that has no more, else 0
    is_category: bool

    def __len__(self) -> int:
        return len(self.step)

    def __getitem__(self, which: slice) -> "Features":
        return Features(
            self.fine[which],
            self.broad[which],
            self.hard[:, which],
            self.changes[:, which],
            self.present[which],
            self.profile[which],
            self.widening[which],
            self.step[which],
            self.is_category,
        )

    @classmethod
    def of(cls, columns: Columns, which: Ints, depth: int) -> "Features":
        """The columns must be all categories, or all ranked."""
        held, midranks, sizes = columns.held, columns.midranks[which], columns.sizes[which]
        present, two = sizes > 0, columns.distinct[which] == 2
        counts, by_stratum = columns.counts[which], held.totals(present)
        if width := columns.widths[which].max():
            (hard,) = held.residuals(
                present, np.equal.outer(np.arange(1, width + 1), midranks) * _ONE
            )
            changes: Ints = np.zeros((width, len(which)), dtype=np.int64)
            fine = broad = _directions(hard, 1e-5, held, present)
        else:
            soft, hard = _signs(*columns.blocks(which), present, depth)
            for signs in (soft, hard):  # two values have one split, wherever the cuts fall
                signs[:, two] = 0
                signs[2 ** (depth - 1) - 1, two] = np.sign(midranks[two])
            changes = _changes(hard, midranks, columns, which, depth)
            totals = np.maximum(held.spread_out(by_stratum), 1)
            ranks = np.where(two[:, None], np.sign(midranks), midranks / totals)
            soft, hard, ranks = held.residuals(present, soft, hard, ranks[None])
            fine = _directions(soft, _FAINT, held, present)
            broad = _directions(ranks, 0, held, present)
        terms = np.count_nonzero(by_stratum, axis=1) + held.adjustment.width
        spreads = np.sqrt(np.einsum("mcn,mcn->mc", hard, hard, dtype=float) / counts)
        return cls(
            fine,
            broad,
            np.divide(hard, np.where(spreads > 1e-4, spreads, np.inf)[..., None], dtype=np.float32),
            changes,
            present * _ONE,
            held.coordinates(present * _ONE),
            counts / np.maximum(counts - terms, 1),
            np.where(two, 2 / np.maximum(spreads.max(axis=0), 1e-4), 0),
            bool(width),
        )


_ONE = np.float32(1)


@cache
def _areas(depth: int) -> tuple[Floats, Floats]:
    """The running totals of the smoothed and the hard signs along the rank axis."""
    signs = Signs.of(MAX_PLACES, depth, _SMOOTHED_ROWS * 3 * 2**depth // 64)
    soft, hard = (
        np.pad(table[1:, :-1].cumsum(1), [(0, 0), (1, 0)]) for table in (signs.soft, signs.hard)
    )
    return soft, hard


def _signs(low: Floats, high: Floats, present: Bools, depth: int) -> tuple[Floats, Floats]:
    """The mean smoothed sign of each row's tie, and the side on which most of that lies."""
    first = (low * MAX_PLACES + 0.5).astype(np.intp).clip(0, MAX_PLACES - 1)
    last = np.maximum((high * MAX_PLACES + 0.5).astype(np.intp), first + 1)
    soft, hard = (area.take(last, axis=1) - area.take(first, axis=1) for area in _areas(depth))
    ones = present * _ONE
    soft *= np.divide(ones, last - first, dtype=np.float32)
    return soft, np.where(hard > 0, ones, -ones)


def _changes(hard: Floats, midranks: Ints, columns: Columns, which: Ints, depth: int) -> Ints:
    """Ties can merge a sign's stretches. Only without strata do the values lie in one order."""
    nominal = np.minimum.outer(sign_changes(depth)[1:], columns.distinct[which] - 1)
    if len(columns.held.sizes) > 1 or columns.largest_tie[which].max() == 1:
        return np.asarray(nominal)
    last = np.iinfo(midranks.dtype).max
    order = np.argsort(np.where(columns.sizes[which], midranks, last), axis=1, kind="stable")
    ordered = np.take_along_axis(hard.astype(np.int8), order[None], axis=2)
    return np.asarray(np.maximum((ordered[..., 1:] * ordered[..., :-1] < 0).sum(axis=2), 1))


def _directions(signs: Floats, faint: float, held: Held, present: Bools) -> Directions:
    counts, by_column = present.sum(axis=1), signs.transpose(1, 0, 2)
    exact = by_column if signs.shape[2] < 2**13 else by_column.astype(float)
    variances, axes = np.linalg.eigh((exact @ exact.mT).astype(float) / counts[:, None, None])
    variances, axes = variances[:, ::-1], axes[..., ::-1]
    kept = variances > np.maximum(faint * variances[:, :1], 1e-12)
    turn = axes.mT / np.sqrt(np.where(kept, variances, np.inf))[..., None]
    values = np.empty_like(signs)
    np.matmul(turn.astype(signs.dtype), by_column, out=values.transpose(1, 0, 2))
    count = np.maximum(kept.sum(axis=1), 1)
    lengths = np.einsum("mcn,mcn->cn", values, values)
    # For k cells with the shares π this is about Σ 1/π − k², and for two the squared skew itself.
    uneven = np.einsum("cn,cn->c", lengths, lengths, dtype=float) / counts - count**2
    lengths /= count[:, None]
    skew = np.maximum(uneven, 0) + (count - 1) ** 2 / count
    tilt = _tilt(values, count, held, counts)
    return Directions(values, lengths, count, skew, held.coordinates(lengths), tilt)


def _tilt(values: Floats, count: Ints, held: Held, counts: Ints) -> Floats:
    """The root mean square distance of the rows' covariance from a multiple of the identity."""
    if held.is_plain or len(values) == 1:
        return np.zeros(len(count))
    some, shown = values[:_SKETCHED], np.minimum(count, _SKETCHED)
    mean_square = (some**2).sum(axis=0) / shown[:, None].astype(some.dtype)
    total = np.zeros(len(count))
    for a, b in combinations_with_replacement(range(len(some)), 2):
        product = some[a] * some[b] - (a == b) * mean_square
        chance = held.terms * np.einsum("cn,cn->c", product, product) / counts
        total += (
            (1 + (a != b)) * ((held.coordinates(product) ** 2).sum(axis=1) - chance) * (b < count)
        )
    return np.asarray(np.sqrt(np.maximum(total, 0) / counts) * count / shown)
