"""One of the paper's figures on the page."""

import pandas as pd
import streamlit as st

from beast_core.figures import power_curves
from beast_core.formatting import number
from beast_core.simulation import SCENARIOS, TESTS
from beast_ui.charts import show_chart
from beast_ui.power import help
from beast_ui.power.downloads import show_download
from beast_ui.power.paper import COMMAND, FIGURES, STORED
from beast_ui.text import show_notes

_NOTES = (
    "Adaptive BEAST is this app's own test, and is not in the paper.",
    "The paper gives no settings for the other tests, so they are ours. BERET follows our own "
    "reading of the method.",
)
_SAME_CURVE = (
    "On these cells USP and the paper's multinomial test are χ², so the three share one curve."
)


def show_stored_run(key: str) -> None:
    figure = FIGURES[key]
    table = figure.rows_of(pd.read_csv(STORED))
    n, level, runs, seed = (table[column].iloc[0] for column in ("n", "level", "runs", "seed"))
    name = f"power-paper-{key}-stored-n{n}-level{level:g}-runs{runs}-seed{seed}"
    st.sidebar.markdown(
        f"This figure has the paper's settings: {n:,} rows, level {number(level)} and depth 3. "
        "To simulate with other settings, choose **Your study**."
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.subheader(f"The paper's power figure for {figure.title}", anchor=False)
        show_download(lambda: table, name, help.DOWNLOAD_STORED)
    st.markdown(
        f":primary-badge[:material/inventory_2: Stored run] Simulated earlier by this app's code, "
        f"with {runs:,} runs per point and seed {seed}. These are not the paper's own numbers."
    )
    show_chart(power_curves(table), "paper-curves", file_name=name)
    st.markdown("Power, averaged over the noise levels:")
    _show_means(table)
    show_notes([_SAME_CURVE, *_NOTES] if "usp" in figure.tests else _NOTES)
    st.caption(f"In a checkout of the source, `{COMMAND}` makes this run again.")


def _show_means(table: pd.DataFrame) -> None:
    means = table.pivot_table("power", "test", "scenario", sort=False)
    means = means.rename(index=TESTS.__getitem__, columns=SCENARIOS.__getitem__)
    columns = {name: st.column_config.NumberColumn(format="%.2f") for name in means.columns}
    st.dataframe(means.rename_axis("Test"), column_config=columns, height="content")
