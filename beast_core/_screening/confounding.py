"""Whether one column accounts for much of what a screen found."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from beast_core._batches import stream
from beast_core._screening.columns import Columns
from beast_core._screening.sides import row_signs, stretch
from beast_core._types import Floats, Ints
from beast_core.formatting import quoted

_FEWEST_PAIRS, _CHECKED_PAIRS, _CHECKED_ROWS = 10, 200, 10_000
_MOST_GROUPINGS, _MOST_HUBS = 40, 10
_FEW_VALUES, _BINS = 20, 8
_MUCH, _ALIKE = 1 / 3, 0.97
# A marker gene stands in for its tissue, and in a table of like measurements each for all.
_MOST_FOR_A_NUMBER, _LEAD = 0.6, 0.15


class Confounder(NamedTuple):
    name: Hashable
    note: str


def find_confounder(pairs: pd.DataFrame, columns: Columns, target: Hashable) -> Confounder | None:
    """Within whose groups many significant pairs lose much of their imbalance."""
    found = pairs[pairs["significant"]]
    if len(found) < _FEWEST_PAIRS:
        return None
    sides = np.array([found[side].cat.codes for side in "xy"], dtype=np.int64)
    degrees = np.bincount(sides.ravel(), minlength=len(columns.names))
    by_degree = np.argsort(-degrees, kind="stable")
    by_degree = by_degree[columns.names[by_degree] != target] if target is not None else by_degree
    groups = (columns.widths > 0) | (columns.distinct <= _FEW_VALUES)
    rng, total = stream(0), columns.midranks.shape[1]
    chosen = rng.choice(len(found), min(len(found), _CHECKED_PAIRS), replace=False)
    rows = rng.choice(total, min(total, _CHECKED_ROWS), replace=False)
    labels = [str(label).split("-") for label in found["interaction"].iloc[chosen]]
    x, y = (
        np.array(
            [
                row_signs(columns, j, parts[k], rows)
                for j, parts in zip(sides[k, chosen], labels, strict=True)
            ]
        )
        for k in (0, 1)
    )
    x, y = x * (y != 0), y * (x != 0)
    whole = _imbalance(x, y, np.zeros(len(rows), dtype=np.int64))
    best, merit, alike = None, 0.0, (found["spearman"].abs() > _ALIKE).to_numpy()
    for j in [
        *by_degree[groups[by_degree]][:_MOST_GROUPINGS],
        *by_degree[~groups[by_degree]][:_MOST_HUBS],
    ]:
        # Its own pairs vanish with it, and so do those of a column that measures the same.
        own_pairs = sides[:, alike & (sides == j).any(axis=0)]
        others = ~np.isin(sides[:, chosen], [j, *own_pairs.ravel()]).any(axis=0)
        codes = columns.midranks[j, rows].astype(np.int64)
        if not columns.widths[j] and not (groups[j] and columns.held.is_plain):
            codes = (np.mean(stretch(columns, j, rows), axis=0) * _BINS).astype(np.int64)
        left = _imbalance(x[others], y[others], np.where(columns.sizes[j, rows], codes, -total))
        kept = left / np.where(whole[others], whole[others], np.nan)
        # In a short table a batch makes many findings by a small push each.
        part, lost = "half", int((kept < 0.5).sum())
        if columns.widths[j] and lost < _MUCH * others.sum():
            part, lost = "a quarter", int((kept < 0.75).sum())
        share, least = lost / max(others.sum(), 1), _MUCH if groups[j] else _MOST_FOR_A_NUMBER
        candidate = share - _LEAD * (not groups[j])
        if others.sum() >= _FEWEST_PAIRS and share >= least and candidate > merit:
            best, merit = (columns.names[j], lost, int(others.sum()), part), candidate
    if best is None:
        return None
    name, lost, checked, part = best
    sample = f"a random {checked:,}" if len(found) > len(chosen) else f"the {checked:,}"
    return Confounder(
        name,
        f"Much of this goes with {quoted(str(name))}: among rows that are alike in it, {lost:,} of "
        f"{sample} other significant pairs lose more than {part} of their pattern. If it is a "
        "batch or a common cause, adjust for it.",
    )


def _imbalance(x: Floats, y: Floats, codes: Ints) -> Floats:
    """Per pair: S, less what it would be if the signs were independent within each group."""
    order = np.argsort(codes, kind="stable")
    starts = np.flatnonzero(np.diff(codes[order], prepend=codes.min() - 1))
    left, right, counts = (
        np.add.reduceat(term[:, order], starts, axis=1) for term in (x, y, x * x)
    )
    # A group of m rows loses 1/m of any pattern to its own means.
    kept = np.maximum(1 - np.count_nonzero(counts, axis=1) / np.maximum(counts.sum(axis=1), 1), 0.1)
    return np.asarray(
        ((x * y).sum(axis=1) - (left * right / np.maximum(counts, 1)).sum(axis=1)) / kept
    )
