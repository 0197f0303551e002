"""One sheet of an xlsx, xls or ods workbook as a grid."""

import io
import re
import zipfile
from dataclasses import replace

from beast_core._errors import InputError
from beast_core._reading import limits
from beast_core._reading.formats import isolation
from beast_core._reading.formats.delimited import read_sheet
from beast_core._reading.formats.sheet_marks import hidden_rows
from beast_core._reading.grid import CellGrid
from beast_core._reading.notes import Notes
from beast_core._reading.options import ReadOptions
from beast_core.formatting import counted, named, quoted

_STRAY_CELLS = "If the table is smaller, delete the stray cells far below it or to its right."


def recognises(data: bytes, is_text: bool) -> bool:
    return not is_text and data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(data: bytes, options: ReadOptions, notes: Notes) -> CellGrid:
    sheet = options.sheet
    tells_merges = not _is_ods(data)  # the library raises when asked for those of an ods file
    try:
        arguments = [sheet, limits.MAX_CELLS, tells_merges]
        summary, text = isolation.run("sheet_to_csv.py", arguments, data)
    except ChildProcessError as error:
        raise InputError(_failure(data, str(error))) from None
    limits.check_size(len(text))
    names = notes.sheets = summary["sheets"]
    if "sheet" not in summary:
        raise InputError(f"The workbook has no sheet {sheet!r}. Choose from {named(names)}.")
    name = notes.guesses["sheet"] = summary["sheet"]
    others = [other for other in names if other != name]
    if not summary["width"]:
        advice = f"Choose from {named(others)}." if others and sheet is not None else ""
        raise InputError(f"Sheet {quoted(name)} is empty. {advice or 'Choose another file.'}")
    try:
        limits.check_shape(summary["height"], summary["width"])
    except InputError as error:
        raise InputError(f"{error} {_STRAY_CELLS}") from None
    if others and sheet is None:
        notes.add(f"Read sheet {quoted(name)}. The workbook also has {named(others)}.")
    if summary["merged"]:
        merged = counted(summary["merged"], "merged cell")
        notes.add(f"Repeated the value of {merged} in each row that it spans.")
    return replace(read_sheet(text, summary["width"]), hidden=hidden_rows(data, name, notes))


def _is_ods(data: bytes) -> bool:
    return data.startswith(b"PK") and "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()


def _failure(data: bytes, errors: str) -> str:
    if "ModuleNotFoundError" in errors:
        return "Reading workbooks needs the python-calamine package. Install it."
    if _is_ods(data):
        return (  # the library gives no cause for an ods file
            "The workbook is damaged, has a password, or has a sheet that spans more than the "
            f"limit of {limits.MAX_CELLS:,} cells. Save just the table as xlsx or CSV."
        )
    if re.search("memory|capacity overflow|too many|exceed", errors, re.IGNORECASE):
        return (
            f"The sheet is too large to load, and the limit is {limits.MAX_CELLS:,} cells. "
            f"{limits.ADVICE} {_STRAY_CELLS}"
        )
    if "PasswordError" in errors:
        return "The workbook has a password. Save a copy without it."
    return (
        "The file is cut off or damaged, or is a document other than a workbook. "
        "Save it again as xlsx or CSV."
    )
