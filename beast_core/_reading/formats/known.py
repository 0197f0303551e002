"""The list of formats, and which of them a source is in. File names are not trusted."""

import re
from typing import Protocol

from beast_core._errors import InputError
from beast_core._reading.formats import arff, json_records, parquet, statistical, workbook
from beast_core._reading.formats.decoding import decode
from beast_core._reading.formats.delimited import read_text
from beast_core._reading.formats.source import Source, load
from beast_core._reading.grid import CellGrid, Columns
from beast_core._reading.notes import EXPORT, Notes
from beast_core._reading.options import ReadOptions


class Format(Protocol):
    """A module in this folder. `is_text` says that the source was text, not bytes."""

    def recognises(self, data: bytes, is_text: bool) -> bool: ...
    def read(self, data: bytes, options: ReadOptions, notes: Notes) -> CellGrid | Columns: ...


_FORMATS: list[Format] = [workbook, parquet, statistical]
_TEXT_FORMATS: list[Format] = [json_records, arff]  # which are given UTF-8
_FOREIGN = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\0{12}\xc2\xea\x81\x63": "a SAS catalogue of formats",
    rb"\x89HDF|MATLAB \d.\d MAT|CDF[\x01\x02]": "an HDF5, MATLAB or NetCDF file",
    rb"SQLite format 3": "a database",
    rb"ARROW1\0|\x93NUMPY": "an Arrow or NumPy file",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\0 ]": "an archive of another kind",
    rb"\{\\rtf": "a rich-text document",
    rb"(?i)\s*<(\?xml|!doctype|html|table|head|meta)\b": "a web page or XML",
    rb"version https://git-lfs": "a Git LFS pointer to the data",
}


def read_cells(source: Source, options: ReadOptions, notes: Notes) -> CellGrid | Columns:
    data, is_text = load(source, notes)
    for form in _FORMATS:
        if form.recognises(data, is_text):
            return form.read(data, options, notes)
    start = data[:20_000].removeprefix(b"\xef\xbb\xbf")
    if what := next((what for magic, what in _FOREIGN.items() if re.match(magic, start)), None):
        raise InputError(f"This is {what}, which cannot be read. {EXPORT}")
    data = decode(data, "utf-8" if is_text else options.encoding, notes)
    for form in _TEXT_FORMATS:
        if form.recognises(data, is_text):
            return form.read(data, options, notes)
    # Delimited text has no signature, so it is whatever remains.
    return read_text(data, options, notes)
