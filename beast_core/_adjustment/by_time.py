"""What the time explains in all series alike: a trend, seasons, cycles, steps and covariates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from beast_core._adjustment import by_covariates
from beast_core._adjustment.candidates import Steps
from beast_core._adjustment.covariate import Covariate
from beast_core._adjustment.growth import Candidate, Leftovers, room
from beast_core._adjustment.least_squares import Adjustment, GroupMeans, Term
from beast_core._adjustment.past import grow_beyond_past
from beast_core._adjustment.responses import Responses
from beast_core._sample.conditions import Condition
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints, Tick
from beast_core.formatting import number

_CUBIC_FROM = 100  # rows. A shorter series starts with a straight trend
# A long series may get a finer trend. In a short one that would remove a slow dependence.
_ROWS_PER_WAVE, _FEWEST_WAVES, _MOST_WAVES = 50, 8, 24
_SLOTS = 2_048  # of time, in which slow waves are sought
# They give each month its own mean, and a longer season a smooth shape.
_MAX_HARMONICS = 12
_USUAL_SEASONS = (4, 7, 12, 24, 52)  # quarters, days, months, hours and weeks
_CALENDAR = tuple(map(pd.Timedelta, ("1D", "7D", "365D")))
_UNEVEN = 0.25  # of the usual step; months and quarters differ by less
# With more, steps would stand in for a slow dependence and remove it.
_MAX_STEPS = 2
# Terms at most for the effect of a gap's length, which is smooth.
_GAP_WIDTH = 7
_FEWEST_CYCLES = 3  # in the whole series. Fewer are drift, which the past follows
_NEIGHBOURS = 6  # independent frequencies on each side, against which a peak stands out
_SHARP = 6  # times their median
_PADDING = 4  # frequencies tried for each independent one
_MAX_SPAN = 8  # places for each row, on the grid of the periodogram
_VOLATILITY_MEMORY = 0.8  # of each row's weight that the row before it has


class EarlierTimes:
    """The history of rows in time order."""

    def predictors(self, values: Floats, count: int) -> Floats:
        """The values 1 to `count` rows before, where the first value fills in."""
        padded = np.append(np.full(count, values[0]), values[:-1])
        return np.lib.stride_tricks.sliding_window_view(padded, count)[:, ::-1]

    def recent(self, values: Floats) -> Floats:
        return np.asarray(scipy.signal.lfilter([0, 1], [1, -_VOLATILITY_MEMORY], values))

    def new_part(self, level: Floats, adjustment: Adjustment) -> Floats:
        return adjustment.residual(level)


class Clock:
    """The times of rows that are in time order, counted in their usual step."""

    def __init__(self, time: Variable) -> None:
        self._time, gaps = time, np.diff(time.values).astype(float)
        self._step = float(np.quantile(gaps, 0.5, method="lower"))
        self.gaps = gaps / self._step
        # Whole steps, so that months of unequal length keep their place in the season.
        whole = np.maximum(self.gaps.round(), 1)
        if (np.abs(self.gaps - whole) < _UNEVEN * whole).all():
            self.gaps = whole
        self.steps = np.append(0, np.cumsum(self.gaps))

    @property
    def is_regular(self) -> bool:
        return bool((self.gaps == 1).all())

    def likely_seasons(self) -> list[int]:
        """In steps: a day, a week and a year where the times are dates."""
        lengths: Sequence[int] = _USUAL_SEASONS
        if self._time.kind == "date":
            step = pd.Timedelta(int(self._step), unit=self._time.unit)
            lengths = [round(length / step) for length in _CALENDAR]
        return [length for length in lengths if 2 <= length <= self.steps[-1] / 2]

    def season(self, length: int) -> Candidate:
        harmonics = np.arange(1, min(length // 2, _MAX_HARMONICS) + 1)
        codes, places = pd.factorize(self.steps % length)
        angles = 2 * np.pi * np.outer(places, harmonics) / length
        waves = np.hstack([np.cos(angles), np.sin(angles)])
        used = np.abs(waves).max(axis=0) > 1e-6
        return Candidate(waves[:, used].take(codes, axis=0), Term("season", detail=f"{length:,}"))

    def swings(self, leftovers: Leftovers) -> Iterator[Candidate]:
        """The slowest cosines. Steps in their place would leave the same edges in every series."""
        count = min(len(self.steps) // _ROWS_PER_WAVE, _MOST_WAVES)
        if count < _FEWEST_WAVES:
            return
        places, levels = self.steps / self.steps[-1], np.split(leftovers.scores.T, 2)[0]
        slots = (places * (_SLOTS - 1)).round().astype(np.int64)
        waves = scipy.fft.dct([np.bincount(slots, level) for level in levels])[:, 1 : 2 * count + 1]
        power = leftovers.shared(np.vstack([waves**2, 0 * waves]))  # the spreads only add noise
        # If the next cosines are shared too, the series move together, which is to be tested.
        if power[:count].mean() > _SHARP * power[count:].mean():
            cosines = np.cos(np.pi * np.outer(places, np.arange(1, count + 1)))
            yield Candidate(cosines, Term("swings", (self._time.name,)))

    def seasons(self, adjustment: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        """Each likely season, and the one place in it that stands out most, as December may."""
        lengths = self.likely_seasons()
        for length in lengths:
            yield (whole := replace(self.season(length), searched=len(lengths)))
            places = GroupMeans(pd.factorize(self.steps.round() % length)[0])
            evidence = leftovers.shared(places.totals(leftovers.scores).T ** 2 / places.sizes)
            marked = 1.0 * (places.codes == evidence.argmax())
            yield Candidate(marked[:, None], whole.term, searched=len(lengths) * places.count)

    def cycles(self, adjustment: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        """A sine at the peak of two groups' periodograms."""
        n = len(self.steps)
        places = self.steps * min(1, _MAX_SPAN * n / self.steps[-1])
        slots, span = places.round().astype(np.int64), int(places[-1]) + 1
        size = scipy.fft.next_fast_len(_PADDING * span, real=True)
        filled = (np.bincount(slots, score).astype(np.float32) for score in leftovers.scores.T)
        power = leftovers.shared(np.array([np.abs(scipy.fft.rfft(x, size)) ** 2 for x in filled]))
        power[: int(_FEWEST_CYCLES * size / span)] = 0
        # On a grid with gaps a cycle has aliases, and the slowest is the one that people know.
        peak = int(np.argmax(power >= (1 - 1e-3) * power.max()))
        # A broad peak is a drift or a swing of no fixed length, which the past follows.
        distances = np.abs(np.arange(len(power)) - peak) * span / size
        around = power[(distances > 1) & (distances <= 1 + _NEIGHBOURS) & (power > 0)]
        if not around.size or power[peak] < _SHARP * np.median(around):
            return
        angles = 2 * np.pi * peak / size * places
        waves = np.column_stack([np.cos(angles), np.sin(angles)])
        # Waves that grow with the time mend a frequency that is slightly off.
        columns = np.hstack([waves, waves * (places / span - 0.5)[:, None]])
        period = size / peak * self.steps[-1] / places[-1]
        yield Candidate(columns, Term("cycle", detail=number(period)), searched=span)


def adjust_for_time(
    time: Condition,
    conditions: Sequence[Condition],
    season: int | None,
    responses: Responses,
    groups: Ints,
    tick: Tick,
) -> tuple[Adjustment, list[int]]:
    """As `adjust_for`, for rows in time order. Terms are judged on what each past leaves."""
    assert time.measured is not None
    clock, n = Clock(time.measured), len(responses.values)
    degree = 3 if n >= _CUBIC_FROM else 1
    trend = np.polynomial.legendre.legvander(2 * clock.steps / clock.steps[-1] - 1, degree)
    start = Adjustment.of_mean(n).extended(trend, Term("trend", (time.name,)))
    if season:
        declared = clock.season(season)
        start = start.extended(declared.columns, declared.term)
    if not clock.is_regular:
        # A series moves further in a long gap, and does so in every variable at once.
        gaps = np.append(np.median(clock.gaps), clock.gaps)
        start = start.extended(_gap_terms(gaps, room(start)), Term("gaps", (time.name,)))
    begun = by_covariates.begin(conditions, responses, start)
    adjustment, covariates, widths = begun.adjustment, list(begun.covariates), list(begun.widths)
    # A series' past holds the covariates' past, which two series would then share.
    for covariate in map(_a_step_earlier, conditions):
        if 0 < (width := covariate.width(1)) <= room(start) - adjustment.width:
            adjustment = adjustment.extended(*covariate.main_effect(width))
            covariates.append(covariate)
            widths.append(width)
    begun, steps = replace(begun, covariates=covariates, widths=widths), Steps([Covariate(time)])

    def slow_changes(common: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        """Swings, or else a few steps. Any number would follow a slow dependence, and remove it."""
        yield from (swings := list(clock.swings(leftovers)))
        taken = [term for term in common.terms if (term.kind, term.names) == ("step", (time.name,))]
        if not swings and len(taken) < _MAX_STEPS:
            yield from steps(common, leftovers)

    proposers = [*begun.proposers(), clock.seasons, clock.cycles, slow_changes]
    return grow_beyond_past(adjustment, proposers, EarlierTimes(), responses, groups, tick)


def _gap_terms(gaps: Floats, most: int) -> Floats:
    """A small spline of each row's distance from the last one."""
    covariate = Covariate(Condition.of("adjust", pd.Series(gaps.round(9), name="gap")))
    return covariate.main_effect(covariate.width(int(np.clip(most // 4, 1, _GAP_WIDTH))))[0]


def _a_step_earlier(condition: Condition) -> Covariate:
    earlier = condition.take(np.maximum(np.arange(len(condition.column)) - 1, 0))
    column = earlier.column.rename(f"{condition.name} a step earlier")
    return Covariate(replace(earlier, column=column))
