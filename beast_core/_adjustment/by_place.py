"""Sites as a series: in a random order, a site's past is its nearest earlier sites.

References
----------
Vecchia (1988) factors a field's likelihood in this way.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from beast_core._adjustment import by_covariates
from beast_core._adjustment.growth import room
from beast_core._adjustment.least_squares import Adjustment, Term, standardised
from beast_core._adjustment.past import grow_beyond_past
from beast_core._adjustment.responses import Responses
from beast_core._batches import in_threads, slices, thread_count
from beast_core._sample.conditions import Condition
from beast_core._types import Floats, Ints, Tick

# The nearest sites screen off the farther ones, as in Vecchia's approximation.
_NEIGHBOURS = 16
_SITES_AT_ONCE = 4_096  # with fewer, the threads mostly wait for each other
# Kriging rules from rough to smooth, which least squares then mixes: the power of the distance in
# the covariance, its range in mean distances to the neighbours, and the nugget.
_RULES = ((1, 3, 0.3), (1, 3, 0.01), (2, 3, 0.01), (2, 1, 0.01), (2, 1.5, 0.003))
# The weights of badly predicted sites come from a fit, and so each refit improves them.
_REFITS = 2
_QUADRATIC_FROM = 100  # sites, which leave room for curved effects of their loneliness
_JITTER = 1e-9  # of the extent, so that coinciding sites have random neighbours among them
_SAME_PLACE = 1e-4  # of the extent. Smaller distances tell nothing more


class Neighbours:
    """Each site's nearest earlier ones, with their weights under each kriging rule."""

    def __init__(self, points: Floats, rng: np.random.Generator, tick: Tick) -> None:
        n, order = len(points), rng.permutation(len(points))
        points = (points - points.mean(axis=0)) / np.ptp(points, axis=0).max()
        points = points + _JITTER * rng.standard_normal(points.shape)
        self._nearest = np.empty((n, _NEIGHBOURS), dtype=np.int32)
        self._nearest[order] = order[_nearest_earlier(points[order], tick)]
        self._weights = np.empty((n, _NEIGHBOURS, len(_RULES)), dtype=np.float32)
        loneliness = np.empty((n, 3))

        def krige(sites: slice, tick: Tick) -> None:
            tick()
            around = points[self._nearest[sites]] - points[sites, None]
            distances = np.linalg.norm(around, axis=2)
            usual = np.maximum(distances.mean(axis=1), 1e-300)
            self._weights[sites], variance = _kriging(around / usual[:, None, None])
            loneliness[sites] = np.column_stack([usual, distances[:, 0], variance]) + _SAME_PLACE

        for _ in in_threads(krige, slices(n, _SITES_AT_ONCE), tick, thread_count()):
            tick()
        # The first site has no past.
        self._weights[order[0]], loneliness[order[0]] = 0, loneliness.max(axis=0)
        logs = standardised(np.log(loneliness))
        self._sparseness = logs[:, 0].copy()
        # A site that is far from all earlier ones, or beyond their edge, is badly predicted in
        # every variable at once.
        terms = logs
        if n >= _QUADRATIC_FROM:
            first, second = np.triu_indices(logs.shape[1])
            terms = np.hstack([logs, logs[:, first] * logs[:, second]])
        self.loneliness = Adjustment.of_mean(n).extended(terms, Term("distances"))

    def predictors(self, values: Floats, count: int) -> Floats:
        kriged = np.empty((len(values), min(count, len(_RULES))))
        for sites in slices(len(values), _SITES_AT_ONCE):
            around = values[self._nearest[sites, None]]
            kriged[sites] = (around @ self._weights[sites, :, :count])[:, 0]
        # The best mix of the rules changes as the sites fill in.
        by_sparseness = (kriged[:, 1:] - kriged[:, :1]) * self._sparseness[:, None]
        return np.hstack([kriged, by_sparseness])[:, :count]

    def recent(self, values: Floats) -> Floats:
        return np.asarray(values[self._nearest].mean(axis=1))

    def new_part(self, level: Floats, adjustment: Adjustment) -> Floats:
        """Over its usual size, and fitted by weighted least squares.

        In a smooth field the first, lonely sites have far larger errors, and would decide the fit.
        """
        new = adjustment.residual(level)
        if not new.any():
            return new
        for _ in range(_REFITS):
            sizes = np.exp(self.loneliness.fitted(np.log(np.abs(new) + 0.1 * np.abs(new).mean())))
            sizes /= np.median(sizes)
            new = adjustment.weighted_residual(level, sizes**-2.0)
        return np.asarray(new / sizes)


def adjust_for_place(
    neighbours: Neighbours,
    conditions: Sequence[Condition],
    responses: Responses,
    groups: Ints,
    tick: Tick,
) -> tuple[Adjustment, list[int]]:
    """As `adjust_for`. Terms are judged on what each site's neighbours leave."""
    start = neighbours.loneliness
    begun = by_covariates.begin(conditions, responses, start)
    adjustment = begun.adjustment
    # The neighbours hold the covariates' effects too, which two variables would then share.
    effects = [each for covariate in begun.covariates for each in covariate.factors(2).T]
    if conditions:
        for _, has_scale, values in responses.on_scales():
            effects += list(adjustment.fitted(values[:, has_scale & responses.has_few_ties]).T)
    for effect in effects:
        if adjustment.width + len(_RULES) <= room(start):
            adjustment = adjustment.extended(neighbours.predictors(effect, len(_RULES)))
    if not conditions:
        return adjustment, []
    return grow_beyond_past(adjustment, begun.proposers(), neighbours, responses, groups, tick)


def _nearest_earlier(points: Floats, tick: Tick) -> Ints:
    """(sites, neighbours), nearest first. Where there are too few, the nearest fills in."""
    nearest, start = np.zeros((len(points), _NEIGHBOURS), dtype=np.int32), 1
    while start < len(points):
        tick()
        # At least four fifths of a tree's sites are earlier than any that asks it.
        end = min(max(start * 5 // 4, 2 * _NEIGHBOURS), len(points))
        tree = scipy.spatial.KDTree(points[:end], balanced_tree=False)
        asked = min(2 * _NEIGHBOURS, end)
        sites = tree.indices[tree.indices >= start]  # in the tree's order they are found faster
        found = np.asarray(tree.query(points[sites], asked, workers=thread_count())[1])
        is_later = found >= sites[:, None]
        first = np.argsort(is_later, axis=1, kind="stable")[:, :_NEIGHBOURS]
        found = np.take_along_axis(np.where(is_later, -1, found), first, axis=1)
        nearest[sites] = np.where(found < 0, np.maximum(found[:, :1], 0), found)
        start = end
    return nearest


def _kriging(around: Floats) -> tuple[Floats, Floats]:
    """From the neighbours' places relative to each site: (sites, neighbours, rules) of weights,
    and each site's error variance under the smoothest rule.
    """
    # With the sites last, each step is one long pass, and not a short one for every site.
    # Single precision moves a weight by far less than the choice of rule does.
    places = np.ascontiguousarray(around.T, dtype=np.float32)
    to_site = np.linalg.norm(places, axis=0)
    squares = sum((axis[:, None] - axis) ** 2 for axis in places)
    powers, weights = {1: np.sqrt(squares), 2: squares}, []
    for power, reach, nugget in _RULES:
        covariance = np.exp(powers[power] * -(reach**-power))
        covariance[np.diag_indices(_NEIGHBOURS)] += nugget
        with_site = np.exp(-((to_site / reach) ** power))
        simple, of_mean = _solved(covariance, np.stack([with_site, np.ones_like(with_site)]))
        # Ordinary kriging: the unknown local mean takes the weight that is missing from 1.
        weights.append(simple + (1 - simple.sum(axis=0)) * of_mean / of_mean.sum(axis=0))
        variance = np.maximum(1 - (simple * with_site).sum(axis=0), 0) + nugget
    return np.array(weights).T, variance


def _solved(covariance: Floats, sides: Floats) -> Floats:
    """Cholesky's method for (k, k, sites) and (sides, k, sites). LAPACK would go site by site."""
    size, factor = len(covariance), np.concatenate([covariance, sides])
    for j in range(size):  # the sides, as further rows, undergo the forward substitution
        factor[j:, j] -= np.einsum("iks,ks->is", factor[j:, :j], factor[j, :j])
        factor[j:, j] /= np.sqrt(factor[j, j])
    solved = factor[size:]
    for j in reversed(range(size)):
        solved[:, j] -= np.einsum("iks,ks->is", solved[:, j + 1 :], factor[j + 1 : size, j])
        solved[:, j] /= factor[j, j]
    return solved
