"""Many columns at once as numbers, and as ranks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.variable import make_variable
from beast_core._screening.held import Held
from beast_core._types import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Values:
    numbers: Floats  # (columns, rows) in each column's order, with ∞ for missing
    categories: dict[int, tuple[str, ...]]  # for these, the numbers are positions among the values
    unusable: list[int]
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Ranked:
    """See `Columns`."""

    midranks: Ints
    sizes: Ints
    counts: Ints
    distinct: Ints
    largest_tie: Ints


def read_values(frame: pd.DataFrame) -> Values:
    kinds = np.array([dtype.kind for dtype in frame.dtypes])
    plain = np.isin(kinds, list("fiub"))
    found = Values(np.full(frame.shape[::-1], np.nan), {}, [], [])
    found.numbers[plain] = frame.iloc[:, plain].to_numpy(float, na_value=np.nan).T
    # Above 2**53 floats would tie whole numbers.
    plain &= (kinds == "f") | ~(np.abs(found.numbers) >= 2**53).any(axis=1)
    for j in np.flatnonzero(~plain).tolist():
        column = frame.iloc[:, j]
        if not (present := column.notna().to_numpy()).any():
            continue
        try:
            variable = make_variable(str(column.name), column[present])
        except InputError:
            found.unusable.append(j)
            continue
        is_category = variable.kind == "category"
        found.numbers[j, present] = variable.values if is_category else variable.smaller()
        found.categories.update({j: variable.categories} if is_category else {})
        found.notes.extend(filter(None, [variable.note]))
    np.nan_to_num(found.numbers, copy=False, nan=np.inf, posinf=np.finfo(float).max)
    return found


def rank(numbers: Floats, held: Held) -> Ranked:
    """Tied rows stay together. `distinct` and `largest_tie` are of all strata as one."""
    order = np.argsort(numbers, axis=1)
    ordered = np.take_along_axis(numbers, order, axis=1)
    present, size, low, first = _runs(ordered, np.zeros(1, dtype=np.int64))
    overall = present.sum(axis=1), (first & present).sum(axis=1), size.max(axis=1)
    if len(held.sizes) > 1:
        strata = np.arange(len(held.sizes), dtype=np.min_scalar_type(len(held.sizes)))
        again = np.argsort(held.spread_out(strata)[order], axis=1, kind="stable")
        order = np.take_along_axis(order, again, axis=1)
        ordered = np.take_along_axis(ordered, again, axis=1)
        present, size, low, _ = _runs(ordered, held.starts)
    ends = held.spread_out(2 * held.starts + held.totals(present).astype(np.int64))
    midranks, sizes = np.empty_like(order), np.isfinite(numbers).astype(np.int32)
    np.put_along_axis(midranks, order, (2 * low + size - ends) * present, axis=1)
    if overall[2].max() > 1:
        np.put_along_axis(sizes, order, size * present, axis=1)
    return Ranked(midranks, sizes, *overall)


def _runs(ordered: Floats, starts: Ints) -> tuple[Bools, Ints, Ints, Bools]:
    """For each place: if it has a value, the length and the start of its tie, and if it is that."""
    present = np.isfinite(ordered)
    first = ~present  # a missing row ties with no other
    first[:, starts] = True
    first[:, 1:] |= ordered[:, 1:] != ordered[:, :-1]
    if first.all():
        return present, np.ones((len(first), 1), np.int64), np.arange(first.shape[1]), first
    places = np.flatnonzero(first)
    sizes = np.diff(places, append=first.size)
    low = np.repeat(places % ordered.shape[1], sizes).reshape(ordered.shape)
    return present, np.repeat(sizes, sizes).reshape(ordered.shape), low, first
