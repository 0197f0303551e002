"""The binary expansion: levels, cells, interactions, and the transform between the last two.

A cell and an interaction are both integers of p·D bits. The first variable has the highest
bits, and within a variable the first (coarsest) bit is the highest.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np

from beast_core._errors import InputError
from beast_core._types import Floats, Ints

_BLOCK_BITS = 6  # the transform multiplies by matrices of at most 64 × 64


@dataclass(frozen=True)
class Interaction:
    """A binary interaction Λ: for each variable, the bits that it picks.

    Attributes
    ----------
    masks : tuple of int
        One per variable; its binary digits are that variable's part of the label.
    depth : int
        Digits per variable.

    Examples
    --------
    >>> interaction = Interaction.from_label("000-110-100")
    >>> str(interaction), interaction.variables, interaction.name
    ('000-110-100', (1, 2), 'U or inverted U')
    """

    masks: tuple[int, ...]
    depth: int

    @classmethod
    def from_label(cls, label: str) -> "Interaction":
        """Parse a label such as ``"110-100"``."""
        parts = label.split("-")
        if not re.fullmatch(r"[01]+(-[01]+)*", label) or len(set(map(len, parts))) > 1:
            raise InputError(
                f"“{label}” is not an interaction. Write one equally long row of 0s and 1s per "
                "variable, as in 110-100."
            )
        return cls(tuple(int(part, 2) for part in parts), len(parts[0]))

    def __str__(self) -> str:
        return "-".join(f"{mask:0{self.depth}b}" for mask in self.masks)

    @property
    def variables(self) -> tuple[int, ...]:
        """Positions of the variables from which it picks a bit."""
        return tuple(j for j, mask in enumerate(self.masks) if mask)

    @property
    def name(self) -> str:
        """The plain name of its pattern."""
        return pattern_name([int(sign_changes(self.depth)[self.masks[j]]) for j in self.variables])


def pattern_name(changes: Sequence[int]) -> str:
    """Name a pattern by how often the sign changes along each of its variables."""
    match [min(count, 3) for count in changes]:
        case [1]:
            return "shift"
        case [2]:
            return "centre or tails"
        case [_]:
            return "bands"
        case [1, 1]:
            return "monotone trend"
        case [2, 1]:
            return "U or inverted U"
        case [1, 2]:
            return "sideways U"
        case [2, 2]:
            return "ring or cross"
        case [3, 1] | [1, 3]:
            return "wave"
        case [_, _]:
            return "checkerboard"
        case _:
            return f"{len(changes)}-way"


@cache
def sign_changes(depth: int) -> Ints:
    """For each of a variable's masks, how often its sign changes from the lowest level up."""
    masks = np.arange(2**depth)
    changes = np.zeros_like(masks)
    for d in range(depth):
        # At the 2^d borders new at this depth, this bit and all finer ones flip.
        changes += (np.bitwise_count(masks % 2 ** (depth - d)) % 2).astype(int) << d
    return changes


def split_index(index: Ints, n_variables: int, depth: int) -> list[Ints]:
    """Each variable's part of cells or interactions."""
    return [(index >> (depth * j)) % 2**depth for j in reversed(range(n_variables))]


def join_index(parts: Sequence[Ints], depth: int) -> Ints:
    """The inverse of `split_index`."""
    return reduce(lambda high, low: (high << depth) | low, parts, np.zeros((), dtype=np.int64))


def interaction_at(index: int, n_variables: int, depth: int) -> Interaction:
    return Interaction(tuple(map(int, split_index(np.array(index), n_variables, depth))), depth)


def index_of(interaction: Interaction) -> int:
    return int(join_index([np.array(mask) for mask in interaction.masks], interaction.depth))


def labels(indexes: Ints, n_variables: int, depth: int) -> list[str]:
    digits = np.array([f"{mask:0{depth}b}" for mask in range(2**depth)], dtype=object)
    parts = [digits[masks] for masks in split_index(indexes, n_variables, depth)]
    return ["-".join(row) for row in zip(*parts, strict=True)]


def depth_needed(indexes: Ints, n_variables: int, depth: int) -> Ints:
    """The depth of each interaction's finest bit."""
    bits = reduce(np.bitwise_or, split_index(indexes, n_variables, depth))
    needed: Ints = depth - np.bitwise_count((bits & -bits) - 1).astype(int)
    return needed


def simplest_first(indexes: Ints, n_variables: int, depth: int) -> Ints:
    """Sort interactions: shallow before deep, then by how often their signs change."""
    changes = sign_changes(depth)[np.array(split_index(indexes, n_variables, depth))].sum(axis=0)
    return indexes[np.lexsort((-indexes, changes, depth_needed(indexes, n_variables, depth)))]


def rank_levels(ranks: Ints, n: int, depth: int) -> Ints:
    """Levels of ranks that count from 0: ceil((rank + 1) · 2^D / n) − 1."""
    return (((ranks.astype(np.int64) + 1) << depth) - 1) // n


def uniform_levels(uniform: Floats, depth: int) -> Ints:
    levels: Ints = np.maximum(np.ceil(uniform * 2**depth).astype(np.int64) - 1, 0)
    return levels


def level_signs(levels: Ints, mask: int) -> Ints:
    """The product of the picked bits, each +1 for a 1 and −1 for a 0."""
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
    """The Walsh-Hadamard transform of the last axis: from cell counts to every S."""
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
