"""The cells and the interactions of several variables.

Each is numbered by one integer, in which the first variable varies slowest.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import prod

import numpy as np

from beast_core._expansion.basis import Basis, Bits, sign_table
from beast_core._expansion.bits import to_symmetry
from beast_core._expansion.interaction import Interaction
from beast_core._types import Floats, Ints


@dataclass(frozen=True)
class Grid:
    bases: tuple[Basis, ...]
    depth: int

    @classmethod
    def of_bits(cls, n_variables: int, depth: int) -> "Grid":
        return cls((Bits(depth),) * n_variables, depth)

    @property
    def shape(self) -> tuple[int, ...]:
        """Masks per variable."""
        return tuple(basis.shape[1] for basis in self.bases)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def cell_shape(self) -> tuple[int, ...]:
        return tuple(basis.shape[0] for basis in self.bases)

    @property
    def n_cells(self) -> int:
        return prod(self.cell_shape)

    @property
    def categories(self) -> tuple[int, ...]:
        """The variables whose signs are not bits."""
        return tuple(j for j, basis in enumerate(self.bases) if not isinstance(basis, Bits))

    def part(self, variables: Iterable[int]) -> "Grid":
        return Grid(tuple(self.bases[j] for j in variables), self.depth)

    def split(self, indexes: Ints) -> tuple[Ints, ...]:
        """Each variable's mask in these interactions."""
        return np.unravel_index(indexes, self.shape)

    def join(self, masks: Sequence[Ints | int]) -> Ints:
        return join(masks, self.shape)

    def cells(self, levels: Sequence[Ints]) -> Ints:
        return join(levels, self.cell_shape)

    def interaction(self, index: int) -> Interaction:
        masks, categories = tuple(map(int, self.split(np.array(index)))), self.categories
        return Interaction(masks, self.depth if len(categories) < len(masks) else 1, categories)

    def holds(self, interaction: Interaction) -> bool:
        empty = self.interaction(0)
        is_as_wide = len(empty.masks) == len(interaction.masks)
        if not is_as_wide or empty != replace(interaction, masks=empty.masks):
            return False
        return all(mask < size for mask, size in zip(interaction.masks, self.shape, strict=True))

    def index(self, interaction: Interaction) -> int:
        return int(self.join(interaction.masks))

    def labels(self, indexes: Ints) -> list[str]:
        pairs = zip(self.bases, self.split(indexes), strict=True)
        parts = [np.array(basis.labels, dtype=object)[masks] for basis, masks in pairs]
        return ["-".join(row) for row in zip(*parts, strict=True)]

    def depths(self, indexes: Ints) -> Ints:
        """The least depth that has each interaction."""
        pairs = zip(self.bases, self.split(indexes), strict=True)
        return reduce(np.maximum, (basis.depths[masks] for basis, masks in pairs))

    def simplest_first(self, indexes: Ints) -> Ints:
        """Sort interactions: shallow before deep, then by how often their signs change."""
        pairs = zip(self.bases, self.split(indexes), strict=True)
        changes = reduce(np.add, (basis.changes[masks] for basis, masks in pairs))
        return indexes[np.lexsort((-indexes, changes, self.depths(indexes)))]

    def transform(self, counts: Floats) -> Floats:
        """From cell counts to every S, along the last axis."""
        if not self.categories:
            return to_symmetry(counts)
        return contract(counts, [sign_table(basis).astype(float) for basis in self.bases])


def contract(values: Floats, tables: Sequence[Floats]) -> Floats:
    """Multiply each variable's part of the last axis by that variable's table."""
    draws = values.shape[:-1]
    for table in tables:
        # The first variable is mapped and goes last, so the order comes full circle.
        values = values.reshape(*draws, len(table), -1).mT @ table
    return values.reshape(*draws, -1)


def outer(factors: Sequence[Floats]) -> Floats:
    """All products of one entry from the last axis of each factor, the first varying slowest."""

    def pair(left: Floats, right: Floats) -> Floats:
        product: Floats = left[..., :, None] * right[..., None, :]
        return product.reshape(*product.shape[:-2], -1)

    return reduce(pair, factors)


def join(parts: Sequence[Ints | int], sizes: Sequence[int]) -> Ints:
    index = np.zeros((), dtype=np.int64)
    for part, size in zip(parts, sizes, strict=True):
        index = index * size + part
    return index
