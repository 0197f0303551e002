"""Points in their own units, and by rank under an interaction's shading."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from beast_core import Interaction
from beast_core.figures import style
from beast_core.figures.style import ACCENT, CONTRAST, NEUTRAL, Spec, shading
from beast_ui.learn.maths import Floats, Ints
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.pictures import frame
from beast_ui.learn.pictures.frame import axis, dots, figure, label, rank_square, signed


def scatter(
    points: Cloud,
    title: str,
    names: Sequence[str],
    marked: int | None = None,
    sizes: Floats | float = 7,
) -> go.Figure:
    x, y = (axis(name, mirror=True, nticks=6) for name in names)
    return figure(title, _cloud(points, marked, sizes), x, y)


def lettered(points: Cloud, letters: str) -> go.Figure:
    names = {"mode": "markers+text", "text": list(letters), "textposition": "top center"}
    x, y = (axis(name, mirror=True, showgrid=True) for name in "xy")
    return figure("Values", [dots(points.x, points.y, NEUTRAL, 10) | names], x, y)


def unit_square(
    points: Cloud, title: str, scale: str = "rank", marked: int | None = None
) -> go.Figure:
    """Points that lie from 0 to 1 already."""
    return rank_square(title, _cloud(points, marked), scale)


def shaded(points: Cloud, interaction: Interaction, title: str) -> go.Figure:
    traces = _by_sign(points.copula, points.signs(interaction), 7)
    return rank_square(title, traces, shapes=[shading(interaction)])


def picked(points: Cloud, rows: Ints, interaction: Interaction, title: str) -> go.Figure:
    """A subsample where it lies among all the points."""
    rest = dots(points.copula.x, points.copula.y, style.FAINT, 6)
    chosen = _by_sign(points.copula.take(rows), points.signs(interaction)[rows], 12)
    return rank_square(title, [rest, *chosen], shapes=[shading(interaction)])


def subsample(
    places: Cloud, signs: Ints, changed: Ints, interaction: Interaction, name: str
) -> go.Figure:
    """A few points, with a ring round those that change sides when they are ranked afresh."""
    look = {"symbol": "circle-open", "line": {"width": 2.5}}
    rings = dots(places.x[changed], places.y[changed], CONTRAST, 22, **look)
    title = f"{name}: S = {signed(sum(signs))}"
    return rank_square(title, [*_by_sign(places, signs, 12), rings], shapes=[shading(interaction)])


def nine_patterns(points: Cloud) -> go.Figure:
    """Every interaction of both variables at depth 2, with its S."""
    symmetry, masks = points.symmetry(2), (0b10, 0b11, 0b01)
    traces, shapes, titles, layout = [], [], [], {}
    bare: Spec = {"range": [0, 1], "tickvals": [], "mirror": True}
    for k, (line, column) in enumerate(np.ndindex(3, 3)):
        interaction = Interaction((masks[column], masks[line]), 2)
        x, y = (f"{letter}{k + 1 if k else ''}" for letter in "xy")
        across, up = [0.35 * column, 0.35 * column + 0.3], [0.35 * line, 0.35 * line + 0.27]
        x_title, y_title = "x, rank" if k == 1 else "", "y, rank" if k == 3 else ""
        layout[f"xaxis{x[1:]}"] = axis(x_title, domain=across, anchor=y, **bare)
        layout[f"yaxis{y[1:]}"] = axis(y_title, domain=up, anchor=x, **bare)
        cloud = _by_sign(points.copula, points.signs(interaction), 3.5)
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in cloud]
        shapes.append(shading(interaction) | {"xref": x, "yref": y})
        text = f"{interaction}: <b>{signed(symmetry[interaction.masks])}</b>"
        titles.append(label(text, 0.5, 1, xref=x, yref=y, yanchor="bottom"))
    margin = {"l": 30, "r": 4, "t": 14, "b": 30, "pad": 0}
    return style.make_figure(
        traces,
        frame.HEIGHT,
        shapes=shapes,
        annotations=titles,
        showlegend=False,
        margin=margin,
        **layout,
    )


def enlarged(shaded_plot: go.Figure) -> go.Figure:
    """One of Explore's plots in the lessons' type size."""
    look = {"tickfont_size": frame.TEXT, "title_font_size": frame.TEXT + 1}
    shaded_plot.update_xaxes(**look).update_yaxes(**look)
    return shaded_plot.update_layout(legend_font_size=frame.TEXT - 1)


def _cloud(points: Cloud, marked: int | None, sizes: Floats | float = 7) -> list[Spec]:
    traces = [dots(points.x, points.y, NEUTRAL, sizes, opacity=0.8)]
    if marked is not None:
        traces.append(dots([points.x[marked]], [points.y[marked]], CONTRAST, 15, symbol="diamond"))
    return traces


def _by_sign(points: Cloud, signs: Ints, size: float) -> list[Spec]:
    sides = ((signs > 0, NEUTRAL), (signs < 0, ACCENT))
    return [dots(points.x[side], points.y[side], colour, size) for side, colour in sides]
