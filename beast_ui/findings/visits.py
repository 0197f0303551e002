"""A new session takes up the work of its browser, which a cookie names. No address holds it."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from urllib.parse import urlsplit

import streamlit as st

from beast_ui import state
from beast_ui.data import session
from beast_ui.findings.desk import Desk, desk
from beast_ui.findings.holding import HOURS, Holding
from beast_ui.findings.opening import SET_ASIDE
from beast_ui.findings.study import Project

_KEY = "visit"
_HELD = (
    "dataset",
    "own_dataset",
    "view",
    "view.dataset",
    "view.last",
    "screen.choices",
    "link.seen",
    SET_ASIDE,
)
_COOKIE = re.compile(r"([0-9a-f]{64})-([0-9a-f]{8})-([01])")
# Tabs share the cookie, so each names itself again just before it reloads.
_JS = """
export default function ({ data }) {
  const secure = location.protocol === "https:" ? "; Secure" : "";
  const write = () => {
    document.cookie = `${data}; Path=/; Max-Age=2592000; SameSite=Strict${secure}`;
  };
  write();
  window.addEventListener("pagehide", write);
  return () => window.removeEventListener("pagehide", write);
}
"""
_HIDDEN = "<style>div:has(> .st-key-visit-cookie), .st-key-visit-cookie { display: none }</style>"
_LOST = (
    "Your earlier table and findings could not be restored: the server was restarted, they were "
    f"unused for {HOURS} hours, or it needed their memory. If you saved a project, upload it."
)

_opening: Project | None = None


@dataclass
class _Visit:
    token: str
    tab: str
    is_lost: bool = False


def open_on(project: Project) -> None:
    """Start every new visitor on this project. Only the launcher calls it."""
    global _opening
    _opening = project


@cache
def _holding() -> Holding:
    holding = Holding()
    holding.keep_sweeping()
    return holding


@contextmanager
def holding_work() -> Iterator[None]:
    """Around a page. Work is held before it too, since a long test may be running at the reload."""
    visit = state.peek(_KEY) or _arrive()
    state.catch_up()
    has_work = _hold(visit)
    with st.container(key="visit-cookie"):
        st.html(_HIDDEN)
        cookie = f"{_cookie_name()}={visit.token}-{visit.tab}-{int(has_work)}"
        st.components.v2.component("cookie", js=_JS)(data=cookie, key="visit.cookie")
    place = st.empty()
    visit.is_lost &= not has_work
    if visit.is_lost:
        with place.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(_LOST, icon=":material/history:")
            st.button("Dismiss", "visit.dismiss", on_click=setattr, args=(visit, "is_lost", False))
    try:
        yield
    finally:
        _hold(state.peek(_KEY) or visit)


def forget() -> None:
    """Another tab that is still open keeps its table, under a token that this one gives up."""
    own, visit = desk(), st.session_state.get(_KEY)
    own.study, own.searches = Desk().study, {}
    if visit:
        _holding().forget(visit.token)
    st.session_state.clear()
    st.session_state[_KEY] = _Visit(secrets.token_hex(32), secrets.token_hex(4))


def _cookie_name() -> str:
    """A cookie ignores ports, and two apps on one computer must not overwrite each other's."""
    return f"beast_{urlsplit(st.context.url or '').port or ''}"


def _arrive() -> _Visit:
    found = _COOKIE.fullmatch(str(st.context.cookies.get(_cookie_name(), "")))
    held = _holding().get(found[1]) if found else None
    # A token that the server did not make is never adopted.
    visit = _Visit(found[1] if found and held else secrets.token_hex(32), secrets.token_hex(4))
    if found and held:
        entries: state.Writes = held.tab(found[2]) | {"desk": held.desk}
        entries["view.last"] = dict(entries.get("view.last", {}))
    else:
        entries = {"desk": (own := Desk())}
        if _opening:
            entries |= own.open(_opening) | session.using(_opening.dataset)
        visit.is_lost = bool(found and found[3] == "1")
    st.session_state.update(entries)
    st.session_state[_KEY] = visit  # last, so that a stopped run arrives again
    return visit


def _hold(visit: _Visit) -> bool:
    """Says whether there is anything whose loss the visitor should hear of."""
    own, now = desk(), st.session_state.to_dict()
    entries = {key: now[key] for key in _HELD if now.get(key) is not None}
    tables = {entries.get("own_dataset"), entries.get("dataset")} - {None, state.opening()}
    tables -= {_opening and _opening.dataset}
    findings = own.study.findings not in ((), _opening and _opening.study.findings)
    has_work = findings or any(table and table.example is None for table in tables)
    _holding().put(visit.token, own, visit.tab, entries, has_work)
    return has_work
