"""What a comparator is, and what comparators share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from beast_core._batches import run_batches
from beast_core._design.design import Design
from beast_core._design.permutation import Permutation
from beast_core._inference.result import resampled_pvalue
from beast_core._types import Floats, Ints, Progress, Tick
from beast_core.formatting import named

MAX_QUADRATIC_ROWS = 500
MAX_PERMUTED_ROWS = 20_000


@dataclass(frozen=True)
class Options:
    depth: int  # of the cells, for the tests that count cells
    n_resamples: int  # 0 gives the statistic alone
    seed: int
    progress: Progress


@dataclass(frozen=True, eq=False)
class OtherResult:
    statistic: float
    pvalue: float
    null_distribution: Floats | None = None  # None where the p-value comes from a formula
    title: str | None = None  # if it ran as another test than its comparator's title says
    n: int | None = None  # if it took fewer rows than it was given
    refusal: str | None = None  # why these rows give no p-value, which is then NaN


@dataclass(frozen=True)
class Comparator:
    title: str
    sees: str
    run: Callable[[Design, Options], OtherResult]
    applies: Callable[[Design], bool] = lambda design: True
    max_rows: int | None = None  # for a comparison that should take seconds
    has_formula: Callable[[Design, int], bool] = lambda design, depth: False  # then all rows do
    by_ranks: bool = True  # if so, all pairs of continuous variables share one null
    needs_permutations: bool = True  # or a stated distribution to draw from
    obstacle: Callable[[Design], str | None] = lambda design: None  # to its level, besides that
    parts: int = 1  # p-values that share its level, so it needs that many times the resamples

    def refusal(self, design: Design) -> str | None:
        """Why its p-value would not hold, if it would not."""
        if self.needs_permutations and not design.is_exchangeable:
            return cannot_allow_for(design)
        return self.obstacle(design)


def cannot_allow_for(design: Design) -> str:
    columns = [condition.column.name for condition in design.given.conditions]
    ignored = "parameters that were fitted to the same rows"
    if not design.description.fits:
        ignored = named(columns) if columns else "the rounding of the values"
    return f"the p-value would not allow for {ignored}"


def two_groups(design: Design) -> bool:
    return len(design.question.groups) == 2


def is_ranked(design: Design) -> bool:
    """Two groups, of variables that all have an order or just two values."""
    return two_groups(design) and not design.has_categories


def is_pair(design: Design) -> bool:
    return design.question.group_sizes == (1, 1) and is_ranked(design)


def is_finite(design: Design) -> bool:
    return all(np.isfinite(variable.values).all() for variable in design.sample.variables)


def is_measured(design: Design) -> bool:
    """Two groups whose rows have distances."""
    return is_ranked(design) and is_finite(design)


def permuted(
    design: Design, statistic: Callable[[Ints], Floats], batch_size: int, options: Options
) -> OtherResult:
    """`statistic` gets the rows that the narrower, or else the second, group takes: (draws, n)."""
    observed, null = permuted_values(design, statistic, batch_size, options)
    return OtherResult(float(observed), float(resampled_pvalue(observed, null)), null)


def permuted_values(
    design: Design, statistic: Callable[[Ints], Floats], batch_size: int, options: Options
) -> tuple[Floats, Floats]:
    """The data's value and each permutation's. `statistic` may give several numbers a draw."""
    sampler = design.sampler
    assert isinstance(sampler, Permutation)

    def work(rng: np.random.Generator, count: int, tick: Tick) -> Floats:
        return statistic(
            next(rows for rows in sampler.permutations(rng, count) if rows is not None)
        )

    observed = statistic(np.arange(design.n)[None])
    batches = run_batches(work, options.n_resamples, batch_size, options.seed, options.progress)
    return observed[0], np.concatenate([observed[:0], *batches])


def resampled(
    statistic: float,
    draw: Callable[[np.random.Generator, int], Floats],
    batch_size: int,
    options: Options,
) -> OtherResult:
    def work(rng: np.random.Generator, count: int, tick: Tick) -> Floats:
        return draw(rng, count)

    batches = run_batches(work, options.n_resamples, batch_size, options.seed, options.progress)
    null = np.concatenate([np.zeros(0), *batches])
    return OtherResult(float(statistic), float(resampled_pvalue(statistic, null)), null)


def standardised(design: Design, group: range) -> Floats:
    """(n, columns) of finite values, with mean 0 in each stratum and spread 1."""
    columns = (design.sample.variables[j].values for j in group)
    # Large whole numbers differ in digits that a float does not hold.
    values = np.column_stack([_from_least(c) if c.dtype.kind in "iu" else c for c in columns])
    values = values.astype(float)
    return centred(design, values / np.maximum(np.abs(values).max(axis=0), 1e-300))


def _from_least(whole: Ints) -> Floats:
    return np.asarray(whole.astype(np.uint64) - whole.min(keepdims=True).astype(np.uint64), float)


def centred(design: Design, values: Floats) -> Floats:
    result = np.empty(values.shape)
    for rows in design.sampler.stratum_rows():
        result[rows] = values[rows] - values[rows].mean(axis=0)
    spread = result.std(axis=0)
    return result / np.where(spread > 0, spread, 1)
