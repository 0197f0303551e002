"""The columns that are adjusted, and their relocation: each less what is already explained.

After relocation a variable's cuts follow the covariates, so its signs are mostly free of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from beast_core._adjustment.least_squares import Adjustment, GappedFit
from beast_core._batches import side_by_side
from beast_core._sample.ranks import count_smaller, tie_sizes
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints, Tick

SCALES = ("{}", "log {}", "normal score of {}")  # on which an effect may be a shift, plainest first
UNMOVED = -1  # in the place of a scale

_MOST_TIED = 0.1  # beyond this share, a value's rows would be ordered by the covariates alone
_FEW_TIED = 5  # rows. In a short table so many tie by chance
_LARGEST = 1e150  # whose square is still a float
_CLEARLY_LESS = 12  # in χ² units: a less plain scale must earn its place
_NOTHING_LEFT = 1e-9  # of a variance


@dataclass(frozen=True, eq=False)
class Responses:
    values: Floats  # (rows, columns), in each column's order, and NaN where one is missing
    is_number: Bools  # (columns,) whether more than the order counts
    is_category: Bools  # (columns,) then the values number its categories

    @classmethod
    def of(cls, variables: Sequence[Variable]) -> "Responses":
        is_number = np.array([_has_sizes(variable) for variable in variables])
        is_category = np.array([variable.kind == "category" for variable in variables])
        columns = [
            variable.values if as_it_is else variable.smaller()
            for variable, as_it_is in zip(variables, is_number | is_category, strict=True)
        ]
        return cls(np.array(columns, dtype=float).T, is_number, is_category)

    def take(self, columns: Sequence[int] | Ints) -> "Responses":
        picked = list(columns)
        return Responses(self.values[:, picked], self.is_number[picked], self.is_category[picked])

    @cached_property
    def present(self) -> Bools:
        return ~np.isnan(self.values)

    @cached_property
    def _ranked(self) -> tuple[Floats, Ints]:
        return _places(self.values, self.present)

    @property
    def places(self) -> Floats:
        """Mid-ranks, between 0 and 1. A missing value has one half."""
        return self._ranked[0]

    @cached_property
    def has_few_ties(self) -> Bools:
        counts = self.present.sum(axis=0)
        few_ties = self._ranked[1] <= np.maximum(
            _MOST_TIED * counts, np.minimum(counts // 4, _FEW_TIED)
        )
        return np.asarray(few_ties & ~self.is_category)

    @cached_property
    def normal_scores(self) -> Floats:
        return np.asarray(special.ndtri(self.places))

    def relocated(self, adjustment: Adjustment) -> "Relocation":
        """Growth ends on the adjustment that is then used, so its last relocation is kept."""
        if adjustment not in self._relocations:
            self._relocations[adjustment] = relocate(self, adjustment)
        return self._relocations[adjustment]

    @cached_property
    def _relocations(self) -> "WeakKeyDictionary[Adjustment, Relocation]":
        return WeakKeyDictionary()

    def on_scales(self) -> Iterator[tuple[int, Bools, Floats]]:
        """For each of `SCALES`: its number, the columns that have it, and their values or 0."""
        values = np.where(self.present, self.values, 0)
        is_number = self.is_number & (np.abs(values).max(axis=0) < _LARGEST)
        is_positive = is_number & ~(self.values <= 0).any(axis=0)
        if is_number.any():
            yield 0, is_number, np.where(is_number, values, 0)
        if is_positive.any():
            yield 1, is_positive, np.log(np.where(is_positive & self.present, values, 1))
        yield 2, ~self.is_category, self.normal_scores

    def contrasts(self, values: Floats, count: int) -> Floats:
        """(count, rows, columns): functions of `values` that show its level, its spread and so on.

        They are cosines of the ranks. A category has the indicators of its commonest values.
        """
        places = self.places if values is self.values else _places(values, self.present)[0]
        contrasts = np.empty((count, *places.T.shape)).mT  # so that each column is in one piece
        for k, contrast in enumerate(contrasts, 1):
            np.cos(np.pi * k * places, out=contrast)
        for j in np.flatnonzero(self.is_category):
            codes = self.values[:, j]
            sizes = np.bincount(codes[self.present[:, j]].astype(int), minlength=count)
            contrasts[:, :, j] = np.argsort(-sizes, kind="stable")[:count, None] == codes
        contrasts *= self.present
        return contrasts


@dataclass(frozen=True, eq=False)
class Relocation:
    values: Floats  # (rows, columns), with the old values where a column cannot move
    scales: Ints  # (columns,) positions in `SCALES`, or `UNMOVED`
    is_determined: Bools  # (columns,) whether the adjustment leaves nothing of it

    def variables(self, old: Sequence[Variable]) -> list[Variable]:
        moved = list(old)
        for j in np.flatnonzero(self.scales != UNMOVED).tolist():
            name = SCALES[self.scales[j]].format(old[j].name)
            moved[j] = Variable(f"adjusted {name}", self.values[:, j])
        return moved


def relocate(responses: Responses, adjustment: Adjustment) -> Relocation:
    """Each column's residual, on the scale that leaves least to do with the covariates."""
    fit, width = GappedFit(adjustment, responses.present), responses.values.shape[1]
    values, scales = responses.values.copy(order="K"), np.full(width, UNMOVED)
    least, is_determined = np.full(width, np.inf), np.zeros(width, dtype=bool)
    # Rows of high leverage would otherwise lie near 0 in every column at once.
    studentising = 1 / np.sqrt(np.maximum(1 - adjustment.leverage, 1e-6))[:, None]
    offered = list(responses.on_scales())

    def fit_on(scaled: Floats, tick: Tick) -> tuple[Floats, Bools, Floats]:
        centred = _centred(scaled, responses.present)
        left = fit.residual(centred)
        explained = is_explained(centred, left)
        if not responses.has_few_ties.any():  # then no column can move
            return left, explained, np.full(width, np.inf)
        left = without_rounding_error(left * studentising)
        return left, explained, leftover(responses, left, adjustment)

    fits = side_by_side(fit_on, [scaled for _, _, scaled in offered], adjustment.n)
    for (scale, has_scale, _), (left, explained, score) in zip(offered, fits, strict=True):
        is_determined |= has_scale & explained
        better = has_scale & responses.has_few_ties & is_clearly_less(score, least)
        values[:, better], scales[better], least[better] = left[:, better], scale, score[better]
    values[~responses.present] = np.nan
    return Relocation(values, scales, is_determined)


def leftover(responses: Responses, values: Floats, adjustment: Adjustment) -> Floats:
    """(columns,): the χ² of what is still predicted of the level and the spread of values."""
    total = np.zeros(values.shape[1])
    for contrast in responses.contrasts(values, 2):
        centred = _centred(contrast, responses.present)
        predicted = (adjustment.fitted(centred) ** 2).sum(axis=0)
        total += predicted / np.maximum((centred**2).mean(axis=0), 1e-12)
    return total


def is_clearly_less(score: Floats, least: Floats) -> Bools:
    return np.asarray(score < np.minimum(least - _CLEARLY_LESS, 0.8 * least))


def is_explained(centred: Floats, left: Floats) -> Bools:
    size = np.maximum(np.abs(centred).max(axis=0), 1e-300)
    before, after = (((values / size) ** 2).sum(axis=0) for values in (centred, left))
    return np.asarray(after <= _NOTHING_LEFT * before)


def without_rounding_error(values: Floats) -> Floats:
    """Nine digits of each column's largest value, so that equal rows stay tied."""
    unit = 10 ** np.floor(np.log10(np.maximum(np.abs(values).max(axis=0), 1e-290)))
    return np.asarray((values / unit).round(9) * unit + 0.0)


def places(variable: Variable) -> Floats:
    """Mid-ranks, between 0 and 1."""
    smaller = variable.smaller()
    return np.asarray((smaller + tie_sizes(smaller) / 2) / len(smaller))


def _places(values: Floats, present: Bools) -> tuple[Floats, Ints]:
    """With the size of each column's largest tie."""
    smaller = count_smaller(np.where(present, values, np.inf).T)
    sizes = tie_sizes(smaller).T * present
    middles = (smaller.T + sizes / 2) / np.maximum(present.sum(axis=0), 1)
    return np.where(present, middles, 0.5), sizes.max(axis=0)


def _centred(values: Floats, present: Bools) -> Floats:
    return np.asarray((values - values.sum(axis=0) / np.maximum(present.sum(axis=0), 1)) * present)


def _has_sizes(variable: Variable) -> bool:
    return variable.kind == "number" and bool(
        np.abs(variable.values.astype(float)).max() < _LARGEST
    )
