"""Delimited text as a grid: by Arrow where the lines are regular, else by the csv module."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from beast_core._errors import InputError
from beast_core._reading.formats import aligned, separators
from beast_core._reading.formats.raw_lines import RawLines
from beast_core._reading.formats.separators import NO_SEPARATOR, SEPARATORS, split
from beast_core._reading.grid import Grid, Record, trimmed
from beast_core._reading.limits import MAX_LINE_BYTES, check_lines, check_shape
from beast_core._reading.notes import AGAIN, Notes
from beast_core._reading.options import Options
from beast_core._reading.spelling import Kind, kind_of
from beast_core.formatting import counted, quoted

_BLOCK = 1 << 20
_WIDE = 1_000
_SAMPLE_LINES = 1_000
_SAMPLE_BYTES = 200_000
_SEP_LINE = re.compile(rb'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
# Searched for, since a pattern that repeats over the comments takes memory for each of them.
_NO_COMMENT = re.compile(rb"(?m)^(?![ \t]*(?:#(?!N/A|DIV/0).*)?\n)")


class _Body(NamedTuple):
    data: bytes
    start: int  # past the comments above the table
    separator: str
    width: int


def read_text(data: bytes, options: Options, notes: Notes) -> Grid:
    """`data` is UTF-8 with LF."""
    if not data or data.isspace():
        raise InputError("The file is empty. Export the table again, or choose another file.")
    raw = RawLines(data)
    check_lines(raw.line_ends)
    try:
        return replace(_grid(data, raw, options, notes), raw_lines=raw)
    except csv.Error:
        raise InputError(
            f"A field is longer than {csv.field_size_limit():,} characters, so this does not look "
            "like a table. Check the file, or set the separator."
        ) from None


def _grid(data: bytes, raw: RawLines, options: Options, notes: Notes) -> Grid:
    start, separator = 0, options.separator
    if hint := _SEP_LINE.match(data):
        start, separator = hint.end(), separator or hint[1].decode()
    table = _after_comments(data, start)
    if options.first_row:  # which may begin with #
        table = min(table, max(start, raw.start(options.first_row)))
    # What lies outside the chosen rows says nothing about their separator.
    top = raw.start(options.header_row or max((options.first_row or 0) - 1, 1))
    sample = _sample(data, max(table, top), options.last_row) or _sample(data, table, None)
    if not sample:
        raise InputError("The file has only comments, and no table. Choose another file.")
    uncommented = [line for line in sample if not line.startswith("#")] or sample
    separator = separator or separators.guess(uncommented)
    if separator == NO_SEPARATOR and (inner := _separator_in_quotes(sample)):
        notes.add("Each line was one quoted field. Read the table inside the quotes.")
        inside = re.sub(rb'(?m)^"|"$', b"", data).replace(b'""', b'"')
        return _grid(inside, RawLines(inside), replace(options, separator=inner), notes)
    if padding := _padding(uncommented[0], separator):
        notes.add(f"Removed the {SEPARATORS[padding]} that pad the ends of lines.")
        bare = b"\n".join(line.rstrip(padding.encode()) for line in data.split(b"\n"))
        return _grid(bare, RawLines(bare), options, notes)
    if separator not in (options.separator, ",", NO_SEPARATOR):
        notes.add(f"Fields are separated by {SEPARATORS.get(separator, quoted(separator))}.")
    notes.guesses["separator"] = None if separator == NO_SEPARATOR else separator
    width = separators.usual([len(split(line, separator)) for line in uncommented])
    check_shape(raw.line_ends, width)
    body = _Body(data, table, separator, width)
    names = _commented_names(body, start, options.header_row, notes)
    return _read(body, raw.line_ends, uncommented, names, notes)


def _padding(first_line: str, separator: str) -> str | None:
    """A spreadsheet that split the lines at the wrong character pads them with it on saving."""
    other = {",": ";", ";": ","}.get(separator)
    return other if other and first_line.endswith(other) and first_line.strip(other) else None


def read_sheet(data: bytes, width: int) -> Grid:
    """A sheet that was written as regular CSV."""
    cells = _arrow_cells(_Body(data, 0, ",", width), [], MAX_LINE_BYTES)
    if cells is None:
        raise InputError("The sheet has rows of more than 10 MB. Save it without its long texts.")
    height = len(cells) // width
    return Grid(cells, np.arange(1, height + 1), np.full(height, width))


def _after_comments(data: bytes, start: int) -> int:
    line = _NO_COMMENT.search(data, start)
    return line.start() if line else len(data)


def _lines(data: bytes, start: int) -> Iterator[str]:
    file = io.BytesIO(data)
    file.seek(start)
    while line := file.readline(MAX_LINE_BYTES):
        if len(line) == MAX_LINE_BYTES:
            raise InputError(
                f"A line is longer than the limit of {MAX_LINE_BYTES / 1e6:g} MB, so this does "
                "not look like a table. Check the file."
            )
        yield line.decode()


def _sample(data: bytes, start: int, last_row: int | None) -> list[str]:
    """The first lines that are not blank."""
    lines, size = [], 0
    count = None if last_row is None else max(last_row - data.count(b"\n", 0, start), 0)
    filled = filter(str.strip, itertools.islice(_lines(data, start), count))
    for line in itertools.islice(filled, _SAMPLE_LINES):
        lines.append(line.rstrip("\n"))
        size += len(line)
        if size > (_SAMPLE_BYTES if len(lines) >= 12 else MAX_LINE_BYTES):
            break
    return lines


def _separator_in_quotes(lines: list[str]) -> str | None:
    """A spreadsheet that opened a CSV file in one column saves each line as one quoted field."""
    if not all(len(line) > 1 and line[0] == line[-1] == '"' for line in lines):
        return None
    separator = separators.guess([line[1:-1] for line in lines])
    return separator if separator in ",;" and separator in lines[0] else None


def _commented_names(body: _Body, start: int, header_row: int | None, notes: Notes) -> list[Record]:
    """The comment that may name the columns, with its "#", after a note on the others."""
    data, table, separator, width = body
    first = data.count(b"\n", 0, start) + 1
    lines = enumerate(data[start:table].decode().split("\n"), first)
    comments = [(number, line.strip()) for number, line in lines if line.strip()]
    kept = [comment for comment in comments if comment[0] == header_row]
    if header_row is None and comments:
        below = split(next(_lines(data, table)), separator)[:200]
        has_names = not any(kind_of(cell.strip()) > Kind.TEXT for cell in below)
        fitting = (c for c in comments[-2:] if len(_names(c[1], separator, width)) == width)
        kept = [] if has_names or width == 1 else list(itertools.islice(fitting, 1))
    if skipped := len(comments) - len(kept):
        notes.add(f"Skipped {counted(skipped, 'line')} of # comments above the table.")
    if kept and header_row is None and not re.match(r"#\W", kept[0][1].replace(" ", "")):
        notes.add(f"Line {kept[0][0]:,} starts with #, but fits the columns, so it was kept.")
    return [(number, _names(line, separator, width)) for number, line in kept]


def _names(comment: str, separator: str, width: int) -> list[str]:
    whole = split(comment, separator)
    # "#" and "# of cases" are names themselves.
    if len(whole) == width and separator != " " and re.fullmatch("#|# of .*", whole[0].strip()):
        return whole
    return split(comment.lstrip("# "), separator)


def _read(body: _Body, n_ends: int, sample: list[str], names: list[Record], notes: Notes) -> Grid:
    data, start, separator, width = body
    first, unfinished = data.count(b"\n", 0, start) + 1, not data.endswith(b"\n")
    if separator == " ":
        rows = aligned.split_lines(_lines(data, start), sample)
        return Grid.of_records(itertools.chain(names, enumerate(rows, first)), " ", unfinished)
    if _suits_arrow(data, start, separator) and all(len(row) == width for _, row in names):
        cells = _arrow_cells(body, [row for _, row in names], 4 * _BLOCK)
        count = n_ends - (first - 1) + unfinished
        # Fewer rows than lines mean line breaks in quotes, which need a closer look.
        if cells is not None and len(cells) == (count + len(names)) * width:
            lines = np.append([line for line, _ in names], np.arange(first, first + count))
            return Grid(cells, lines.astype(int), np.full(len(lines), width), separator, unfinished)
    records = _records(body, first, notes)
    return Grid.of_records(itertools.chain(names, records), separator, unfinished)


def _suits_arrow(data: bytes, start: int, separator: str) -> bool:
    if not separator.isascii() or data.find(b'"', start) < 0:
        return separator.isascii()
    last_line = data[data.rfind(b"\n", 0, -1) + 1 :]
    padded = re.compile(re.escape(separator.encode()) + rb' +"')
    escapes = b"\\" in data and b'\\"' in data  # one byte is found much faster than two
    return not (last_line.count(b'"') % 2 or escapes or padded.search(data, start, _BLOCK))


def _arrow_cells(body: _Body, above: list[list[str]], block: int) -> pa.Array | None:
    data, start, separator, width = body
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


def _records(body: _Body, first: int, notes: Notes) -> Iterator[Record]:
    """Where quotes do not pair up, the line is read on its own, lest it swallow the next ones."""
    data, start, separator, width = body
    source = _lines(data, start)
    taken: list[str] = []
    returned: list[str] = []  # last first

    def feed() -> Iterator[str]:
        while line := (returned.pop() if returned else next(source, "")):
            taken.append(line)
            yield line

    strays: list[int] = []
    number = first
    while True:
        try:
            for row in csv.reader(feed(), delimiter=separator, skipinitialspace=True, strict=True):
                if len(taken) > 2 and all(s.count(separator) == width - 1 > 0 for s in taken):
                    raise csv.Error  # whole rows between two stray quotes
                yield number, row
                number += len(taken)
                taken.clear()
        except csv.Error:
            line = taken[0]
            returned += reversed(taken[1:])
            taken.clear()
        else:
            break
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
