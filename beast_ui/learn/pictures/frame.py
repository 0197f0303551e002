"""What the lessons' figures share: a title, large type, and no zooming by accident."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from beast_core.figures import style
from beast_core.figures.style import Spec
from beast_core.formatting import number

HEIGHT = 400
TEXT = 15
SMALL = 13
ZERO_LINE: Spec = {"zeroline": True, "zerolinecolor": style.FAINT}


def axis(title: str, **options: Any) -> Spec:
    spec = style.axis(title, tickfont={"size": TEXT}, fixedrange=True)
    spec["title"]["font"] = {"size": TEXT + 1}
    return spec | options


def named_axis(title: str, names: list[str], **options: Any) -> Spec:
    """For a row of squares at 0, 1, 2 and so on."""
    places = list(range(len(names)))
    return axis(title, tickvals=places, ticktext=names, range=[-0.5, len(names) - 0.5], **options)


def figure(
    title: str,
    traces: Sequence[Spec],
    x: Spec,
    y: Spec,
    *,
    square: bool = False,
    height: int = HEIGHT,
    **layout: Any,
) -> go.Figure:
    """Traces that have a name make the legend, which gets a line under the title."""
    if square:
        x = x | {"constrain": "domain", "mirror": True}
        y = y | {"constrain": "domain", "mirror": True, "scaleanchor": "x"}
    named = [trace | {"showlegend": "name" in trace} for trace in traces]
    top = 60 if any("name" in trace for trace in traces) else 36
    place = {"x": 0.5, "xref": "paper", "xanchor": "center", "y": 0.985, "yanchor": "top"}
    defaults = {
        "title": {"text": title, "font": {"size": TEXT + 1}} | place,
        "font": {"size": TEXT},
        "margin": {"l": 56, "r": 16, "t": top, "b": 50, "pad": 0},
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0.5,
            "xanchor": "center",
            "y": 1,
            "yanchor": "bottom",
            "font": {"size": TEXT - 1},
            "itemclick": False,
            "itemdoubleclick": False,
        },
    }
    return style.make_figure(named, height, xaxis=x, yaxis=y, **defaults | layout)


def rank_square(
    title: str, traces: Sequence[Spec], scale: str = "rank", ruled: bool = False, **layout: Any
) -> go.Figure:
    grid = {"showgrid": True, "gridcolor": style.FAINT} if ruled else {}
    x, y = (axis(f"{name}, {scale}", range=[0, 1], dtick=0.25, **grid) for name in "xy")
    return figure(title, traces, x, y, square=True, **layout)


def dots(x: Any, y: Any, colour: Any, size: Any = 7, **marker: Any) -> Spec:
    look = {"color": colour, "size": size} | marker
    return _scatter("markers", x, y) | {"marker": look, "cliponaxis": False}


def line(x: Any, y: Any, colour: str, width: float = 2.5, dash: str = "solid") -> Spec:
    return _scatter("lines", x, y) | {"line": {"color": colour, "width": width, "dash": dash}}


def bars(x: Any, y: Any, colour: Any, **options: Any) -> Spec:
    look = {"marker": {"color": colour}, "hoverinfo": "skip", "cliponaxis": False}
    return {"type": "bar", "x": x, "y": y, "textposition": "outside"} | look | options


def label(text: str, x: Any, y: Any, **options: Any) -> Spec:
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"size": TEXT}} | options


def box(x0: float, x1: float, y0: float, y1: float, fill: str = style.SHADE) -> Spec:
    corners = {"x0": x0, "x1": x1, "y0": y0, "y1": y1}
    return {"type": "rect", "fillcolor": fill, "line": {"width": 0}, "layer": "below"} | corners


def outline(x0: float, x1: float, y0: float, y1: float, colour: str, width: float = 3) -> Spec:
    edge = {"line": {"color": colour, "width": width}, "layer": "above"}
    return box(x0, x1, y0, y1, style.CLEAR) | edge


def signed(value: float) -> str:
    return f"+{number(value)}" if value > 0 else number(value)


def _scatter(mode: str, x: Any, y: Any) -> Spec:
    return {"type": "scatter", "mode": mode, "x": x, "y": y, "hoverinfo": "skip"}
