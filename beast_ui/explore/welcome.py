"""What Explore says before there is a result: to a newcomer, and to one with many predictors."""

import streamlit as st

from beast_core import limits
from beast_ui.data_picker import show_upload_button
from beast_ui.explore.call import Call
from beast_ui.paths import PAGES
from beast_ui.screen.running import screen_against
from beast_ui.text import literal
from beast_ui.workspace import current

_MANY = 5  # predictors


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


def offer_screen(call: Call) -> bool:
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
        f"Screen tests each of them against {call.y[0]}, in any shape, and allows for their number."
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(literal(text), icon=":material/grid_on:")
        if st.button(
            "Screen them", type="primary", help="Test the response against each, on Screen."
        ):
            screen_against(call.y[0], call.x)
            st.switch_page(PAGES / "screen.py")
    return too_deep
