"""The Details tab: the rest of what there is to say, and what only some designs have."""

import streamlit as st

from beast_core import figures, report
from beast_ui.asking.panel import offer_to_ask_again
from beast_ui.charts import show_chart
from beast_ui.examples import EXAMPLES
from beast_ui.explore import adjusting, help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import kept
from beast_ui.state import bound
from beast_ui.text import literal, show_notes, show_small_table
from beast_ui.workspace.views import change_view


def show_details(analysis: Analysis) -> None:
    with st.container(gap="xsmall"):
        _show_sentences(analysis)
    drawn = plots.design_plots(analysis)
    places = st.columns(len(drawn)) if drawn else []
    for place, (name, figure) in zip(places, drawn.items(), strict=True):
        with place:
            st.markdown(f"**{name}**")
            show_chart(figure, name.lower().replace(" ", "-"))
    _show_values(analysis)
    _choose_groups(analysis)
    adjusting.show_groups(analysis)
    with st.container(gap="xxsmall"):
        settings = f"{analysis.result.description}, seed {analysis.view.call.seed}."
        show_notes([*analysis.routine_notes, settings])
        offer_to_ask_again(analysis.dataset, analysis.view)
        if example := analysis.dataset.example:
            st.caption(literal(EXAMPLES[example.name].about))


def _show_sentences(analysis: Analysis) -> None:
    result, explanation, level = analysis.result, analysis.explanation, analysis.view.level
    st.markdown(literal(f"{result.verdict(level)} {analysis.parts_sentence} {result.preparation}"))
    adjusting.show_unadjusted(analysis)
    if analysis.is_shaded:
        st.markdown(literal(f"{explanation.text} {explanation.significance(level)}"))
    key = analysis.key, level, explanation.interaction
    shown = kept("headline", key, lambda: report.headline(explanation, level))
    if rho := shown.get("Spearman's ρ"):
        st.markdown(literal(f"Spearman's ρ is {rho.value}. {rho.meaning}"))


def _show_values(analysis: Analysis) -> None:
    values, table = analysis.explanation.values, report.values_table(analysis.explanation)
    if values is not None and table is not None:
        st.caption(
            literal(
                f"Each value's share of rows where {values['outcome'][0]}. Its imbalance is that "
                "share less what independence predicts."
            )
        )
        show_small_table(table, "explore.values")


def _choose_groups(analysis: Analysis) -> None:
    room = figures.strata_that_fit(analysis.explanation.interaction)
    if len(analysis.result.strata) > room:
        chosen = plots.chosen_groups(analysis)[:room]
        st.multiselect(
            "Groups drawn",
            analysis.result.strata,
            max_selections=room,
            placeholder="The largest",
            help=help.GROUPS,
            width=320,
            **bound("explore.groups", chosen, lambda names: change_view(groups=tuple(names))),
        )
