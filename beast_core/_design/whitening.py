"""Series and sites, less what their own past predicts. What is left can be given random signs."""

from dataclasses import dataclass

import numpy as np

from beast_core._adjustment.least_squares import Adjustment
from beast_core._adjustment.past import History, Past, own_past
from beast_core._adjustment.responses import SCALES, UNMOVED, Responses
from beast_core._batches import side_by_side
from beast_core._design.covariates import is_spanned_category
from beast_core._design.question import Question
from beast_core._errors import InputError
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Tick
from beast_core.formatting import listed, quoted


@dataclass(frozen=True, eq=False)
class Whitened:
    sample: Sample
    common: Adjustment  # what all groups share
    adjustments: tuple[Adjustment, ...]
    pasts: tuple[Past, ...]

    @property
    def new_parts(self) -> tuple[str, ...]:
        """The variables that are tested by what their past does not predict."""
        pairs = zip(self.sample.names, self.pasts, strict=True)
        return tuple(name for name, past in pairs if past.scale != UNMOVED and past.is_persistent)

    @property
    def orders(self) -> tuple[int, ...]:
        return tuple(past.order for past in self.pasts)


def whitened(sample: Sample, common: Adjustment, history: History, question: Question) -> Whitened:
    is_series = bool(sample.given_as("time"))
    new, level = ("new part of", "detrended") if is_series else ("local part of", "adjusted")

    def past_of(variable: Variable, tick: Tick) -> Past:
        return own_past(Responses.of([variable]), common, history)

    def with_pasts(group: range, tick: Tick) -> Adjustment:
        return common.extended(np.hstack([pasts[j].columns(history) for j in group]))

    pasts, variables = side_by_side(past_of, sample.variables, sample.n), []
    for variable, past in zip(sample.variables, pasts, strict=True):
        if past.is_determined or is_spanned_category(variable, common):
            causes = [quoted(condition.name) for condition in sample.conditions]
            causes.append("its own past" if is_series else "its neighbours")
            raise InputError(
                f"Column {quoted(variable.name)} is determined by {listed(causes)}, so it has no "
                "changes of its own to test. Choose another variable."
            )
        if past.scale != UNMOVED:
            name = SCALES[past.scale].format(variable.name)
            variable = Variable(f"{new if past.is_persistent else level} {name}", past.tested)
        variables.append(variable)
    adjustments = tuple(side_by_side(with_pasts, question.groups, sample.n))
    return Whitened(sample.with_variables(variables), common, adjustments, tuple(pasts))
