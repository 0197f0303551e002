"""Learn: why does this work?"""

import streamlit as st

from beast_ui.learn.layout import show_step
from beast_ui.learn.navigation import current_place, open_step, show_foot, show_navigation
from beast_ui.paths import ASSETS

with st.container(gap="xsmall", key="learn"):
    st.container(key="learn-frame").html(ASSETS / "learn.html", unsafe_allow_javascript=True)
    place = current_place()
    show_navigation(place)
    st.subheader(place.lesson.idea, anchor=False)
    with open_step(place):
        show_step(place)
    show_foot(place)
