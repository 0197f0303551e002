"""The file's lines as they stand, each with the part that it plays."""

import numpy as np
import pandas as pd

from beast_core._reading.grid import Grid
from beast_core._reading.layout.body import Body
from beast_core._reading.layout.header import Header
from beast_core._types import Ints

_ROLES = np.array(["left out", "header", "data", "doubtful"])
_FIRST, _LAST = 500, 100
_MOST_CHANGES = 200
_AROUND = np.arange(-2, 2)
_MOST_CELLS = 30
_LONGEST_TEXT = 300


def marked_lines(header: Header, body: Body) -> pd.DataFrame:
    """Of a long file, the first and last lines, and those around each change of role."""
    grid = header.profile.grid
    roles = np.zeros(grid.height, dtype=np.int8)
    roles[list(header.name_rows)] = 1
    roles[body.rows] = 2
    roles[body.doubtful] = 3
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
    texts = grid.raw_lines(numbers) if grid.raw_lines else _sheet_lines(grid, rows)
    lines = {"role": _ROLES[shown], "text": [text[:_LONGEST_TEXT] for text in texts]}
    return pd.DataFrame(lines, pd.Index(numbers, name="line"))


def _sheet_lines(grid: Grid, rows: Ints) -> list[str]:
    columns = np.arange(min(grid.width, _MOST_CELLS))
    return [" | ".join(grid.row(i, columns)).rstrip(" |") for i in rows]
