"""What Explore says in words and figures: the verdict above the plots, the explanation below."""

import streamlit as st

from beast_core.formatting import counted, format_pvalue
from beast_core.report import headline, shape_sentence
from beast_ui.asking.panel import offer_to_ask_again
from beast_ui.examples import EXAMPLES
from beast_ui.explore import adjusting, help
from beast_ui.explore.analysis import Analysis
from beast_ui.findings.keeping import show_keep_button
from beast_ui.jobs import kept
from beast_ui.text import literal, show_notes


def show_verdict(analysis: Analysis) -> None:
    result, level = analysis.result, analysis.view.level
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.subheader(literal(result.verdict(level)), anchor=False)
        show_keep_button(analysis)
    with st.container(gap="xxsmall"):
        for warning in result.warnings:
            st.warning(literal(warning), icon=":material/warning:")
        if shape := kept("shape", (analysis.key, level), lambda: shape_sentence(result, level)):
            st.container(key="explore-shape").markdown(literal(shape))
        if analysis.parts_sentence:
            st.markdown(f":small[{literal(analysis.parts_sentence)}]")
        adjusting.show_unadjusted(analysis)


def show_figures(analysis: Analysis) -> None:
    method, explanation, level = (
        analysis.view.call.method,
        analysis.explanation,
        analysis.view.level,
    )
    key = analysis.key, level, explanation.interaction
    figures = kept("headline", key, lambda: headline(explanation, level))
    row = st.container(horizontal=True, horizontal_alignment="distribute", key="explore-figures")
    plain = row.container(horizontal=True, width="content", gap="medium")
    technical = row.container(horizontal=True, width="content", key="explore-technical")
    for label, figure in figures.items():
        text = help.FIGURES.get(label, method.statistic)
        (plain if label in help.PLAIN_FIGURES else technical).metric(
            label,
            figure.value,
            literal(figure.remark) or None,
            "off",
            delta_arrow="off",
            help=f"{literal(figure.meaning)}\n\n{text}".strip(),
            width="content",
        )
    if (pvalue := analysis.shapiro_wilk) is not None:
        shown = format_pvalue(pvalue, "")
        plain.metric("Shapiro-Wilk p", shown, help=help.SHAPIRO_WILK, width="content")


def show_explanation(analysis: Analysis) -> None:
    explanation = analysis.explanation
    verdict = literal(explanation.significance(analysis.view.level))
    st.markdown(
        f"{literal(explanation.text)} {verdict if analysis.significant else f'**{verdict}**'}"
    )


def show_remarks(analysis: Analysis) -> None:
    """Notes that ask for something stand in the open, and the routine ones fold into a line."""
    result, routine = analysis.result, analysis.routine_notes
    if result.preparation:
        st.markdown(literal(result.preparation))
    show_notes(filter(None, [result.seed_caution(analysis.view.level), *analysis.notes]))
    label = f"Settings and {counted(len(routine), 'routine note')}" if routine else "Settings"
    with st.expander(label, type="compact"):
        show_notes([*routine, f"{result.description}, seed {analysis.view.call.seed}."])
        offer_to_ask_again(analysis.dataset, analysis.view)
    if example := analysis.dataset.example:
        st.caption(literal(EXAMPLES[example.name].about))
