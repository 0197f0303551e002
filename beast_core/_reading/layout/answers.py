"""A survey's second header row. Over answers in words, its kind of cell does not give it away."""

import re

from beast_core._reading.layout.profile import Profile
from beast_core._reading.spelling import Kind
from beast_core._types import Ints

RESPONSE = re.compile(r"(open-ended )?response", re.IGNORECASE)
_SEARCHED_ROWS = 1_000


def heads_answers(names: list[str], rows: Ints, profile: Profile) -> bool:
    """Whether the first of these rows surely is such a header."""
    cells = _first_cells(rows, profile)
    if any(RESPONSE.fullmatch(cell) and cell not in below for cell, below in cells.values()):
        return True
    # It has no respondent's number, and names the tick boxes that the first header leaves blank.
    is_keyless = not profile.grid.filled[rows[0], profile.columns[0]] or profile.valued[0]
    boxes = (not names[j] and set(below) == {cell, ""} for j, (cell, below) in cells.items())
    return bool(is_keyless and (any(boxes) or is_no_answer(rows, profile)))


def is_no_answer(rows: Ints, profile: Profile) -> bool:
    """Whether the first row's words never come again, in columns of a few words that repeat."""
    strangers = [
        cell not in below
        for cell, below in _first_cells(rows, profile).values()
        if 1 < len(set(below) - {""}) <= len(below) / 2
    ]
    return len(strangers) > 1 and all(strangers)


def _first_cells(rows: Ints, profile: Profile) -> dict[int, tuple[str, list[str]]]:
    """By column, each word of a first row without values, and the cells below it."""
    looks = profile.look(rows[:1])
    if looks.values[0] or (looks.kinds == Kind.MARKER).any():
        return {}
    columns = profile.columns[~profile.valued & (looks.kinds[0] == Kind.TEXT)]
    cells = {int(j): profile.grid.column(j, rows[:_SEARCHED_ROWS]).to_pylist() for j in columns}
    return {j: (column[0], column[1:]) for j, column in cells.items()}
