"""The scales that the adaptive test searches, and the score of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from beast_core._design.design import Design
from beast_core._expansion.grid import Grid, outer
from beast_core._inference import adaptive_curves as curves
from beast_core._inference.adaptive_curves import Curves
from beast_core._sample.sample import category_bits
from beast_core._types import Bools, Floats

# Beyond this, cells stand in for ranks, which saves a pass over the rows for each scale.
MAX_SHORT_ROWS = 2_000

# These four and the scales were chosen by simulation; power is flat around them.
_GROWTH = 0.3  # an effect of variance τ² has a Bayes factor like exp(z² · τ² / (2 + 2τ²))
_TOTAL_WEIGHT = 4.0
_MATCHED_WEIGHT = 3.0
_CATEGORY_GROWTH = 0.45

_PLAIN_ORDER = 3  # beyond this many variables, each one more halves the weight
_LINEAR_FROM = 40.0  # from here log(1 + exp(t)) is t in floating point
# Relative to the largest. Ties have erased such an interaction, and its z would be 0/0.
_NO_VARIANCE = 1e-12


@dataclass(frozen=True)
class Scale:
    """Interactions down to a depth, smoothed as by subsamples of a size."""

    name: str
    depth: int
    subsample_size: int
    decay: float  # a variable's part of a weight falls as (sign changes)^−decay
    growth: float = _GROWTH
    weight: float = 1  # in the mean of the scales' evidence
    curves: tuple[Curves, ...] = ()  # per variable, in the place of its signs
    priors: tuple[tuple[float, ...], ...] = ()  # per variable, in the place of the usual weights
    trend: int | None = None  # the variable that a wave of the other moves up and down


# Large subsamples hardly damp the fine bits, so there the weights must do it.
_COARSE, _MEDIUM = Scale("coarse", 2, 4, 0), Scale("medium", 3, 16, 0)
_FINE, _SHARP = Scale("fine", 4, 64, 0.5), Scale("sharp", 6, 256, 0.5)

# Entry k weights cos(πku). Slower waves are left to the other scales, and fast ones fade as 1/k².
_WAVE_PRIOR = (0, 0, 0, 0, *(0.6 * min(1, 18 / k) ** 2 for k in range(4, 32)))
_SLOW_PRIOR = (0, 1, 0.2, 0)
_MANY_ROWS = 500  # from here a wide gap in the copula is found anyway, so bumps are narrower
_FEWEST_VALUES = 16  # for curves to say more than signs


def choose_scales(design: Design) -> list[Scale]:
    """Coarsest first. They follow from the table's size alone, so no type I error is spent."""
    n, p, of_categories = design.n, len(design.ranks), category_bits(design.sample.variables)
    if len(of_categories) == p:
        return [replace(_COARSE, depth=1)]  # categories have nothing to smooth
    long_pair = n > MAX_SHORT_ROWS and len(design.question.groups) == 2
    affordable = {1: 6, 2: 5 if long_pair else 4}.get(p, 3)
    bits_left = int(design.max_bits - sum(of_categories))
    deepest = min(affordable, bits_left // (p - len(of_categories)), n.bit_length() - 1)
    wanted = [_COARSE, _MEDIUM]
    if deepest >= _MEDIUM.depth:
        wanted.append(_FINE)
    if n >= (MAX_SHORT_ROWS if of_categories else _SHARP.subsample_size):
        wanted.append(_SHARP)
    if not design.is_exchangeable:  # what was fitted blurs fine cuts, and leaves the tails
        wanted = [replace(s, depth=_SHARP.depth) if s is _FINE and p == 1 else s for s in wanted]
        wanted[0] = replace(_COARSE, weight=2)
    if of_categories:  # groups mostly differ in level or spread, and a few of them stand out
        wanted = [
            replace(s, growth=_CATEGORY_GROWTH, weight=2 if s in wanted[:2] else 1) for s in wanted
        ]
    scales: dict[tuple[int, int], Scale] = {}
    for scale in wanted:
        depth, size = min(scale.depth, deepest), min(scale.subsample_size, n)
        scales.setdefault((depth, size), replace(scale, depth=depth, subsample_size=size))
    return [*scales.values(), *_of_curves(design, deepest)]


def _of_curves(design: Design, deepest: int) -> list[Scale]:
    """Scales of smooth functions of the ranks. A depth here only says which Λ is reported.

    Tails, bumps and waves rest on few rows, and so need an exact null. All weights were chosen by
    simulation.
    """
    n, p, sampler = design.n, len(design.ranks), design.sampler
    ranked = sampler.ranks_afresh and not design.has_categories
    if not ranked or p > _PLAIN_ORDER or design.sample.distinct.min() < _FEWEST_VALUES:
        return []
    scale = partial(Scale, depth=2, subsample_size=n, decay=0)
    found = [scale("quadratic", curves=(curves.quadratic,) * p)]
    if p > 2:
        return found
    linear = scale("linear", curves=(curves.linear,) * 2)
    if not design.is_exchangeable:
        return [*found, linear]
    bumps, count, bump_weight = curves.wide_bumps, 7, 0.75
    if n >= _MANY_ROWS:  # the other scales then have power to spare
        bumps, count, bump_weight = curves.narrow_bumps, 15, 1.5
        found.append(replace(linear, weight=4))
    bump_prior = (0, *[0.49 / count] * count)
    local = partial(scale, depth=3, growth=0.45, weight=bump_weight)
    wave = partial(scale, depth=deepest, growth=0.33)
    waves, wave_priors = (curves.waves, curves.slow_waves), (_WAVE_PRIOR, _SLOW_PRIOR)
    return [
        *found,
        scale("tail", decay=0.5, growth=0.35, curves=(curves.normal_scores,) * 2),
        local("local", curves=(bumps, bumps), priors=(bump_prior, bump_prior)),
        wave("x-wave", curves=waves, priors=wave_priors, trend=1),
        wave("y-wave", curves=waves[::-1], priors=wave_priors[::-1], trend=0),
    ]


def smooths_cells(n: int, scales: Sequence[Scale]) -> bool:
    """Whether to smooth the finest cells instead of the ranks.

    That takes one pass over the rows for all scales, and loses little with eight cells or more.
    """
    return n > MAX_SHORT_ROWS and max(scale.depth for scale in scales) >= _MEDIUM.depth


class Scorer:
    """Scores one scale by Σ log(1 + w·exp(growth · z²)), over its tested interactions.

    That is, up to a constant, the log Bayes factor if each interaction is active by its own
    small chance. One large z and several moderate ones both raise it.
    """

    def __init__(
        self, scale: Scale, grid: Grid, spreads: Sequence[Floats], variance: Floats, design: Design
    ) -> None:
        """`spreads` has each variable's variance per mask, and `variance` each mean sign's."""
        usable = design.question.tested(grid) & (variance > _NO_VARIANCE * variance.max())
        unordered = design.sample.distinct == 2
        unordered[list(grid.categories)] = True
        if scale.priors:
            weights = outer(list(map(np.array, scale.priors))) * usable
        else:
            weights = _weights(scale, grid, spreads, usable, unordered)
        self.grid, self._growth = grid, scale.growth
        self.columns = np.flatnonzero(weights)
        self.log_weights = np.log(weights[self.columns])
        self._errors = np.sqrt(variance[self.columns])

    def z(self, means: Floats) -> Floats:
        """(..., columns), from the mean signs of all interactions."""
        return means.take(self.columns, axis=-1) / self._errors

    def score(self, means: Floats) -> Floats:
        # In place, and several times faster than np.logaddexp.
        exponents = self.z(means)
        exponents *= exponents
        exponents *= self._growth
        exponents += self.log_weights
        terms = np.minimum(exponents, _LINEAR_FROM)
        np.log1p(np.exp(terms, out=terms), out=terms)
        return np.asarray(np.maximum(terms, exponents, out=terms).sum(axis=-1))


def _weights(
    scale: Scale, grid: Grid, spreads: Sequence[Floats], usable: Bools, unordered: Bools
) -> Floats:
    """Simple patterns weigh more: few variables, few sign changes, much left after smoothing."""
    changes = [basis.changes.astype(float) for basis in grid.bases]

    def over_variables(join: np.ufunc, parts: Sequence[Floats]) -> Floats:
        return reduce(lambda left, right: join.outer(left, right).ravel(), parts)

    pairs = zip(changes, spreads, strict=True)
    parts = [np.where(c > 0, s / np.maximum(c, 1) ** scale.decay, 1) for c, s in pairs]
    # A common cause tends to show at the same frequency in every variable that has an order.
    ordered = [c * ~no for c, no in zip(changes, unordered, strict=True)]
    fewest = over_variables(np.minimum, [np.where(c > 0, c, np.inf) for c in ordered])
    matched = (over_variables(np.maximum, ordered) == fewest) | np.isinf(fewest)
    weights = over_variables(np.multiply, parts) * usable * np.where(matched, _MATCHED_WEIGHT, 1)

    # Most interactions use most variables, and would drown the few that use two.
    order = over_variables(np.add, [np.sign(c) for c in changes]).astype(int)
    totals = np.bincount(order, weights)
    shares = (totals > 0) * 0.5 ** np.maximum(np.arange(len(totals)) - _PLAIN_ORDER, 0)
    factors = np.divide(shares, totals * shares.sum(), out=np.zeros(len(totals)), where=totals > 0)
    return np.asarray(_TOTAL_WEIGHT * weights * factors[order])
