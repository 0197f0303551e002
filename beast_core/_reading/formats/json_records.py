"""JSON: a list of records, one record to a line, or columns by name."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from beast_core._errors import InputError
from beast_core._reading import limits
from beast_core._reading.formats import typed
from beast_core._reading.grid import ROW_NAME, Columns
from beast_core._reading.notes import Notes
from beast_core._reading.options import Options
from beast_core.formatting import quoted

_START = re.compile(rb'\s*(\[\s*)?\{\s*("[^"\n]*"\s*:|\})|\s*\[\s*(\[|\]\s*$)')
_ASIDE = r"(?:\s*(?:```|//)[^\n]*\n?){0,20}"  # comments, and the fence of text from a chat
_BETWEEN = re.compile(rf"[\s,]*{_ASIDE}\s*")
_DEEPEST_TABLE = 3

Record = dict[str, Any]


def recognises(data: bytes, is_text: bool) -> bool:
    aside = re.match(_ASIDE.encode(), data)
    return bool(aside and _START.match(data, aside.end()))


def read(data: bytes, options: Options, notes: Notes) -> Columns:
    # Parsing takes many times the text's memory, so the values are counted first.
    if max(data.count(b'":'), data.count(b",")) > limits.MAX_CELLS:
        raise InputError(
            f"The file has too many values: the limit is {limits.MAX_CELLS:,} cells. "
            f"{limits.ADVICE}"
        )
    try:
        values = _parsed(data.decode(), notes)
        tables = dict(_tables("", values[0] if len(values) == 1 else values, 0))
        if not tables:
            raise InputError(
                'This JSON holds no table. Save a list of records, such as [{"x": 1, "y": 2}].'
            )
        return _columns(tables[_choice(tables, options, notes)], notes)
    except RecursionError:
        raise InputError("This JSON is nested too deeply to be a table.") from None


def _parsed(text: str, notes: Notes) -> list[Any]:
    """Every value at the top: one, or one to a line."""
    repeated: set[str] = set()

    def record(pairs: list[tuple[str, Any]]) -> Record:
        if len(found := dict(pairs)) < len(pairs):
            repeated.update(key for key, n in Counter(key for key, _ in pairs).items() if n > 1)
        return found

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
    for key in sorted(repeated):
        notes.about(key, "Some records hold {columns} more than once. Kept the last value.")
    return values


def _tables(name: str, value: Any, depth: int) -> Iterator[tuple[str, list[Record]]]:
    if isinstance(value, list):
        rows = [row for row in value if row is not None]
        if rows and all(isinstance(row, dict) for row in rows):
            yield name, rows
        elif (records := _under_names(rows[0], rows[1:]) if rows else None) is not None:
            yield name, records
    elif isinstance(value, dict) and depth < _DEEPEST_TABLE:
        if (records := _under_names(value.get("columns"), value.get("data"))) is not None:
            yield name, records
            return
        paths = {f"{name}.{key}".removeprefix("."): member for key, member in value.items()}
        inner = [
            found for key, member in paths.items() for found in _tables(key, member, depth + 1)
        ]
        yield from inner or ((name, records) for records in _by_column(value, depth))


def _under_names(names: Any, rows: Any) -> list[Record] | None:
    """Rows as lists, with a list of distinct names."""
    are_names = isinstance(names, list) and all(isinstance(name, str) for name in names)
    if not (are_names and isinstance(rows, list) and len(set(names)) == len(names)):
        return None
    if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
        return None
    return [dict(zip(names, row, strict=True)) for row in rows]


def _by_column(value: Record, depth: int) -> Iterator[list[Record]]:
    """Lists of one length; what pandas writes by default; or a single line of JSON Lines."""
    members = list(value.values())
    if members and all(isinstance(m, list) and len(m) == len(members[0]) > 0 for m in members):
        yield [dict(zip(value, row, strict=True)) for row in zip(*members, strict=True)]
    elif members and all(isinstance(m, dict) and m for m in members):
        if all(m.keys() == members[0].keys() for m in members) and min(members[0]).isdigit():
            yield [{name: column[key] for name, column in value.items()} for key in members[0]]
        elif not depth:
            yield [{ROW_NAME: key} | member for key, member in value.items()]
    elif members and not depth:
        yield [value]


def _choice(tables: dict[str, list[Record]], options: Options, notes: Notes) -> str:
    names, wanted = list(tables), options.sheet
    if wanted is None or len(names) == 1:
        wanted = max(names, key=lambda name: len(tables[name]))
    elif not isinstance(wanted, str) and wanted < len(names):
        wanted = names[wanted]
    typed.note_choice(names, str(wanted) if wanted in names else None, options, notes)
    return str(wanted)


def _flat(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _columns(records: list[Record], notes: Notes) -> Columns:
    rows = [dict(_flat(record)) for record in records]
    names = list(dict.fromkeys(name for row in rows for name in row))
    limits.check_shape(len(rows), len(names))
    columns, nested = {}, []
    for name in names:
        cells = [row.get(name) for row in rows]
        if list in (kinds := set(map(type, cells)) - {type(None)}):
            nested.append(name)
        else:
            columns[name.encode(errors="replace").decode()] = _array(cells, kinds)
    typed.check_rest(pa.table(columns), nested, notes)
    return list(columns), [typed.plain(name, column, notes) for name, column in columns.items()]


def _array(cells: list[Any], kinds: set[type]) -> Any:
    if kinds <= {int, float} or kinds == {bool}:
        with contextlib.suppress(OverflowError, pa.ArrowInvalid):  # long numbers go as text
            return pa.array(cells, from_pandas=True)
    # Half of a surrogate pair is valid JSON, and no valid text.
    texts = [None if cell is None else str(cell).encode(errors="replace") for cell in cells]
    return pa.array(texts, pa.string())
