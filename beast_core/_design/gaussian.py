"""The Gaussian null for long tables, whose draws cost nothing in n.

In a stratum of n rows, write each group's signs as their mean plus a centred part. Over
permutations the summed product of two or more groups' centred parts is close to Gaussian, with the
Kronecker product of their covariances, and such sums are uncorrelated with each other.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from math import prod
from typing import TypeAlias

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._design import cost
from beast_core._design.sampler import Draws, Sampler
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import contract
from beast_core._types import Floats, Ints, Tick

_Centring: TypeAlias = Callable[[Expansion, Tick], Floats]

# Below this, permutations are quick anyway, and exact.
MIN_ROWS = 5_000
# The covariances and their roots must fit in memory.
_MAX_GROUP_CELLS, _MAX_CELLS, _MAX_ROOTS = 2**9, 2**15, 2**23
# A sum that rests on fewer rows is too far from normal in its tails.
_MIN_EFFECTIVE_ROWS = 100
_FAINT = 0.05  # of the largest variance: a sign below it has no weight to speak of
_STRATUM, _STRATUM_DRAW = 5e-4, 1e-6  # seconds


def size_obstacle(shape: Sequence[int], strata: int) -> str | None:
    if max(shape) > _MAX_GROUP_CELLS:
        return f"a group may have at most {_MAX_GROUP_CELLS} cells"
    if len(shape) > 2 and prod(shape) * 2 ** len(shape) > 8 * _MAX_CELLS:
        return "so many groups have too many cells for it"
    too_many = strata * sum(size**2 for size in shape) > _MAX_ROOTS
    return "there are too many strata for so many cells" if too_many else None


def draws(sampler: Sampler, layers: Sequence[Expansion], centring: _Centring) -> Draws:
    """The hard signs come first."""
    n, codes = sampler.n, sampler.stratum_codes()
    near_normal, strata = _is_near_normal(layers[0], codes), int(codes.max()) + 1
    cause = f"fewer than {MIN_ROWS:,} rows" if near_normal else "such rare values"
    note = f"The Gaussian null is only approximate with {cause}. Resampling is exact."
    widths = [sum(layer.grid.part(g).size for layer in layers) for g in sampler.question.groups]
    passes = sum(cost.one_pass(layer) for layer in layers) + strata * _STRATUM
    each = prod(widths) * (cost.INTERACTION / 4 + sum(widths) * cost.PRODUCT / 4) + _STRATUM_DRAW
    return Draws(
        "gaussian",
        partial(Gaussian, sampler, layers, centring),
        setup_seconds=passes + n * sum(width**2 for width in widths) * cost.PRODUCT / 2,
        draw_seconds=strata * each,
        notes=() if near_normal and n >= MIN_ROWS else (note,),
    )


def _is_near_normal(hard: Expansion, strata: Ints) -> bool:
    """False where a few rows with rare values carry some interaction.

    For two rare values `effective` is the expected count of rows that have both. Values that are
    common in different strata can meet as rarely.
    """
    sizes = np.bincount(strata)
    effective, second, fourth = float(len(strata)), np.ones(len(sizes)), np.ones(len(sizes))
    for table, shares, levels in zip(hard.tables, hard.shares(), hard.levels, strict=True):
        squares = table[:, 1:] ** 2
        spread = shares @ squares
        heard = spread > _FAINT * spread.max()
        peaked = np.divide(shares @ squares**2, spread**2, out=np.zeros(len(spread)), where=heard)
        effective /= max(peaked.max(), 1)
        if len(sizes) > 1:
            signs = table[levels, 1 + peaked.argmax()]
            squared = (signs - (np.bincount(strata, signs) / sizes)[strata]) ** 2
            second *= np.bincount(strata, squared) / sizes
            fourth *= np.bincount(strata, squared * squared) / sizes
    within = float(sizes @ second) ** 2 / max(float(sizes @ fourth), 1e-300)
    return bool(min(effective, within) >= _MIN_EFFECTIVE_ROWS)


class Gaussian:
    def __init__(
        self, sampler: Sampler, layers: Sequence[Expansion], centring: _Centring, tick: Tick
    ) -> None:
        self._layers, self._n, groups = layers, sampler.n, sampler.question.groups
        self._expected = [centring(layer, tick) for layer in layers]
        self._strata = [
            (len(rows), [_roots(layers, group, rows, tick) for group in groups])
            for rows in sampler.stratum_rows()
        ]
        widths = [len(root[0]) for root in self._strata[0][1]]
        # For each noise term, how many groups bring their centred part.
        self._order = reduce(np.add.outer, [np.minimum(np.arange(w), 1) for w in widths]).ravel()
        widest = max(sum(layer.grid.size for layer in layers), (len(groups) > 2) * prod(widths))
        self.batch_size = max(1, BATCH_ELEMENTS // widest)

    def observed(self, tick: Tick) -> list[Floats]:
        return [x.means(tick) - e for x, e in zip(self._layers, self._expected, strict=True)]

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        means = [np.tile(-expected, (count, 1)) for expected in self._expected]
        orders = np.arange(self._order.max() + 1)
        for size, roots in self._strata:
            tick()
            # The exact variance over permutations. One group alone has none.
            variances = size * (1 - (-1 / (size - 1)) ** (orders - 1.0)) * (orders > 1)
            noise = rng.standard_normal((count, len(self._order)))
            noise *= np.sqrt(variances)[self._order] / self._n
            noise[:, 0] = size / self._n
            for total, factors in zip(means, zip(*roots, strict=True), strict=True):
                total += contract(noise, factors)
        return means


def _roots(layers: Sequence[Expansion], group: range, rows: Ints, tick: Tick) -> list[Floats]:
    """Per layer (noise terms, the group's signs): their means, then a root of the covariance."""
    ends = np.cumsum([layer.grid.part(group).size for layer in layers])
    second = np.zeros((ends[-1], ends[-1]))
    for part in slices(len(rows), max(BATCH_ELEMENTS // ends[-1], 1024)):
        tick()
        signs = np.hstack([layer.part(group, rows[part]).products() for layer in layers])
        second += signs.T @ signs
    means = second[0] / len(rows)  # the first sign is the constant 1
    values, vectors = np.linalg.eigh(second / len(rows) - np.outer(means, means))
    # The symmetric root is unique, so a seed gives the same draws with any LAPACK.
    root = (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.T
    root[0] = means  # in the place of the constant, which does not vary
    return np.split(root, ends[:-1], axis=1)
