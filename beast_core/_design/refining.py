"""A basis that follows the covariates as closely as the variables do: jumps and finer splines.

What the basis misses in two groups at once looks like dependence between them.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._design import relocation
from beast_core._design.covariates import Covariates, independent_values, standardised
from beast_core._design.question import Question
from beast_core._design.residuals import covariates_of
from beast_core._errors import InputError
from beast_core._sample.cautions import Doubt
from beast_core._sample.conditions import Condition
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints
from beast_core.formatting import named

_MOST_JUMPS, _MOST_FINENESS = 4, 4
_CLEAR_JUMP = 8.0  # t² that two groups must both reach at one place


def adjusted(
    question: Question, sample: Sample, units: Ints, covariates: Covariates
) -> tuple[list[Variable], Covariates, str | None]:
    """The relocated variables, the basis that it took, and a note if none was enough."""
    conditions, candidates = covariates_of(sample), relocation.candidates_of(sample.variables)
    # Along a trait of the subject, every subject would look like a step.
    of_rows = [c for c in conditions if independent_values(c, units) >= sample.n / 2]
    fixed, fineness = np.ones((sample.n, 1)), 1
    while True:
        variables = relocation.all_relocated(candidates, sample.variables, covariates, "adjusted")
        finer = Covariates(conditions, units, fixed, 2 * fineness)
        missed = [_follows_finer(variable, covariates, finer) for variable in variables]
        is_coarse = sum(any(missed[j] for j in group) for group in question.groups) > 1
        jump = shared_jump(levels_left(question, variables, covariates), of_rows, covariates)
        if jump is not None and fixed.shape[1] <= _MOST_JUMPS:
            fixed = np.column_stack([fixed, jump])
            try:
                covariates = Covariates(conditions, units, fixed, fineness)
            except InputError:  # no room for one more term
                return variables, covariates, _note(conditions)
        elif is_coarse and fineness < _MOST_FINENESS:
            covariates, fineness = finer, 2 * fineness
        else:
            return variables, covariates, _note(conditions) if is_coarse else None


def _note(conditions: Sequence[Condition]) -> str:
    return Doubt(
        f"The variables follow {named([c.name for c in conditions])} too sharply for a smooth "
        "adjustment, so the p-value may be too small. A number that only marks groups should be "
        "taken as a category."
    )


def _follows_finer(variable: Variable, coarse: Covariates, fine: Covariates) -> bool:
    """Whether the finer basis clearly predicts more of a variable: an F-test on its waves."""
    (n, few), many = coarse.columns.shape, fine.columns.shape[1]
    if many <= few:
        return False
    own = relocation.waves(variable, 4)
    before, after = ((basis.residual(own) ** 2).sum(axis=0) for basis in (coarse, fine))
    f = (before - after) / (many - few) / np.maximum(after / (n - many), 1e-12)
    return bool(scipy.stats.f.sf(f.max(), many - few, n - many) * len(f) < 0.01)


def levels_left(
    question: Question, variables: Sequence[Variable], covariates: Covariates
) -> list[Floats]:
    """Per group, (n, a few) standardised scores of its variables' levels, less the basis."""
    waves = ([relocation.waves(variables[j], 1) for j in group] for group in question.groups)
    return [standardised(covariates.residual(np.hstack(own))) for own in waves]


def shared_jump(
    left: Sequence[Floats], conditions: Sequence[Condition], covariates: Covariates
) -> Bools | None:
    """The rows beyond the value of a covariate at which two groups step most clearly."""
    best, found = _CLEAR_JUMP, None
    for smaller in (c.measured.smaller() for c in conditions if c.measured):
        order = np.argsort(smaller, kind="stable")
        ends = np.flatnonzero(np.diff(smaller[order]))
        room = ends + 1 - _squared_totals(covariates.columns, order, np.add)[ends]
        squares = np.sort([_squared_totals(own, order, np.maximum)[ends] for own in left], axis=0)
        squares = squares[-2:] / np.where(room > 0.1, room, np.inf)
        strength = np.where(squares[0] > _CLEAR_JUMP, squares.mean(axis=0), 0)
        if strength.max(initial=0) > best:
            best, found = strength.max(), smaller > smaller[order[ends[strength.argmax()]]]
    return found


def _squared_totals(columns: Floats, order: Ints, join: np.ufunc) -> Floats:
    """Each column's running total along the order, squared, and joined over the columns."""
    joined, before = np.empty(len(order)), np.zeros(columns.shape[1])
    for rows in slices(len(order), BATCH_ELEMENTS // max(columns.shape[1], 1)):
        totals = np.cumsum(columns[order[rows]], axis=0) + before
        joined[rows], before = join.reduce(totals**2, axis=1), totals[-1]
    return joined
