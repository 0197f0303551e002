"""The tabs under Explore's first screen. Only the open one computes."""

import streamlit as st

from beast_ui.explore import checks, export, interactions
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.view import TABS, change_view
from beast_ui.state import bound

_CONTENTS = {
    "interactions": interactions.show_interactions,
    "combined": interactions.show_combined,
    "null": checks.show_null,
    "sensitivity": checks.show_sensitivity,
    "others": checks.show_other_tests,
    "export": export.show_export,
}
# Without it the page would shrink, and jump, while a tab is being filled.
_KEEP_HEIGHT = "<style>.st-key-explore-tabs { min-height: 32rem }</style>"


def show_tabs(analysis: Analysis) -> None:
    names = {title: name for name, title in TABS.items()}
    shown = analysis.view.tab
    binding = bound("explore.tab", TABS[shown], lambda title: change_view(tab=names[title]))
    st.html(_KEEP_HEIGHT)
    tabs = st.container(key="explore-tabs").tabs(list(names), **binding)
    with tabs[list(TABS).index(shown)]:
        _CONTENTS[shown](analysis)
