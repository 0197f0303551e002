"""Plotly's JavaScript, served from the installed package so that the app needs no network."""

from importlib.metadata import version
from importlib.resources import files

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from beast_ui.paths import url_path

# Relative to a page. With the version in it, a browser may keep it for good.
ADDRESS = f"plotly-{version('plotly')}.js"
# Naming an encoding keeps the server from compressing it anew for each visitor.
_HEADERS = {"Cache-Control": "public, max-age=31536000, immutable", "Content-Encoding": "identity"}


def load_early() -> None:
    """Once per page. A chart would ask for it only when the test is done."""
    hidden = "div:has(> [data-testid=stHtml] > #plotly-script) { display: none }"
    script = f'<script type="module" src="{ADDRESS}"></script>'
    st.html(
        f'<span id="plotly-script"></span><style>{hidden}</style>{script}',
        unsafe_allow_javascript=True,
    )


def route() -> Route:
    def send(_: Request) -> FileResponse:
        script = files("plotly") / "package_data" / "plotly.min.js"
        return FileResponse(str(script), headers=_HEADERS, media_type="text/javascript")

    return Route(url_path(ADDRESS), send)
