"""What a linear model leaves unexplained."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from beast_core._adjustment.least_squares import Adjustment, GroupMeans, indicators, standardised
from beast_core._adjustment.responses import Responses
from beast_core._errors import InputError
from beast_core._sample.variable import Variable, column_kind, make_variable
from beast_core._types import Floats
from beast_core.formatting import counted, named, quoted
from beast_core.limits import MAX_VALUES
from beast_core.steps._columns import as_floats, column_of, numbers_of
from beast_core.steps._step import NewColumn, missing_in

_ROUNDING = 1e-10  # residuals this much smaller than the response are no more than that
_NORMAL_QUARTER = 0.637  # standard deviations that hold the middle quarter of a normal
_MAX_ITERATIONS = 200
_SEARCH_ERROR = 1e-4  # of the usual gap between two residuals
# A normal's narrowest quarter over the residuals' own, at the same standard deviation. Student's t
# with 5 degrees of freedom has 1.2, and the exponential 2.2.
_CROWDING = 1.4


@dataclass(frozen=True)
class Residuals(NewColumn):
    """`column` minus its least-squares fit by a constant and the `predictors`.

    Numbers and times enter as straight lines, and all else with a mean for each value. Rows with a
    missing or infinite value are not fitted, and have no residual. Where the errors are far from
    normal, and the response has no heavy ties, the slopes are fitted by ranks.
    """

    column: str
    predictors: tuple[str, ...]

    @property
    def _default_name(self) -> str:
        return f"residuals of {self.column}"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.column, *self.predictors

    def sources_of(self, added: str) -> tuple[str, ...]:
        """Only the response. A dependence on a predictor is a finding: the model is wrong."""
        return (self.column,)

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        name, names = quoted(self.column), list(dict.fromkeys(self.predictors))
        if not names or self.column in names:
            raise InputError(f"Choose one or more predictors other than {name}.")
        response = numbers_of(frame, self.column)
        predictors = [column_of(frame, predictor) for predictor in names]
        used = np.all([_usable(column) for column in (response, *predictors)], axis=0)
        if not used.any():
            raise InputError(f"No row has a value in all of {named([self.column, *names])}.")
        left, by_ranks = _left_over(response[used], [column[used] for column in predictors])
        residuals = np.full(len(frame), np.nan)
        residuals[used] = left
        words = f"what a linear model in {named(names)} leaves of {name}."
        if by_ranks:
            words += " Its errors are far from normal, so it was fitted by ranks."
        words += missing_in(pd.Series(~used), "one of these is missing or infinite")
        words += f" Expect it to depend on {name} itself."
        if _is_heavily_tied(response[used].to_numpy()):
            words += f" As many rows share a value of {name}, it depends on the predictors too."
        return pd.Series(residuals, frame.index), words


def _left_over(response: pd.Series, predictors: list[pd.Series]) -> tuple[Floats, bool]:
    """The residuals, and whether they are those of the fit by ranks."""
    name, rows = quoted(str(response.name)), len(response)
    model = Adjustment.of_mean(rows).extended(standardised(np.hstack(_terms(predictors))))
    if model.width + 1 >= rows:
        raise InputError(
            f"The model has too many terms for the {counted(rows, 'complete row')}. "
            "Choose fewer predictors."
        )
    size = float(response.abs().max()) or 1.0
    values = response.to_numpy() / size
    left = model.residual(values)
    if np.abs(left).max() <= _ROUNDING * np.abs(values - values.mean()).max():
        raise InputError(f"The model fits {name} exactly, so its residuals are all 0.")
    # Under heavy ties a fit by ranks tends to have no slope at all, so least squares stays.
    if model.width and not _is_heavily_tied(values):
        by_ranks = _rank_residuals(left, model.basis)
        if _crowded(by_ranks):
            return by_ranks * size, True
    return left * size, False


def _is_heavily_tied(values: Floats) -> bool:
    return not Responses.of([Variable("", values)]).has_few_ties[0]


def _rank_residuals(least_squares: Floats, basis: Floats) -> Floats:
    """Those of the slopes that minimise Jaeckel's (1972) dispersion, with Wilcoxon's scores."""
    n, spread = len(basis), least_squares.std()
    scores, start = (np.arange(n) + 0.5) / n - 0.5, least_squares / spread

    def dispersion(change: Floats) -> tuple[float, Floats]:
        residuals, by_rank = start - basis @ change, np.empty(n)
        by_rank[np.argsort(residuals)] = scores
        return float(by_rank @ residuals), -(by_rank @ basis)

    found = scipy.optimize.minimize(
        dispersion,
        np.zeros(basis.shape[1]),
        jac=True,
        method="L-BFGS-B",
        options={"ftol": 0.0, "gtol": 1 / n, "maxiter": _MAX_ITERATIONS},
    )
    return np.asarray(_with_near_ties_merged(start - basis @ found.x) * spread)


def _with_near_ties_merged(residuals: Floats) -> Floats:
    """Discrete errors leave tied residuals, which the optimiser's error would rank apart."""
    order = np.argsort(residuals)
    ties = np.empty(len(order), dtype=np.int64)
    ties[order] = np.append(0, np.cumsum(np.diff(residuals[order]) > _SEARCH_ERROR / len(order)))
    groups = GroupMeans(ties)
    return groups.means(residuals)[ties]


def _crowded(residuals: Floats) -> bool:
    """Whether a quarter of them lie much closer together than normal ones of that spread would.

    The slopes' errors grow with the spread. Where residuals crowd, as skewed, heavy-tailed or
    discrete ones do, those errors reorder many ranks along the predictors.
    """
    ordered, quarter = np.sort(residuals / np.abs(residuals).max()), len(residuals) // 4 + 1
    narrowest = (ordered[quarter:] - ordered[:-quarter]).min()
    margin = 4 / np.sqrt(len(residuals))  # by chance, the narrowest quarter of few is narrower
    return bool(_NORMAL_QUARTER * ordered.std() > (_CROWDING + margin) * narrowest)


def _usable(column: pd.Series) -> pd.Series:
    return as_floats(column).abs() < np.inf if column_kind(column) == "number" else column.notna()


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
        else indicators(pd.factorize(column)[0])
        for column, line in zip(predictors, is_line, strict=True)
    ]
