"""The bytes of a source, unpacked."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any, TypeAlias

from beast_core._errors import InputError
from beast_core._reading.limits import check_count, check_size
from beast_core._reading.notes import AGAIN, Notes
from beast_core.formatting import named, quoted

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

_CHUNK = 1 << 24
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_PACKERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def load(source: Source, notes: Notes) -> tuple[bytes, bool]:
    """The bytes, and whether the source was text, which makes them UTF-8."""
    if isinstance(source, str) and ("\n" in source or "\r" in source):
        return _content(source.encode(errors="replace")), True
    is_text = isinstance(source, io.TextIOBase)
    return _content(source) if is_text else _unpack(_content(source), notes), is_text


def _content(source: Source) -> bytes:
    if isinstance(source, bytes):
        check_size(len(source))
        return source
    if isinstance(source, str | os.PathLike):
        return _read_path(os.fspath(source))
    if not hasattr(source, "read"):
        raise InputError(f"source must be a path or an open file, not a {type(source).__name__}.")
    try:
        if getattr(source, "seekable", bool)():
            source.seek(0)  # an upload that was read before is at its end
        return _read_all(source)
    except InputError:
        raise
    except UnicodeError:
        raise InputError("The file was opened in the wrong encoding. Open it with 'rb'.") from None
    except _DAMAGE as error:
        raise InputError(f"The open file cannot be read: {error}") from None


def _read_path(name: str) -> bytes:
    if re.match(r"[a-zA-Z][\w+.-]+://", name):
        raise InputError("Addresses are never fetched. Download the file, and give its path.")
    try:
        path = Path(name).expanduser()
        check_size(size := path.stat().st_size)
        with path.open("rb") as file:
            return file.read() if size else _read_all(file)  # a pipe has no size
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file “{name}”. Check its name and folder.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"“{name}” cannot be opened: {reason}.") from None


def _read_all(file: Any) -> bytes:
    content, line_ends = io.BytesIO(), 0
    while chunk := file.read(_CHUNK):
        chunk = chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
        check_size(content.tell() + len(chunk))
        check_count(line_ends := line_ends + chunk.count(b"\n"))
        content.write(chunk)
    return content.getvalue()


def _unpack(data: bytes, notes: Notes) -> bytes:
    try:
        for magic, packer in _PACKERS.items():
            if re.match(magic, data):
                with packer.open(io.BytesIO(data)) as file:
                    data = _read_all(file)
                break
        return _unzip(data, notes) if data.startswith(b"PK\x03\x04") else data
    except InputError:
        raise
    except RuntimeError:
        raise InputError(
            "The archive has a password or an unusual compression. Unpack it first."
        ) from None
    except _DAMAGE:
        raise InputError(
            f"The file is cut off or damaged: it cannot be unpacked. {AGAIN}"
        ) from None


def _unzip(data: bytes, notes: Notes, nested: bool = False) -> bytes:
    """A workbook as it is, or the one file in another archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if _WORKBOOK_PARTS & {name.lower().replace("\\", "/") for name in archive.namelist()}:
            check_size(sum(part.file_size for part in archive.infolist()), workbook=True)
            if archive.testzip():  # which also shows that the stated sizes are true
                raise zipfile.BadZipFile
            return data
        files = [
            part
            for part in archive.infolist()
            if not part.is_dir() and not re.search(r"^__MACOSX/|(^|/)\.", part.filename)
        ]
        if len(files) != 1 or nested:
            raise InputError(
                f"This archive holds {named([part.filename for part in files]) or 'nothing'}, "
                "not one table. Unpack it, and choose the file with the table."
            )
        check_size(files[0].file_size)
        notes.add(f"Read {quoted(files[0].filename)} from the archive.")
        with archive.open(files[0]) as file:
            content = _read_all(file)
    return _unzip(content, notes, nested=True) if content.startswith(b"PK\x03\x04") else content
