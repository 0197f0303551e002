"""The null of a family of distributions: simulated samples are fitted afresh, as the data were."""

import time
from collections.abc import Sequence
from functools import partial

import numpy as np

from beast_core._batches import BATCH_ELEMENTS, no_tick, slices, stream
from beast_core._design import cost, tails
from beast_core._design.description import Description, Fitted
from beast_core._design.families import Family, whitened
from beast_core._design.known_margins import KnownMargins, Simulated, margin_of
from beast_core._design.model import Model, Request
from beast_core._design.question import Fit
from beast_core._design.rounding import Rounding, rounding_of
from beast_core._design.rows import stratum_means
from beast_core._design.sampler import Draws
from beast_core._errors import InputError
from beast_core._expansion.bits import uniform_levels
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, contract
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints, Tick
from beast_core.formatting import listed, named, quoted

_PILOTS = 400  # samples that centre and standardise the interactions


def models(sample: Sample, request: Request) -> list[Model]:
    family = Family.of(request.keywords["family"])
    for variable in sample.variables:
        family.check(variable)
    tested = _whitened(sample) if family.name == "norm" else sample
    sampler = FittedMargins(sample, tested, family)
    fits = zip(tested.names, sampler.parameters, strict=True)
    roundings = zip(tested.names, sampler.roundings, strict=True)
    description = Description(
        "refitting",
        fits=tuple(Fitted(name, family, parameters) for name, parameters in fits),
        rounded={name: rounding.step for name, rounding in roundings if rounding},
    )
    return [Model(tested, stratum_means(sampler), sampler, description)]


class FittedMargins(KnownMargins):
    plain_rows, exchangeable, has_exact_tails = False, False, False

    def __init__(self, given: Sample, tested: Sample, family: Family) -> None:
        """For a joint normal, `tested` has each of the given columns freed of the earlier ones."""
        self.family, self._fingerprint = family, given.fingerprint
        self._table = np.column_stack([variable.values for variable in given.variables]).astype(
            float
        )
        self.roundings: list[Rounding | None] = list(map(rounding_of, self._table.T))
        start = time.perf_counter()
        self.parameters = [_fit(family, variable) for variable in tested.variables]
        is_normal = family.name == "norm"
        self._fit_seconds = 0 if is_normal else time.perf_counter() - start
        jointly = is_normal and len(self.parameters) > 1
        title = "a joint normal distribution" if jointly else family.title
        cdfs = [family.scipy(*parameters).cdf for parameters in self.parameters]
        margins = list(map(margin_of, tested.variables, cdfs))
        super().__init__(Fit(given.group_sizes, title, jointly), margins)
        self.batch_size = max(1, BATCH_ELEMENTS // self._table.size) if is_normal else 4
        self._pilots: dict[int, Floats] = {}

    def _simulated(self, rng: np.random.Generator, count: int) -> Floats:
        """(count, n, columns) from the fitted distribution."""
        table = self._table
        if self.family.name == "norm":
            loadings = whitened(table).T @ (table - table.mean(axis=0)) / self.n
            made = rng.standard_normal((count, *table.shape)) @ loadings + table.mean(axis=0)
        else:
            draw = partial(self.family.scipy.rvs, size=(count, self.n), random_state=rng)
            made = np.stack([draw(*parameters) for parameters in self.parameters], axis=-1)
        for j, rounding in enumerate(self.roundings):
            if rounding:
                rounded = rounding.apply(made[..., j], rng)
                made[..., j] = np.where(self.family.holds(rounded), rounded, made[..., j])
        return np.asarray(made)

    def draw_places(self, rng: np.random.Generator, count: int) -> Floats:
        return self.family.probabilities(self._simulated(rng, count))

    def draw_counts(self, signs: Expansion, rng: np.random.Generator, count: int) -> Floats:
        uniform = self.draw_places(rng, count)
        levels = [uniform_levels(each, signs.grid.depth) for each in np.moveaxis(uniform, -1, 0)]
        return Expansion(Grid.of_bits(len(levels), signs.grid.depth), levels).counts()

    def pilot(self, signs: Expansion, tick: Tick) -> Floats:
        """(samples, interactions): S in samples of their own, apart from those of the p-value."""
        depth = len(signs.tables[0]).bit_length() - 1
        if depth not in self._pilots:
            rng, counts = stream(self._fingerprint, *b"pilot"), []
            cells = Expansion(Grid.of_bits(len(self.parameters), depth), signs.levels)
            for some in slices(_PILOTS, self.batch_size):
                tick()
                counts.append(self.draw_counts(cells, rng, some.stop - some.start))
            self._pilots[depth] = np.vstack(counts)
        if signs.derived is None:
            return signs.grid.transform(self._pilots[depth])
        return contract(self._pilots[depth], signs.derived)

    def needs_centring(self, grid: Grid) -> Bools:
        return self.question.tested(grid)

    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        sums = self.pilot(signs, tick)
        return sums.mean(axis=0), sums.var(axis=0, ddof=1)

    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        return super().variances(signs, tick)[0], self.moments(signs, tick)[1] / self.n**2

    def resampled(self, layers: Sequence[Expansion]) -> Draws:
        seconds = self._fit_seconds + 3 * self._table.size * cost.PERMUTED_VALUE
        return Draws("resample", partial(Simulated, self, layers), _PILOTS * seconds, seconds)

    def tails(self, signs: Expansion, sums: Floats, centre: Floats, indexes: Ints) -> Floats:
        mean, variance = (moment[indexes] for moment in self.moments(signs, no_tick))
        return tails.by_moments(np.abs(sums[indexes] - mean), variance, np.zeros(len(indexes)))


def _fit(family: Family, variable: Variable) -> tuple[float, ...]:
    values = variable.values.astype(float)
    parameters = family.fit(values)
    if not family.is_maximum(values, parameters):
        raise InputError(
            f"No fit of {family.title} to {quoted(variable.name)} was found. Choose another "
            "distribution, or state its parameters."
        )
    return parameters


def _whitened(sample: Sample) -> Sample:
    """Jointly normal columns are independent and normal once each is freed of the earlier ones."""
    table = np.column_stack([variable.values.astype(float) for variable in sample.variables])
    variables, centred, basis = list(sample.variables), table - table.mean(axis=0), whitened(table)
    for j in range(1, len(variables)):
        left = centred[:, j] - basis[:, :j] @ (basis[:, :j].T @ centred[:, j]) / sample.n
        if left.std() < 1e-7 * centred[:, j].std():
            raise InputError(
                f"Column {quoted(sample.names[j])} is determined by {named(sample.names[:j])}. "
                "Leave it out."
            )
        variables[j] = Variable(f"{sample.names[j]} beyond {listed(sample.names[:j])}", left)
    return sample.with_variables(variables)
