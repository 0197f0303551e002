"""Text that is no table: metadata above one, or prose instead of one."""

import re

import numpy as np

from beast_core._errors import InputError
from beast_core._reading.grid import CellGrid
from beast_core._reading.layout.profile import SEARCHED_ROWS, Profile
from beast_core._reading.spelling import Kind
from beast_core._types import Ints

_FEWEST_ROWS = 3
_MARK = re.compile(r"[!%;/@^]")


def after_metadata(grid: CellGrid, rows: Ints) -> Ints:
    """The rows to learn the columns from. Lines of "key, value" may outnumber the data."""
    head = rows[:SEARCHED_ROWS]
    is_narrow = grid.filled[head[:1]].sum() <= 2
    if not (is_narrow or _MARK.match(grid.row(head[0], np.array([0]))[0])):
        return rows
    filled = grid.filled[head].sum(axis=1)
    is_marked = [bool(_MARK.match(cell)) for cell in grid.column(0, head).to_pylist()]
    is_metadata = is_marked | ((filled <= 2) & (filled.max() > 2))
    count = int(is_metadata.argmin())
    if min(count, (~is_metadata).sum()) < _FEWEST_ROWS or is_metadata[count:].mean() > 0.5:
        return rows
    # Names over nothing but values are a narrow table.
    has_value = grid.kinds(head[:count], np.arange(min(grid.width, 2))).max(axis=1) > Kind.TEXT
    is_table = not has_value[0] and has_value[_FEWEST_ROWS - 1 :].all() and not any(is_marked)
    return rows if is_table and count > len(rows) / 2 else rows[count:]


def check_not_prose(rows: Ints, profile: Profile) -> None:
    """Sentences, which no separator splits into a steady number of fields."""
    grid, head = profile.grid, rows[:50]
    if profile.valued.any() or grid.separator in (None, "\t"):
        return
    lines = [grid.text(i) for i in head]
    is_steady = profile.fields > 1 and (grid.fields[head] == profile.fields).mean() > 0.8
    has_sentences = np.median([len(line.split()) for line in lines]) >= 6 and any(
        re.search(r"\w\w[.!?]( |$)", line) for line in lines
    )
    if has_sentences and (not is_steady or all(line.endswith(".") for line in lines)):
        raise InputError(
            "This looks like prose, not a table. Choose another file, or set the separator or "
            "the header row."
        )
