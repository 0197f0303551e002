"""Findings: what have I found, and how do I hand it on?"""

import streamlit as st

from beast_core.formatting import counted
from beast_ui import state
from beast_ui.data_picker import pick_data
from beast_ui.findings import cards, help, saving, visits
from beast_ui.findings.desk import desk
from beast_ui.findings.holding import HOURS
from beast_ui.text import literal

with st.sidebar.container(gap="xsmall"):
    dataset = pick_data()
    st.caption(
        f"This browser's work is held for {HOURS} hours after its last use, while the app runs. "
        "To keep it, save a project."
    )
    with st.popover("Forget my work", type="tertiary", help=help.FORGET):
        st.button("Remove my table and findings", on_click=visits.forget)

study = desk().study
findings = study.findings
table = findings[0].table if findings else dataset
with st.container(horizontal=True, vertical_alignment="center"):
    count = counted(len(findings), "finding") if findings else "No findings yet"
    st.subheader(literal(f"{count} on {table.title}"), anchor=False)
    saving.show_save_button("page")
    if findings:
        saving.show_report_button()
cards.offer_undo(study)
if not findings:
    st.markdown(
        "Press **Keep** in Explore, or under a plot in Screen, and the result is collected here. "
        "To go on with earlier work, upload its project file in the sidebar."
    )
    state.stop()

with st.container(horizontal=True, vertical_alignment="center"):
    st.markdown(literal(desk().search(table).sentence))
    with st.container(width=340):
        compared = cards.choose_two(findings)
if len(compared) == 2:
    cards.show_side_by_side(compared)
else:
    for place, finding in enumerate(findings):
        cards.show_card(finding, place, len(findings))
