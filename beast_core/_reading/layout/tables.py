"""Where another table begins. Words among the values are no proof: a reading may have failed."""

import re

import numpy as np

from beast_core._reading.layout.profile import Profile
from beast_core._reading.spelling import Kind
from beast_core._types import Ints

_MOST_GAPS = 200  # more empty rows than this are spacing, not the borders of tables
_MOST_TITLES = 3
_LABELS = re.compile(
    r"(sample|gene|probe|name|id|label|country|region|state|city|site|station|subject|patient"
    r"|well|group|species|variable|item)s?([\W_]?(id|name|symbol|ref))?",
    re.IGNORECASE,
)


def names_labels(row: int, profile: Profile) -> bool:
    """Whether a column of labels has a name such as "sample" in this row."""
    return any(map(_LABELS.fullmatch, profile.grid.row(row, profile.columns[~profile.valued][:1])))


def next_table(
    rows: Ints, odd: Ints, header_row: int | None, profile: Profile
) -> tuple[int, int] | None:
    """The positions in `rows` of its first line and of its header. `odd` rows have no values."""
    grid = profile.grid
    empty = np.flatnonzero(~grid.occupied[: rows[-1]])
    gaps = np.unique(np.searchsorted(rows, empty))
    near = gaps[: _MOST_GAPS * (len(gaps) <= _MOST_GAPS), None] + np.arange(_MOST_TITLES + 1)
    places = np.union1d(near, np.searchsorted(rows, odd))
    places = places[(places > 0) & (places < len(rows) - 1)]
    looks = profile.look(rows[places])
    names = [] if header_row is None else grid.row(header_row, profile.columns)
    for k, wordy in zip(places[~looks.familiar], looks.wordy[~looks.familiar], strict=True):
        cells = grid.row(rows[k], profile.columns)
        shared = sum(bool(a) and a == b for a, b in zip(cells, names, strict=False))
        same_start = bool(cells[0]) and cells[:1] == names[:1] and profile.valued.any()
        if not (cells == names or same_start or (wordy and _heads_values(rows[k:], profile))):
            continue
        top = _title_above(rows, k, profile)
        if cells == names:  # as in files that were joined, unless a title says otherwise
            begins = top < k
        else:
            apart = k in gaps and (same_start or _is_unlike(rows[k:], profile))
            begins = top < k or apart or (wordy and shared > 0)
        if begins and top > 0:
            return top, int(k)
    return None


def _heads_values(rows: Ints, profile: Profile) -> bool:
    """Whether the first row has a distinct word over each cell of the next, and values follow."""
    grid = profile.grid
    used = np.flatnonzero(grid.filled[rows[0]] | grid.filled[rows[1]])[:50]
    names, kinds = grid.row(rows[0], used), grid.kinds(rows[:4], used)
    return bool(
        len(set(names)) == len(names) > 1
        and (kinds[0, 1:] > Kind.MARKER).all()
        and (kinds[1:] > Kind.TEXT).any()
    )


def _title_above(rows: Ints, k: int, profile: Profile) -> int:
    """Where the title of a header at position `k` begins, or `k` if it has none."""
    grid, above = profile.grid, rows[max(k - _MOST_TITLES, 0) : k]
    looks = profile.look(above)
    lone = (grid.filled[above].sum(axis=1) == 1) | ~looks.full
    is_title = lone & (looks.values == 0) & ~looks.familiar
    top = k - int(np.cumprod(is_title[::-1]).sum())
    # A row of data without values is a single word, in line with the rows before it.
    for place in range(top, k):
        row = rows[place]
        stands_out = " " in grid.text(row) or grid.fields[row] != profile.fields
        if stands_out or not grid.occupied[row - 1]:
            return place
    return int(k)


def _is_unlike(rows: Ints, profile: Profile) -> bool:
    """Whether the first row cannot be data, or the next ones have other columns."""
    grid, looks = profile.grid, profile.look(rows[:4])
    if names_labels(rows[0], profile) or (looks.is_word[0].all() and len(profile.columns) > 1):
        return True
    lacking = (looks.kinds == Kind.EMPTY).all(axis=0) & profile.valued
    misfits = (looks.words[1:] > 0) | (grid.fields[rows[1:4]] != profile.fields)
    return bool(misfits.all() or (lacking.any() and not looks.familiar.any()))
