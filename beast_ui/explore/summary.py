"""What Explore says above the picture: the finding in the data's units, and its evidence."""

import streamlit as st

from beast_core import report
from beast_core.formatting import format_pvalue
from beast_ui.explore.analysis import Analysis
from beast_ui.findings.keeping import show_keep_button
from beast_ui.jobs import kept
from beast_ui.text import literal, show_notes


def show_finding(analysis: Analysis) -> None:
    result, level = analysis.result, analysis.view.level
    heading, line = kept("finding", (analysis.key, level), lambda: _words(analysis))
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        with st.container(gap="xxsmall"):
            st.subheader(_unbroken(literal(heading)), anchor=False)
            st.markdown(_unbroken(literal(line)))
        show_keep_button(analysis)
    with st.container(gap="xxsmall"):
        for warning in result.warnings:
            st.warning(literal(warning), icon=":material/warning:")
        show_notes(filter(None, [result.seed_caution(level), *analysis.notes]))


def _words(analysis: Analysis) -> tuple[str, str]:
    """The heading, and the line under it."""
    result, level = analysis.result, analysis.view.level
    if shape := report.shape_sentence(result, level):
        heading, lines = shape, [report.evidence_line(result)]
    elif analysis.significant:
        heading, lines = result.verdict(level), [f"{result.n:,} {report.units_of(result)}."]
    else:
        heading, lines = result.verdict(level), [report.allowed_sentence(result)]
    if len(result.parts) > 1:
        parts = (f"{name} subjects {part.format_pvalue()}" for name, part in result.parts.items())
        lines.append(f"{'; '.join(parts).capitalize()}.")
    if (pvalue := analysis.shapiro_wilk) is not None:
        lines.append(f"Shapiro-Wilk's test gives {format_pvalue(pvalue)}.")
    return heading, " ".join(lines)


def _unbroken(text: str) -> str:
    return text.replace("p ≤ ", "p\N{NO-BREAK SPACE}≤\N{NO-BREAK SPACE}")
