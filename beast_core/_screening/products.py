"""The smoothed BEAST of every pair of two blocks of even columns, from matrix products.

Arrays over interactions and pairs have the axes (left mask, left column, right mask, right
column), without the empty masks. Every product adds whole numbers or multiples of a power of two,
and so is exact: no BLAS, processor or thread count can change a result.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beast_core._batches import slices
from beast_core._expansion.bits import level_signs, rank_levels
from beast_core._inference.beast import soft_threshold
from beast_core._inference.plan import default_subsample_size, default_threshold
from beast_core._screening.columns import Columns
from beast_core._symmetry.signs import Blocks, expected_signs
from beast_core._types import Bools, Floats, Ints

MAX_PLACES = 1024  # longer columns share this grid, which holds every cut
ABSENT = MAX_PLACES  # the place of a missing value
# 1,024 products of multiples of 1/128 fill the 24 bits of a single-precision float.
_CHUNK_ROWS = 1024
_SIGN_STEPS = 128
# Allowances for pairs with fewer and with more rows than the null table. Found by simulation.
_SHORTER, _LONGER = 3, 12


@dataclass(frozen=True, eq=False)
class Block:
    """Some ranked columns: all that a task needs to know of the data."""

    places: Ints  # (columns, rows) on the rank axis. Tied rows share their middle one
    midranks: Ints  # as in `Columns`
    counts: Ints
    distinct: Ints

    @classmethod
    def of(cls, columns: Columns, which: Ints, steps: int) -> "Block":
        """Every column is stretched over one axis, so that one table of signs serves them all."""
        midranks, counts = columns.midranks[which], columns.counts[which]
        count: Ints = counts[:, None].astype(np.int64 if counts.max() > 2**20 else np.int32)
        places = (((midranks + count + 1) >> 1) * steps - 1) // count
        places = np.where(columns.sizes[which], places.astype(np.int16), np.int16(ABSENT))
        return cls(places, midranks, counts, columns.distinct[which])

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, which: slice | Ints | Bools) -> "Block":
        return Block(*(part[which] for part in vars(self).values()))

    @property
    def has_gaps(self) -> bool:
        return bool(self.counts.min() < self.places.shape[1])

    @property
    def has_ties(self) -> bool:
        return bool((self.distinct < self.counts).any())


@dataclass(frozen=True, eq=False)
class Signs:
    """The signs of each place, (masks, places). A missing value has the sign 0 throughout."""

    hard: Floats
    soft: Floats
    steps: int  # places in use
    depth: int

    @classmethod
    def of(cls, n: int, depth: int, subsample_size: int | None = None) -> "Signs":
        steps = min(n, MAX_PLACES)
        hard, soft = np.zeros((2, 2**depth, ABSENT + 1), dtype=np.float32)
        levels = rank_levels(np.arange(steps), steps, depth)
        hard[:, :steps] = [level_signs(levels, mask) for mask in range(2**depth)]
        edges = np.linspace(0, n, steps + 1)
        blocks = Blocks(np.arange(n) * steps // n, edges[:-1], edges[1:], np.diff(edges) / n)
        expected = expected_signs(blocks, depth, subsample_size or default_subsample_size(n, depth))
        soft[:, :steps] = np.round(expected.T * _SIGN_STEPS) / _SIGN_STEPS
        return cls(hard, soft, steps, depth)


@dataclass(frozen=True, eq=False)
class _Sums:
    """Over the rows that each pair shares. Without gaps all but `both` broadcast."""

    both: Floats
    left: Floats
    right: Floats
    n: Floats

    def centred(self, scale: Floats) -> Floats:
        centred: Floats = self.both - self.left * (self.right / np.maximum(self.n, 1))
        centred *= scale
        return centred


def _products(left_table: Floats, left: Ints, right_table: Floats, right: Ints) -> Floats:
    """Look both sides' places up in their tables, and add the products over all rows."""

    def product(chunk: slice) -> Floats:
        f, g = left_table.take(left[:, chunk], axis=1), right_table.take(right[:, chunk], axis=1)
        flat = f.reshape(-1, f.shape[2]) @ g.reshape(-1, g.shape[2]).T
        return flat.reshape(*f.shape[:2], *g.shape[:2])

    parts = map(product, slices(left.shape[1], _CHUNK_ROWS))
    total = next(parts)
    for part in parts:
        total = np.add(total, part, dtype=float)
    return total


def _sums(table: Floats, left: Ints, right: Ints, tallies: list[Floats] | None) -> _Sums:
    """`tallies` are each side's rows per place, where there are no gaps."""
    if tallies is None:
        # The empty mask's sign is 1 where a value is present: it gives n and the margins.
        total = _products(table, left, table, right)
        return _Sums(total[1:, :, 1:], total[1:, :, :1], total[:1, :, 1:], total[:1, :, :1])
    total = _products(table[1:], left, table[1:], right)
    across, up = ((table @ tally.T).astype(total.dtype) for tally in tallies)
    return _Sums(total, across[1:, :, None, None], up[None, None, 1:], across[:1, :1, None, None])


def _tally(places: Ints, ties: bool) -> Floats:
    """(columns, places). Complete columns without ties all hold the same."""
    counted_places = places if ties else places[:1]
    cells = counted_places + (ABSENT + 1) * np.arange(len(counted_places))[:, None]
    counts = np.bincount(cells.ravel(), minlength=len(counted_places) * (ABSENT + 1))
    return counts.reshape(len(counted_places), -1).astype(float)


class Products:
    """The smoothed BEAST of each left column with each right column, on the scale of Z."""

    def __init__(
        self, signs: Signs, left: Ints, right: Ints, gaps: bool, ties: bool = False
    ) -> None:
        tallies = None if gaps else [_tally(side, ties) for side in (left, right)]
        self.sums = _sums(signs.hard, left, right, tallies)
        self.shape = (len(left), len(right))
        scale = _scale(self.sums, signs)
        threshold = default_threshold(1, 2, signs.depth)
        self.hard = self.sums.centred(scale)
        weights = soft_threshold(self.hard, threshold)
        if gaps:
            across, up = _sharpness(signs, left, right, self.sums.n)
            scale = scale / across / up
        self.terms = soft_threshold(
            _sums(signs.soft, left, right, tallies).centred(scale), threshold
        )
        self.terms *= weights
        weights *= weights
        norm = np.sqrt(weights.sum(axis=(0, 2)))
        self.statistic: Floats = self.terms.sum(axis=(0, 2)) / np.where(norm > 1e-6, norm, np.inf)

    @cached_property
    def n(self) -> Ints:
        return np.broadcast_to(self.sums.n[0, :, 0], self.shape).astype(np.int32)

    def counts(self, index: Ints, i: Ints, j: Ints) -> tuple[Floats, Floats, Floats]:
        """S and the two margins of one interaction, numbered row by row, for the pairs (i, j)."""
        a, b = np.divmod(index, len(self.hard))
        both, left, right = (
            np.broadcast_to(sums, self.hard.shape)[a, i, b, j].astype(float)
            for sums in (self.sums.both, self.sums.left, self.sums.right)
        )
        return both, left, right


def _scale(sums: _Sums, signs: Signs) -> Floats:
    """1/√n, made smaller where a pair's null distribution is wider than that of complete columns.

    Shared rows that crowd into some of a column's cells make its signs move together: in half of
    the cells, their variance doubles in some directions. `left` and `right` are that factor.
    Fewer rows than the null table's give a coarser statistic, and more rows a longer tail.
    """
    n = np.maximum(sums.n, 1)
    left = 1 + ((sums.left / n) ** 2).sum(axis=0, keepdims=True)
    right = 1 + ((sums.right / n) ** 2).sum(axis=2, keepdims=True)
    gap = 1 / n - 1 / signs.steps
    length = 1 + np.maximum(_SHORTER * gap, -_LONGER * gap)
    scale: Floats = 1 / np.sqrt(n * left * right * length)
    return scale


def _sharpness(signs: Signs, left: Ints, right: Ints, n: Floats) -> tuple[Floats, Floats]:
    """By what factor each side's expected signs exceed those of a complete column, if at all.

    They do where the shared rows avoid a mask's cuts.
    """
    sizes, present = np.abs(signs.soft[1:]), signs.hard[:1]
    usual = sizes.sum(axis=1).astype(n.dtype) / signs.steps

    def excess(totals: Floats, shape: tuple[int, ...]) -> Floats:
        factor: Floats = np.maximum(totals / np.maximum(n, 1) / usual.reshape(shape), 1)
        return factor

    return (
        excess(_products(sizes, left, present, right), (-1, 1, 1, 1)),
        excess(_products(present, left, sizes, right), (1, 1, -1, 1)),
    )


def largest(scores: Floats) -> Ints:
    """For each pair, the interaction with the largest score. Scores must not be negative."""
    masks = len(scores)
    # Such floats sort as their bits do, and the last byte can carry the interaction: far faster
    # than argmax across axes. Among equals the first wins.
    bits = scores.astype(np.float32, copy=False).view(np.int32) | 255
    bits -= np.arange(masks**2, dtype=np.int32).reshape(masks, 1, masks, 1)
    index: Ints = 255 - (bits.max(axis=(0, 2)) & 255)
    return index


def correlations(left: Block, right: Block) -> Floats:
    """(left, right): the correlation of the columns' mid-ranks on the rows that they share."""
    gaps = left.has_gaps or right.has_gaps
    xy, n, x, y, xx, yy = np.zeros((6, len(left), len(right)))
    for chunk in slices(left.places.shape[1], _CHUNK_ROWS):
        f, g = (block.midranks[:, chunk].astype(float) for block in (left, right))
        xy += f @ g.T
        if gaps:
            p, q = ((block.places[:, chunk] != ABSENT).astype(float) for block in (left, right))
            for total, a, b in ((n, p, q), (x, f, q), (y, p, g), (xx, f * f, q), (yy, p, g * g)):
                total += a @ b.T
        else:
            xx += np.einsum("ij,ij->i", f, f)[:, None]
            yy += np.einsum("ij,ij->i", g, g)
    if gaps:
        n = np.maximum(n, 1)
        xy -= x * y / n
    spread = _spread(xx, x, n) * _spread(yy, y, n) if gaps else xx * yy
    rho: Floats = np.clip(xy / np.sqrt(spread), -1, 1)
    return rho


def _spread(squares: Floats, sums: Floats, n: Floats) -> Floats:
    """NaN where a column is constant on the shared rows."""
    spread = squares - sums**2 / n
    return np.where(spread > 1e-12 * squares, spread, np.nan)
