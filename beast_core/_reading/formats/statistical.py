"""The files of SPSS, Stata, SAS and R, with their labels and declared missing values.

A script converts each. It returns the table's `height` and `width`, and writes the columns as an
Arrow stream, unless they are over the limits. The summary's `variables` give each column's
`label`, its `values` as pairs of code and label, whether they are `ordered`, and the `missing`
ranges. For dates and times they give the `clock`'s unit and origin, and R's `zone`.
"""

import re
import zoneinfo
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading import limits
from beast_core._reading.formats import isolation, spss_weights, typed
from beast_core._reading.formats.decoding import note_encoding
from beast_core._reading.grid import Columns
from beast_core._reading.notes import AGAIN, Notes
from beast_core._reading.options import ReadOptions
from beast_core._reading.spelling import NO_ANSWER

_SIGNATURES = {
    ("SPSS", "sav"): rb"\$FL[23]@",
    ("SPSS", "por"): rb"(?s).{40}ASCII SPSS PORT FILE|.{456,480}SPSSPORT",
    ("Stata", "dta"): rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0",
    ("SAS", "sas7bdat"): rb"\0{12}\xc2\xea\x81\x60",
    ("SAS", "xport"): rb"HEADER RECORD\*{7}",
    ("R", "r"): rb"RD[XAB][23]\r?\n|X\n\0\0\0|B\n[\x02\x03]\0\0\0|A\r?\n[23](\r?\n\d{6}){2}\r?\n",
}
_XPORT_RECORD = 80
_UNICODE_STATA = re.compile(rb"<stata_dta><header><release>1(1[89]|2)")
_LONGEST_SPAN = 2.5e17  # microseconds, or about 8,000 years

_DECLARED = "Made {cells} missing {counts}, as the file declares for codes such as {example}."
_LABELLED = "Replaced the codes in {columns} by their labels, such as {example}."
_BLANK = "Made {cells} missing {counts}, whose level is empty."
_LOCAL = "The times in {columns} have no zone. As in R, they are shown by this computer's clock."
_UNKNOWN_ZONE = "The zone {example} of {columns} is unknown, so the times are shown in UTC."
_PARTLY = "Kept the codes in {columns}, as only some have a label, such as {example}."


def _program(data: bytes) -> tuple[str, str] | None:
    return next((key for key, magic in _SIGNATURES.items() if re.match(magic, data)), None)


def recognises(data: bytes, is_text: bool) -> bool:
    return not is_text and _program(data) is not None


def read(data: bytes, options: ReadOptions, notes: Notes) -> Columns:
    program, kind = _program(data) or ("", "")
    summary, table = _converted(data, program, kind, options)
    if "sheets" in summary:
        if not summary["sheets"]:
            raise InputError("The R file holds no data frame or matrix. Save the table as one.")
        typed.note_choice(summary["sheets"], summary.get("sheet"), options, notes)
    limits.check_shape(summary["height"], summary["width"])
    notes.weight_column = spss_weights.weight_column(data, kind, table)
    if kind != "por":
        # Most files declare their encoding, but only Unicode is rarely declared in error.
        declared = "UTF-8" if kind == "r" or _UNICODE_STATA.match(data) else summary["encoding"]
        is_guess = not options.encoding and declared != "UTF-8"
        name = options.encoding or (declared or "cp1252").lower()
        note_encoding(name, _foreign_text(table, summary), notes, is_guess)
    columns = [(name, None) for name in summary.get("nested", ())]
    for name, column, variable in zip(
        table.column_names, table.columns, summary["variables"], strict=True
    ):
        if (label := variable.get("label")) and label != name:
            notes.variable_labels[name] = str(label)
        column = _without_declared(name, column.combine_chunks(), variable, notes)
        meaning = _as_times if variable.get("clock") else _labelled
        columns.append((name, meaning(name, column, variable, notes)))
    return typed.usable_columns(columns, notes)


def _foreign_text(table: Any, summary: Any) -> str:
    """The names, the labels, and each column's first cell that is not ASCII."""
    texts = list(table.column_names)
    for column, variable in zip(table.columns, summary["variables"], strict=True):
        texts += [variable.get("label"), *(label for _, label in variable.get("values", ()))]
        if column.type == pa.string():
            texts += column.filter(pc.invert(pc.string_is_ascii(column)))[:1].to_pylist()
    return " ".join(filter(None, texts))


def _converted(data: bytes, program: str, kind: str, options: ReadOptions) -> tuple[Any, Any]:
    """The summary, and the table if there is one."""
    message = f"The {program} file is cut off or damaged. {AGAIN}"
    # These two state no number of rows, so the library would read what is there.
    if (kind == "xport" and len(data) % _XPORT_RECORD) or (
        kind == "por" and not data.rstrip(b"\r\n\x1a ").endswith(b"Z")
    ):
        raise InputError(message)
    script, arguments = "r_to_arrow.py", [options.sheet, options.encoding, limits.MAX_CELLS]
    if kind != "r":
        script = "readstat_to_arrow.py"
        arguments = [kind, options.encoding, limits.MAX_CELLS, limits.MAX_COLUMNS]
    try:
        summary, stream = isolation.run(script, arguments, data)
    except ChildProcessError as error:
        cause = str(error).strip().rpartition("\n")[2]
        if re.search("ModuleNotFoundError|ImportError", cause):
            package = "rdata" if kind == "r" else "pyreadstat"
            message = f"Reading {program} files needs the {package} package. Install it."
        elif re.search("MemoryError|allocate", cause):
            message = f"The {program} file is damaged, or too large. {limits.ADVICE}"
        elif options.encoding or re.search("(?i)encoding|UnicodeDecodeError|character set", cause):
            message = f"The {program} file is damaged, or in another encoding. Choose one."
        elif re.search("NotImplementedError|not a valid RObjectType", cause):
            message = "The R file holds objects that cannot be read. Save just the table."
        raise InputError(message) from None
    limits.check_size(len(stream))
    return summary, pa.ipc.open_stream(stream).read_all() if stream else None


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


def _as_times(name: str, column: Any, variable: Any, notes: Notes) -> Any:
    """Dates, times of day or durations, from the numbers that the file stores."""
    if not _is_coded(column, 0):
        return column
    unit, origin = variable["clock"]
    counts = column.to_numpy(zero_copy_only=False).astype(float)
    gaps = ~np.isfinite(counts)
    counts[gaps] = 0
    if unit == "week":  # each of Stata's years has 52, and begins a new one
        starts = np.datetime64(origin) + (counts // 52).astype(int)
        return pa.array(starts.astype("M8[s]") + (counts % 52 * 7).astype("m8[D]"), mask=gaps)
    if unit.endswith("M"):
        months = np.datetime64(origin, "M") + counts.astype(f"m8[{unit}]")
        return pa.array(months.astype("M8[us]"), mask=gaps)
    counts *= np.timedelta64(1, unit) / np.timedelta64(1, "us")
    if np.abs(counts).max(initial=0) > _LONGEST_SPAN:
        return column
    spans = counts.round().astype("m8[us]")
    if origin == "midnight" and not spans.astype("m8[D]").any():
        return pa.array(spans.astype(np.int64), pa.time64("us"), mask=gaps)
    if origin in (None, "midnight"):
        return pa.array(spans, mask=gaps)
    moments, zone = np.datetime64(origin, "us") + spans, variable.get("zone")
    if zone == "":
        notes.about(name, _LOCAL)
        local = pd.DatetimeIndex(moments, tz="UTC").tz_convert("tzlocal()")
        moments, zone = local.tz_localize(None).to_numpy(), None
    elif zone and zone not in zoneinfo.available_timezones():
        notes.about(name, _UNKNOWN_ZONE, zone)
        zone = "UTC"
    return pa.array(moments, pa.timestamp("us", zone), mask=gaps)


def _labelled(name: str, column: Any, variable: Any, notes: Notes) -> Any:
    """Categories in the order of their codes, if every value has a label."""
    labels = {code: text for code, text in variable.get("values", ()) if _is_coded(column, code)}
    codes = sorted(pc.unique(column).drop_null().to_pylist()) if labels else []
    known = [code for code in codes if labels.get(code)]
    if variable.get("factor"):
        codes = known
        labelled = pc.is_in(column, pa.array(codes, column.type)).true_count
        if blank := len(column.drop_null()) - labelled:
            notes.about(name, _BLANK, count=blank)
    elif not known:
        return column
    elif len(known) < len(codes):
        refusals = {
            _code(code): labels[code] for code in known if NO_ANSWER.fullmatch(labels[code])
        }
        notes.code_labels[name] = refusals
        if answers := [code for code in known if _code(code) not in refusals]:
            notes.about(name, _PARTLY, f"{_code(answers[-1])} = {labels[answers[-1]]}")
        return column
    else:
        notes.about(name, _LABELLED, f"{_code(codes[0])} = {labels[codes[0]]}")
    uses = Counter(labels[code] for code in codes)
    texts = [labels[c] if uses[labels[c]] == 1 else f"{labels[c]} ({_code(c)})" for c in codes]
    places = pc.index_in(column, pa.array(codes, column.type))
    return pa.DictionaryArray.from_arrays(
        places, pa.array(texts, pa.string()), ordered=variable["ordered"]
    )


def _code(value: object) -> str:
    return str(value).removesuffix(".0")
