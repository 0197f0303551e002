"""Findings: what have I found, and how do I hand it on?"""

import streamlit as st

from beast_ui.data_picker import pick_data
from beast_ui.findings import actions, cards, worksheet
from beast_ui.findings.report import search_sentences, study_title
from beast_ui.text import literal
from beast_ui.workspace import current, panel

with st.sidebar.container(gap="xsmall"):
    pick_data()
    worksheet.offer_sample()
    panel.show_whereabouts()

with st.spinner("Drawing more resamples…"):
    workspace = current.tab().desk.settled()
findings = workspace.findings
with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader(literal(study_title(workspace)), anchor=False)
    actions.show_downloads(workspace)
panel.offer_undo("findings")
actions.offer_running_again(workspace)

with st.container(horizontal=True, vertical_alignment="center"):
    with st.container(gap="xxsmall"):
        for sentence in search_sentences(workspace):
            st.markdown(literal(sentence))
        if not findings:
            st.markdown(
                "Press **Keep** in Explore, or under a plot in Screen, and the result is collected "
                "here. To add a saved project, upload it in the sidebar."
            )
    with st.container(width=340):
        compared = cards.choose_two(findings) if findings else []
with st.container(gap="xxsmall"):
    if len(compared) == 2:
        cards.show_side_by_side(compared, workspace)
    else:
        cards.show_cards(workspace)
