"""What Explore says before there is a result: to a newcomer, and to one with many predictors."""

import streamlit as st

from beast_core import limits
from beast_ui.data_picker import show_upload_button
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.paths import PAGES
from beast_ui.screen.choices import screen_against
from beast_ui.text import literal


def show_welcome(dataset: Dataset) -> None:
    """Until the visitor has brought a table. Always one element, so that the plots stay drawn."""
    place = st.empty()
    if dataset.whole.example and "own_dataset" not in st.session_state:
        with place.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(
                "See whether and how the columns of a table depend on each other.",
                width="content",
            )
            show_upload_button("welcome", ":primary[Upload your own]", type="tertiary")


def offer_screen(call: Call) -> bool:
    """Where the predictors are too many for any pattern but halves. Says if the test cannot run."""
    room = limits.MAX_BITS
    if call.question != "response" or 2 * len(call.variables) <= room:
        return False
    text = (
        f"{len(call.x)} predictors can be tested together only at depth 1, which sees no more than "
        f"trends and has little power. Screen tests each of them against {call.y[0]}, in any "
        "shape, and allows for their number."
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(literal(text), icon=":material/grid_on:")
        if st.button(
            "Screen them", type="primary", help="Open Screen with the response as target."
        ):
            screen_against(call.y[0], call.x)
            st.switch_page(PAGES / "screen.py")
    return "depth" in call.method.options and call.depth * len(call.variables) > room
