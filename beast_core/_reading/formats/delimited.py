"""Delimited text as a grid: by Arrow where the lines are regular, else by the csv module."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from beast_core._errors import InputError
from beast_core._reading.formats import aligned, separators
from beast_core._reading.formats.separators import NO_SEPARATOR, SEPARATORS, split
from beast_core._reading.grid import CellGrid, Record, trimmed
from beast_core._reading.limits import MAX_LINE_BYTES, check_count, check_shape
from beast_core._reading.notes import AGAIN, Notes
from beast_core._reading.options import ReadOptions
from beast_core._reading.spelling import Kind, kind_of
from beast_core.formatting import counted, quoted

_BLOCK = 1 << 20
_WIDE = 1_000
_SAMPLE_LINES = 1_000
_SAMPLE_BYTES = 200_000
_SEP_LINE = re.compile(rb'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_COMMENT_OR_BLANK = re.compile(r"[ \t]*(#(?!N/A|DIV/0).*)?\n")


class _Lines:
    """A text's lines by their numbers from 1, without splitting all of it."""

    def __init__(self, data: bytes) -> None:
        codes, starts, count = np.frombuffer(data, np.uint8), [np.zeros(1, int)], 0
        for offset in range(0, len(data), _BLOCK):
            starts.append(offset + 1 + np.flatnonzero(codes[offset:][:_BLOCK] == ord("\n")))
            check_count(count := count + len(starts[-1]))
        self.data, self.unfinished = data, not data.endswith(b"\n")
        self.count = count + self.unfinished
        self.starts = np.concatenate([*starts, [len(data)]], dtype=np.int32)
        if np.diff(self.starts).max() > MAX_LINE_BYTES:
            raise InputError(
                f"A line is longer than the limit of {MAX_LINE_BYTES / 1e6:g} MB, so this does "
                "not look like a table. Check the file."
            )

    def line(self, number: int) -> str:
        return self.data[self.starts[number - 1] : self.starts[number]].decode()

    def between(self, first: int, last: int | None = None) -> Iterator[str]:
        file = io.BytesIO(self.data)
        file.seek(self.starts[min(first - 1, self.count)])
        return map(bytes.decode, itertools.islice(file, last and max(last + 1 - first, 0)))


def read_text(data: bytes, options: ReadOptions, notes: Notes) -> CellGrid:
    """`data` is UTF-8 with LF."""
    if not data or data.isspace():
        raise InputError("The file is empty. Export the table again, or choose another file.")
    lines = _Lines(data)
    try:
        return replace(_grid(lines, options, notes), raw_line=lines.line)
    except csv.Error:
        raise InputError(
            f"A field is longer than {csv.field_size_limit():,} characters, so this does not look "
            "like a table. Check the file, or set the separator."
        ) from None


def _grid(lines: _Lines, options: ReadOptions, notes: Notes) -> CellGrid:
    top, separator = 1, options.separator
    if hint := _SEP_LINE.match(lines.data):
        top, separator = 2, separator or hint[1].decode()
    above = lines.between(top, options.first_row)
    first = top + sum(1 for _ in itertools.takewhile(_COMMENT_OR_BLANK.fullmatch, above))
    first = max(top, min(first, options.first_row or first))  # a chosen row may begin with #
    # What lies outside the chosen rows says nothing about their separator.
    chosen = max(first, options.header_row or (options.first_row or 0) - 1)
    sample = _sample(lines.between(chosen, options.last_row)) or _sample(lines.between(first))
    if not sample:
        raise InputError("The file has only comments, and no table. Choose another file.")
    separator = separator or separators.guess(sample)
    if (mended := _mended(lines.data, sample, separator, notes)) is not None:
        return _grid(_Lines(mended), options, notes)
    if separator not in (options.separator, ",", NO_SEPARATOR):
        notes.add(f"Fields are separated by {SEPARATORS.get(separator, quoted(separator))}.")
    notes.guesses["separator"] = None if separator == NO_SEPARATOR else separator
    width = separators.usual([len(split(line, separator)) for line in sample])
    check_shape(lines.count, width)
    comments = [(n, line) for n in range(top, first) if (line := lines.line(n).strip())]
    names = _commented_names(comments, sample[0], separator, width, options.header_row)
    if skipped := len(comments) - len(names):
        notes.add(f"Skipped {counted(skipped, 'line')} of # comments above the table.")
    if names and options.header_row is None:
        notes.add(f"Line {names[0][0]:,} starts with #, but fits the columns, so it was kept.")

    data, start = lines.data, int(lines.starts[first - 1])
    if _suits_arrow(data, start, separator) and all(len(row) == width for _, row in names):
        cells = _arrow_cells(data, start, separator, width, [row for _, row in names])
        numbers = np.append([n for n, _ in names], np.arange(first, lines.count + 1)).astype(int)
        # Fewer rows than lines mean line breaks in quotes, which need a closer look.
        if cells is not None and len(cells) == len(numbers) * width:
            return CellGrid(
                cells, numbers, np.full(len(numbers), width), separator, lines.unfinished
            )
    records: Iterator[Record] = _records(lines, first, separator, width, notes)
    if separator == " ":
        records = enumerate(aligned.split_lines(lines.between(first), sample), first)
    return CellGrid.of_records(itertools.chain(names, records), separator, lines.unfinished)


def read_sheet(data: bytes, width: int) -> CellGrid:
    """A sheet that was written as regular CSV."""
    cells = _arrow_cells(data, 0, ",", width, [], MAX_LINE_BYTES)
    if cells is None:
        raise InputError("The sheet has rows of more than 10 MB. Save it without its long texts.")
    height = len(cells) // width
    return CellGrid(cells, np.arange(1, height + 1), np.full(height, width))


def _sample(lines: Iterator[str]) -> list[str]:
    """The first lines that are not blank, and without comments if there are others."""
    sample, size = [], 0
    for line in itertools.islice(filter(str.strip, lines), _SAMPLE_LINES):
        sample.append(line.rstrip("\n"))
        size += len(line)
        if size > (_SAMPLE_BYTES if len(sample) >= 12 else MAX_LINE_BYTES):
            break
    return [line for line in sample if not line.startswith("#")] or sample


def _mended(data: bytes, sample: list[str], separator: str, notes: Notes) -> bytes | None:
    """A spreadsheet that split the lines at the wrong character quotes or pads them on saving."""
    are_quoted = all(len(line) > 1 and line[0] == line[-1] == '"' for line in sample)
    if separator == NO_SEPARATOR and are_quoted:
        inner = separators.guess([line[1:-1] for line in sample])
        if inner in ",;" and inner in sample[0]:
            notes.add("Each line was one quoted field. Read the table inside the quotes.")
            return re.sub(rb'(?m)^"|"$', b"", data).replace(b'""', b'"')
    padding = {",": ";", ";": ","}.get(separator)
    if padding and sample[0].endswith(padding) and sample[0].strip(padding):
        notes.add(f"Removed the {SEPARATORS[padding]} that pad the ends of lines.")
        return b"\n".join(line.rstrip(padding.encode()) for line in data.split(b"\n"))
    return None


def _commented_names(
    comments: list[tuple[int, str]], below: str, separator: str, width: int, header_row: int | None
) -> list[Record]:
    """The comment that names the columns, if any. `below` is the first line after them."""

    def names(comment: str) -> list[str]:
        is_name = re.match(rf"#( of |\s*{re.escape(separator)})", comment)  # as "# of cases" is
        return split(comment if is_name and separator != " " else comment.lstrip("# "), separator)

    if header_row is not None:
        return [(number, names(line)) for number, line in comments if number == header_row]
    if width == 1 or all(
        kind_of(cell.strip()) <= Kind.TEXT for cell in split(below, separator)[:200]
    ):
        return []
    return [(n, names(line)) for n, line in comments[-2:] if len(names(line)) == width][:1]


def _suits_arrow(data: bytes, start: int, separator: str) -> bool:
    if separator == " " or not separator.isascii():
        return False
    if data.find(b'"', start) < 0:
        return True
    last_line = data[data.rfind(b"\n", 0, -1) + 1 :]
    padded = re.compile(re.escape(separator.encode()) + rb' +"')
    escapes = b"\\" in data and b'\\"' in data  # one byte is found much faster than two
    return not (last_line.count(b'"') % 2 or escapes or padded.search(data, start, _BLOCK))


def _arrow_cells(
    data: bytes,
    start: int,
    separator: str,
    width: int,
    above: list[list[str]],
    block: int = 4 * _BLOCK,
) -> pa.Array | None:
    names = list(map(str, range(width)))
    # Each block of each column is an object of its own, so a wide table needs large blocks.
    block = min(max(block, width * 2_000), 1 << 27)
    # Arrow gets a copy: its threads abort the process if they release Python's bytes during exit.
    copy = pa.BufferOutputStream()
    copy.write(memoryview(data)[start:])
    try:
        columns = pyarrow.csv.read_csv(
            pa.BufferReader(copy.getvalue()),
            pyarrow.csv.ReadOptions(block_size=block, column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, pa.string())
            ),
        ).columns
    except pa.ArrowInvalid:
        return None
    chunks = []
    for j in range(width):
        chunks += [pa.array([row[j]]) for row in above] + columns[j].chunks
    # Most chunks need no trimming, but a wide table has too many to look at each.
    is_wide = width > _WIDE
    cells = pa.concat_arrays(chunks if is_wide else list(map(trimmed, chunks)))
    del columns, chunks, copy
    return trimmed(cells) if is_wide else cells


def _records(
    lines: _Lines, number: int, separator: str, width: int, notes: Notes
) -> Iterator[Record]:
    """Where quotes do not pair up, the line is read on its own, lest it swallow the next ones."""
    strays: list[int] = []
    while True:
        before = number - 1
        reader = csv.reader(
            lines.between(number), delimiter=separator, skipinitialspace=True, strict=True
        )
        with contextlib.suppress(csv.Error):
            for row in reader:
                last = before + reader.line_num
                taken = lines.between(number, last) if last > number + 1 else [""]
                if all(line.count(separator) == width - 1 > 0 for line in taken):
                    break  # whole rows between two stray quotes
                yield number, row
                number = last + 1
        if number > lines.count:
            break
        line = lines.line(number)
        if not line.endswith("\n") and line.count('"') % 2:
            raise InputError(
                f"The file is cut off: it ends inside quotes, in line {number:,}. {AGAIN}"
            )
        if '\\"' in line:  # as R's write.table escapes a quote
            line = line.replace('\\"', '""')
        elif line.count('"') % 2:
            strays.append(number)
        yield number, split(line, separator)
        number += 1
    if strays:
        notes.add(
            f"Kept a quote without a partner as text in {counted(len(strays), 'line')}, "
            f"first in line {strays[0]:,}."
        )
