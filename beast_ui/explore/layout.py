"""Explore's look, where Streamlit's own options end."""

import streamlit as st

from beast_ui.paths import ASSETS

_HEADER, _BELOW = 56, 330  # pixels: above the plots, and what the map and the table need


def apply_style() -> None:
    st.html(ASSETS / "explore.css")


def keep_plots_in_view(height: int | None) -> None:
    """While the page scrolls on. Of plots that are too tall for that, the lower part stays."""
    top = f"calc(min({_HEADER}px, 100vh - {(height or 0) + _BELOW}px) - var(--strip-above, 0px))"
    rule = f"div:has(> .st-key-explore-plots) {{ position: sticky; top: {top} }}"
    st.html(f"<style>@media (min-width: 900px) {{ {rule * bool(height)} }}</style>")
