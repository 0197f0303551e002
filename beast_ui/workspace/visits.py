"""The start of every run: a tab finds its browser's workspace, and the page says what happened."""

import secrets
from pathlib import Path
from weakref import WeakSet

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from beast_ui import address, jobs, state
from beast_ui.text import literal
from beast_ui.workspace import browser, current, restoring
from beast_ui.workspace.adding import add_file
from beast_ui.workspace.browser import Greeting
from beast_ui.workspace.current import Tab
from beast_ui.workspace.desk import Desk
from beast_ui.workspace.desks import HOURS, desks
from beast_ui.workspace.start import START

_THIS_COMPUTER = {"localhost", "127.0.0.1", "::1"}
_LOST = (
    "Your earlier tables and findings could not be restored: this server was restarted without "
    f"saving them, they were unused for {HOURS} hours, or it needed their memory. If you saved a "
    "project, upload it."
)

_have_the_file: WeakSet[Desk] = WeakSet()


def begin_run(place: DeltaGenerator, greeting: Greeting | None) -> None:
    if greeting:
        _arrive(greeting)
    tab = current.tab()
    if tab.desk_id not in ("", tab.desk.id):  # its work was forgotten, so its results go too
        st.session_state.clear()
        tab = st.session_state["tab"] = Tab(tab.desk, tab.key)
    tab.desk_id = tab.desk.id
    st.session_state[jobs.CANCELLED] = tab.desk.cancelled
    if START.file and tab.desk not in _have_the_file:
        _add_given_file()
    state.catch_up()
    if tab.key:
        desks().hold(tab.key, tab.desk)
    with place:
        _keep_in_touch()
        address.mark_moves()
    _show_notice(tab)


def _save_in() -> Path | None:
    """A server that others can reach writes nothing of its visitors to disk."""
    hosts = [st.get_option("server.address"), *(st.get_option("server.allowedHosts") or [None])]
    return START.save_in if set(hosts) <= _THIS_COMPUTER else None


def _arrive(greeting: Greeting) -> None:
    root, key, problems = _save_in(), greeting.key, []
    if (
        root
        and START.ticket
        and secrets.compare_digest(greeting.ticket.encode(), START.ticket.encode())
    ):
        START.ticket, key = None, restoring.key_of_owner(root, key)

    def make_desk() -> Desk:
        desk, found = restoring.restore(root, key) if root else (Desk(), [])
        is_lost = greeting.had_work and not desk.workspace.has_work
        problems.extend(found or ([_LOST] if is_lost else []))
        return desk

    desk = desks().find_or_make(key, make_desk)
    notice = current.Notice(" ".join(problems), is_problem=True) if problems else None
    st.session_state["tab"] = Tab(desk, key, greeting.table, notice=notice)


def _add_given_file() -> None:
    assert START.file is not None
    tab = current.tab()
    notice = tab.notice
    _have_the_file.add(tab.desk)
    add_file(START.file, START.dataset)
    tab.notice = notice or tab.notice


@st.fragment
def _keep_in_touch() -> None:
    """In a fragment, news from another tab waits for a long test here, and does not stop it."""
    tab = current.tab()
    data = {
        "table": current.table().id,
        "key": tab.key,
        "tab": tab.id,
        "desk": tab.desk_id,
        "news": tab.desk.news_for(tab.id),
        "has_work": tab.desk.workspace.has_work,
    }
    if browser.mount("workspace.touch", data, on_news_change=lambda: None).news:
        st.rerun()


def _show_notice(tab: Tab) -> None:
    """Always one element, so that the plots stay drawn."""
    place, folder, notice = st.empty(), tab.desk.folder, tab.notice
    if folder and folder.failure:
        text = (
            f"Your latest work is not saved: {folder.failure}. It is held while the app runs. Free "
            f"some space for {folder.path}, or save a project on another disk."
        )
        with place.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.error(literal(text), icon=":material/error:")
            st.button("Try again", "notice.retry", on_click=_save_again)
    elif notice:
        with place.container(horizontal=True, vertical_alignment="center", wrap=False):
            if notice.is_problem:
                st.warning(literal(notice.text), icon=":material/warning:")
            else:
                st.markdown(
                    f":small[:primary[:material/info:] {literal(notice.text)}]", width="stretch"
                )
            if notice.offer:
                st.button(
                    f":primary[{notice.offer}]", "notice.accept", on_click=_accept, type="tertiary"
                )
            st.button("Dismiss", "notice.dismiss", on_click=_dismiss, type="tertiary")


def _save_again() -> None:
    desk = current.tab().desk
    if desk.folder:
        desk.folder.save_soon(desk.workspace)
        desk.folder.wait()


def _dismiss() -> None:
    current.tab().notice = None


def _accept() -> None:
    notice = current.tab().notice
    _dismiss()
    if notice and notice.accept:
        state.later(notice.accept)
