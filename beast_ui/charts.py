"""Plotly figures on the page."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from beast_ui.paths import ASSETS


def fit_charts_to_touch() -> None:
    """Once per page. On a phone the toolbars go, and a swipe on a chart scrolls."""
    st.html(ASSETS / "charts.html", unsafe_allow_javascript=True)


def show_chart(figure: go.Figure, name: str, static: bool = False, **options: Any) -> Any:
    """`name` is unique on the page, and names the downloaded image."""
    config = {
        "displaylogo": False,
        "staticPlot": static,
        "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
        "toImageButtonOptions": {"filename": name, "scale": 2},
    }
    height = figure.layout.height
    return st.plotly_chart(figure, key=f"chart-{name}", config=config, height=height, **options)
