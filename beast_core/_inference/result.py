"""What every test on the binary expansion returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from beast_core._design.design import Design
from beast_core._errors import InputError, check_level
from beast_core._expansion.interaction import Interaction
from beast_core._inference.parts import joined
from beast_core._inference.plan import Plan
from beast_core._printing import Printable
from beast_core._sample.cautions import Noted
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints
from beast_core.formatting import format_pvalue, format_range, number

_MANY = 99  # draws that show how far the null reaches
# Times that reach. In simulations, no other seed brought such a statistic back within two.
_FAR = 3
_TOLERANCE = 1e-9  # floats this close are the same number, summed in another order


@dataclass(frozen=True, eq=False, repr=False)
class Result(Noted, Printable):
    """The outcome of a test.

    Attributes
    ----------
    statistic, pvalue : float
    n : int
        Rows used; or subjects or periods, where their means were tested.
    interaction : Interaction
        The interaction that best explains the statistic.
    depth : int
    notes : tuple of str
        What the reader should know before trusting the result.
    parts : mapping
        With `cluster`, the results "within" and "between" subjects, where each can be tested.
        This result shows the stronger, and its p-values are multiplied by their number.
    """

    statistic: float
    pvalue: float
    n: int
    interaction: Interaction
    depth: int
    notes: tuple[str, ...]
    parts: Mapping[str, Self] = field(default_factory=dict, kw_only=True)
    _symmetry: Symmetry = field(kw_only=True)

    @property
    def _design(self) -> Design:
        return self._symmetry.design

    @property
    def _each_part(self) -> list[Self]:
        return list(self.parts.values()) or [self]

    @property
    def _shown_part(self) -> Self:
        return self.parts.get(self._design.description.part or "", self)

    def _for_each_part(self, plan_of: Callable[[Self], Plan[Self]]) -> Plan[Self]:
        return joined(list(map(plan_of, self._each_part))) if self.parts else plan_of(self)

    @property
    def _scope(self) -> str:
        description = self._design.description
        is_one_part = description.part and not self.parts
        return description.scope if is_one_part else description.whole_scope

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """The variables' names, by group."""
        design = self._design
        return tuple(tuple(design.given.names[j] for j in g) for g in design.question.groups)

    @property
    def categories(self) -> dict[str, tuple[str, ...]]:
        """For each category of more than two values, those that v1, v2, … stand for."""
        design = self._design
        names, variables = design.given.names, design.sample.variables
        return {names[j]: variables[j].categories for j in self._symmetry.grid.categories}

    @property
    def strata(self) -> tuple[str, ...]:
        """The labels of the strata, if there are any."""
        return self._design.description.strata

    @property
    def lag(self) -> int:
        """The steps by which the second group follows the first: the best of those searched."""
        return self._design.description.lag

    @property
    def preparation(self) -> str:
        """What was removed from the variables or fitted to them, in sentences; else empty."""
        method = self._design.description.preparation(self.groups)
        at_floor = self.pvalue < 1.5 * self._smallest_pvalue() and not self._out_of_reach(0.05)
        return f"{method} {self._floor_sentence()}" if at_floor else method

    @property
    def description(self) -> str:
        """The test's name and settings, as a phrase."""
        raise NotImplementedError

    @cached_property
    def cell_counts(self) -> Ints:
        """Rows per cell, with one axis per variable. Tied rows are spread as in the plots."""
        counts = self._design.expand(self.depth).counts()
        return counts.astype(np.int64).reshape(self._symmetry.grid.cell_shape)

    @cached_property
    def interactions(self) -> pd.DataFrame:
        """The tested interactions by label, largest |Z| first.

        The columns are ``pattern``, ``S``, ``expected``, ``Z``, ``effect`` ((S − expected)/n),
        ``adjusted_pvalue`` (family-wise), ``values`` if there are categories, and whatever the
        test adds.
        """
        symmetry = self._symmetry
        table = symmetry.table(symmetry.distinct)
        table.insert(0, "pattern", symmetry.pattern_names(symmetry.distinct))
        table["effect"] = (table["S"] - table["expected"]) / self.n
        table = table.assign(**self._columns())
        table["adjusted_pvalue"] = (len(self._each_part) * table["adjusted_pvalue"]).clip(upper=1)
        return table.iloc[symmetry.by_strength]

    @cached_property
    def pvalue_range(self) -> tuple[float, float]:
        """Where p lies under other seeds: at least 95% of them."""
        ends = np.array([part._range_over_seeds() for part in self._each_part])
        low, high = np.minimum(len(ends) * ends.min(axis=0), 1).tolist()
        return low, high

    def verdict(self, level: float = 0.05) -> str:
        """The result in one sentence."""
        design = self._design
        claim = design.question.claim(design.given.names) + self._scope
        if obstacle := self._out_of_reach(level):
            evidence = f"{obstacle}, so there is no verdict on the evidence"
        else:
            evidence = "There is evidence" if self.pvalue <= level else "There is no evidence"
        return f"{evidence} {claim} ({self.format_pvalue()})."

    def seed_caution(self, level: float = 0.05) -> str | None:
        """A note if another seed could change the verdict, or if the level is out of reach."""
        if self._out_of_reach(level):
            return self._within_reach(level)
        if not self._is_quick_to_reseed():
            return None
        low, high = self.pvalue_range
        if not low <= level < high:
            return None
        return (
            f"Another seed could change the verdict at the level {level:g}: p would lie between "
            f"{format_range(low, high)}. {self._steadier()}"
        )

    def format_pvalue(self, pvalue: float | None = None, name: str = "p") -> str:
        """Its own p-value, or another from the same resamples, as in "p ≤ 0.001"."""
        pvalue = self.pvalue if pvalue is None else pvalue
        return format_pvalue(pvalue, name, n_resamples=self._resolution)

    @property
    def _resolution(self) -> int | None:
        """The resamples of one test whose smallest p-value is the same."""
        return None

    def __repr__(self) -> str:
        symmetry, names = self._symmetry, self._design.sample.names
        values = symmetry.values_picked(np.array([symmetry.grid.index(self.interaction)]))
        picked = "".join(f" ({value})" for value in values if value)
        return "\n".join(
            [
                f"{self.description}; n = {self.n:,}",
                f"statistic = {number(self.statistic)}, {self.format_pvalue()}",
                f"interaction {self.interaction} of {', '.join(names)}{picked}",
                *filter(None, [self._parts_line(), self.preparation]),
                *(f"Note: {note}" for note in (*self.notes, self.seed_caution()) if note),
            ]
        )

    def _parts_line(self) -> str:
        return "; ".join(f"{name} subjects {r.format_pvalue()}" for name, r in self.parts.items())

    def _out_of_reach(self, level: float) -> str | None:
        """Why no data could be significant at this level, if so."""
        if check_level("level", level) >= self._smallest_pvalue() or self.pvalue <= level:
            return None
        return f"The level {level:g} cannot be reached without {self._wanting}"

    @property
    def _wanting(self) -> str:
        return "more clusters" if self._design.description.subject else "more rows"

    def _smallest_pvalue(self) -> float:
        """That the design allows, however many draws are made."""
        return len(self._each_part) * min(part._smallest_of_part() for part in self._each_part)

    def _smallest_of_part(self) -> float:
        return self._design.sampler.smallest_pvalue

    def _range_over_seeds(self) -> tuple[float, float]:
        raise NotImplementedError

    def _within_reach(self, level: float) -> str:
        if level >= self._smallest_pvalue():
            needed = math.ceil(len(self._each_part) / level) - 1
            return f"The level {level:g} needs at least {needed:,} resamples."
        return f"{self._floor_sentence()} The level {level:g} needs {self._wanting}."

    def _floor_sentence(self) -> str:
        return f"The smallest possible p-value here is about {number(self._smallest_pvalue(), 2)}."

    def _critical_z(self, level: float) -> float:
        """What the largest |Z| of all interactions exceeds with this chance, under the null."""
        tested = len(self._each_part) * max(len(self._symmetry.distinct), 1)
        return float(-special.ndtri(level / 2 / tested))

    def _is_quick_to_reseed(self) -> bool:
        return True

    def _steadier(self) -> str:
        return "More resamples give a steadier answer."

    def _at_depth(self, depth: int) -> Plan[Self]:
        """One part's test on the same ranks, with the same seed and the default λ."""
        raise InputError("This test has no depth or threshold to vary. See its own scales.")

    def _on(self, design: Design) -> Plan["Result"]:
        """The same test on other rows, with the default λ."""
        raise NotImplementedError

    def _columns(self) -> dict[str, Floats]:
        """The test's own columns of `interactions`, in the order of `Symmetry.distinct`."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False, repr=False)
class ResampledResult(Result):
    """A result whose p-value comes from draws of the null distribution."""

    null: str
    n_resamples: int
    null_distribution: Floats
    _null_largest_z: Floats = field(kw_only=True)

    @property
    def _resolution(self) -> int:
        return (self.n_resamples + 1) // len(self._each_part) - 1

    def _range_over_seeds(self) -> tuple[float, float]:
        null, total, floor = self.null_distribution, self.n_resamples, 1 / (self.n_resamples + 1)
        reach = null.max() - np.median(null) if total >= _MANY else 0
        if self.statistic - null.max() > _FAR * reach > 0:
            return floor, floor
        statistics = np.append(self._other_statistics(), self.statistic)
        if statistics.min() - null.max() > reach > 0:
            return floor, floor  # so far beyond every draw that no other draws would reach it
        reached = np.round(resampled_pvalue(statistics, null) / floor) - 1
        # Halving the counts doubles the variance: both this run's draws and the next one's vary.
        fewest, most = reached.min() / 2, reached.max() / 2
        low = special.betaincinv(fewest, total / 2 - fewest + 1, 0.025) if fewest else 0
        high = special.betaincinv(most + 1, total / 2 - most, 0.975) if most < total / 2 else 1
        return min(max(float(low), floor), self.pvalue), max(float(high), self.pvalue)

    def _other_statistics(self) -> Floats:
        """The statistic under other seeds, if it depends on them."""
        return np.zeros(0)

    def _out_of_reach(self, level: float) -> str | None:
        if (obstacle := super()._out_of_reach(level)) or level >= 1 / (self._resolution + 1):
            return obstacle
        return f"The level {level:g} cannot be reached with {self._draws()}"

    def _critical_z(self, level: float) -> float:
        count = int(level / len(self._each_part) * (self.n_resamples + 1) + _TOLERANCE)
        return float(np.sort(self._null_largest_z)[-count]) if count else math.inf

    def _columns(self) -> dict[str, Floats]:
        z = self._symmetry.z[self._symmetry.distinct]
        return {"adjusted_pvalue": resampled_pvalue(np.abs(z), self._null_largest_z)}

    def _draws(self) -> str:
        if self.null == "gaussian":
            return f"{self.n_resamples:,} draws from the Gaussian null"
        return f"{self.n_resamples:,} {self._design.description.draws_name}"


def resampled_pvalue(observed: Floats | float, null: Floats) -> Floats:
    """The data count as one draw, so p is never 0."""
    below = np.searchsorted(np.sort(null), np.asarray(observed) - _TOLERANCE)
    return np.asarray((1 + len(null) - below) / (1 + len(null)))


def largest_z(symmetry: Symmetry, means: Floats) -> Floats:
    """(draws,): the largest |Z| of each draw, from means of the signs that `symmetry` counts."""
    n, columns = symmetry.design.n, symmetry.distinct
    deviations = n * means.take(columns, axis=1)
    deviations -= symmetry.uncentred[columns]
    largest: Floats = (np.abs(deviations) / symmetry.spread[columns]).max(axis=1)
    return largest


def first_largest(values: Floats) -> int:
    return int(np.argmax(values >= values.max() - _TOLERANCE))
