"""What every design makes of a sample."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from beast_core._adjustment.least_squares import Adjustment
from beast_core._design.description import Description
from beast_core._design.question import Question
from beast_core._design.sampler import Sampler
from beast_core._sample.sample import Sample
from beast_core._types import Floats, Tick

Keywords: TypeAlias = Mapping[str, Any]  # the tests' arguments that were given


@dataclass(frozen=True)
class Request:
    """What a design is given besides the sample."""

    question: Question
    keywords: Keywords
    depth: int
    tick: Tick


@dataclass(frozen=True, eq=False)
class Model:
    sample: Sample  # with the variables as they are tested, such as residuals
    adjustments: tuple[Adjustment, ...]  # for each group, what is already explained
    sampler: Sampler
    description: Description

    @property
    def question(self) -> Question:
        return self.sampler.question

    @property
    def n(self) -> int:
        return self.sample.n

    def predicted(self, values: Floats, variable: int) -> Floats:
        """For each row, what is already explained of a function of this variable."""
        return self.adjustments[int(self.question.group_numbers[variable])].fitted(values)
