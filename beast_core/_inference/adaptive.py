"""The adaptive BEAST: one test over several scales, which pays for its own search."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd
import scipy

from beast_core._batches import no_progress, no_tick, ticking
from beast_core._design.design import Design, designs_of
from beast_core._design.keywords import DesignKeywords, takes_design_keywords
from beast_core._diagnosis.notes import design_notes
from beast_core._errors import check_whole
from beast_core._expansion.interaction import Interaction
from beast_core._inference.adaptive_scales import Scorer
from beast_core._inference.adaptive_search import Layout, ScaleSearch
from beast_core._inference.parts import joined
from beast_core._inference.plan import Plan, plannable
from beast_core._inference.result import ResampledResult, first_largest, resampled_pvalue
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Data, Floats, Progress, Seed, Tick
from beast_core.limits import MAX_RESAMPLES


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveResult(ResampledResult):
    """The outcome of `adaptive_beast`: a `Result`, with the scales that were searched.

    Attributes
    ----------
    statistic : float
        The logarithm of the scales' mean evidence, where evidence is 1/p.
    scale : str
        The scale that carries the evidence. `depth` and `interaction` belong to it.
    scales : DataFrame
        Each scale by name, with ``depth``, ``subsample_size``, ``score`` and its own ``pvalue``.
        These p-values do not allow for the search, so the smallest is not a valid one.
    null : {"resample", "gaussian"}
    n_resamples : int
    null_distribution : ndarray
        The statistic of each resample.
    interactions : DataFrame
        Those down to `depth`. The corrected p-values allow for every depth that was searched.
    """

    scale: str
    scales: pd.DataFrame = field(kw_only=True)

    @property
    def description(self) -> str:
        size = self.scales["subsample_size"][self.scale]
        smoothed = f", r = {size}" if size < self.n else ""
        return (
            f"Adaptive BEAST, shown at the {self.scale} scale (depth {self.depth}{smoothed}) "
            f"of {len(self.scales)} searched, {self._draws()}"
        )

    def _on(self, design: Design) -> Plan["AdaptiveResult"]:
        return _plan_on(design, self.n_resamples, no_tick)


@plannable
@takes_design_keywords
def adaptive_beast(
    *groups: Data,
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
    **design: Unpack[DesignKeywords],
) -> Plan[AdaptiveResult]:
    """Test what `beast` tests, at several scales at once, with no depth or threshold to choose.

    Every resample goes through the same search as the data, so the p-value allows for it.

    Parameters
    ----------
    *groups, **design
        As for `beast`. There may be up to 18 variables. Tied rows are kept together.
    n_resamples, rng, progress
        As for `beast`.

    Returns
    -------
    AdaptiveResult

    Raises
    ------
    InputError
        If a column or an option cannot be used.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(size=128)
    >>> result = adaptive_beast(x, np.sin(8 * np.pi * x) + rng.normal(0, 0.3, 128), rng=0)
    >>> result.pvalue, result.scale, str(result.interaction)
    (0.001, 'fine', '0011-1000')
    """
    n_resamples = check_whole("n_resamples", n_resamples, 1, MAX_RESAMPLES)
    tick = ticking(progress, n_resamples)
    parts = designs_of(groups, 1, rng, tick, **design)
    return joined([_plan_on(part, n_resamples, tick) for part in parts])


def _plan_on(design: Design, n_resamples: int, tick: Tick) -> Plan[AdaptiveResult]:
    layout = Layout(design, tick)
    work = partial(_search, layout, n_resamples)
    return Plan(layout.draws.seconds(n_resamples), work, {"null": layout.draws.name})


def _search(layout: Layout, n_resamples: int, progress: Progress) -> AdaptiveResult:
    design, tick = layout.design, ticking(progress, n_resamples)
    search = ScaleSearch(layout, tick)
    means = search.observed(tick)
    null_scores, null_largest_z = search.simulate(n_resamples, design.seed, progress)
    scores = np.vstack([search.scores(means), null_scores])
    places = _places(scores)
    evidence = _evidence(scores, places)
    combined, pvalues = _combine(evidence, search), places[0] / len(scores)

    leader = first_largest(evidence[0])
    shown, interaction = _coarsest_view(
        search, pvalues, leader, _strongest(search, leader, means[leader])
    )
    table = pd.DataFrame(search.scales).set_index("name").rename_axis("scale")
    # Notes speak of a depth that the rows can fill, as the caller has none to lower.
    noted_depth = int(np.clip(np.log2(design.n / 5), 1, 3))
    return AdaptiveResult(
        statistic=float(combined[0]),
        pvalue=float(resampled_pvalue(combined[0], combined[1:])),
        n=design.n,
        interaction=interaction,
        depth=interaction.depth,
        notes=design_notes(design, noted_depth, True, search.symmetry.z[search.symmetry.tested]),
        null=layout.draws.name,
        n_resamples=n_resamples,
        null_distribution=combined[1:],
        scale=search.scales[shown].name,
        scales=table[["depth", "subsample_size"]].assign(score=scores[0], pvalue=pvalues),
        _symmetry=search.symmetry_at(interaction.depth),
        _null_largest_z=null_largest_z,
    )


def _places(scores: Floats) -> Floats:
    """At each scale, how many rows score at least as high as each row, itself included."""
    return np.asarray(scipy.stats.rankdata(-scores, "max", axis=0))


def _evidence(scores: Floats, places: Floats) -> Floats:
    """log(1/p) for each row and scale. The data are a row like any other."""
    # Every scale has a first row. Without credit for its lead, data that are far ahead at one
    # scale would only tie with the resamples that chance put first at the others.
    # Among few subjects the same signs are drawn again, so the first row can come several times.
    second = np.where(scores < scores.max(axis=0), scores, scores.min(axis=0)).max(axis=0)
    lead = np.maximum(scores - second, 0)
    return np.asarray(lead + np.log(len(scores) / places))


def _combine(evidence: Floats, search: ScaleSearch) -> Floats:
    weights = np.array([scale.weight for scale in search.scales])
    return np.asarray(np.logaddexp.reduce(evidence + np.log(weights / weights.sum()), axis=1))


def _strongest(search: ScaleSearch, scale: int, means: Floats) -> Interaction:
    """The likeliest interaction of a scale. As in BEAST, the plain counts must agree."""
    scorer, symmetry = search.scorers[scale], search.symmetry_at(search.scales[scale].depth)
    if search.scales[scale].curves:
        return _counted(symmetry, search.scales[scale].trend, scorer, means)
    strength = np.full(len(means), -np.inf)
    smoothed, counted = scorer.z(means), symmetry.z[scorer.columns]
    agreement = smoothed * counted
    if any(variable.unordered for variable in symmetry.design.sample.variables):
        # Smoothing lets an intricate sign borrow a group's tails, and then hide a plain spread.
        agreement = np.minimum(agreement, counted**2)
    strength[scorer.columns] = scorer.log_weights + agreement / 2
    index = int(symmetry.distinct[first_largest(strength[symmetry.distinct])])
    return symmetry.grid.interaction(index)


def _counted(symmetry: Symmetry, trend: int | None, scorer: Scorer, means: Floats) -> Interaction:
    """Curves are no interactions, so the plain counts choose: a simple one, or the wave's own."""
    changes = symmetry.sign_changes(symmetry.distinct)
    cost = np.log(np.maximum(changes, 1)).sum(axis=1)
    if trend is not None:
        # A cosine's column is its number of sign changes.
        by_column = np.bincount(scorer.grid.split(scorer.columns)[1 - trend], scorer.z(means) ** 2)
        peak = np.convolve(by_column, [0.5, 1, 0.5], "same").argmax()
        away = np.abs(changes[:, 1 - trend] - min(peak, changes[:, 1 - trend].max()))
        cost = np.where(changes[:, trend] > 1, 10, 0) + np.maximum(away - 1, 0)
    index = first_largest(symmetry.z[symmetry.distinct] ** 2 / 2 - cost)
    return symmetry.grid.interaction(int(symmetry.distinct[index]))


def _coarsest_view(
    search: ScaleSearch, pvalues: Floats, leader: int, interaction: Interaction
) -> tuple[int, Interaction]:
    """The first scale that holds the interaction and is as significant as the leader."""
    grid = search.symmetry_at(search.scales[leader].depth).grid
    needed = grid.depths(np.array(grid.index(interaction)))
    for k, scale in enumerate(search.scales[:leader]):
        if pvalues[k] <= pvalues[leader] and needed <= scale.depth and not scale.curves:
            masks = (
                m if j in grid.categories else (m << scale.depth) >> interaction.depth
                for j, m in enumerate(interaction.masks)
            )
            return k, replace(interaction, masks=tuple(masks), depth=scale.depth)
    return leader, interaction


def shared_null_test(n: int, n_resamples: int, rng: Seed) -> Callable[[Data, Data], float]:
    """`adaptive_beast`'s p-value for any two columns of n rows without ties, from one null.

    Such columns differ only in how their ranks are paired, so they all have the same null.
    """
    rows = np.arange(n)
    layout = Layout(Design.of((rows, rows), 1, rng), no_tick)
    search = ScaleSearch(layout, no_tick)
    null_scores, _ = search.simulate(n_resamples, layout.design.seed, no_progress)
    null_places = _places(null_scores)

    def pvalue(x: Data, y: Data) -> float:
        pairing = np.argsort(np.argsort(np.asarray(y)[np.argsort(np.asarray(x))]))
        means = [layer.moved([None, pairing]).means(no_tick) for layer in layout.layers]
        observed = search.scores(means)
        # `_places` of all rows, without sorting the null again.
        places = np.vstack(
            [1 + (null_scores >= observed).sum(0), null_places + (observed >= null_scores)]
        )
        combined = _combine(_evidence(np.vstack([observed, null_scores]), places), search)
        return float(resampled_pvalue(combined[0], combined[1:]))

    return pvalue
