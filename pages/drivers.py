"""Drivers: which columns carry this outcome, given the others?"""

import streamlit as st

from beast_core import InputError
from beast_ui import address, state
from beast_ui.data_picker import pick_data
from beast_ui.drivers import links, running, showing
from beast_ui.screen import controls
from beast_ui.screen.running import screening_of
from beast_ui.text import show_error

links.follow_link()
with st.sidebar.container(gap="xsmall"):
    dataset = pick_data()
    choices = running.choices_of(dataset)
    asked = screening_of(dataset, choices, is_adjusted=False)
    controls.show_target(dataset, choices, "Outcome", "Choose one")
    controls.show_columns(dataset, choices)
    controls.show_rows(dataset, asked.design)
address.write(links.own_address(dataset))

address.show_unused()
if choices.target is None:
    st.subheader("Which is your outcome?", anchor=False)
    st.markdown("Drivers finds the columns that carry it, given the others.")
    controls.show_target(dataset, choices, "Your outcome", "Choose a column", width=360)
    state.stop()

if not controls.may_run(dataset, asked):
    state.stop()

try:
    with st.container():
        found = running.run_drivers(dataset, asked)
except InputError as error:
    show_error(error)
    state.stop()

if found is not None:
    shown = showing.ShownDrivers(dataset, asked, found)
    with st.container(gap="xsmall"):
        showing.show_verdict(shown)
        showing.show_drivers(shown)
        showing.show_pairs(found)
        showing.show_export(shown)
