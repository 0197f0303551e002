"""Tables as pictures: cells, symmetry statistics, weights and covariances."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from beast_core import Interaction
from beast_core.figures import style
from beast_core.figures.style import Spec
from beast_core.formatting import number
from beast_ui.learn.maths import Floats, Ints
from beast_ui.learn.maths.order import masks_in_order
from beast_ui.learn.pictures import frame
from beast_ui.learn.pictures.frame import axis, dots, figure, label, outline, rank_square, signed

_LARGEST_RING = 30


def cell_counts(cells: Floats, interaction: Interaction) -> go.Figure:
    """The counts in writing, under the interaction's shading."""
    layout: Spec = {"shapes": [style.shading(interaction)], "annotations": _counts(cells)}
    return rank_square("Points in each cell", [dots([], [], style.CLEAR)], ruled=True, **layout)


def cell_colours(cells: Floats, title: str, reach: float, written: bool = False) -> go.Figure:
    """Orange where a cell has more than an even share, by up to `reach`, and blue where less."""
    size, even = len(cells), float(cells.mean())
    centres = (np.arange(size) + 0.5) / size
    heat = _heat(cells - even) | {"x": centres, "y": centres}
    texts = _counts(cells) if written else _signs(cells - even, centres, reach)
    return rank_square(title, [heat], coloraxis=_colours(reach), annotations=texts)


def symmetry_table(symmetry: Floats, reach: float, framed: list[Interaction]) -> go.Figure:
    masks = masks_in_order(len(symmetry).bit_length() - 1)
    table = symmetry[np.ix_(masks, masks)]
    tints = table.copy()
    tints[0, 0] = 0  # the total is no imbalance
    texts = [
        _large((signed if i or j else number)(float(value)), i, j)
        for (i, j), value in np.ndenumerate(table)
    ]
    frames = _frames(framed, masks)
    return _over_masks(
        "S of each interaction", [_heat(tints)], masks, reach, annotations=texts, shapes=frames
    )


def signal_map(
    means: Floats, title: str, weights: Floats | None = None, framed: Sequence[Interaction] = ()
) -> go.Figure:
    """Mean signs of the interactions of both variables, under rings whose area is the weight."""
    masks = masks_in_order(len(means).bit_length() - 1)[1:]
    table = means[np.ix_(masks, masks)]
    reach = max(float(np.abs(table).max()), 0.01)
    i, j = np.indices(table.shape).reshape(2, -1)
    traces, signs = [_heat(table)], _signs(table, np.arange(len(table)), reach)
    if weights is not None:
        shares = weights[np.take(masks, i) - 1, np.take(masks, j) - 1] / weights.max()
        used = shares > 1e-12
        sizes = np.maximum(_LARGEST_RING * np.sqrt(shares[used]), 2)
        look = {"symbol": "circle-open", "opacity": 1, "line": {"width": 2}}
        traces.append(dots(i[used], j[used], style.NEUTRAL, sizes, **look))
        signs = [sign | {"x": sign["x"] + 0.35, "y": sign["y"] + 0.35} for sign in signs]
    return _over_masks(
        title, traces, masks, reach, annotations=signs, shapes=_frames(framed, masks)
    )


def covariance_map(matrix: Floats, names: list[str], title: str, reach: float) -> go.Figure:
    x, y = (frame.named_axis("Interaction Λ", names, tickfont={"size": frame.SMALL}) for _ in "xy")
    hover = {"hovertemplate": "%{z:.3g}<extra></extra>", "hoverinfo": None}
    return figure(
        title,
        [_heat(matrix) | hover],
        x | {"tickangle": -90},
        y | {"range": y["range"][::-1]},
        square=True,
        coloraxis=_colours(reach),
        annotations=_signs(matrix, np.arange(len(matrix)), reach),
    )


def corrected_against_plain(means: Floats, corrected: Floats) -> go.Figure:
    reach = 1.15 * max(float(np.abs([means, corrected]).max()), 1e-3)
    ends = [-reach, reach]
    diagonal = frame.line(ends, ends, style.NEUTRAL, 1.5, "dash") | {"name": "No correction"}
    return figure(
        "Rule (d)",
        [diagonal, dots(means, corrected, style.CONTRAST, 11) | {"name": "Interaction"}],
        axis("Mean sign μ", range=ends, nticks=5),
        axis("Corrected mean sign", range=ends, nticks=5),
        square=True,
    )


def _over_masks(
    title: str, traces: list[Spec], masks: list[int], reach: float, **layout: Any
) -> go.Figure:
    names = [f"{mask:0{max(masks).bit_length()}b}" for mask in masks]
    x, y = (frame.named_axis(f"Bits of {name}", names, tickangle=0) for name in "xy")
    return figure(title, traces, x, y, square=True, coloraxis=_colours(reach), **layout)


def _frames(framed: Sequence[Interaction], masks: list[int]) -> list[Spec]:
    places = [[masks.index(mask) for mask in each.masks] for each in framed]
    return [outline(i - 0.5, i + 0.5, j - 0.5, j + 0.5, style.NEUTRAL) for i, j in places]


def _heat(table: Floats) -> Spec:
    """The table's first axis runs across."""
    return {"type": "heatmap", "z": table.T, "coloraxis": "coloraxis", "hoverinfo": "skip"}


def _colours(reach: float) -> Spec:
    # The strongest colour stays short of full, so that text on it can be read in either theme.
    return style.diverging("", -1.3 * reach, 1.3 * reach) | {"showscale": False}


def _counts(cells: Floats) -> list[Spec]:
    return [
        _large(number(float(count)), (i + 0.5) / len(cells), (j + 0.5) / len(cells))
        for (i, j), count in np.ndenumerate(cells)
    ]


def _signs(table: Floats, places: Floats | Ints, reach: float) -> list[Spec]:
    """A + or − on each square that has a clear colour."""
    return [
        label("+" if value > 0 else "−", places[i], places[j])
        for (i, j), value in np.ndenumerate(table)
        if abs(value) > reach / 5
    ]


def _large(text: str, x: float, y: float) -> Spec:
    return label(text, x, y, font={"size": frame.TEXT + 4})
