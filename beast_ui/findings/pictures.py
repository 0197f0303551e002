"""Plots as plain data. Those from a file may draw, but not link to or fetch anything."""

import json
import re
from typing import Any

import plotly.graph_objects as go

_TRACES = ("scatter", "bar", "box", "heatmap")
_LAYOUT = re.compile(
    r"[xy]axis\d*|annotations|shapes|legend|showlegend|margin|height|coloraxis|bar(mode|gap)"
    r"|(paper|plot)_bgcolor|hovermode"
)
_TAG = re.compile(r"<(?!/?(b|i|br|su[bp])>)")


def stored(figure: go.Figure) -> dict[str, Any]:
    """Without the rows' hover text, which would make up most of its size."""
    plain = json.loads(figure.to_json())
    for trace in plain["data"]:
        if trace.get("mode") == "markers" and trace.pop("customdata", None) is not None:
            trace.pop("text", None)
            trace["hoverinfo"] = "skip"
    return harmless(plain)


def harmless(picture: dict[str, Any]) -> dict[str, Any]:
    traces = [trace for trace in picture["data"] if trace["type"] in _TRACES]
    layout = {name: entry for name, entry in picture["layout"].items() if _LAYOUT.fullmatch(name)}
    return {"data": _as_text(traces), "layout": _as_text(layout)}


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _as_text(entry) for name, entry in value.items()}
    if isinstance(value, list):
        return list(map(_as_text, value))
    return _TAG.sub("&lt;", value) if isinstance(value, str) else value


def drawn(picture: dict[str, Any]) -> go.Figure:
    """What a later Plotly no longer knows is left out."""
    return go.Figure(picture["data"], picture["layout"] | {"template": "none"}, skip_invalid=True)
