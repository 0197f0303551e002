"""Every tested interaction at a glance."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from beast_core._errors import check_level
from beast_core._expansion.grid import Grid
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import explain
from beast_core._inference.result import Result
from beast_core._types import Floats, Ints
from beast_core.figures import style
from beast_core.figures.style import Spec
from beast_core.formatting import number

_MAX_SIDE = 64


def interaction_map(
    result: Result, interaction: Interaction | str | None = None, *, level: float = 0.05
) -> go.Figure:
    """Z of every tested interaction, with each side's own interactions along an axis.

    A dot marks those that are significant at `level` after correction, a frame marks
    `interaction`, and those that λ removed are faded. A side with more than 64 interactions
    shows its strongest.
    """
    table, symmetry = result.interactions, result._symmetry
    names = [name for group in result.groups for name in group]
    split = len(result.groups[0]) if len(result.groups) == 2 else (len(names) + 1) // 2
    left, right = (
        symmetry.grid.part(variables) for variables in (range(split), range(split, len(names)))
    )
    parts = np.divmod(symmetry.distinct[symmetry.by_strength], right.size)
    sides = [
        _MapSide(names[:split], parts[0], left),
        _MapSide(names[split:], parts[1], right),
    ]
    # A low map leaves room for the plots above it. Values need a line each for their names.
    x, y = sorted(sides, key=lambda side: (side.has_values, -len(side.labels)))
    left_margin = 46 + 7 * len(y.labels[0])
    if y.has_values and len(y.names) == 1:  # across the page there is no room for them
        values = ["none", *result.categories[y.names[0]]]
        y.labels = [style.plain(style.shortened(values[mask], 14)) for mask in y.masks]
        left_margin = 116
    drawn = (x.places >= 0) & (y.places >= 0)
    table, across, down = table[drawn], x.places[drawn], y.places[drawn]
    z = table["Z"].to_numpy()
    survives = table["survives"].to_numpy() if "survives" in table else np.ones(len(z), dtype=bool)

    def cells(values: Floats, opacity: float) -> Spec:
        grid = np.full((len(y.labels), len(x.labels)), np.nan)
        grid[down, across] = values
        return {
            "type": "heatmap",
            "z": grid,
            "coloraxis": "coloraxis",
            "opacity": opacity,
            "xgap": 1,
            "ygap": 1,
            "hoverinfo": "skip",
        }

    def markers(rows: Any, **options: Any) -> Spec:
        steady = {"unselected": {"marker": {"opacity": 1}}}  # a click must not dim the others
        place = {"type": "scatter", "mode": "markers", "x": across[rows], "y": down[rows]}
        return place | steady | options

    significant = table["adjusted_pvalue"].to_numpy() <= check_level("level", level)
    dot = {"size": 7, "color": "black", "line": {"color": "white", "width": 1}}
    patterns = table["pattern"]
    if "values" in table:
        patterns = (
            table["values"].map(lambda text: style.plain(style.shortened(text))) + " " + patterns
        )
    hover = [
        f"<b>{label}</b><br>{pattern}<br>Z = {number(value)}"
        for label, pattern, value in zip(table.index, patterns, z, strict=True)
    ]
    traces = [
        cells(np.where(survives, z, np.nan), 1),
        cells(np.where(survives, np.nan, z), 0.3),
        markers(significant, marker=dot, name="significant", hoverinfo="skip", showlegend=True),
        # A heatmap cannot be clicked, so unseen markers take the clicks.
        markers(
            slice(None),
            marker={"color": style.CLEAR},
            customdata=list(table.index),
            text=hover,
            hoverinfo="text",
            showlegend=False,
        ),
    ]
    shown = np.flatnonzero(table.index == str(explain(result, interaction).interaction))
    limit = max(float(np.abs(z).max()), 4.0)
    cut = "" if drawn.all() else f"The strongest {drawn.sum():,} of {len(drawn):,} are drawn."
    return style.make_figure(
        traces,
        **style.roomy(min(max(310, 120 + 12 * len(y.labels)), 560), left_margin, 60, 72),
        xaxis=x.axis(16),
        yaxis=y.axis(32),
        coloraxis=style.diverging("Z", -limit, limit),
        shapes=[_frame(across[k], down[k]) for k in shown],
        hoverdistance=-1,
        dragmode="pan",  # the axes are fixed, so this only rules out a box selection
        title={"text": cut, "font": {"size": 12}, "x": 0, "y": 1, "yref": "paper"},
    )


class _MapSide:
    """Some variables' own interactions, in order along an axis."""

    def __init__(self, names: list[str], parts: Ints, grid: Grid) -> None:
        self.names, self.has_values = names, bool(grid.categories)
        strongest = np.array(list(dict.fromkeys(parts.tolist()))[:_MAX_SIDE])
        kept = grid.simplest_first(strongest) if names else strongest
        self.labels = grid.labels(kept) if names else [""]
        self.masks = kept
        place_of = np.full(parts.max() + 1, -1)
        place_of[kept] = np.arange(len(kept))
        self.places = place_of[parts]

    def axis(self, most_ticks: int) -> Spec:
        step = -(-len(self.labels) // most_ticks)
        return style.axis(
            ", ".join(map(style.shortened, self.names)) or "interactions",
            tickvals=list(range(0, len(self.labels), step)),
            ticktext=self.labels[::step],
            tickfont={"size": 11},
            range=[-0.6, len(self.labels) - 0.4],
            fixedrange=True,
            showline=False,
        )


def _frame(x: float, y: float) -> Spec:
    corners = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
    return {"type": "rect", "line": {"color": style.NEUTRAL, "width": 3}} | corners
