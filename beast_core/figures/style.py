"""What all figures share. Every colour reads on both a light and a dark page."""

import html
import textwrap
from collections.abc import Sequence
from typing import Any, TypeAlias

import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from beast_core._errors import InputError
from beast_core._expansion.bits import negative_bands
from beast_core._expansion.interaction import Interaction
from beast_core._types import Floats
from beast_core.formatting import cut_short

__all__ = [
    "ACCENT",
    "CLEAR",
    "CONTRAST",
    "FAINT",
    "NEUTRAL",
    "SHADE",
    "Spec",
    "axis",
    "diverging",
    "figure_spec",
    "make_figure",
    "shading",
]

Spec: TypeAlias = dict[str, Any]  # part of a Plotly figure

ACCENT = "#2f7ed8"
CONTRAST = "#e08a1e"  # the accent's opposite, for readers of any colour vision
HIGHLIGHT = "#d55e00"  # of selected rows, as in assets/plot.js
OTHER_CURVE = "#009e73"  # beside one in the contrast's colour
NEUTRAL = "#7d8590"
SHADE = "rgba(47, 126, 216, 0.24)"
FAINT = "rgba(125, 133, 144, 0.35)"
CLEAR = "rgba(0, 0, 0, 0)"
# Okabe and Ito's palette, each colour with its own marker. Those like a curve's come last.
PALETTE = ("#56b4e9", "#cc79a7", "#009e73", "#0072b2", "#b8a900", "#d55e00", "#e69f00", NEUTRAL)
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "cross", "triangle-down", "star")

_MAX_NAME = 60
_CENTRED_ROW = {"orientation": "h", "traceorder": "normal", "x": 0.5, "xanchor": "center"}
_LEGEND = _CENTRED_ROW | {"y": 1, "yref": "container", "yanchor": "top"}


def plain(text: str, width: int | None = None) -> str:
    """Users' text, safe from Plotly's tags, templates and LaTeX; wrapped if a width is given."""
    lines = textwrap.wrap(text, width, max_lines=3, placeholder="…") if width else [text]
    escaped = "<br>".join(html.escape(line, quote=False) for line in lines)
    return escaped.replace("%", "&#37;").replace("$", "&#36;")


def translucent(colour: str, opacity: float) -> str:
    """For markers. With an opacity of their own, a browser paints them several times slower."""
    return f"rgba({', '.join(map(str, hex_to_rgb(colour)))}, {opacity})"


def shortened(name: str, length: int = _MAX_NAME) -> str:
    return cut_short(name, length)


def axis(title: str, **options: Any) -> Spec:
    """An axis whose title may be a user's text."""
    return {
        "title": {"text": plain(title, 48), "standoff": 8},
        "automargin": True,
        "zeroline": False,
        "showgrid": False,
        "showline": True,
        "linecolor": FAINT,
        "ticks": "outside",
        "ticklen": 4,
        "tickcolor": FAINT,
        "minexponent": 5,  # or 0.0002 would read "200μ"
    } | options


def roomy(
    height: int, left: int, right: int, bottom: int, titles: int = 0, legend: int = 0
) -> Spec:
    """A layout whose margins already hold the usual labels, with extra pixels on top as given.

    Whenever Plotly has to widen a margin it draws every marker again, which takes seconds.
    """
    top = 32 + titles + legend
    return {
        "height": height,
        "margin": {"l": left, "r": right, "t": top, "b": bottom, "pad": 0},
        "legend": _CENTRED_ROW
        | {"y": 1 + (titles + 2) / (height - top - bottom), "yanchor": "bottom"},
    }


def make_figure(traces: Sequence[Spec], height: int = 380, **layout: Any) -> go.Figure:
    """A figure on a clear background. Each entry of `layout` replaces the default of its name."""
    return go.Figure(figure_spec(traces, height, **layout))


def figure_spec(traces: Sequence[Spec], height: int = 380, **layout: Any) -> Spec:
    """The same as plain data, which Plotly takes many times longer to check than to draw."""
    defaults = {
        "template": "none",
        "height": height,
        "margin": {"l": 50, "r": 12, "t": 34, "b": 44, "pad": 0},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "hovermode": "closest",
        "legend": _LEGEND,
    }
    return {"data": list(traces), "layout": defaults | layout}


def diverging(title: str, low: float, high: float, middle: float = 0) -> Spec:
    """A colour axis from blue to orange, whose middle lets the page show through."""
    centre = (middle - low) / (high - low)
    stops = [(0, ACCENT), (centre, "rgba(47, 126, 216, 0.04)")]
    stops += [(centre, "rgba(224, 138, 30, 0.04)"), (1, CONTRAST)]
    bar = {"title": {"text": title, "side": "right"}, "thickness": 10, "outlinewidth": 0}
    return {"colorscale": stops, "cmin": low, "cmax": high, "colorbar": bar}


def shading(interaction: Interaction) -> Spec:
    """A shape over the parts of the unit square where an interaction of two variables is −1."""
    if len(interaction.masks) != 2 or interaction.categories:
        raise InputError(f"interaction needs two parts of bits, as in 110-100, not {interaction}.")
    return shaded_bands(*(negative_bands(mask, interaction.depth) for mask in interaction.masks))


def shaded_bands(x: Floats, y: Floats) -> Spec:
    """Given the ends of each variable's negative bands."""
    # One stripe per negative band. Under the even-odd rule two negatives cancel.
    stripes = [f"M{a},0L{b},0L{b},1L{a},1Z" for a, b in x.reshape(-1, 2)]
    stripes += [f"M0,{a}L1,{a}L1,{b}L0,{b}Z" for a, b in y.reshape(-1, 2)]
    look = {"fillrule": "evenodd", "fillcolor": SHADE, "line": {"width": 0}, "layer": "below"}
    return {"type": "path", "path": "".join(stripes)} | look
