"""Every browser's desk, by its key: in memory, within a budget, and not for ever."""

import threading
import time
from collections.abc import Callable
from functools import cache
from weakref import WeakValueDictionary

from beast_ui.workspace.desk import Desk

HOURS = 24
_MAX_BYTES, _MAX_BROWSERS = 2 * 10**9, 1_000
_SWEEP_SECONDS = 600


class Desks:
    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock, self._lock = clock, threading.RLock()
        self._held: dict[str, Desk] = {}
        # An open tab keeps its desk alive, and the browser's other tabs must find that one.
        self._alive: WeakValueDictionary[str, Desk] = WeakValueDictionary()

    def find(self, key: str) -> Desk | None:
        return self._alive.get(key)

    def find_or_make(self, key: str, make: Callable[[], Desk]) -> Desk:
        with self._lock:
            desk = self.find(key) or make()
            self.hold(key, desk)
            return desk

    def hold(self, key: str, desk: Desk) -> None:
        with self._lock:
            desk.last_used = self._clock()
            self._held[key] = self._alive[key] = desk
            self._make_room(for_key=key)

    def _make_room(self, for_key: str) -> None:
        """Visitors who only looked go first, and then those who have been away longest."""
        sizes = {key: desk.nbytes for key, desk in self._held.items()}
        total = sum(sizes.values())
        order = {key: (d.workspace.has_work, d.last_used) for key, d in self._held.items()}
        for key in sorted(order, key=order.__getitem__):
            if total <= _MAX_BYTES and len(self._held) <= _MAX_BROWSERS:
                break
            if key != for_key and self._may_go(key):
                del self._held[key]
                total -= sizes[key]

    def sweep(self) -> None:
        with self._lock:
            for key, desk in list(self._held.items()):
                if desk.last_used + 3_600 * HOURS <= self._clock() and self._may_go(key):
                    del self._held[key]

    def _may_go(self, key: str) -> bool:
        """Work that is saved takes little memory, and its folder stays locked for this server."""
        desk = self._held[key]
        return not (desk.folder and desk.workspace.has_work)

    def keep_sweeping(self) -> None:
        """So that a table also goes when nobody visits."""
        self.sweep()
        timer = threading.Timer(_SWEEP_SECONDS, self.keep_sweeping)
        timer.daemon = True
        timer.start()


@cache
def desks() -> Desks:
    held = Desks()
    held.keep_sweeping()
    return held
