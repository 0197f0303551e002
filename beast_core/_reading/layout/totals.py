"""Rows that are called a total or a mean. Only a label and the arithmetic together are proof."""

import re

import numpy as np
import pyarrow.compute as pc

from beast_core._reading.grid import CellGrid, mask
from beast_core._reading.layout.profile import Profile
from beast_core._reading.spelling import read_number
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
    return rows[:0], np.array([i for i in rows[start:] if _label(grid, i)], dtype=int)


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


def _label(grid: CellGrid, i: int) -> str:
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


def _adds_up(grid: CellGrid, i: int, above: Ints) -> bool:
    """Whether half of the row's last numbers are the sums above it, or the means if it says so."""
    match = _SUMMARY.match(_label(grid, i))
    if len(above) < 2 or (match and not (match[1] or match[2])):
        return False
    cells = enumerate(grid.row(i, np.arange(min(grid.width, 50))))
    agree = []
    for j, cell, result in [(j, cell, n) for j, cell in cells if (n := read_number(cell))][-4:]:
        # A number has two readings, one for each decimal mark.
        terms = [n[:2] for text in grid.column(j, above).to_pylist() if (n := read_number(text))]
        expected = np.sum(terms, axis=0) / (max(len(terms), 1) if match and match[2] else 1)
        decimals = re.search(r"[.,](\d+)\D*$", cell)
        rounding = 0.51 * 10.0 ** -len(decimals[1] if decimals else "")
        # Without a label, a few terms add up too easily.
        is_proof = match or sum(any(term) for term in terms) > 4
        agree.append(is_proof and np.isclose(expected, result[:2], 1e-9, rounding).any())
    return bool(agree) and 2 * sum(map(bool, agree)) >= len(agree) * (1 if match else 2)
