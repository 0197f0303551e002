"""Independent rows with covariates or survey weights. The rows' products get random signs."""

from collections.abc import Sequence

import numpy as np

from beast_core._adjustment.by_covariates import adjust_for
from beast_core._adjustment.least_squares import Adjustment, GroupMeans, indicators, standardised
from beast_core._adjustment.responses import Relocation, Responses, is_explained
from beast_core._design.description import Description
from beast_core._design.flips import Flips, WeightedFlips
from beast_core._design.model import Model, Request
from beast_core._errors import InputError
from beast_core._sample.conditions import Condition
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Ints
from beast_core.formatting import named, quoted


def models(sample: Sample, request: Request) -> list[Model]:
    return [model_of(sample, sample.covariates, request, np.arange(sample.n))]


def model_of(
    sample: Sample, conditions: Sequence[Condition], request: Request, units: Ints
) -> Model:
    """`units` numbers the sets of rows that are independent of each other."""
    for variable in sample.variables:
        if causes := [c.name for c in conditions if c.measured and follows(variable, c.measured)]:
            raise determined(variable.name, causes)
    adjustment, moved = Adjustment.of_mean(sample.n), sample
    if conditions:
        adjustment, relocation = adjusted(sample, conditions, adjustment, request)
        for variable, is_determined in zip(sample.variables, relocation.is_determined, strict=True):
            if is_determined or is_spanned_category(variable, adjustment):
                raise determined(variable.name, [condition.name for condition in conditions])
        moved = sample.with_variables(relocation.variables(sample.variables))
    else:
        adjustment = adjustment.with_weights(sample.weights)
    adjustments = (adjustment,) * len(request.question.groups)
    description = Description(
        "sign flips",
        covariates=tuple(condition.name for condition in conditions),
        terms=adjustment.terms,
        derived=tuple(name for name in moved.names if name not in sample.names),
        weights="".join(condition.name for condition in sample.given_as("weights")),
    )
    flips = Flips if sample.weights is None else WeightedFlips
    sampler = flips(
        request.question,
        adjustments,
        GroupMeans(units).totals(adjustment.leverage)[units],
        sample.fingerprint,
        units=units,
        weights=sample.weights,
    )
    return Model(moved, adjustments, sampler, description)


def adjusted(
    sample: Sample, conditions: Sequence[Condition], start: Adjustment, request: Request
) -> tuple[Adjustment, Relocation]:
    responses, groups = Responses.of(sample.variables), request.question.group_numbers
    adjustment = start
    if conditions:
        adjustment, too_sharp = adjust_for(conditions, responses, groups, start, request.tick)
        if too_sharp:
            raise follow_too_sharply(conditions)
    adjustment = adjustment.with_weights(sample.weights)
    return adjustment, responses.relocated(adjustment)


def follow_too_sharply(conditions: Sequence[Condition]) -> InputError:
    return InputError(
        f"Both sides follow {named([condition.name for condition in conditions])} more sharply "
        "than so few rows can adjust for, and what is left of that would pass for dependence. "
        "If the rows are repeated within subjects or follow each other in time, say so instead. "
        "If a number only marks groups, take it as a category."
    )


def determined(name: str, causes: Sequence[str]) -> InputError:
    return InputError(
        f"Column {quoted(name)} is determined by {named(causes)}, so nothing of it is left to "
        "test. Choose another variable, or other covariates."
    )


def is_spanned_category(variable: Variable, adjustment: Adjustment) -> bool:
    if variable.kind != "category":
        return False
    values = standardised(indicators(variable.values))
    return bool(is_explained(values, adjustment.residual(values)).all())


def follows(variable: Variable, covariate: Variable) -> bool:
    """Whether it is a monotone function of the covariate, or a category that cuts it in pieces."""
    by = covariate.smaller()
    order = np.argsort(by)
    steps = np.diff(variable.smaller()[order])
    if steps[np.diff(by[order]) == 0].any():
        return False
    if variable.kind == "category":
        return bool(np.count_nonzero(steps) < len(variable.categories))
    return bool((steps >= 0).all() or (steps <= 0).all())
