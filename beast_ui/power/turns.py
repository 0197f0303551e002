"""Studies take turns, and stand back while the server draws someone's page.

A study is thousands of short NumPy calls. Beside it, another thread waits for Python's global
lock again after each call of its own, and takes many times as long.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_POLL_SECONDS = 0.02
_WORK_SECONDS = 0.02  # between two looks at the other threads
_MAX_PAUSE_SECONDS = 0.3  # so that a study still moves beside someone's long screen

_turn = threading.Lock()
_drawing: set[object] = set()  # an entry for each page that is being drawn


@contextmanager
def drawing_a_page() -> Iterator[None]:
    """A study's slices run in a fragment, outside this, and so never wait for themselves."""
    _drawing.add(page := object())
    try:
        yield
    finally:
        _drawing.discard(page)


@contextmanager
def taking_a_turn(tick: Callable[[], object]) -> Iterator[Callable[[], None]]:
    """Wait for other studies, then give a `tick` that also pauses for other pages.

    `tick` is called during every wait, so that Cancel works.
    """
    due = 0.0

    def polite_tick() -> None:
        nonlocal due
        tick()
        if (start := time.monotonic()) >= due:
            while _drawing and time.monotonic() < start + _MAX_PAUSE_SECONDS:
                time.sleep(_POLL_SECONDS)
                tick()
            due = time.monotonic() + _WORK_SECONDS

    while not _turn.acquire(timeout=5 * _POLL_SECONDS):
        tick()
    try:
        yield polite_tick
    finally:
        _turn.release()
