"""The question: which interactions are tested, and what a finding claims."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from math import prod
from typing import ClassVar

import numpy as np

from beast_core._expansion.grid import Grid
from beast_core._sample.sample import Sample
from beast_core._types import Bools, Floats, Ints
from beast_core.formatting import listed


@dataclass(frozen=True, eq=False)
class Question(ABC):
    fewest_groups: ClassVar[int]  # that a tested interaction uses
    reference: ClassVar[str] = ""  # whose percentiles the cuts are; empty if the sample's own

    group_sizes: tuple[int, ...]
    hypothesis: str = "independence"  # the null's name, as in "independence predicts 128 rows"

    @cached_property
    def groups(self) -> list[range]:
        """The positions of each group's variables."""
        ends = np.cumsum(self.group_sizes).tolist()
        return [range(end - size, end) for size, end in zip(self.group_sizes, ends, strict=True)]

    @cached_property
    def group_numbers(self) -> Ints:
        """Each variable's group."""
        return np.repeat(np.arange(len(self.group_sizes)), self.group_sizes)

    @property
    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def claim(self, names: Sequence[str]) -> str:
        """Completes "There is evidence …"."""

    def finding(self, sample: Sample) -> str:
        """A summary in the data's units. Only a question that has no curve to draw gives one."""
        return ""

    def interactions_per_group(self, grid: Grid) -> tuple[int, ...]:
        """With the constant, which picks no sign."""
        return tuple(grid.part(group).size for group in self.groups)

    def tested(self, grid: Grid) -> Bools:
        return self.groups_used(grid, self.groups) >= self.fewest_groups

    def groups_used(self, grid: Grid, among: Sequence[range]) -> Ints:
        """For every interaction, how many of these groups it picks a sign from."""
        pairs = zip(self.groups, self.interactions_per_group(grid), strict=True)
        # Per group, 1 for each of its interactions but the constant, if the group counts.
        used = [(np.arange(size) > 0) * np.int8(group in among) for group, size in pairs]
        count: Ints = reduce(np.add.outer, used).ravel()
        return count

    def margins(self, means: Floats, grid: Grid) -> list[Floats]:
        """From all interactions' means, along the last axis, those that use one group only.

        The interactions are a flattened array with an axis for each group, on which 0 stands for
        no sign. So a group's own lie along its axis, with all others at 0.
        """
        shape = self.interactions_per_group(grid)
        steps = [prod(shape[k + 1 :]) for k in range(len(shape))]
        return [means[..., : size * step : step] for size, step in zip(shape, steps, strict=True)]


class Independence(Question):
    fewest_groups = 2

    @property
    def title(self) -> str:
        return "Independence" if len(self.groups) == 2 else "Mutual independence"

    def claim(self, names: Sequence[str]) -> str:
        sides = [", ".join(names[j] for j in group) for group in self.groups]
        sides = [s if len(g) == 1 else f"({s})" for s, g in zip(sides, self.groups, strict=True)]
        return f"of dependence {'between' if len(sides) == 2 else 'among'} {listed(sides)}"


@dataclass(frozen=True, eq=False)
class Fit(Question):
    """Whether the columns of one group follow a distribution: independently, unless `jointly`."""

    fewest_groups = 1
    reference = "its stated distribution"

    hypothesis: str = "the stated distribution"
    jointly: bool = False

    @property
    def title(self) -> str:
        return f"Fit to {self.hypothesis}"

    def claim(self, names: Sequence[str]) -> str:
        if len(names) == 1:
            return f"that {names[0]} departs from {self.hypothesis}"
        either = "" if self.jointly else " or from independence"
        return f"that {listed(names)} depart from {self.hypothesis}{either}"
