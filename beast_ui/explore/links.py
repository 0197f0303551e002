"""Explore's address follows the view on show, and a link opens its view."""

from dataclasses import replace

import streamlit as st

from beast_ui import address, state
from beast_ui.address import Parameters
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.parameters import from_parameters, names_a_view, to_parameters
from beast_ui.explore.view import View
from beast_ui.paths import PAGES
from beast_ui.workspace import current
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.views import show_view, shown_view


def follow_link() -> None:
    """Open the view in the address, if it names one and this session did not write it there."""
    parameters = address.read()
    is_ours = parameters == st.session_state.get("link.seen")
    if is_ours or not names_a_view(parameters) or _is_overtaken():
        return
    dataset, view, unused = from_parameters(parameters)
    state.catch_up()  # so that an earlier change cannot overrule the link
    before = current.tab().table_id
    current.open_table(WorkTable.of(dataset, view))
    answers = current.table().view  # which no link holds
    show_view(replace(view, declined=answers.declined, confirmed=answers.confirmed))
    st.session_state["link.unused"] = shown_view(), unused
    st.session_state["link.seen"] = parameters  # last, so that a stopped run does not lose the link
    if before not in ("", current.tab().table_id):
        st.rerun()  # the browser has been told of another table


def _is_overtaken() -> bool:
    """A busy browser sends a click with an address that the page has already replaced."""
    written = state.peek("link.written")
    if not (written and state.peek("drawn_page")):
        return False
    return bool(written != (current.dataset().key, shown_view()))


def link_note(view: View) -> str | None:
    """What could not be used of the link, while its view is on show."""
    opened, unused = st.session_state.get("link.unused", (None, []))
    return address.unused_note(unused) if view == opened and unused else None


def update_link(dataset: Dataset, view: View) -> None:
    address.write(_own_address(dataset, view))
    st.session_state["link.written"] = dataset.key, view


def open_in_explore(view: View) -> None:
    """On the table in use, and with its address at once: later, that would cost a second Back."""
    show_view(view)
    st.switch_page(PAGES / "explore.py", query_params=_own_address(current.dataset(), view))


def _own_address(dataset: Dataset, view: View) -> Parameters:
    parameters = to_parameters(dataset, view)
    if parameters == {"data": [ExampleChoice().name]}:
        parameters = {}
    st.session_state["link.seen"] = parameters
    return parameters
