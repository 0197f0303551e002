"""Data: was my file read correctly, and is it ready to analyse?"""

import streamlit as st

from beast_ui.data import panels, session
from beast_ui.data.options import show_options
from beast_ui.data.preparing.panel import show_steps
from beast_ui.data_picker import pick_data
from beast_ui.explore.rows import show_rows_control, show_weights_control
from beast_ui.workspace.panel import offer_undo
from beast_ui.workspace.views import current_view

with st.sidebar.container(gap="xsmall"):
    dataset = pick_data(with_status=False)
    call = current_view(dataset).call
    show_rows_control(dataset, call)
    show_weights_control(dataset, call)
    if file := session.file_in_hand():
        show_options(file, dataset)

panels.show_failure()
offer_undo("tables")
with st.container(gap="xsmall"):
    panels.show_heading(dataset.whole)
    panels.show_suspected_codes(dataset)

show_steps(dataset)
if names := panels.choose_columns(dataset):
    with st.container(key=f"data.rows.{hash(tuple(names))}"):  # or old widths would cut numbers off
        panels.show_rows(dataset, names)
    panels.show_columns(dataset, names)
