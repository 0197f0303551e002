"""A script: an SPSS, Stata or SAS file on standard input, and its columns on standard output.

`isolation` runs it, and `statistical` describes the output.
"""

import datetime as dt
import io
import json
import sys
from typing import Any

import pyarrow as pa
import pyreadstat

_DAY = 86_400


def convert(kind: str, encoding: str | None, max_cells: int, max_columns: int) -> None:
    data = sys.stdin.buffer.read()
    settings: dict[str, Any] = {"output_format": "dict"}
    settings |= {"user_missing": True} if kind == "sav" else {}
    settings |= {"encoding": encoding} if encoding and kind != "por" else {}

    def read(**more: Any) -> Any:
        return getattr(pyreadstat, f"read_{kind}")(io.BytesIO(data), **settings, **more)

    about = read(metadataonly=True)[1]
    height, width = about.number_rows or 0, about.number_columns
    if height * width > max_cells or width > max_columns:
        print(json.dumps({"height": height, "width": width}))
        return
    # Not every format states its rows. One too many is enough for a refusal.
    columns, about = read(row_limit=max_cells // max(width, 1) + 1)
    clocks = [name for name, cells in columns.items() if _holds_times(cells) and kind != "dta"]
    seconds = read(usecols=clocks, disable_datetime_conversion=True)[0] if clocks else {}
    arrays = [
        _array(columns.pop(name), seconds.get(name), about.readstat_variable_types[name])
        for name in about.column_names
    ]
    variables = [
        {
            "label": about.column_names_to_labels.get(name),
            "values": list(about.variable_value_labels.get(name, {}).items()),
            "ordered": about.variable_measure.get(name) == "ordinal",
            "missing": [(ends["lo"], ends["hi"]) for ends in about.missing_ranges.get(name, ())],
        }
        for name in about.column_names
    ]
    table = pa.table(arrays, about.column_names)
    summary = {"height": table.num_rows, "width": width, "variables": variables}
    print(json.dumps(summary, default=str), flush=True)
    with pa.ipc.new_stream(sys.stdout.buffer, table.schema) as output:
        output.write(table)


def _holds_times(cells: list[Any]) -> bool:
    return isinstance(next((cell for cell in cells if cell is not None), None), dt.time)


def _array(cells: list[Any], seconds: list[float] | None, stored: str) -> Any:
    # The library wraps a duration around the clock.
    if seconds and any(not 0 <= second < _DAY for second in seconds if second is not None):
        spans = [None if second is None else dt.timedelta(seconds=second) for second in seconds]
        return pa.array(spans)
    array = pa.array(cells, from_pandas=True)
    if stored == "float" and array.type == pa.float64():  # 5.1, and not 5.099999904
        return array.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    return array
