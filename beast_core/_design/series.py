"""From rows in time to series without trend, season or drift, whose shifts are all alike."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from beast_core._design import refining, relocation
from beast_core._design.covariates import Covariates, standardised
from beast_core._design.cycles import cycle_note, level_scores, outlasts
from beast_core._design.question import Question
from beast_core._design.residuals import covariates_of, poor_note, with_notes
from beast_core._errors import InputError
from beast_core._sample import cautions
from beast_core._sample.conditions import Condition
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Floats
from beast_core.formatting import counted, quoted

_Scales: TypeAlias = list[list[Variable]]  # per variable, as `relocation.candidates_of` gives

_MIN_STEADY_ROWS = 40  # n·(1 − lag-one correlation), below which a series counts as drifting
_MAX_HARMONICS = 12
_STEP_SHIFTS = 50  # shifted by this part of its shorter side, a step still mostly meets itself
_SEASONS = tuple(map(pd.Timedelta, ("1D", "7D", "365D")))
_UNEVEN = 0.25  # of the usual step; months and quarters differ by less


class Clock:
    """The times of a sample whose rows are in time order."""

    def __init__(self, sample: Sample) -> None:
        self.variable = time_of(sample)
        values = self.variable.values
        self._gaps = np.diff(values).astype(float)
        self._usual = float(np.quantile(self._gaps, 0.5, method="lower"))
        # Whole steps, so that months of unequal length keep their place in the season.
        self.steps = np.append(0, np.cumsum(np.maximum((self._gaps / self._usual).round(), 1)))

    def note(self) -> str | None:
        uneven = np.abs(self._gaps / self._usual - 1) > _UNEVEN
        if not uneven.any():
            return None
        longest = int(self._gaps.argmax())
        start, end = (self.variable.show(v, 6) for v in self.variable.values[longest : longest + 2])
        return (
            f"{counted(int(uneven.sum()), 'step')} of {len(uneven):,} in "
            f"{quoted(self.variable.name)} differ from the usual one; the longest is from {start} "
            f"to {end}. Shifts, lags and changes count rows, not time."
        )

    def seasons(self) -> list[int]:
        """A day, a week and a year in steps, where the times are dates."""
        if self.variable.kind != "date":
            return []
        step = pd.Timedelta(int(self._usual), unit=self.variable.unit)
        return [
            own for own in (round(s / step) for s in _SEASONS) if 2 <= own <= self.steps[-1] / 2
        ]

    def terms(self, season: int | None) -> Floats:
        """A cubic in time, and the place in the season."""
        trend = np.polynomial.legendre.legvander(2 * self.steps / self.steps[-1] - 1, 3)
        if not season:
            return trend
        harmonics = np.arange(1, min(season // 2, _MAX_HARMONICS) + 1)
        # Where steps are left out by rule, as weekends are, a season is one of rows.
        rows, phases = np.arange(len(self.steps)), [self.steps % season]
        if (rows % season != phases[0]).any() and 12 * len(harmonics) <= len(rows):
            phases.append(rows % season)
        angles = 2 * np.pi * np.hstack([np.outer(own, harmonics) for own in phases]) / season
        waves = np.hstack([np.cos(angles), np.sin(angles)])
        return np.hstack([trend, waves[:, np.abs(waves).max(axis=0) > 1e-6]])


def time_of(sample: Sample) -> Variable:
    variable = sample.given_as("time")[0].measured
    assert variable is not None
    return variable


def in_time_order(sample: Sample) -> Sample:
    time = time_of(sample)
    smaller, name = time.smaller(), quoted(time.name)
    counts = np.bincount(smaller)[smaller]
    if counts.max() > 1:
        raise InputError(
            f"Times repeat in {name}: {time.show(time.values[counts.argmax()], 6)} has "
            f"{counts.max():,} rows. A series has one row per time. For several subjects or "
            "places, take the rows as repeated within the subject (clusters), or keep only one. If "
            "another column counts the parts of this one, as quarters do of a year, choose both."
        )
    if not np.isfinite(time.values).all():
        raise InputError(f"Column {name} holds an infinite time. Leave out that row.")
    return sample.take(np.argsort(smaller))


def basis(sample: Sample, season: int | None) -> Covariates:
    return Covariates(covariates_of(sample), np.arange(sample.n), Clock(sample).terms(season))


def steadied(question: Question, sample: Sample, season: int | None) -> tuple[Sample, bool]:
    """The series to test, and whether they are changes."""
    covariates = basis(sample, season)
    for variable in sample.variables:
        relocation.check_left(variable, sample.conditions, covariates)
    scales, plain, clock = (
        relocation.candidates_of(sample.variables),
        sample.variables,
        Clock(sample),
    )
    notes = [clock.note(), poor_note(covariates)]
    if changes := _both_drift(question, sample, scales, clock.terms(season)):
        sample, scales, plain = _as_changes(sample, scales)
        covariates, clock = basis(sample, season), Clock(sample)
    variables = relocation.all_relocated(scales, plain, covariates, "detrended")
    cycles = (
        cycle_note(question, variables, covariates, steps, clock.seasons(), season)
        for steps in (clock.steps, *[np.arange(sample.n)] * bool(clock.note()))
    )
    # A step would pass for a slow cycle too.
    jump = _jump_note(question, sample, variables, covariates)
    notes.append(jump or next(filter(None, cycles), None))
    return with_notes(sample.with_variables(variables), *notes), changes


def _jump_note(
    question: Question, sample: Sample, variables: Sequence[Variable], covariates: Covariates
) -> str | None:
    """Only a warning: a series that wanders shows many steps that are not there."""
    left = refining.levels_left(question, variables, covariates)
    lags = [cautions.lag_one(own.T).clip(0, 0.99) for own in left]
    left = [own * np.sqrt((1 - lag) / (1 + lag)) for own, lag in zip(left, lags, strict=True)]
    if (after := refining.shared_jump(left, sample.given_as("time"), covariates)) is None:
        return None
    shift = min(after.sum(), (~after).sum()) / _STEP_SHIFTS
    if outlasts(question, level_scores(variables, covariates), np.arange(sample.n), shift):
        return None
    time = time_of(sample)
    return cautions.Doubt(
        f"Both sides step up or down at about {time.name} = "
        f"{time.show(time.values[after.argmax()], 6)}. One shared event makes unrelated series "
        "look dependent, so the p-value may be too small. Adjust for a column that tells before "
        "from after, or test each part."
    )


def _both_drift(question: Question, sample: Sample, scales: _Scales, terms: Floats) -> bool:
    if all(variable.unordered for variable in sample.variables):
        return False  # they have no changes
    # Splines of a drifting covariate would soak up any drift by chance, so they are left out here.
    trend = Covariates([], np.arange(sample.n), terms)
    left = relocation.all_relocated(scales, sample.variables, trend, "")
    return all(any(_drifts(left[j], trend) for j in group) for group in question.groups)


def _as_changes(sample: Sample, scales: _Scales) -> tuple[Sample, _Scales, tuple[Variable, ...]]:
    """The rows but the first, the changes' scales, and each variable for where it cannot move."""
    # Normal scores of a drifting series would stretch its changes at both ends.
    ordered = [own or relocation.scales(v) for own, v in zip(scales, sample.variables, strict=True)]
    scales = [
        [] if variable.unordered else [_changes(each) for each in own[:-1] or own]
        for own, variable in zip(ordered, sample.variables, strict=True)
    ]
    later = sample.take(np.arange(1, sample.n))
    later = replace(later, conditions=(*later.conditions, *map(_changed, covariates_of(sample))))
    plain = tuple(own[0] if own else v for own, v in zip(scales, later.variables, strict=True))
    return later, [own if own and relocation.can_move(own[0]) else [] for own in scales], plain


def _drifts(variable: Variable, covariates: Covariates) -> bool:
    left = standardised(covariates.residual(relocation.waves(variable, 1)))
    return bool(len(left) * (1 - cautions.lag_one(left.T).max()) < _MIN_STEADY_ROWS)


def _changes(variable: Variable) -> Variable:
    values = variable.values.astype(float)
    digits = 12 - int(np.log10(max(np.abs(values).max(), 1e-290)))  # equal steps must tie
    return Variable(f"change in {variable.name}", np.diff(values).round(digits))


def _changed(condition: Condition) -> Condition:
    """Changes are adjusted for the covariates' changes too."""
    if condition.measured is None:
        return condition.take(np.arange(len(condition.column) - 1))  # its value a step before
    changes = _changes(relocation.scales(condition.measured)[0])
    return replace(
        condition, column=pd.Series(changes.values, name=condition.name), measured=changes
    )
