"""Check the caller's groups, and keep the complete rows."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.cautions import Routine
from beast_core._sample.conditions import Condition, named_columns, positive_weights
from beast_core._sample.order import fingerprint, own_order
from beast_core._sample.ranks import count_smaller
from beast_core._sample.variable import Variable, make_variable
from beast_core._types import Bools, Data, Floats, Ints
from beast_core.formatting import counted, listed, percent
from beast_core.limits import MAX_BITS, MAX_VALUES, MIN_ROWS

_MANY_LEFT_OUT = 0.2
_LIGHTEST = 1e-9  # of the largest weight, so that every row has a stretch of the rank axis


@dataclass(frozen=True, eq=False)
class Sample:
    """The complete rows, in an order of their own."""

    variables: tuple[Variable, ...]
    smaller: tuple[Ints, ...]  # per variable and row, how many rows have a smaller value
    group_sizes: tuple[int, ...]  # columns per group, in the order of `variables`
    rows: Ints  # positions of the kept rows in the input
    index: pd.Index  # the labels of all input rows
    conditions: tuple[Condition, ...]
    notes: tuple[str, ...]
    fingerprint: int = 0  # of the ranks
    mirrored: tuple[int, ...] = ()  # binary variables whose values sort against their numbers

    # Where means are tested: for each input row the kept row that stands for it, or −1.
    stand_ins: Ints | None = None

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @cached_property
    def as_given(self) -> Ints:
        """Puts the rows back into the caller's order."""
        places = np.full(len(self.index), -1, dtype=np.int32)
        places[self.rows] = np.arange(self.n)
        return places[places >= 0]

    @cached_property
    def distinct(self) -> Ints:
        """How many values each variable has."""
        return np.array([np.count_nonzero(np.bincount(low)) for low in self.smaller])

    def given_as(self, *keywords: str) -> list[Condition]:
        return [condition for condition in self.conditions if condition.keyword in keywords]

    @property
    def covariates(self) -> list[Condition]:
        """Beside other keywords, strata are a covariate like any category."""
        return self.given_as("strata", "adjust")

    @cached_property
    def weights(self) -> Floats | None:
        """The survey weights, with mean 1."""
        for condition in self.given_as("weights"):
            weights = condition.column.to_numpy(float)
            weights = np.maximum(weights / weights.max(), _LIGHTEST)
            return np.asarray(weights / weights.mean())
        return None

    def mean(self, values: Floats | Bools, rows: Bools | slice = slice(None)) -> float:
        """Over these rows, and weighted if the rows are."""
        weights = None if self.weights is None else self.weights[rows]
        return float(np.average(values[rows], weights=weights))

    def in_proportion(self, rows: Ints) -> Ints:
        """As many rows, each repeated in proportion to its weight, for the summaries in a plot."""
        if self.weights is None or not len(rows):
            return rows
        ends = np.cumsum(self.weights[rows]) / self.weights[rows].mean()
        return np.repeat(rows, np.diff(ends.round().astype(int), prepend=0))

    def with_variables(self, variables: Sequence[Variable]) -> "Sample":
        """Others for the same rows, in the same order."""
        smaller = tuple(variable.smaller() for variable in variables)
        return replace(self, variables=tuple(variables), smaller=smaller)

    def one_row_for_each(self, codes: Ints, chosen: Ints) -> "Sample":
        """The `chosen` row of each group of rows, which is to carry the group's means."""
        stand_ins = np.full(len(self.index), -1)
        stand_ins[self.rows] = self.rows[chosen][codes]
        return replace(self.take(chosen), stand_ins=stand_ins)

    def subset(self, rows: Ints) -> "Sample":
        """Some of the kept rows. A column may be constant in them."""
        part = self.take(rows)
        return replace(part, smaller=tuple(map(count_smaller, part.smaller))).in_own_order()

    def in_own_order(self) -> "Sample":
        unordered = [j for j, variable in enumerate(self.variables) if variable.unordered]
        ranked = [low for j, low in enumerate(self.smaller) if j not in unordered]
        ranked += [c.measured.smaller() for c in self.conditions if c.measured]
        columns = [c.column for c in self.conditions if not c.measured]
        labelled: list[Any] = [*columns, *(self.variables[j].values for j in unordered)]
        order, labels = own_order(ranked, [pd.factorize(column)[0] for column in labelled])
        variables, smaller, mirrored = list(self.variables), list(self.smaller), []
        for j, numbers in zip(unordered, labels[len(columns) :], strict=True):
            if variables[j].kind == "category":
                variables[j], smaller[j] = variables[j].renumbered(numbers), count_smaller(numbers)
            elif numbers[smaller[j].argmin()]:
                mirrored.append(j)
        mark = fingerprint([column[order] for column in (*labels, *ranked)])
        numbered = replace(self, variables=tuple(variables), smaller=tuple(smaller))
        return replace(numbered.take(order), fingerprint=mark, mirrored=tuple(mirrored))

    def take(self, rows: Ints) -> "Sample":
        """These rows in this order. Their ranks are still those among all."""
        return replace(
            self,
            variables=tuple(variable.take(rows) for variable in self.variables),
            smaller=tuple(low[rows] for low in self.smaller),
            rows=self.rows[rows],
            conditions=tuple(condition.take(rows) for condition in self.conditions),
        )

    def check(self, depth: int) -> None:
        """Refuse too few rows, or a constant column."""
        _check_rows(self.n, len(self.index), depth)
        for variable, low in zip(self.variables, self.smaller, strict=True):
            if not low.any():
                where = "every complete row" if self.n < len(self.index) else "every row"
                raise InputError(
                    f"Column “{variable.name}” is constant: it is "
                    f"{variable.show(variable.values[0])} in {where}. Choose a column that varies."
                )


def make_sample(
    groups: Sequence[Data], conditions: Mapping[str, Data], depth: int, max_bits: int = MAX_BITS
) -> Sample:
    """`conditions` are by the keyword that they were passed under."""
    frames = [as_frame(group, f"Group {k + 1}") for k, group in enumerate(groups)]
    sizes = tuple(frame.shape[1] for frame in frames)
    _check_size(len(frames[0]), sum(sizes))
    names = _names(groups, frames)
    columns = [frame.iloc[:, j] for frame in frames for j in range(frame.shape[1])]
    labelled = list(zip(names, columns, strict=True))
    described = [(k, column) for k, data in conditions.items() for column in columns_of(k, data)]
    labelled += [(str(column.name), column) for _, column in described]

    keywords = [*[""] * len(names), *(keyword for keyword, _ in described)]
    complete, notes = usable_rows(labelled, keywords)
    rows = np.flatnonzero(complete)
    if len(rows) < MIN_ROWS:  # before so few values are taken for identifiers
        _check_rows(len(rows), len(complete), depth)
    kept = [column if complete.all() else column.iloc[rows] for _, column in labelled]
    variables = tuple(map(make_variable, names, kept))

    _check_bits(variables, depth, max_bits)
    notes += filter(None, (variable.note for variable in variables))

    given = (*groups, *conditions.values())
    indexes = [g.index for g in given if isinstance(g, pd.Series | pd.DataFrame)]
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        notes.append("The inputs have different row labels. Rows were matched by position.")
    sample = Sample(
        variables=variables,
        smaller=tuple(variable.smaller() for variable in variables),
        group_sizes=sizes,
        rows=rows,
        index=indexes[0] if indexes else columns[0].index,
        conditions=tuple(map(Condition.of, (k for k, _ in described), kept[len(names) :])),
        notes=tuple(notes),
    )
    sample.check(depth)
    return sample.in_own_order()


def category_bits(variables: Sequence[Variable]) -> list[float]:
    """What each category adds to variables × depth: k values have k signs and the constant."""
    return [math.log2(len(v.categories) + 1) for v in variables if v.kind == "category"]


def _check_bits(variables: Sequence[Variable], depth: int, max_bits: int) -> None:
    fixed = category_bits(variables)
    ranked, room = len(variables) - len(fixed), max_bits - sum(fixed)
    if ranked * depth > room:
        deepest = int(room // ranked) if ranked else 0
        advice = f"Lower the depth to {deepest}, or use" if deepest > 0 else "Use"
        raise InputError(
            f"{counted(len(variables), 'variable')} at depth {depth} make "
            f"{math.ceil(ranked * depth + sum(fixed))} bits, and the limit is {max_bits}. "
            f"{advice} fewer variables{', or categories of fewer values' if fixed else ''}."
        )


def _check_size(n_rows: int, n_columns: int) -> None:
    if n_rows * n_columns > MAX_VALUES:
        raise InputError(
            f"{counted(n_columns, 'variable')} of {n_rows:,} rows are more than the limit of "
            f"{MAX_VALUES:,} values. Test a random sample of the rows."
        )


def as_frame(group: Data, what: str) -> pd.DataFrame:
    try:
        group = group.toarray() if hasattr(group, "toarray") else group  # SciPy's sparse arrays
        if isinstance(group, pd.DataFrame | dict):
            frame = pd.DataFrame(group)
        elif np.ndim(group) == 1 and not np.ma.isMaskedArray(group):
            frame = pd.Series(group).to_frame()
        elif np.ndim(group) in (1, 2):
            frame = pd.DataFrame(group)
        else:
            frame = pd.DataFrame()
        if isinstance(group, list | tuple) and _may_be_rounded(frame):
            frame = pd.DataFrame(np.array(group, dtype=object))
    except (TypeError, ValueError):
        frame = pd.DataFrame()
    if frame.shape[1] == 0:
        raise InputError(
            f"{what} must be a column or a table of columns, with one row per observation."
        )
    return frame


def _may_be_rounded(frame: pd.DataFrame) -> bool:
    """pandas turns whole numbers beside a gap or a fraction into floats."""
    sizes = frame.select_dtypes("float").abs().to_numpy(float, na_value=0)
    return bool(((sizes >= 2**53) & (sizes < np.inf)).any())


def _names(groups: Sequence[Data], frames: Sequence[pd.DataFrame]) -> list[str]:
    """The columns' own names where they have them, else x, y, z; all made distinct."""
    names: list[str] = []
    for k, (group, frame) in enumerate(zip(groups, frames, strict=True)):
        letter = "xyz"[k] if len(groups) <= 3 else f"x{k + 1}"
        if isinstance(group, pd.DataFrame | dict):
            names += map(str, frame.columns)
        elif getattr(group, "name", None) is not None:
            names.append(str(group.name))
        elif frame.shape[1] == 1:
            names.append(letter)
        else:
            joint = "." if len(letter) > 1 else ""
            names += [f"{letter}{joint}{j + 1}" for j in range(frame.shape[1])]
    uses = Counter(names)
    return [f"{name} ({j + 1})" if uses[name] > 1 else name for j, name in enumerate(names)]


def columns_of(keyword: str, data: Data) -> list[pd.Series]:
    if isinstance(data, list | tuple) and data and all(isinstance(c, pd.Series) for c in data):
        data = pd.concat([column.reset_index(drop=True) for column in data], axis="columns")
    return named_columns(keyword, data, as_frame(data, keyword))


def usable_rows(
    columns: Sequence[tuple[str, pd.Series]], keywords: Sequence[str]
) -> tuple[Bools, list[str]]:
    """The complete rows that have some weight, and notes. A missing weight is an error."""
    # The weights stand in as a column without gaps, so that their length is checked too.
    filled = [
        (name, pd.Series(np.ones(len(column))) if keyword == "weights" else column)
        for (name, column), keyword in zip(columns, keywords, strict=True)
    ]
    usable, notes = complete_rows(filled)
    if "weights" in keywords:
        has_weight = positive_weights(columns[keywords.index("weights")][1], usable)
        if weightless := int((usable & ~has_weight).sum()):
            notes.append(Routine(f"Left out {counted(weightless, 'row')} with the weight 0."))
        usable &= has_weight
    return usable, notes


def complete_rows(columns: Sequence[tuple[str, pd.Series]]) -> tuple[Bools, list[str]]:
    first, total = columns[0][0], len(columns[0][1])
    complete = np.ones(total, dtype=bool)
    gaps = []
    for name, column in columns:
        if len(column) != total:
            raise InputError(
                f"Column “{name}” has {counted(len(column), 'row')} and “{first}” has {total:,}. "
                "Every column needs the same length, with one row per observation."
            )
        missing = column.isna().to_numpy()
        if total and missing.all():
            raise InputError(f"Every value of column “{name}” is missing. Choose another column.")
        if missing.any():
            gaps.append(f"{missing.sum():,} in “{name}”")
            complete &= ~missing
    left_out = total - int(complete.sum())
    if not left_out:
        return complete, []
    note = f"Left out {left_out:,} of {total:,} rows for a missing value: {listed(gaps)}."
    if left_out <= _MANY_LEFT_OUT * total:
        return complete, [Routine(note)]
    return complete, [
        f"{note} That is {percent(left_out, total)} of the rows. The result holds for the complete"
        " rows only, which may differ from the others."
    ]


def fewest_rows(depth: int) -> int:
    return max(MIN_ROWS, 1 << depth)


def _check_rows(n: int, total: int, depth: int) -> None:
    needed = fewest_rows(depth)
    if n >= needed:
        return
    have = f"{n:,}" if n == total else f"{n:,} without a missing value"
    advice = f"Lower the depth to {n.bit_length() - 1}, or add" if n >= MIN_ROWS else "Add"
    raise InputError(
        f"Too few rows: depth {depth} needs at least {needed:,}, and the data have {have}. "
        f"{advice} more rows."
    )
