"""A figure for a journal that prints in black and white."""

import json
import re
from typing import Any

import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from beast_core.figures import style

_COLOUR = re.compile(r"#[0-9a-fA-F]{6}|rgba?\([\d., ]+\)")
# Blue and grey are about equally light, so the two signs would look alike.
_GREYS = {
    hex_to_rgb(style.ACCENT): 20,
    hex_to_rgb(style.CONTRAST): 0,
    hex_to_rgb(style.NEUTRAL): 130,
}


def in_greys(figure: go.Figure) -> go.Figure:
    """A copy without colour. The rows of the unshaded regions become open circles."""
    spec = json.loads(figure.to_json())
    for trace in spec["data"]:
        marker = trace.get("marker", {})
        if trace["type"] == "scatter" and marker.get("color") == style.translucent(
            style.NEUTRAL, 0.85
        ):
            marker["symbol"] = "circle-open"
        if "line" in trace and trace["line"].get("color") == style.OTHER_CURVE:
            trace["line"]["dash"] = "dash"
    if scale := spec["layout"].get("coloraxis"):
        scale["colorscale"] = [[0, "rgb(235, 235, 235)"], [1, "rgb(20, 20, 20)"]]
    spec["layout"]["colorway"] = [style.NEUTRAL]  # for traces that name no colour
    return go.Figure(_greyed(spec, is_colour=False))


def _greyed(value: Any, is_colour: bool) -> Any:
    """Only under the names of colours, since a user's text may look like one."""
    if isinstance(value, dict):
        return {name: _greyed(each, "color" in name) for name, each in value.items()}
    if isinstance(value, list):
        return [_greyed(each, is_colour) for each in value]
    if not (is_colour and isinstance(value, str) and _COLOUR.fullmatch(value)):
        return value
    parts = hex_to_rgb(value) if value[0] == "#" else re.findall(r"[\d.]+", value)
    red, green, blue, alpha = [*map(float, parts), 1.0][:4]
    grey = _GREYS.get((red, green, blue), round(0.299 * red + 0.587 * green + 0.114 * blue))
    return f"rgba({grey}, {grey}, {grey}, {alpha})"
