"""Streamlit's session state: queued work, and widgets that show a value held elsewhere."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, NoReturn, TypeAlias, TypeVar, cast

import streamlit as st

T = TypeVar("T")
Writes: TypeAlias = dict[str, Any]  # new entries of the session state


def stored(key: str, default: Callable[[], T]) -> T:
    if key not in st.session_state:
        st.session_state[key] = default()
    return cast(T, st.session_state[key])


def peek(key: str) -> Any:
    """An entry, or None. At any other access to the session state a click can stop a callback."""
    return st.session_state.to_dict().get(key)


@dataclass
class _Pending:
    work: list[Callable[[], Writes | None]] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)


def later(work: Callable[..., Writes | None], /, *arguments: Any, **options: Any) -> None:
    """Leave work to `catch_up`. Streamlit does not repeat a callback that a click has stopped."""
    pending: _Pending = peek("pending") or stored("pending", _Pending)
    pending.work.append(cache(partial(work, *arguments, **options)))


def catch_up() -> None:
    """Do the work in order, and once: after a stopped run, the next one writes its result."""
    pending = stored("pending", _Pending)
    with pending.lock:
        while pending.work:
            try:
                st.session_state.update(pending.work[0]() or {})
            except Exception:  # not a stop, so it would fail in every run
                del pending.work[0]
                raise
            del pending.work[0]


@contextmanager
def on_page(name: str) -> Iterator[None]:
    """Tells `bound` whether the browser already has this page's widgets."""
    if (peek("page") or [None])[0] != name:
        st.session_state["page"] = [name]  # a new object for each stay on a page
    if st.session_state.get("drawn_page") != name:
        st.session_state["drawn_page"] = None
    callbacks = _callbacks()
    for key in callbacks.keys() - st.session_state.to_dict().keys():  # widgets that are gone
        callbacks.pop(key, None)
    yield
    st.session_state["drawn_page"] = name


def stop() -> NoReturn:
    """End the page early. Streamlit then keeps the state of widgets that the browser drops."""
    st.session_state["drawn_page"] = None
    st.stop()


def bound(key: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value`, and hand a change to `store`.

    The value lives outside the widget, so it survives a page switch and code can set it.
    """
    # The browser builds a page's widgets afresh, and shows their defaults unless told otherwise.
    # Telling it on every run would wipe out what someone is typing.
    arriving = st.session_state.get("drawn_page") is None
    if arriving or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        nonlocal value
        # A widget that has just left the page can report its old value as a change.
        if (new := peek(key)) != value:
            value = new
            store(new)

    _callbacks()[key] = changed
    return {"key": key, "on_change": partial(_call_back, key)}


def _callbacks() -> dict[str, Callable[[], None]]:
    """Streamlit never drops a widget's callback, and with ours it would keep every past table."""
    return stored("callbacks", dict)


def _call_back(key: str) -> None:
    if changed := (peek("callbacks") or {}).get(key):
        changed()


def bound_box(key: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """`bound` for a number box with limits.

    The browser keeps an entry that it refused, whatever it is told. So another table, or a value
    that code has set, gets a new box.
    """
    tab = peek("tab")
    table = tab.table_id if tab else ""

    def current() -> str:
        return f"{key}.{stored('boxes', Counter[str])[key]}.{table}"

    if st.session_state.get(current(), value) != value:
        renew_box(key)
    return bound(current(), value, store)


def renew_box(key: str) -> None:
    peek("boxes")[key] += 1


def change(key: str, **changes: Any) -> None:
    """Replace fields of the frozen record that is stored under `key`."""
    st.session_state[key] = replace(st.session_state[key], **changes)


def bound_field(key: str, record: object, name: str) -> dict[str, Any]:
    """`bound` for a field of the record under "page.record". Its widget's key is "page.name"."""
    page = key.partition(".")[0]
    return bound(f"{page}.{name}", getattr(record, name), lambda new: change(key, **{name: new}))
