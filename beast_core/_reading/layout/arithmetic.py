"""Rows that their numbers give away, whatever they are called: totals, and rows of another kind."""

from collections.abc import Iterator, Mapping
from math import comb
from typing import Any

import numpy as np

from beast_core._reading.grid import spread
from beast_core._types import Bools, Floats, Ints

_MOST_ROWS, _MOST_COLUMNS = 5_000, 12
_MOST_SEARCHED = 4  # columns in which runs are sought; the others only confirm them
_MOST_RUNS = 5_000  # that are tried far from their total
_MOST_LEVELS = 4  # such as districts, counties, regions and the country
_ODDS = 100  # against finding one total by chance in a table that has none
_FAR = 10  # times the range of the other rows
_FEWEST_OTHERS = 10


def _numbers(columns: Mapping[str, Any]) -> Floats:
    """(rows, columns) of the first rows, with NaN where a cell is missing or infinite."""
    numeric = [c for c in columns.values() if isinstance(c, np.ndarray)]
    chosen = [numeric[j][:_MOST_ROWS] for j in spread(len(numeric), _MOST_COLUMNS)]
    numbers = np.array(chosen or [[np.nan]], float).T
    return np.where(np.abs(numbers) < 1e14, numbers, np.nan)


def unlike_others(columns: Mapping[str, Any]) -> Ints:
    """Rows that lie far outside the range of all others, in two columns or more, and in most."""
    numbers = _numbers(columns)
    far = np.zeros(len(numbers), int)
    for column in numbers.T:
        known = np.sort(column[~np.isnan(column)])
        if len(known) > _FEWEST_OTHERS and (span := known[-2] - known[1]):
            far += (column < known[1] - _FAR * span) | (column > known[-2] + _FAR * span)
    return np.flatnonzero((far > 1) & (2 * far > (~np.isnan(numbers)).sum(axis=1)))


def sums_of_runs(columns: Mapping[str, Any]) -> Ints:
    """Rows that are the sum of a run of other rows, in two columns or more, and in half."""
    whole = np.round(np.nan_to_num(_numbers(columns)) * 1e4).astype(np.int64)
    # In steps of its last digit, a number also tells how unlikely a match is.
    values = whole / np.maximum(np.gcd.reduce(whole[:200], axis=0), 1)
    found = np.zeros(len(values), dtype=bool)
    for _ in range(_MOST_LEVELS):
        if not (totals := list(_totals(values))):
            break
        found[totals] = True
        values[totals] = 0  # a higher total passes over the lower ones
    return np.flatnonzero(found)


def _totals(values: Floats) -> Iterator[int]:
    running = np.vstack([np.zeros(values.shape[1]), values.cumsum(axis=0)])
    rows, starts, ends = _runs(values, running)
    totals = values[rows]
    errors = np.abs(running[ends] - running[starts] - totals)
    agree = _are_equal(errors, totals, (ends - starts)[:, None])
    filled = np.count_nonzero(totals, axis=1)
    telling = (agree & (np.abs(totals) > 9)).sum(axis=1)  # one digit matches too easily
    for k in np.flatnonzero((2 * agree.sum(axis=1) >= filled) & (telling > 1)):
        terms = values[starts[k] : ends[k], agree[k]] / (1 + 2 * errors[k, agree[k]])
        # Small numbers add up by chance, and proportional columns add up together. The product
        # of the singular values says about how many other sums such terms could have given.
        outcomes = np.maximum(np.linalg.svd(terms, compute_uv=False), 1).prod()
        tries = comb(filled[k], agree[k].sum()) * 2
        if ends[k] - starts[k] < len(values) - 1:
            tries *= len(values) if rows[k] in (starts[k] - 1, ends[k]) else len(values) ** 2 // 4
        # A row that repeats another one is no total.
        if outcomes > _ODDS * tries and np.count_nonzero(terms.any(axis=1)) > 1:
            yield int(rows[k])


def _runs(values: Floats, running: Floats) -> Ints:
    """The row, start and end of each run that adds up in some column of amounts."""
    height, runs = len(values), [np.zeros((3, 0), int)]
    amounts = [j for j, column in enumerate(values.T) if column.min() >= 0 and column.max() > 9]
    # Totals tower over the other rows in a column of amounts, but not in one of rates.
    # Numbers of two digits come last, as they add up by chance.
    highest = values.max(axis=0)
    amounts.sort(key=lambda j: (highest[j] < 100, running[-1, j] / highest[j]))
    for j in amounts[:_MOST_SEARCHED]:
        column, sums = values[:, j], running[:, j]
        # A total heads or closes its run. That of a very large one may lie anywhere.
        every = np.flatnonzero(column > 9)
        large = np.flatnonzero(column > 2 * column.mean())
        large = large[np.argsort(-column[large])[: _MOST_RUNS // height]]
        rows = np.concatenate([every, every, large.repeat(height)])
        anchors = np.concatenate([every, every + 1, np.tile(np.arange(height), len(large))])
        targets = sums[anchors] + np.where(anchors == rows, -1, 1) * column[rows]
        others = np.searchsorted((sums[:-1] + sums[1:]) / 2, targets)
        starts, ends = np.minimum(anchors, others), np.maximum(anchors, others)
        fits = _are_equal(np.abs(sums[others] - targets), column[rows], ends - starts)
        fits &= (ends - starts > 1) & ((rows < starts) | (rows >= ends))
        runs.append(np.array([rows[fits], starts[fits], ends[fits]]))
    return np.hstack(runs)


def _are_equal(errors: Floats, totals: Floats, n_terms: Ints) -> Bools:
    """Terms that were rounded may miss a large total by a few steps."""
    return np.asarray((totals != 0) & (errors <= np.minimum(np.sqrt(n_terms), abs(totals) / 500)))
