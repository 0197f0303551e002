"""A workspace saved as it goes, in a folder that only its user can read.

The large members never change, and are written first. The contents that name them come last, by a
rename. So after a crash the folder holds one whole state.
"""

import os
import shutil
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import msgspec
from filelock import FileLock

from beast_core import InputError
from beast_core.formatting import quoted
from beast_ui.dataset import Dataset
from beast_ui.learn.coursework import Coursework
from beast_ui.release import fingerprint
from beast_ui.workspace import records
from beast_ui.workspace.reading import About, Reading
from beast_ui.workspace.workspace import Workspace

CONTENTS, _LOCK = "workspace.json", "lock"


class Saved(msgspec.Struct):
    """What the contents of every version begin with."""

    version: int
    key: str  # the browser's


class _Saved(Saved):
    contents: records.Contents
    checked_by: str  # the library's fingerprint, for which the checks hold
    checks: Mapping[str, str]
    coursework: Coursework = msgspec.field(default_factory=Coursework)  # which no project holds


class Folder:
    def __init__(self, path: Path, key: str) -> None:
        self.path, self._key = path, key
        self.failure: str | None = None  # why the last save did not succeed
        # Two servers must not write to one folder. The system frees the lock when its process ends.
        self._lock = FileLock(path / _LOCK, blocking=False, mode=0o600, thread_local=False)
        self._writer = ThreadPoolExecutor(1)  # Python waits for it before it exits
        self._latest: Workspace | None = None

    def open(self) -> Workspace:
        """Raises Timeout if another server has it, and one of DAMAGE if it cannot be read."""
        self._lock.acquire()
        try:
            saved = msgspec.json.decode(_read(self.path, CONTENTS), type=_Saved)
            if saved.version != records.VERSION:
                raise ValueError("A later release has saved it.")
            workspace = records.workspace_of(
                saved.contents, partial(_read, self.path), self._reading
            )
        except records.DAMAGE:
            self._lock.release()
            raise
        checks = saved.checks if saved.checked_by == fingerprint() else {}
        return replace(workspace, checks=checks, coursework=saved.coursework)

    def save_soon(self, workspace: Workspace) -> None:
        """Returns at once. Of several changes that wait, only the last is written."""
        if workspace.has_work or self._lock.is_locked or self._latest:
            self._latest = workspace
            self._writer.submit(self._save_if_latest, workspace)

    def wait(self) -> None:
        self._writer.submit(lambda: None).result()

    def delete(self) -> None:
        self._latest = None
        self._writer.submit(self._delete).result()

    def _delete(self) -> None:
        (self.path / CONTENTS).unlink(missing_ok=True)  # first, so that no half of it is opened
        self._lock.release(force=True)
        if self.path.exists():
            shutil.rmtree(self.path)
        self.failure = None

    def _save_if_latest(self, workspace: Workspace) -> None:
        if workspace is not self._latest:
            return
        try:
            self._save(workspace)
        except records.DAMAGE as error:
            self.failure = getattr(error, "strerror", None) or str(error)
        else:
            self.failure = None

    def _save(self, workspace: Workspace) -> None:
        for folder in (self.path.parent, self.path):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self._lock.is_locked:
            self._lock.acquire()
        present = {path.name for path in self.path.iterdir()}
        members = records.members_of(workspace)
        for name in members.keys() - present:
            self._write(name, members[name]())
        for reading in workspace.readings:
            if _file_member(reading.about) not in present:
                self._write_file(reading)

        digests = {finding.result.digest for finding in workspace.findings}
        checks = {digest: text for digest, text in workspace.checks.items() if digest in digests}
        contents = records.contents_of(workspace)
        saved = _Saved(
            records.VERSION, self._key, contents, fingerprint(), checks, workspace.coursework
        )
        self._write(CONTENTS, msgspec.json.encode(saved))

        files = {_file_member(reading.about) for reading in workspace.readings}
        for name in present - {CONTENTS, _LOCK, *members, *files}:
            (self.path / name).unlink(missing_ok=True)
        for reading in workspace.readings:
            reading.source = partial(_load, self.path, reading.about)

    def _write_file(self, reading: Reading) -> None:
        """The file itself, so that it can be read in another way after a restart."""
        if isinstance(reading.source, Dataset) and (file := reading.source.file):
            self._write(_file_member(reading.about), msgspec.msgpack.encode(file.content))

    def _write(self, name: str, data: bytes) -> None:
        descriptor, draft = tempfile.mkstemp(dir=self.path)  # which only this user can read
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(descriptor)
            Path(draft).replace(self.path / name)
        finally:
            Path(draft).unlink(missing_ok=True)

    def _reading(self, about: About) -> Reading:
        return Reading(about, partial(_load, self.path, about))


def _file_member(about: About) -> str:
    """MessagePack tells pasted text from a file's bytes, which are read differently."""
    return f"file-{about.origin}.msgpack"


def _read(folder: Path, name: str) -> bytes:
    return (folder / name).read_bytes()


def _load(folder: Path, about: About) -> Dataset:
    content = None
    with suppress(OSError, msgspec.MsgspecError):  # a project's table has no file
        content = msgspec.msgpack.decode(_read(folder, _file_member(about)))
    try:
        return records.dataset_of(about, partial(_read, folder), content)
    except records.DAMAGE:
        raise InputError(
            f"The saved copy of {quoted(about.title)} is missing or damaged. Upload the file again."
        ) from None
