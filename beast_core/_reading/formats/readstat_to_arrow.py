"""A script: an SPSS, Stata or SAS file as Arrow's stream of columns.

`isolation` runs it, and `statistical` describes the output.
"""

import codecs
import io
import re
import sys
from typing import Any

import pyarrow as pa
import pyreadstat

# The library converts only some formats of dates, and their missing codes with them. So the
# numbers are read as stored. Each format gives their unit and origin.
_SPSS = {"[AEJS]?DATE|YMDHMS|(MO|Q|WK)YR": ("s", "1582-10-14"), "[DM]?TIME": ("s", "midnight")}
_SAS = {
    r"DATETIME|DATEAMPM|MDYAMPM|DTDATE|(E|B|IS)8601D[TN]": ("s", "1960"),
    r"DATE|WEEKDAT|WORDDAT|MMDDYY|DDMMYY|YYMM|MONYY|YYQ|(E|B|IS)8601DA": ("D", "1960"),
    r"TIME|HHMM|MMSS|TOD|(E|B|IS)8601TM": ("s", "midnight"),
}
_STATA_UNITS = {"t[cC]": "ms", "t?d": "D", "tw": "week", "tm": "M", "tq": "3M", "th": "6M"}
_STATA = {f"%-?{letters}": (unit, "1960") for letters, unit in _STATA_UNITS.items()}
_CLOCKS: dict[str, Any] = {"sav": _SPSS, "por": _SPSS, "dta": _STATA}


def convert(data: bytes, kind: str, encoding: str | None, max_cells: int, max_columns: int) -> Any:
    settings: dict[str, Any] = {"output_format": "dict", "disable_datetime_conversion": True}
    if kind == "sav":
        settings["user_missing"] = True
    if encoding and kind != "por":  # iconv spells some names in another way than Python
        name = codecs.lookup(encoding).name.removesuffix("-sig")
        settings["encoding"] = name.replace("mac-roman", "macintosh").replace("euc_", "euc-")

    def read(**more: Any) -> Any:
        return getattr(pyreadstat, f"read_{kind}")(io.BytesIO(data), **settings, **more)

    about = read(metadataonly=True)[1]
    height, width = about.number_rows or 0, about.number_columns
    if height * width > max_cells or width > max_columns:
        return {"height": height, "width": width}
    # Not every format states its rows. One too many is enough for a refusal.
    columns, about = read(row_limit=max_cells // max(width, 1) + 1)
    names = about.column_names
    arrays = [_array(columns.pop(name), about.readstat_variable_types[name]) for name in names]
    table = pa.table(arrays, names)
    with pa.ipc.new_stream(sys.stdout.buffer, table.schema) as output:
        output.write(table)
    variables = [_variable(name, about, _CLOCKS.get(kind, _SAS)) for name in names]
    shape = {"height": table.num_rows, "width": width}
    return shape | {"variables": variables, "encoding": about.file_encoding}


def _variable(name: str, about: Any, clocks: dict[str, Any]) -> dict[str, Any]:
    shown_as = about.original_variable_types.get(name) or ""
    return {
        "label": about.column_names_to_labels.get(name),
        "values": list(about.variable_value_labels.get(name, {}).items()),
        "ordered": about.variable_measure.get(name) == "ordinal",
        "missing": [(ends["lo"], ends["hi"]) for ends in about.missing_ranges.get(name, ())],
        "clock": next((clock for form, clock in clocks.items() if re.match(form, shown_as)), None),
    }


def _array(cells: list[Any], stored: str) -> Any:
    array = pa.array(cells, from_pandas=True)
    if stored == "float" and array.type == pa.float64():  # 5.1, and not 5.099999904
        return array.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    return array
