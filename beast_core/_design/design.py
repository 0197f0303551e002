"""Where every test starts: the keywords choose a design, whose models are then ranked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from beast_core._batches import draw_seed, no_tick, one_blas_thread, stream
from beast_core._design import (
    covariates,
    fitted_margins,
    places,
    reflection,
    rounded_margins,
    rows,
    series,
    subjects,
)
from beast_core._design.model import Keywords, Model, Request
from beast_core._design.question import Fit, Independence, Question
from beast_core._errors import InputError, check_seed
from beast_core._expansion.basis import basis_of, levels_of
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._sample import conditions
from beast_core._sample.ranks import (
    Labels,
    Ranks,
    break_ties,
    count_smaller,
    has_dominant_value,
    weighted,
)
from beast_core._sample.sample import Sample, columns_of, make_sample
from beast_core._types import Data, Ints, Seed, Tick
from beast_core.limits import MAX_BITS

_MAX_FITTED_BITS = 12  # where every row's signs, or every simulated sample's, are held at once


@dataclass(frozen=True)
class DesignKind:
    keyword: str  # that asks for it
    models: Callable[[Sample, Request], list[Model]]  # one for each part that is tested
    also: tuple[str, ...] = ()  # other keywords that it takes
    asks: type[Question] = Independence
    max_bits: int = _MAX_FITTED_BITS


# The first whose keyword is given is chosen, and the last if none is.
KINDS = (
    DesignKind("cdf", rounded_margins.models, asks=Fit, max_bits=MAX_BITS),
    DesignKind("family", fitted_margins.models, asks=Fit),
    DesignKind("centre", reflection.models, asks=reflection.SymmetryAbout, max_bits=MAX_BITS),
    DesignKind("cluster", subjects.models, ("time", "weights", "adjust", "strata")),
    DesignKind("time", series.models, ("season", "lags", "adjust", "strata")),
    DesignKind("place", places.models, ("adjust", "strata")),
    DesignKind("weights", covariates.models, ("adjust", "strata")),
    DesignKind("adjust", covariates.models, ("strata",)),
    DesignKind("strata", rows.models, max_bits=MAX_BITS),
)


@dataclass(frozen=True, eq=False)
class Design(Model):
    """A model with its ranks."""

    given: Sample  # the caller's variables, in the same rows
    whole: Sample  # and in all complete rows, of which a point may stand for several
    ranks: tuple[Ranks, ...]
    seed: int  # of all chance in its tests: the caller's, joined with the ranks' fingerprint
    max_bits: int

    @classmethod
    def of(cls, groups: Sequence[Data], depth: int, rng: Seed, **keywords: Any) -> "Design":
        """The first of `designs_of`. Only subjects have a second."""
        return designs_of(groups, depth, rng, no_tick, **keywords)[0]

    def subset(self, chosen: Ints) -> "Design":
        """Some rows, if they are exchangeable."""
        part = self.sample.subset(chosen)
        sampler = self.sampler.on(_positions(part, self.sample))
        model = Model(part, rows.stratum_means(sampler), sampler, self.description)
        return _ranked(model, self.whole, self.seed, self.max_bits)

    def alone(self, chosen: Ints) -> "Design":
        """Some rows as a plain table of their own."""
        part = replace(self.sample, conditions=(), notes=()).subset(chosen)
        part.check(1)
        return _ranked(rows.plain(part, self.question), self.whole, self.seed, self.max_bits)

    @property
    def is_exchangeable(self) -> bool:
        """Whether any statistic has an exact null. One part may, but the parts must agree."""
        return self.sampler.exchangeable and not self.description.part

    @property
    def has_categories(self) -> bool:
        return any(isinstance(ranks, Labels) for ranks in self.ranks)

    @property
    def breaks_ties_at_random(self) -> bool:
        """Whether the seed decides the level of some row."""
        has_ties = (self.sample.distinct < self.n).any()
        return self.sampler.ranks_afresh and bool(has_ties or self.description.strata)

    def with_other_seeds(self) -> Iterator["Design"]:
        """With this one they make 40, whose range holds a further seed's result 95% of the time."""
        return (_ranked(self, self.whole, self.seed + k, self.max_bits) for k in range(1, 40))

    def filled_depth(self, depth: int) -> int:
        """No deeper than its rows can fill. A part may have far fewer than the table."""
        if self.description.part == "between":  # cells of fewer than four subjects show only noise
            return min(depth, max(self.n.bit_length() - 3, 2))
        return min(depth, self.n.bit_length() - 1)

    def grid(self, depth: int) -> Grid:
        return Grid(tuple(basis_of(ranks, depth) for ranks in self.ranks), depth)

    def expand(self, depth: int) -> Expansion:
        """The hard signs, with ties broken as in the ranks."""
        return Expansion(self.grid(depth), [levels_of(ranks, depth) for ranks in self.ranks])


@one_blas_thread
def designs_of(
    groups: Sequence[Data], depth: int, rng: Seed, tick: Tick, **keywords: Any
) -> list[Design]:
    """Check the caller's data and keywords, and make a design for each part of the test."""
    seed, given = check_seed(rng), _exact_where_possible(keywords)
    kind = choose_kind(len(groups), given)
    columns = {name: given[name] for name in conditions.KEYWORDS if name in given}
    sample = make_sample(groups, columns, depth, kind.max_bits)
    models = kind.models(sample, Request(kind.asks(sample.group_sizes), given, depth, tick))
    return [_ranked(model, sample, seed, kind.max_bits, tick) for model in models]


def _ranked(model: Model, whole: Sample, seed: int, max_bits: int, tick: Tick = no_tick) -> Design:
    sample = model.sample
    rng, ranks = stream(seed, sample.fingerprint), []
    for variable in range(len(sample.variables)):
        tick()
        ranks.append(_rank(model, variable, rng))
    given = whole if whole.rows is sample.rows else whole.take(_positions(sample, whole))
    parts = sample, model.adjustments, model.sampler, model.description
    return Design(*parts, given, whole, tuple(ranks), draw_seed(rng), max_bits)


def _rank(model: Model, j: int, rng: np.random.Generator) -> Ranks:
    sample, sampler = model.sample, model.sampler
    variable, smaller = sample.variables[j], sample.smaller[j]
    if variable.kind == "category":
        untied = break_ties(smaller, rng)
        return Labels(untied.rank, untied.low, untied.high, untied.count, variable.values)
    # The same rows must have their ties broken alike under any spelling.
    if j in sample.mirrored:
        ranks = sampler.rank(j, count_smaller(-smaller), rng).mirror()
    else:
        ranks = sampler.rank(j, smaller, rng)
    if sample.weights is not None:
        ranks = weighted(ranks, sample.weights)
    largest_tie = np.bincount(smaller, sample.weights).max()
    if sampler.ranks_afresh and has_dominant_value(largest_tie, sample.distinct[j], sample.n):
        return ranks.stretch(sampler.stratum_codes())
    return ranks


def _positions(part: Sample, whole: Sample) -> Ints:
    return pd.Index(whole.rows).get_indexer(pd.Index(part.rows))


def _exact_where_possible(keywords: Keywords) -> Keywords:
    """The keywords that were given. Covariates that are all categories become strata."""
    given = {name: value for name, value in keywords.items() if value is not None}
    if "adjust" not in given or given.keys() - {"adjust", "strata"}:
        return given
    strata = conditions.joined([c for name, data in given.items() for c in columns_of(name, data)])
    return given if strata is None else {"strata": strata}


def choose_kind(n_groups: int, given: Keywords) -> DesignKind:
    """Refuses keywords that do not go together."""
    kind = next((kind for kind in KINDS if kind.keyword in given), KINDS[-1])
    takes_one_group = kind.asks.fewest_groups == 1
    if n_groups < kind.asks.fewest_groups:
        raise InputError(
            "Independence needs at least two groups, as in beast(x, y). To test one group against "
            "a distribution, pass cdf or family, such as cdf='uniform' or family='norm'. To test "
            "its symmetry, pass centre."
        )
    if n_groups > 1 and takes_one_group:
        raise InputError(
            f"{kind.keyword} goes with one group only. Put the columns in one table to test them "
            f"together, or leave {kind.keyword} out to test independence."
        )
    for other in sorted(given.keys() - {kind.keyword, *kind.also}):
        advice = f"Leave out {other} or {kind.keyword}."
        if other in ("season", "lags") and "time" not in given:
            raise InputError(f"{other} is for a series. Pass time too, or leave {other} out.")
        if takes_one_group and other in conditions.KEYWORDS:
            raise InputError(
                f"A test of fit or symmetry needs independent rows of one distribution: {other} "
                f"and the like apply to tests of independence. {advice}"
            )
        raise InputError(f"There is no valid test with both {kind.keyword} and {other}. {advice}")
    return kind
