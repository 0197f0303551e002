"""Finds a browser's saved work in the user's data folder."""

from contextlib import suppress
from pathlib import Path

import msgspec
from filelock import Timeout

from beast_ui.dataset import digest
from beast_ui.workspace.desk import Desk
from beast_ui.workspace.folder import CONTENTS, Folder, Saved
from beast_ui.workspace.joining import joined
from beast_ui.workspace.records import DAMAGE
from beast_ui.workspace.table import new_id

_IN_USE = (
    "Your saved work is open in another BEAST Explorer. What you do here is saved beside it, and "
    "joins it at the next start."
)
_UNREADABLE = "The work saved in {} is damaged, or is from a later release. It was left as it is."


def restore(root: Path, key: str) -> tuple[Desk, list[str]]:
    """The desk, and a sentence on each part of the work that could not be opened.

    A browser has several folders if it used two servers at once. They become one here.
    """
    opened, problems = [], []
    for path in _folders(root, key):
        folder = Folder(path, key)
        try:
            opened.append(Desk(folder.open(), folder))
        except Timeout:
            problems.append(_IN_USE)
        except DAMAGE:
            problems.append(_UNREADABLE.format(path))
    if not opened:
        return Desk(folder=Folder(root / f"{digest(key)}-{new_id()[:8]}", key)), problems
    for other in opened[1:]:
        _move(other, into=opened[0])
    return opened[0], problems


def _move(other: Desk, into: Desk) -> None:
    assert other.folder and into.folder
    with suppress(*DAMAGE):  # then both folders stay
        for reading in other.workspace.readings:
            reading.source = reading.dataset()
        into.change(lambda workspace: joined(workspace, other.workspace))
        into.folder.wait()
        if not into.folder.failure:
            other.folder.delete()


def key_of_owner(root: Path, key: str) -> str:
    """For the user who started the server: this key if it has work, else that of the latest work.

    A browser has another key at another port, and none after its storage was cleared.
    """
    for path in [*_folders(root, key), *reversed(_folders(root))]:
        with suppress(*DAMAGE):
            return msgspec.json.decode((path / CONTENTS).read_bytes(), type=Saved).key
    return key


def _folders(root: Path, key: str | None = None) -> list[Path]:
    """The latest last. Their names do not give the key away, since the page shows them."""
    found = root.glob(f"{digest(key) if key else '*'}-*/{CONTENTS}")
    return [path.parent for path in sorted(found, key=lambda path: path.stat().st_mtime)]
