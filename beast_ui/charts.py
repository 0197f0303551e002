"""Plotly figures on the page. `assets/chart.js` draws them."""

from collections.abc import Callable
from typing import Any

import msgspec
import plotly.graph_objects as go
import streamlit as st

from beast_core.figures.style import Spec
from beast_ui.paths import ASSETS
from beast_ui.plotly_script import ADDRESS
from beast_ui.state import peek


def read_assets(*names: str) -> str:
    """One after the other. A component takes its script as one module."""
    return "\n".join((ASSETS / name).read_text(encoding="utf-8") for name in names)


def to_json(data: object) -> str:
    """For a component. NumPy's arrays become lists, and what is not a number becomes null."""
    return msgspec.json.encode(data, enc_hook=lambda value: value.tolist()).decode()


_PARTS: dict[str, Any] = {
    "html": '<div class="chart"></div>',
    "css": read_assets("chart.css"),
    "js": read_assets("theme.js", "chart.js"),
    "isolate_styles": False,  # Plotly puts its styles in the page's head
}


def show_chart(
    figure: go.Figure | Spec,
    name: str,
    *,
    file_name: str | None = None,
    static: bool = False,
    toolbar: bool = True,
    on_click: Callable[[Any], object] | None = None,
) -> None:
    """`name` is unique on the page. `on_click` is a callback, given the point's custom data."""
    key = f"chart-{name}"
    config = {
        "displaylogo": False,
        "staticPlot": static,
        "displayModeBar": "hover" if toolbar else False,
        "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
        "toImageButtonOptions": {"filename": file_name or name, "scale": 2},
    }

    def clicked() -> None:
        if on_click and (point := peek(key)["click"]) is not None:
            on_click(point)

    if isinstance(figure, go.Figure):
        text = figure.to_json(validate=False)
        width, height = figure.layout.width, figure.layout.height
    else:
        text, width, height = to_json(figure), None, figure["layout"]["height"]
    data = {"figure": text, "config": config, "plotly": ADDRESS}
    st.components.v2.component("chart", **_PARTS)(
        key=key,
        data=data | {"clickable": bool(on_click), "width": width},
        width=width or "stretch",
        height=height,
        on_click_change=clicked,
    )
