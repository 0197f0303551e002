"""JSON: a list of records, one record to a line, or a table as pandas writes it."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa

from beast_core._errors import InputError
from beast_core._reading import limits
from beast_core._reading.formats import typed
from beast_core._reading.grid import ROW_NAME, Columns
from beast_core._reading.notes import Notes
from beast_core._reading.options import ReadOptions
from beast_core.formatting import quoted

_START = re.compile(rb'\s*(\[\s*)?\{\s*("[^"\n]*"\s*:|\})|\s*\[\s*(\[|\]\s*$)')
_ASIDE = r"(?:\s*(?:```|//)[^\n]*\n?){0,20}"  # comments, and the fence of text from a chat
_BETWEEN = re.compile(rf"[\s,]*{_ASIDE}\s*")
# Half of a surrogate pair is valid JSON, and no valid text. The group matches what is to stay.
_HALF_PAIR = re.compile(r"(?i)(\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|\\ud[89a-f]\w\w")
_NAMED_ROWS = "The keys in “row name” were taken for rows. If they are variables, transpose."


def recognises(data: bytes, is_text: bool) -> bool:
    aside = re.match(_ASIDE.encode(), data)
    return bool(aside and _START.match(data, aside.end()))


def read(data: bytes, options: ReadOptions, notes: Notes) -> Columns:
    # Parsing takes many times the text's memory, so the values are counted first.
    limits.check_count(max(data.count(b'":'), data.count(b",")), "values")
    try:
        tables = dict(_tables("", _parsed(data.decode(), notes)))
        if not tables:
            raise InputError(
                'This JSON holds no table. Save a list of records, such as [{"x": 1, "y": 2}].'
            )
        names, wanted = list(tables), options.sheet
        if wanted is None or len(names) == 1:
            wanted = max(names, key=lambda name: tables[name].size)
        elif not isinstance(wanted, str) and wanted < len(names):
            wanted = names[wanted]
        typed.note_choice(names, str(wanted) if wanted in names else None, options, notes)
        frame = tables[str(wanted)]
        columns = _flat(frame, "")
    except RecursionError:
        raise InputError("This JSON is nested too deeply to be a table.") from None
    if list(map(str, frame.index)) != list(map(str, range(len(frame)))):
        notes.add(_NAMED_ROWS)
        columns.insert(0, (ROW_NAME, _array(list(frame.index))))
    return typed.usable_columns(columns, notes)


def _parsed(text: str, notes: Notes) -> Any:
    """The one value at the top, or a list of those that have a line each."""

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            notes.about(key, "Some records hold {columns} more than once. Kept the last value.")
        return found

    text = _HALF_PAIR.sub(lambda match: match[1] or "?", text)
    decoder, values, end = json.JSONDecoder(object_pairs_hook=record, strict=False), [], 0
    try:
        while (gap := _BETWEEN.match(text, end)) and gap.end() < len(text):
            value, end = decoder.raw_decode(text, gap.end())
            values.append(value)
    except ValueError as error:
        where = ""
        if isinstance(error, json.JSONDecodeError):
            where = f" in line {error.lineno:,}, near {quoted(text[max(error.pos - 20, 0) :][:40])}"
        raise InputError(
            f"The JSON is cut off or damaged{where}. Correct it, or save it again."
        ) from None
    return values[0] if len(values) == 1 else values


def _tables(name: str, value: Any) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each by its path. Cells stay Python's objects, since floats would round long numbers."""
    if isinstance(value, list):
        rows = [row for row in value if row is not None]
        if _are_all(dict, rows):
            yield name, _of_records(rows)
        elif _are_alike(rows) and _are_all(str, rows[0]):
            yield name, pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
    elif isinstance(value, dict):
        names, data, members = value.get("columns"), value.get("data"), list(value.values())
        if isinstance(names, list) and isinstance(data, list) and _are_alike([names, *data]):
            index = (
                list(map(str, value["index"])) if _are_alike([value.get("index"), data]) else None
            )
            yield name, pd.DataFrame(data, index, list(map(str, names)), dtype=object)
            return
        paths = {f"{name}.{key}".removeprefix("."): member for key, member in value.items()}
        if inner := [table for path in paths for table in _tables(path, paths[path])]:
            yield from inner
        elif _are_alike(members):
            yield name, pd.DataFrame(value, dtype=object)
        elif _are_all(dict, members):
            if _are_rows(value):
                yield name, _of_records(members).set_axis(list(value))
            else:
                rows = list(dict.fromkeys(row for member in members for row in member))
                limits.check_shape(len(rows), len(members))
                yield name, pd.DataFrame(value, rows, dtype=object)
        elif members and not name:
            yield name, _of_records([value])


def _are_rows(members: dict[str, dict[str, Any]]) -> bool:
    """pandas writes columns so. But rows are numbered from 0, or mix words and numbers."""
    first = next(iter(members.values()))
    kinds = {isinstance(cell, str) for cell in first.values() if cell is not None}
    return "0" not in first and ("0" in members or len(kinds) > 1)


def _are_all(kind: type, values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, kind) for value in values)


def _are_alike(values: list[Any]) -> bool:
    """Whether they are lists of one length."""
    return _are_all(list, values) and len(set(map(len, values))) == 1 and bool(values[0])


def _of_records(records: list[dict[str, Any]]) -> pd.DataFrame:
    limits.check_shape(len(records), len(set().union(*records)))
    return pd.DataFrame(records, dtype=object)


def _flat(frame: pd.DataFrame, prefix: str) -> list[tuple[str, Any]]:
    """Nested records become columns. `json_normalize` would lose one of two with the same name."""
    columns = []
    for key, column in frame.items():
        name = f"{prefix}{key}"
        cells = column.where(column.notna(), None).tolist()
        if dict in map(type, cells):
            records = [cell if isinstance(cell, dict) else {} for cell in cells]
            columns += _flat(_of_records(records), f"{name}.")
            cells = [None if isinstance(cell, dict) else cell for cell in cells]
            if cells.count(None) == len(cells):
                continue
        columns.append((name, _array(cells)))
        limits.check_shape(len(frame), len(columns))
    return columns


def _array(cells: list[Any]) -> Any:
    """None for a column of lists."""
    kinds = set(map(type, cells)) - {type(None)}
    if list in kinds:
        return None
    if kinds <= {int, float} or kinds == {bool}:
        with contextlib.suppress(OverflowError, pa.ArrowInvalid):  # long numbers go as text
            return pa.array(cells)
    return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())
