"""Explore's first screen: the verdict, the figures, the two plots and the explanation."""

import streamlit as st

from beast_core import figures
from beast_core._explanation.standing import standing
from beast_core._format import number
from beast_ui.charts import show_chart
from beast_ui.examples import EXAMPLES
from beast_ui.explore import distributions, help
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.view import TESTS, change_view
from beast_ui.text import literal, show_notes


def show_verdict(analysis: Analysis) -> None:
    st.subheader(literal(analysis.result.verdict(analysis.view.level)), anchor=False)


def show_figures(analysis: Analysis) -> None:
    result, explanation, test = analysis.result, analysis.explanation, analysis.view.settings.test
    shown = (
        ("p-value", result._p_relation(result.pvalue).removeprefix("= "), help.PVALUE),
        (f"{TESTS[test]} statistic", number(result.statistic), help.STATISTIC[test]),
        ("Interaction Λ", str(explanation.interaction), help.INTERACTION),
        ("S", number(explanation.S), help.S),
        ("Z (descriptive)", number(explanation.Z), help.Z),
        ("Rows used", f"{result.n:,}", help.ROWS),
    )
    with st.container(horizontal=True, gap="medium", horizontal_alignment="distribute"):
        for label, value, text in shown:
            st.metric(label, literal(value), help=text, width="content")


def show_plots(analysis: Analysis) -> None:
    result, interaction = analysis.result, analysis.explanation.interaction
    left, right = st.columns(2)
    with left:
        show_chart(figures.copula(result, interaction, **analysis.drawing), "copula")
    with right:
        figure = figures.original_units(result, interaction, **analysis.drawing)
        show_chart(figure, "original-units")


def show_explanation(analysis: Analysis) -> None:
    result, explanation = analysis.result, analysis.explanation
    st.markdown(literal(explanation.text))
    with st.container(horizontal=True, vertical_alignment="center"):
        text = standing(result, explanation, analysis.view.level)
        st.markdown(literal(text) if analysis.significant else f"**{literal(text)}**")
        if explanation.interaction != result.interaction:
            st.button(
                f"Back to {result.interaction}",
                on_click=change_view,
                kwargs={"interaction": None},
                icon=":material/undo:",
                help="Show the interaction that the test selected.",
            )
    with st.container(gap="xxsmall"):
        show_notes(notes(analysis))
        st.caption(literal(f"{result._settings()}, seed {analysis.view.settings.seed}."))
        if analysis.dataset.example:
            st.caption(EXAMPLES[analysis.dataset.example.name].about)


def notes(analysis: Analysis) -> list[str]:
    found = [*analysis.result.notes, *analysis.explanation.notes]
    settings = analysis.view.settings
    if settings.question == "fit":
        stated = distributions.describe(settings.distribution, settings.parameters)
        found.append(
            f"Compared with the {stated}. "
            "Parameters that were fitted to these same rows void the p-value."
        )
    return found
