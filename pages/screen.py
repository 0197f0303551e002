"""Screen: which pairs in this table deserve a look?"""

import streamlit as st

from beast_core import InputError
from beast_ui import address, state
from beast_ui.data_picker import pick_data
from beast_ui.findings.keeping import count_screen
from beast_ui.screen import controls, pairs
from beast_ui.screen.running import current_choices, run_screen, screening_of
from beast_ui.screen.verdict import may_show, show_verdict
from beast_ui.text import show_error

with st.sidebar.container(gap="xsmall"):
    dataset = pick_data()
    choices = current_choices(dataset)
    screening = screening_of(dataset, choices)
    controls.show_controls(dataset, choices, screening.design)

address.take_no_link()
if not controls.may_run(dataset, screening):
    state.stop()

try:
    with st.container():
        with st.container():
            controls.offer_wide_example(dataset)
            controls.mention_transposing(dataset)
        result = run_screen(dataset, screening, choices.fdr)
        if result is not None and not may_show(dataset, screening, result):
            result = None
except InputError as error:
    show_error(error)
    state.stop()

if result is not None:
    count_screen(dataset, screening, result)
    with st.container(gap="xsmall"):
        show_verdict(dataset, screening, result)
        passing = pairs.show_filters(dataset, screening, result, choices)
    shown = pairs.ShownPairs(dataset, choices, screening, result, passing)
    if passing.empty:
        st.info(pairs.why_none(result, choices))
    else:
        pairs.show_pictures(shown)
        pairs.show_table(shown)
        pairs.show_groups(shown)
    pairs.show_strongest(shown)
