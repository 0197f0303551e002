"""What the commands write: files, whole or not at all, and notes."""

import os
import shutil
import signal
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from beast_core import InputError

_STOP_SIGNALS = [stop for stop in signal.Signals if stop.name in ("SIGTERM", "SIGHUP")]


def check_output(out: Path, source: Path) -> Path:
    try:
        if out.exists() and not out.is_file():
            raise InputError(f"--out must name a file, and “{out}” is not one.")
        if out.exists() and source.exists() and out.samefile(source):
            raise InputError(f"--out would overwrite the input “{source}”. Choose another name.")
        # Through a link, the file that it points to is replaced.
        target = out.resolve()
        tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise _unwritable(out, error) from None
    return target


def write_whole(write: Callable[[TextIO], object], out: Path) -> None:
    """A rename is atomic, so `out` is either as it was or complete."""
    draft = out.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with _removed_afterwards(draft):
            with _create_like(draft, out) as file:
                write(file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(out)
    except OSError as error:
        raise _unwritable(out, error) from None


@contextmanager
def _removed_afterwards(draft: Path) -> Iterator[None]:
    """Also after the signals that would end Python without running `finally`."""

    def leave(number: int, frame: object) -> None:
        draft.unlink(missing_ok=True)  # at once, since a second signal may follow
        sys.exit(128 + number)

    # Under nohup, SIGHUP is ignored and must stay so.
    fatal = [stop for stop in _STOP_SIGNALS if signal.getsignal(stop) == signal.SIG_DFL]
    for stop in fatal:
        signal.signal(stop, leave)
    try:
        yield
    finally:
        draft.unlink(missing_ok=True)
        for stop in fatal:
            signal.signal(stop, signal.SIG_DFL)


def _create_like(draft: Path, out: Path) -> TextIO:
    """A new file that is at no moment open to more people than `out`, if that exists."""
    if sys.platform == "win32" or not out.exists():
        return draft.open("x", encoding="utf-8", newline="")
    old = out.stat()
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, old.st_mode & 0o600)
    # The old mode is safe only with the old group. Failing that, the draft stays private.
    with suppress(OSError):
        os.fchown(descriptor, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
        shutil.copystat(out, draft)
    return os.fdopen(descriptor, "w", encoding="utf-8", newline="")


def _unwritable(out: Path, error: OSError) -> InputError:
    return InputError(f"“{out}” cannot be written: {error.strerror}. Choose another --out.")


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {printable(note)}", file=sys.stderr)


def printable(text: str) -> str:
    """A column's name must not send commands to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
