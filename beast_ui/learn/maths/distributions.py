"""One variable: where its bits put a number, their chances, and their waves."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from beast_core.theory import beauty_sum, cells_to_symmetry, psi
from beast_ui.learn.maths import Complexes, Floats, Ints

_NODES = 64  # the quadrature is exact to rounding for |t| up to about 80


@dataclass(frozen=True)
class Beta:
    """Its characteristic function is that of the distribution stretched to [−1, 1]."""

    a: float
    b: float

    def cells(self, depth: int) -> Floats:
        return np.diff(special.betainc(self.a, self.b, np.linspace(0, 1, 2**depth + 1)))

    def bit_chances(self) -> Floats:
        """The chance of +1 for bits 1, 2 and 3, then for bit 2 after a −1 and after a +1."""
        cube = self.cells(3).reshape(2, 2, 2)
        alone = [cube.take(1, axis=d).sum() for d in range(3)]
        return np.array([*alone, *(half[1].sum() / half.sum() for half in cube)])

    def characteristic(self, t: Floats) -> Complexes:
        nodes, weights = special.roots_jacobi(_NODES, self.b - 1, self.a - 1)
        return np.asarray(np.exp(1j * np.outer(t, nodes)) @ weights / weights.sum())

    def approximation(self, t: Floats, depth: int) -> Complexes:
        return beauty_sum(t[:, None], cells_to_symmetry(self.cells(depth)))

    def waves(self, t: Floats, depth: int) -> tuple[Complexes, Floats]:
        """By mask: each interaction's wave (masks, t), and the mean sign that multiplies it."""
        return psi(t[:, None], depth).T, cells_to_symmetry(self.cells(depth))

    def errors(self, t: Floats, max_depth: int) -> Floats:
        """The approximation's largest error over t, at each depth from 1."""
        exact, depths = self.characteristic(t), range(1, max_depth + 1)
        return np.array([np.abs(self.approximation(t, depth) - exact).max() for depth in depths])


def enclosing_interval(signs: Ints) -> tuple[float, float]:
    """The part of [0, 1] whose ranks begin with these bits."""
    low = float((signs > 0) @ 0.5 ** np.arange(1, len(signs) + 1))
    return low, low + 0.5 ** len(signs)


def bit_characteristic(angles: Floats, chance: float) -> Complexes:
    """E[exp(i·A·angle)] for a bit A that is +1 with this chance."""
    # At depth 1, U_D is A/2.
    return beauty_sum(2 * angles[:, None], cells_to_symmetry([1 - chance, chance]))
