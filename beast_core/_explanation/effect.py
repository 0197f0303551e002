"""How large an interaction's effect may be, given that it was picked from many."""

import math

import numpy as np

from beast_core._expansion.interaction import Interaction
from beast_core._inference.result import Result

_LEVEL, _SINGLE = 0.05, 1.96
_HAIR = 1e-9


def adjusted_pvalue(result: Result, interaction: Interaction) -> float | None:
    """None if it is not tested, or if ties erase it."""
    symmetry, index = result._symmetry, result._symmetry.grid.index(interaction)
    if index not in symmetry.tested or symmetry.alike[index] < 0:
        return None
    label = str(symmetry.grid.interaction(symmetry.alike[index]))
    return float(result.interactions["adjusted_pvalue"][label])


def interval(result: Result, interaction: Interaction, effect: float) -> tuple[float, float]:
    """It holds for all tested interactions at once, and so for one that the data picked.

    It leaves out 0 just where the corrected p-value is at most 0.05.
    """
    symmetry, pvalue = result._symmetry, adjusted_pvalue(result, interaction)
    if pvalue is None:
        return math.nan, math.nan
    index, critical = symmetry.grid.index(interaction), result._critical_z(_LEVEL)
    if math.isinf(critical):
        return -1.0, 1.0
    # Among few patterns of few counts, the null's quantile can fall short of a single test's.
    error, size = float(symmetry.spread[index]) / result.n, abs(effect)
    outer = inner = max(critical, _SINGLE) * error
    # That, exact tails and split ties can put the p-value just on the other side.
    inner = min(inner, size * (1 - _HAIR)) if pvalue <= _LEVEL else max(inner, size + _HAIR)
    slope = max(_variance_slope(result, interaction) * np.sign(symmetry.z[index]), 0)

    def width(reach: float, way: int) -> float:
        """As in Wilson's interval, the variance is that at the end itself."""
        half = reach**2 * slope * way / 2
        return max(reach, half + math.sqrt(half**2 + reach**2 * (1 + slope * size)))

    low = size - (width(inner, -1) if inner < size else inner)
    ends = np.clip([low, size + width(outer, 1)], -1, 1) * (1 if effect >= 0 else -1)
    return float(ends.min()), float(ends.max())


def _variance_slope(result: Result, interaction: Interaction) -> float:
    """Two signs with means a and b have a product of variance (1 − a²)(1 − b²) + 4ab · effect."""
    symmetry = result._symmetry
    groups = [g for g in symmetry.design.question.groups if any(interaction.masks[j] for j in g)]
    if len(groups) < 2:
        return 0
    sides = groups[0], [j for group in groups[1:] for j in group]
    a, b = (float(symmetry.row_signs(interaction, side).mean()) for side in sides)
    return 4 * a * b / max((1 - a * a) * (1 - b * b), _HAIR)
