"""A figure for a paper: its words, size and colours, then SVG or PNG. The browser draws it."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from beast_core import figures
from beast_ui.charts import read_assets
from beast_ui.plotly_script import ADDRESS

_PARTS: dict[str, Any] = {
    "html": read_assets("paper_figure.html"),
    "js": read_assets("paper_figure.js"),
    "isolate_styles": False,
}


def show_paper_figure(figure: go.Figure, name: str) -> None:
    """`name` is the file's, without its ending."""
    data = {
        "colour": figure.to_json(),
        "grey": figures.in_greys(figure).to_json(),
        "name": name,
        "plotly": ADDRESS,
    }
    st.components.v2.component("paper_figure", **_PARTS)(data=data, key="paper-figure")
