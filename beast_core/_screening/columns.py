"""A table's columns, each ranked once on the values that it has, in its strata."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from beast_core._adjustment.responses import relocate
from beast_core._batches import BATCH_ELEMENTS, slices, stream
from beast_core._sample.cautions import lag_one
from beast_core._sample.ranks import has_dominant_value, with_room_for_the_rest
from beast_core._sample.sample import fewest_rows
from beast_core._screening.held import Held
from beast_core._screening.values import ColumnValues, Ranked, rank, read_values
from beast_core._types import Bools, Floats, Ints, Tick

_MAX_INDICATORS = 2**27  # rows × values of one category
_SMALL_TIE = 4  # of which so many fill a cell


@dataclass(frozen=True, eq=False)
class Columns:
    """The arrays are (columns,) or (columns, rows). A missing value has 0 in the latter."""

    names: pd.Index
    held: Held
    midranks: Ints  # in the stratum, doubled and centred; or a category's value's number
    sizes: Ints  # the rows of the stratum that share the row's value
    counts: Ints  # of values present
    distinct: Ints  # of different values
    largest_tie: Ints
    categories: dict[int, tuple[str, ...]]  # by position, the values that 1, 2, … stand for
    skipped: dict[Hashable, str]  # name → why
    notes: tuple[str, ...]

    @property
    def widths(self) -> Ints:
        """A category's number of values, and 0 for a ranked column."""
        widths = np.zeros(len(self.names), dtype=np.int64)
        widths[list(self.categories)] = list(map(len, self.categories.values()))
        return widths

    def are_even(self, depth: int) -> Bools:
        """Whether each fills its cells about evenly, as the null table's columns do."""
        small = self.largest_tie <= np.maximum(self.counts / (_SMALL_TIE * 2**depth), 1)
        return np.asarray(small & (self.widths == 0) & self.held.is_plain)

    def in_own_order(self) -> "Columns":
        """Sums in single precision would otherwise depend on how a table is sorted."""
        weights, held = stream(0).integers(2**62, size=len(self.names)), self.held
        parts = slices(len(weights), BATCH_ELEMENTS // self.midranks.shape[1])
        mixed = sum(
            weights[p] @ (2 * self.midranks[p].astype(int) + (self.sizes[p] > 0)) for p in parts
        )
        order = np.lexsort((np.asarray(mixed), held.strata))
        midranks, sizes = (each.take(order, axis=1) for each in (self.midranks, self.sizes))
        return replace(self, held=held.reordered(order), midranks=midranks, sizes=sizes)

    def blocks(self, which: Ints) -> tuple[Floats, Floats]:
        """Where each row's tie starts and ends, on an axis from 0 to 1 that is cut into cells."""
        midranks, sizes, held = self.midranks[which], self.sizes[which], self.held
        totals = 2 * np.maximum(held.spread_out(held.totals(sizes > 0)), 1)
        middles, reach = 0.5 + midranks / totals, sizes / totals
        low, high = middles - reach, middles + reach
        is_dominated = has_dominant_value(self.largest_tie, self.distinct, self.counts)[which]
        for k in np.flatnonzero(is_dominated):
            low[k], high[k] = with_room_for_the_rest(low[k], high[k], held.strata)
        return low, high

    def serial_lags(self) -> Floats:
        """The correlation of each row's rank with the next row's."""
        parts = slices(len(self.names), BATCH_ELEMENTS // self.midranks.shape[1])
        lags = np.concatenate([lag_one(self.midranks[part].astype(float)) for part in parts])
        return np.where(self.widths, 0, lags)


def distinct_names(frame: pd.DataFrame) -> pd.Index:
    """The caller's own labels, so that `frame[name]` works, unless they are ambiguous."""
    labels = frame.columns
    if labels.nlevels == 1 and labels.is_unique and not labels.hasnans:
        return pd.Index(list(labels), tupleize_cols=False)
    names = list(map(str, labels))
    while len(uses := Counter(names)) < len(names):
        names = [f"{name} ({j + 1})" if uses[name] > 1 else name for j, name in enumerate(names)]
    return pd.Index(names)


def rank_columns(frame: pd.DataFrame, held: Held, depth: int, tick: Tick) -> Columns:
    """Rank what can be ranked, and say why the rest was skipped. The names must be distinct."""
    rows, width = frame.shape
    midranks, sizes = np.empty((2, width, rows), np.int16 if rows < 2**15 else np.int32)
    counts, distinct, largest_tie = np.empty((3, width), dtype=np.int64)
    reasons: dict[int, str] = {}
    categories: dict[int, tuple[str, ...]] = {}
    notes: list[str] = []
    for part in slices(width, BATCH_ELEMENTS // rows):
        tick()
        values = read_values(frame.iloc[:, part])
        ranked, idle = _ranked(values, held)
        midranks[part], sizes[part], counts[part] = ranked.midranks, ranked.sizes, ranked.counts
        distinct[part], largest_tie[part] = ranked.distinct, ranked.largest_tie
        for j, why in enumerate(_reasons(values, ranked, idle, held, depth)):
            if why:
                reasons[part.start + j] = why
            elif j in values.categories:
                categories[part.start + j] = values.categories[j]
                midranks[part.start + j] = np.where(ranked.sizes[j], values.numbers[j] + 1, 0)
        notes += values.notes
    kept = np.setdiff1d(np.arange(width), list(reasons))
    which = kept if reasons else slice(None)
    return Columns(
        frame.columns[kept],
        held,
        midranks[which],
        sizes[which],
        counts[which],
        distinct[which],
        largest_tie[which],
        categories={int(np.searchsorted(kept, j)): labels for j, labels in categories.items()},
        skipped={frame.columns[j]: why for j, why in reasons.items()},
        notes=tuple(notes),
    )


def _ranked(values: ColumnValues, held: Held) -> tuple[Ranked, Bools]:
    """With whether nothing of each column is left, once the strata and covariates are removed."""
    numbers, determined = values.numbers, np.zeros(len(values.numbers), dtype=bool)
    if held.adjustment.width:
        relocation = relocate(values.responses, held.adjustment)
        numbers, determined = relocation.values.T, relocation.is_determined
    ranked = rank(numbers, held)
    return ranked, determined | ~ranked.midranks.any(axis=1)


def _reasons(
    values: ColumnValues, ranked: Ranked, idle: Bools, held: Held, depth: int
) -> list[str]:
    """Why each column is skipped, or nothing."""
    terms = held.terms if held.adjustment.width else 0
    needed, rows = max(fewest_rows(depth), 2 * terms), values.numbers.shape[1]
    widths = np.array([len(values.categories.get(j, ())) for j in range(len(idle))])
    cases = {
        "of labels or free text": np.isin(np.arange(len(idle)), values.unusable),
        "empty": ranked.counts == 0,
        "constant": ranked.distinct == 1,
        f"with fewer than {needed} values": ranked.counts < needed,
        "that the adjustment leaves nothing of": idle,
        "of too many values for so many rows": widths * rows > _MAX_INDICATORS,
    }
    return list(np.select(list(cases.values()), list(cases), "").tolist())
