"""What two columns do together, in the outcome's units, with the other drivers held fixed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import Adjustment
from beast_core._curve.bins import bin_names, even_bins
from beast_core._curve.of_result import Pair
from beast_core._drivers.column import Column
from beast_core._drivers.outcome import by_frequency
from beast_core._drivers.problem import Problem
from beast_core._explanation.shape import estimates_as_text
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints
from beast_core.formatting import quoted

_BINS, _MOST_VALUES = 4, 8  # along one side of a map
_FEWEST_ROWS = 5  # of a cell with an estimate
_MIDDLE = 0.8  # of its contrast counts for a middle against the ends, which is harder to read


@dataclass(frozen=True, eq=False)
class Together:
    sentence: str
    cells: pd.DataFrame  # of a map: first, second, estimate, rows and text
    title: str  # of the estimates

    @classmethod
    def of(
        cls, pair: tuple[int, ...], problem: Problem, others: Adjustment, joint: Floats
    ) -> "Together":
        """`joint` is what the pair's terms add to the fit of the outcome's scores."""
        columns = [problem.columns[j] for j in pair]
        rows = np.flatnonzero(columns[0].present & columns[1].present)
        first, second = (_Bands.of(column, rows) for column in columns)
        response = int(joint.var(axis=0).argmax())

        def in_cells(codes: Ints) -> tuple[Pair, pd.DataFrame]:
            found, codes, sizes = np.unique(codes, return_inverse=True, return_counts=True)
            cells = Variable("cell", codes, "category", tuple(map(str, found)))
            curve = problem.pair(cells, rows, others, response)
            table = pd.DataFrame({"estimate": curve.curve.estimate, "rows": sizes}, found)
            table = table[table["rows"] >= _FEWEST_ROWS]
            return curve, table.assign(text=estimates_as_text(curve, table["estimate"].to_numpy()))

        curve, cells = in_cells(len(first.names) * second.codes + first.codes)
        up, across = np.divmod(cells.index.to_numpy(), len(first.names))
        cells["first"] = pd.Categorical.from_codes(across, pd.Index(first.names))
        cells["second"] = pd.Categorical.from_codes(up, pd.Index(second.names))

        subject = f"{'' if curve.holds is None else 'the '}{curve.y_title}"
        sentence = f"How {subject} goes with {columns[0].name} changes with {columns[1].name}."
        scored = [
            (_contrast(a, b, joint[rows, response]), a, b)
            for a, b in product(first.sides(), second.sides())
        ]
        contrast, a, b = max(scored, key=lambda each: each[0], default=(0, None, None))
        if a and b and contrast:
            text = in_cells(2 * b.rows + a.rows)[1]["text"]
            sentence = (
                f"Where {b.words}, {subject} is {text[3]} if {a.words}, and {text[2]} if not. "
                f"Elsewhere these are {text[1]} and {text[0]}."
            )
        return cls(sentence, cells.reset_index(drop=True), curve.y_title)


@dataclass(frozen=True, eq=False)
class _Side:
    rows: Bools
    words: str  # which are true of just these rows
    preference: float = 1


def _contrast(a: _Side, b: _Side, values: Floats) -> float:
    """The difference of differences in a 2 × 2 table, over its standard error."""
    cells = 2 * b.rows + a.rows
    sizes = np.bincount(cells, minlength=4)
    if sizes.min() < _FEWEST_ROWS:
        return 0
    difference = np.bincount(cells, values) / sizes @ [1, -1, -1, 1]
    return float(a.preference * b.preference * abs(difference) / np.sqrt((1 / sizes).sum()))


@dataclass(frozen=True, eq=False)
class _Bands:
    """A map's bands along one column."""

    variable: Variable
    codes: Ints
    names: list[str]

    @classmethod
    def of(cls, column: Column, rows: Ints) -> "_Bands":
        variable = column.variable.take(np.cumsum(column.present)[rows] - 1)
        if variable.kind == "category":
            values, codes = np.unique(variable.values, return_inverse=True)
            bands = by_frequency(codes, _MOST_VALUES)
            firsts = np.unique(bands, return_index=True)[1]
            names = [variable.show(value) for value in variable.values[firsts]]
            if len(values) > _MOST_VALUES:
                names[-1] = f"{len(values) - _MOST_VALUES + 1} rarer values"
            return cls(variable, bands, names)
        ranks = np.sort(variable.smaller())
        starts = ranks[even_bins(ranks.astype(float), _BINS)[:-1]]
        bands = np.searchsorted(starts, variable.smaller(), side="right") - 1
        return cls(variable, bands, bin_names(variable, bands))

    def sides(self) -> Iterator[_Side]:
        """Each way to set some rows against the rest that can be said in a few words."""
        variable, name, last = self.variable, self.variable.name, len(self.names) - 1
        if variable.unordered:
            for value in np.unique(variable.values)[variable.kind == "binary" :]:
                yield _Side(variable.values == value, f"{name} is {quoted(variable.show(value))}")
            return
        for k in range(1, last + 1):
            yield _Side(self.codes >= k, f"{name} is at least {self._border(k, k - 1)}")
        if last > 1:
            ends = f"from {self._border(1, 0)} to {self._border(last - 1, last)}"
            yield _Side((self.codes > 0) & (self.codes < last), f"{name} is {ends}", _MIDDLE)

    def _border(self, inside: int, outside: int) -> str:
        """The shortest number that parts two neighbouring bands, and counts as inside."""
        variable, way = self.variable, 1 if inside > outside else -1
        near = np.sort(variable.values[self.codes == inside])[::way][0]
        far = np.sort(variable.values[self.codes == outside])[::way][-1]
        if variable.categories:
            return quoted(variable.show(near))
        if variable.kind == "number" and near % 1:
            rounded = (
                float(f"{v:.{k}g}") for k in range(1, 16) for v in (near, near / 2 + far / 2)
            )
            near = next((v for v in rounded if way * far < way * v <= way * near), near)
        return variable.show(near, 15)
