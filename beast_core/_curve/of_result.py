"""The curve of a test: which pair, in which units, and with what held fixed."""

from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import GroupMeans
from beast_core._batches import one_blas_thread
from beast_core._curve.curve import Curve, Response
from beast_core._curve.holding import Relation, prefers_logarithm
from beast_core._design.design import Design
from beast_core._errors import InputError
from beast_core._inference.result import Result
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats
from beast_core.formatting import counted, named, quoted

FEW_ANSWERS = 10  # values, among which a median would only jump
_DOMINANT = 0.4  # of the rows. A value that has so many is the median almost everywhere
_FIXED = 0.1  # of its variance. If what is held leaves less, x cannot run through its whole range

_PAIRS: WeakKeyDictionary[Design, dict[tuple[int, int], "Pair"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Pair:
    """A response along another variable, both in their own units, for the points of a test."""

    x: Variable
    y: Variable
    relation: Relation
    outcome: str = ""  # for a share: what y is in its rows, as in "yes" or "4 or more"
    holds: Bools | None = None  # those rows
    departure: str | None = None  # if x is measured from its expected value: "%", or "" for units

    @classmethod
    def of(cls, x: Variable, y: Variable, relation: Relation, value: int | None = None) -> "Pair":
        """`value` picks one of a category's."""
        x, departure = _free_part(x, relation)
        outcome, holds = _outcome(y, value)
        return cls(x, y, relation, outcome, holds, departure)

    @cached_property
    def response(self) -> Response:
        return Response(self.x, self.y.values if self.holds is None else self.holds, self.relation)

    @cached_property
    @one_blas_thread
    def curve(self) -> Curve:
        return self.response.best_curve()

    @cached_property
    @one_blas_thread
    def thirds(self) -> Curve:
        return self.response.curve(3)

    def table(self) -> pd.DataFrame:
        curve, x, y = self.curve, self.x, self.y
        by_bin = pd.Series(x.values).groupby(curve.bins)

        def of_y(values: Floats) -> list[object]:
            if self.holds is not None or y.kind == "number":
                return list(values)
            return [y.original(value) if np.isfinite(value) else None for value in values]

        columns = {
            "x": list(map(x.original, x.values[curve.middle_rows])),
            "estimate": of_y(curve.estimate),
            "low": of_y(curve.low),
            "high": of_y(curve.high),
            "rows": np.bincount(curve.bins),
            "x_min": list(map(x.original, by_bin.min())),
            "x_max": list(map(x.original, by_bin.max())),
            "stretch": curve.stretch,
        }
        table = pd.DataFrame(columns)
        table.attrs = {"x": self.x_title, "estimate": self.y_title}
        return table

    @property
    def x_title(self) -> str:
        if self.departure is None:
            return self.x.name
        return f"{self.x.name}, {'% ' if self.departure else ''}above expected"

    @property
    def y_title(self) -> str:
        if self.holds is None:
            return f"median {self.y.name}"
        return f"share with {self.y.name} {self.outcome}"


def response_curve(result: Result, x: str | None = None, y: str | None = None) -> pd.DataFrame:
    """How much: the response's median along x, or a share, with a simultaneous 95% band.

    It is in the response's own units, and follows the result's design. What that holds fixed is
    set to its mean effect: for a series or places, that in this period or area. A yes or no gives
    its share. So does an answer scale or an amount that is mostly one value, for the rows above the
    cut that comes nearest to halving them.

    Parameters
    ----------
    result : Result
        Of a test of independence.
    x, y : str, optional
        Names of variables from two groups. By default the strongest pair, with the later as the
        response. A category is always x, unless both are.

    Returns
    -------
    DataFrame
        A row for each bin of x, or each value of a category: its median ``x``, the ``estimate``,
        and the band from ``low`` to ``high``, which is infinite where rows are too few. Also its
        ``rows``, its ``x_min`` and ``x_max``, and its ``stretch``: between two stretches lie no
        rows. ``attrs`` says what ``x`` and ``estimate`` are.

    Examples
    --------
    >>> from beast_core import max_bet
    >>> dose = np.repeat([1, 2, 4], 21)
    >>> curve = response_curve(max_bet(dose, 10 * dose + np.tile(np.arange(-10, 11), 3)))
    >>> curve[["x", "estimate", "low", "high"]].round()
       x  estimate   low  high
    0  1      10.0   4.0  16.0
    1  2      20.0  14.0  26.0
    2  4      40.0  34.0  46.0
    """
    if not isinstance(result, Result):
        raise InputError("result must be the result of a test, such as beast(x, y).")
    return pair_of(result, _chosen(result, x, y)).table()


def _chosen(result: Result, x: str | None, y: str | None) -> tuple[int, int]:
    design = result._design
    names, groups = design.given.names, design.question.group_numbers
    if len(design.question.groups) == 1:
        raise InputError("A test of fit has no response. See its Q-Q plot instead.")
    if unknown := [name for name in (x, y) if name is not None and name not in names]:
        raise InputError(f"{named(unknown)} is not among this result's variables, {named(names)}.")
    for first, second in pairs_by_strength(result):
        for a, b in ((first, second), (second, first)):
            if x in (None, names[a]) and y in (None, names[b]) and groups[a] != groups[b]:
                return a, b
    raise InputError("x and y must be variables from two different groups of the test.")


def pairs_by_strength(result: Result) -> list[tuple[int, int]]:
    """The pairs of variables, by their strongest interaction."""
    symmetry = result._symmetry
    used = symmetry.sign_changes(symmetry.distinct[symmetry.by_strength]) > 0
    pairs = np.nonzero(used[used.sum(axis=1) == 2])[1].reshape(-1, 2)
    groups = result._design.question.group_numbers
    every = [(a, b) for b in range(len(groups)) for a in range(b) if groups[a] != groups[b]]
    return list(dict.fromkeys([*((a, b) for a, b in pairs.tolist()), *every]))


def pair_of(result: Result, variables: tuple[int, int]) -> Pair:
    """It is worked out once for each design, so another λ costs nothing."""
    design, (j, k) = result._design, variables
    kinds = [variable.kind for variable in design.sample.variables]
    if kinds[k] == "category" and kinds[j] != "category":
        j, k = k, j
    known = _PAIRS.setdefault(design, {})
    if (j, k) not in known:
        value = _strongest_value(result, k) if kinds[k] == "category" else None
        x, y = in_own_units(design, j), in_own_units(design, k)
        known[j, k] = Pair.of(x, y, _relation(design, j, k), value)
    return known[j, k]


def _strongest_value(result: Result, j: int) -> int:
    symmetry = result._symmetry
    masks = symmetry.grid.split(symmetry.distinct[symmetry.by_strength])[j]
    return int(masks[masks > 0][0]) - 1 if masks.any() else 0


def in_own_units(design: Design, j: int) -> Variable:
    """The caller's variable at each point of the test: a row, maybe lagged, or a mean of rows."""
    whole, sample, lag = design.whole, design.sample, design.description.lag
    variable, at_points = whole.variables[j], design.given.variables[j]
    if sample.stand_ins is not None:
        if variable.kind == "category":
            return replace(sample.variables[j], name=variable.name)
        points = pd.Index(sample.rows).get_indexer(pd.Index(sample.stand_ins[whole.rows]))
        is_used = points >= 0
        values, points = variable.values[is_used], points[is_used]
        if (values == at_points.values[points]).all():
            return at_points
        if variable.kind == "binary":
            name = f"share of {variable.name} {quoted(variable.categories[-1])}"
            return Variable(name, GroupMeans(points).means(1.0 * values))
        if variable.kind == "ordered":
            name = f"{variable.name}, numbered from 1"
            return Variable(name, GroupMeans(points).means(1.0 + values))
        means = pd.Series(values.astype(float)).groupby(points).mean().to_numpy()
        return replace(at_points, values=means, exact=None)
    if lag and j in design.question.groups[0]:
        times = whole.given_as("time")[0].measured
        assert times is not None
        position = times.smaller()[pd.Index(whole.rows).get_indexer(pd.Index(sample.rows))]
        moved = variable.take(np.argsort(times.smaller())[position - lag])
        when = f"{counted(abs(lag), 'step')} {'earlier' if lag > 0 else 'later'}"
        return replace(moved, name=f"{variable.name} {when}")
    return at_points


def _relation(design: Design, j: int, k: int) -> Relation:
    sample, description = design.sample, design.description
    of_x, of_y = (design.adjustments[design.question.group_numbers[i]] for i in (j, k))
    # In a series, each side has its own past, and x's would otherwise pass for x.
    adjustment = of_y if of_x is of_y or not of_x.width else of_y.extended(of_x.basis)
    subjects = next((condition.codes for condition in sample.given_as("cluster")), None)
    has_neighbours = bool(description.orders or description.place)
    return Relation(adjustment, sample.weights, subjects, has_neighbours)


def _free_part(x: Variable, relation: Relation) -> tuple[Variable, str | None]:
    """x itself, or its departure from what is expected of it if little else is left to vary."""
    if not (relation.holds_anything and x.kind == "number" and _has_sizes(x)):
        return x, None
    values, adjustment = x.values.astype(float), relation.adjustment
    left, unit = adjustment.residual(values), ""
    is_fixed = left.var() < _FIXED * values.var()
    if values.min() > 0:
        of_logs = adjustment.residual(np.log(values))
        if prefers_logarithm(values, left, of_logs):
            is_fixed = of_logs.var() < _FIXED * np.log(values).var()
            left, unit = 100 * np.expm1(of_logs), "%"
    return (Variable(x.name, left), unit) if is_fixed else (x, None)


def _has_sizes(variable: Variable) -> bool:
    return bool(np.abs(variable.values.astype(float)).max() < 1e150)


def _outcome(y: Variable, value: int | None) -> tuple[str, Bools | None]:
    """The words for a share and its rows, or nothing if a median can tell the story."""
    if y.unordered:
        value = len(y.categories) - 1 if value is None else value
        return quoted(y.categories[value]), y.values == value
    smaller, n = y.smaller(), len(y.values)
    counts = np.bincount(smaller)
    cuts = np.flatnonzero(counts)[1:]
    has_median = len(cuts) >= FEW_ANSWERS and counts.max() < _DOMINANT * n
    if not len(cuts) or (has_median and _has_sizes(y) and not y.categories):
        return "", None
    cut = cuts[np.abs(cuts - n / 2).argmin()]
    holds = smaller >= cut
    lowest, below = y.values[holds].min(), y.values[~holds].max()
    text = quoted(y.show(lowest)) if y.categories else y.show(lowest, 6)
    if cut == cuts[-1]:
        return text if y.categories else f"= {text}", holds
    if y.categories or len(cuts) < FEW_ANSWERS:
        return f"{text} or above", holds
    return f"above {y.show(below, 6)}", holds
