"""Explore: do these variables depend on each other, and how?"""

import streamlit as st

from beast_core import InputError
from beast_ui import address, state
from beast_ui.asking import panel as asking
from beast_ui.data_picker import pick_data
from beast_ui.explore import picture, summary, welcome
from beast_ui.explore.analysis import analyse, fit_obstacle, missing_choice
from beast_ui.explore.controls import show_controls, show_survivors, shown_threshold
from beast_ui.explore.links import follow_link, update_link
from beast_ui.explore.selection import show_selection
from beast_ui.explore.tabs import show_tabs
from beast_ui.findings.keeping import count_test
from beast_ui.paths import ASSETS
from beast_ui.text import literal, show_error
from beast_ui.workspace.views import current_view

follow_link()
with st.sidebar.container(gap="xsmall"):
    dataset = pick_data()
    picture.grant_wishes()
    view = current_view(dataset)
    threshold = shown_threshold(dataset, view.call)
    under_threshold = show_controls(dataset, view, threshold)
update_link(dataset, view)

st.html(ASSETS / "explore.css")
page = st.container(gap="xsmall")
with page:
    welcome.show_welcome()
    address.show_unused()
    if welcome.offer_start(dataset, view):
        state.stop()
    asking.show_what_was_done(dataset, view)
    if not asking.may_test(dataset, view, view.call.variables):
        state.stop()
    if advice := missing_choice(dataset, view.call):
        st.info(literal(advice), icon=":material/arrow_back:")
        if advice == fit_obstacle(view.call):
            asking.offer_independent_rows(view.call)
        state.stop()

try:
    with page:
        if welcome.offer_drivers(view.call):
            state.stop()
        analysis = analyse(dataset, view)
        if analysis is None or not asking.may_show(analysis):
            state.stop()
        count_test(analysis)
        if threshold != shown_threshold(dataset, view.call):
            st.rerun()  # the sidebar was drawn before the test chose its λ
        summary.show_finding(analysis)
        selection = picture.show_picture(analysis)
        with under_threshold:
            show_survivors(analysis.result)
        show_selection(analysis, selection)
        picture.send_other_scenes(analysis)
        show_tabs(analysis)
except InputError as error:
    show_error(error)
