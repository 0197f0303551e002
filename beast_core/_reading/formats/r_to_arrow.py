"""A script: one table of an .rds or .rda file as Arrow's stream of columns.

`isolation` runs it, and `statistical` describes the output. Only data are converted: the functions
and models in a workspace are parsed, and passed over.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from rdata.conversion import convert_char
from rdata.parser import RObjectType, parse_data

_NUMBERS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL)
_UNITS = {"secs": "s", "mins": "m", "hours": "h", "days": "D", "weeks": "W"}
# A saved glm holds R's mark for an unbound value, which rdata lacks. Like the mark for a missing
# argument, it has no content.
RObjectType._value2member_map_.setdefault(252, RObjectType.MISSINGARG)


class _Node:
    """An R object with its attributes."""

    def __init__(self, parsed: Any, encoding: str) -> None:
        self._parsed, self._encoding = parsed.referenced_object or parsed, encoding
        self.type, self.value = self._parsed.info.type, self._parsed.value

    def _child(self, parsed: Any) -> "_Node":
        return _Node(parsed, self._encoding)

    def members(self) -> Iterator[tuple[str, "_Node"]]:
        """Of a list, or of the chain of pairs that a workspace and attributes are."""
        if self.type == RObjectType.VEC:
            names = self.texts("names") or [""] * len(self.value)
            yield from zip(names, map(self._child, self.value), strict=True)
        link = self
        while link.type == RObjectType.LIST:
            tag = link._parsed.tag
            yield self._text(self._child(tag).value) if tag else "", self._child(link.value[0])
            link = self._child(link.value[1])

    def get(self, attribute: str) -> "_Node | None":
        attributes = self._parsed.attributes
        return dict(self._child(attributes).members()).get(attribute) if attributes else None

    def texts(self, attribute: str) -> list[Any]:
        return node.plain() if (node := self.get(attribute)) else []

    def plain(self) -> list[Any]:
        if self.type == RObjectType.STR:
            return list(map(self._text, self.value))
        return list(self.value.tolist()) if self.type in _NUMBERS else []

    def _text(self, parsed: Any) -> Any:
        text = convert_char(parsed, default_encoding=self._encoding)
        return text.decode("cp1252", "replace") if isinstance(text, bytes) else text


def convert(data: bytes, wanted: str | int | None, encoding: str | None, max_cells: int) -> Any:
    warnings.simplefilter("ignore")
    parsed = parse_data(data)
    tables = dict(_tables("", _Node(parsed.object, encoding or parsed.extra.encoding or "utf-8")))
    names = list(tables)
    if isinstance(wanted, int) and wanted < len(names):
        wanted = names[wanted]
    if wanted is None or len(names) == 1:
        wanted = max(names, key=lambda name: np.prod(_shape(tables[name])), default=None)
    summary: dict[str, Any] = {"sheets": names}
    if isinstance(wanted, str) and wanted in tables:
        height, width = _shape(tables[wanted])
        summary |= {"sheet": wanted, "height": height, "width": width}
        if height * width <= max_cells:
            _write(tables[wanted], height, summary)
    return summary


def _tables(name: str, node: _Node) -> Iterator[tuple[str, _Node]]:
    is_matrix = len(node.texts("dim")) == 2 and node.type in (*_NUMBERS, RObjectType.STR)
    if is_matrix or "data.frame" in node.texts("class"):
        yield name, node
    elif not node.texts("class"):
        for k, (key, member) in enumerate(node.members(), 1):
            yield from _tables(f"{name}${key or k}".removeprefix("$"), member)


def _shape(table: _Node) -> list[int]:
    rows = table.texts("row.names")
    is_counted = len(rows) == 2 and rows[0] is None  # R writes 1 to n as NA and −n
    return table.texts("dim") or [abs(rows[1]) if is_counted else len(rows), len(table.value)]


def _write(table: _Node, height: int, summary: dict[str, Any]) -> None:
    if table.type == RObjectType.VEC:
        rows = table.texts("row.names")
        found = [(name, _array(node), _variable(node)) for name, node in table.members()]
    else:
        margins = table.get("dimnames")
        rows, names = [node.plain() for _, node in margins.members()] if margins else ([], [])
        cells, names = _array(table), names or [""] * summary["width"]
        found = [(name, cells.slice(j * height, height), {}) for j, name in enumerate(names)]
    kept = [column for column in found if column[1] is not None and len(column[1]) == height]
    if rows and isinstance(rows[0], str) and not all(str(row).isdigit() for row in rows):
        kept.insert(0, ("row name", pa.array(rows), {}))
    summary["nested"] = [name for name, array, _ in found if array is None or len(array) != height]
    summary["variables"] = [variable for _, _, variable in kept]
    arrow = pa.table([array for _, array, _ in kept], [name or "" for name, _, _ in kept])
    with pa.ipc.new_stream(sys.stdout.buffer, arrow.schema) as output:
        output.write(arrow)


def _array(node: _Node) -> Any:
    """None for a column of lists or the like."""
    if node.type == RObjectType.STR:
        return pa.array(node.plain(), pa.string())
    if node.type not in _NUMBERS:
        return None
    values = np.ma.getdata(node.value)
    if "integer64" in node.texts("class"):
        whole = values.view(np.int64)
        return pa.array(whole, mask=whole == np.iinfo(np.int64).min)
    return pa.array(values, mask=np.ma.getmaskarray(node.value) | np.isnan(values))


def _variable(node: _Node) -> dict[str, Any]:
    """What a column's class means, and the attributes that the haven package gives it."""
    classes, labels = node.texts("class"), node.get("labels")
    variable: dict[str, Any] = {
        "label": next(iter(node.texts("label")), None),
        "values": list(zip(labels.plain(), labels.texts("names"), strict=False)) if labels else [],
        "ordered": "ordered" in classes,
        "missing": [[code, code] for code in node.texts("na_values")],
    }
    if ends := node.texts("na_range"):
        variable["missing"].append(ends)
    if "factor" in classes:
        levels = ["NA" if level is None else level for level in node.texts("levels")]
        variable |= {"values": list(enumerate(levels, 1)), "factor": True}
    elif "Date" in classes:
        variable["clock"] = "D", "1970"
    elif "POSIXct" in classes:
        variable |= {"clock": ("s", "1970"), "zone": next(iter(node.texts("tzone")), "")}
    elif "difftime" in classes:
        variable["clock"] = _UNITS[node.texts("units")[0]], None
    return variable
