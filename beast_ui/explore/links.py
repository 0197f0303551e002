"""Explore's address follows the view on show, and a link opens its view."""

from dataclasses import replace

import streamlit as st

from beast_ui import address, state
from beast_ui.address import Parameters
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.parameters import from_parameters, names_a_view, to_parameters
from beast_ui.explore.view import View, following_table
from beast_ui.paths import PAGES
from beast_ui.workspace import current
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.views import show_view, shown_view


def follow_link() -> None:
    """Open the view in the address, if the visitor has gone to one."""
    opened = address.opened()
    if opened is None or not (parameters := opened.parameters):
        return
    if not names_a_view(parameters):
        address.report_unused(list(parameters))
        return
    state.catch_up()  # so that an earlier change cannot overrule the link
    if current.tab().table_id and parameters == _own_address(current.dataset(), shown_view()):
        return  # a reload
    dataset, view, unused = from_parameters(parameters)
    is_other_table = open_linked(dataset, view)
    address.report_unused(unused)
    if is_other_table:
        update_link(current.dataset(), shown_view())
        st.rerun()  # the browser has been told of another table


def open_linked(dataset: Dataset, view: View) -> bool:
    """Says whether this tab had another table on show."""
    before = current.tab().table_id
    current.open_table(WorkTable.of(dataset, view))
    answers = current.table().view  # which no link holds
    show_view(replace(view, declined=answers.declined, confirmed=answers.confirmed))
    return before not in ("", current.tab().table_id)


def update_link(dataset: Dataset, view: View) -> None:
    address.write(_own_address(dataset, view))


def open_in_explore(view: View) -> None:
    """On the table in use, and with its address at once: later, that would cost a second Back."""
    show_view(view)
    st.switch_page(PAGES / "explore.py", query_params=_own_address(current.dataset(), view))


def open_with_design(dataset: Dataset, view: View) -> None:
    """A pair from another page, whose design stays even if the table would choose another."""
    follows = following_table(dataset, view) == view
    open_in_explore(view if follows else replace(view, automatic=False))


def _own_address(dataset: Dataset, view: View) -> Parameters:
    parameters = to_parameters(dataset, view)
    return {} if parameters == {"data": [ExampleChoice().name]} else parameters
