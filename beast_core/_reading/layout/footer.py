"""The lines below the data that do not fit its columns."""

import re

import numpy as np

from beast_core._reading.layout.profile import Profile
from beast_core._reading.layout.totals import is_summary
from beast_core._reading.spelling import Kind
from beast_core._types import Ints

_FOOTNOTE = re.compile(r"[*†‡©(\[`]|\w{1,2}\) |.*(: |:$|\.$)|(source|notes?|quelle|end)\b", re.I)
_RULE = re.compile(r"[-=+_*,; ]{3,}|[,; ]+")
_LONGEST_FOOTER = 200


def footnotes(rows: Ints, profile: Profile) -> Ints:
    grid, tail = profile.grid, rows[1:][-_LONGEST_FOOTER:]
    last = profile.look(tail[-1:])
    if (last.values > 0).all() and not last.words.any() and grid.fields[rows[-1]] == profile.fields:
        return rows[:0]
    looks = profile.look(tail)
    misfit = grid.fields[tail] != profile.fields
    filled = (looks.kinds > Kind.EMPTY).sum(axis=1)
    sparse = (filled <= max(profile.fill / 2, 1)) & (len(profile.columns) > 1)
    # Below a gap, with no proper row after it.
    proper = np.flatnonzero(looks.fits & (looks.words == 0) & ~misfit)
    gaps = ~grid.occupied[tail - 1]
    gaps[: proper[-1] + 1 if proper.size else 0] = False
    apart = np.cumsum(gaps) > 0

    def is_footnote(k: int) -> bool:
        first = next(filter(None, grid.row(tail[k])))
        is_prose = bool(_FOOTNOTE.match(first)) or len(first.split()) > 5
        displaces = looks.is_word[k, 0]  # a label where rows of data begin with a value
        if looks.familiar[k]:
            return False
        if looks.values[k]:
            is_unlike = sparse[k] or (misfit[k] and not looks.fits[k])
            is_setting = (displaces and is_unlike) or (apart[k] and misfit[k])
            return bool(is_setting and not is_summary(first))
        if _RULE.fullmatch(grid.text(tail[k])):
            return True
        if looks.kinds[k].max() == Kind.MARKER:
            return False
        if misfit[k]:
            return bool(apart[k] or sparse[k] or looks.words[k])
        if sparse[k]:
            return bool(apart[k] or displaces or (is_prose and profile.valued.any()))
        return bool((is_prose and (apart[k] or looks.words[k])) or (displaces and apart[k]))

    start = len(tail)
    while start and is_footnote(start - 1):
        start -= 1
    return tail[start:]
