"""Hidden rows and formulas' errors in an xlsx or ods sheet, which the workbook library omits."""

import contextlib
import io
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.etree import ElementTree
from xml.parsers import expat

_CHUNK = 1 << 24
_OVERLAP = 200
_SIGNS = re.compile(rb"""hidden=["'][1t]|t=["']e["']|:visibility=|value-type=["']error""")
_LONGEST_ERROR = 20
_LAST_ROW = 2**24


@dataclass
class SheetMarks:
    hidden: list[int] = field(default_factory=list)  # rows, from 1
    errors: int = 0
    first_error: tuple[int, str] = (0, "")  # its row and its text


def marks_of(data: bytes, sheet: str) -> SheetMarks:
    """None are found in an xls file, or where the parts are not laid out as usual."""
    scan = _Scan(sheet)
    faults = (zipfile.BadZipFile, KeyError, StopIteration, ValueError, SyntaxError, expat.error)
    with contextlib.suppress(*faults), zipfile.ZipFile(io.BytesIO(data)) as archive:
        part = "content.xml" if "content.xml" in archive.namelist() else _part(archive, sheet)
        if _has_signs(archive, part):
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
            with archive.open(part) as file:
                parser.ParseFile(file)
    return scan.marks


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
        self.marks, self._sheet = SheetMarks(), sheet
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
                self.marks.hidden += self._rows
        elif tag in ("c", "table-cell"):
            is_error = self._in_sheet and (get("t") == "e" or get("calcext:value-type") == "error")
            self._in_first_error = is_error and not self.marks.errors
            if is_error:
                self.marks.errors += len(self._rows) * int(get("table:number-columns-repeated", 1))

    def text(self, text: str) -> None:
        if self._in_first_error and self._in_value and text.strip():
            self.marks.first_error = self._rows.start, text[:_LONGEST_ERROR]
