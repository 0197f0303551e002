"""Smooth functions of a rank, which stand in for signs where those would need many at once.

Each gives a column per function, after the constant 1. A zero column pads them to a power of two.
"""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np
from scipy import special

from beast_core._symmetry import signs
from beast_core._types import Floats

Curves: TypeAlias = Callable[[Floats], list[Floats]]  # of places between 0 and 1

# Of the grid on which a curve is averaged. The fastest wave gets over 500 in each period.
_STEPS = 2**13


def linear(u: Floats) -> list[Floats]:
    return [u]


def quadratic(u: Floats) -> list[Floats]:
    """In the places of the masks with one and two sign changes."""
    return [0 * u, u, (u - 0.5) ** 2]


def normal_scores(u: Floats) -> list[Floats]:
    return [0 * u, special.ndtri(u), special.ndtri(u) ** 2]


def wide_bumps(u: Floats) -> list[Floats]:
    return _bumps(u, 8)


def narrow_bumps(u: Floats) -> list[Floats]:
    return _bumps(u, 16)


def _bumps(u: Floats, steps: int) -> list[Floats]:
    return [np.exp(-(((steps * u - k) / 0.96) ** 2) / 2) for k in range(1, steps)]


def slow_waves(u: Floats) -> list[Floats]:
    return [np.cos(np.pi * u), np.cos(2 * np.pi * u), 0 * u]


def waves(u: Floats) -> list[Floats]:
    """A wave of any phase lies mostly in two or three neighbours."""
    return [np.cos(np.pi * k * u) for k in range(1, 32)]


def block_means(curves: Curves, blocks: signs.Blocks) -> Floats:
    """(blocks, functions), centred and with variance 1. Tied rows share their mean."""
    edges = np.linspace(0, blocks.n, _STEPS + 1)
    sums = [
        np.interp(blocks.high, edges, area) - np.interp(blocks.low, edges, area)
        for area in _areas(curves)
    ]
    means = np.column_stack([blocks.high - blocks.low, *sums]) / (blocks.high - blocks.low)[:, None]
    table = signs.centre(means, blocks.share)
    spread = np.sqrt(blocks.share @ table**2)
    return np.asarray(table / np.where(spread > 1e-9, spread, np.inf))


@cache
def _areas(curves: Curves) -> Floats:
    return np.pad(np.cumsum(curves((np.arange(_STEPS) + 0.5) / _STEPS), axis=1), [(0, 0), (1, 0)])
