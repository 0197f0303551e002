"""One covariate, and the columns that it can bring to a basis."""

from functools import cached_property

import numpy as np
import scipy
from scipy import special

from beast_core._adjustment.least_squares import Term, indicators, standardised
from beast_core._adjustment.responses import places
from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._sample.conditions import Condition
from beast_core._types import Floats

SIMPLE_WIDTH = 3  # a line, a bend and a line in the normal scores
_SPLINE_OVERHEAD = 5  # columns of a spline besides one for each interval


class Covariate:
    def __init__(self, condition: Condition) -> None:
        self.name, self.measured, self._codes = condition.name, condition.measured, condition.codes
        self.n_values = int(self._codes.max()) + 1

    @cached_property
    def places(self) -> Floats:
        assert self.measured is not None
        return places(self.measured)

    @cached_property
    def line(self) -> Floats:
        """Its own values where they are finite, so that a straight line is fitted exactly."""
        assert self.measured is not None
        values = self.measured.values.astype(float)
        return standardised(values if np.isfinite(values).all() else special.ndtri(self.places))

    def width(self, wanted: int) -> int:
        """Of `main_effect`. A category cannot do with less than a column for each value."""
        if self.measured is None or wanted >= self.n_values - 1:
            return self.n_values - 1
        return wanted if wanted > _SPLINE_OVERHEAD else min(wanted, SIMPLE_WIDTH)

    def finer(self, width: int) -> int:
        """The next width. Halving the intervals keeps the coarser spline within the finer."""
        if width < SIMPLE_WIDTH:
            return self.width(SIMPLE_WIDTH)
        return self.width(_SPLINE_OVERHEAD + 2 * max(width - _SPLINE_OVERHEAD, 1))

    def main_effect(self, width: int) -> tuple[Floats, Term]:
        if width == self.n_values - 1:
            return indicators(self._codes), Term("values", (self.name,))
        scores = special.ndtri(self.places)
        if width <= SIMPLE_WIDTH:
            columns = np.column_stack([self.line, scores**2, scores][:width])
            return columns, Term("line" if width == 1 else "curve", (self.name,))
        columns = np.empty((len(scores), width))
        for rows in slices(len(scores), BATCH_ELEMENTS // width):
            line, curves = self.line[rows], splines(self.places[rows], width - _SPLINE_OVERHEAD)
            columns[rows] = np.column_stack([line, line**2, scores[rows], curves])
        return columns, Term("curve", (self.name,))

    def factors(self, count: int) -> Floats:
        """Centred columns, broadest first, whose products with another's are joint effects."""
        if self.measured is None or self.n_values == 2:
            every_value = indicators(self._codes + (self.n_values > 2))
            return standardised(every_value)
        columns = [self.line, special.ndtri(self.places) ** 2]
        columns += [np.cos(np.pi * k * self.places) for k in range(1, count - 1)]
        return standardised(np.column_stack(columns[: min(count, self.n_values - 1)]))


def splines(places: Floats, intervals: int) -> Floats:
    """Cubic B-splines on equal intervals of 0 to 1, but for one that the mean stands for."""
    knots = np.pad(np.linspace(0, 1, intervals + 1), 3, "edge")
    # Nothing lies outside the knots, and checking that is slow.
    matrix = scipy.interpolate.BSpline.design_matrix(places, knots, 3, extrapolate=True)
    return np.asarray(matrix.toarray()[:, 1:])
