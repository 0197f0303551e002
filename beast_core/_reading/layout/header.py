"""Which row names the columns, and where the data begin."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from beast_core._errors import InputError
from beast_core._reading.grid import CellGrid
from beast_core._reading.layout.profile import SEARCHED_ROWS, Looks, Profile
from beast_core._reading.layout.prose import after_metadata, check_not_prose
from beast_core._reading.layout.tables import names_labels
from beast_core._reading.notes import Notes
from beast_core._reading.options import ReadOptions
from beast_core._reading.spelling import PLAIN, Kind, read_number
from beast_core._types import Bools, Floats, Ints

_MOST_UNIT_ROWS = 5
_RUN = 3  # this many rows in a row that fit the columns are data
_MOST_SETTINGS = 60  # more rows that fit the columns, above new names, are a table of their own
_UNIT = re.compile(
    r"[(\[{<].*[)\]}>]|.*[%°‰µμ²³$€£/^].*|[-=:+_ ]+|[kcmnud]?(m|g|l|s|v|a|w|j|pa|hz|mol|bar|wh)\d?"
    r"|units?|deg.*|pp[mbt]|sec(ond)?s?|min(ute)?s?|h|hours?|days?|years?|yrs?|percent|counts?"
    r"|usd|eur|hpa|kcal|mmhg|bpm|rpm|psi|lbs?|ft|avg|smp|ts|rn|utc|[ymdhs:.-]{6,}|\d+[sdn]"
    r"|string|numeric|number|integer|float|double|text|continuous|discrete",
    re.IGNORECASE,
)
_RESPONSE = re.compile(r"(open-ended )?response", re.IGNORECASE)
_TITLE = re.compile(r".* (\w|[\d./-]+)|.*: .*")  # "Line B", "Shift 2", "Operator: Ann"


@dataclass(frozen=True, eq=False)
class Header:
    row: int | None
    names: list[str]  # for every column of the grid, "" where there is none
    name_rows: tuple[int, ...]  # one, several that were joined, or none
    start: int  # the first row after the header and its units
    profile: Profile


def find_header(grid: CellGrid, rows: Ints, options: ReadOptions, notes: Notes) -> Header:
    """`rows` are those that the options leave."""
    line = options.header_row
    first = int(np.searchsorted(grid.lines, options.first_row)) if options.first_row else None
    if line:
        given = rows[grid.lines[rows] == line]
        if not given.size:
            raise InputError(f"The header row, {line:,}, is empty or past the end. Choose another.")
        below = rows[rows >= max(given[0], (first or 0) - 1)]
        block, profile = [int(given[0])], Profile.of(grid, below[:30])
    elif first is not None:
        profile = Profile.of(grid, rows[max(np.searchsorted(rows, first) - 1, 0) :])
        block = [] if line == 0 else _block_above(first, rows, profile)
    else:
        profile = Profile.of(grid, after_metadata(grid, rows))
        if line is None and options.separator is None:
            check_not_prose(rows, profile)
        block = [] if line == 0 else _header_block(rows, profile)
    if block:
        row = _best_names(block, profile)
        header = _with_neighbours(row, first, rows, profile, options.transpose, notes)
    else:
        start = _first_without_header(rows, profile) if first is None else first
        header = Header(None, [""] * grid.width, (), start, profile)
    if (above := np.flatnonzero(grid.occupied[: min(header.name_rows, default=header.start)])).size:
        where = grid.where(np.arange(above[0], above[-1] + 1))
        notes.add(f"Skipped {where} above the table: {grid.quote(above)}.")
    if line is None:
        _note_doubt(header, notes)
    notes.guesses["header_row"] = 0 if header.row is None else int(grid.lines[header.row])
    return header


def _first_without_header(rows: Ints, profile: Profile) -> int:
    looks = profile.look(head := rows[:SEARCHED_ROWS])
    fields = profile.grid.fields[head]
    gappy = (looks.values > 0) & (looks.words == 0) & (fields >= profile.fields)
    is_ragged = (looks.words > 0) & (fields != profile.fields)
    return int(head[((looks.full & ~is_ragged) | gappy).argmax()])


def _block_above(first: int, rows: Ints, profile: Profile) -> list[int]:
    """The header of data that begin in this row: the usual one, or else the words just above."""
    block = [i for i in _header_block(rows, profile) if i < first]
    above = rows[rows < first][-1:]
    looks = profile.look(above)
    is_names = (looks.wordy | ~profile.valued.any()) & looks.full & ~looks.familiar
    is_further = not block or (profile.valued.any() and (above > block[-1] + 1).all())
    return [int(above[0])] if is_further and is_names.any() else block


def _note_doubt(header: Header, notes: Notes) -> None:
    profile, where = header.profile, header.profile.grid.where
    if header.row is None:
        notes.add(
            f"Found no header, so the columns are numbered. If {where([header.start])} holds "
            "their names, set the header row."
        )
        return
    has_numbers = (profile.look([header.row]).kinds[0, profile.valued] > Kind.TEXT).any()
    if has_numbers or not profile.valued.any():
        doubt = "it holds numbers" if has_numbers else "the rows below hold words too"
        notes.add(
            f"Took {where([header.row])} for the header, though {doubt}. "
            "If it is data, set the header row to 0."
        )


def _best_names(block: list[int], profile: Profile) -> int:
    """The row with the most distinct names, where a row of units is the last resort."""
    grid = profile.grid
    usual_fields = np.median(grid.fields[block[-1] :][:SEARCHED_ROWS])

    def merit(i: int) -> tuple[bool, bool, int, bool, bool]:
        cells = grid.row(i, profile.columns)
        is_setting = cells[0].endswith((":", "=")) or grid.fields[i] > usual_fields + 1
        of_units = i != block[0] and _is_units(cells)
        count, is_title = len({*cells[1:]} - {"", cells[0]}), any(map(_TITLE.fullmatch, cells))
        return not is_setting, not of_units, count, names_labels(i, profile), not is_title

    # Settings such as "Operator, Ann" and the words of a title can fill a narrow table's width.
    last_wins = grid.separator == " " or (len(profile.columns) <= 2 and profile.valued.all())
    return max(reversed(block) if last_wins else block, key=merit)


def _with_neighbours(
    row: int, first: int | None, rows: Ints, profile: Profile, transpose: bool, notes: Notes
) -> Header:
    """Pass the units under the header, and complete its names from further rows of names."""
    grid = profile.grid
    names = grid.row(row)
    name_rows: tuple[int, ...] = (row,)
    under: list[int] = []
    below = rows[np.searchsorted(rows, row) + 1 :]
    for k, i in enumerate(below[:-1][:_MOST_UNIT_ROWS]):
        # With variables in rows, a named row of words is a variable.
        is_variable = transpose and grid.filled[i, profile.columns[0]]
        if is_variable or (first is not None and i >= first):
            break
        if not (
            _is_annotation(below[k:], profile) or (k == 0 and _heads_answers(names, below, profile))
        ):
            break
        under.append(int(i))
    start = (under[-1] if under else row) + 1

    def are_vague() -> bool:
        used = [names[j] for j in profile.columns[1:]]
        is_whole = grid.fields[row] >= grid.fields[rows[-1]]
        return bool(is_whole and ("" in used or len(set(used)) < len(used)))

    if are_vague() and row and grid.filled[row - 1].sum() > 1 and grid.separator != " ":
        name_rows, names = (row - 1, row), _joined(grid.row(row - 1), names)
    while under and under[0] == name_rows[-1] + 1 and are_vague():
        name_rows += (under.pop(0),)
        lower = ["" if _RESPONSE.fullmatch(name) else name for name in grid.row(name_rows[-1])]
        names = _joined(names, lower)
    if len(name_rows) > 1:
        notes.add(f"Joined the names in {grid.where(name_rows)}.")
    if under:
        notes.add(
            f"Skipped {grid.where(under)} under the header, as units or descriptions: "
            f"{grid.quote(under)}."
        )
    return Header(row, names, name_rows, start, profile)


def _is_annotation(rows: Ints, profile: Profile) -> bool:
    """Whether the first of these rows describes the columns, and is no row of data."""
    i = rows[0]
    looks, cells = profile.look([i]), profile.grid.row(i, profile.columns)
    if re.fullmatch(r"[-=:+_ ]*", profile.grid.text(i)):
        return True  # a rule, or dashes for no unit
    words = {cell for cell, is_word in zip(cells, looks.is_word[0], strict=True) if is_word}
    if looks.values[0] and not cells[0]:
        return _are_years(_numbers(rows, profile))
    if looks.values[0] or not words or looks.familiar[0]:
        return False
    # "Ann, absent, absent" is a row of data without values.
    labelled = Kind.TEXT in looks.kinds[0, ~profile.valued][:1]
    describes = len(words) > 1 and all(" " in word for word in words)
    is_failure = cells[0] and (labelled or len(set(cells)) == 1)  # as is "error, error, error"
    return describes or any(map(_UNIT.fullmatch, words)) or not is_failure


def _heads_answers(names: list[str], rows: Ints, profile: Profile) -> bool:
    """Whether the first row is a survey's second header, which stands over answers in words."""
    cells = profile.first_words(rows)
    if any(_RESPONSE.fullmatch(cell) and cell not in below for cell, below in cells.values()):
        return True
    # It has no respondent's number, and names the tick boxes that the first header leaves blank.
    is_keyless = not profile.grid.filled[rows[0], profile.columns[0]] or profile.valued[0]
    boxes = (not names[j] and set(below) == {cell, ""} for j, (cell, below) in cells.items())
    return bool(is_keyless and (any(boxes) or profile.starts_with_strange_words(rows)))


def _joined(groups: list[str], names: list[str]) -> list[str]:
    """A group's name spans the blank cells to its right, and tells repeated names apart."""
    uses, group_uses, group, joined = Counter(names), Counter(groups), "", []
    are_units = _is_units(names)
    for upper, name in zip(groups, names, strict=True):
        group = upper or group
        is_shared = uses[name] > 1 or (upper and group_uses[upper] > 1)
        is_vague = is_shared or ((are_units or _UNIT.fullmatch(name)) and name != group)
        joined.append(upper if not name else f"{group} {name}".strip() if is_vague else name)
    return joined


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in filled) > len(filled)


def _header_block(rows: Ints, profile: Profile) -> list[int]:
    """The adjacent rows of words nearest above the data: names, units and group names."""
    head = rows[: 2 * _MOST_SETTINGS]
    looks = profile.look(head)
    if not (looks.fits[-_RUN:].all() and _is_complete(head, looks, profile)[-20:].any()):
        looks = profile.look(head := rows[:SEARCHED_ROWS])
    if not profile.valued.any():
        first = int(looks.full.argmax())
        return [] if _recurs(head[first:], profile) else [int(head[first])]
    # R leaves the first name blank, and of two columns that is half.
    full = looks.full | ((looks.kinds[:, 1:] > Kind.EMPTY).all(axis=1) & (len(profile.kinds) > 1))
    wordy = full & looks.wordy
    wordy &= ~looks.familiar | (np.cumsum(wordy) == 1)  # under a header, these readings failed
    after_gap = np.diff(head, prepend=-1) > 1
    start = _data_start(head, looks, wordy, after_gap, profile, len(rows))
    nearest = next((k for k in reversed(range(start)) if wordy[k]), -1)
    for i in np.flatnonzero(full[: start + 1]):
        opens = not full[nearest + 1 : i].any() and nearest < 0
        spans = (looks.kinds[i, 1:] == Kind.EMPTY).sum() <= len(profile.kinds) / 3
        may_be = spans and i > nearest and (opens or i == start)
        if may_be and _numbers_are_names(head[i:], profile, opens):
            return [int(head[i])]
    block = [nearest] if nearest >= 0 else []
    # A sparse row, such as of units, may lie between two rows of names.
    adjoins = wordy | (looks.wordy & np.roll(wordy, 1) & ~after_gap & (np.arange(len(head)) > 0))
    while block and block[0] > 0 and adjoins[block[0] - 1]:
        if after_gap[block[0]] and not _is_units(profile.grid.row(head[block[0]], profile.columns)):
            break
        block.insert(0, block[0] - 1)
    return [int(head[k]) for k in block if wordy[k]]


def _data_start(
    head: Ints, looks: Looks, wordy: Bools, after_gap: Bools, profile: Profile, n_rows: int
) -> int:
    """A position in `head` that surely holds data."""
    grid = profile.grid
    runs = np.convolve(np.append(looks.fits, [True] * (_RUN - 1)), np.ones(_RUN), "valid") == _RUN
    # Names and then one flawless row begin a table too, even if a row of stray words follows.
    flawless = looks.fits & (looks.words == 0) & (grid.fields[head] == profile.fields)
    runs[1:] |= wordy[:-1] & flawless[1:] & ~after_gap[1:]
    start = int(runs.argmax() if runs.any() else looks.fits.argmax() or len(head))
    # Settings such as "Rate, 50" can fit the columns, but new names follow them.
    complete = _is_complete(head, looks, profile)
    for k in np.flatnonzero(wordy & (looks.words == profile.valued.sum())):
        if k <= start or not runs[k:].any() or not _are_new_names(head[k], head[:start], profile):
            continue
        is_short = k - start < min(_MOST_SETTINGS, n_rows - int(k))
        is_headless = not wordy[:start].any()
        is_short |= is_headless and list(profile.valued) == [False, True]  # keys and values
        is_fresh = names_labels(head[k], profile) or (after_gap[k] and is_headless)
        if complete[start:k].mean() < 1 / 3 or (is_short and is_fresh):
            start = int(k + runs[k:].argmax())
    return start


def _is_complete(rows: Ints, looks: Looks, profile: Profile) -> Bools:
    filled = (looks.kinds > Kind.EMPTY).sum(axis=1)
    is_whole = (profile.grid.fields[rows] == profile.fields) & (filled > 0.7 * profile.fill)
    return np.asarray(looks.fits & is_whole)


def _are_new_names(row: int, earlier: Ints, profile: Profile) -> bool:
    names = profile.grid.row(row, profile.columns)
    return len(set(names)) == len(names) > 1 and all(
        names != profile.grid.row(i, profile.columns) for i in earlier
    )


def _recurs(rows: Ints, profile: Profile) -> bool:
    """In a table of words, a first row whose cells come again below is no header."""
    columns = (profile.grid.column(j, rows).to_pylist() for j in profile.columns)
    return bool(np.mean([cells[0] in cells[1:] for cells in columns]) > 0.5)


def _numbers(rows: Ints, profile: Profile) -> Floats:
    """The first rows' numbers, in the columns where the very first has one."""
    looks = profile.look(rows[:1])
    columns = profile.columns[looks.is_value[0] & (looks.kinds[0] == Kind.NUMBER)]
    cells = profile.grid.block(rows[:50], columns).to_pylist()
    numbers = np.array([_number(cell) for cell in cells]).clip(-1e300, 1e300)
    return numbers.reshape(len(rows[:50]), len(columns))


def _number(cell: str) -> float:
    if PLAIN.fullmatch(cell):
        return float(cell)
    return number.with_point if (number := read_number(cell)) else np.nan


def _are_years(numbers: Floats) -> bool:
    """Whether the first row holds years, and the others mostly do not."""
    first, below = numbers[0], numbers[1:]
    are_years = len(first) > 1 and np.isin(first, np.arange(1800, 2201)).all()
    return bool(are_years and (abs(below - first) < 100).mean() <= 0.5)


def _numbers_are_names(rows: Ints, profile: Profile, opens: bool) -> bool:
    """Years, doses or wavelengths run in order, and differ from the values under them.

    Unless the row `opens` the table, only years count.
    """
    numbers, words = _numbers(rows, profile), int(profile.look(rows[:1]).words[0])
    first, below = numbers[0], numbers[1:]
    if not below.size:
        return opens and words > 0
    steps = np.diff(first)
    in_order = bool((steps > 0).all() or (steps < 0).all())
    whole = bool((first % 1 == 0).all())
    if in_order and _are_years(numbers):
        return True
    if not opens:
        return False
    distinct = len(set(first)) == len(first)
    if distinct and names_labels(rows[0], profile) and not names_labels(rows[1], profile):
        return True
    if words and (words >= len(first) or (in_order and (whole or len(first) > 3))):
        return True
    counting = len(first) > 1 and first[0] in (0, 1) and bool((steps[:20] == 1).all())
    if counting and not (np.diff(below[0, :20]) == 1).all():
        unnamed_index = not profile.grid.filled[rows[0], 0]
        return len(first) > 4 or bool((below % 1 > 0).any()) or unnamed_index
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    apart = (first < low - (high - low)) | (first > high + (high - low))
    if len(below) < 5 or not distinct:
        return False
    if whole and (below % 1 > 0).mean() > 0.8 and (len(first) > 2 or apart.all()):
        return True
    return in_order and len(first) > 2 and bool(apart.mean() > 0.5)
