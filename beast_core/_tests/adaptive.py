"""The adaptive BEAST: one test over several scales, which pays for its own search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp
from scipy.stats import rankdata

from beast_core._batches import draw_seed, no_progress, no_tick, run_batches
from beast_core._errors import check_rng, check_whole
from beast_core._expansion import interaction_at
from beast_core._sample.cautions import cautions
from beast_core._sample.margins import Cdf
from beast_core._sample.sample import MAX_BITS, make_sample
from beast_core._symmetry.smoothed import Multinomial, Smoother
from beast_core._symmetry.source import Source
from beast_core._symmetry.statistics import Ranked, count_symmetry
from beast_core._tests import forms
from beast_core._tests.cost import beast_seconds
from beast_core._tests.result import ResampledResult, first_largest, largest_z, resampled_pvalue
from beast_core._types import Data, Floats, Progress, Seed, Tick


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveResult(ResampledResult):
    """The outcome of `adaptive_beast`."""

    def _settings(self) -> str:
        return f"Adaptive BEAST, strongest at depth {self.depth}, {self._draws()}"


class _Search:
    def __init__(self, ranked: Ranked, tick: Tick) -> None:
        n, hypothesis = ranked.sample.n, ranked.hypothesis
        depth = min(3, MAX_BITS // hypothesis.n_variables)
        self.source: Source
        if hypothesis.known_margins:
            self.symmetry = count_symmetry(ranked, depth)
            self.source, self.null = Multinomial(self.symmetry), "resample"
            self.variances = [np.ones(len(self.symmetry.tested))]
            return
        smoother = Smoother(ranked, depth, tick)
        self.symmetry = smoother.symmetry
        soft = [smoother.layer(min(n, size)) for size in (8, 64)]
        layers = [smoother.layer(), *soft, *filter(None, [self.symmetry.whole])]
        self.source, self.null, _ = forms.choose_null(hypothesis, depth, layers, "auto", tick)
        squares = [type(s)(s.codes, [t**2 for t in s.tables]) for s in soft]
        self.variances = [s.null_means(hypothesis, tick)[self.symmetry.tested] for s in squares]

    def scores(self, means: Sequence[Floats]) -> Floats:
        n, columns = self.symmetry.ranked.sample.n, self.symmetry.tested
        parts = (
            logsumexp(0.4 * n * mean[..., columns] ** 2 / (v + 1e-12), b=v + 1e-12, axis=-1)
            for mean, v in zip(means[1:], self.variances, strict=False)
        )
        return np.column_stack(list(parts))

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        means = self.source.draw(rng, count, tick)
        counted = means[0 if self.symmetry.whole is None else -1]
        return [self.scores(means), largest_z(self.symmetry, counted)]

    def simulate(self, count: int, seed: int, progress: Progress) -> list[Floats]:
        batches = run_batches(self.draw, count, self.source.batch_size, seed, progress)
        return list(map(np.concatenate, zip(*batches, strict=True)))


def _combine(observed: Floats, null: Floats) -> Floats:
    scores = np.vstack([observed, null]).round(9)
    return np.asarray((len(scores) / rankdata(-scores, "max", axis=0)).mean(axis=1))


def adaptive_beast(
    *groups: Data,
    cdf: Cdf | None = None,
    strata: Data = None,
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
) -> AdaptiveResult:
    """Test as `beast` does, but search the scales instead of taking a depth and a threshold."""
    n_resamples = check_whole("n_resamples", n_resamples, 1, forms.MAX_RESAMPLES)
    generator, report = check_rng(rng), progress or no_progress
    sample = make_sample(groups, cdf, strata, 1)

    def tick() -> None:
        report(0, n_resamples)

    ranked = Ranked.of(sample, generator, tick)
    search = _Search(ranked, tick)
    null, largest = search.simulate(n_resamples, draw_seed(generator), report)
    combined = _combine(search.scores(search.source.observed(tick)), null)
    symmetry = search.symmetry
    selected = int(symmetry.distinct[first_largest(np.abs(symmetry.z[symmetry.distinct]))])
    return AdaptiveResult(
        statistic=float(combined[0]),
        pvalue=float(resampled_pvalue(combined[0], combined[1:])),
        n=sample.n,
        interaction=interaction_at(selected, symmetry.n_variables, symmetry.depth),
        depth=symmetry.depth,
        notes=tuple(cautions(sample, ranked.ranks, symmetry.depth, sample.margins is None)),
        null=search.null,
        n_resamples=n_resamples,
        null_distribution=combined[1:],
        _symmetry=symmetry,
        _null_largest_z=largest,
    )


def shared_null_test(n: int, n_resamples: int, rng: Seed) -> Callable[[Data, Data], float]:
    """The p-value of `adaptive_beast` for two columns of n rows without ties, from one null."""
    generator = check_rng(rng)

    def search(x: Data, y: Data) -> _Search:
        return _Search(Ranked.of(make_sample((x, y), None, None, 1), generator), no_tick)

    rows = np.arange(n)
    null, _ = search(rows, rows).simulate(n_resamples, draw_seed(generator), no_progress)

    def pvalue(x: Data, y: Data) -> float:
        found = search(x, y)
        combined = _combine(found.scores(found.source.observed(no_tick)), null)
        return float(resampled_pvalue(combined[0], combined[1:]))

    return pvalue


def adaptive_seconds(
    n: int, group_sizes: Sequence[int], *, stratified: bool, n_resamples: int
) -> float:
    """A rough forecast of the run time."""
    return 2 * beast_seconds(
        n,
        group_sizes,
        stratified=stratified,
        depth=max(1, min(3, MAX_BITS // sum(group_sizes))),
        n_subsamples=1,
        subsample_size=None,
        subsampling="smoothed",
        null="auto",
        n_resamples=n_resamples,
    )
