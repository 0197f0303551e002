"""What Explore says above the picture: the finding in the data's units, and its evidence."""

import streamlit as st

from beast_core import Interaction, report
from beast_core.formatting import format_pvalue, some
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.selection import with_selection
from beast_ui.findings.keeping import screened_in, show_keep_button
from beast_ui.jobs import kept, last_result
from beast_ui.text import literal, show_notes


def show_finding(analysis: Analysis) -> None:
    result, level = analysis.result, analysis.view.level
    heading, line = kept("finding", (analysis.key, level), lambda: _words(analysis))
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        with st.container(gap="xxsmall"):
            st.subheader(_unbroken(literal(heading)), anchor=False)
            st.markdown(_unbroken(literal(line)))
        show_keep_button(with_selection(analysis), "findings.keep")
    cautions = _other_verdict(analysis), _no_interaction(analysis), result.seed_caution(level)
    with st.container(gap="xxsmall"):
        for warning in result.warnings:
            st.warning(literal(warning), icon=":material/warning:")
        show_notes(filter(None, [*cautions, *analysis.notes]))


def _words(analysis: Analysis) -> tuple[str, str]:
    """The heading, and the line under it."""
    result, level = analysis.result, analysis.view.level
    if shape := report.shape_sentence(result, level):
        heading, lines = shape, [report.evidence_line(result)]
    elif analysis.significant:
        heading, lines = result.verdict(level), [f"{result.n:,} {report.units_of(result)}."]
    else:
        heading, lines = result.verdict(level), [report.allowed_sentence(result)]
        call = analysis.view.call
        if call.time and not (call.cluster or call.lags) and len(result.groups) == 2:
            lines.append("For a delayed effect, set “Lags up to”.")
    if len(result.parts) > 1:
        parts = (f"{name} subjects {part.format_pvalue()}" for name, part in result.parts.items())
        lines.append(f"{'; '.join(parts).capitalize()}.")
    lines += [report.design_sentence(result, level), analysis.usual_test_sentence]
    return heading, " ".join(filter(None, lines))


def _no_interaction(analysis: Analysis) -> str | None:
    """People read a pattern of several predictors as an interaction, which it need not be."""
    used = Interaction.from_label(str(analysis.leading.index[0])).variables
    if analysis.view.call.question != "response" or not analysis.significant or len(used) < 3:
        return None
    return "Effects that only add up can make this pattern too. Drivers tests for an interaction."


def _other_verdict(analysis: Analysis) -> str | None:
    """Why there is no evidence here, where Screen or Drivers has just found some."""
    if analysis.significant:
        return None
    call, (key, found) = analysis.view.call, last_result("drivers")
    is_same = key and key[0] == analysis.dataset.key and key[1].design.y == call.y
    if is_same and len(call.x) == 1 and call.x[0] in found.selected:
        pvalue = format_pvalue(found.columns.loc[call.x[0], "pvalue"])
        return (
            f"Drivers selected {call.x[0]} ({pvalue}) by one test of its curve, beyond all other "
            f"drivers and on {found.n:,} rows. This test spreads its power over every pattern, "
            f"and adjusts for {some(call.adjust) if call.adjust else 'none of them'}."
        )
    screened = screened_in(analysis)
    if screened and screened.qvalue <= analysis.view.level:
        return (
            f"Screen found this pair ({format_pvalue(screened.qvalue, 'q')}). Its test is "
            "another: it gives part of its level to the strongest pattern or the plain trend "
            "alone, and adjusts all columns alike."
        )
    return None


def _unbroken(text: str) -> str:
    return text.replace("p ≤ ", "p\N{NO-BREAK SPACE}≤\N{NO-BREAK SPACE}")
