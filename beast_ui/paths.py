"""Where the app's files are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
ASSETS = ROOT / "assets"
PAGES = ROOT / "pages"


def url_path(name: str) -> str:
    """Where the server answers for this address, which is relative to a page."""
    import streamlit as st  # the commands need the paths above, and start faster without it

    parts = [st.get_option("server.baseUrlPath").strip("/"), name]
    return "/" + "/".join(filter(None, parts))
