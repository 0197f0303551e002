"""Least squares on named blocks of terms, each of which can be taken out again."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from beast_core._adjustment.least_squares import Adjustment, GroupMeans
from beast_core._expansion.grid import outer
from beast_core._types import Floats, Ints

# The positions of a block's columns: one, two for a pair, and none for what the design holds.
Key: TypeAlias = tuple[int, ...]

_NOTHING = 1e-9  # of a squared length
# Rare values can show a variance near 0 by chance, so it is taken as at least this share of the
# pooled one. Within subjects the true one is often much smaller.
_LEAST_VARIANCE, _LEAST_IN_CLUSTERS = 0.5, 0.1


@dataclass(frozen=True, eq=False)
class AdditiveModel:
    adjustment: Adjustment
    coordinates: dict[Key, Floats]  # of each block, in the adjustment's basis

    @classmethod
    def holding(cls, terms: Floats, weights: Floats | None) -> "AdditiveModel":
        """A row with the weight 0 is predicted, but not fitted."""
        mean = Adjustment.within(GroupMeans(np.zeros(len(terms), dtype=np.int8), weights))
        return cls(mean, {}).plus((), terms)

    @property
    def columns(self) -> list[int]:
        return [key[0] for key in self.coordinates if len(key) == 1]

    @property
    def paired(self) -> set[int]:
        return {j for key in self.coordinates if len(key) == 2 for j in key}

    def plus(self, key: Key, terms: Floats) -> "AdditiveModel":
        terms = terms.astype(float)
        grown = self.adjustment.extended(terms)
        padding = [(0, grown.width - self.adjustment.width), (0, 0)]
        coordinates = {name: np.pad(old, padding) for name, old in self.coordinates.items()}
        new = grown.basis.T @ grown.groups.weighted(terms)
        new /= np.maximum(np.linalg.norm(new, axis=0), 1e-6)
        if key in coordinates:
            new = np.hstack([coordinates[key], new])
        return AdditiveModel(grown, coordinates | {key: new})

    def without(self, *keys: Key) -> "AdditiveModel":
        kept = {key: block for key, block in self.coordinates.items() if key not in keys}
        span = np.hstack(list(kept.values()))
        squares, axes = np.linalg.eigh(span @ span.T)
        axes = axes[:, squares > _NOTHING]
        smaller = Adjustment(self.adjustment.groups, self.adjustment.basis @ axes)
        return AdditiveModel(smaller, {key: axes.T @ block for key, block in kept.items()})


def score_pvalue(
    terms: Floats, model: Adjustment, residuals: Floats, clusters: Ints | None
) -> float:
    """Rao's score test of these terms beyond the model, with the sandwich variance."""
    directions = _whitened(model.groups.weighted(model.new_directions(terms.astype(float))))
    # A row of high leverage has a small residual, which would hide its variance.
    widening = 1 / np.sqrt(np.maximum(1 - model.leverage, 0.05))[:, None]
    errors = _whitened(residuals * widening) * np.sqrt(model.n)
    if not (directions.size and errors.size):
        return 1.0
    products = outer([directions, errors])
    score, least = (products / widening).sum(axis=0), _LEAST_VARIANCE
    if clusters is not None:
        products, least = GroupMeans(clusters).totals(products), _LEAST_IN_CLUSTERS
    variances, axes = np.linalg.eigh(products.T @ products)
    chi_square = ((score @ axes) ** 2 / np.maximum(variances, least)).sum()
    return float(special.chdtrc(len(score), chi_square))


def _whitened(columns: Floats) -> Floats:
    """An orthonormal basis of their span."""
    squares, axes = np.linalg.eigh(columns.T @ columns)
    kept = squares > _NOTHING * max(squares.max(initial=0), 1)
    return np.asarray(columns @ (axes[:, kept] / np.sqrt(squares[kept])))
