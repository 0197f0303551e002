"""The columns that describe the rows, not the question: covariates, subjects, weights and so on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.times import as_time
from beast_core._sample.variable import Variable, column_kind, dense, make_variable
from beast_core._types import Bools, Data, Ints
from beast_core.formatting import counted, number, quoted, some

KEYWORDS = ("strata", "adjust", "cluster", "time", "place", "weights")


@dataclass(frozen=True, eq=False)
class Condition:
    """A column without missing values, and the keyword that it was passed under."""

    keyword: str
    column: pd.Series
    measured: Variable | None  # None where its values are only labels

    @classmethod
    def of(cls, keyword: str, column: pd.Series) -> "Condition":
        name, column = str(column.name), dense(column)
        ordered = keyword in ("time", "place", "weights") or (
            keyword == "adjust" and not is_label(column)
        )
        return cls(keyword, column, make_variable(name, column) if ordered else None)

    @property
    def name(self) -> str:
        return str(self.column.name)

    @property
    def codes(self) -> Ints:
        """Numbers its values in the order in which they first appear."""
        return pd.factorize(self.column)[0]

    def take(self, rows: Ints) -> "Condition":
        measured = self.measured and self.measured.take(rows)
        return replace(self, column=self.column.iloc[rows], measured=measured)


def is_label(column: pd.Series) -> bool:
    if column_kind(column) in (None, "binary", "category"):
        return True
    return column.head(1000).nunique() <= 2 and column.nunique() <= 2


def named_columns(keyword: str, data: Data, frame: pd.DataFrame) -> list[pd.Series]:
    """`frame` is `data` as a table. Columns without a name of their own take the keyword's."""
    width = frame.shape[1]
    if width != 1 and keyword not in ("adjust", "time", "place"):
        advice = "" if keyword == "weights" else " Join several into one label per row."
        raise InputError(f"{keyword} must be one column.{advice}")
    if isinstance(data, pd.DataFrame | dict):
        names = list(map(str, frame.columns))
    elif getattr(data, "name", None) is not None:
        names = [str(data.name)]
    elif keyword == "adjust":
        names = ["the covariate"] if width == 1 else [f"covariate {j + 1}" for j in range(width)]
    elif keyword == "place":
        names = [f"coordinate {j + 1}" for j in range(width)]
    else:
        names = [keyword] * width
    columns = [frame.iloc[:, j].rename(name) for j, name in enumerate(names)]
    return [as_time(columns)] if keyword == "time" else columns


def positive_weights(column: pd.Series, complete: Bools) -> Bools:
    """Which rows have any weight. `complete` are those that have all their other values."""
    name, column = quoted(str(column.name)), dense(column)
    if column_kind(column) != "number":
        raise InputError(f"Column {name} does not hold numbers, so it cannot be the weights.")
    weights = column.to_numpy(float, na_value=np.nan)
    used = weights[complete]
    if missing := int(np.isnan(used).sum()):
        raise InputError(
            f"The weight {name} is missing in {counted(missing, 'row')}. Give such rows the "
            "weight 0 or leave them out, if they are no part of the sample."
        )
    if (wrong := used[(used < 0) | np.isinf(used)]).size:
        raise InputError(
            f"A weight cannot be negative or infinite, but {name} holds {number(wrong[0])}. If "
            "that is a code for a missing value, leave out such rows."
        )
    if used.size and not used.any():
        raise InputError(f"Every weight in {name} is 0. Choose another column.")
    return np.asarray(weights > 0)


def joined(columns: Sequence[pd.Series]) -> pd.Series | None:
    """One label per row for all these columns together, if they all hold labels."""
    if not all(map(is_label, columns)) or len(set(map(len, columns))) > 1:
        return None
    if len(columns) == 1:
        return columns[0]
    codes, values = zip(*map(pd.factorize, columns), strict=True)
    cells, cell = np.unique(np.column_stack(codes), axis=0, return_inverse=True)
    parts = [
        [column_values[k] for column_values, k in zip(values, row, strict=True)]
        for row in cells.clip(0)
    ]
    labels = [", ".join(map(str, part)) for part in parts]
    complete = (cells >= 0).all(axis=1)
    if len(set(np.array(labels)[complete])) < complete.sum():  # the values hold commas themselves
        labels = [", ".join(map(repr, part)) for part in parts]
    column = np.where(complete, np.array(labels, dtype=object), np.nan)[cell.ravel()]
    return pd.Series(column, columns[0].index, name=some([str(c.name) for c in columns]))
