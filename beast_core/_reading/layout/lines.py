"""The file's lines as they stand, each with the part that it plays."""

import numpy as np
import pandas as pd

from beast_core._reading.layout.header import Header
from beast_core._types import Ints

_ROLES = np.array(["left out", "header", "data", "doubtful"])
_FIRST, _LAST = 500, 100
_MOST_CHANGES = 200
_AROUND = np.arange(-2, 2)
_MOST_CELLS = 30
_LONGEST_TEXT = 300


def marked_lines(header: Header, data: Ints, doubtful: list[int]) -> pd.DataFrame:
    """Of a long file, the first and last lines, and those around each change of role."""
    grid = header.profile.grid
    roles = np.zeros(grid.height, dtype=np.int8)
    roles[list(header.name_rows)] = 1
    roles[data] = 2
    roles[doubtful] = 3
    changes = grid.lines[1:][roles[1:] != roles[:-1]][:_MOST_CHANGES]
    last = int(grid.lines[-1])
    near = np.append(changes, grid.lines[0])[:, None] + _AROUND
    numbers = np.union1d(np.r_[1 : _FIRST + 1, last - _LAST + 1 : last + 1], near)
    numbers = numbers[(numbers >= 1) & (numbers <= last)]
    rows = np.searchsorted(grid.lines, numbers.astype(grid.lines.dtype), side="right") - 1
    shown = roles[rows]
    # A line that begins no row is a comment, or continues a quoted cell.
    for k in np.flatnonzero(grid.lines[rows] != numbers):
        shown[k] *= rows[k] >= 0 and "\n" in grid.text(rows[k])
    if grid.raw_line:
        texts = [grid.raw_line(number)[:_LONGEST_TEXT].rstrip("\n") for number in numbers.tolist()]
    else:
        columns = np.arange(min(grid.width, _MOST_CELLS))
        texts = [" | ".join(grid.row(i, columns)).rstrip(" |")[:_LONGEST_TEXT] for i in rows]
    return pd.DataFrame({"role": _ROLES[shown], "text": texts}, pd.Index(numbers, name="line"))
