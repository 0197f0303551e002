"""Power: which test finds what, and how many rows do I need?"""

import streamlit as st

from beast_ui import address
from beast_ui.power import findings
from beast_ui.power.controls import show_controls, show_views
from beast_ui.power.curves import show_buttons, show_curves
from beast_ui.power.job import current_job
from beast_ui.power.links import follow_link, update_link
from beast_ui.power.scenario import show_sample, show_weights
from beast_ui.power.settings import Settings, current_settings
from beast_ui.power.stored_run import show_stored_run
from beast_ui.text import show_notes


def show_study(settings: Settings) -> None:
    with st.sidebar.container(gap="xsmall"):
        show_controls(settings)
    job = current_job(settings)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.subheader(findings.title(settings), anchor=False)
        show_buttons(job, settings)

    left, right = st.columns([2, 3], gap="medium")
    with left:
        show_sample(settings)
        show_notes(findings.notes(settings))
    with right:
        if job.tests:
            show_curves(job, settings)
        else:
            advice = "Lower n, or choose another test" if settings.ticked else "Choose a test"
            st.info(f"{advice} in the sidebar.", icon=":material/arrow_back:")

    show_weights(settings)


follow_link()
settings = current_settings()
update_link(settings)
with st.container(gap="xsmall"):
    show_views(settings)
    address.show_unused()
if settings.figure:
    show_stored_run(settings.figure)
else:
    show_study(settings)
