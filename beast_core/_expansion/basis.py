"""One variable's expansion: a level per row, and a table of signs per level."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from beast_core._expansion import bits
from beast_core._sample.ranks import Labels, Probabilities, Ranks, WeightedRanks
from beast_core._types import Ints


class Basis(Protocol):
    """A variable's signs. A mask numbers one of them, and mask 0 is the constant 1."""

    @property
    def shape(self) -> tuple[int, int]:
        """Of the table of signs: (levels, masks)."""

    @property
    def labels(self) -> list[str]:
        """Each mask's part of an interaction's label."""

    @property
    def changes(self) -> Ints:
        """How often each mask's sign changes from the lowest level up."""

    @property
    def depths(self) -> Ints:
        """The least depth that has each mask."""

    def signs(self, levels: Ints, mask: int) -> Ints:
        """+1 or −1 for each of these levels."""


@dataclass(frozen=True)
class Bits:
    """The basis whose table is Walsh's."""

    depth: int

    @property
    def shape(self) -> tuple[int, int]:
        return 2**self.depth, 2**self.depth

    @cached_property
    def labels(self) -> list[str]:
        return [f"{mask:0{self.depth}b}" for mask in range(2**self.depth)]

    @property
    def changes(self) -> Ints:
        return bits.sign_changes(self.depth)

    @property
    def depths(self) -> Ints:
        masks = np.arange(2**self.depth)
        return np.where(masks, self.depth - np.bitwise_count((masks & -masks) - 1).astype(int), 0)

    def signs(self, levels: Ints, mask: int) -> Ints:
        return bits.level_signs(levels, mask)


@dataclass(frozen=True)
class Values:
    """The basis of a category: mask m is +1 for its m-th value, and −1 for the rest."""

    count: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.count, self.count + 1

    @property
    def labels(self) -> list[str]:
        return [f"v{mask}" for mask in range(self.count + 1)]

    @property
    def changes(self) -> Ints:
        return np.minimum(np.arange(self.count + 1), 1)

    depths = changes

    def signs(self, levels: Ints, mask: int) -> Ints:
        return np.where((levels == mask - 1) | (mask == 0), 1, -1).astype(np.int8)


def basis_of(ranks: Ranks, depth: int) -> Basis:
    return Values(int(ranks.codes.max()) + 1) if isinstance(ranks, Labels) else Bits(depth)


def levels_of(ranks: Ranks, depth: int) -> Ints:
    if isinstance(ranks, Labels):
        return ranks.codes
    if isinstance(ranks, Probabilities):
        return bits.uniform_levels(ranks.uniform, depth)
    if isinstance(ranks, WeightedRanks):
        return bits.uniform_levels(ranks.places, depth)
    n = len(ranks.rank)
    if ranks.mirrored:
        return (1 << depth) - 1 - bits.rank_levels(n - 1 - ranks.rank, n, depth)
    return bits.rank_levels(ranks.rank, n, depth)


def level_signs(basis: Basis, mask: int) -> Ints:
    """One column of the table of signs."""
    return basis.signs(np.arange(basis.shape[0]), mask)


def sign_table(basis: Basis) -> Ints:
    return np.column_stack([level_signs(basis, mask) for mask in range(basis.shape[1])])
