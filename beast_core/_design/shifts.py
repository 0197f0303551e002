"""The null for series: one group is shifted against the other, in a circle.

With lags, the data are paired at their best lag, and every other window of shifts at its best.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
from scipy import fft

from beast_core._batches import BATCH_ELEMENTS, no_tick, slices, thread_count
from beast_core._design import cost, relocation, series, tails
from beast_core._design.covariates import standardised
from beast_core._design.null import Draws, Keywords, Null
from beast_core._design.question import Question
from beast_core._design.residuals import ResidualNull, covariates_of
from beast_core._errors import InputError, check_whole
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import outer
from beast_core._sample.sample import Sample
from beast_core._types import Floats, Ints, Tick
from beast_core.formatting import counted, listed, some
from beast_core.limits import MIN_TIMES

_Spectra: TypeAlias = tuple[npt.NDArray[np.complex128], npt.NDArray[np.complex128]]

_LEAST_LEFT = 0.3
_MAX_DRAWN = 2**24  # shifts × interactions in one batch
_MAX_WAVES = 1_024  # products that score a shift


class Shifts(ResidualNull):
    keywords, also = ("time",), ("season", "lags", "adjust", "strata")
    draws_name = "circular shifts"
    refusals = (("cluster", "For several series, use clusters alone and adjust for the time."),)

    def __init__(
        self, question: Question, sample: Sample, given: Sample, season: int | None, lags: int
    ) -> None:
        super().__init__(question, sample, given)
        self.covariates, self._lags = series.basis(sample, season), lags
        names = [c.name for c in covariates_of(given)]
        self.held = some(["the trend", *["the season"] * bool(season), *names])
        self.scope = f" beyond {listed(['trend', *['season'] * bool(season), *names])}"
        self.n_draws, self.smallest_pvalue = self.n - 1, (2 * lags + 1) / self.n

    @classmethod
    def of(cls, question: Question, sample: Sample, keywords: Keywords, depth: int) -> Null:
        season, lags = _checked(question, sample.n, keywords)
        given = series.in_time_order(sample)
        steady, changes = series.steadied(question, given, season)
        steady = series.in_time_order(steady.in_own_order())
        steady.check(depth)
        null = cls(question, steady, given, season, lags)
        if lags:
            searched = np.arange(-lags, lags + 1)
            evidence = null.evidence
            lag = int(searched[evidence[searched].argmax()])
            if lag:
                paired = series.in_time_order(_paired(question, steady, lag).in_own_order())
                paired.check(depth)
                null = cls(question, paired, given, season, lags)
            null.lag, null.lag_evidence = lag, (evidence[searched], _window_best(evidence, lags))
            null.allowance = f", at lags up to {lags}"
        null.method = _method(null, season, changes)
        return null

    def wanting(self, level: float) -> str:
        most = int((level * self.n - 1) // 2)
        fewer = f"fewer lags (up to {most:,})" if most > 0 else "fewer lags (none)"
        return f"{fewer} or a longer series" if most >= 0 else "a longer series"

    def shifted(self, spectra: _Spectra, tick: Tick) -> Iterator[Floats]:
        """Some interactions at a time: (those, n). Shift s pairs row t with the later t + s."""
        first, second = spectra
        for some_pairs in slices(len(first) * len(second), max(4 * BATCH_ELEMENTS // self.n, 2)):
            tick()
            left, right = np.divmod(np.arange(some_pairs.start, some_pairs.stop), len(second))
            products = first[left]
            products *= second[right]
            yield fft.irfft(products, self.n, workers=_workers(self.n))

    @cached_property
    def _restored(self) -> Floats:
        """By frequency. The fit takes the same part from both sides, but a shift loses it twice."""
        removed = (np.abs(fft.rfft(self.covariates.columns.T)) ** 2).sum(axis=0) / self.n
        return np.asarray(1 / np.maximum(1 - removed, _LEAST_LEFT))

    def variance_and_stretch(
        self, parts: Sequence[Floats], spectra: _Spectra
    ) -> tuple[Floats, Floats]:
        """Over all shifts, by Parseval's identity; and how much wider the true pairing varies."""
        first, second = (np.abs(own) ** 2 for own in spectra)
        frequency = np.arange(first.shape[1])
        first *= np.where((frequency == 0) | (2 * frequency == self.n), 1, 2) / self.n**2
        variance, restored = ((own @ second.T).ravel() for own in (first, first * self._restored))
        # A shift also parts the times at which both sides vary most.
        apart = outer([(part**2).sum(axis=0) for part in parts]) / self.n
        shared = np.maximum(self.squares_expected(parts) / np.maximum(apart, 1e-12), 1)
        return variance, np.sqrt(shared * restored / np.maximum(variance, 1e-12))

    def sums(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        parts = self.residuals(signs, tick)
        variance, stretch = self.variance_and_stretch(parts, _spectra(parts))
        return (parts[0].T @ parts[1]).ravel(), variance * stretch**2

    @cached_property
    def evidence(self) -> Floats:
        """For every shift a log Bayes factor of broad patterns, by which all tests pick the lag."""
        variables = self.sample.variables
        count = int(np.clip(_MAX_WAVES ** (1 / len(variables)) - 1, 1, 4))
        waves = [standardised(relocation.waves(variable, count)) for variable in variables]
        weights = [
            np.append(1, np.arange(1.0, own.shape[1] + 1) ** (0 if variable.unordered else -1))
            for own, variable in zip(waves, variables, strict=True)
        ]
        parts, shares = [], []
        for group in self.question.groups:
            own = outer([np.column_stack([np.ones(self.n), waves[j]]) for j in group])
            parts.append(self.covariates.residual(own[:, 1:]))
            shares.append(outer([weights[j] for j in group])[1:])
        log_weights = np.log(outer(shares) / outer(shares).sum())
        total, done = np.full(self.n, -np.inf), 0
        for sums in self.shifted(_spectra(parts), no_tick):
            squares = sums**2 / np.maximum((sums**2).mean(axis=1, keepdims=True), 1e-9)
            terms = 0.45 * squares + log_weights[done : done + len(sums), None]
            total, done = np.logaddexp(total, np.logaddexp.reduce(terms)), done + len(sums)
        return total

    def other_shifts(self, rng: np.random.Generator, count: int) -> Ints:
        """The best shift of each of `count` other windows."""
        centres = np.sort(rng.choice(self.n - 1, count, replace=False)) + 1 - self.lag
        if not self._lags:
            return centres
        windows = (centres[:, None] + np.arange(-self._lags, self._lags + 1)) % self.n
        best = windows[np.arange(count), self.evidence[windows].argmax(axis=1)]
        # A window that holds the data's shift ties with it.
        return np.where(windows.all(axis=1), best, 0)

    def resampled(self, layers: Sequence[Expansion]) -> Draws:
        size = sum(layer.grid.size for layer in layers)
        setup = 3 * self.pass_seconds(layers) + self.n * size * cost.INTERACTION
        return Draws("resample", partial(_Shifted, self, layers), setup, size * cost.INTERACTION)

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        parts = self.residuals(signs, no_tick)
        spectra = _spectra(parts)
        powers = [
            [own[:, 0], (own * own).mean(axis=1), (own * own * own).mean(axis=1)]
            for own in self.shifted(spectra, no_tick)
        ]
        own, second, third = np.hstack(powers)[:, indexes]
        stretch = self.variance_and_stretch(parts, spectra)[1][indexes]
        each = tails.by_moments(np.abs(own), second * stretch**2, np.abs(third) * stretch**3)
        return np.minimum(each * (2 * self._lags + 1), 1)


class _Shifted:
    def __init__(self, null: Shifts, layers: Sequence[Expansion], tick: Tick) -> None:
        self._null, self._layers = null, layers
        self.batch_size = _MAX_DRAWN // max(layer.grid.size for layer in layers)

    def observed(self, tick: Tick) -> list[Floats]:
        parts = (self._null.residuals(layer, tick) for layer in self._layers)
        return [(first.T @ second).ravel() / self._null.n for first, second in parts]

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        null = self._null
        means: list[Floats] = []
        shifts = null.other_shifts(rng, count)
        for layer in self._layers:
            parts = null.residuals(layer, tick)
            spectra = _spectra(parts)
            sums = np.vstack([own[:, shifts] for own in null.shifted(spectra, tick)]).T
            stretch = null.variance_and_stretch(parts, spectra)[1]
            means.append(sums * np.where(shifts[:, None], stretch, 1) / null.n)
        return means


def _spectra(parts: Sequence[Floats]) -> _Spectra:
    workers = _workers(len(parts[0]))
    first, second = (fft.rfft(np.ascontiguousarray(part.T), workers=workers) for part in parts)
    return np.conjugate(first, out=first), second


def _workers(n: int) -> int:
    """Threads pay once a transform has outgrown the cache."""
    return thread_count() if n > BATCH_ELEMENTS else 1


def _checked(question: Question, n: int, keywords: Keywords) -> tuple[int | None, int]:
    if len(question.groups) != 2:
        raise InputError(
            "A series is tested by shifting one side against the other, so it takes two groups. "
            "Test two sets of variables, or one pair at a time."
        )
    if n < MIN_TIMES:
        raise InputError(f"A series needs at least {MIN_TIMES} times, and this one has {n}.")
    season, lags = keywords.get("season"), keywords.get("lags", 0)
    if season is not None and check_whole("season", season, 2, 2**31) > n / 2:
        raise InputError(
            f"A season of {season:,} steps must come round at least twice, and there are {n:,} "
            "rows. Give its length in rows, such as 12 for months, or leave it out."
        )
    if check_whole("lags", lags, 0, 2**31) > n // 4:
        raise InputError(f"{n:,} rows allow lags up to {n // 4:,}, not {lags:,}. Use fewer lags.")
    return season and int(season), int(lags)


def _window_best(evidence: Floats, lags: int) -> Floats:
    return np.asarray(np.max([np.roll(evidence, k) for k in range(-lags, lags + 1)], axis=0))


def _paired(question: Question, sample: Sample, lag: int) -> Sample:
    """Each row of the second group with the first group's row `lag` steps before it."""
    rows = np.arange(max(lag, 0), sample.n + min(lag, 0))
    own, other = sample.take(rows), sample.take(rows - lag)
    when = f"{counted(abs(lag), 'step')} {'earlier' if lag > 0 else 'later'}"
    moved = [
        replace(variable, name=f"{variable.name} {when}")
        for variable in other.variables[: question.group_sizes[0]]
    ]
    paired = own.with_variables([*moved, *own.variables[len(moved) :]])
    return replace(paired, conditions=(*own.conditions, *covariates_of(other)))


def _method(null: Shifts, season: int | None, changes: bool) -> str:
    removed = [f"a cubic trend in {series.time_of(null.given).name}"]
    removed += [f"a season of {season:,} steps"] if season else []
    removed += [f"what is predicted by {c.name}" for c in covariates_of(null.given)]
    sentences = [f"Removed from both sides: {some(removed)}."]
    if changes:
        kept = [variable.name for variable in null.given.variables if variable.unordered]
        but = f", except for {listed(kept)}" * bool(kept)
        sentences.append(
            f"Both still drifted, so their changes from step to step were tested{but}."
        )
    if null.lag_evidence:
        names = null.given.names
        first, second = (listed([names[j] for j in group]) for group in null.question.groups)
        leader, follower = (first, second) if null.lag > 0 else (second, first)
        at = f"with {follower} {counted(abs(null.lag), 'step')} after {leader}"
        sentences.append(
            f"The evidence is strongest {at if null.lag else 'at the same time'}, and the p-value "
            "allows for that search."
        )
    return " ".join(sentences)
