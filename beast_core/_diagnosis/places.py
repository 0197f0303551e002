"""Whether a table's rows are sites, and neighbouring ones are alike."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice, pairwise

import numpy as np
import pandas as pd
import scipy

from beast_core._adjustment.least_squares import Adjustment, indicators, standardised
from beast_core._batches import stream
from beast_core._diagnosis.check import CLEAR_Z, STRONG_LIKENESS, RowCheck, shared_likeness
from beast_core._diagnosis.series import lag_one_along
from beast_core._diagnosis.table import Survey
from beast_core._errors import InputError
from beast_core._expansion.grid import outer
from beast_core._sample import naming
from beast_core._sample.sites import as_points
from beast_core._types import Floats, Ints
from beast_core.formatting import named
from beast_core.limits import MIN_SITES

_MOST_ROWS = 2_000  # of a long table, which show the likeness well enough
_MOST_PAIRS = 12  # of columns without telling names
_MOST_CORRELATED = 0.7  # two coordinates span an area, and two measurements of one size a line
_LEAST_DISTINCT = 0.25  # of an unnamed coordinate's values. A district's measurements repeat more
_PLAIN_LIKENESS = 0.4  # below it coordinates may well be what is studied, so they are a guess
_FEW_GROUPS, _MOST_GROUPINGS = 20, 3
_NEIGHBOURS = 4  # about as many sites are as alike as the nearest one


def plain_places(survey: Survey) -> RowCheck | None:
    """Named coordinates, in which neighbours are alike in two columns."""
    names = naming.coordinates(survey.others)
    levels = [score for name, score in survey.measurements.items() if name not in names]
    if not names or not levels or (sites := _sites(survey, names)) is None:
        return None
    rows, points = sites
    likeness = _likeness(np.column_stack(levels)[rows], points)
    return _described(names) if (likeness > _PLAIN_LIKENESS).sum() > 1 else None


def possible_places(survey: Survey, known: Collection[str]) -> Iterator[tuple[float, RowCheck]]:
    """Each with the factor by which ignoring it misjudges the null's variance."""
    if any(naming.is_coordinate(name) for name in survey.variables):
        return
    scores, coordinates = survey.tested.reshape(survey.n, -1), naming.coordinates(survey.others)
    in_order = _shared(lag_one_along(scores, np.arange(survey.n)))
    side_by_side = (
        pair
        for pair in pairwise(survey.columns)
        if all(name in survey.others and name not in known for name in pair)
        if all(survey.has_fractions(name) and not naming.is_telling(name) for name in pair)
    )
    for names in [coordinates] if coordinates else islice(side_by_side, _MOST_PAIRS):
        if (sites := _sites(survey, names)) is None:
            continue
        rows, points = sites
        left = scores[rows]
        if not coordinates:
            distinct = min(len(np.unique(axis)) for axis in points.T)
            correlation = abs(np.mean(standardised(points).prod(axis=1)))
            if distinct < _LEAST_DISTINCT * len(rows) or correlation > _MOST_CORRELATED:
                continue
            # In a series any two slow columns pass for coordinates, so sites must add something.
            if _shared(_likeness(left, points)) < in_order + STRONG_LIKENESS**2:
                continue
            left = _without_places(survey, rows, points).residual(left)
        product = _shared(_likeness(left, points))
        if product > STRONG_LIKENESS**2:
            found = _described(names)
            question = f"Are {named(names)} the coordinates of places?"
            yield 1 + _NEIGHBOURS * product, RowCheck(found.reason, found.design, question)


def _shared(likeness: Floats) -> float:
    return shared_likeness(np.maximum(likeness, 0).reshape(2, -1))


def _without_places(survey: Survey, rows: Ints, points: Floats) -> Adjustment:
    """What neighbours in any two measurements share: their smooth effects, and their batches."""
    ranks = standardised(scipy.stats.rankdata(points, axis=0)).T
    surface = outer([np.vander(each, 3) for each in ranks])
    batches = [each for each in survey.groupings if each.count <= _FEW_GROUPS][:_MOST_GROUPINGS]
    terms = np.hstack([surface, *(indicators(batch.codes[rows]) for batch in batches)])
    return Adjustment.of_mean(len(rows)).extended(terms)


def _sites(survey: Survey, names: tuple[str, ...]) -> tuple[Ints, Floats] | None:
    """Some rows, and their points."""
    columns = [survey.numbers(name) for name in names]
    if any(column is None for column in columns):
        return None
    values = np.column_stack([column for column in columns if column is not None])
    rows = np.flatnonzero(np.isfinite(values).all(axis=1))
    if len(rows) > _MOST_ROWS:
        rows = stream(0).choice(rows, _MOST_ROWS, replace=False)
    if len(rows) >= MIN_SITES:
        with suppress(InputError):
            given = pd.DataFrame(values[rows], columns=list(names))
            return rows, as_points([column for _, column in given.items()])
    return None


def _likeness(scores: Floats, points: Floats) -> Floats:
    """Each column's correlation with its nearest site, or 0 if it may be chance."""
    rows = np.arange(len(points))
    first, second = np.transpose(scipy.spatial.KDTree(points).query(points, 2)[1])
    nearest = np.where(first == rows, second, first)  # sites may coincide
    likeness = (scores * scores[nearest]).sum(axis=0) / np.maximum((scores**2).sum(axis=0), 1)
    return np.asarray(likeness * (np.abs(likeness) * np.sqrt(len(rows)) > CLEAR_Z))


def _described(names: tuple[str, ...]) -> RowCheck:
    return RowCheck(
        f"Rows are places at {named(names)}, and neighbours are alike.", {"place": names}
    )
