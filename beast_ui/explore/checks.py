"""The tabs that check a finding: its null distribution, its sensitivity, and other tests."""

import pandas as pd
import streamlit as st

import beast_core as bc
from beast_core import figures, report
from beast_ui.charts import show_chart
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import Progress, run_job
from beast_ui.text import show_notes
from beast_ui.workspace.views import change_call

_TAB_SECONDS = 5  # opening a tab is itself a request for its work


def show_null(analysis: Analysis) -> None:
    result = analysis.result
    if "n_resamples" not in analysis.view.call.method.options:
        st.markdown(
            "Max BET draws no resamples, so its p-value has no Monte Carlo error. It is the "
            "strongest interaction's own p-value, multiplied by the number of interactions "
            f"({len(result.interactions):,}). Choose BEAST to see a null distribution."
        )
        return
    st.markdown(
        "The bars show the statistic where there is nothing to find. "
        f"{report.monte_carlo_sentence(result, analysis.view.level)}"
    )
    show_chart(figures.null_distribution(result), "null-distribution")


def show_sensitivity(analysis: Analysis) -> None:
    if isinstance(analysis.result, bc.AdaptiveResult):
        _show_scales(analysis.result)
        return

    def plan(progress: Progress) -> bc.Plan[pd.DataFrame]:
        return bc.plan(bc.sensitivity, analysis.result)

    text, button = st.columns([5, 1], vertical_alignment="center")
    with text:
        st.markdown(
            "**Choosing depth or λ after looking at this voids the p-value.** Use it to see "
            "whether your finding is robust. To search the scales validly, use Adaptive BEAST.",
        )
    with button:
        st.button(
            "Use Adaptive",
            on_click=change_call,
            kwargs={"test": "adaptive_beast"},
            help="A test without depth or λ, whose p-value allows for its own search.",
        )
    table = run_job("sensitivity", analysis.key, plan, "the comparison", _TAB_SECONDS)
    if table is not None:
        show_chart(figures.sensitivity_grid(table, level=analysis.view.level), "sensitivity")
        st.caption(
            f"Each cell has the p-value and the selected interaction. Bold on blue: p ≤ "
            f"{analysis.view.level:g}. The default λ grows with the depth."
        )


def _show_scales(result: bc.AdaptiveResult) -> None:
    st.markdown(
        "Adaptive BEAST has no depth or λ to choose: it searched these scales itself. "
        "**Report its own p-value**, which allows for the search. These do not."
    )
    scales = result.scales
    pvalues = scales["pvalue"].map(lambda p: result.format_pvalue(p, ""))
    table = {"Depth": scales["depth"], "Subsample size r": scales["subsample_size"], "p": pvalues}
    st.table(pd.DataFrame(table).astype(str).rename_axis("Scale"), border="horizontal")


def show_other_tests(analysis: Analysis) -> None:
    result, call = analysis.result, analysis.view.call

    def plan(progress: Progress) -> bc.Plan[pd.DataFrame]:
        return bc.plan(bc.other_tests, result, n_resamples=call.n_resamples, rng=call.seed)

    st.markdown(
        f"{call.method.title} gave **{result.format_pvalue()}**. Each test is good "
        "at some shapes and blind to others, so they need not agree. Report the one that you "
        "chose first, not the smallest p-value."
    )
    others = run_job("others", analysis.key, plan, "the other tests", _TAB_SECONDS)
    if others is not None:
        st.table(report.comparison_table(result, others), hide_index=True, border="horizontal")
        show_notes(others.attrs["notes"])
