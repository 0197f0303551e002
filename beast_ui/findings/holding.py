"""Work that the server holds between sessions: in memory, within a budget, and not for ever."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from beast_ui.dataset import Dataset
from beast_ui.findings.desk import Desk
from beast_ui.state import Writes

HOURS = 24
_MAX_BYTES, _MAX_BROWSERS, _MAX_TABS = 2 * 10**9, 1_000, 4
_FINDING_BYTES, _TEST_BYTES = 300_000, 200
_SWEEP_SECONDS = 600


@dataclass(frozen=True, eq=False)
class Held:
    desk: Desk
    tabs: dict[str, Writes] = field(default_factory=dict)  # each one's table and view, latest last
    has_work: bool = False
    expires: float = 0
    size: int = 0

    def tab(self, id: str) -> Writes:
        """A new tab begins where the latest one was."""
        return self.tabs.get(id) or next(reversed(self.tabs.values()), {})


class Holding:
    """By each browser's secret token."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._held: dict[str, Held] = {}  # the longest unused first

    def get(self, token: str) -> Held | None:
        self.sweep()
        return self._held.get(token)

    def put(self, token: str, desk: Desk, tab: str, entries: Writes, has_work: bool) -> None:
        with self._lock:
            before = self._held.pop(token, Held(desk))
            others = [own for own in before.tabs.items() if own[0] != tab]
            tabs = dict([*others[1 - _MAX_TABS :], (tab, entries)])
            # Old tabs go first, and then all of it: others must not pay for one huge table.
            for kept in (tabs, {tab: entries}):
                if (size := _size(desk, kept)) <= _MAX_BYTES:
                    expires = self._clock() + 3_600 * HOURS
                    self._held[token] = Held(desk, kept, has_work or before.has_work, expires, size)
                    break
            # Visitors who only looked make room before those with a table or findings.
            for name in sorted(self._held, key=lambda name: self._held[name].has_work):
                total = sum(own.size for own in self._held.values())
                if total <= _MAX_BYTES and len(self._held) <= _MAX_BROWSERS:
                    break
                if name != token:
                    del self._held[name]

    def forget(self, token: str) -> None:
        with self._lock:
            self._held.pop(token, None)

    def sweep(self) -> None:
        with self._lock:
            self._held = {k: own for k, own in self._held.items() if own.expires > self._clock()}

    def keep_sweeping(self) -> None:
        """So that a table also goes when nobody visits."""
        self.sweep()
        timer = threading.Timer(_SWEEP_SECONDS, self.keep_sweeping)
        timer.daemon = True
        timer.start()


def _size(desk: Desk, tabs: dict[str, Writes]) -> int:
    study = desk.study
    findings = {*study.findings, *study.saved, *(own for _, own in study.removed)}

    def datasets() -> Iterator[Dataset]:
        yield from (finding.table for finding in findings)
        for own in (own for entries in tabs.values() for own in entries.values()):
            yield from (own, own.whole) if isinstance(own, Dataset) else ()

    tests = sum(len(own.tests) + len(own.screens) for own in list(desk.searches.values()))
    tables = sum(own.nbytes for own in set(datasets()))
    return tables + _FINDING_BYTES * len(findings) + _TEST_BYTES * tests
