"""The search for pairs that act together, in what an additive model leaves."""

import numpy as np

from beast_core._adjustment.least_squares import Adjustment
from beast_core._batches import slices
from beast_core._drivers.model import AdditiveModel, Key, score_pvalue
from beast_core._drivers.search import LEAST_SHARE, DriverSearch, Terms
from beast_core._expansion.grid import outer
from beast_core._types import Floats

_TRIED_PAIRS = 8  # of the largest products, in one step
# Each pair adds a surface to the model, and more than these could not be read.
MOST_PAIRS = 6
# A pair whose quick score is below this is far from passing the correction for all pairs.
_HOPELESS_Z = 2.5
_PAIR_LEVEL = 0.5  # of the level. Products have longer tails than their test assumes
_CONFIRMING = 0.02  # of the level, for a pair's further tests
_ROWS_AT_ONCE = 8_192


def with_pairs(
    search: DriverSearch, model: AdditiveModel
) -> tuple[AdditiveModel, dict[Key, float]]:
    """With each pair's p-value."""
    pvalues: dict[Key, float] = {}
    for _ in range(MOST_PAIRS):
        found = (
            search.factors and search.has_room(model) and _next_pair(search, search.factors, model)
        )
        if not found:
            break
        model, pair, pvalue = found
        pvalues.setdefault(pair, pvalue)
    return model, pvalues


def _next_pair(
    search: DriverSearch, factors: Terms, model: AdditiveModel
) -> tuple[AdditiveModel, Key, float] | None:
    """The best products of two factors are tested again, beyond both columns' own effects."""
    owners, residuals = factors.owners, search.outcome.residuals(model.adjustment)
    is_pair = owners[:, None] < owners
    sizes = is_pair * np.max([_product_sizes(search, factors.values, r) for r in residuals.T], 0)
    for place in np.argsort(-sizes, axis=None, kind="stable")[:_TRIED_PAIRS]:
        a, b = divmod(int(place), len(owners))
        if sizes[a, b] < _HOPELESS_Z:
            break
        search.tick()
        pair, both = (int(owners[a]), int(owners[b])), model
        for j in (j for j in pair if j not in model.columns):
            both = both.plus((j,), search.terms[j])
        left = residuals if both is model else search.outcome.residuals(both.adjustment)
        term = factors.values[:, [a]] * factors.values[:, [b]]
        pvalue = score_pvalue(term, both.adjustment, left, search.clusters)
        is_significant = pvalue * is_pair.sum() <= _PAIR_LEVEL * search.level
        if not (is_significant and _is_confirmed(search, term, pair, both)):
            continue
        sides = [
            _surface(search, j, k - factors.starts[j]) for j, k in zip(pair, (a, b), strict=True)
        ]
        larger = both.plus(pair, outer(sides))
        if _gain(search, left, larger.adjustment) >= LEAST_SHARE:
            return larger, pair, pvalue
    return None


def _is_confirmed(search: DriverSearch, term: Floats, pair: Key, model: AdditiveModel) -> bool:
    """On a long table, small errors in two curves or in the link would pass for a pair."""
    finer = model.adjustment
    for j in pair:
        finer = finer.extended(search.columns[j].fine_terms().astype(float))
    return all(
        score_pvalue(term, finer, residuals, search.clusters) <= _CONFIRMING * search.level
        for residuals in search.outcome.other_residuals(finer, term.astype(float))
    )


def _gain(search: DriverSearch, residuals: Floats, model: Adjustment) -> float:
    return (
        search.variation(residuals) - search.variation(model.residual(residuals))
    ) / search.total


def _surface(search: DriverSearch, j: int, factor: int) -> Floats:
    """Richer than what was tested, or related columns would pair up in what it misses."""
    factors = search.columns[j].factors(3)
    return factors if search.columns[j].has_trend else factors[:, [factor]]


def _product_sizes(search: DriverSearch, factors: Floats, residuals: Floats) -> Floats:
    """|Z| of every product of two factors, as if the rows were independent."""
    scores = (search.weights * residuals).astype(np.float32)
    squares = np.maximum(scores**2, np.mean(scores**2) / 2)
    sums, variances = np.zeros((2, factors.shape[1], factors.shape[1]))
    for rows in slices(len(factors), _ROWS_AT_ONCE):
        search.tick()
        part = factors[rows]
        sums += (part.T * scores[rows]) @ part
        variances += (part.T**2 * squares[rows]) @ part**2
    return np.asarray(np.abs(sums) / np.sqrt(variances + 1e-12))
