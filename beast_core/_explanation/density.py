"""The copula density that a few interactions imply."""

import numpy as np

from beast_core._adjustment.least_squares import GroupMeans
from beast_core._expansion.basis import sign_table
from beast_core._expansion.bits import to_cells
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import contract
from beast_core._inference.result import Result
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints


def rebuilt_density(result: Result, indexes: Ints) -> Floats:
    """1 + Σ effect · sign in every cell, with one axis per variable. It may be negative."""
    symmetry = result._symmetry
    if symmetry.by_value and any(ranks.stretched for ranks in symmetry.design.ranks):
        return _averaged_over_cells(symmetry, symmetry.by_value, indexes)
    # The plots spread tied rows over their block, and it takes all alike patterns to describe that.
    spread = Symmetry.of(symmetry.design, result.depth)
    grid, chosen = symmetry.grid, np.isin(symmetry.alike, indexes)
    effects = symmetry.design.question.tested(grid) * (spread.sums - spread.expected) / result.n
    if not grid.categories:
        return (1 + to_cells(chosen * effects) * grid.size).reshape(grid.cell_shape)
    shares, centring, shapes = symmetry.design.expand(result.depth).shares(), [], []
    for j, basis in enumerate(grid.bases):
        table, centred = sign_table(basis).astype(float), np.eye(basis.shape[1])
        if j in grid.categories:
            # A value's sign is not centred, and k of them span only k − 1 directions.
            centred[0, 1:] = -(shares[j] @ table)[1:]
            table = table @ centred / np.append(1, 4 * shares[j])
        centring.append(centred)
        shapes.append(table.T)
    return (1 + contract(chosen * contract(effects, centring), shapes)).reshape(grid.cell_shape)


def _averaged_over_cells(symmetry: Symmetry, signs: Expansion, indexes: Ints) -> Floats:
    """On a stretched axis the patterns' cuts are not the borders of the plot's equal cells."""
    grid, design, shapes = symmetry.grid, symmetry.design, []
    for j, cells in enumerate(design.expand(grid.depth).levels):
        rows = signs.part([j]).products()
        rows[:, 1:] = (rows - rows.mean(axis=0))[:, 1:] / np.maximum(rows.var(axis=0)[1:], 1e-9)
        shapes.append(GroupMeans(cells).means(rows).T)
    effects = np.zeros(grid.size)
    effects[indexes] = (symmetry.sums - symmetry.expected)[indexes] / design.n
    return (1 + contract(effects, shapes)).reshape(grid.cell_shape)
