"""A number as a few ordered ranges."""

import math
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_whole
from beast_core.formatting import quoted, some
from beast_core.limits import MAX_CATEGORIES
from beast_core.steps._columns import numbers_of, spelled
from beast_core.steps._step import NewColumn


@dataclass(frozen=True)
class Bins(NewColumn):
    """`column` in `count` bins of about equal numbers of rows, or divided at the `cuts`.

    A value at a cut goes to the bin above. Tied values share a bin, so there can be fewer.
    """

    column: str
    _: KW_ONLY
    count: int = 4
    cuts: tuple[float, ...] = ()

    @property
    def _default_name(self) -> str:
        return f"{self.column} in bins"

    @property
    def _sources(self) -> tuple[str, ...]:
        return (self.column,)

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        numbers, given = numbers_of(frame, self.column), sorted(set(map(_checked, self.cuts)))
        cuts = given or _even_cuts(numbers, check_whole("count", self.count, 2, MAX_CATEGORIES))
        ends = [spelled(cut).replace("-", "−") for cut in cuts]
        labels = [f"under {ends[0]}", *(f"{a} to under {b}" for a, b in pairwise(ends))]
        labels.append(f"{ends[-1]} or more")
        codes = np.where(numbers.isna(), -1, np.searchsorted(cuts, numbers, side="right"))
        bins = pd.Series(pd.Categorical.from_codes(codes, pd.Index(labels), True), frame.index)
        sizes = bins.value_counts()
        rows = " to ".join(f"{size:,}" for size in sorted({sizes.min(), sizes.max()}))
        words = (
            f"{quoted(self.column)} cut at {some(ends)}, into {len(labels)} bins of {rows} rows."
        )
        if not given and len(labels) < self.count:
            words += f" Tied values share a bin, so there are fewer than {self.count}."
        return bins, words


def _checked(cut: object) -> float:
    if not isinstance(cut, int | float) or not math.isfinite(cut):
        raise InputError(f"The cut {quoted(str(cut))} is not a number such as 2.5 or 1250.")
    return float(cut)


def _even_cuts(numbers: pd.Series, count: int) -> list[float]:
    values, sizes = np.unique(numbers.dropna(), return_counts=True)
    if len(values) < 2:
        raise InputError(f"{quoted(str(numbers.name))} has too few different values for bins.")
    below = np.cumsum(sizes)[:-1]  # the rows under each gap between two values
    gaps = {int(np.abs(below - k * sizes.sum() / count).argmin()) for k in range(1, count)}
    return [_short(float(values[k]), float(values[k + 1])) for k in sorted(gaps)]


def _short(low: float, high: float) -> float:
    """A number of few digits above `low`, up to `high`: it divides the rows as `high` does."""
    near = (float(f"{x:.{digits}g}") for digits in range(1, 17) for x in (low / 2 + high / 2, high))
    return next((cut for cut in near if low < cut <= high), high)
