"""The best of several pairings of two series, and a null that allows for that search.

One score of broad patterns picks the pairing, so that all tests agree on it. Under the null the
pairings are close to independent. So each draw is the best of as many sets of random signs.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from beast_core._adjustment.least_squares import Adjustment, standardised
from beast_core._adjustment.responses import Responses
from beast_core._batches import no_tick
from beast_core._design.flips import Flips, residual_signs
from beast_core._design.question import Question
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.sample import Sample
from beast_core._types import Floats, Ints, Tick

_GROWTH = 0.45  # a pattern's Bayes factor grows as exp(0.45 z²) if its effect has 3 standard errors
_MOST_WITH_THREE_CONTRASTS = 4  # variables; more have too many products, and get their level alone


@dataclass(frozen=True, eq=False)
class BroadPatterns:
    """The products of each variable's level, spread and skew."""

    layer: Expansion
    priors: Floats  # of each product, and 0 for those within one group

    @classmethod
    def of(cls, sample: Sample, question: Question) -> "BroadPatterns":
        responses, width = Responses.of(sample.variables), len(sample.variables)
        depth = 2 if width <= _MOST_WITH_THREE_CONTRASTS else 1
        contrasts = responses.contrasts(responses.values, 2**depth - 1)
        tables, priors = [], []
        for j in range(width):
            tables.append(np.column_stack([np.ones(sample.n), standardised(contrasts[..., j].T)]))
            counts = np.arange(1, 2**depth)
            simpler_first = np.ones(len(counts)) if responses.is_category[j] else 1 / counts
            priors.append(np.append(1, simpler_first * (counts < sample.distinct[j])))
        layer = Expansion(Grid.of_bits(width, depth), [np.arange(sample.n)] * width, tables)
        tested = outer(priors) * question.tested(layer.grid)
        return cls(layer, tested / tested.sum())

    def evidence(self, sums: Floats, variances: Floats) -> Floats:
        """The log of the patterns' mean Bayes factor, along the last axis."""
        squares = sums**2 / np.maximum(variances, 1e-9)
        return np.asarray(special.logsumexp(_GROWTH * squares, axis=-1, b=self.priors))

    def by_lag(
        self, question: Question, adjustments: Sequence[Adjustment], max_lag: int, tick: Tick
    ) -> Floats:
        """The evidence where the second group follows the first by −max_lag to max_lag rows."""
        first, second = residual_signs(self.layer, question, adjustments, tick)
        squares, found = (first**2, second**2), []
        for lag in range(-max_lag, max_lag + 1):
            tick()
            early, late = paired_rows(len(first), lag)
            seen = (squares[0][early].T @ squares[1][late]).ravel()
            # As in `Flips`, rare values that never meet must not look certain.
            expected = outer([each.mean(axis=0) for each in squares]) * (len(first) - abs(lag))
            sums = (first[early].T @ second[late]).ravel()
            found.append(self.evidence(sums, np.maximum(seen, 0.9 * expected)))
        return np.array(found)


def paired_rows(n: int, lag: int) -> tuple[slice, slice]:
    """The first group's rows, and the second group's `lag` rows later."""
    return slice(max(-lag, 0), n - max(lag, 0)), slice(max(lag, 0), n + min(lag, 0))


class SearchedFlips(Flips):
    """`priors` are those of all the pairings, and `chosen` is that of the one in hand."""

    def __init__(
        self,
        sample: Sample,
        question: Question,
        adjustments: Sequence[Adjustment],
        leverage: Floats,
        priors: Floats,
        chosen: float,
    ) -> None:
        super().__init__(question, adjustments, leverage, sample.fingerprint)
        patterns = BroadPatterns.of(sample, question)
        self._pooled, self._evidence = self.pooled(patterns.layer, no_tick), patterns.evidence
        self._log_priors, self.search_factor = np.log(priors), float(priors.sum() / chosen)

    def draw_signs(self, rng: np.random.Generator, count: int, tick: Tick) -> Floats:
        """Each draw's winning signs."""
        pools, variances = self._pooled.pools, self._pooled.variances
        winners, best = np.zeros((count, len(pools))), np.full(count, -np.inf)
        for log_prior in self._log_priors:
            tick()
            signs = super().draw_signs(rng, count, tick)
            evidence = self._evidence(signs @ pools, variances) + log_prior
            wins = evidence > best
            winners[wins], best[wins] = signs[wins], evidence[wins]
        return winners

    @property
    def signs_seconds(self) -> float:
        return 2 * len(self._log_priors) * super().signs_seconds

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        return (self.search_factor * super().tails(signs, sums, centre, indexes)).clip(max=1)
