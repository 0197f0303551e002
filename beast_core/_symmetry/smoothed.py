"""The smoothed form: products of expected signs stand in for random subsamples."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from beast_core._batches import BATCH_ELEMENTS
from beast_core._expansion import to_symmetry
from beast_core._hypothesis import Hypothesis
from beast_core._symmetry import signs
from beast_core._symmetry.products import Layer
from beast_core._symmetry.statistics import Ranked, Symmetry, count_symmetry, whole_symmetry
from beast_core._types import Floats, Tick


class Smoother:
    """Makes the layers of signs of one ranked sample at one depth."""

    def __init__(self, ranked: Ranked, depth: int, tick: Tick) -> None:
        self._ranked, self._depth, self._tick = ranked, depth, tick
        self._blocks = [signs.make_blocks(ranks, depth) for ranks in ranked.ranks]
        self._hard = self._expected_signs(ranked.sample.n)

    def layer(self, subsample_size: int | None = None) -> Layer:
        """Expected signs under subsamples of this size; by default the hard signs."""
        tables = self._hard if subsample_size is None else self._expected_signs(subsample_size)
        return self._layer(list(map(signs.standardise, tables, self._hard, self._blocks)))

    @cached_property
    def symmetry(self) -> Symmetry:
        if not any(map(signs.lies_on_cut, self._hard)):
            return count_symmetry(self._ranked, self._depth)
        whole = self._layer(list(map(signs.whole_signs, self._hard, self._blocks)))
        return whole_symmetry(self._ranked, self._depth, whole, self._tick)

    def _expected_signs(self, subsample_size: int) -> list[Floats]:
        self._tick()
        return [signs.expected_signs(b, self._depth, subsample_size) for b in self._blocks]

    def _layer(self, tables: Sequence[Floats]) -> Layer:
        return Layer([blocks.code for blocks in self._blocks], tables)


class Permuted:
    """Layers of signs under permutations. Layers may differ in depth."""

    def __init__(self, hypothesis: Hypothesis, layers: Sequence[Layer], tick: Tick) -> None:
        self._hypothesis, self._layers = hypothesis, layers
        self._expected = [self._centring(layer, tick) for layer in layers]
        self.batch_size = min(layer.batch_size() for layer in layers)

    def observed(self, tick: Tick) -> list[Floats]:
        return self._centre([layer.observed(tick) for layer in self._layers])

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        permutations = self._hypothesis.permutations(rng, count)
        return self._centre([layer.permuted(permutations, tick) for layer in self._layers])

    def _centring(self, layer: Layer, tick: Tick) -> Floats:
        centred = self._hypothesis.centred(layer.tables[0].shape[1].bit_length() - 1)
        if not centred.any():
            return np.zeros(len(centred))
        return centred * layer.null_means(self._hypothesis, tick)

    def _centre(self, means: Sequence[Floats]) -> list[Floats]:
        return [mean - expected for mean, expected in zip(means, self._expected, strict=True)]


class Multinomial:
    """Known margins: nothing is ranked, so S̄* is S̄, and null counts cost nothing in n."""

    def __init__(self, symmetry: Symmetry) -> None:
        self._sums, self._n = symmetry.sums, symmetry.ranked.sample.n
        self.batch_size = max(1, BATCH_ELEMENTS // len(self._sums))

    def observed(self, tick: Tick) -> list[Floats]:
        return [self._sums / self._n] * 2

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        chances = np.full(len(self._sums), 1 / len(self._sums))
        return [to_symmetry(rng.multinomial(self._n, chances, count) / self._n)] * 2
