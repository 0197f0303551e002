"""The null of a stated distribution whose values were rounded, which makes the cells unequal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from beast_core._design.description import Description
from beast_core._design.known_margins import KnownMargins, Margin, OneCdf, cdfs_of, margin_of
from beast_core._design.model import Model, Request
from beast_core._design.question import Question
from beast_core._design.rounding import rounding_of
from beast_core._design.rows import stratum_means
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints, Tick

_HARMLESS = 0.1  # standard errors, by which rounding may move a share without being allowed for
_MOST_STEPS = 2**15  # on either side of the median. Further out the values count as not rounded


def models(sample: Sample, request: Request) -> list[Model]:
    """For `cdf`. Values that are not visibly rounded get the paper's test."""
    cdfs = cdfs_of(request.keywords["cdf"], len(sample.variables))
    margins = list(map(margin_of, sample.variables, cdfs))
    steps = list(map(_steps_of, sample.variables, cdfs))
    sampler = KnownMargins(request.question, margins)
    if any(steps):
        sampler = RoundedMargins(request.question, margins, steps)
    rounded = {
        name: rounding.size for name, rounding in zip(sample.names, steps, strict=True) if rounding
    }
    description = Description("simulation", rounded=rounded)
    return [Model(sample, stratum_means(sampler), sampler, description)]


@dataclass(frozen=True, eq=False)
class _Steps:
    """A grid on the scale of probabilities. Beyond its ends, where no row lies, nothing moves."""

    size: float  # in the variable's own units
    points: Floats
    borders: Floats  # the highest probability that is rounded to each point
    share_off: float

    def below(self, cuts: Floats) -> Floats:
        """The chance that a rounded value lies at or below each cut."""
        last_point = np.searchsorted(self.points, cuts, "right") - 1
        is_inside = (cuts > 0) & (last_point >= 0) & (cuts < self.points[-1])
        rounded = np.where(is_inside, self.borders[last_point], cuts)
        return np.asarray(self.share_off * cuts + (1 - self.share_off) * rounded)


def _steps_of(variable: Variable, cdf: OneCdf) -> _Steps | None:
    values = variable.values[np.abs(variable.values) < 1e150].astype(float)
    if not values.size or (rounding := rounding_of(values)) is None:
        return None
    low, middle, high = np.quantile(rounding.measured.number_of(values), [0, 0.5, 1]).round()
    numbers = np.arange(max(low, middle - _MOST_STEPS), min(high, middle + _MOST_STEPS) + 1)
    points, borders = (
        margin_of(Variable(variable.name, places.clip(values.min(), values.max())), cdf).at_rows
        for places in (
            rounding.written.value_at(numbers),
            rounding.measured.value_at(numbers + 0.5),
        )
    )
    if 2 * np.sqrt(len(values)) * np.abs(borders - points).max() < _HARMLESS:
        return None
    return _Steps(rounding.step, points, borders, rounding.share_off)


class RoundedMargins(KnownMargins):
    plain_rows, exchangeable, has_exact_tails = False, False, False

    def __init__(
        self, question: Question, margins: Sequence[Margin], steps: Sequence[_Steps | None]
    ) -> None:
        super().__init__(question, margins)
        self._steps = steps

    def _level_shares(self, signs: Expansion) -> list[Floats]:
        cuts = np.linspace(0, 1, len(signs.tables[0]) + 1)
        return [np.diff(rounding.below(cuts) if rounding else cuts) for rounding in self._steps]

    def cell_shares(self, signs: Expansion) -> list[Floats]:
        return [outer(self._level_shares(signs))]

    def needs_centring(self, grid: Grid) -> Bools:
        return self.question.tested(grid)

    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        pairs = list(zip(self._level_shares(signs), signs.tables, strict=True))
        mean = outer([shares @ table for shares, table in pairs])
        square = outer([shares @ table**2 for shares, table in pairs])
        return self.n * mean, self.n * (square - mean**2)

    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        return super().variances(signs, tick)[0], self.moments(signs, tick)[1] / self.n**2

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        """The number of positive signs is binomial."""
        chances = ((1 + centre[indexes] / self.n) / 2).clip(0, 1)
        positive = scipy.stats.binom(self.n, chances)
        counts = ((self.n + sums[indexes]) / 2).round()
        smaller_tail = np.minimum(positive.cdf(counts), positive.sf(counts - 1))
        return np.asarray(np.minimum(1, 2 * smaller_tail))
