"""What Explore and Screen add to the desk: every test, and the findings that the visitor keeps."""

import streamlit as st

from beast_core import InputError, ScreenResult
from beast_core.formatting import quoted
from beast_ui import state
from beast_ui.dataset import Dataset
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.call import Call
from beast_ui.explore.view import View
from beast_ui.findings import help
from beast_ui.findings.desk import desk
from beast_ui.findings.finding import Finding, Screened
from beast_ui.findings.replacing import replacing
from beast_ui.findings.searching import key_of
from beast_ui.jobs import last_result, run_job
from beast_ui.screen.choices import Screening
from beast_ui.state import Writes
from beast_ui.text import show_error

ICON = ":material/bookmark_add:"


def count_test(analysis: Analysis) -> None:
    dataset = analysis.dataset
    key = key_of(dataset, dataset.steps, analysis.view.call)
    desk().search(dataset).tests[key] = float(analysis.result.pvalue)


def count_screen(dataset: Dataset, screening: Screening, result: ScreenResult) -> None:
    desk().search(dataset).screens[key_of(dataset, dataset.steps, screening)] = result.n_pairs


def is_kept(dataset: Dataset, call: Call, interaction: str | None = None) -> bool:
    return any(
        (own.table.reading, own.steps, own.view.call) == (dataset.reading, dataset.steps, call)
        and interaction in (None, own.view.interaction)
        for own in desk().study.findings
    )


def show_keep_button(analysis: Analysis) -> None:
    done = is_kept(analysis.dataset, analysis.view.call, str(analysis.explanation.interaction))
    label, icon = ("Kept", ":material/bookmark_added:") if done else ("Keep", ICON)
    if st.button(label, "findings.keep", help.KEEP, icon=icon, disabled=done):
        _keep(analysis)


def keep_pair(dataset: Dataset, view: View) -> None:
    """A screened pair is tested alone first, as Explore would."""
    key, endless = (dataset.key, view.call), float("inf")
    try:
        result = run_job("keep", key, lambda bar: view.call.plan(dataset, bar), "the test", endless)
    except InputError as error:
        show_error(error)
        return
    if result is not None:
        analysis = Analysis.of(dataset, view, result)
        count_test(analysis)
        _keep(analysis)


def _keep(analysis: Analysis) -> None:
    own, finding = desk(), Finding.of(analysis, _screened(analysis))

    def add() -> Writes:
        own.study = own.study.added(finding)
        return {}

    if not own.study.takes(analysis.dataset):
        state.later(replacing, f"A finding on {quoted(analysis.dataset.title)}", add)
    else:
        try:
            add()
        except InputError as error:
            st.toast(str(error), icon=":material/error:")
            return
    st.rerun()


def _screened(analysis: Analysis) -> Screened | None:
    """The last screen's word on this pair, if it was of this table and design."""
    (key, result), call = last_result("screen"), analysis.view.call
    if key is None or key[0] != analysis.dataset.key or not len(call.x) == len(call.y) == 1:
        return None
    screening: Screening = key[1]
    if (screening.design.rows, screening.design.adjust) != (call.rows, call.adjust):
        return None
    pairs = result.pairs
    own = pairs["qvalue"][pairs["x"].isin(call.variables) & pairs["y"].isin(call.variables)]
    return Screened(screening, float(own.iloc[0]), result.n_pairs) if len(own) else None
