"""Tables and images to take away, under names that say what they show."""

from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from beast_core import to_csv
from beast_ui.charts import show_chart


def show_download(
    table: Callable[[], pd.DataFrame], name: str, text: str, *, disabled: bool = False
) -> None:
    st.download_button(
        "Download CSV",
        lambda: to_csv(table()),
        f"{name}.csv",
        "text/csv",
        "power.download",
        text,
        on_click="ignore",
        icon=":material/download:",
        disabled=disabled,
    )


def show_named_chart(figure: go.Figure, place: str, name: str) -> None:
    """`name` is the image's, and changes with the settings. `place` is the key that stays."""
    with st.container(key=f"chart-{place}"):
        show_chart(figure, name)
