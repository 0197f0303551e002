"""Weka's ARFF, dense or sparse. SciPy's reader takes neither text columns nor sparse rows."""

import re
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.formats import typed
from beast_core._reading.grid import Columns
from beast_core._reading.limits import check_count, check_shape
from beast_core._reading.notes import AGAIN, Notes
from beast_core._reading.options import ReadOptions
from beast_core.formatting import counted, quoted

_FIRST_STATEMENT = re.compile(rb"(?m)^[ \t]*([^%\s].{0,9})")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
_FIELD = re.compile(rf"\s*((?:\d+\s+)?(?:{_QUOTED})|[^,\t]*?) *(?:[,\t]|$)")
_BEFORE_COMMENT = re.compile(rf"(?:{_QUOTED}|[^%])*")
_WEIGHT = re.compile(r",\s*\{[\d.]+\}$")
# The letters of Java's date formats, which ARFF uses, as strptime's.
_DATE_PARTS = {"yyyy": "%Y", "yy": "%y", "MMMM": "%B", "MMM": "%b", "M+": "%m", "d+": "%d"}
_DATE_PARTS |= {"H+": "%H", "h+": "%I", "m+": "%M", "s+": "%S", "S+": "%f", "a": "%p", "X+|Z": "%z"}
_MISFIT = "Some dates in {columns} do not fit the declared format, so it was guessed."


class _Attribute(NamedTuple):
    name: str
    levels: list[str]  # of a nominal one
    date_format: str  # of dates, if it is declared


def recognises(data: bytes, is_text: bool) -> bool:
    if (first := _FIRST_STATEMENT.search(data)) is None:
        return data.startswith(b"%")  # cut off within its comments
    return bool(re.match(rb"(?i)@relation\s", first[1]))


def read(data: bytes, options: ReadOptions, notes: Notes) -> Columns:
    check_count(data.count(b"\n"))
    numbered = enumerate(map(_uncommented, data.decode().split("\n")), 1)
    lines = ((number, line) for number, line in numbered if line)
    attributes = []
    for number, line in lines:
        if line.lower().startswith("@data"):
            break
        if not line.lower().startswith("@relation"):
            attributes.append(_attribute(number, line))
    body = list(lines)
    check_shape(len(body), len(attributes))
    if not (body and attributes):
        raise InputError(f"The ARFF file has no rows of data. {AGAIN}")
    if any(_WEIGHT.search(line) for _, line in body):
        notes.add("Some rows have a weight, which was ignored.")
    rows = [_row(number, _WEIGHT.sub("", line), attributes) for number, line in body]
    columns = zip(attributes, zip(*rows, strict=True), strict=True)
    return typed.usable_columns([(a.name, _array(a, cells, notes)) for a, cells in columns], notes)


def _uncommented(line: str) -> str:
    return (_BEFORE_COMMENT.findall(line)[0] if "%" in line else line).strip()


def _attribute(number: int, line: str) -> _Attribute:
    match = _ATTRIBUTE.fullmatch(line)
    if match is None or match[2].lower().startswith("relational"):
        raise InputError(f"Line {number:,} of the ARFF file is no plain attribute: {quoted(line)}.")
    levels = _fields(match[2][1:].rpartition("}")[0]) if match[2].startswith("{") else []
    date_format = _bare(match[2][4:].strip()) if match[2].lower().startswith("date") else ""
    return _Attribute(_bare(match[1]), list(map(_bare, levels)), date_format)


def _fields(text: str) -> list[str]:
    """With their quotes. The pattern also matches the empty end of the text."""
    return _FIELD.findall(text)[:-1]


def _bare(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] == field[-1] and field[0] in "'\""
    return re.sub(r"\\([^nt])", r"\1", field[1:-1]) if is_quoted else field


def _row(number: int, line: str, attributes: list[_Attribute]) -> list[str | None]:
    if line.startswith("{"):  # what it omits is 0, or the first level
        fields = [(attribute.levels or ["0"])[0] for attribute in attributes]
        pairs = [field.partition(" ") for field in _fields(line[1:-1])]
        if line[-1] != "}" or not all(j.isdecimal() and int(j) < len(fields) for j, _, _ in pairs):
            raise InputError(f"Line {number:,} of the ARFF file is cut off or damaged. {AGAIN}")
        for j, _, value in pairs:
            fields[int(j)] = value.strip()
    else:
        fields = _fields(line)
        fields = line.split() if len(fields) == 1 < len(attributes) else fields
    if len(fields) != len(attributes):
        raise InputError(
            f"Line {number:,} of the ARFF file has {counted(len(fields), 'value')} for "
            f"{counted(len(attributes), 'attribute')}. Correct it, or save the file again."
        )
    return [None if field == "?" else _bare(field) for field in fields]


def _array(attribute: _Attribute, cells: tuple[str | None, ...], notes: Notes) -> Any:
    column = pa.array(cells, pa.string())
    if attribute.date_format:
        try:
            return _dates(cells, attribute.date_format)
        except ValueError:
            notes.about(attribute.name, _MISFIT)
    if not attribute.levels:
        return column
    levels = pa.concat_arrays([pa.array(attribute.levels), column.drop_null()]).unique()
    return pa.DictionaryArray.from_arrays(pc.index_in(column, levels), levels)


def _dates(cells: tuple[str | None, ...], java_format: str) -> Any:
    def translated(run: re.Match[str]) -> str:
        parts = (part for letters, part in _DATE_PARTS.items() if re.fullmatch(letters, run[0]))
        return next(parts, run[0].strip("'"))

    pattern = re.sub(r"'[^']*'|([a-zA-Z])\1*", translated, java_format)
    return pa.array(pd.to_datetime(pd.Series(cells), format=pattern, utc="%z" in pattern))
