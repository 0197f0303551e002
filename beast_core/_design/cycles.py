"""A season that two series share, and that was not removed."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
import scipy

from beast_core._design.covariates import Covariates, places, standardised
from beast_core._design.question import Question
from beast_core._sample import cautions
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints
from beast_core.formatting import listed, number, quoted

_PADDING = 4  # frequencies per independent one
_FALSE_ALARMS = 0.0005
_FAR_MORE = 2  # a period later at least 0.6 of the rows still overlap
_SECOND_SEASON = (
    "Check the season's length. For a second season, adjust for a category that marks it, such as "
    "the month."
)


def cycle_note(
    question: Question,
    variables: Sequence[Variable],
    covariates: Covariates,
    steps: Floats | Ints,
    usual: Sequence[int],
    season: int | None,
) -> str | None:
    """A peak at one frequency in both groups' spectra: a cycle that they share.

    `usual` are the calendar's seasons, and `season` is the declared one.
    """
    span = int(steps[-1]) + 1
    if span > 4 * len(steps):
        return None
    scores = level_scores(variables, covariates)
    heights = np.array([_peaks(own, steps.astype(np.int64), span) for own in scores])
    shared = np.min([heights[group].max(axis=0) for group in question.groups], axis=0)
    # By chance a height is about exponential, and a calendar's season needs no search.
    needed = np.full(len(shared), np.log(len(shared) / _FALSE_ALARMS) / 2)
    for length in usual:
        needed[min(round(_PADDING * span / length), len(needed) - 1)] = -np.log(_FALSE_ALARMS) / 2
    if (shared < needed).all():
        return None
    # A season that is no plain wave has peaks at multiples of its frequency too.
    first = np.flatnonzero(shared >= needed)[0]
    near = np.arange(first, min(first + 2 * _PADDING, len(shared)))
    period = _PADDING * span / near[shared[near].argmax()]
    period = next((own for own in usual if abs(own / period - 1) < 0.1), period)
    if outlasts(question, scores, steps.astype(np.int64), period / 2):
        return None
    names = listed([quoted(variable.name) for variable in variables])
    advice = _SECOND_SEASON if season else f"Declare a season of {period:.0f}."
    note = cautions.Doubt(
        f"A cycle of about {number(period)} steps is left in {names}. A shared season makes "
        f"unrelated series look dependent, so the p-value is too small. {advice}"
    )
    note.season = None if season else round(period)
    return note


def outlasts(question: Question, scores: Sequence[Floats], steps: Ints, shift: float) -> bool:
    """Whether two sides agree far more than at this shift or any longer one.

    What a season or a step makes them agree would still be there.
    """
    span, near = int(steps[-1]) + 1, math.ceil(shift)
    filled = np.zeros((len(scores), span))
    filled[:, steps] = scores
    spectra = np.fft.rfft(filled, 2 * span)
    products = (spectra[j].conj() * spectra[k] for j, k in product(*question.groups))
    by_shift = (np.abs(np.fft.irfft(own)) for own in products)
    return any(own[0] > _FAR_MORE * own[near : len(own) + 1 - near].max() for own in by_shift)


def level_scores(variables: Sequence[Variable], covariates: Covariates) -> list[Floats]:
    return [covariates.residual(standardised(places(variable))) for variable in variables]


def _peaks(values: Floats, steps: Ints, span: int) -> Floats:
    """The periodogram against its surroundings, once the slope of an AR(1) is taken out."""
    filled = np.zeros(span)
    filled[steps[1:]] = values[1:] - cautions.lag_one(values) * values[:-1]
    power = np.abs(np.fft.rfft(filled, _PADDING * span)) ** 2
    reach = _PADDING * int(np.clip(span // 6, 6, 200))
    around = pd.Series(power).rolling(2 * reach + 1, center=True, min_periods=1).median()
    heights = power * scipy.stats.expon.median() / np.maximum(around.to_numpy(), 1e-12)
    heights[: _PADDING * 5 // 2] = 0  # fewer cycles than this are drift
    return np.asarray(heights)
