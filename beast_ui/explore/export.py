"""The Export tab: report, tables, images, code and link."""

import json
from dataclasses import replace

import streamlit as st

from beast_core import to_csv
from beast_core.report import detail_tables, monte_carlo_sentence, rows_table
from beast_ui import address
from beast_ui.explore import adjusting, help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.parameters import to_parameters
from beast_ui.findings.drawing import counted_in
from beast_ui.findings.keeping import screened_in, table_of
from beast_ui.findings.making import finding_of
from beast_ui.findings.report import section_of, study_report
from beast_ui.jobs import last_result
from beast_ui.paper_figure import show_paper_figure
from beast_ui.workspace import current


def show_export(analysis: Analysis) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        _downloads(analysis)
        _link(analysis)
    with right:
        st.markdown("**The same result in Python**")
        st.code(analysis.snippet, wrap_lines=True)
    _figure(analysis)


def _downloads(analysis: Analysis) -> None:
    # These run on the click, outside the session, so they take what they need from it now.
    dataset, view, result = analysis.dataset, analysis.view, analysis.result
    drawn = plots.all_plots(analysis)
    (key, others), (groups_key, groups) = last_result("others"), last_result("groups")
    unadjusted, screened = adjusting.unadjusted_sentence(analysis), screened_in(analysis)
    workspace, table = current.workspace(), table_of(dataset)

    def report() -> str:
        """A study of one finding, with more plots and tables than a finding stores."""
        finding = finding_of(Analysis.of(dataset, view, result), table, screened)
        study = counted_in(replace(workspace, items=(finding,)), finding)
        section = section_of(finding, study)
        more = [unadjusted, result.preparation, monte_carlo_sentence(result, view.level)]
        section = replace(
            section,
            pictures={title: json.loads(draw().to_json()) for title, draw in drawn.items()},
            paragraphs=[*section.paragraphs, *filter(None, more)],
            notes=[*section.notes, *(analysis.explanation.notes if analysis.is_shaded else ())],
            tables=dict(section.tables)
            | detail_tables(
                analysis.explanation,
                others if key == analysis.key else None,
                groups if groups_key == analysis.key else None,
            ),
        )
        return study_report(study, [section])

    def interactions() -> str:
        return to_csv(result.interactions.reset_index())

    def rows() -> str:
        label = None if dataset.labels is None else str(dataset.labels.name)
        names = filter(None, [label, *view.call.columns])
        return to_csv(rows_table(analysis.explanation, dataset.frame[list(dict.fromkeys(names))]))

    st.markdown("**Files**")
    with st.container(horizontal=True, gap="xsmall"):
        for label, make, name, text in (
            ("Report", report, "beast-report.html", help.REPORT),
            ("Interactions CSV", interactions, "interactions.csv", help.INTERACTIONS_CSV),
            ("Rows CSV", rows, "rows.csv", help.ROWS_CSV),
        ):
            icon = ":material/download:"
            st.download_button(label, make, name, help=text, on_click="ignore", icon=icon)
    st.caption(
        "The report is one HTML file that opens offline. It includes Sensitivity and Other tests "
        "once you have opened those tabs."
    )


def _figure(analysis: Analysis) -> None:
    drawn = plots.all_plots(analysis)
    # The second is that of which the heading speaks.
    title = st.selectbox("**A figure for a paper**", drawn, 1, help=help.PLOT, width=300)
    show_paper_figure(drawn[title](), title.lower().replace(" ", "-"))


def _link(analysis: Analysis) -> None:
    st.markdown("**Link**")
    if analysis.dataset.example is None:
        st.caption(
            "Links exist for the examples only. Nothing of your table goes into the address."
        )
        return
    address.show_link(to_parameters(analysis.dataset, analysis.view))
