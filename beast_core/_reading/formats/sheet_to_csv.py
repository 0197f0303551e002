"""A script: one sheet of a workbook as CSV.

The workbook library lays out every cell between a sheet's corners, and aborts when it cannot, so
`isolation` runs this.
"""

import csv
import datetime as dt
import io
import itertools
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import python_calamine as calamine

_ENOUGH_ROWS = 8
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_MERGES_ON_REQUEST = hasattr(calamine, "MergedCellsNotLoaded")  # from python-calamine 0.12


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A stored number must not be open to doubt, as the text "1.234" is.
        return f"{text}0" if text[-4:-3] == "." and _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(cell, dt.timedelta) and cell.days < 0:
        return f"-{-cell}"
    return str(cell).replace("\r", "").replace("\n", " ")


def _rows_with_numbers(sheet: calamine.CalamineSheet) -> int:
    rows = itertools.islice(sheet.iter_rows(), 1_000) if sheet.width else ()
    numeric = re.compile(r"[-+$€£]?\d[\d.,:/ %-]*").fullmatch
    return sum(sum(bool(numeric(_text(cell))) for cell in row[:50]) > 1 for row in rows)


def _first_table(sheets: Iterable[calamine.CalamineSheet], count: int) -> calamine.CalamineSheet:
    """Covers and notes come before the data, and have few numbers."""
    best, most = None, (-1, 0)
    for sheet in sheets:
        score = (_rows_with_numbers(sheet) if count > 1 else 0, sheet.height * sheet.width)
        if score > most:
            best, most = sheet, score
        if score[0] >= _ENOUGH_ROWS:
            break
    assert best is not None
    return best


def _rows(sheet: calamine.CalamineSheet, merged: list[Any]) -> Iterator[list[str]]:
    """From the sheet's first row. A cell merged downwards gives its value to each of its rows."""
    left = sheet.start[1] if sheet.start else 0
    starting: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in merged:
        if 0 <= column - left < sheet.width:
            starting.setdefault(top, []).append((column - left, bottom))
    running: list[tuple[int, int, str]] = []
    for i, cells in enumerate(sheet.iter_rows()):
        row: list[Any] = cells[-sheet.width :]
        if row.count("") < len(row):  # a stray cell far below leaves many empty rows
            row = [_text(cell) for cell in row]
        running = [run for run in running if run[1] >= i]
        running += [(j, bottom, row[j]) for j, bottom in starting.get(i, ())]
        for j, _, text in running:
            row[j] = text
        yield row


def convert(data: bytes, wanted: str | int | None, max_cells: int, tells_merges: bool) -> Any:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]
    if isinstance(wanted, int) and wanted < len(names):
        wanted = names[wanted]
    if wanted is not None and wanted not in names:
        return {"sheets": names}
    choices = (visible or names) if wanted is None else [str(wanted)]
    request: dict[str, Any] = {"load_merged_cells": tells_merges} if _MERGES_ON_REQUEST else {}
    loaded = (book.get_sheet_by_name(name, **request) for name in choices)
    sheet = _first_table(loaded, len(choices))
    ranges = sheet.merged_cell_ranges if tells_merges else None
    merged = [(a, b) for a, b in ranges or () if b[0] > a[0] and b[1] == a[1]]
    height = sheet.end[0] + 1 if sheet.end else 0
    if 0 < height * sheet.width <= max_cells:
        output = io.TextIOWrapper(sys.stdout.buffer, "utf-8", "replace", newline="")
        csv.writer(output, lineterminator="\n").writerows(_rows(sheet, merged))
        output.detach()
    summary = {"sheet": sheet.name, "height": height, "width": sheet.width, "merged": len(merged)}
    return {"sheets": names} | summary
