"""Tables to take away, under names that say what they show."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from beast_core import to_csv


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
