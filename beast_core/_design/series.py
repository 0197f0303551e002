"""A series as an adjusted test: the covariates are the time and each side's own past."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from beast_core._adjustment.by_time import EarlierTimes, adjust_for_time
from beast_core._adjustment.least_squares import GroupMeans, standardised
from beast_core._adjustment.responses import SCALES, UNMOVED, Responses
from beast_core._design import covariates
from beast_core._design.description import Description
from beast_core._design.flips import Flips
from beast_core._design.model import Model, Request
from beast_core._design.question import Question
from beast_core._design.search import BroadPatterns, SearchedFlips, paired_rows
from beast_core._design.whitening import Whitened, whitened
from beast_core._errors import InputError, check_whole
from beast_core._sample.cautions import lag_one
from beast_core._sample.sample import Sample, fewest_rows
from beast_core._sample.variable import Variable
from beast_core._types import Floats
from beast_core.formatting import counted, listed, quoted
from beast_core.limits import MIN_TIMES

_FEWEST_CHANGES = 5  # of a variable. Fewer could not reach p = 0.05 if each got a random sign
_COARSE_ROWS, _LONGEST_STEP = 30, 12  # that a coarser step aims to leave; a year of months
_SLOW = 0.3  # the correlation of one period's mean with the next, from which a series is slow
_COARSE_PRIOR = 0.25  # against 1 for no lag: it has fewer rows, and should win only clearly


def models(sample: Sample, request: Request) -> list[Model]:
    question, (season, max_lag) = request.question, _checked(sample.n, request)
    sample = _in_time_order(sample)
    for variable in sample.variables:
        _check_changes(variable, time_of(sample))
    common, too_sharp = adjust_for_time(
        sample.given_as("time")[0],
        sample.covariates,
        season,
        Responses.of(sample.variables),
        question.group_numbers,
        request.tick,
    )
    if too_sharp:
        raise covariates.follow_too_sharply(sample.conditions)
    series = whitened(sample, common, EarlierTimes(), question)
    description = Description(
        "sign flips",
        covariates=tuple(condition.name for condition in sample.covariates),
        terms=common.terms,
        derived=series.new_parts,
        time=time_of(sample).name,
        season=season,
        orders=series.orders,
    )
    coarse = _at_coarser_step(sample, series, request)
    if coarse or max_lag:
        return [_best_pairing(series, coarse, max_lag, description, request)]
    sampler = Flips(question, series.adjustments, common.leverage, sample.fingerprint)
    return [Model(series.sample, series.adjustments, sampler, description)]


def time_of(sample: Sample) -> Variable:
    variable = sample.given_as("time")[0].measured
    assert variable is not None
    return variable


def _at_coarser_step(given: Sample, series: Whitened, request: Request) -> Whitened | None:
    """Means over several rows, in which noisy changes no longer hide a slow dependence."""
    step, question = int(np.clip(given.n // _COARSE_ROWS, 3, _LONGEST_STEP)), request.question
    periods = GroupMeans(np.minimum(np.arange(given.n) // step, given.n // step - 1))
    if len(question.groups) > 2 or periods.count < max(MIN_TIMES, fewest_rows(request.depth)):
        return None
    if any(past.scale == UNMOVED for past in series.pasts):
        return None
    means = [periods.means(past.level) for past in series.pasts]
    if min(lag_one(standardised(each)) for each in means) < _SLOW:
        return None
    basis = periods.means(series.common.basis)
    if given.covariates:  # a period's past holds theirs
        basis = np.hstack([basis, basis[np.maximum(np.arange(periods.count) - 1, 0)]])
    common = series.common.with_basis(basis)
    if common.width > periods.count / 3:
        return None
    variables = [
        Variable(f"{step}-step mean of {SCALES[past.scale].format(name)}", values)
        for name, past, values in zip(given.names, series.pasts, means, strict=True)
    ]
    last_rows = given.one_row_for_each(periods.codes, np.cumsum(periods.sizes) - 1)
    try:
        return whitened(last_rows.with_variables(variables), common, EarlierTimes(), question)
    except InputError:  # the means are smooth enough for their past to determine them
        return None


def _best_pairing(
    series: Whitened,
    coarse: Whitened | None,
    max_lag: int,
    description: Description,
    request: Request,
) -> Model:
    question = request.question

    def evidence(candidate: Whitened, max_lag: int) -> Floats:
        patterns = BroadPatterns.of(candidate.sample, question)
        return patterns.by_lag(question, candidate.adjustments, max_lag, request.tick)

    # Near lags are likelier, so a far one must not win by a chance lead and hide a finding.
    priors = 1 / (1 + np.abs(np.arange(-max_lag, max_lag + 1)))
    scores = evidence(series, max_lag) + np.log(priors)
    prior, lag = float(priors[scores.argmax()]), int(scores.argmax()) - max_lag
    description = replace(description, lag_shares=special.softmax(scores) if max_lag else None)
    if coarse:
        priors = np.append(priors, _COARSE_PRIOR)
        if evidence(coarse, 0)[0] + np.log(_COARSE_PRIOR) > scores.max():
            step = series.sample.n // coarse.sample.n
            description = replace(description, step=step, orders=coarse.orders)
            series, prior, lag = coarse, _COARSE_PRIOR, 0
    if lag:
        series, description = _lagged(series, lag, question), replace(description, lag=lag)
        series.sample.check(request.depth)
    sample, adjustments = series.sample, series.adjustments
    sampler = SearchedFlips(sample, question, adjustments, series.common.leverage, priors, prior)
    return Model(sample, adjustments, sampler, description)


def _lagged(series: Whitened, lag: int, question: Question) -> Whitened:
    """Each row of the second group with the first group's row `lag` steps before it."""
    sample, common = series.sample, series.common
    early, late = (np.arange(sample.n)[rows] for rows in paired_rows(sample.n, lag))
    when = f"{counted(abs(lag), 'step')} {'earlier' if lag > 0 else 'later'}"
    first, second = sample.take(early), sample.take(late)
    variables = [
        replace(first.variables[j], name=f"{sample.names[j]} {when}") for j in question.groups[0]
    ]
    paired = second.with_variables([*variables, *second.variables[len(variables) :]])
    # A covariate may act at a lag too, so both sides lose its effects at both times.
    shared = [common.basis[rows] for rows in ((early, late) if sample.covariates else (late,))]
    adjustments = tuple(
        common.with_basis(np.hstack([*shared, adjustment.basis[rows]]))
        for adjustment, rows in zip(series.adjustments, (early, late), strict=True)
    )
    return Whitened(paired, common.with_basis(np.hstack(shared)), adjustments, series.pasts)


def _checked(n: int, request: Request) -> tuple[int | None, int]:
    """The season, and the largest lag."""
    if n < MIN_TIMES:
        raise InputError(f"A series needs at least {MIN_TIMES} times, and this one has {n}.")
    season, lags = request.keywords.get("season"), request.keywords.get("lags", 0)
    if season is not None and check_whole("season", season, 2, 2**31) > n / 2:
        raise InputError(
            f"A season of {season:,} steps must come round at least twice, and there are {n:,} "
            "rows. Give its length in rows, such as 12 for months, or leave it out."
        )
    if check_whole("lags", lags, 0, 2**31) > n // 4:
        raise InputError(f"{n:,} rows allow lags up to {n // 4:,}, not {lags:,}. Use fewer lags.")
    if lags and len(request.question.groups) != 2:
        raise InputError(
            "A lag is the time by which one side follows the other, so it takes two groups. "
            "Test two sets of variables, or search no lags."
        )
    return season and int(season), int(lags)


def _in_time_order(sample: Sample) -> Sample:
    time = time_of(sample)
    smaller, name = time.smaller(), quoted(time.name)
    counts = np.bincount(smaller)[smaller]
    if counts.max() > 1:
        raise InputError(
            f"Times repeat in {name}: {time.show(time.values[counts.argmax()], 6)} has "
            f"{counts.max():,} rows. A series has one row per time. For several subjects or "
            "places, also take the rows as repeated within the subject, which makes a panel. If "
            "another column counts the parts of this one, as quarters do of a year, choose both."
        )
    if not np.isfinite(time.values).all():
        raise InputError(f"Column {name} holds an infinite time. Leave out that row.")
    return sample.take(np.argsort(smaller))


def _check_changes(variable: Variable, time: Variable) -> None:
    changes = np.flatnonzero(np.diff(variable.smaller())) + 1
    if len(changes) < _FEWEST_CHANGES:
        when: Sequence[str] = [time.show(value, 6) for value in time.values[changes]]
        raise InputError(
            f"Column {quoted(variable.name)} changes only at {time.name} = {listed(when)}. A "
            "series is tested by changes that go together, and so few cannot be told from whatever "
            "else happened then. Compare with subjects that had no such change, in a panel."
        )
