"""The Gaussian null for long tables, whose draws cost nothing in n.

Let F and G hold two groups' signs, with covariances C and D. Over permutations FᵀG/n is close
to Gaussian, with covariance C ⊗ D / (n − 1).
"""

from collections.abc import Sequence

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._hypothesis import Hypothesis, outer
from beast_core._symmetry.products import Layer
from beast_core._symmetry.smoothed import Permuted
from beast_core._types import Floats, Tick

MIN_ROWS = 5_000
_MAX_GROUP_CELLS = 2**9
_MIN_EFFECTIVE_ROWS = 100


def gaussian_obstacle(hypothesis: Hypothesis, depth: int) -> str | None:
    """Why the Gaussian null does not apply, if it does not."""
    if len(hypothesis.groups) != 2:
        return "it needs exactly two groups"
    if hypothesis.strata is not None:
        return "it does not allow for strata"
    if max(hypothesis.shape(depth)) > _MAX_GROUP_CELLS:
        return f"a group may have at most {_MAX_GROUP_CELLS} cells"
    return None


def is_near_normal(hypothesis: Hypothesis, hard: Layer) -> bool:
    """False where a few rows with rare values carry the statistic.

    For two rare binary variables `effective` is the expected count of rows that have both.
    """
    effective = float(hypothesis.n)
    for group in hypothesis.groups:
        weight = np.ones(hypothesis.n)
        for j in group:
            weight *= (hard.tables[j][:, 1:] ** 2).mean(axis=1)[hard.codes[j]]
        effective *= weight.mean() ** 2 / max((weight**2).mean(), 1e-300)
    return effective >= _MIN_EFFECTIVE_ROWS


class Gaussian(Permuted):
    """Like `Permuted`, but draws from the limit of the permutation distribution."""

    def __init__(self, hypothesis: Hypothesis, layers: Sequence[Layer], tick: Tick) -> None:
        super().__init__(hypothesis, layers, tick)
        (left_means, self._left), (right_means, self._right) = (
            _moments(layers, group, hypothesis.n, tick) for group in hypothesis.groups
        )
        self._means = [outer(pair) for pair in zip(left_means, right_means, strict=True)]
        self._shape = (self._left[0].shape[1], self._right[0].shape[1])
        self.batch_size = max(1, BATCH_ELEMENTS // sum(layer.width() for layer in layers))

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        noise = rng.standard_normal((count, *self._shape)) / np.sqrt(self._hypothesis.n - 1)
        parts = zip(self._means, self._left, self._right, strict=True)
        return self._centre([mean + (a @ noise @ b.T).reshape(count, -1) for mean, a, b in parts])


def _moments(
    layers: Sequence[Layer], group: range, n: int, tick: Tick
) -> tuple[list[Floats], list[Floats]]:
    """Per layer, the group's mean signs and its rows of a root of the joint covariance."""
    ends = np.cumsum([layer.width(group) for layer in layers])
    second = np.zeros((ends[-1], ends[-1]))
    for rows in slices(n, max(BATCH_ELEMENTS // ends[-1], 1024)):
        tick()
        signs = np.hstack([layer.signs(group, rows) for layer in layers])
        second += signs.T @ signs
    means = second[0] / n  # the first sign is the constant 1
    values, vectors = np.linalg.eigh(second / n - np.outer(means, means))
    # The symmetric root is unique, so a seed gives the same draws with any LAPACK.
    root = (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.T
    return np.split(means, ends[:-1]), np.split(root, ends[:-1])
