"""The address of Drivers: Explore's parameters for the table and its design, and two more."""

from dataclasses import replace

import streamlit as st

from beast_ui import address, state
from beast_ui.address import Parameters, one_of, several
from beast_ui.dataset import Dataset
from beast_ui.explore.designs import INDEPENDENT_ROWS
from beast_ui.explore.links import open_linked
from beast_ui.explore.parameters import from_parameters, to_parameters
from beast_ui.explore.view import View
from beast_ui.paths import PAGES
from beast_ui.screen.choices import Screening
from beast_ui.screen.running import change_choices, current_choices
from beast_ui.workspace import current
from beast_ui.workspace.views import change_view, shown_view

_SHARED = ("data", "n", "noise", "retyped", *INDEPENDENT_ROWS)


def follow_link() -> None:
    """Open what the address names, if the visitor has gone to one."""
    opened = address.opened()
    if opened is None or not (parameters := opened.parameters):
        return
    if not parameters.keys() & {*_SHARED, "outcome", "columns"}:
        address.report_unused(list(parameters))
        return
    state.catch_up()  # so that an earlier change cannot overrule the link
    if current.tab().table_id and parameters == own_address(current.dataset()):
        return  # a reload
    dataset, view, unused = from_parameters({k: v for k, v in parameters.items() if k in _SHARED})
    column = one_of(dataset.testable)
    chosen = address.parsed(parameters, {"outcome": column, "columns": several(column)})
    is_other_table = open_linked(dataset, view)
    change_choices(target=chosen.get("outcome"), columns=chosen.get("columns", ()))
    unused += [name for name in parameters if name not in (*_SHARED, *chosen)]
    address.report_unused(unused)
    if is_other_table:
        address.write(own_address(current.dataset()))
        st.rerun()  # the browser has been told of another table


def open_in_drivers(view: View, asked: Screening) -> None:
    """On the table in use. `view` has the design, and Explore keeps its own variables."""
    shown = shown_view().call
    shared = {"retyped": view.call.retyped, **view.call.row_fields}
    change_view(call=replace(shown, **shared), automatic=view.automatic)
    change_choices(target="".join(asked.design.y), columns=asked.columns, keep=asked.keep)
    st.switch_page(PAGES / "drivers.py", query_params=own_address(current.dataset()))


def own_address(dataset: Dataset) -> Parameters:
    """A visitor's own table gives nothing."""
    shared = to_parameters(dataset, shown_view())
    choices = current_choices(dataset)
    chosen = {"outcome": [choices.target] if choices.target else [], "columns": [*choices.columns]}
    parameters = {name: texts for name, texts in shared.items() if name in _SHARED}
    return parameters and parameters | {name: texts for name, texts in chosen.items() if texts}
