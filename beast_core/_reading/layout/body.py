"""Which rows under the header are data. One that fits the columns is, and doubts get a note."""

import contextlib

import numpy as np
import pyarrow.compute as pc

from beast_core._errors import InputError
from beast_core._reading.grid import CellGrid, mask
from beast_core._reading.layout import totals
from beast_core._reading.layout.footer import footnotes
from beast_core._reading.layout.header import Header, find_header
from beast_core._reading.layout.profile import Profile
from beast_core._reading.layout.tables import next_table
from beast_core._reading.notes import Notes
from beast_core._reading.options import ReadOptions
from beast_core._reading.spelling import Kind
from beast_core._types import Ints
from beast_core.formatting import counted, quoted

_NONE_LEFT = "No row of data is left. Change the first row, the last row or the dropped rows."
SUMS = "which may sum up others", "Sums make columns look dependent, so drop such rows."
UNLIKE = "with numbers unlike all others", "Drop what is not data, such as a header of years."
_HIDDEN = "which the sheet hides", "Drop what does not belong to the data."
_WORDS = "with words but no values", "Drop a heading, or set the last row if a table ends there."
_STRANGE = "with words that no other row has", "Drop it if it is a second header."
_APART = "set apart below the other rows", "Drop what is not data."
_MOST_STRAGGLERS = 3
_MOST_TABLES = 20


def largest_table(grid: CellGrid, options: ReadOptions, notes: Notes) -> tuple[Header, Ints]:
    """Its header and its rows of data. The options may name another table."""

    def read(rows: Ints) -> tuple[Header, Ints, Ints, Notes]:
        header = find_header(grid, rows, options, found := Notes())
        return header, *_find_body(rows, header, options, found), found

    header, rows, rest, found = read(_chosen_rows(grid, options))
    with contextlib.suppress(InputError):  # what follows a table need not be one
        for _ in range(_MOST_TABLES):
            if len(rest) <= len(rows) or options.header_row is not None or options.first_row:
                break
            next_header, next_rows, rest, next_found = read(rest)
            if len(next_rows) > len(rows):
                where = grid.where(next_header.name_rows or next_rows[:1])
                next_found.add(
                    f"Left out a smaller table, above the one that begins in {where}. "
                    f"To read it, set the header row to {found.guesses['header_row']}."
                )
                header, rows, found = next_header, next_rows, next_found
    notes.take_over(found)
    return header, rows


def _chosen_rows(grid: CellGrid, options: ReadOptions) -> Ints:
    """The rows with a cell, without those that the options leave out at the end or one by one."""
    rows: Ints = np.flatnonzero(grid.occupied)
    if not rows.size:
        raise InputError("The file is empty: it has separators, but no values.")
    if options.last_row is not None:
        rows = rows[grid.lines[rows] <= options.last_row]
    if options.skip_rows:
        rows = rows[~np.isin(grid.lines[rows], options.skip_rows)]
    if not rows.size or grid.lines[rows[-1]] < (options.first_row or 0):
        raise InputError(_NONE_LEFT)
    return rows


def _find_body(rows: Ints, header: Header, options: ReadOptions, notes: Notes) -> tuple[Ints, Ints]:
    """The rows of data, and those of any tables below them."""
    profile, grid = header.profile, header.profile.grid
    rows = rows[np.searchsorted(rows, header.start) :]
    if options.first_row is not None:
        rows = rows[grid.lines[rows] >= options.first_row]
    if options.chooses_rows:
        others = np.setdiff1d(header.start + np.flatnonzero(grid.occupied[header.start :]), rows)
        if others.size:
            notes.add(f"Left out {grid.where(others)}, as you chose.")
    if options.first_row is None or options.last_row is None:
        rows = _without_comments(rows, profile, notes)
    odd = profile.without_values(rows)
    end = _table_end(rows, odd, header, notes) if options.last_row is None else len(rows)
    rows, rest = rows[:end], rows[end:]
    if header.row is not None:
        rows = _without_headers(rows, header.row, profile, notes)
    if not rows.size and options.chooses_rows:
        raise InputError(_NONE_LEFT)
    if not rows.size:
        raise InputError(
            "The file has a header but no rows of data. Export the table again, "
            "or set the header row."
        )
    sums = rows[:0]
    if options.last_row is None:
        _check_not_cut_off(rows, profile)
        rows, sums = _without_footer(rows, profile, notes)
    rows = _without_remarks(rows, _among(odd, rows), profile, notes)
    if (empty := rows[0] + np.flatnonzero(~grid.occupied[rows[0] : rows[-1]])).size:
        notes.add(f"Skipped {counted(len(empty), 'empty row')}: {grid.where(empty)}.")
    if grid.separator is not None:
        _check_fields(rows, header, notes)
    # With variables in rows, a row of words is a variable.
    odd = odd[:0] if options.transpose else _among(odd, rows)
    _note_doubts(rows, odd, sums, profile, notes)
    return rows, rest


def _among(few: Ints, rows: Ints) -> Ints:
    """Those that are still in `rows`, without sorting these again."""
    return np.compress(rows.take(np.searchsorted(rows, few), mode="clip") == few, few)


def _without(rows: Ints, skipped: Ints, note: str, grid: CellGrid, notes: Notes) -> Ints:
    """`note` may hold {where} and {first}."""
    if not skipped.size:
        return rows
    notes.add(note.format(where=grid.where(skipped), first=grid.quote(skipped)))
    return rows[~np.isin(rows, skipped)]


def _without_headers(rows: Ints, header_row: int, profile: Profile, notes: Notes) -> Ints:
    """Files that were joined end to end repeat their header, and its byte-order mark."""
    grid, repeats = profile.grid, rows
    for j, name in zip(profile.columns, grid.row(header_row, profile.columns), strict=True):
        cells = grid.column(j, repeats)
        repeats = repeats[mask(pc.equal(cells, name)) | mask(pc.equal(cells, f"\ufeff{name}"))]
    return _without(rows, repeats, "Skipped the repeated header in {where}.", grid, notes)


def _without_comments(rows: Ints, profile: Profile, notes: Notes) -> Ints:
    """A label may start with # too, but then its row is otherwise like the rest."""
    grid = profile.grid
    marked = rows[mask(pc.starts_with(grid.column(0, rows), "#"))]
    if not marked.size or (len(marked) > len(rows) / 2 and not profile.valued[0]):
        return rows
    if profile.valued[0]:
        is_data = grid.kinds(marked, np.array([0]))[:, 0] == Kind.MARKER  # such as #N/A
    else:
        looks = profile.look(marked)
        is_data = looks.fits & (grid.fields[marked] == np.median(grid.fields[rows]))
        is_data |= looks.kinds[:, 0] == Kind.MARKER
    return _without(rows, marked[~is_data], "Skipped # comments in {where}.", grid, notes)


def _table_end(rows: Ints, odd: Ints, header: Header, notes: Notes) -> int:
    grid = header.profile.grid
    if not (found := rows.size and next_table(rows, odd, header.row, header.profile)):
        return len(rows)
    top, names = found
    where = grid.where(np.arange(rows[top], rows[-1] + 1))
    notes.add(
        f"Left out what looks like another table, in {where}: "
        f"{grid.quote(rows[top:])}. To read it, set the header row to {grid.lines[rows[names]]}. "
        f"If it continues this one, set the last row to {grid.lines[rows[-1]]}."
    )
    return top


def _check_not_cut_off(rows: Ints, profile: Profile) -> None:
    """A last line that starts like the others, and stops early without a line end."""
    grid, last = profile.grid, rows[-1]
    if not grid.unfinished or last != grid.height - 1 or len(rows) < 2 or rows[-2] != last - 1:
        return
    count, usual = grid.fields[last], grid.fields[rows[:-1]].min()
    if count >= usual or count > profile.columns[-1] or totals.is_summary(grid.row(last)[0]):
        return
    looks = profile.look([last])
    complete = profile.columns < count - 1  # the last field may be half a value
    starts_alike = looks.values[0] or (count > 2 and not profile.valued[0])
    if starts_alike and not looks.is_word[0, complete].any():
        raise InputError(
            f"The file looks cut off: its last line, {grid.lines[last]:,}, stops after "
            f"{count} of {usual} fields. Download or save it again, or delete that line."
        )


def _check_fields(rows: Ints, header: Header, notes: Notes) -> None:
    """A field too many or too few would shift values into the wrong columns."""
    grid = header.profile.grid
    fields = grid.fields[rows]
    usual = int(np.bincount(fields).argmax())
    named = usual if header.row is None else int(grid.fields[header.row])
    # A header one field short is R's, if every row is so.
    expected = usual if named < usual == fields.min() else named
    over = rows[np.flatnonzero(grid.filled[rows, expected:].any(axis=1))]
    short = rows[fields < min(expected, grid.used(rows)[-1] + 1)]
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
            "Or drop the line, or set the separator or the header row."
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


def _without_footer(rows: Ints, profile: Profile, notes: Notes) -> tuple[Ints, Ints]:
    """The rows that stay, and those of them that may be summaries."""
    grid, note = profile.grid, "Skipped {where} below the data, as %s: {first}."
    rows = _without(rows, footnotes(rows, profile), note % "footnotes", grid, notes)
    proven, possible = totals.closing_summaries(rows, profile)
    if proven.size:
        rows = _without(rows, proven, note % "totals or summaries", grid, notes)
        rows = _without(rows, footnotes(rows, profile), note % "footnotes", grid, notes)
    return rows, possible


def _without_remarks(rows: Ints, odd: Ints, profile: Profile, notes: Notes) -> Ints:
    """Lines without values that cannot be put into the columns."""
    grid = profile.grid
    spills = grid.filled[odd, profile.fields :].any(axis=1)
    misfit = grid.fields[odd] != profile.fields if grid.separator == " " else spills
    looks = profile.look(odd)
    remarks = odd[misfit & ~looks.familiar & (looks.kinds != Kind.MARKER).all(axis=1)]
    note = "Skipped {where}, with no values and the wrong number of fields: {first}."
    return _without(rows, remarks, note, grid, notes) if len(remarks) < len(rows) else rows


def doubt(grid: CellGrid, rows: Ints, reason: tuple[str, str], notes: Notes) -> None:
    """Name rows that stay, with why they may not be data and what to do. Each is named once."""
    if rows.size and (new := np.setdiff1d(rows, notes.doubtful)).size:
        notes.add(f"Kept {grid.where(new)}, {reason[0]}: {grid.quote(new)}. {reason[1]}")
        notes.doubtful = sorted([*notes.doubtful, *new])


def _note_doubts(rows: Ints, odd: Ints, sums: Ints, profile: Profile, notes: Notes) -> None:
    grid, looks = profile.grid, profile.look(odd)
    is_alone = (grid.filled[odd].sum(axis=1) == 1) & (looks.kinds.max(axis=1) == Kind.TEXT)
    stands_out = ~grid.occupied[odd - 1] | (grid.fields[odd] < profile.fields)
    is_heading = is_alone & (stands_out | bool(profile.labels))  # as "Group B" among P1 and P2
    if grid.hidden:
        doubt(grid, rows[np.isin(grid.lines[rows], grid.hidden)], _HIDDEN, notes)
    doubt(grid, np.union1d(sums, totals.labelled_totals(rows, profile)), SUMS, notes)
    doubt(grid, odd[looks.wordy | (is_heading & ~looks.familiar)], _WORDS, notes)
    doubt(grid, rows[: profile.starts_with_strange_words(rows)], _STRANGE, notes)
    doubt(grid, _stragglers(rows, profile), _APART, notes)


def _stragglers(rows: Ints, profile: Profile) -> Ints:
    """A few last rows after the table's only gap."""
    gaps = rows[0] + np.flatnonzero(~profile.grid.occupied[rows[0] : rows[-1]])
    if not gaps.size or gaps[-1] - gaps[0] >= len(gaps):
        return rows[:0]
    last = rows[rows > gaps[-1]]
    if len(last) > min(_MOST_STRAGGLERS, len(rows) // 3):
        return rows[:0]
    return np.compress(~profile.look(last).familiar, last)
