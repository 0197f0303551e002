"""What goes with an adjusted test: the verdict without adjusting, and each group's own."""

from dataclasses import replace

import pandas as pd
import streamlit as st

import beast_core as bc
from beast_core import report
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import Progress, last_result, run_job
from beast_ui.text import literal, show_small_table

_SIDE_SECONDS = 4  # the visitor has just waited about as long for the test itself
_MOST_GROUPS = 50


def show_unadjusted(analysis: Analysis) -> None:
    if not analysis.view.call.adjust:
        return
    call = replace(analysis.view.call, adjust=())

    def plan(progress: Progress) -> bc.Plan[bc.Result]:
        return call.plan(analysis.dataset, progress)

    try:
        run_job("unadjusted", analysis.key, plan, "the unadjusted test", _SIDE_SECONDS)
    except bc.InputError:  # it only stands beside the verdict
        return
    if sentence := unadjusted_sentence(analysis):
        st.markdown(literal(sentence))


def unadjusted_sentence(analysis: Analysis) -> str | None:
    key, unadjusted = last_result("unadjusted")
    if key != analysis.key:
        return None
    return report.adjustment_sentence(unadjusted, analysis.result, analysis.view.level)


def has_groups(analysis: Analysis) -> bool:
    return 1 < len(analysis.result.strata) <= _MOST_GROUPS


def show_groups(analysis: Analysis) -> None:
    if not has_groups(analysis):
        return

    def plan(progress: Progress) -> bc.Plan[pd.DataFrame]:
        return bc.plan(bc.within_strata, analysis.result)

    tests = run_job("groups", analysis.key, plan, "the test in each group", _SIDE_SECONDS)
    if tests is None:
        return
    st.caption(
        "Each group on its own. An effect above 0 means more of its rows in the unshaded regions "
        "than chance predicts. The p-values allow for testing every group."
    )
    show_small_table(report.strata_table(analysis.explanation, tests), "explore.strata")
