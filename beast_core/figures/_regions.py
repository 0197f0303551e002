"""The regions of a plot, with the rows that they hold and those that the null expects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beast_core._design.design import Design
from beast_core._types import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Regions:
    """Each array has an entry for each region. Counts are by weight, where rows have one."""

    boxes: Floats  # (regions, 4): left, right, bottom and top, in the axes' places
    observed: Floats
    expected: Floats | None


@dataclass(frozen=True, eq=False)
class Bands:
    """How one variable divides the rows."""

    variable: int
    codes: Ints  # each row's band
    count: int


def cell_counts(
    design: Design, x: Bands, y: Bands, chosen: Bools | None = None, by: Sequence[int] = ()
) -> tuple[Floats, Floats | None]:
    """(x's bands, y's bands): the rows seen, and those expected if the null says.

    `chosen` are the rows of one panel, which the variables `by` have picked.
    """
    weights = design.sample.weights
    counted = np.ones(design.n) if weights is None else weights
    in_panel = np.ones(design.n, dtype=bool) if chosen is None else chosen
    cells = np.bincount(x.codes * y.count + y.codes, counted * in_panel, x.count * y.count)
    observed = cells.reshape(x.count, y.count).astype(float)

    groups = design.question.group_numbers
    with_y = [groups[j] == groups[y.variable] for j in by]
    if groups[x.variable] == groups[y.variable] or any(with_y) != all(with_y or [False]):
        return observed, None  # the null leaves such variables free to depend on each other
    masks = (None, in_panel) if any(with_y) else (in_panel, None)
    if not design.description.held:
        across, up = (
            np.bincount(side.codes, counted if mask is None else counted * mask, side.count)
            for side, mask in zip((x, y), masks, strict=True)
        )
        return observed, np.outer(across, up) / design.n
    chances = [_chances(design, side, mask) for side, mask in zip((x, y), masks, strict=True)]
    return observed, np.maximum((chances[0].T * counted) @ chances[1], 0)


def _chances(design: Design, side: Bands, mask: Bools | None) -> Floats:
    """(rows, bands): what is already explained of each row's lying in each band."""
    is_in = side.codes[:, None] == np.arange(side.count)
    if mask is not None:
        is_in &= mask[:, None]
    return np.broadcast_to(design.predicted(is_in.astype(np.float32), side.variable), is_in.shape)


def grid_of(x_edges: Floats, y_edges: Floats, observed: Floats, expected: Floats | None) -> Regions:
    i, j = (index.ravel() for index in np.indices(observed.shape))
    boxes = np.column_stack([x_edges[i], x_edges[i + 1], y_edges[j], y_edges[j + 1]])
    return Regions(boxes, observed.ravel(), None if expected is None else expected.ravel())


def band_codes(places: Floats, edges: Floats) -> Ints:
    return np.searchsorted(edges[1:-1], places)
