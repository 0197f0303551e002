"""Learn: why does this work?"""

import streamlit as st

from beast_ui.learn.layout import show_step
from beast_ui.learn.navigation import current_place, open_step, show_foot, show_navigation

with st.container(gap="xsmall"):
    place = current_place()
    show_navigation(place)
    st.subheader(place.lesson.idea, anchor=False)
    with open_step(place):
        show_step(place)
    show_foot(place)
