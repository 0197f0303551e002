"""The files of SPSS, Stata, SAS and R, with their labels and declared missing values.

A script converts each. It writes a line of JSON with the table's `height` and `width`, and then
the columns as an Arrow stream, unless they are over the limits. The line's `variables` give each
column's `label`, its `values` as pairs of code and label, whether they are `ordered`, and the
`missing` ranges.
"""

import json
import re
from collections import Counter
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading import limits
from beast_core._reading.formats import isolation, spss_weights, typed
from beast_core._reading.grid import Columns
from beast_core._reading.notes import AGAIN, Notes
from beast_core._reading.options import Options

_SIGNATURES = {
    ("SPSS", "sav"): rb"\$FL[23]@",
    ("SPSS", "por"): rb"(?s).{40}ASCII SPSS PORT FILE|.{456,480}SPSSPORT",
    ("Stata", "dta"): rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0",
    ("SAS", "sas7bdat"): rb"\0{12}\xc2\xea\x81\x60",
    ("SAS", "xport"): rb"HEADER RECORD\*{7}",
    ("R", "r"): rb"RD[XAB][23]\r?\n|X\n\0\0\0|B\n[\x02\x03]\0\0\0|A\r?\n[23](\r?\n\d{6}){2}\r?\n",
}
_XPORT_RECORD = 80

_DECLARED = "Made {cells} missing {counts}, as the file declares for codes such as {example}."
_LABELLED = "Replaced the codes in {columns} by their labels, such as {example}."
_PARTLY = "Kept the codes in {columns}, as only some have a label, such as {example}."


def _program(data: bytes) -> tuple[str, str] | None:
    return next((key for key, magic in _SIGNATURES.items() if re.match(magic, data)), None)


def recognises(data: bytes, is_text: bool) -> bool:
    return not is_text and _program(data) is not None


def read(data: bytes, options: Options, notes: Notes) -> Columns:
    program, kind = _program(data) or ("", "")
    summary, table = _converted(data, program, kind, options)
    if "sheets" in summary:
        if not summary["sheets"]:
            raise InputError("The R file holds no data frame or matrix. Save the table as one.")
        typed.note_choice(summary["sheets"], summary.get("sheet"), options, notes)
    limits.check_shape(summary["height"], summary["width"])
    typed.check_rest(table, summary.get("nested", []), notes)
    notes.weight_column = spss_weights.weight_column(data, kind, table)
    columns = []
    for name, column, variable in zip(
        table.column_names, table.columns, summary["variables"], strict=True
    ):
        if (label := variable.get("label")) and label != name:
            notes.variable_labels[name] = str(label)
        column = _without_declared(name, column.combine_chunks(), variable, notes)
        labelled = _labelled(name, column, variable, notes, quietly=kind == "r")
        columns.append(typed.plain(name, column, notes) if labelled is None else labelled)
    return table.column_names, columns


def _converted(data: bytes, program: str, kind: str, options: Options) -> tuple[Any, Any]:
    """The summary, and the table if there is one."""
    damaged = InputError(f"The {program} file is cut off or damaged. {AGAIN}")
    # These two state no number of rows, so the library would read what is there.
    if (kind == "xport" and len(data) % _XPORT_RECORD) or (
        kind == "por" and not data.rstrip(b"\r\n\x1a ").endswith(b"Z")
    ):
        raise damaged
    if kind == "r":
        sheet = options.sheet if isinstance(options.sheet, str | None) else int(options.sheet)
        done = isolation.run("r_to_arrow.py", [sheet, options.encoding, limits.MAX_CELLS], data)
    else:
        arguments = [kind, options.encoding, limits.MAX_CELLS, limits.MAX_COLUMNS]
        done = isolation.run("readstat_to_arrow.py", arguments, data)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        if re.search("ModuleNotFoundError|ImportError", cause):
            package = "rdata" if kind == "r" else "pyreadstat"
            raise InputError(f"Reading {program} files needs the {package} package. Install it.")
        if re.search("MemoryError|allocate", cause):
            raise InputError(f"The {program} file is damaged, or too large. {limits.ADVICE}")
        if re.search("(?i)encoding|UnicodeDecodeError|character set", cause):
            raise InputError(f"The {program} file is damaged, or in another encoding. Choose one.")
        if "NotImplementedError" in cause:
            raise InputError("The R file holds objects that cannot be read. Save just the table.")
        raise damaged
    limits.check_size(len(done.stdout))
    first_line, _, stream = done.stdout.partition(b"\n")
    return json.loads(first_line), pa.ipc.open_stream(stream).read_all() if stream else None


def _is_coded(column: Any, code: object) -> bool:
    """Whether this is a value of the column's sort. Stata also labels its kinds of missing."""
    if column.type == pa.string():
        return isinstance(code, str)
    is_number = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    return is_number and isinstance(code, int | float)


def _without_declared(name: str, column: Any, variable: Any, notes: Notes) -> Any:
    before, example = column.null_count, None
    for low, high in variable.get("missing", ()):
        if _is_coded(column, low) and _is_coded(column, high):
            within = pc.and_(pc.greater_equal(column, low), pc.less_equal(column, high))
            example = next(iter(column.filter(within)), example)
            column = pc.if_else(within, None, column)
    if example is not None:
        notes.about(name, _DECLARED, _code(example.as_py()), column.null_count - before)
    return column


def _labelled(name: str, column: Any, variable: Any, notes: Notes, quietly: bool) -> Any | None:
    """Categories in the order of their codes, if every value has a label."""
    labels = {code: text for code, text in variable.get("values", ()) if _is_coded(column, code)}
    codes = sorted(pc.unique(column).drop_null().to_pylist()) if labels else []
    if not (known := [code for code in codes if labels.get(code)]):
        return None
    if len(known) < len(codes):
        notes.about(name, _PARTLY, f"{_code(known[-1])} = {labels[known[-1]]}")
        return None
    if not quietly:
        notes.about(name, _LABELLED, f"{_code(codes[0])} = {labels[codes[0]]}")
    uses = Counter(labels[code] for code in codes)
    texts = [labels[c] if uses[labels[c]] == 1 else f"{labels[c]} ({_code(c)})" for c in codes]
    places = pc.index_in(column, pa.array(codes, column.type))
    return pa.DictionaryArray.from_arrays(places, texts, ordered=variable["ordered"])


def _code(value: object) -> str:
    return str(value).removesuffix(".0")
