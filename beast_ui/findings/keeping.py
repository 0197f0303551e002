"""What Explore and Screen add to the workspace: every test, and the findings that are kept."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from beast_core import InputError, ScreenResult
from beast_core.steps import Filter
from beast_ui.dataset import Dataset
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.call import Call
from beast_ui.explore.view import View, default_view
from beast_ui.findings import help
from beast_ui.findings.drawing import counted_in, drawn_further, replaced
from beast_ui.findings.finding import Finding, Screened
from beast_ui.findings.making import finding_of
from beast_ui.findings.searching import key_of
from beast_ui.jobs import kept, last_result, resume, run_job
from beast_ui.screen.choices import Screening
from beast_ui.text import show_error
from beast_ui.workspace import current
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace

ICON = ":material/bookmark_add:"


def count_test(analysis: Analysis) -> None:
    dataset, call, table = analysis.dataset, analysis.view.call, current.table()
    if _is_unasked(dataset, call):
        return
    key, pvalue = key_of(dataset.reading, dataset.steps, call), float(analysis.result.pvalue)

    def count(workspace: Workspace) -> Workspace:
        search = workspace.search(table)
        if key in search.tests:  # perhaps drawn further since
            return workspace
        return workspace.with_search(table, search.with_test(key, pvalue))

    current.change(count)


def _is_unasked(dataset: Dataset, call: Call) -> bool:
    """Whether the app opened on this test. On filtered rows it is the visitor's own search."""
    if any(isinstance(step, Filter) for step in dataset.steps):
        return False
    return call == kept("opening", dataset.key, lambda: default_view(dataset).call)


def count_screen(dataset: Dataset, screening: Screening, result: ScreenResult) -> None:
    table, key = current.table(), key_of(dataset.reading, dataset.steps, screening)
    current.change(lambda w: w.with_search(table, w.search(table).with_screen(key, result.n_pairs)))


def is_kept(dataset: Dataset, call: Call, interaction: str | None = None) -> bool:
    tables = [finding.table for finding in current.workspace().findings]
    return any(
        (table.about.id, table.steps) == (dataset.reading, dataset.steps)
        and replace(table.view.call, n_resamples=call.n_resamples) == call
        and table.view.call.n_resamples >= call.n_resamples
        and interaction in (None, table.view.interaction)
        for table in tables
    )


def show_keep_button(analysis: Analysis, key: str) -> None:
    shown = str(analysis.explanation.interaction) if analysis.is_shaded else None
    done = is_kept(analysis.dataset, analysis.view.call, shown)
    if asks_to_keep(key, done):
        _keep(analysis)


def asks_to_keep(key: str, done: bool) -> bool:
    """Shows the button, and says whether it was pressed."""
    label, icon = ("Kept", ":material/bookmark_added:") if done else ("Keep", ICON)
    return st.button(label, key, help.KEEP, icon=icon, disabled=done) and not done


def add(finding: Finding) -> None:
    current.tab().notice = None  # with a finding on it, a table stays the version that it is
    current.change(lambda workspace: counted_in(workspace.with_item(finding), finding))


def keep_pair(dataset: Dataset, view: View) -> None:
    """A screened pair is tested alone first, as Explore would."""
    key, endless = (dataset.key, view.call), float("inf")
    resume("keep", key)
    try:
        result = run_job("keep", key, lambda bar: view.call.plan(dataset, bar), "the test", endless)
    except InputError as error:
        show_error(error)
        return
    if result is not None:
        _keep(Analysis.of(dataset, view, result))


def table_of(dataset: Dataset) -> WorkTable:
    """The table in use, as it was when this run began. Another tab may have changed it since."""
    table = current.table()
    is_same = (table.about.id, table.steps) == (dataset.reading, dataset.steps)
    return table if is_same else table.changed_to(dataset)


def _keep(analysis: Analysis) -> None:
    """It is kept at once, and drawn further while the visitor goes on."""
    finding = finding_of(analysis, table_of(analysis.dataset), screened_in(analysis))
    here = current.tab()

    def draw() -> None:
        with suppress(InputError, MemoryError):  # then it stays as it was shown
            further = drawn_further(finding)
            here.desk.change(lambda workspace: replaced(workspace, finding, further), here.id)

    add(finding)
    if current.workspace().item(finding.id):
        here.desk.in_background(draw)
    st.rerun()


def screened_in(analysis: Analysis) -> Screened | None:
    """The last screen's word on this pair, if it was of this table and design."""
    (key, result), call = last_result("screen"), analysis.view.call
    if key is None or key[0] != analysis.dataset.key or not len(call.x) == len(call.y) == 1:
        return None
    screening: Screening = key[1]
    if (screening.design.rows, screening.design.adjust) != (call.rows, call.adjust):
        return None
    pairs = result.pairs
    found = pairs["qvalue"][pairs["x"].isin(call.variables) & pairs["y"].isin(call.variables)]
    return Screened(screening, float(found.iloc[0]), result.n_pairs) if len(found) else None
