"""The tabs under Explore's first screen. Only the open one computes."""

import streamlit as st

from beast_ui.explore import checks, details, export, interactions
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.view import TABS
from beast_ui.state import bound
from beast_ui.workspace.views import change_view

_CONTENTS = {
    "details": details.show_details,
    "interactions": interactions.show_interactions,
    "combined": interactions.show_combined,
    "null": checks.show_null,
    "sensitivity": checks.show_sensitivity,
    "others": checks.show_other_tests,
    "export": export.show_export,
}


def show_tabs(analysis: Analysis) -> None:
    """They are the same for every test, since the browser would lose its place among others."""
    names, shown = {title: name for name, title in TABS.items()}, analysis.view.tab
    binding = bound("explore.tab", TABS[shown], lambda title: change_view(tab=names[title]))
    tabs = st.container(key="explore-tabs").tabs(list(names), **binding)
    with tabs[list(TABS).index(shown)]:
        _CONTENTS[shown](analysis)
