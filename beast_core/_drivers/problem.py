"""A table as an outcome, the columns that may carry it, and what the design holds fixed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from beast_core._adjustment.by_place import Neighbours
from beast_core._adjustment.by_time import EarlierTimes, adjust_for_time
from beast_core._adjustment.covariate import Covariate, splines
from beast_core._adjustment.least_squares import Adjustment, standardised
from beast_core._adjustment.past import History
from beast_core._adjustment.responses import Responses
from beast_core._batches import stream
from beast_core._curve.holding import Relation
from beast_core._curve.of_result import Pair
from beast_core._drivers.column import FEWEST_ROWS, Column
from beast_core._drivers.filtering import filtered_search
from beast_core._drivers.model import AdditiveModel
from beast_core._drivers.outcome import Outcome, by_frequency
from beast_core._drivers.search import ROWS_PER_TERM, DriverSearch, Terms
from beast_core._errors import InputError
from beast_core._sample.conditions import Condition
from beast_core._sample.ranks import midranks
from beast_core._sample.sample import usable_rows
from beast_core._sample.sites import as_points
from beast_core._sample.variable import Variable, column_kind, make_variable
from beast_core._screening.setting import Setting
from beast_core._types import Floats, Ints, Tick
from beast_core.formatting import counted, named, quoted

RESTATING = "restating the outcome"
# The tests use estimated variances, which fewer rows or subjects leave too rough.
LEAST_ROWS, _LEAST_CLUSTERS = 40, 12
_HELD_WIDTH = 9  # terms of a number that is adjusted for
_TRIED_SERIES = 8  # columns in which the outcome's seasons and steps are sought too
_ROUNDING = 1e-4  # of a variance: what rounding leaves, and far less than measuring does
_PAST_TERMS = 3  # of each column, behind a driver's curve


@dataclass(frozen=True, eq=False)
class Problem:
    """Every array has the rows that can be used, in time order if they are a series."""

    variable: Variable
    columns: list[Column]
    labels: list[Hashable]  # the caller's, for these columns
    held: Floats
    weights: Floats | None
    clusters: Ints | None
    history: History | None
    skipped: dict[Hashable, str]
    notes: list[str]
    multiplies: bool | None = None  # as in `Relation`, for all curves and maps

    @classmethod
    def of(cls, table: pd.DataFrame, outcome: pd.Series, setting: Setting, tick: Tick) -> "Problem":
        rows, notes = _rows(outcome, setting)
        given = [Condition.of(keyword, column.iloc[rows]) for keyword, column in setting.columns]
        variable = make_variable(str(outcome.name), outcome.iloc[rows])
        if len(rows) - np.bincount(variable.smaller()).max() < FEWEST_ROWS:
            raise InputError(
                f"The outcome {quoted(variable.name)} has the same value in all rows, or in all "
                f"but fewer than {FEWEST_ROWS}. Choose another outcome."
            )
        columns, skipped = {}, {}
        for label, values in table.items():
            tick()
            found = _column(str(label), values.iloc[rows], variable)
            if isinstance(found, str):
                skipped[label] = found
            else:
                columns[label] = found
        weights = next((c.column.to_numpy(float) for c in given if c.keyword == "weights"), None)
        clusters = next((c.codes for c in given if c.keyword == "cluster"), None)
        if clusters is not None and clusters.max() + 1 < _LEAST_CLUSTERS:
            raise InputError(
                f"Drivers need at least {_LEAST_CLUSTERS} subjects, and there are "
                f"{clusters.max() + 1}. Test one pair at a time instead."
            )
        held, history = _held(given, setting.season, [variable, *_whole(columns)], tick)
        if weights is not None:
            weights = weights / weights.mean()
        labels, usable = list(columns), list(columns.values())
        return cls(variable, usable, labels, held, weights, clusters, history, skipped, notes)

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.of(self.variable, self.weights)

    def pair(self, x: Variable, rows: Ints, others: Adjustment, response: int) -> Pair:
        """The outcome along `x`, which has these rows. Of a category, the share of one value."""
        weights = None if self.weights is None else self.weights[rows]
        subjects = None if self.clusters is None else pd.factorize(self.clusters[rows])[0]
        if len(rows) < others.n:
            others = others.with_basis(others.basis[rows]).with_weights(weights)
        is_series = isinstance(self.history, EarlierTimes)
        relation = Relation(others, weights, subjects, is_series, self.multiplies)
        y, value = self.variable, None
        if y.kind == "category":
            value = int(y.values[np.argmax(by_frequency(y.values) == response)])
        return Pair.of(x, y.take(rows), relation, value)

    def summands(self, chosen: Iterable[int]) -> list[str]:
        """Those of these columns from which the outcome was computed, as a change or a total is."""
        columns = [self.columns[j] for j in chosen]
        numbers = [each for each in columns if Responses.of([each.variable]).is_number[0]]
        if len(numbers) < 2 or not Responses.of([self.variable]).is_number[0]:
            return []
        rows = np.logical_and.reduce([each.present for each in numbers])
        if rows.sum() < ROWS_PER_TERM * len(numbers):
            return []
        values = [each.variable.values[rows[each.present]] for each in numbers]
        scaled = standardised(np.column_stack([*values, self.variable.values[rows]]).astype(float))
        terms, outcome = scaled[:, :-1], scaled[:, -1]
        slopes = np.linalg.lstsq(terms, outcome)[0]
        if np.var(outcome - terms @ slopes) >= _ROUNDING * np.var(outcome):
            return []
        return [each.name for each, b in zip(numbers, slopes, strict=True) if b**2 > _ROUNDING]

    def unfiltered(self, history: History, chosen: Sequence[int]) -> AdditiveModel:
        """The same model on the rows as they are, with the past among its terms."""
        terms = {j: self.columns[j].terms() for j in chosen}
        levels = self.outcome.scores if self.outcome.scales is None else self.outcome.scales
        firsts = (each[:, 0].astype(float) for each in (levels, *terms.values()))
        pasts = [history.predictors(values, _PAST_TERMS) for values in firsts]
        model = AdditiveModel.holding(np.hstack([self.held, *pasts]), None)
        for j, block in terms.items():
            model = model.plus((j,), block)
        return model

    def search(self, level: float, tick: Tick) -> DriverSearch:
        def each_column() -> Iterator[Column]:
            for column in self.columns:
                tick()
                yield column

        n, most = len(self.held), sum(column.most_terms for column in self.columns)
        with_line = self.history is not None
        terms = Terms.of((column.terms(with_line) for column in each_column()), n, most)
        factors = None
        if not self.history:
            factors = Terms.of((column.factors() for column in each_column()), n, most)
        start = AdditiveModel.holding(self.held, self.weights)
        search = DriverSearch(
            self.columns, terms, factors, self.outcome, start, self.clusters, level, tick
        )
        return (
            filtered_search(search, self.variable, self.held, self.history)
            if self.history
            else search
        )


def _rows(outcome: pd.Series, setting: Setting) -> tuple[Ints, list[str]]:
    columns = [("outcome", outcome), *setting.columns]
    usable, notes = usable_rows([(str(c.name), c) for _, c in columns], [k for k, _ in columns])
    rows = np.flatnonzero(usable)
    if len(rows) < LEAST_ROWS:
        raise InputError(
            f"Too few rows: drivers need at least {LEAST_ROWS} with an outcome, and there are "
            f"{len(rows)}. Test one pair at a time instead."
        )
    if "time" not in setting.given or "cluster" in setting.given:
        return rows, notes
    time = next(column for keyword, column in setting.columns if keyword == "time").iloc[rows]
    if time.duplicated().any():
        raise InputError(
            f"Several rows have the same {quoted(str(time.name))}, so they are not one series. "
            "If they belong to several subjects, name these too."
        )
    return rows[np.argsort(make_variable(str(time.name), time).smaller())], notes


def _column(name: str, values: pd.Series, outcome: Variable) -> Column | str:
    """Or why it is skipped."""
    present = values.notna().to_numpy()
    if present.sum() < 2 * FEWEST_ROWS:
        return f"with fewer than {2 * FEWEST_ROWS} values"
    if column_kind(values) is None:
        return "of labels or free text"
    column = Column(make_variable(name, values[present]), present)
    if column.n_values == 1:
        return "constant"
    if column.restates(outcome):
        return RESTATING
    if not column.has_trend and column.n_values > len(values) / ROWS_PER_TERM:
        return "of too many values for so few rows"
    return column


def _whole(columns: dict[Hashable, Column]) -> list[Variable]:
    return [column.variable for column in columns.values() if column.present.all()]


def _held(
    given: Sequence[Condition], season: int | None, variables: Sequence[Variable], tick: Tick
) -> tuple[Floats, History | None]:
    """The terms that every model has, a panel's time among them, and each row's past."""
    n, by_keyword = len(variables[0].values), {c.keyword: c for c in given}
    conditions = [c for c in given if c.keyword in ("adjust", "strata", "time")]
    history: History | None = None
    if "time" in by_keyword and "cluster" not in by_keyword:
        time, tried = by_keyword["time"], variables[:_TRIED_SERIES]
        conditions = [each for each in conditions if each is not time]
        responses, groups = Responses.of(tried), np.arange(len(tried))
        common, _ = adjust_for_time(time, conditions, season, responses, groups, tick)
        # A sine in the values has overtones in their scores, which every column would share.
        course = common.fitted(responses.normal_scores[:, 0]).round(9)
        overtones = splines((midranks(course) - 0.5) / n, int(np.clip(n // 100, 1, 4)))
        return np.hstack([common.basis, overtones]), EarlierTimes()
    if "place" in by_keyword:
        points = as_points([c.column for c in given if c.keyword == "place"])
        history = Neighbours(points, stream(0, *b"sites"), tick)
    covariates = [each for each in map(Covariate, conditions) if each.n_values > 1]
    widths = [each.width(min(_HELD_WIDTH, round(n**0.4))) for each in covariates]
    if sum(widths) > n / ROWS_PER_TERM / 2:
        raise InputError(
            f"Too few rows: {named([each.name for each in covariates])} would take "
            f"{counted(sum(widths), 'term')} of {n:,} rows. Adjust for fewer columns."
        )
    effects = [each.main_effect(width)[0] for each, width in zip(covariates, widths, strict=True)]
    return np.hstack([np.zeros((n, 0)), *effects]), history
