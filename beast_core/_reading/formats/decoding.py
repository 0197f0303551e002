"""Text in any encoding and with any line ends, as UTF-8 with LF."""

import codecs
import re

import pyarrow as pa
from bs4.dammit import UnicodeDammit

from beast_core._errors import InputError
from beast_core._reading.limits import check_size
from beast_core._reading.notes import EXPORT, Notes
from beast_core.formatting import quoted

_SAMPLE = 1 << 16


def decode(data: bytes, encoding: str | None, notes: Notes) -> bytes:
    data = data.removeprefix(codecs.BOM_UTF8)
    notes.guesses["encoding"] = "utf-8"
    if encoding not in (None, "utf-8") or not _is_utf8(data):
        text, name = _text(data, encoding)
        data = text.encode(errors="replace").removeprefix(codecs.BOM_UTF8)
        check_size(len(data))
        note_encoding(name, text, notes, is_guess=not encoding)
    return _tidy(data, notes)


def _is_utf8(data: bytes) -> bool:
    """Without decoding, where one emoji makes Python spend four bytes on every character."""
    ends = pa.array([0, len(data)]).buffers()[1]
    try:
        pa.LargeStringArray.from_buffers(1, ends, pa.py_buffer(data)).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _text(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if encoding is None:
        if not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)):
            _check_not_binary(data)  # which spares a long search for its encoding
        decoded = UnicodeDammit(data, user_encodings=["utf-8", "cp1252"])
        return decoded.unicode_markup or "", decoded.original_encoding or "utf-8"
    try:
        return data.decode(encoding), encoding
    except UnicodeError:
        raise InputError(
            f"The file is not valid {encoding}. Choose another encoding. If this one is right, "
            "the file is cut off or damaged."
        ) from None


def note_encoding(name: str, text: str, notes: Notes, is_guess: bool) -> None:
    """Only a person can tell a wrong encoding, and only by a word that is not ASCII."""
    notes.guesses["encoding"] = name
    if text.isascii() or (foreign := re.search(r"[^\0-\x7f]", text)) is None:
        return
    around = text[max(foreign.start() - 20, 0) :][:40]
    word = next(word for word in re.split(r'[ \t\r\n,;|"]', around) if not word.isascii())
    notes.sample_word = word
    if is_guess:
        notes.add(f"Read the text as {name}. If {quoted(word)} looks wrong, set the encoding.")


def _check_not_binary(data: bytes) -> None:
    sample = data[:_SAMPLE]
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample))
    if controls > len(sample) / 50 or sample.count(0) > len(sample) / 2:
        raise InputError(f"This is a binary file, not a table. {EXPORT}")


def _tidy(text: bytes, notes: Notes) -> bytes:
    _check_not_binary(text)
    if b"\0" in text:
        notes.add("Removed NUL characters, a sign of padding, of damage or of another encoding.")
        text = text.replace(b"\0", b"")
    if b"\r" in text:
        # CR CR LF is what a Windows program writes when it translates line ends twice.
        text = text.replace(b"\r\r\n", b"\n") if b"\r\r\n" in text[:_SAMPLE] else text
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.removesuffix(b"\x1a")
