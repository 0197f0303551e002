"""The tabs that look at many interactions: the map and table, and the combined picture."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from beast_core import Interaction, Result
from beast_core.figures import glyph
from beast_core.formatting import counted
from beast_core.report import HEADINGS, interactions_table
from beast_ui.charts import show_chart
from beast_ui.explore import help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import kept
from beast_ui.state import bound, peek
from beast_ui.text import literal
from beast_ui.workspace.views import change_view

_TABLE_ROWS = 200
_MAX_COMBINED = 30
_NARROW_MAP, _MAP_WIDTH, _TABLE_HEIGHT = 16, 340, 280  # columns; pixels
_FORMATS = {
    "S": "%d",
    "expected": "%.1f",
    "Z": "%.2f",
    "effect": "%.3f",
    "adjusted_pvalue": "%.3g",
    "term": "%.3f",
    "votes": "%.0f%%",
}


def show_interactions(analysis: Analysis) -> None:
    table, level = analysis.result.interactions, analysis.view.level
    significant = analysis.n_significant
    faded = " Faded ones were removed by λ." if "survives" in table else ""
    st.markdown(
        f"**{significant:,} of {counted(len(table), 'interaction')}** "
        f"{'is' if significant == 1 else 'are'} significant at {level:g}, corrected for their "
        f"number.{faded} Click the map or a row to shade the plots above."
    )
    figure = plots.interaction_map(analysis)
    # A map of many columns takes the whole width, and the table goes below it.
    is_wide = figure.layout.xaxis.range[1] > _NARROW_MAP
    with st.container(horizontal=not is_wide):
        with st.container(width="stretch" if is_wide else _MAP_WIDTH):
            show_chart(figure, "map", on_click=lambda label: change_view(interaction=label))
        with st.container():
            _table(analysis)
    _builder(analysis)


def _listed(result: Result) -> pd.DataFrame:
    table = interactions_table(result, _TABLE_ROWS)
    if "votes" in table:
        table = table.assign(votes=100 * table["votes"])
    if "expected" in table:
        table = table.assign(expected=table["expected"].round(1) + 0.0)  # no “−0.0”
    table.insert(0, "glyph", [glyph(Interaction.from_label(text)) for text in table["interaction"]])
    return table


def _table(analysis: Analysis) -> None:
    table = kept("listed", analysis.key, lambda: _listed(analysis.result))
    labels = table["interaction"].tolist()
    columns = {
        name: st.column_config.NumberColumn(
            HEADINGS[name], help=help.COLUMNS[name], format=_FORMATS[name]
        )
        if name in _FORMATS
        else st.column_config.TextColumn(HEADINGS[name], help=help.COLUMNS[name])
        for name in table.columns[1:]
    }

    shown = str(analysis.explanation.interaction)
    marked = [row for row, label in enumerate(labels) if label == shown]
    _highlight(marked)

    def pick() -> None:
        rows, cells = _selection()
        # A click on a cell leaves the marked row selected, and the other way round.
        if clicked := [row for row in (*(row for row, _ in cells), *rows) if row not in marked]:
            marked[:] = clicked[:1]
            change_view(interaction=labels[clicked[0]])

    st.dataframe(
        table,
        hide_index=True,
        height=min(_TABLE_HEIGHT, 30 * len(table) + 37),
        row_height=30,
        column_config=columns | {"glyph": st.column_config.ImageColumn("", width=36)},
        key="explore.table",
        on_select=pick,
        selection_mode=["single-row", "single-cell"],
    )
    if len(table) < len(analysis.result.interactions):
        st.caption(f"The {len(table)} with the largest |Z|. The Export tab has them all.")


def _selection() -> tuple[list[int], list[tuple[int, str]]]:
    selection = (peek("explore.table") or {}).get("selection", {})
    return selection.get("rows", []), selection.get("cells", [])


def _highlight(marked: list[int]) -> None:
    """Select a row: the table would scroll to a cell. A cell left selected takes no new click."""
    rows, cells = _selection()
    staying = [cell for cell in cells if cell[0] in marked]
    order = None
    if (rows, cells) != (marked, staying):
        order = {"rows": list(marked), "columns": [], "cells": staying}
        if order == st.session_state.get("explore.table.order"):  # the browser skips a repeat
            order["cells"] = [] if staying else [(row, "interaction") for row in marked]
        st.session_state["explore.table"] = {"selection": order}
    st.session_state["explore.table.order"] = order


def _builder(analysis: Analysis) -> None:
    shown, asked = analysis.explanation.interaction, analysis.view.interaction
    empty = asked is not None and not Interaction.from_label(asked).variables
    masks, values = [0 if empty else mask for mask in shown.masks], analysis.result.categories
    bits = {bit: 2 ** (shown.depth - bit) for bit in range(1, shown.depth + 1)}

    def store(j: int, mask: int) -> None:
        change_view(interaction=str(replace(shown, masks=(*masks[:j], mask, *masks[j + 1 :]))))

    def pick_value(j: int, name: str) -> None:
        categories = values[name]
        binding = bound(
            f"explore.value.{j}",
            categories[masks[j] - 1] if masks[j] else None,
            lambda v: store(j, 0 if v is None else categories.index(v) + 1),
        )
        st.selectbox(
            literal(name),
            categories,
            None,
            placeholder="Not used",
            width=220,
            help=help.VALUE,
            **binding,
        )

    def pick_bits(j: int, name: str) -> None:
        picked = [bit for bit, mask in bits.items() if masks[j] & mask]
        st.segmented_control(
            literal(name),
            bits,
            selection_mode="multi",
            format_func="bit {}".format,
            help=help.BITS,
            **bound(f"explore.bits.{j}", picked, lambda new: store(j, sum(bits[b] for b in new))),
        )

    st.markdown("**Build your own**")
    with st.container(horizontal=True, gap="medium", vertical_alignment="bottom"):
        for j, name in enumerate(analysis.view.call.tested_names):
            (pick_value if j in shown.categories else pick_bits)(j, name)
        if empty:
            st.markdown("Pick at least one bit." if not values else "Pick a bit or a value.")
        else:
            st.image(glyph(shown), width=38)
            st.markdown(f"**{shown}**")


def show_combined(analysis: Analysis) -> None:
    significant = analysis.n_significant
    count, total = plots.n_combined(analysis), len(analysis.result.interactions)
    figure = plots.combined(analysis)
    how = ": orange where rows gather, blue where they are rare"
    if not any(trace.type == "heatmap" for trace in figure.data):
        how = ", drawn as a line over the rows' own bars. Above 1, rows gather"
    left, right = st.columns([1, 2], gap="medium")
    with left:
        st.markdown(
            f"One shape is often several patterns. This adds up the strongest to a density{how}."
        )
        if total > 1:
            st.slider(
                "Interactions used",
                1,
                min(total, max(_MAX_COMBINED, significant, count)),
                help=help.N_COMBINED,
                **bound("explore.n_combined", count, lambda k: change_view(n_combined=k)),
            )
        if not significant:
            st.markdown("**None is significant on its own, so this picture may be all chance.**")
        elif count > significant:
            st.markdown(f"Significant on their own: {significant:,}. The others may be chance.")
        else:
            st.markdown("Each one used is significant on its own.")
    with right:
        show_chart(figure, "combined")
