"""Hidden rows and formulas' errors in an xlsx or ods sheet, which the workbook library omits."""

import contextlib
import io
import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree
from xml.parsers import expat

from beast_core._reading.notes import Notes
from beast_core.formatting import counted, quoted

_CHUNK = 1 << 24
_OVERLAP = 200
_SIGNS = re.compile(rb"""hidden=["'][1t]|t=["']e["']|:visibility=|value-type=["']error""")
_LONGEST_ERROR = 20
_LAST_ROW = 2**24


def hidden_rows(data: bytes, sheet: str, notes: Notes) -> list[int]:
    """Also notes the errors. Neither is found in an xls file, or in parts that are unusual."""
    scan = _Scan(sheet)
    faults = (zipfile.BadZipFile, KeyError, StopIteration, ValueError, SyntaxError, expat.error)
    with contextlib.suppress(*faults), zipfile.ZipFile(io.BytesIO(data)) as archive:
        part = "content.xml" if "content.xml" in archive.namelist() else _part(archive, sheet)
        if _has_signs(archive, part):
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
            with archive.open(part) as file:
                parser.ParseFile(file)
    if scan.errors:
        row, example = scan.first_error
        notes.add(
            f"Read {counted(scan.errors, 'cell')} with a formula's error as missing, such as "
            f"{quoted(example)} in row {row:,}."
        )
    return scan.hidden


def _part(archive: zipfile.ZipFile, sheet: str) -> str:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}"))
        for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    entry = next(e for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return str(PurePosixPath("/xl", target)).lstrip("/")


def _has_signs(archive: zipfile.ZipFile, part: str) -> bool:
    """Searching is much quicker than parsing, and most sheets have nothing to find."""
    with archive.open(part) as file:
        end = b""
        while chunk := file.read(_CHUNK):
            if _SIGNS.search(end + chunk):
                return True
            end = chunk[-_OVERLAP:]
    return False


class _Scan:
    """Follows the elements of either format. An ods file holds all its sheets in one part."""

    def __init__(self, sheet: str) -> None:
        self.hidden: list[int] = []  # rows, from 1
        self.errors = 0
        self.first_error = 0, ""  # its row and its text
        self._sheet = sheet
        self._in_sheet, self._in_first_error, self._in_value = True, False, False
        self._rows = range(1, 1)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, get = tag.rpartition(":")[2], attributes.get
        self._in_value = tag in ("v", "p")
        if tag == "table":
            self._in_sheet, self._rows = get("table:name") == self._sheet, range(1, 1)
        elif tag in ("row", "table-row"):
            first = int(get("r", self._rows.stop))
            stop = min(first + int(get("table:number-rows-repeated", 1)), _LAST_ROW)
            self._rows = range(first, stop)
            hides = (
                get("hidden") in ("1", "true") or get("table:visibility", "visible") != "visible"
            )
            if self._in_sheet and hides:
                self.hidden += self._rows
        elif tag in ("c", "table-cell"):
            is_error = self._in_sheet and (get("t") == "e" or get("calcext:value-type") == "error")
            self._in_first_error = is_error and not self.errors
            if is_error:
                self.errors += len(self._rows) * int(get("table:number-columns-repeated", 1))

    def text(self, text: str) -> None:
        if self._in_first_error and self._in_value and text.strip():
            self.first_error = self._rows.start, text[:_LONGEST_ERROR]
