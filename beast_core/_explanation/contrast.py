"""An interaction as two shares: how often an outcome is seen in some rows, and in the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from beast_core._design.design import Design
from beast_core._explanation.phrases import Side
from beast_core.formatting import two_percents

_MOST_CUTS = 4  # that one sentence can hold


@dataclass(frozen=True, eq=False)
class Contrast:
    design: Design
    outcome: Side
    where: Side  # or two sides as one, from `as_one`

    @cached_property
    def _predicted(self) -> float:
        """The outcome's share in the rows, if the two were related only through what is held."""
        variable = self.design.sample.names.index(self.outcome.name)
        predicted = self.design.predicted(1.0 * self.outcome.holds, variable)
        return self.design.sample.mean(predicted, self.where.holds)

    @property
    def is_against_prediction(self) -> bool:
        return bool(self.design.description.held)

    @cached_property
    def shares(self) -> tuple[float, float]:
        """Rows of other strata or covariates would mislead, so there the second is predicted."""
        rows, holds, mean = self.where.holds, self.outcome.holds, self.design.sample.mean
        if self.is_against_prediction:
            return mean(holds, rows), float(np.clip(self._predicted, 0, 1))
        return mean(holds, rows), mean(holds, ~rows)

    @property
    def effect(self) -> float:
        """On the scale of the ``effect`` column, and positive if the first share is the larger."""
        return 4 * self.design.sample.mean(self.where.holds) * (self.shares[0] - self._predicted)

    @property
    def gap_per_effect(self) -> float:
        part = self.design.sample.mean(self.where.holds)
        return 1 / (4 * part * (1 if self.is_against_prediction else 1 - part))

    @property
    def is_empty(self) -> bool:
        return any(side.holds.all() or not side.holds.any() for side in (self.where, self.outcome))

    @property
    def is_intricate(self) -> bool:
        return self.outcome.cuts > 2 or self.outcome.cuts + self.where.cuts > _MOST_CUTS

    def larger_first(self) -> "Contrast":
        """Where that is as easy to say."""
        turned = []
        if self.where.opposite:
            turned.append(replace(self, where=self.where.opposite))
        if self.outcome.opposite and self.outcome.at_median:
            turned.append(replace(self, outcome=self.outcome.opposite))
        return next((c for c in (self, *turned) if not c.is_empty and c.effect > 0), self)

    def figures(self) -> tuple[str, str]:
        """The first share, and what it stands against."""
        share, other = two_percents(*self.shares)
        if self.is_against_prediction:
            return share, f"{other} that {self.design.description.held_alone}"
        return share, f"{other} of the others"

    def __str__(self) -> str:
        (share, against), rows = self.figures(), self.where.holds.sum()
        units = f"{rows:,} {self.design.description.unit}s"
        if self.design.description.weights:
            share = f"a weighted {share}"
        return f"{self.outcome} in {share} of the {units} where {self.where}, against {against}"


def as_one(sides: Sequence[Side]) -> Side | None:
    """The product of up to two sides, if it can be said."""
    if len(sides) != 2:
        return sides[0] if len(sides) == 1 else None
    first, second = sides

    def joined(other: Side) -> Side:
        phrase, holds = f"{first.phrase} and {other}, or neither", first.holds == other.holds
        return Side(first.name, first.sign * other.sign, holds, phrase, cuts=3)

    if first.cuts + second.cuts > 2:
        return None
    return replace(joined(second), opposite=second.opposite and joined(second.opposite))
