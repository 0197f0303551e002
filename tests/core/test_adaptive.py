"""The adaptive test: its formula, its level, its power and what it reports."""

import itertools

import numpy as np
import pytest
from scipy import stats

import beast_core as bc
from beast_core import figures
from beast_core._batches import no_tick
from beast_core._design.design import Design
from beast_core._expansion.bits import sign_changes
from beast_core._inference.adaptive import shared_null_test
from beast_core._inference.adaptive_search import Layout, ScaleSearch
from beast_core._simulation.shapes import FURTHER_SHAPES
from tests.rates import KINDS, assert_level, rejection_rate


def naive_score(x, y, depth, size, decay):
    """For two columns without ties, as the manual states it."""
    n, masks = len(x), range(1, 2**depth)
    levels = np.arange(size) * 2**depth // size
    signs = {m: np.array([(-1) ** (m & ~int(c)).bit_count() for c in levels]) for m in masks}
    changes = {m: np.count_nonzero(np.diff(signs[m])) for m in masks}

    def smoothed(values):
        below = stats.rankdata(values).astype(int)[:, None] - 1
        chance = stats.hypergeom.pmf(np.arange(size), n - 1, below, size - 1)
        return {m: chance @ signs[m] for m in masks}

    f, g = smoothed(x), smoothed(y)
    weights, squares = [], []
    for a, b in itertools.product(masks, masks):
        weight = f[a].var() * g[b].var() / (changes[a] * changes[b]) ** decay
        weights.append(weight * (3 if a == b else 1))
        squares.append((n - 1) * np.corrcoef(f[a], g[b])[0, 1] ** 2)
    return np.log1p(4 * np.array(weights) / sum(weights) * np.exp(0.3 * np.array(squares))).sum()


@pytest.mark.parametrize("n", [75, 256])
def test_scores_follow_the_formula(n):
    x, y = FURTHER_SHAPES["cross"].sample(n, 0.4, 0).to_numpy().T
    scales = bc.adaptive_beast(x, y, n_resamples=1, rng=0).scales
    settings = [(2, 4, 0), (3, 16, 0), (4, 64, 0.5), (4, 256, 0.5)][: 3 + (n >= 256)]
    expected = [naive_score(x, y, *s) for s in settings]
    assert scales["score"][: len(settings)].tolist() == pytest.approx(expected)


def test_the_scores_of_curves_follow_their_formulas():
    x, y = FURTHER_SHAPES["wave_4"].sample(600, 0.7, 0).to_numpy().T
    u, v = ((stats.rankdata(column) - 0.5) / 600 for column in (x, y))

    def term(weight, growth, f, g):
        return np.log1p(weight * np.exp(growth * 599 * np.corrcoef(f, g)[0, 1] ** 2))

    def wave(u, v):
        return sum(
            term(w * min(1, 18 / k) ** 2, 0.33, np.cos(np.pi * k * u), np.cos(np.pi * m * v))
            for k in range(4, 32)
            for m, w in ((1, 0.6), (2, 0.12))
        )

    def bumps(u):
        return [stats.norm.pdf(u, k / 16, 0.06) for k in range(1, 16)]

    expected = {
        "quadratic": sum(
            term(1.5 if a == b else 0.5, 0.3, (u - 0.5) ** a, (v - 0.5) ** b)
            for a, b in itertools.product((1, 2), repeat=2)
        ),
        "local": sum(term((0.49 / 15) ** 2, 0.45, f, g) for f in bumps(u) for g in bumps(v)),
        "x-wave": wave(u, v),
        "y-wave": wave(v, u),
    }
    scores = bc.adaptive_beast(x, y, n_resamples=1, rng=0).scales["score"]
    assert scores[list(expected)].to_dict() == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("turned", [False, True])
def test_a_wave_of_five_periods_is_found_and_shown(turned):
    rng, found = np.random.default_rng(0), []
    for _ in range(30):
        x = rng.uniform(size=128)
        pair = x, np.cos(10 * np.pi * x + 0.7) + rng.normal(0, 1.1, 128)
        result = bc.adaptive_beast(*pair[:: 1 - 2 * turned], n_resamples=39, rng=0)
        if result.pvalue <= 0.1:
            found.append(sign_changes(result.depth)[list(result.interaction.masks)])
    assert len(found) >= 24
    assert (
        np.mean([7 <= scales[int(turned)] <= 13 and scales[1 - turned] == 1 for scales in found])
        > 0.7
    )


def correlated(rng, n):
    return rng.normal(size=(n, 1)) + 0.3 * rng.normal(size=(n, 2))


def in_strata(rng, strata):
    return rng.normal(size=(2, len(strata))) + 3 * strata, {"strata": strata}


TRUE_HYPOTHESES = {
    "continuous": lambda rng, n: (rng.normal(size=(2, n)), {}),
    "tied": lambda rng, n: ([KINDS["rounded"](rng, n), KINDS["zero-inflated"](rng, n)], {}),
    "sets": lambda rng, n: ([correlated(rng, n), correlated(rng, n)], {}),
    "mutual": lambda rng, n: (rng.normal(size=(3, n)), {}),
    "uniform": lambda rng, n: ([rng.random((n, 2))], {"cdf": "uniform"}),
    "strata": lambda rng, n: in_strata(rng, rng.choice(3, n, p=[0.7, 0.2, 0.1])),
    "small strata": lambda rng, n: in_strata(rng, np.arange(n) // 4),
}


@pytest.mark.parametrize("n", [100, 2_400, 6_000])
@pytest.mark.parametrize("kind", TRUE_HYPOTHESES)
def test_standard_scores_are_standard_under_the_null(kind, n):
    rng = np.random.default_rng(0)
    groups, options = TRUE_HYPOTHESES[kind](rng, n)
    search = ScaleSearch(Layout(Design.of(groups, 1, rng, **options), no_tick), no_tick)
    draws = search.source.draw(rng, 100, no_tick)[1:]
    for scorer, means in zip(search.scorers, draws, strict=False):
        assert (scorer.z(means) ** 2).mean() == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("kind", TRUE_HYPOTHESES)
@pytest.mark.simulation
def test_level(kind):
    def test(rng):
        groups, options = TRUE_HYPOTHESES[kind](rng, 40)
        return bc.adaptive_beast(*groups, **options, n_resamples=9, rng=rng).pvalue

    assert_level(test, level=0.3, runs=150, exact=True)


@pytest.mark.parametrize("kind", ["continuous", "small strata"])
def test_adjusted_pvalues_allow_for_the_search(kind):
    def test(rng):
        groups, options = TRUE_HYPOTHESES[kind](rng, 64)
        result = bc.adaptive_beast(*groups, **options, n_resamples=19, rng=rng)
        return result.interactions["adjusted_pvalue"].min()

    assert_level(test, runs=150)


@pytest.mark.parametrize("n", [128, 2_400])
def test_the_shared_null_gives_the_same_pvalues(n):
    shared, rng = shared_null_test(n, 999, 0), np.random.default_rng(1)
    for slope in (0, 1.5, 2.5, 20):
        x = rng.normal(size=n)
        y = slope / np.sqrt(n) * x + rng.normal(size=n)
        alone = bc.adaptive_beast(x, y, rng=rng).pvalue
        assert shared(x, y) == pytest.approx(alone, abs=4 * np.sqrt(2 * alone * (1 - alone) / 999))


def test_it_finds_a_fast_wave_that_beast_misses():
    def power(test):
        def pvalue(rng):
            x, y = FURTHER_SHAPES["wave_4"].sample(128, 0.3, rng).to_numpy().T
            return test(x, y, n_resamples=39, rng=0).pvalue

        return rejection_rate(pvalue, 40, 0.1)

    assert power(bc.adaptive_beast) > power(bc.beast) + 0.25


@pytest.mark.parametrize("n", [128, 3_000, 6_000])
@pytest.mark.parametrize(
    ("shape", "scale", "label"),
    [
        (lambda x: x, "coarse", "10-10"),
        (lambda x: (x - 0.5) ** 2, "coarse", "11-10"),
        (lambda x: np.sin(8 * np.pi * x), "medium", "001-100"),
    ],
)
def test_a_clear_pattern_is_shown_at_the_coarsest_scale_that_holds_it(shape, scale, label, n):
    x = np.random.default_rng(0).permutation(n) / n + 0.3 / n
    result = bc.adaptive_beast(x, shape(x + 1e-6 * x**2), n_resamples=99, rng=0)
    assert (result.pvalue, result.scale, str(result.interaction)) == (0.01, scale, label)
    assert result.depth == result.scales["depth"][scale]
    assert result.interactions["adjusted_pvalue"][label] == 0.01
    counted = bc.symmetry_statistics(x, shape(x + 1e-6 * x**2), depth=result.depth)["S"]
    assert result.interactions["S"].to_dict() == counted[result.interactions.index].to_dict()
    assert f"{scale} scale" in repr(result)
    assert figures.copula(result).data


def test_evidence_at_one_scale_alone_reaches_the_smallest_pvalue():
    # Sixteen bands, alternately empty and full, which broad smoothing wipes out.
    rows = np.random.default_rng(0).random((2, 1_200))
    x, y = rows[:, (rows * 16).astype(int).sum(axis=0) % 2 == 0]
    result = bc.adaptive_beast(np.column_stack([x, y]), cdf="uniform", rng=0)
    assert result.scales["pvalue"]["coarse"] > 0.05
    assert (result.pvalue, str(result.interaction)) == (0.001, "0001-0001")


def test_ties_need_no_seed():
    x, y = np.repeat([[0, 0, 1, 1], [0, 1, 0, 1]], [78, 7, 7, 8], axis=1)
    results = [bc.adaptive_beast(x, y, rng=seed) for seed in range(4)]
    for result in results:
        assert result.pvalue <= 0.003  # Fisher's is 0.0001
        assert result.scales["score"].equals(results[0].scales["score"])
        assert result.interactions.index.tolist() == [str(result.interaction)] == ["10-10"]
        assert "53% of the 15 rows" in bc.explain(result).text


def test_a_pair_is_found_among_eighteen_variables():
    columns = np.random.default_rng(0).normal(size=(18, 60))
    columns[11] = columns[4] + 0.3 * columns[11]
    result = bc.adaptive_beast(*columns, n_resamples=9, rng=0)
    assert (result.pvalue, result.depth, result.interaction.variables) == (0.1, 1, (4, 11))


def test_eight_rows_are_enough_and_get_no_advice_on_depth():
    rows = np.array([3, 0, 6, 1, 7, 4, 2, 5])
    result = bc.adaptive_beast(rows, rows, rng=0)
    assert result.pvalue < 0.01
    assert result.notes == ()


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        ([range(7), range(7)], {}, "Too few rows"),
        ([np.eye(19)[:, 1:], range(19)], {}, "fewer variables"),
        ([range(9), range(9)], {"n_resamples": 0}, "n_resamples"),
    ],
)
def test_bad_input(groups, options, message):
    with pytest.raises(bc.InputError, match=message):
        bc.adaptive_beast(*groups, **options)


def test_progress_ends_at_the_total_and_can_cancel():
    x, y = np.random.default_rng(0).normal(size=(2, 500))
    calls = []
    bc.adaptive_beast(x, y, n_resamples=300, rng=0, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (300, 300)

    def cancel(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bc.adaptive_beast(x, y, n_resamples=1_000_000, rng=0, progress=cancel)


def test_the_forecast_knows_what_is_slow():
    def seconds(n, sizes=(1, 1), stratified=False):
        groups = [np.random.default_rng(k).normal(size=(n, size)) for k, size in enumerate(sizes)]
        strata = np.arange(n) // 3 if stratified else None
        return bc.plan(bc.adaptive_beast, *groups, strata=strata, rng=0).seconds

    assert seconds(128) < 1 < seconds(128, (3, 3))
    assert seconds(100_000, stratified=True) > 10 * seconds(100_000)
    for refused in ((5,), (128, (18, 1)), (128, ())):
        with pytest.raises(bc.InputError):
            seconds(*refused)


@pytest.mark.parametrize("name", FURTHER_SHAPES)
def test_each_further_shape_fades_with_noise(name):
    test, shape = shared_null_test(128, 199, 0), FURTHER_SHAPES[name]

    def power(noise):
        return rejection_rate(
            lambda rng: test(*shape.sample(128, noise, rng).to_numpy().T), 40, 0.1
        )

    assert power(0) > 0.9
    assert power(1) < 0.45
