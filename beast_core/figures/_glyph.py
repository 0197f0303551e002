"""An interaction's pattern as a small image."""

from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias
from urllib.parse import quote

import numpy as np

from beast_core._expansion.bits import level_signs
from beast_core._expansion.interaction import Interaction
from beast_core._inference.result import Result
from beast_core._types import Floats
from beast_core.figures.style import ACCENT, CONTRAST, NEUTRAL, translucent

_Bands: TypeAlias = tuple[tuple[float, ...], int]  # the edges from 0 to 1, and the first sign
_MOST_DOTS = 8


def glyph(interaction: Interaction, result: Result | None = None) -> str:
    """A data URI of a small image: the shading over the first and last variable that it uses.

    Given a result, the cuts are those of its data, and dots mark where its rows gather.
    """
    used, lean, bands = interaction.variables, 0, []
    if result and len(used) <= 2:
        lean = int(np.sign(result._symmetry.z[result._symmetry.grid.index(interaction)]))
    for j in dict.fromkeys([used[0], used[-1]]):
        mask = interaction.masks[j]
        signs: Floats
        shares: Floats
        if j in interaction.categories:
            # One value against the rest. As in the copula, it comes first if it leans low.
            comes_first = lean < 0 and j == min(interaction.categories)
            signs, shares = np.array([1.0, -1.0] if comes_first else [-1.0, 1.0]), np.ones(2)
        elif result:
            signs, shares = result._symmetry.level_signs(j, mask), result._symmetry.level_shares[j]
        else:
            signs = level_signs(np.arange(2**interaction.depth), mask).astype(float)
            shares = np.ones(len(signs))
        bands.append(_bands(signs, shares))
    fill = translucent(ACCENT, 0.45) if result else ACCENT
    return _glyph(bands[0], bands[1] if bands[1:] else ((0, 1), 1), lean, fill)


def _bands(signs: Floats, shares: Floats) -> _Bands:
    cuts = (np.cumsum(shares) / shares.sum())[np.flatnonzero(np.diff(signs))]
    return (0, *cuts.round(3).tolist(), 1), int(signs[0])


@lru_cache(maxsize=4096)
def _glyph(across: _Bands, up: _Bands, lean: int, fill: str) -> str:
    columns, lines = (
        [(a, b, first * (-1) ** k) for k, (a, b) in enumerate(pairwise(edges))]
        for edges, first in (across, up)
    )
    # One stripe per negative band. Under the even-odd rule two negatives cancel.
    path = "".join(f"M{a} 0H{b}V1H{a}z" for a, b, sign in columns if sign < 0)
    path += "".join(f"M0 {1 - a:g}H1V{1 - b:g}H0z" for a, b, sign in lines if sign < 0)
    dots = [
        f"<circle cx='{(a + b) / 2:g}' cy='{1 - (c + d) / 2:g}' r='.09' fill='{CONTRAST}'/>"
        for a, b, first in (columns if lean else [])
        for c, d, second in lines
        if first * second == lean
    ]
    svg = (
        "<svg xmlns='http://www.w3.org/2000/svg' width='24' height='24' viewBox='0 0 1 1'>"
        f"<path d='{path}' fill='{fill}' fill-rule='evenodd' shape-rendering='crispEdges'/>"
        f"<path d='M0 0h1v1H0z' fill='none' stroke='{NEUTRAL}' stroke-width='.06'/>"
        f"{''.join(dots) * (len(dots) <= _MOST_DOTS)}</svg>"
    )
    return f"data:image/svg+xml,{quote(svg)}"
