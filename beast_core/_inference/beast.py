"""The binary expansion adaptive symmetry test."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Unpack

import numpy as np

from beast_core._batches import no_tick, run_batches, stream, ticking
from beast_core._design.design import Design, designs_of
from beast_core._design.keywords import DesignKeywords, takes_design_keywords
from beast_core._design.sampler import Source
from beast_core._diagnosis.notes import design_notes
from beast_core._errors import check_choice, check_real, check_whole
from beast_core._inference import plan as plans
from beast_core._inference.parts import joined
from beast_core._inference.plan import Plan, plannable
from beast_core._inference.result import ResampledResult, first_largest, largest_z, resampled_pvalue
from beast_core._symmetry import subsampled
from beast_core._symmetry.smoothed import Smoother
from beast_core._symmetry.statistics import Symmetry
from beast_core._symmetry.subsampled import draw_subsamples
from beast_core._types import Data, Floats, Ints, Progress, Seed, Tick
from beast_core.formatting import number
from beast_core.limits import MAX_BITS, MAX_RESAMPLES, MAX_SUBSAMPLES

_MAX_KEPT = 2**20  # resamples × interactions whose means are kept for another λ


@dataclass(frozen=True, eq=False, repr=False)
class BeastResult(ResampledResult):
    """The outcome of `beast`: a `Result`, with the settings used.

    Attributes
    ----------
    threshold : float
    subsampling : {"random", "smoothed"}
    n_subsamples : int or None
        None in the smoothed form.
    subsample_size : int
    subsamples : ndarray or None
        The random form's subsamples, (m, r), as positions among the rows used.
    null : {"resample", "gaussian"}
    n_resamples : int
    null_distribution : ndarray
        The statistic of each resample.
    interactions : DataFrame
        Also has ``term`` (the terms add up to the statistic), ``survives`` (whether λ leaves
        anything of it) and ``votes`` (NaN in the smoothed form).
    """

    threshold: float
    subsampling: str
    n_subsamples: int | None
    subsample_size: int
    subsamples: Ints | None = field(default=None, kw_only=True)
    _run: "_Run" = field(kw_only=True)

    @plannable
    def with_threshold(
        self, threshold: float | None, *, progress: Progress | None = None
    ) -> Plan["BeastResult"]:
        """The result at another λ (None for the default), from the same resamples."""
        return self._for_each_part(lambda part: part._run.plan(threshold))

    @property
    def description(self) -> str:
        sizes = f"r = {self.subsample_size:,}"
        sizes = sizes if self.n_subsamples is None else f"m = {self.n_subsamples:,}, {sizes}"
        return (
            f"BEAST with depth {self.depth}, λ = {self._threshold_text()}, "
            f"{self.subsampling} form ({sizes}), {self._draws()}"
        )

    def _at_depth(self, depth: int) -> Plan["BeastResult"]:
        return self._run.at_depth(depth).plan(None)

    def _on(self, design: Design) -> Plan["BeastResult"]:
        return self._run.on(design).plan(None)

    def _other_statistics(self) -> Floats:
        return self._run.other_statistics(self.threshold)

    def _steadier(self) -> str:
        if self.subsampling == "smoothed":
            return super()._steadier()
        return "The smoothed form, with more resamples, gives a steadier answer."

    def _threshold_text(self) -> str:
        default = plans.grid_threshold(self.n, self._symmetry.grid)
        return number(self.threshold, 2 if self.threshold == default else 6)

    def _columns(self) -> dict[str, Floats]:
        run, pool = self._run, self._symmetry.pool_alike
        return super()._columns() | {
            "term": pool(beast_terms(run.hard, run.soft, self.threshold)),
            "votes": pool(run.votes),
            "survives": pool(run.survivors(self.threshold)).astype(bool),
        }


@plannable
@takes_design_keywords
def beast(
    *groups: Data,
    depth: int = 3,
    threshold: float | None = None,
    n_subsamples: int = 128,
    subsample_size: int | None = None,
    subsampling: str = "auto",
    null: str = "auto",
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
    **design: Unpack[DesignKeywords],
) -> Plan[BeastResult]:
    """Test independence, fit or symmetry with the BEAST (Zhang et al., Section 4.3).

    Parameters
    ----------
    *groups : array-like, Series or DataFrame
        One row per observation. Two or more groups are tested for independence.
        Text and unordered categories are compared value by value. Rows with a missing value are
        left out.
    cdf : "uniform", callable, or one of these per column, optional
        With a single group, test that its columns are independent with these margins.
        A frozen SciPy distribution may stand for its cdf, and then refuses values outside it.
    strata : array-like, optional
        A label per row. Independence is then tested within rows of the same label.
    adjust : array-like or DataFrame, optional
        Covariates of any kind. Independence is then tested given them, approximately. Categories
        alone are joined into strata, which is exact.
    cluster : array-like, optional
        A label per row, such as the subject. Only rows of different labels need be independent.
        The test is made within and between subjects; see the result's `parts`.
    time : array-like, optional
        Each row's date or time in one series, which is tested beyond its trend and its own past.
        With `cluster` the rows are a panel, which loses what all subjects share at each time.
    season : int, optional
        With `time`, the steps after which a season comes round, such as 12 for months.
    lags : int, optional
        With `time`, search this many steps each way. See the result's `lag`.
    place : DataFrame or array-like, optional
        Each row's two or three coordinates. It is tested beyond what its neighbours predict.
        Columns that are named as longitude and latitude are degrees on a sphere.
    weights : array-like, optional
        Survey weights, such as one over each row's chance of being sampled. They are not counts.
    family : str, optional
        With a single group, test its fit to this SciPy family, such as "norm", whose parameters
        are estimated.
    centre : float, or one per column, optional
        With a single group, test that it is symmetric about this point. For a change, pass
        after − before and 0.
    depth : int
        Bits per variable, D. Variables × depth may be at most 18, or 12 under most designs.
    threshold : float, optional
        The soft threshold λ, by default √(pD·ln 2 / 8n).
    n_subsamples : int
        m, in the random form.
    subsample_size : int, optional
        r, from 2^D to n. By default about 3n/16, or n/12 where the random form does not apply
        because of the design.
    subsampling : {"auto", "random", "smoothed"}
        "auto" is the paper's random form up to 2,000 rows without heavy ties or categories, if
        the rows are independent and nothing is adjusted for or fitted.
    null : {"auto", "resample", "gaussian"}
        "auto" is Gaussian from 5,000 rows, where that approximation holds.
    n_resamples : int
        Draws from the null. The smallest possible p-value is 1 / (n_resamples + 1).
    rng : optional
        Whatever `numpy.random.default_rng` takes. The same seed gives the same result, for the
        same rows in any order.
    progress : callable, optional
        Called as ``progress(done, total)`` on the caller's thread. It may raise to cancel.

    Returns
    -------
    BeastResult

    Raises
    ------
    InputError
        If a column or an option cannot be used.

    Notes
    -----
    Step 1 takes each interaction's mean sign S̄. Step 2 takes its average S̄* over subsamples.
    Step 3 shrinks both by λ, and weights the one by the other: B = T(S̄)·T(S̄*) / ‖T(S̄)‖. Every draw
    from the null goes through the same steps.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(-1, 1, 128)
    >>> result = beast(x, x**2 + rng.normal(0, 0.1, 128), rng=0)
    >>> result.pvalue, str(result.interaction)
    (0.001, '110-100')
    """
    options = _Options(
        check_whole("depth", depth, 1, MAX_BITS),
        check_whole("n_subsamples", n_subsamples, 1, MAX_SUBSAMPLES),
        subsample_size,
        check_choice("subsampling", subsampling, plans.SUBSAMPLINGS),
        check_choice("null", null, plans.NULLS),
        check_whole("n_resamples", n_resamples, 1, MAX_RESAMPLES),
    )
    tick = ticking(progress, options.n_resamples)
    parts = designs_of(groups, options.depth, rng, tick, **design)
    return joined([_Run(part, options, tick).plan(threshold) for part in parts])


def soft_threshold(values: Floats, threshold: float) -> Floats:
    """T of the paper's Section 4.3."""
    shrunk: Floats = values - np.clip(values, -threshold, threshold)
    return shrunk


def beast_terms(hard: Floats, soft: Floats, threshold: float) -> Floats:
    """Step 3: the terms of B along the last axis, from S̄ (`hard`) and S̄* (`soft`)."""
    weights = soft_threshold(hard, threshold)
    norm = np.sqrt(np.einsum("...i,...i", weights, weights))[..., None]
    # B jumps as T(S̄) leaves zero, so rounding error must not count as a survivor.
    weights /= np.where(norm > 1e-12, norm, np.inf)
    weights *= soft_threshold(soft, threshold)
    return weights


@dataclass(frozen=True)
class _Options:
    depth: int
    n_subsamples: int
    subsample_size: int | None
    subsampling: str
    null: str
    n_resamples: int


class _Run:
    """Everything that does not depend on λ. Making one only decides; `result` does the work.

    The source's layers are S̄, S̄* and, where ties lie on a cut, the signs by value.
    """

    def __init__(self, design: Design, options: _Options, tick: Tick = no_tick) -> None:
        options = replace(options, depth=design.filled_depth(options.depth))
        self._design, self._options, rng = design, options, stream(design.seed, *b"subsamples")
        depth, size = options.depth, options.subsample_size
        size = plans.design_subsample_size(design, depth) if size is None else size
        rows = len(design.sample.index) if design.description.unit != "row" else design.n
        self._size = size = min(check_whole("subsample_size", size, 2**depth, rows), design.n)
        self._form = plans.choose_form(design, depth, options.subsampling, options.null)
        self._by_value, self._subsamples, self._hard_signs = None, None, None
        if self._form == "random":
            self._subsamples = draw_subsamples(rng, design.n, options.n_subsamples, size, tick)
            self._draws = subsampled.draws(design, depth, self._subsamples)
        else:
            smoother = Smoother(design, depth, tick)
            self._by_value = smoother.by_value
            layers = [
                smoother.reweighted(each) for each in (smoother.hard, smoother.smoothed(size))
            ]
            layers += filter(None, [self._by_value])
            self._draws = plans.choose_draws(design, layers, options.null)
            self._hard_signs = layers[0]
        self._source: Source | None = None
        self._kept: list[Floats] | None = None
        self._others: Floats | None = None

    def plan(self, threshold: float | None) -> Plan[BeastResult]:
        threshold = None if threshold is None else check_real("threshold", threshold, 0, 1)
        seconds = 0 if self._kept else self._draws.seconds(self._options.n_resamples)
        choices = {"subsampling": self._form, "null": self._draws.name}
        return Plan(seconds, partial(self.result, threshold), choices)

    def at_depth(self, depth: int) -> "_Run":
        options = self._options
        if depth != options.depth:  # where the size and the Gaussian null may not exist
            null = options.null.replace("gaussian", "auto")
            options = replace(options, depth=depth, subsample_size=None, null=null)
        return _Run(self._design, options)

    def on(self, design: Design) -> "_Run":
        design.sample.check(self._options.depth)
        return _Run(design, replace(self._options, subsample_size=None))

    def _observe(self, tick: Tick) -> Source:
        if self._source is None:
            # Random signs need each layer's residuals, which are then found only once.
            hard = None if self._design.is_exchangeable else self._hard_signs
            symmetry = Symmetry.of(self._design, self._options.depth, self._by_value, tick, hard)
            self._scaling: Floats = np.ones(len(symmetry.tested))
            if self._hard_signs is not None:
                scaling = self._design.sampler.variance_scaling(self._hard_signs, tick)
                self._scaling = scaling[symmetry.tested]
            source = self._draws.source(tick)
            observed = source.observed(tick)[:2]
            self.hard, self.soft = (self._scaling * means[symmetry.tested] for means in observed)
            self.votes = subsampled.vote_shares(source, symmetry, tick)
            kept, z = self._form == "smoothed", symmetry.z[symmetry.tested]
            self._notes = design_notes(self._design, self._options.depth, kept, z)
            self._symmetry, self._source = symmetry, source
        return self._source

    def _as_given(self, rows: Ints) -> Ints:
        return np.argsort(self._design.sample.as_given).astype(np.int32)[rows]

    def other_statistics(self, threshold: float) -> Floats:
        """B under other seeds, which draw other subsamples and break ties otherwise."""
        if self._form == "smoothed":
            return np.zeros(0)
        if (others := self._others) is None:
            runs = (_Run(design, self._options) for design in self._design.with_other_seeds())
            means = (run._draws.source(no_tick).observed(no_tick) for run in runs)
            others = np.array([[layer[self._symmetry.tested] for layer in both] for both in means])
            self._others = others if others.size <= _MAX_KEPT else None
        return np.asarray(beast_terms(others[:, 0], others[:, 1], threshold).sum(axis=1))

    def survivors(self, threshold: float) -> Floats:
        return (np.abs(self.hard) > threshold + 1e-12).astype(float)

    def result(self, threshold: float | None, progress: Progress) -> BeastResult:
        options, n = self._options, self._design.n
        source, symmetry = self._observe(ticking(progress, options.n_resamples)), self._symmetry
        if threshold is None:
            threshold = plans.grid_threshold(n, symmetry.grid)
        null, null_largest_z = self._null(source, threshold, progress)
        terms = beast_terms(self.hard, self.soft, threshold)
        statistic = float(terms.sum()) + 0.0
        pvalue, notes = float(resampled_pvalue(statistic, null)), self._notes + self._draws.notes
        if not self.survivors(threshold).any():
            pvalue = 1.0
            notes += ("λ removed every interaction, so the statistic is 0 and p is 1.",)
        pooled = symmetry.pool_alike(terms)
        strength = pooled if pooled.max() > 0 else np.abs(symmetry.z[symmetry.distinct])
        selected = int(symmetry.distinct[first_largest(strength)])
        return BeastResult(
            statistic=statistic,
            pvalue=pvalue,
            n=n,
            interaction=symmetry.grid.interaction(selected),
            depth=options.depth,
            notes=notes,
            null=self._draws.name,
            n_resamples=options.n_resamples,
            null_distribution=null,
            threshold=threshold,
            subsampling=self._form,
            n_subsamples=None if self._subsamples is None else options.n_subsamples,
            subsample_size=self._size,
            subsamples=None if self._subsamples is None else self._as_given(self._subsamples),
            _symmetry=symmetry,
            _null_largest_z=null_largest_z,
            _run=self,
        )

    def _null(self, source: Source, threshold: float, progress: Progress) -> tuple[Floats, Floats]:
        """Each resample's statistic and its largest |Z|."""
        if self._kept is not None:
            largest, hard, soft = self._kept
            return beast_terms(hard, soft, threshold).sum(axis=1), largest
        symmetry, total = self._symmetry, self._options.n_resamples
        keep = total * len(symmetry.tested) <= _MAX_KEPT

        def work(rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
            means = source.draw(rng, count, tick)
            hard, soft = (
                self._scaling * layer.take(symmetry.tested, axis=1) for layer in means[:2]
            )
            largest = largest_z(symmetry, means[0 if symmetry.by_value is None else -1])
            statistics = beast_terms(hard, soft, threshold).sum(axis=1)
            return [statistics, largest, hard, soft] if keep else [statistics, largest]

        batches = run_batches(work, total, source.batch_size, self._design.seed, progress)
        null, *rest = map(np.concatenate, zip(*batches, strict=True))
        if keep:
            self._kept = rest
        return null, rest[0]
