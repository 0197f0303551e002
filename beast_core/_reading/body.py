"""Which rows under the header are data, and not comments, footnotes, totals or another table."""

import re

import numpy as np
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._format import counted
from beast_core._reading.grid import Grid, mask
from beast_core._reading.header import Header
from beast_core._reading.notes import Notes, quoted
from beast_core._reading.spelling import Kind, read_number
from beast_core._types import Ints

_LONGEST_FOOTER = 200
_MOST_GAPS = 200  # more empty rows than this are spacing, not the borders of tables
_SUMMARY = (
    r"(?i)^(?:(?:grand |sub-?)?totals?|totale|totaal|sum|summe|somme|suma|gesamt|insgesamt|"
    r"gesamtergebnis|mean|average|avg|median|mittelwert|moyenne|sd|std|stdev|std\.? ?dev\.?|sem|"
    r"min|max|minimum|maximum|count|合计|总计|合計|итого)(?: ?[:(].*)?$"
)
_FOOTNOTE = re.compile(r"[*†‡©(\[`]|\w{1,2}\) |.*(: |:$|\.$)|(source|notes?|quelle|end)\b", re.I)


def data_rows(grid: Grid, header: Header, notes: Notes) -> Ints:
    rows = np.arange(header.start, grid.height)
    filled = grid.filled[header.start :].any(axis=1)
    empty, rows = rows[~filled], rows[filled]
    for step in (_without_comments, _without_headers, _first_table, _without_footer):
        rows = step(grid, header, rows, notes) if rows.size else rows
    if not rows.size:
        raise InputError(
            "The file has a header but no rows of data. Export the table again, "
            "or set the header row."
        )
    if (inside := empty[(empty > rows[0]) & (empty < rows[-1])]).size:
        notes.add(f"Skipped {counted(len(inside), 'empty row')}: {grid.where(inside)}.")
    if grid.separator is not None:
        _check_fields(grid, header, rows, notes)
    return rows


def _without_comments(grid: Grid, header: Header, rows: Ints, notes: Notes) -> Ints:
    """A label may start with # too, but then its row is otherwise like the rest."""
    marked = rows[mask(pc.starts_with(grid.column(0, rows), "#"))]
    if not marked.size or len(marked) > len(rows) / 2:
        return rows
    profile = header.profile
    kinds = grid.kinds(marked, profile.columns)
    is_label = profile.fits(kinds) & ~profile.valued[0] & (grid.separator != " ")
    is_label &= grid.fields[marked] == np.median(grid.fields[rows])
    comments = marked[~is_label & (kinds[:, 0] != Kind.MARKER)]
    if comments.size:
        notes.add(f"Skipped # comments in {grid.where(comments)}.")
    return _without(rows, comments)


def _without(rows: Ints, dropped: Ints) -> Ints:
    return rows[~np.isin(rows, dropped)] if dropped.size else rows


def _without_headers(grid: Grid, header: Header, rows: Ints, notes: Notes) -> Ints:
    """Files that were joined end to end repeat their header."""
    if header.row is None:
        return rows
    repeats, columns = rows, header.profile.columns
    for j, name in zip(columns, grid.row(header.row, columns), strict=True):
        cells = grid.column(j, repeats)
        repeats = repeats[mask(pc.equal(cells, name)) | mask(pc.equal(cells, f"\ufeff{name}"))]
    if repeats.size:
        notes.add(f"Skipped the repeated header in {grid.where(repeats)}.")
    return _without(rows, repeats)


def _first_table(grid: Grid, header: Header, rows: Ints, notes: Notes) -> Ints:
    """After an empty row, and perhaps a title, new names with values under them."""
    profile = header.profile
    after_gap = np.flatnonzero(~grid.filled[rows[1:] - 1].any(axis=1)) + 1
    for k in after_gap if len(after_gap) <= _MOST_GAPS else ():
        kinds = grid.kinds(rows[k : k + 4], profile.columns)
        wordy = ((kinds == Kind.TEXT).sum(axis=1) > 1) & profile.words(kinds).any(axis=1)
        wordy &= ~profile.values(kinds).any(axis=1)
        at = int(wordy.argmax())
        if wordy[at] and not profile.fits(kinds[:at]).any() and (kinds[at:] > Kind.TEXT).any():
            if (
                len({*grid.row(rows[k + at], profile.columns[profile.valued])})
                == 1
                < sum(profile.valued)
            ):
                continue  # one word, such as "absent", in place of every value
            notes.add(
                f"Left out what looks like another table, in {grid.where(rows[k:])}. To read it, "
                f"set the header row to {grid.lines[rows[k + at]]}."
            )
            return rows[:k]
    return rows


def _without_footer(grid: Grid, header: Header, rows: Ints, notes: Notes) -> Ints:
    _check_not_cut_off(grid, header, rows)
    tail = rows[1:][-_LONGEST_FOOTER:]
    profile = header.profile
    kinds = grid.kinds(tail, profile.columns)
    fits, has_words = profile.fits(kinds), profile.words(kinds).any(axis=1)
    has_values = profile.values(kinds).any(axis=1)
    sparse = (kinds > Kind.EMPTY).sum(axis=1) <= max(profile.fill / 2, 1)
    short = grid.fields[tail] < np.median(grid.fields[rows])
    # Below a gap, with no proper row after it.
    proper = np.flatnonzero(fits & ~has_words & ~(sparse & short))
    gaps = ~grid.filled[tail - 1].any(axis=1)
    gaps[: proper[-1] + 1 if proper.size else len(tail)] = False
    apart = np.cumsum(gaps) > 0

    footnotes, totals = [], []
    for k in reversed(range(len(tail))):
        cells = [cell for cell in grid.row(tail[k]) if cell]
        worded = bool(_FOOTNOTE.match(cells[0])) or len(cells[0].split()) > 5
        if has_values[k] and _is_summary(grid, rows, tail[k]):
            totals.append(tail[k])
        elif (kinds[k] == Kind.MARKER).any() and not (kinds[k] > Kind.MARKER).any():
            if not re.fullmatch(r"[-=+_* ]{3,}", cells[0]):
                break
            footnotes.append(tail[k])
        elif has_values[k]:
            labelled = has_words[k] and kinds[k, 0] == Kind.TEXT and (sparse[k] or short[k])
            if not (labelled or (apart[k] and (has_words[k] or short[k]))):
                break
            footnotes.append(tail[k])
        elif apart[k] or short[k] or (sparse[k] and len(profile.columns) > 1 and has_words[k]):
            footnotes.append(tail[k])
        elif worded and (sparse[k] or has_words[k]) and profile.valued.any():
            footnotes.append(tail[k])
        else:
            break
    for dropped, what in ((totals[::-1], "totals or summaries"), (footnotes[::-1], "footnotes")):
        if dropped:
            notes.add(
                f"Skipped {grid.where(dropped)} below the data, as {what}: "
                f"{quoted(grid.text(dropped[0]))}."
            )
    rows = rows[: len(rows) - len(totals) - len(footnotes)]
    _note_inner_totals(grid, header, rows, notes)
    return rows


def _is_summary(grid: Grid, rows: Ints, i: int) -> bool:
    """Labelled as one, unless the label is a category; or else the sum of the rows above."""
    cells = grid.row(i)
    above = rows[rows < i]
    j = next(j for j, cell in enumerate(cells) if cell)
    if re.match(_SUMMARY, cells[j]):
        labels = grid.column(j, above)
        # SD is also South Dakota and Max a name, where the other labels are as short.
        doubtful = re.fullmatch("SD|Max|Min|Sem|SEM", cells[j]) and not any(
            re.match(_SUMMARY, label) for label in labels[-5:].to_pylist()
        )
        return not doubtful and not pc.any(pc.equal(labels, cells[j])).as_py()
    numbers = [(k, number) for k, cell in enumerate(cells[:50]) if (number := read_number(cell))]
    if all(cells[: numbers[0][0] + 1] if numbers else ()) and len(numbers) < 2:
        return False
    return 5 <= len(above) <= 10_000 and all(
        _is_sum(grid.column(k, above).to_pylist(), number.with_point) for k, number in numbers[-3:]
    )


def _is_sum(cells: list[str], total: float) -> bool:
    terms = [number.with_point for cell in cells if (number := read_number(cell))]
    # Signed values can add up to the last one by chance.
    is_amount = sum(map(bool, terms)) > 4 and min(terms) >= 0
    return is_amount and abs(sum(terms) - total) < 1e-6 * total


def _note_inner_totals(grid: Grid, header: Header, rows: Ints, notes: Notes) -> None:
    for j in header.profile.columns[~header.profile.valued][:3]:
        cells = grid.column(j, rows)
        short = pc.unique(cells[:10_000])
        labels = short.filter(pc.match_substring_regex(short, r"(?i)^(grand |sub-?)?total$"))
        if len(labels):
            totals = rows[mask(pc.is_in(cells, labels))]
            notes.add(
                f"Kept {grid.where(totals)}, labelled {quoted(labels[0].as_py())}. Sums of other "
                "rows make columns look dependent, so filter such rows out."
            )
            return


def _check_not_cut_off(grid: Grid, header: Header, rows: Ints) -> None:
    """A last line that starts like the others, and stops early without a line end."""
    last, usual = rows[-1], grid.fields[rows[:-1]]
    if not grid.unfinished or last != grid.height - 1 or not usual.size:
        return
    profile = header.profile
    kinds = grid.kinds([last], profile.columns)
    complete = profile.columns < grid.fields[last] - 1  # the last field may be half a value
    alike = profile.values(kinds).any() or grid.fields[last] > 2 and not profile.valued[0]
    if (
        grid.fields[last] < usual.min()
        and grid.fields[last] <= profile.columns[-1]
        and last - 1 == rows[-2]
        and alike
        and not profile.words(kinds)[0, complete].any()
        and not re.match(_SUMMARY, grid.row(last)[0])
    ):
        raise InputError(
            f"The file looks cut off: its last line, {grid.lines[last]:,}, stops after "
            f"{grid.fields[last]} of {usual.min()} fields. Download or save it again, "
            "or delete that line."
        )


def _check_fields(grid: Grid, header: Header, rows: Ints, notes: Notes) -> None:
    """A field too many or too few shifts values into the wrong columns."""
    fields = grid.fields[rows]
    usual = int(np.bincount(fields).argmax())
    named = usual if header.row is None else int(grid.fields[header.row])
    # A header one field short is R's, if every row is so.
    expected = usual if named < usual == fields.min() else named
    over = rows[grid.filled[:, expected:].any(axis=1)[rows]]
    short = rows[fields < min(expected, np.flatnonzero(grid.filled[rows].any(axis=0))[-1] + 1)]
    spaced = grid.separator == " "
    if over.size or (short.size and spaced):
        i = (over if over.size else short)[0]
        advice = (
            "With spaces between fields, put quotes around text and write NA in empty cells."
            if spaced
            else "Put quotes around values that hold the separator."
        )
        raise InputError(
            f"Line {grid.lines[i]:,} has {counted(int(grid.fields[i]), 'field')} where "
            f"{expected:,} are expected: {quoted(grid.text(i))}. {advice} "
            "Or set the separator or the header row."
        )
    if short.size:
        notes.add(
            f"Too few fields in {grid.where(short)}. The last columns are missing there; "
            "check that no value has slipped into the wrong column."
        )
    if (long := rows[fields > max(expected, usual)]).size:
        notes.add(
            f"Extra empty fields in {grid.where(long)}. Check that no value has slipped into "
            "the wrong column."
        )
