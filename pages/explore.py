"""Explore: do these variables depend on each other, and how?"""

import streamlit as st

from beast_core import InputError
from beast_ui.data_picker import pick_data
from beast_ui.explore import summary
from beast_ui.explore.analysis import analyse, missing_choice
from beast_ui.explore.controls import show_controls
from beast_ui.explore.view import current_view
from beast_ui.text import literal, show_error

with st.sidebar.container(gap="xsmall"):
    dataset = pick_data()
    view = current_view(dataset)
    show_controls(dataset, view)

if advice := missing_choice(dataset, view.settings):
    st.info(literal(advice), icon=":material/arrow_back:")
    st.stop()

try:
    with st.container():
        analysis = analyse(dataset, view)
except InputError as error:
    show_error(error)
    st.stop()

if analysis is not None:
    with st.container(gap="xsmall"):
        summary.show_verdict(analysis)
        summary.show_figures(analysis)
        summary.show_plots(analysis)
        summary.show_explanation(analysis)
