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


def open_tab(analysis: Analysis) -> str:
    wanted = analysis.view.tab
    return "interactions" if wanted == "details" and not details.title(analysis) else wanted


def show_tabs(analysis: Analysis) -> None:
    titles = {name: t for name, t in (TABS | {"details": details.title(analysis)}).items() if t}
    names, shown = {title: name for name, title in titles.items()}, open_tab(analysis)
    binding = bound("explore.tab", titles[shown], lambda title: change_view(tab=names[title]))
    tabs = st.container(key="explore-tabs").tabs(list(names), **binding)
    with tabs[list(titles).index(shown)]:
        _CONTENTS[shown](analysis)
