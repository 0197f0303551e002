"""Where one browser's workspace is held. Its tabs change it here, one at a time."""

import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Hashable
from dataclasses import replace

from beast_core import InputError
from beast_core.simulation import Study
from beast_ui.dataset import Dataset
from beast_ui.workspace.folder import Folder
from beast_ui.workspace.table import new_id
from beast_ui.workspace.workspace import MAX_ITEMS, MAX_TABLES, Change, Workspace

_MAX_HELD_BYTES = 500 * 10**6  # beyond which a workspace that is not on disk takes no more tables
_FINDING_BYTES, _TEST_BYTES = 1_000_000, 200


class Desk:
    def __init__(self, workspace: Workspace | None = None, folder: Folder | None = None) -> None:
        self.workspace, self.folder = workspace or Workspace(), folder
        self.id = new_id()  # a page that knows another id shows work that is no longer here
        self.last_used = time.time()
        self.recent: deque[Dataset] = deque(maxlen=2)  # so that a reload need not prepare it again
        self.cancelled: set[int] = set()  # the hashes of the long work that waits for a click
        self.studies: dict[Hashable, Study] = {}  # of the Power page, the most recent last
        self._lock = threading.RLock()
        self._changes: Counter[str] = Counter()  # by tab
        self._threads: list[threading.Thread] = []

    def change(self, how: Change, tab: str = "") -> Workspace:
        """`how` must be quick, since other tabs wait for it. It is saved in the background."""
        with self._lock:
            changed = how(self.workspace)
            if changed != self.workspace:
                self.workspace = _within_limits(changed, self.workspace)
                self._changes[tab] += 1
                if self.folder:
                    self.folder.save_soon(self.workspace)
            return self.workspace

    def news_for(self, tab: str) -> str:
        """It differs whenever something has happened that this tab did not do."""
        with self._lock:
            by_others = self._changes.total() - self._changes[tab]
        return f"{by_others} {bool(self.folder and self.folder.failure)}"

    def in_background(self, work: Callable[[], None]) -> None:
        thread = threading.Thread(target=work, daemon=True)
        thread.start()
        with self._lock:
            self._threads = [*(other for other in self._threads if other.is_alive()), thread]

    def settled(self) -> Workspace:
        """The workspace, once the work in the background is done."""
        for thread in self._threads:
            thread.join()
        return self.workspace

    def forget(self) -> None:
        with self._lock:
            if self.folder:
                self.folder.delete()
            self.workspace, self.id = Workspace(), new_id()
            self.recent.clear()
            self.cancelled.clear()
            self.studies.clear()

    @property
    def nbytes(self) -> int:
        """Roughly what it holds in memory."""
        workspace = self.workspace
        prepared = sum(dataset.nbytes for dataset in list(self.recent) if dataset.steps)
        tests = sum(len(search.tests) for search in workspace.searches.values())
        findings = _FINDING_BYTES * len(workspace.items)
        return _held_bytes(workspace) + prepared + findings + _TEST_BYTES * tests


def _held_bytes(workspace: Workspace) -> int:
    held = {r.about.id: r.about.nbytes for r in workspace.readings if r.is_only_in_memory}
    return sum(held.values())


def _within_limits(changed: Workspace, before: Workspace) -> Workspace:
    """What does not fit is refused. Nothing but Undo gives way to it."""
    if len(changed.tables) > MAX_TABLES:
        raise InputError(f"A workspace holds {MAX_TABLES} tables. Remove one on the Data page.")
    if len(changed.items) > MAX_ITEMS:
        raise InputError(f"A workspace holds {MAX_ITEMS} findings and texts. Remove one first.")
    if changed.readings <= before.readings or _held_bytes(before) <= _MAX_HELD_BYTES:
        return changed
    is_growing = _count_files(changed) > _count_files(before)
    if is_growing and _held_bytes(replace(before, undos=())) > _MAX_HELD_BYTES:
        raise InputError(
            f"Your tables take over {_MAX_HELD_BYTES // 10**6} MB of this server's memory. Save a "
            "project, and remove a table on the Data page."
        )
    return replace(changed, undos=())


def _count_files(workspace: Workspace) -> int:
    return len({table.about.id for table in workspace.every_table if not table.about.example})
