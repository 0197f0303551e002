"""What the Findings page does with findings: open, check, draw further, run again, hand on."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from beast_core import InputError, Plan
from beast_core.formatting import counted, some
from beast_ui import state
from beast_ui.drivers.links import open_in_drivers
from beast_ui.explore.links import open_in_explore
from beast_ui.explore.view import following_table
from beast_ui.findings import again, drawing, help
from beast_ui.findings.finding import Finding
from beast_ui.findings.making import not_computed, plan_check, plan_of, testable
from beast_ui.findings.report import study_report
from beast_ui.jobs import resume, run_job
from beast_ui.screen.choices import Screening
from beast_ui.text import literal, show_error
from beast_ui.workspace import current, project_file
from beast_ui.workspace.table import WorkTable, new_id
from beast_ui.workspace.views import change_design
from beast_ui.workspace.workspace import Workspace

_REFUSALS = "findings.refusals"  # by id: why a finding could not be run again


def show_downloads(workspace: Workspace) -> None:
    """A file is made at the click, from the workspace as it then is."""
    desk, name = current.tab().desk, project_file.file_name(workspace)

    def offer(label: str, make: Callable[[Workspace], bytes | str], name: str, **look: Any) -> None:
        options: dict[str, Any] = {"icon": ":material/download:", "on_click": "ignore", **look}
        st.download_button(label, lambda: make(desk.settled()), name, **options)

    obstacle = project_file.obstacle(workspace)
    titles = list(
        dict.fromkeys(t.about.title for t in workspace.every_table if not t.plain_example)
    )
    contents = f" It will hold the rows of {some(titles)}." if titles else ""
    text = literal(obstacle or help.SAVE + contents)
    is_off = bool(obstacle) or not workspace.has_project
    offer("Save project", project_file.to_bytes, name, help=text, type="primary", disabled=is_off)
    if workspace.items:
        offer("Report", study_report, f"{PurePath(name).stem}-report.html", help=help.REPORT)


def open_table(wanted: WorkTable, drivers: Screening | None = None) -> None:
    """On its own page. If the table has other steps by now it stays as it is, beside a copy."""
    try:
        dataset = wanted.dataset() if drivers else testable(wanted)
    except InputError as error:
        show_error(error)
        return
    before = current.workspace()
    current.open_table(wanted)
    present = current.table()
    if (present.about.id, present.steps) != (wanted.about.id, wanted.steps):
        st.rerun()  # the workspace is full, and says so
    is_same = [(t.about.origin, t.about.sheet) for t in before.tables]
    if not before.table(present.id) and (wanted.about.origin, wanted.about.sheet) in is_same:
        current.tell("This is a copy of the table, prepared as it was for the finding.")

    view = replace(wanted.view, declined=present.view.declined, confirmed=present.view.confirmed)
    following = replace(view, automatic=True)
    if present.view.automatic and following_table(dataset, following) == following:
        view = following
    elif not present.view.automatic and present.view.call.row_fields != view.call.row_fields:
        current.tell(
            "The rows are taken as they were for the finding, and not as you last set them.",
            offer="Undo",
            accept=lambda: change_design(present.view.call, **present.view.call.row_fields),
        )
    if drivers:
        open_in_drivers(view, drivers)
    open_in_explore(view)


def difference(finding: Finding) -> str | None:
    """A finding from a file or from another release is computed again, once."""
    digest = finding.result.digest
    if digest not in current.workspace().checks:
        slot, what = f"check.{finding.id}", "the check of this stored result"
        try:
            text = run_job(
                slot, digest, lambda _: plan_check(finding), what, drawing.UNASKED_SECONDS
            )
        except InputError as error:
            current.change(Workspace.checked, finding, not_computed(error))
        else:
            if text is not None:
                current.change(Workspace.checked, finding, text)
                del st.session_state[f"job.{slot}"]
    return current.workspace().checks.get(digest)


def offer_more_resamples(finding: Finding) -> None:
    """Always one element. A result that this release does not give stays as it is stored."""
    with st.container():
        if not drawing.can_draw_further(finding):
            return
        if current.workspace().checks.get(finding.result.digest) != "":
            return
        label = f":small[:primary[Draw {drawing.MOST_RESAMPLES:,} resamples]]"
        if not st.button(label, f"findings.draw.{finding.id}", help.DRAW, type="tertiary"):
            return
        table, endless = finding.with_resamples(drawing.MOST_RESAMPLES), float("inf")
        resume("draw", finding.result.digest)
        try:
            result = run_job(
                "draw", finding.result.digest, lambda _: plan_of(table), "the test", endless
            )
        except InputError as error:
            show_error(error)
            return
    if result is not None:
        current.change(drawing.replaced, finding, drawing.with_result(finding, table, result))
        st.rerun()


def offer_running_again(workspace: Workspace) -> None:
    """Always one element."""
    place, outdated = st.empty(), again.outdated(workspace)
    if not outdated:
        return
    count = counted(len(outdated), "finding is", "findings are")
    with place.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(f"{count} on an earlier version of a file.", icon=":material/update:")
        if not st.button("Run again", "findings.again", help.AGAIN, type="primary"):
            return
    with place:
        work = Plan(0, partial(again.run_all_again, workspace))  # without a forecast, it starts
        # A new key each time, since any click stops this work and only a click starts it.
        found = run_job("again", new_id(), lambda _: work, "the findings again")
    assert found is not None
    pairs, refusals = found
    current.tab().notice = None  # with findings on it, a version stays one
    if pairs:
        current.change(again.with_new_results, pairs)
    st.session_state[_REFUSALS] = refusals
    st.rerun()


def show_refusal(finding: Finding, workspace: Workspace) -> None:
    reason = (state.peek(_REFUSALS) or {}).get(finding.id)
    if reason and (newer := workspace.newer_version(finding.table)):
        text = f"This was not run again on version {newer.version}. {reason}"
        st.warning(literal(text), icon=":material/update:")
        if st.button(f"Open it on version {newer.version}", f"findings.newer.{finding.id}"):
            table = again.on_version(finding, newer)
            view = replace(table.view, automatic=newer.view.automatic)
            open_table(replace(table, view=view), finding.drivers)
