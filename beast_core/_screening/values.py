"""Many columns at once as numbers, and as ranks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._adjustment.responses import Responses
from beast_core._errors import InputError
from beast_core._sample.ranks import count_smaller, tie_sizes
from beast_core._sample.variable import make_variable
from beast_core._screening.held import Held
from beast_core._types import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class ColumnValues:
    numbers: Floats  # (columns, rows) in each column's order, with NaN for missing
    categories: dict[int, tuple[str, ...]]  # for these, the numbers are positions among the values
    is_number: Bools  # whether more than the order counts
    unusable: list[int]
    notes: list[str]

    @property
    def responses(self) -> Responses:
        is_category = np.isin(np.arange(len(self.numbers)), list(self.categories))
        return Responses(self.numbers.T, self.is_number, is_category)


@dataclass(frozen=True, eq=False)
class Ranked:
    """See `Columns`."""

    midranks: Ints
    sizes: Ints
    counts: Ints
    distinct: Ints
    largest_tie: Ints


def read_values(frame: pd.DataFrame) -> ColumnValues:
    kinds = np.array([dtype.kind for dtype in frame.dtypes])
    plain = np.isin(kinds, list("fiub"))
    found = ColumnValues(np.full(frame.shape[::-1], np.nan), {}, plain, [], [])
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
    np.nan_to_num(found.numbers, copy=False, nan=np.nan)  # an infinity becomes the largest float
    return found


def rank(numbers: Floats, held: Held) -> Ranked:
    """Tied rows stay together. `distinct` and `largest_tie` are of all strata as one."""
    present = ~np.isnan(numbers)
    smaller = count_smaller(np.where(present, numbers, np.inf))
    sizes = tie_sizes(smaller) * present
    distinct = (present / np.maximum(sizes, 1)).sum(axis=1).round().astype(np.int64)
    overall = present.sum(axis=1), distinct, sizes.max(axis=1)
    if len(held.sizes) > 1:
        smaller = count_smaller(held.strata * numbers.shape[1] + smaller)
        sizes = tie_sizes(smaller) * present
    ends = held.spread_out(2 * held.starts + held.totals(present).astype(np.int64))
    return Ranked(np.asarray((2 * smaller + sizes - ends) * present), sizes, *overall)
