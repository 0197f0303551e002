"""The tab with what only some designs have: plots over time, and tables by value or by group."""

import streamlit as st

from beast_core.report import values_table
from beast_ui.charts import show_chart
from beast_ui.explore import adjusting, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.text import literal, show_small_table


def title(analysis: Analysis) -> str | None:
    """None without details. It must not follow the Λ on show, or a click could close a tab."""
    call = analysis.view.call
    if len(call.variables) > 1 and (drawn := plots.design_plots(analysis)):
        return next(iter(drawn))
    kinds = [call.is_category(analysis.dataset, name) for name in call.variables]
    kinds += [analysis.dataset.kinds[name] == "binary" for name in call.variables]
    return "By group" if any(kinds) or adjusting.has_groups(analysis) else None


def show_details(analysis: Analysis) -> None:
    drawn = plots.design_plots(analysis) if len(analysis.view.call.variables) > 1 else {}
    places = st.columns([2, 1][: len(drawn)]) if drawn else []
    for place, (name, draw) in zip(places, drawn.items(), strict=False):
        with place:
            show_chart(draw(), name.lower().replace(" ", "-"))
    values = analysis.explanation.values
    if values is not None and (table := values_table(analysis.explanation)) is not None:
        st.caption(
            literal(
                f"Each value's share of rows where {values['outcome'][0]}. Its imbalance is that "
                "share less what independence predicts."
            )
        )
        show_small_table(table, "explore.values")
    elif not drawn and not adjusting.has_groups(analysis):
        st.caption("Choose a pattern of one category and one other variable to compare its groups.")
    adjusting.show_groups(analysis)
