"""One column's side of a screened pair, row by row. A part is its half of a label, such as "10"."""

import numpy as np

from beast_core._batches import stream
from beast_core._expansion.bits import level_signs, negative_bands
from beast_core._screening.columns import Columns
from beast_core._types import Floats, Ints


def stretch(columns: Columns, j: int, rows: Ints) -> tuple[Floats, Floats]:
    """Where each row's value starts and ends, between 0 and 1. A category's lie side by side."""
    midranks, sizes = columns.midranks[j], columns.sizes[j]
    if j in columns.categories:
        ends = np.cumsum(np.bincount(midranks, sizes > 0)) / columns.counts[j]
        return ends[np.maximum(midranks[rows] - 1, 0)], ends[midranks[rows]]
    low, high = columns.blocks(np.array([j]))
    return low[0, rows], high[0, rows]


def row_signs(columns: Columns, j: int, part: str, rows: Ints) -> Floats:
    """That of the side on which most of a row's tie lies, and 0 where the value is missing."""
    present, midranks = columns.sizes[j, rows] > 0, columns.midranks[j, rows]
    if part.startswith("v"):
        positive = midranks == int(part[1:])
    elif columns.distinct[j] == 2:
        positive = midranks > 0
    else:
        signs = level_signs(np.arange(2 ** len(part)), int(part, 2))
        edges, area = np.linspace(0, 1, len(signs) + 1), np.append(0, np.cumsum(signs))
        low, high = (np.interp(end, edges, area) for end in stretch(columns, j, rows))
        positive = high - low > 1e-9
    return np.asarray(np.where(positive, 1.0, -1.0) * present)


def on_copula(columns: Columns, j: int, part: str | None) -> tuple[Floats, Floats]:
    """Each row's place from 0 to 1, NaN if it has none, and the ends of the negative bands.

    Tied rows are spread over their tie, and a cut moves to the tie's end wherever it can.
    """
    rows = np.arange(columns.midranks.shape[1])
    low, high = stretch(columns, j, rows)
    present, one_order = columns.sizes[j] > 0, len(columns.held.sizes) == 1
    if columns.distinct[j] == 2 and not one_order and j not in columns.categories:
        upper = columns.midranks[j] > 0
        present &= columns.midranks[j] != 0  # its stratum has only one of the values
        cut, one_order = 1 - upper[present].mean(), True
        low, high = np.where(upper, cut, 0), np.where(upper, 1, cut)
    share = np.where(columns.sizes[j] > 1, stream(0, j).uniform(0.04, 0.96, len(rows)), 0.5)
    places = np.where(present, low + share * (high - low), np.nan)
    if part is None:
        return places, np.zeros(0)
    if not (one_order or j in columns.categories):
        return places, negative_bands(int(part, 2), len(part))
    starts, first = np.unique(low[present], return_index=True)
    negative = row_signs(columns, j, part, rows[present][first]) < 0
    return places, np.append(starts, 1)[np.flatnonzero(np.diff(negative, prepend=0, append=0))]
