"""Which row names the columns, and where the data begin."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from beast_core._errors import InputError
from beast_core._reading.grid import Grid, spread
from beast_core._reading.notes import Notes, quoted
from beast_core._reading.spelling import Kind, read_number
from beast_core._types import Bools, Ints

_SEARCHED_ROWS = 1_000
_PROFILE_ROWS = 120
_PROFILE_COLUMNS = 40
_RUN = 3  # this many rows in a row that fit the columns are data
_LONGEST_PREAMBLE = 60  # a longer block above a second header is a table of its own
_UNIT = re.compile(
    r"[(\[{<].*[)\]}>]|.*[%°‰µμ²³$€£/^].*|[-=:+_ ]+|[kcmnud]?(m|g|l|s|v|a|w|j|pa|hz|mol|bar|wh)\d?"
    r"|units?|deg.*|pp[mbt]|sec(ond)?s?|min(ute)?s?|h|hours?|days?|years?|yrs?|percent|counts?"
    r"|usd|eur|hpa|kcal|mmhg|bpm|rpm|psi|lbs?|ft|avg|smp|ts|rn|utc|[ymdhs:.-]{6,}|\d+[sdn]"
    r"|string|numeric|number|integer|float|double|text|continuous|discrete",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Profile:
    """What the rows of data look like, in a sample of the columns that they use."""

    columns: Ints
    kinds: Ints  # each column's usual kind
    fill: float  # how many of the columns a usual row fills

    @property
    def valued(self) -> Bools:
        return self.kinds > Kind.TEXT

    def values(self, kinds: Ints) -> Bools:
        """(rows, columns): a value in a column of such values."""
        return self.valued & ((kinds == self.kinds) | (kinds == Kind.NUMBER))

    def words(self, kinds: Ints) -> Bools:
        """(rows, columns): something else in a column of values, such as its name."""
        return self.valued & (kinds > Kind.MARKER) & ~self.values(kinds)

    def fits(self, kinds: Ints) -> Bools:
        """(rows,): it looks like a row of data."""
        values, words = self.values(kinds).sum(axis=1), self.words(kinds).sum(axis=1)
        full = (kinds > Kind.EMPTY).sum(axis=1) >= self.fill / 2
        return np.asarray(full & ((values > words) | ~self.valued.any()))


@dataclass(frozen=True, eq=False)
class Header:
    row: int | None
    names: list[str]  # for every column of the grid, "" where there is none
    start: int  # the first row after the header and its units
    profile: Profile


def find_header(grid: Grid, line: int | None, notes: Notes) -> Header:
    """`line` is the header's number in the file, 0 if there is none, or None to guess."""
    rows = np.flatnonzero(grid.filled.any(axis=1))
    if not rows.size:
        raise InputError("The file is empty: it has separators, but no values.")
    row = None
    if line:
        given = rows[grid.lines[rows] == line]
        if not given.size:
            raise InputError(f"The header row, {line:,}, is empty or past the end. Choose another.")
        row, below = int(given[0]), rows[rows > given[0]]
        profile = _profile(grid, below[:30] if below.size else given)
    else:
        profile = _profile(grid, rows)
        block = [] if line == 0 else _header_block(grid, rows, profile)
        row = _best_names(grid, block, profile) if block else None
    if row is None:
        head = rows[:_SEARCHED_ROWS]
        start = int(head[_is_full(grid.kinds(head, profile.columns), profile).argmax()])
        header, top = Header(None, [""] * grid.filled.shape[1], start, profile), start
        if line is None:
            notes.add(
                f"Found no header, so the columns are numbered. If {grid.where([start])} holds "
                "their names, set the header row."
            )
    else:
        header, top = _with_neighbours(grid, row, rows, profile, notes)
    if (above := rows[rows < top]).size:
        notes.add(f"Skipped {grid.where(above)} above the table: {quoted(grid.text(above[0]))}.")
    if (
        line is None
        and row is not None
        and profile.values(grid.kinds([row], profile.columns)).any()
    ):
        notes.add(
            f"Took {grid.where([row])} for the header, though it holds numbers. "
            "If it is data, set the header row to 0."
        )
    notes.guesses["header_row"] = 0 if row is None else int(grid.lines[row])
    return header


def _profile(grid: Grid, rows: Ints) -> Profile:
    sample = rows[len(rows) > 1 :]
    sample = sample[spread(len(sample), _PROFILE_ROWS)]
    counts = grid.filled[sample].sum(axis=1)
    sample = sample[counts > np.quantile(counts, 0.75) / 2]
    used = np.flatnonzero(grid.filled[sample].mean(axis=0) > 0.1)
    used = used if used.size else np.flatnonzero(grid.filled[sample].any(axis=0))
    columns = np.union1d(used[:_PROFILE_COLUMNS], used[spread(len(used), _PROFILE_COLUMNS)])
    kinds = grid.kinds(sample, columns)
    tally = np.array([(kinds == kind).sum(axis=0) for kind in Kind])
    # Values win a tie, since in a short table units and footnotes are much of the sample.
    valued = tally[Kind.NUMBER :].sum(axis=0) >= np.maximum(tally[Kind.TEXT], 1)
    usual = np.where(valued, Kind.NUMBER + tally[Kind.NUMBER :].argmax(axis=0), Kind.TEXT)
    return Profile(columns, usual, float(np.median((kinds > Kind.EMPTY).sum(axis=1))))


def _is_full(kinds: Ints, profile: Profile) -> Bools:
    filled = (kinds > Kind.EMPTY).sum(axis=1)
    return np.asarray((filled > profile.fill / 2) | (filled >= max(profile.fill / 2, 2)))


def _header_block(grid: Grid, rows: Ints, profile: Profile) -> list[int]:
    """The adjacent rows of words nearest above the data: names, units and group names."""
    head = rows[:_SEARCHED_ROWS]
    kinds = grid.kinds(head, profile.columns)
    full = _is_full(kinds, profile)
    if not profile.valued.any():
        first = int(full.argmax())
        return [] if _recurs(grid, head[first:], profile) else [int(head[first])]
    words, values = profile.words(kinds).sum(axis=1), profile.values(kinds).sum(axis=1)
    # R leaves the first name blank, and of two columns that is half.
    full |= (kinds[:, 1:] > Kind.EMPTY).all(axis=1) & (kinds.shape[1] > 1)
    wordy = full & (words > 0) & (values == 0)
    fits = profile.fits(kinds) & full
    runs = np.convolve(np.append(fits, [True] * (_RUN - 1)), np.ones(_RUN), "valid") == _RUN
    start = int(runs.argmax()) if runs.any() else int(fits.argmax()) if fits.any() else len(head)
    after_gap = np.diff(head, prepend=-1) > 1
    for k in np.flatnonzero(wordy & after_gap & (words == profile.valued.sum())):
        names = grid.row(head[k])
        is_new = len(set(names)) > 1 and all(names != grid.row(i) for i in head[:start])
        if start < k <= _LONGEST_PREAMBLE and 2 * k < len(rows) and is_new and runs[k:].any():
            start = int(k + runs[k:].argmax())
    nearest = next((k for k in reversed(range(start)) if wordy[k]), -1)
    # Names may be numbers. They follow the preamble's last gap, or open the file.
    opens = [k for k in range(nearest + 1, min(start + 1, len(head))) if full[k]]
    for k in opens:
        is_first = k == opens[0] and (nearest < 0 or after_gap[nearest + 1 : k + 1].any())
        if (is_first or k == start) and _has_numbers_as_names(
            grid, head[k:], profile, certain=not is_first or nearest >= 0
        ):
            return [int(head[k])]
    block = [nearest] if nearest >= 0 else []
    while block and block[0] > 0 and wordy[block[0] - 1] and not after_gap[block[0]]:
        block.insert(0, block[0] - 1)
    return [int(head[k]) for k in block]


def _recurs(grid: Grid, rows: Ints, profile: Profile) -> bool:
    """In a table of words, a first row whose cells come again below is no header."""
    columns = (grid.column(j, rows).to_pylist() for j in profile.columns)
    return bool(np.mean([cells[0] in cells[1:] for cells in columns]) > 0.5)


def _has_numbers_as_names(grid: Grid, rows: Ints, profile: Profile, certain: bool) -> bool:
    """Years, doses or wavelengths run in order, and differ from the values under them.

    With another candidate for the header, only a `certain` sign counts.
    """
    kinds = grid.kinds(rows[:1], profile.columns)
    columns = profile.columns[profile.values(kinds)[0] & (kinds[0] == Kind.NUMBER)]
    words = int(profile.words(kinds).sum())
    if not columns.size or len(rows) < 2:
        return bool(words) and not certain
    cells = map(read_number, grid.block(rows[:50], columns).to_pylist())
    numbers = np.array([cell.with_point if cell else np.nan for cell in cells])
    numbers = numbers.clip(-1e300, 1e300).reshape(-1, len(columns))
    first, below = numbers[0], numbers[1:]
    steps = np.diff(first)
    in_order = bool((steps > 0).all() or (steps < 0).all())
    whole = bool((first % 1 == 0).all())
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    apart = np.mean((first < low - (high - low)) | (first > high + (high - low))) > 0.5
    years = whole and bool(((first >= 1800) & (first <= 2200)).all())
    if years and in_order and len(first) > 1 and not (abs(below - first) < 100).mean() > 0.5:
        return True
    if certain:
        return False
    if words and (words >= len(first) or (in_order and (whole or len(first) > 3))):
        return True
    counting = len(first) > 1 and first[0] in (0, 1) and bool((np.diff(first[:20]) == 1).all())
    if counting and not (np.diff(below[0, :20]) == 1).all():
        return len(first) > 4 or bool((below % 1 > 0).any()) or not grid.filled[rows[0], 0]
    return in_order and len(first) > 2 and len(below) > 4 and bool(apart)


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in filled) > len(filled)


def _best_names(grid: Grid, block: list[int], profile: Profile) -> int:
    """The row with the most distinct names, where a row of units is the last resort."""
    usual_fields = np.median(grid.fields[block[-1] :][:_PROFILE_ROWS])

    def merit(i: int) -> tuple[bool, bool, int]:
        cells = grid.row(i, profile.columns)
        is_setting = cells[0].endswith((":", "=")) or grid.fields[i] > usual_fields + 1
        is_units = i != block[0] and _is_units(cells)
        return not is_setting, not is_units, len({*cells[1:]} - {"", cells[0]})

    # Settings such as "Operator, Ann" and the words of a title can fill a narrow table's width.
    last_wins = grid.separator == " " or (len(profile.columns) <= 2 and profile.valued.all())
    return max(reversed(block) if last_wins else block, key=merit)


def _with_neighbours(
    grid: Grid, row: int, rows: Ints, profile: Profile, notes: Notes
) -> tuple[Header, int]:
    """Pass the units under the header, and complete its names from a second row of names.

    Also gives the header's topmost row.
    """
    names, top = grid.row(row), row
    under: list[int] = []
    for i in rows[rows > row][:5][: len(rows[rows > row]) - 1]:
        if not _is_annotation(grid, i, profile):
            break
        under.append(int(i))
    start = (under[-1] if under else row) + 1
    own = [names[j] for j in profile.columns[1:]]
    if ("" in own or len(set(own)) < len(own)) and grid.fields[row] >= grid.fields[rows[-1]]:
        if row and grid.filled[row - 1].sum() > 1 and grid.separator != " ":
            top, names = row - 1, _joined(grid.row(row - 1), names)
            notes.add(f"Joined the names in {grid.where([top, row])}.")
        elif under and under[0] == row + 1 and "" in own:
            names = _joined(names, grid.row(under.pop(0)))
            notes.add(f"Joined the names in {grid.where([row, row + 1])}.")
    if under:
        notes.add(
            f"Skipped {grid.where(under)} under the header, as units or descriptions: "
            f"{quoted(grid.text(under[0]))}."
        )
    return Header(row, names, start, profile), top


def _is_annotation(grid: Grid, i: int, profile: Profile) -> bool:
    kinds, cells = grid.kinds([i], profile.columns), grid.row(i, profile.columns)
    words = {cell for cell, word in zip(cells, profile.words(kinds)[0], strict=True) if word}
    if all(re.fullmatch(r"[-=:+_ ]*", cell) for cell in cells) and "---" in "".join(cells):
        return any(len(cell) > 2 for cell in cells)
    if profile.values(kinds).any() or not words:
        return False
    # "Ann, absent, absent" is a row of data without values.
    labelled = (~profile.valued).any() and (kinds[0][~profile.valued] == Kind.TEXT).all()
    return len(words) > 1 or _is_units(list(words)) or not (labelled or len(cells) == 1)


def _joined(groups: list[str], names: list[str]) -> list[str]:
    """A group's name spans the blank cells to its right, and tells repeated names apart."""
    uses, group, joined = Counter(names), "", []
    for upper, name in zip(groups, names, strict=True):
        group = upper or group
        joined.append(upper if not name else f"{group} {name}".strip() if uses[name] > 1 else name)
    return joined
