"""Rows that sum up others. Only a label and the arithmetic together are proof."""

import re

import numpy as np
import pyarrow.compute as pc

from beast_core._reading.grid import Grid, mask
from beast_core._reading.layout.profile import Profile
from beast_core._reading.spelling import Number, read_number
from beast_core._types import Ints

_TOTAL = (
    r"(?:grand |sub-?|sous-)?totals?|totale|totaal|sum|(?:zwischen|gesamt)?summe|somme|suma|gesamt|"
    r"insgesamt|(?:gesamt|teil)ergebnis|合计|总计|合計|小計|итого"
)
_MEAN = r"mean|average|avg|mittelwert|durchschnitt|moyenne"
_OTHER = r"median|sd|std|stdev|std\.? ?dev\.?|sem|min|max|minimum|maximum|count|n"
_SUMMARY = re.compile(rf"(?:({_TOTAL})|({_MEAN})|{_OTHER})(?: ?[:(].*)?$", re.IGNORECASE)
_MOST_SUMMARIES = 12
_MOST_TERMS = 200_000
_SCANNED = 10_000


def is_summary(label: str) -> bool:
    return bool(_SUMMARY.match(label))


def closing_summaries(rows: Ints, profile: Profile) -> tuple[Ints, Ints]:
    """Of the last rows, those that are proven to sum up the rest, and those that only may."""
    grid, start = profile.grid, len(rows)
    while start > max(len(rows) - _MOST_SUMMARIES, 1) and _is_marked(rows, start - 1, profile):
        start -= 1
    if start < len(rows) <= _MOST_TERMS:
        terms = np.setdiff1d(rows[:start], labelled_totals(rows, profile))
        # From the end, so that Max above a total is a person.
        for cut in reversed(range(start, len(rows))):
            above = np.append(terms, rows[start:cut])
            if any(_adds_up(grid, i, above) for i in rows[cut:]):
                return rows[cut:], rows[:0]
    named = [i for i in rows[start:] if _label(grid, i)]
    if not named and 5 < len(rows) <= _SCANNED and _adds_up(grid, rows[-1], rows[:-1], least=2):
        named = [rows[-1]]
    return rows[:0], np.array(named, dtype=int)


def labelled_totals(rows: Ints, profile: Profile) -> Ints:
    """Rows called "Total", or once "North total". A long table is judged by its ends."""
    found = rows[:0]
    ends = rows if len(rows) <= _SCANNED else np.append(rows[:_SCANNED], rows[-10:])
    for j in np.union1d(profile.columns[:1], profile.columns[~profile.valued][:3]):
        seen, counts = pc.value_counts(profile.grid.column(j, ends)).flatten()
        alone = mask(pc.match_substring_regex(seen, rf"(?i)^({_TOTAL}):?$"))
        beside = mask(pc.match_substring_regex(seen, rf"(?i)^({_TOTAL}):? \S+$|^\S+ ({_TOTAL})$"))
        if len(labels := seen.filter(alone | (beside & (counts.to_numpy() == 1)))):
            found = np.union1d(found, rows[mask(pc.is_in(profile.grid.column(j, rows), labels))])
    return found


def _label(grid: Grid, i: int) -> str:
    """The row's first cell, unless that is a number."""
    first = next(filter(None, grid.row(i, np.arange(min(grid.width, 50)))), "")
    return "" if read_number(first) else first


def _is_marked(rows: Ints, k: int, profile: Profile) -> bool:
    """Called a summary where that is no category, or alone in having no label."""
    grid, first = profile.grid, profile.columns[0]
    if not (label := _label(grid, rows[k])):
        return bool(not grid.filled[rows[k], first] and grid.filled[rows[:k], first].all())
    if not is_summary(label):
        return False
    repeats = pc.equal(grid.column(int(grid.filled[rows[k]].argmax()), rows[:k]), label)
    return bool(not repeats.true_count or re.match(_TOTAL, label, re.IGNORECASE))


def _adds_up(grid: Grid, i: int, above: Ints, least: int = 1) -> bool:
    """Whether the row's last numbers are the sums above it, or the means if it says so."""
    match = _SUMMARY.match(_label(grid, i))
    if match and not (match[1] or match[2]):
        return False
    cells = enumerate(grid.row(i, np.arange(min(grid.width, 50))))
    numbers = [(j, cell, number) for j, cell in cells if (number := read_number(cell))][-4:]
    # With a label, half will do: a row of totals may hold a rate too.
    needed = max(least, (len(numbers) + 1) // 2 if match else len(numbers))
    for done, (j, cell, number) in enumerate(numbers):
        if needed <= 0 or needed > len(numbers) - done:
            break
        if not match and _is_exceeded(number, _numbers(grid, j, above[-10:])):
            return False
        terms = _numbers(grid, j, above)
        decimals = re.search(r"[.,](\d+)\D*$", cell) if match else None
        rounding = 0.51 * 10.0 ** -len(decimals[1] if decimals else "") if match else 0
        needed -= _matches(number, terms, bool(match and match[2]), rounding)
    return needed <= 0


def _numbers(grid: Grid, j: int, rows: Ints) -> list[Number]:
    return [number for cell in grid.column(j, rows).to_pylist() if (number := read_number(cell))]


def _is_exceeded(total: Number, terms: list[Number]) -> bool:
    """Ordinary last rows fail on a few terms, which spares reading the others."""
    return sum(min(map(abs, term[:2])) for term in terms) > 1.001 * max(total[:2])


def _matches(result: Number, terms: list[Number], mean: bool, rounding: float) -> bool:
    """With either decimal mark. Without a label, signed values add up too easily."""
    for mark in ".,":
        total, *values = (n.with_comma if mark == "," else n.with_point for n in (result, *terms))
        is_amount = sum(map(bool, values)) > 4 and min(values) >= 0
        if len(values) > 1 and (rounding or is_amount):
            expected = sum(values) / (len(values) if mean else 1)
            if abs(expected - total) <= rounding + 1e-9 * abs(total):
                return True
    return False
