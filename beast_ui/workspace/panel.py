"""The controls of the workspace as a whole: Undo, where it is saved, and forgetting it."""

import streamlit as st

from beast_ui.text import literal
from beast_ui.workspace import current
from beast_ui.workspace.desks import HOURS
from beast_ui.workspace.workspace import Part, Workspace

_FORGET = "Delete all your tables, findings and text, as on a computer that others use."


def offer_undo(of: Part) -> None:
    place = st.empty()  # always one element, so that the pictures stay drawn
    if undo := current.workspace().last_undo(of):
        with place.container(horizontal=True, vertical_alignment="center"):
            st.markdown(literal(undo.done), width="content")
            st.button("Undo", "workspace.undo", icon=":material/undo:", on_click=_undo, args=[of])


def _undo(of: Part) -> None:
    """A table that comes back is shown."""
    before = current.workspace()
    current.change(Workspace.undone, of)
    if len(current.workspace().tables) > len(before.tables):
        current.choose(current.workspace().in_use)


def show_whereabouts() -> None:
    if folder := current.tab().desk.folder:
        st.caption(literal(f"Your work is saved as you go, in {folder.path}"))
    else:
        st.caption(
            f"This browser's work is held in the server's memory for {HOURS} hours after its last "
            "use, while the app runs. To keep it, save a project."
        )
    with st.popover("Forget my work", type="tertiary", help=_FORGET):
        st.markdown("This cannot be undone. Projects that you saved stay.")
        st.button("Delete my tables and findings", on_click=_forget)


def _forget() -> None:
    try:
        current.tab().desk.forget()
    except OSError as error:
        current.tell(f"“{error.filename}” could not be deleted: {error.strerror}.", is_problem=True)
