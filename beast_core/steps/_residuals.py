"""What a linear model leaves unexplained."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.variable import column_kind, make_variable
from beast_core._types import Floats
from beast_core.formatting import counted, named, quoted
from beast_core.limits import MAX_VALUES
from beast_core.steps._columns import as_floats, column_of, numbers_of
from beast_core.steps._step import NewColumn, missing_in

_ROUNDING = 1e-10  # residuals this much smaller than the response are no more than that
_NORMAL_QUARTER = 0.637  # standard deviations that hold the middle quarter of a normal
_CROWDING = 1.4  # t with 5 degrees of freedom has 1.2, and the exponential 2.2


@dataclass(frozen=True)
class Residuals(NewColumn):
    """`column` minus its least-squares fit by a constant and the `predictors`.

    Numbers and times enter as straight lines, and all else with a mean for each value. Rows with a
    missing or infinite value are not fitted, and have no residual.
    """

    column: str
    predictors: tuple[str, ...]

    @property
    def _default_name(self) -> str:
        return f"residuals of {self.column}"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.column, *self.predictors

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        name, names = quoted(self.column), list(dict.fromkeys(self.predictors))
        if not names or self.column in names:
            raise InputError(f"Choose one or more predictors other than {name}.")
        response = numbers_of(frame, self.column)
        predictors = [column_of(frame, predictor) for predictor in names]
        used = np.all([_usable(column) for column in (response, *predictors)], axis=0)
        if not used.any():
            raise InputError(f"No row has a value in all of {named([self.column, *names])}.")
        left = _left_over(response[used], [column[used] for column in predictors])
        residuals = np.full(len(frame), np.nan)
        residuals[used] = left
        words = f"what a linear model in {named(names)} leaves of {name}."
        words += missing_in(pd.Series(~used), "one of these is missing or infinite")
        words += f" Expect it to depend on {name} itself."
        if _crowded(left) or response[used].nunique() == 2:
            words += (
                " It is far from normal, so a weak dependence on the model's own predictors can "
                "come from the fit alone."
            )
        return pd.Series(residuals, frame.index), words


def _crowded(residuals: Floats) -> bool:
    """Whether a quarter of them lie much closer together than normal ones of that spread would.

    The slopes' errors grow with the spread. Where residuals crowd, as skewed, heavy-tailed or
    discrete ones do, those errors reorder many ranks along the predictors.
    """
    ordered, quarter = np.sort(residuals / np.abs(residuals).max()), len(residuals) // 4 + 1
    narrowest = (ordered[quarter:] - ordered[:-quarter]).min()
    chance = 4 / np.sqrt(len(residuals))
    return bool(_NORMAL_QUARTER * ordered.std() > (_CROWDING + chance) * narrowest)


def _usable(column: pd.Series) -> pd.Series:
    return as_floats(column).abs() < np.inf if column_kind(column) == "number" else column.notna()


def _left_over(response: pd.Series, predictors: list[pd.Series]) -> Floats:
    name, rows = quoted(str(response.name)), len(response)
    # Centred and scaled, since a date's large numbers would hide the other terms.
    terms = np.hstack([_standard(term) for term in _terms(predictors)])
    size = response.abs().max() or 1.0
    values = response.to_numpy() / size
    values = values - values.mean()
    slopes, _, rank, _ = np.linalg.lstsq(terms, values)
    left: Floats = values - terms @ slopes
    if rank + 1 >= rows:
        raise InputError(
            f"The model has too many terms for the {counted(rows, 'complete row')}. "
            "Choose fewer predictors."
        )
    if np.abs(left).max() <= _ROUNDING * np.abs(values).max():
        raise InputError(f"The model fits {name} exactly, so its residuals are all 0.")
    return left * float(size)


def _terms(predictors: list[pd.Series]) -> list[Floats]:
    """(rows, terms) for each predictor."""
    is_line = [column_kind(c) in ("number", "date", "time", "duration") for c in predictors]
    widths = [1 if line else c.nunique() for c, line in zip(predictors, is_line, strict=True)]
    if (rows := len(predictors[0])) * sum(widths) > MAX_VALUES:
        raise InputError(
            f"A model of {sum(widths):,} terms is too large for {rows:,} rows. Choose fewer "
            "predictors, or ones with fewer categories."
        )
    return [
        make_variable(str(column.name), column).values.astype(float)[:, None]
        if line
        else pd.get_dummies(pd.factorize(column)[0], drop_first=True).to_numpy(float)
        for column, line in zip(predictors, is_line, strict=True)
    ]


def _standard(terms: Floats) -> Floats:
    terms = terms / 2 - terms[0] / 2  # which cannot overflow, and leaves a constant exactly 0
    size = np.abs(terms).max(axis=0)
    terms = terms / np.where(size > 0, size, 1)
    return np.asarray(terms - terms.mean(axis=0))
