"""The file that a command was given."""

import contextlib
from pathlib import Path

from beast_core import InputError, read_table
from beast_core.limits import MAX_BYTES


def read_given(name: str) -> bytes:
    """Read only once, as a pipe requires. If that fails, the reader says why."""
    source: Path | str | bytes = name if name.isprintable() else Path(name)  # never a table's text
    with contextlib.suppress(OSError, ValueError, RuntimeError):
        if (path := Path(name).expanduser()).stat().st_size <= MAX_BYTES:
            with path.open("rb") as file:
                source = file.read(MAX_BYTES + 1)  # a pipe has no size
            if len(source) <= MAX_BYTES:
                return source
    read_table(source)
    raise InputError(f"“{name}” cannot be opened.")
