"""Buttons that save a figure as SVG or PNG. The browser draws it, so the server needs no tools."""

import plotly.graph_objects as go
import streamlit as st

_HTML = '<button value="svg">Save SVG</button><button value="png">Save PNG</button>'
_CSS = """
button {
  font: inherit; font-size: 0.875rem; color: inherit; background: none; cursor: pointer;
  height: 2.5rem; padding: 0 0.75rem; margin-right: 0.5rem;
  border: 1px solid var(--st-border-color); border-radius: var(--st-base-radius);
}
button:hover { background: var(--st-secondary-background-color); }
"""
# The page's charts have loaded Plotly into the window.
_JS = """
export default function ({ data, parentElement }) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = () => {
      const figure = JSON.parse(data.figure);
      figure.layout.paper_bgcolor = "white";
      window.Plotly.downloadImage(figure, {
        format: button.value,
        filename: data.name,
        width: 680,
        height: figure.layout.height + 80,
        scale: button.value === "png" ? 3 : 1,
      });
    };
  }
}
"""


def show_image_buttons(figure: go.Figure, name: str) -> None:
    buttons = st.components.v2.component("image_buttons", html=_HTML, css=_CSS, js=_JS)
    buttons(data={"figure": figure.to_json(), "name": name}, key="image-buttons", width="content")
