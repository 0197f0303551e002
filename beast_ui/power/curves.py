"""The buttons, and the curves that fill in under them."""

from functools import partial

import streamlit as st

from beast_core.figures import power_curves
from beast_core.formatting import counted
from beast_ui.charts import show_chart
from beast_ui.jobs import Bar
from beast_ui.power import findings, help
from beast_ui.power.downloads import show_download
from beast_ui.power.job import Job
from beast_ui.power.settings import Settings
from beast_ui.power.turns import taking_a_turn

_TIMER_SECONDS = 0.2
_FIRST_SLICE_SECONDS = 0.4
_SLICE_SECONDS = 1.0


def show_buttons(job: Job, settings: Settings) -> None:
    """Always all three, and outside the part that redraws, so that no click is lost."""
    st.button(
        "Cancel",
        "power.cancel",
        help.CANCEL,
        on_click=job.cancel,
        icon=":material/stop:",
        disabled=not job.running,
    )
    st.button(
        "Continue",
        "power.continue",
        help.CONTINUE,
        on_click=job.resume,
        type="primary" if job.cancelled else "secondary",
        icon=":material/play_arrow:",
        disabled=not job.cancelled,
    )
    show_download(
        lambda: job.table().assign(seed=settings.seed),
        settings.curves_name,
        help.DOWNLOAD,
        disabled=not job.tests,
    )


def show_curves(job: Job, settings: Settings) -> None:
    """Draw the runs so far, add a slice of work, and repeat until the job is done."""
    running, draws = job.running, 0

    # The browser drops replaced elements only when a run ends. So a timer asks for each slice,
    # where st.rerun would pile up charts, and the page's own run does no work at all.
    @st.fragment(run_every=_TIMER_SECONDS if running else None)
    def live() -> None:
        nonlocal draws
        draws += 1
        tick = partial(Bar(st.empty).show, lambda: (job.share_done, _status(job)))
        tick()
        _draw(job, settings)
        if running and draws > 1:
            with taking_a_turn(tick) as polite_tick:
                job.advance(_FIRST_SLICE_SECONDS if draws < 4 else _SLICE_SECONDS, polite_tick)
            if not job.running:
                st.rerun()

    live()


def _draw(job: Job, settings: Settings) -> None:
    table = job.table()
    figure = power_curves(table, against=settings.against, target=job.target)
    show_chart(figure, "power-curves", file_name=settings.curves_name)
    with st.container(gap="xsmall"):
        findings.show_findings(table, settings, job.runs_done)


def _status(job: Job) -> str:
    runs = f"{job.runs_done:,} of {counted(job.runs, 'run')} per point"
    narrowing = job.runs_done == job.runs
    if job.cancelled and narrowing:
        return "Cancelled while trying sizes in between. The runs so far are kept."
    if job.cancelled:
        return f"Cancelled after {runs}. The runs so far are kept."
    if not job.running:
        return f"Finished: {counted(job.runs, 'run')} per point."
    return "Trying sizes in between, for a closer answer…" if narrowing else f"Simulating: {runs}…"
