"""Which character separates the fields."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from beast_core._reading.spelling import Kind, kind_of

# In order of preference: the first are the least likely to be part of a value.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "pipes", ",": "commas", " ": "spaces"}
NO_SEPARATOR = "\x1f"  # for a single column
_LONG_PREAMBLE = 10
_QUOTED = re.compile(r'"[^"]*"')


class _Score(NamedTuple):
    regular: bool  # most lines have the same number of fields
    values: float  # numbers and dates in a typical line
    clean: bool  # no other separator is left over in a field
    share: float  # of lines with that number of fields


def split(line: str, separator: str) -> list[str]:
    """One line on its own, where a quote without a partner is an ordinary character."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    quote = None if line.count('"') % 2 else '"'
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True, quotechar=quote), [])


def usual(widths: Sequence[int]) -> int:
    """The commonest width, by the later lines, since a preamble comes first."""
    counts = Counter(widths[_preamble(widths) or len(widths) // 3 :])
    return max(counts, key=lambda width: (counts[width] * min(width, 2), width))


def _preamble(widths: Sequence[int]) -> int:
    """How many narrow lines come before a steadily wider table, if they could outvote it."""
    for narrow in (2, 1):
        count = next((k for k, width in enumerate(widths) if width > narrow), 0)
        rest = widths[count:]
        if count >= _LONG_PREAMBLE and rest.count(rest[0]) >= max(0.6 * len(rest), 4):
            return count
    return 0


def guess(lines: Sequence[str]) -> str:
    """`lines` are the first ones that are not blank or comments."""
    scores = {s: score for s in SEPARATORS if (score := _score(lines, s))}
    if not scores or _is_one_column(lines):
        return NO_SEPARATOR
    spaces = scores.pop(" ", None)
    if not scores:
        return " "
    # The commas of 1,234,567 yield more numbers, but leave the real separator inside a field.
    flawless = {s: v for s, v in scores.items() if v.clean and v.values and v.share == 1}
    best = max(flawless or scores, key=scores.__getitem__)
    other = scores[best]
    if spaces is None or spaces[:2] < other[:2]:
        return best
    if best == "\t":
        # Runs of tabs, or tabs among spaces, only line the columns up.
        better = spaces.share > other.share and (spaces.share == 1 or not other.regular)
        return " " if better or (spaces.values > 2 and not other.values) else best
    # Words and numbers in a text field can mimic columns. Real ones leave no separator over.
    body = lines[len(lines) // 2 :][-20:]
    words = (word for line in body for word in _QUOTED.sub("", line).split()[:50])
    if any(best in word and kind_of(word) == Kind.TEXT for word in words):
        return " " if spaces.share > 1.2 * other.share and spaces.values > other.values else best
    return " " if spaces._replace(clean=True) > other else best


def _score(lines: Sequence[str], separator: str) -> _Score | None:
    if not any(separator in line or (separator == " " and "\t" in line) for line in lines):
        return None
    rows = [split(line, separator) for line in lines]
    widths = [len(row) for row in rows]
    width, rows = usual(widths), rows[_preamble(widths) :]
    if width < 2:
        return None
    fitting = [row for row in rows if len(row) == width]
    table = rows[rows.index(fitting[0]) :]
    typical = fitting[len(fitting) // 2 :][-20:]
    cells = [cell.strip() for row in typical for cell in row[:50]]
    others = [cell for cell in cells if kind_of(cell) <= Kind.TEXT]
    values, clean = len(cells) - len(others), not re.search("[\t;|,]", "".join(others))
    if separator == " " and not values and len(fitting) < len(rows) - 1:
        return None
    regular = len(fitting) >= 0.7 * len(table) or (
        separator != " " and values >= len(typical) and all(len(row) > 1 for row in table[:-3])
    )
    return _Score(regular, round(values / len(typical), 1), clean, len(fitting) / len(rows))


def _is_one_column(lines: Sequence[str]) -> bool:
    """Whole lines such as "1,5" or "3 May 2024", under a name that is not split alike."""
    body = [line.strip() for line in lines[1:][-50:]]
    kinds = [kind_of(line) for line in body]
    if sum(kind != Kind.TEXT for kind in kinds) <= 0.9 * len(body):
        return False
    if any("," in line for line in body):
        names = [line for line in lines[:-1] if kind_of(line.strip()) == Kind.TEXT]
        if names:
            return "," not in _QUOTED.sub("", names[-1])
        return any("," not in line for line in body)
    return len(split(lines[0], " ")) != 2 or Kind.DATE in kinds or not any(" " in s for s in body)
