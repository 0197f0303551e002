"""Plotly's JavaScript, served from the installed package so that the app needs no network."""

from importlib.metadata import version

from plotly.offline import get_plotlyjs
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from streamlit.delta_generator import DeltaGenerator

from beast_ui.paths import url_path

# Relative to a page. With the version in it, a browser may keep it for good.
ADDRESS = f"plotly-{version('plotly')}.js"
# Naming an encoding keeps the server from compressing it anew for each visitor.
_HEADERS = {"Cache-Control": "public, max-age=31536000, immutable", "Content-Encoding": "identity"}


def load_early(place: DeltaGenerator) -> None:
    """Once per page. A chart would ask for it only when the test is done."""
    script = f'<span></span><script type="module" src="{ADDRESS}"></script>'
    place.html(script, unsafe_allow_javascript=True)


def route() -> Route:
    def send(_: Request) -> Response:
        return Response(get_plotlyjs(), headers=_HEADERS, media_type="text/javascript")

    return Route(url_path(ADDRESS), send)
