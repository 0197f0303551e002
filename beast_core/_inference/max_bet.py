"""Max BET: the largest symmetry statistic, with a Bonferroni correction."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
import scipy

from beast_core._batches import no_tick
from beast_core._design import cost
from beast_core._design.design import Design, designs_of
from beast_core._design.keywords import DesignKeywords, takes_design_keywords
from beast_core._diagnosis.notes import design_notes
from beast_core._errors import InputError, check_choice, check_whole
from beast_core._inference.parts import joined
from beast_core._inference.plan import Plan, plannable
from beast_core._inference.result import Result
from beast_core._symmetry.smoothed import Smoother
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Data, Floats, Ints, Seed
from beast_core.limits import MAX_BITS

_QUICK_VALUES = 20_000
_METHODS = ("auto", "exact", "asymptotic")
# Equal values of |Z| differ by less when they are summed in another order.
_TOLERANCE = 1e-7
_ROUGH = "The paper's normal tail can be too thin on few rows. The exact method is not."


@dataclass(frozen=True, eq=False, repr=False)
class MaxBetResult(Result):
    """The outcome of `max_bet`: a `Result` whose statistic is |S − expected|.

    Attributes
    ----------
    method : {"exact", "asymptotic"}
    stagewise : bool
    """

    method: str
    stagewise: bool

    @property
    def description(self) -> str:
        name = "Stagewise Max BET" if self.stagewise else "Max BET"
        return f"{name} with depth {self.depth}, {self.method} p-value"

    def _at_depth(self, depth: int) -> Plan["MaxBetResult"]:
        return plan_on(self._design, self.method, self.stagewise, depth)

    def _on(self, design: Design) -> Plan["MaxBetResult"]:
        design.sample.check(self.depth)
        return plan_on(design, "auto", self.stagewise, self.depth)

    def _range_over_seeds(self) -> tuple[float, float]:
        """Only ties and strata make it move."""
        design, pvalues = self._design, [self.pvalue]
        if design.breaks_ties_at_random and not _keeps_ties(design):
            for other in design.with_other_seeds():
                pvalues.append(_max_bet(other, self.depth, self.method, self.stagewise).pvalue)
        return min(pvalues), max(pvalues)

    def _smallest_of_part(self) -> float:
        tail = 2 * scipy.stats.norm.sf(self._design.sampler.largest_z)
        return min(float(tail * _stages(self._symmetry, self.stagewise)[1].min()), 1)

    def _is_quick_to_reseed(self) -> bool:
        return self.n * len(self.interaction.masks) + self._symmetry.grid.size <= _QUICK_VALUES

    def _steadier(self) -> str:
        return "Adaptive BEAST and the smoothed BEAST do not break ties at random."

    def _columns(self) -> dict[str, Floats]:
        symmetry = self._symmetry
        tails = _tails(symmetry, symmetry.distinct, self.method)
        return {"adjusted_pvalue": _clip(tails * _stages(symmetry, self.stagewise)[1])}


@plannable
@takes_design_keywords
def max_bet(
    *groups: Data,
    depth: int = 3,
    method: str = "auto",
    stagewise: bool = False,
    rng: Seed = None,
    **design: Unpack[DesignKeywords],
) -> Plan[MaxBetResult]:
    """Test by the largest symmetry statistic (Zhang, 2019), without resampling.

    Parameters
    ----------
    *groups, **design, depth
        As for `beast`.
    method : {"auto", "exact", "asymptotic"}
        "exact" exists for two groups of plain rows, and for known margins. There "asymptotic" is
        the paper's normal tail. Elsewhere it has the mean, spread and skew of the null.
    stagewise : bool
        Give each depth an equal share of the level, which favours coarse patterns.
    rng : optional
        Breaks ties. With a category, a column of two values or one that a single value mostly
        fills, tied rows stay together instead.

    Returns
    -------
    MaxBetResult

    Examples
    --------
    >>> x = np.linspace(-1, 1.01, 32)
    >>> result = max_bet(x, x**2, depth=2)
    >>> result.statistic, str(result.interaction), result.method
    (32.0, '11-10', 'exact')
    """
    depth = check_whole("depth", depth, 1, MAX_BITS)
    check_choice("method", method, _METHODS)
    if not isinstance(stagewise, bool | np.bool_):
        raise InputError(f"stagewise must be True or False, not {stagewise!r}.")
    parts = designs_of(groups, depth, rng, no_tick, **design)
    return joined([plan_on(part, method, bool(stagewise), depth) for part in parts])


def plan_on(design: Design, method: str, stagewise: bool, depth: int) -> Plan[MaxBetResult]:
    has_exact, depth = design.sampler.has_exact_tails, design.filled_depth(depth)
    if method == "asymptotic" and has_exact and design.has_categories:
        raise InputError("A normal tail does not hold for a category's rare values. Use 'exact'.")
    if method == "exact" and not has_exact:
        raise InputError(
            "method='exact' does not exist for strata or for more than two groups, nor for "
            "covariates, related or weighted rows, or a fitted family. Use 'asymptotic'."
        )
    method = "exact" if has_exact and method != "asymptotic" else "asymptotic"
    seconds = 2 * design.n * len(design.ranks) * cost.PERMUTED_VALUE
    seconds += _keeps_ties(design) * design.n * design.grid(depth).size * cost.PRODUCT
    if not design.sampler.exchangeable:
        seconds += design.sampler.resampled([design.expand(depth)]).setup_seconds
    return Plan(seconds, lambda _: _max_bet(design, depth, method, stagewise), {"method": method})


def _keeps_ties(design: Design) -> bool:
    """Broken ties would cut through groups, or a value that fills most rows, and waste power."""
    two_valued = design.sampler.ranks_afresh and bool((design.sample.distinct == 2).any())
    return design.has_categories or two_valued or any(ranks.stretched for ranks in design.ranks)


def _max_bet(design: Design, depth: int, method: str, stagewise: bool) -> MaxBetResult:
    kept = _keeps_ties(design)
    symmetry = Symmetry.of(
        design, depth, Smoother(design, depth, no_tick).by_value if kept else None
    )
    sizes = np.abs(symmetry.sums - symmetry.expected)[symmetry.distinct]
    stages, factors = _stages(symmetry, stagewise)
    # Exact tails are slow, so only the leaders get one. Where the sides are even, |Z| tells them.
    z, largest = np.abs(symmetry.z[symmetry.distinct]), np.zeros(depth + 1)
    np.maximum.at(largest, stages, z * design.sampler.has_exact_tails)
    leaders = np.flatnonzero(z >= largest[stages] / (3 if kept else 1) - _TOLERANCE)
    pvalues = _tails(symmetry, symmetry.distinct[leaders], method) * factors[leaders]
    # Tails can underflow to equal zeros; the larger statistic then wins.
    best = np.lexsort((-z[leaders].round(9), pvalues))[0]
    selected = int(symmetry.distinct[leaders[best]])
    forced = (_ROUGH,) if method == "asymptotic" and design.sampler.has_exact_tails else ()
    return MaxBetResult(
        statistic=float(sizes[leaders[best]]),
        pvalue=float(_clip(pvalues)[best]),
        n=design.n,
        interaction=symmetry.grid.interaction(selected),
        depth=depth,
        notes=design_notes(design, depth, kept, symmetry.z[symmetry.tested]) + forced,
        method=method,
        stagewise=stagewise,
        _symmetry=symmetry,
    )


def _clip(pvalues: Floats) -> Floats:
    return np.clip(pvalues, np.finfo(float).tiny, 1)


def _stages(symmetry: Symmetry, stagewise: bool) -> tuple[Ints, Ints]:
    """Each tested interaction's stage and Bonferroni factor."""
    count = len(symmetry.distinct)
    if not stagewise:
        return np.zeros(count, dtype=int), np.full(count, count)
    stages = symmetry.grid.depths(symmetry.distinct)
    return stages, stages.max() * np.bincount(stages)[stages]


def _tails(symmetry: Symmetry, indexes: Ints, method: str) -> Floats:
    """The chance of an S at least as far from `expected`, on either side."""
    design = symmetry.design
    if method == "asymptotic" and design.sampler.has_exact_tails:
        return 2 * scipy.stats.norm.sf(np.abs(symmetry.z[indexes]))
    signs = symmetry.by_value or design.expand(symmetry.grid.depth)
    return design.sampler.tails(signs, symmetry.sums, symmetry.expected, indexes)
