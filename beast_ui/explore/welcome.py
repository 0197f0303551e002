"""What Explore says before there is a result: to a newcomer, and to one with many predictors."""

import streamlit as st

from beast_core import limits
from beast_core.formatting import cut_short, listed
from beast_ui import state
from beast_ui.data_picker import show_upload_button
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import View, default_view
from beast_ui.jobs import kept
from beast_ui.paths import PAGES
from beast_ui.screen.running import screen_against
from beast_ui.text import literal
from beast_ui.workspace import current

_MANY = 5  # predictors
_MANY_COLUMNS = 12
_ASKED = "explore.first pair"  # the table whose first pair the visitor has asked for


def show_welcome() -> None:
    """Until the visitor has brought a table. Always one element, so that the plots stay drawn."""
    place = st.empty()
    if all(table.about.example for table in current.workspace().tables):
        with place.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(
                "See whether and how the columns of a table depend on each other.",
                width="content",
            )
            show_upload_button("welcome", ":primary[Upload your own]", type="tertiary")


def offer_start(dataset: Dataset, view: View) -> bool:
    """In the place of an arbitrary first pair of many columns. Says if it was shown."""
    is_wide = dataset.example is None and len(dataset.testable) >= _MANY_COLUMNS
    if not is_wide or view != kept("opening view", dataset.key, lambda: default_view(dataset)):
        return False
    has_findings = any(f.table.about.id == dataset.reading for f in current.workspace().findings)
    if has_findings or state.peek(_ASKED) == dataset.key:
        return False
    st.subheader("Which is your outcome?", anchor=False)
    if outcome := st.selectbox(
        "Drivers finds the columns that carry it, given the others.",
        dataset.testable,
        index=None,
        placeholder="Choose a column",
        width=420,
    ):
        screen_against(outcome, ())
        st.switch_page(PAGES / "drivers.py")
    st.markdown("Without an outcome, see how all the columns go together, or test two of them.")
    with st.container(horizontal=True):
        if st.button("Screen all pairs", icon=":material/grid_on:"):
            screen_against(None, ())
            st.switch_page(PAGES / "screen.py")
        names = listed([cut_short(name, 24) for name in view.call.variables])
        if st.button(literal(f"Test {names}"), icon=":material/scatter_plot:"):
            st.session_state[_ASKED] = dataset.key
            st.rerun()
    return True


def offer_drivers(call: Call) -> bool:
    """Where the predictors are too many for a useful depth. Says if the test cannot run."""
    deepest = limits.MAX_BITS // max(len(call.variables), 1)
    too_deep = "depth" in call.method.options and call.depth > deepest
    if call.question != "response" or (deepest > 1 and (not too_deep or len(call.x) < _MANY)):
        return False
    limit = (
        "at depth 1, which sees no more than trends" if deepest < 2 else f"up to depth {deepest}"
    )
    text = (
        f"{len(call.x)} predictors can be tested together only {limit}, and with little power. "
        f"Drivers finds those that carry {call.y[0]}, given the others, and the pairs among them."
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(literal(text), icon=":material/account_tree:")
        if st.button("Find the drivers", type="primary"):
            screen_against(call.y[0], call.x)
            st.switch_page(PAGES / "drivers.py")
    return too_deep
