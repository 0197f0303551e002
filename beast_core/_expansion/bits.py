"""The binary expansion: levels, their signs, and the fast transform from counts to every S."""

from functools import cache

import numpy as np

from beast_core._types import Floats, Ints

_BLOCK_BITS = 6  # the transform multiplies by matrices of at most 64 × 64


@cache
def sign_changes(depth: int) -> Ints:
    """For each of a variable's masks, how often its sign changes from the lowest level up."""
    masks = np.arange(2**depth)
    changes = np.zeros_like(masks)
    for d in range(depth):
        # At the 2^d borders new at this depth, this bit and all finer ones flip.
        changes += (np.bitwise_count(masks % 2 ** (depth - d)) % 2).astype(int) << d
    return changes


def rank_levels(ranks: Ints, n: int, depth: int) -> Ints:
    """Levels of ranks that count from 0: ceil((rank + 1) · 2^D / n) − 1."""
    return (((ranks.astype(np.int64) + 1) << depth) - 1) // n


def uniform_levels(uniform: Floats, depth: int) -> Ints:
    levels: Ints = np.maximum(np.ceil(uniform * 2**depth).astype(np.int64) - 1, 0)
    return levels


def level_signs(levels: Ints, mask: int) -> Ints:
    """The product of the picked bits, each +1 for a 1 and −1 for a 0: A_Λ of Section 2."""
    signs: Ints = 1 - 2 * (np.bitwise_count(~levels & mask) % 2).astype(np.int8)
    return signs


def count_cells(cells: Ints, n_cells: int, weights: Floats | None = None) -> Floats:
    """Count each row of `cells`, shape (batch, ...), into (batch, n_cells)."""
    batch = len(cells)
    flat = cells.reshape(batch, -1) + np.arange(batch)[:, None] * n_cells
    repeated = None if weights is None else np.tile(weights, batch)
    counts = np.bincount(flat.ravel(), repeated, batch * n_cells)
    return counts.reshape(batch, n_cells).astype(float)


def to_symmetry(counts: Floats) -> Floats:
    """From cell counts to every S along the last axis: the BID equation of Section 4.1."""
    return _transform(counts, inverse=False)


def to_cells(symmetry: Floats) -> Floats:
    """The inverse of `to_symmetry`."""
    cells: Floats = _transform(symmetry, inverse=True) / symmetry.shape[-1]
    return cells


def _transform(values: Floats, inverse: bool) -> Floats:
    bits = values.shape[-1].bit_length() - 1
    result = values
    for done in range(0, bits, _BLOCK_BITS):
        signs = _sign_matrix(min(_BLOCK_BITS, bits - done))
        signs = signs.T if inverse else signs
        if done:
            result = signs @ result.reshape(-1, len(signs), 2**done)
        else:
            result = result.reshape(-1, len(signs)) @ signs.T
    return result.reshape(values.shape)


@cache
def _sign_matrix(bits: int) -> Floats:
    """(interaction, cell). Sylvester's matrix would give +1 to the low cell instead."""
    cells = np.arange(2**bits)
    return np.array([level_signs(cells, mask) for mask in range(2**bits)], dtype=float)


def negative_bands(mask: int, depth: int) -> Floats:
    """Where its sign turns to −1 and back, between 0 and 1."""
    negative = level_signs(np.arange(2**depth), mask) < 0
    return np.asarray(np.flatnonzero(np.diff(negative, prepend=0, append=0)) / 2**depth)
