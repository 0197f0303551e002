"""Panels with rows placed in them: as a Plotly figure, or as a scene that a page draws."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import plotly.graph_objects as go

from beast_core._types import Floats, Ints
from beast_core.figures import _groups as groups
from beast_core.figures import style
from beast_core.figures._axes import Axis
from beast_core.figures._panels import Panel, panel_spec
from beast_core.figures._points import Points
from beast_core.figures._regions import Regions
from beast_core.figures.style import Spec

_SIDE = 364  # pixels of a scene's plotting area
# Plotly leaves out a panel that has no trace.
BLANK: Spec = {"type": "scatter", "x": [None], "y": [None], "showlegend": False}


@dataclass(frozen=True, eq=False)
class Plot:
    """One panel. Its axes say where each row lies, also where bars stand for the rows."""

    title: str
    x: Axis
    y: Axis
    rows: Ints
    traces: Sequence[Spec] = ()  # all but the points
    shapes: Sequence[Spec] = ()
    regions: Regions | None = None
    has_points: bool = True
    point_size: float | None = None


@dataclass(frozen=True, eq=False)
class Picture:
    plots: Sequence[Plot]
    points: Points
    notes: Sequence[str] = ()  # plain text
    legend: Sequence[Spec] = ()  # traces that only name something
    is_square: bool = False
    height: float = 0  # of the plotting area, where many labels need more than the usual
    layout: Spec = field(default_factory=dict)

    def figure(self) -> go.Figure:
        self.points.start_figure()
        panels = [self._panel(plot, self._point_traces(plot)) for plot in self.plots]
        panels[0] = replace(panels[0], traces=[*self.legend, *panels[0].traces])
        layout = self.layout | self.points.layout | {"showlegend": True}
        if self.height > groups.HEIGHT:
            layout["height"] = round(self.height) + 110
        footnote = "<br>".join(style.plain(note, 60) for note in self._all_notes())
        return go.Figure(panel_spec(panels, self.is_square, footnote, **layout))

    def scene(self) -> Spec:
        """The figure without its points, in a frame of fixed margins, and the rows' places in it.

        Places run from 0 to 1 along each axis. Rows are numbered among those that are drawn.
        """
        frame = self.layout | {"legend_height": 0}  # the page writes the legend
        spec = panel_spec([self._panel(plot, []) for plot in self.plots], False, None, **frame)
        layout = spec["layout"] | {"showlegend": False}
        margin = layout["margin"] | {"t": layout["margin"]["t"] - 24}
        for name in (name for name in layout if name[1:].startswith("axis")):
            layout[name] = layout[name] | {"automargin": False}
        area = max(_SIDE, self.height)
        layout |= {"margin": margin, "height": round(area) + margin["t"] + margin["b"]}
        named = [trace for trace in spec["data"] if trace.get("showlegend")]
        return {
            "figure": {"data": spec["data"], "layout": layout},
            "is_square": self.is_square and len(self.plots) == 1,
            "panels": list(map(self._placed, self.plots)),
            "keys": [_key(trace) for trace in named],
            "note": " ".join(self.notes),
        }

    def rows_within(self, panel: int, outline: Floats) -> Ints:
        """Of all rows, drawn or not. `outline` has the corners of a polygon, as in a scene."""
        plot = self.plots[panel]
        x, y = (axis.as_shares(axis.positions[plot.rows]) for axis in (plot.x, plot.y))
        (left, bottom), (right, top) = outline.min(axis=0), outline.max(axis=0)
        near = np.flatnonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        x, y, is_inside = x[near], y[near], np.zeros(len(near), dtype=bool)
        # A point is inside if a ray from it crosses an odd number of sides.
        for (x0, y0), (x1, y1) in zip(outline, np.roll(outline, 1, axis=0), strict=True):
            if y0 != y1:
                is_inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
        return plot.rows[near[is_inside]]

    def _panel(self, plot: Plot, points: list[Spec]) -> Panel:
        traces = [*points, *plot.traces] or [BLANK]
        return Panel(plot.title, plot.x.layout, plot.y.layout, traces, plot.shapes)

    def _point_traces(self, plot: Plot) -> list[Spec]:
        if not plot.has_points:
            return []
        traces = self.points.traces(plot.rows, plot.x.positions, plot.y.positions, plot.point_size)
        return [t | {"x": plot.x.written(t["x"]), "y": plot.y.written(t["y"])} for t in traces]

    def _all_notes(self) -> list[str]:
        has_points = any(plot.has_points for plot in self.plots)
        sampling = self.points.sampling_note() if has_points else None
        return list(filter(None, [*self.notes, sampling]))

    def _placed(self, plot: Plot) -> Spec:
        drawn = plot.rows[self.points.drawn[plot.rows]]
        placed: Spec = {
            "rows": self.points.numbers[drawn],
            "x": plot.x.as_shares(plot.x.positions[drawn]).round(7),
            "y": plot.y.as_shares(plot.y.positions[drawn]).round(7),
            "limits": [plot.x.limits, plot.y.limits],
            "has_points": plot.has_points,
            "size": plot.point_size or self.points.size,
            "regions": [],
        }
        if regions := plot.regions:
            across, up = (
                plot.x.as_shares(regions.boxes[:, :2]),
                plot.y.as_shares(regions.boxes[:, 2:]),
            )
            expected = np.full(len(across), -1.0) if regions.expected is None else regions.expected
            placed["regions"] = np.column_stack([across, up, regions.observed, expected.round(2)])
        return placed


def _key(trace: Spec) -> Spec:
    """A legend's entry."""
    if trace["type"] == "bar":
        return {"name": trace["name"], "colour": trace["marker"]["color"], "shape": "box"}
    return {"name": trace["name"], "colour": trace["line"]["color"], "shape": "line"}
