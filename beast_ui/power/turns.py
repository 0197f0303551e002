"""Studies take turns, and stand back while the server draws someone's page.

A study is thousands of short NumPy calls. Beside it, another thread waits for Python's global
lock again after each call of its own, and takes many times as long.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SCRIPT_THREAD = "ScriptRunner.scriptThread"  # Streamlit's; it lives while a page runs
_POLL_SECONDS = 0.02
_WORK_SECONDS = 0.02  # between two looks at the other threads
_MAX_PAUSE_SECONDS = 0.3  # so that a study still moves beside someone's long screen

_turn = threading.Lock()
_studying: set[threading.Thread] = set()  # with the turn, or waiting for it


@contextmanager
def own_turn(tick: Callable[[], object]) -> Iterator[Callable[[], None]]:
    """Wait for other studies, then give a `tick` that also pauses for other pages.

    `tick` is called during every wait, so that Cancel works.
    """
    due = 0.0

    def polite_tick() -> None:
        nonlocal due
        tick()
        if (start := time.monotonic()) >= due:
            while _pages_are_running() and time.monotonic() < start + _MAX_PAUSE_SECONDS:
                time.sleep(_POLL_SECONDS)
                tick()
            due = time.monotonic() + _WORK_SECONDS

    _studying.add(threading.current_thread())
    try:
        while not _turn.acquire(timeout=5 * _POLL_SECONDS):
            tick()
        try:
            yield polite_tick
        finally:
            _turn.release()
    finally:
        _studying.discard(threading.current_thread())


def _pages_are_running() -> bool:
    return any(t.name == _SCRIPT_THREAD and t not in _studying for t in threading.enumerate())
