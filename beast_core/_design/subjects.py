"""Repeated measures, as two tests: within the subjects, and between them.

The two can have opposite signs. With a time they are a panel, which first loses what all subjects
share at each time.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import (
    Adjustment,
    CrossedMeans,
    GroupMeans,
    Term,
    standardised,
)
from beast_core._adjustment.responses import SCALES, UNMOVED, Responses, places
from beast_core._design import covariates, rows
from beast_core._design.description import Description
from beast_core._design.flips import Flips
from beast_core._design.model import Model, Request
from beast_core._errors import InputError
from beast_core._sample.cautions import Routine
from beast_core._sample.conditions import Condition
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints
from beast_core.formatting import counted, quoted
from beast_core.limits import MIN_CLUSTERS

_ROWS_PER_TIME = 3  # on average. Where times are shared less, their effect is taken as smooth
_MAX_CROSSED = 3_000  # subjects or times, whichever are fewer: a matrix of this side is inverted
_TRAIT = 0.75  # of a covariate's variance that lies between subjects, as that of a slow age does
# Small subjects have extreme means in all variables at once. That moves a Z by about
# 0.4 × √subjects × the variance of the log sizes, which this bound keeps below 0.3.
_UNEQUAL_SIZES = 0.75


def models(sample: Sample, request: Request) -> list[Model]:
    subject = sample.given_as("cluster")[0]
    if (count := int(subject.codes.max()) + 1) < MIN_CLUSTERS:
        advice = "Adjust for it instead, which tests within each of them."
        if sample.given_as("time"):
            advice = "Keep the rows of one of them, and test those as a series."
        raise InputError(
            f"Too few clusters: {quoted(subject.name)} has {counted(count, 'value')}, and at least "
            f"{MIN_CLUSTERS} are needed. {advice}"
        )
    for time in sample.given_as("time"):
        _check_panel(sample, time)
    if sample.weights is not None:
        return [_in_population(sample, request)]
    found, reasons = [], []
    for part, model_of in (("within", _within), ("between", _between)):
        try:
            found.append(model_of(sample, request))
        except InputError as error:
            reasons.append(f"There is no test {part} subjects. {error}")
    if not found:
        raise InputError(" ".join(reasons))
    shared = {
        "subject": subject.name,
        "time": "".join(time.name for time in sample.given_as("time")),
        "covariates": tuple(condition.name for condition in sample.covariates),
    }
    return [
        replace(
            model,
            sample=replace(model.sample, notes=(*model.sample.notes, *map(Routine, reasons))),
            description=replace(model.description, **shared),  # type: ignore[arg-type]
        )
        for model in found
    ]


def _in_population(sample: Sample, request: Request) -> Model:
    """With survey weights there is one test, of all rows, and subjects are the sampling units.

    A mean of a few weighted rows is biased, in all variables at once, so neither part would hold.
    """
    subject, times = sample.given_as("cluster")[0], sample.given_as("time")
    model = covariates.model_of(sample, [*sample.covariates, *times], request, subject.codes)
    description = replace(
        model.description,
        subject=subject.name,
        n_subjects=int(subject.codes.max()) + 1,
        time="".join(time.name for time in times),
    )
    return replace(model, description=description)


def _check_panel(sample: Sample, time: Condition) -> None:
    varies = rows.varies_within(sample, time.codes)
    for name, where in zip(sample.names, varies, strict=True):
        if not where.any() and len(where) < sample.n:
            raise InputError(
                f"Column {quoted(name)} is the same for all subjects at each time, and a "
                "panel removes what they share. To test a change over time, leave the time out "
                "and keep the rows as repeated within the subject."
            )


def _within(sample: Sample, request: Request) -> Model:
    """Each value less its subject's mean. A subject's products are summed, and get one sign."""
    sample = _varying_subjects(sample, request)
    subjects = GroupMeans(sample.given_as("cluster")[0].codes)
    start, conditions = _without_time_effects(sample, subjects)
    for time in sample.given_as("time"):
        if not _is_balanced(subjects, time.codes):
            conditions.append(_own_time(time, subjects))
    adjustment, relocation = covariates.adjusted(sample, conditions, start, request)
    if not rows.two_groups_have(request.question, ~relocation.is_determined):
        name = sample.names[relocation.is_determined.argmax()]
        raise covariates.determined(name, [condition.name for condition in sample.conditions])
    scales = np.where(relocation.is_determined, UNMOVED, relocation.scales)
    variables = replace(relocation, scales=scales).variables(sample.variables)
    moved = sample.with_variables(variables)

    # A subject's own mean costs its summed products nothing, so only the other terms count.
    shared_leverage = subjects.totals(adjustment.leverage - subjects.leverage) / (
        subjects.sizes - 1
    )
    # A subject larger than the median counts no more than the median one, or it would decide alone.
    limits = np.minimum(np.median(subjects.sizes) / subjects.sizes, 1)[subjects.codes]
    adjustments = (adjustment,) * len(request.question.groups)
    sampler = Flips(
        request.question,
        adjustments,
        shared_leverage[subjects.codes],
        sample.fingerprint,
        units=subjects.codes,
        weights=limits / limits.mean() if np.ptp(limits) else None,
    )
    description = Description(
        "sign flips",
        terms=adjustment.terms,
        derived=tuple(name for name in moved.names if name not in sample.names),
        n_subjects=subjects.count,
        part="within",
        limits_large_subjects=bool(limits.min() < 1),
    )
    return Model(moved, adjustments, sampler, description)


def _varying_subjects(sample: Sample, request: Request) -> Sample:
    """The rows of the subjects in which two groups vary."""
    subject = sample.given_as("cluster")[0]
    varies = rows.varies_within(sample, subject.codes)
    useful = rows.two_groups_have(request.question, varies)
    if useful.sum() < MIN_CLUSTERS:
        counts = varies.sum(axis=1)
        if not counts.min():
            name = quoted(sample.names[counts.argmin()])
            raise InputError(f"Column {name} is constant within each {subject.name}.")
        raise InputError(
            f"Both sides vary within {counted(int(useful.sum()), 'subject')} only, and at least "
            f"{MIN_CLUSTERS} are needed."
        )
    if useful.all():
        return sample
    kept = sample.subset(np.flatnonzero(useful[subject.codes]))
    note = Routine(
        f"The test within subjects leaves out {counted(sample.n - kept.n, 'row')} of "
        f"{counted(int((~useful).sum()), 'subject')} with a single row or a constant variable."
    )
    return replace(kept, notes=(*kept.notes, note))


def _without_time_effects(
    sample: Sample, subjects: GroupMeans | None
) -> tuple[Adjustment, list[Condition]]:
    """The means of the subjects, if any, and of a panel's times; and the covariates to add."""
    start = Adjustment.within(subjects) if subjects else Adjustment.of_mean(sample.n)
    for time in sample.given_as("time"):
        times = GroupMeans(time.codes)
        if sample.n < _ROWS_PER_TIME * times.count:
            return start, [*sample.covariates, time]
        if subjects and min(subjects.count, times.count) > _MAX_CROSSED:
            raise InputError(
                f"A panel may have up to {_MAX_CROSSED:,} subjects, or up to as many times. "
                "Take a coarser time, such as the month."
            )
        means = CrossedMeans(subjects.codes, times.codes) if subjects else times
        start = replace(Adjustment.within(means), terms=(Term("values", (time.name,)),))
    return start, sample.covariates


def _is_balanced(subjects: GroupMeans, times: Ints) -> bool:
    """Whether every subject has every time, and as often."""
    visits = np.unique(times * subjects.count + subjects.codes, return_counts=True)[1]
    return bool(len(visits) == subjects.count * (times.max() + 1) and np.ptp(visits) == 0)


def _own_time(time: Condition, subjects: GroupMeans) -> Condition:
    """A row far from its subject's other times is far from its subject's mean, in all variables."""
    assert time.measured is not None
    distances = subjects.residual(standardised(time.measured.values.astype(float))).round(9)
    return Condition.of("adjust", pd.Series(distances, name=f"{time.name} less its subject's mean"))


def _between(sample: Sample, request: Request) -> Model:
    """The subjects' means are independent rows, and are tested as any others are."""
    subject = sample.given_as("cluster")[0]
    subjects = GroupMeans(subject.codes)
    first_rows = np.unique(subjects.codes, return_index=True)[1]
    conditions = _subject_covariates(sample.covariates, subjects, first_rows)
    variables, terms = _subject_means(sample, subjects, first_rows, request)
    if conditions:  # the means are adjusted again, and their names need say so only once
        pairs = zip(variables, sample.names, strict=True)
        variables = [
            v if v.name == old else replace(v, name=v.name.removeprefix("adjusted "))
            for v, old in pairs
        ]
    varies = np.array([np.ptp(variable.smaller()) > 0 for variable in variables])
    if not rows.two_groups_have(request.question, varies):
        name = quoted(sample.names[varies.argmin()])
        raise InputError(f"Column {name} is on average the same for each {subject.name}.")
    means = replace(sample.one_row_for_each(subjects.codes, first_rows), conditions=conditions)
    means = means.with_variables(variables).in_own_order()
    model = (
        covariates.models(means, request)[0] if conditions else rows.plain(means, request.question)
    )
    description = replace(
        model.description,
        terms=(*terms, *model.description.terms),
        n_subjects=subjects.count,
        part="between",
    )
    return replace(model, description=description)


def _subject_means(
    sample: Sample, subjects: GroupMeans, first_rows: Ints, request: Request
) -> tuple[list[Variable], tuple[Term, ...]]:
    """The variables by subject, and the terms that were removed from the rows first.

    A curved effect of a row's covariate does not average into an effect of its mean.
    """
    start, conditions = _without_time_effects(sample, None)
    conditions = [each for each in conditions if not _is_trait(each, subjects)]
    if _is_balanced(subjects, start.groups.codes.astype(np.int64)):
        # Every subject's mean then has the same share of each time.
        start = Adjustment.of_mean(sample.n)
    adjustment, scales = start, np.zeros(len(sample.variables), dtype=int)
    if conditions or start.terms:
        adjustment, relocation = covariates.adjusted(sample, conditions, start, request)
        scales = relocation.scales if adjustment.terms else scales
    varies = [where.any() for where in rows.varies_within(sample, subjects.codes)]
    variables = []
    for j, variable in enumerate(sample.variables):
        if not varies[j]:
            variables.append(variable.take(first_rows))
        elif variable.kind == "category":
            variables.append(_most_frequent(variable, subjects))
        else:
            name, values = _as_numbers(variable, scales[j])
            name = name if variable.kind == "binary" else f"mean {name}"
            if adjustment.terms:
                name, values = f"adjusted {name}", adjustment.residual(values)
            variables.append(Variable(name, _means(values, subjects)))
    return variables, adjustment.terms


def _as_numbers(variable: Variable, scale: int) -> tuple[str, Floats]:
    """On this scale or the next that it has. Yes or no, and ordered words, are counted."""
    if variable.kind == "binary":
        return f"share of {variable.name} “{variable.categories[-1]}”", 1.0 * variable.values
    scales = Responses.of([variable]).on_scales()
    scale, _, values = next(each for each in scales if each[0] >= scale)
    return SCALES[scale].format(variable.name), values[:, 0]


def _means(values: Floats, subjects: GroupMeans) -> Floats:
    """To twelve digits of the values, so that equal means tie in whatever order they were added."""
    unit = 10 ** np.ceil(np.log10(max(np.abs(values).max(), 1e-290)))
    return np.asarray((subjects.means(values) / unit).round(12) * unit + 0.0)


def _most_frequent(variable: Variable, subjects: GroupMeans) -> Variable:
    counts = np.zeros((subjects.count, len(variable.categories)))
    np.add.at(counts, (subjects.codes, variable.values), 1)
    return Variable(
        f"usual {variable.name}", counts.argmax(axis=1), "category", variable.categories
    )


def _is_trait(condition: Condition, subjects: GroupMeans) -> bool:
    values = places(condition.measured) if condition.measured else 1.0 * condition.codes
    within = subjects.residual(values)
    return bool(
        within.var() < (1 - _TRAIT) * values.var() if condition.measured else np.allclose(within, 0)
    )


def _subject_covariates(
    conditions: Sequence[Condition], subjects: GroupMeans, first_rows: Ints
) -> tuple[Condition, ...]:
    """The numbers' means, the categories that are traits, and the subjects' sizes if unequal."""
    found = []
    for condition in conditions:
        if condition.measured:
            means = _means(_as_numbers(condition.measured, 0)[1], subjects)
            found.append(Condition.of("adjust", pd.Series(means, name=condition.name)))
        elif _is_trait(condition, subjects):
            found.append(condition.take(first_rows))
    log_sizes = np.log(subjects.sizes)
    if log_sizes.var() * np.sqrt(subjects.count) > _UNEQUAL_SIZES:
        found.append(Condition.of("adjust", pd.Series(log_sizes, name="a subject's log size")))
    return tuple(condition for condition in found if condition.codes.max() > 0)
