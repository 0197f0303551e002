"""Which form, which null, and how long: decided once, for the run and its forecast alike."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar, get_args

from beast_core._batches import no_progress
from beast_core._design.design import Design
from beast_core._design.sampler import Draws
from beast_core._errors import InputError, check_whole
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._types import Progress
from beast_core.limits import MAX_BITS

P = ParamSpec("P")
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

SUBSAMPLINGS = ("auto", "random", "smoothed")
NULLS = ("auto", "resample", "gaussian")
# Beyond this the random form is slow, and close to its mean, which is the smoothed form.
MAX_RANDOM_ROWS = 2_000
_USUAL_DRAWS = 999


@dataclass(frozen=True, eq=False)
class Plan(Generic[T_co]):
    """Work that has been checked and decided, but not yet done. `plan` makes one.

    Attributes
    ----------
    seconds : float
        How long `run` will take on two cores, to a factor of about three.
    choices : mapping
        What each "auto" became, under the name of its option.
    """

    seconds: float
    _work: Callable[[Progress], T_co] = field(repr=False)
    choices: Mapping[str, str] = field(default_factory=dict)

    def run(self, progress: Progress | None = None) -> T_co:
        """Do the work, and return what the planned function returns."""
        return self._work(progress or no_progress)


_PLANNERS: dict[Callable[..., Any], Callable[..., Plan[Any]]] = {}


def plannable(planner: Callable[P, Plan[T]]) -> Callable[P, T]:
    """Makes a function that runs the plan at once. `plan` gets the plan itself."""

    @wraps(planner)
    def function(*args: P.args, **kwargs: P.kwargs) -> T:
        progress: Any = kwargs.get("progress")
        return planner(*args, **kwargs).run(progress)

    signature = inspect.signature(planner)
    (result,) = get_args(signature.return_annotation)
    function.__dict__["__signature__"] = signature.replace(return_annotation=result)
    _PLANNERS[function] = planner
    return function


def plan(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Plan[T]:
    """Check a call and forecast its time, without yet doing the long part of it.

    `function` is a test, `BeastResult.with_threshold`, `sensitivity`, `within_strata`,
    `other_tests`, `screen` or `drivers`, and the other arguments are its own. A test's plan ranks
    the rows, which `run` does not repeat.

    Examples
    --------
    >>> from beast_core import beast
    >>> planned = plan(beast, range(64), range(64), rng=0)
    >>> planned.seconds < 1, planned.choices["subsampling"], planned.run().pvalue
    (True, 'random', 0.001)
    """
    if function not in _PLANNERS:
        raise InputError(f"function must be one of {', '.join(f.__name__ for f in _PLANNERS)}.")
    return _PLANNERS[function](*args, **kwargs)


def default_threshold(n: int, n_variables: int, depth: int) -> float:
    """λ = √(pD·ln 2 / 8n), as in Sections 5.1 and 5.2 of the paper."""
    n, depth = check_whole("n", n, 1, 2**63), check_whole("depth", depth, 1, MAX_BITS)
    return _threshold(n, check_whole("n_variables", n_variables, 0, 2**63) * depth)


def grid_threshold(n: int, grid: Grid) -> float:
    """`default_threshold`, where pD is the binary logarithm of the number of interactions."""
    return _threshold(n, sum(map(math.log2, grid.shape)))


def _threshold(n: int, bits: float) -> float:
    return math.sqrt(bits * math.log(2) / (8 * n))


def default_subsample_size(n: int, depth: int) -> int:
    """3n/16, rounded half up to a multiple of 2^D, so that a subsample fills its cells evenly.

    For n = 128 that is the r = 24 of the paper's Section 5.1.
    """
    cells = 2**depth
    return min(n, cells * max(1, (3 * n + 8 * cells) // (16 * cells)))


def design_subsample_size(design: Design, depth: int) -> int:
    """n/12 where something was fitted, whose error blurs the fine cuts anyway."""
    rows = design.n if design.is_exchangeable else max(4 * design.n // 9, 2**depth)
    return default_subsample_size(rows, depth)


def choose_form(design: Design, depth: int, subsampling: str, null: str) -> str:
    if null == "gaussian":
        obstacle = design.sampler.gaussian_obstacle(design.grid(depth))
        if subsampling == "random":
            obstacle = "it needs the smoothed form"
        if obstacle:
            why = f"does not apply here: {obstacle}."
            raise InputError(
                f"null='gaussian' {why} Use 'resample'.",
                plain=f"The Gaussian null distribution {why} Choose Auto or Resample.",
            )
        return "smoothed"
    if subsampling == "random" and design.has_categories:
        raise InputError(
            "The random form ranks each subsample afresh, and a category has no ranks. "
            "Use the smoothed form."
        )
    if subsampling == "random" and not design.is_exchangeable:
        raise InputError(
            "The random form needs permutations, or a stated distribution of values that are not "
            "rounded. This design has neither. Use the smoothed form."
        )
    if subsampling != "auto":
        return subsampling
    if design.n > MAX_RANDOM_ROWS or design.has_categories or not design.is_exchangeable:
        return "smoothed"
    tied = design.sampler.ranks_afresh and any(
        ranks.has_heavy_ties(depth) for ranks in design.ranks
    )
    return "smoothed" if tied else "random"


def choose_draws(design: Design, layers: Sequence[Expansion], null: str) -> Draws:
    """For the smoothed form, whose first layer is the hard signs."""
    resampled = design.sampler.resampled(layers)
    if null == "resample" or design.sampler.gaussian_obstacle(layers[0].grid):
        return resampled
    gaussian = design.sampler.gaussian(layers)
    # Its draws cost something for each stratum, and more with each further group.
    is_plain = design.sampler.has_exact_tails
    pays = is_plain or gaussian.seconds(_USUAL_DRAWS) < resampled.seconds(_USUAL_DRAWS)
    return gaussian if null == "gaussian" or (pays and not gaussian.notes) else resampled
