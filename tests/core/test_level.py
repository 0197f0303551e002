"""Where the hypothesis is true, tests reject no more often than their level."""

import numpy as np
import pytest
from scipy import stats

import beast_core as bc
from beast_core._batches import no_tick
from beast_core._design.design import Design
from beast_core._symmetry.smoothed import Smoother
from tests.rates import KINDS, assert_level, rejection_rate

pytestmark = pytest.mark.simulation

QUICK = {"n_resamples": 39, "n_subsamples": 32}


@pytest.mark.parametrize(
    "wrong",
    [lambda rng: 1.0, lambda rng: rng.random() / 1.8, lambda rng: (rng.random(), 1.0)],
    ids=["never rejects", "rejects 18% at 10%", "one of two never rejects"],
)
def test_a_wrong_test_fails_the_check_of_the_level(wrong):
    with pytest.raises(AssertionError):
        assert_level(wrong)


@pytest.mark.parametrize("n", [20, 100, 128])
@pytest.mark.parametrize("kind", KINDS)
def test_two_variables(kind, n):
    def pair(rng):
        return KINDS[kind](rng, n), KINDS[kind](rng, n)

    assert_level(lambda rng: bc.beast(*pair(rng), rng=rng, **QUICK).pvalue, exact=kind != "binary")
    assert_level(lambda rng: bc.max_bet(*pair(rng), rng=rng).pvalue)


def correlated_pair(rng, n):
    return rng.normal(size=(n, 1)) + 0.3 * rng.normal(size=(n, 2))


@pytest.mark.parametrize("subsampling", ["random", "smoothed"])
@pytest.mark.parametrize("question", ["sets", "mutual", "uniform", "strata", "sets in strata"])
def test_other_hypotheses(question, subsampling):
    def test(rng):
        strata = rng.choice(4, 90, p=[0.6, 0.25, 0.1, 0.05])
        first, second = (correlated_pair(rng, 90) for _ in range(2))
        groups, options = {
            "sets": ([first, second], {}),
            "mutual": (rng.normal(size=(3, 90)), {}),
            "uniform": ([rng.random((90, 2))], {"cdf": "uniform"}),
            "strata": (rng.normal(size=(2, 90)) + 3 * strata, {"strata": strata}),
            "sets in strata": (
                [
                    group * np.column_stack([strata + 1, (-1) ** strata])
                    for group in (first, second)
                ],
                {"strata": strata},
            ),
        }[question]
        options |= {"depth": 2, "subsampling": subsampling, "rng": rng}
        return bc.beast(*groups, **options, **QUICK).pvalue

    assert_level(test, exact=True)


def test_shifted_clusters_are_dependent_only_without_strata():
    def test(rng, **options):
        return bc.beast(*(rng.normal(size=(2, 100)) + 4 * cluster), rng=rng, **options, **QUICK)

    cluster = np.arange(100) < 37
    assert rejection_rate(lambda rng: test(rng).pvalue, 30, 0.05) == 1
    assert_level(lambda rng: test(rng, strata=cluster).pvalue, exact=True)


@pytest.mark.parametrize("kind", ["continuous", "zero-inflated"])
def test_adjusted_pvalues_hold_the_family_wise_level(kind):
    def test(rng):
        result = bc.beast(KINDS[kind](rng, 90), KINDS[kind](rng, 90), rng=rng, **QUICK)
        return result.interactions["adjusted_pvalue"].min()

    assert_level(test)


LONG = {
    "continuous": lambda rng, n: (rng.normal(size=(2, n)), {}),
    "tied": lambda rng, n: ([KINDS["rounded"](rng, n), KINDS["zero-inflated"](rng, n)], {}),
    "groups": lambda rng, n: ([correlated_pair(rng, n), correlated_pair(rng, n)], {"depth": 2}),
    "strata": lambda rng, n: (
        rng.normal(size=(2, n)) + np.arange(n) % 7,
        {"strata": np.arange(n) % 7, "depth": 2, "n_resamples": 9},
    ),
}


@pytest.mark.parametrize(("n", "runs"), [(3_000, 100), (10_000, 100), (100_000, 30)])
@pytest.mark.parametrize("kind", LONG)
def test_long_tables(kind, n, runs):
    """Few runs cannot show a rate, so this checks all of p: under the null it is uniform."""
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(runs):
        groups, options = LONG[kind](rng, n)
        result = bc.beast(*groups, rng=rng, **{"n_resamples": 39} | options)
        assert result.subsampling == "smoothed"
        assert result.null == ("gaussian" if n > 5_000 else "resample")
        null = result.null_distribution
        ahead, level = (null > result.statistic).sum(), (null == result.statistic).sum()
        pvalues.append((ahead + rng.uniform(0, level + 1)) / (len(null) + 1))
        assert result.pvalue >= pvalues[-1]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.005
    assert stats.combine_pvalues(pvalues).pvalue > 0.005


@pytest.mark.parametrize(
    ("groups", "n", "size", "depth"),
    [(2, 240, 2, 1), (2, 240, 4, 2), (2, 800, 8, 3), (2, 120, 40, 3), (3, 20, None, 1)],
)
def test_max_bet_without_an_exact_tail(groups, n, size, depth):
    options = {"strata": size and np.arange(n) // size, "depth": depth}

    def test(rng):
        return bc.max_bet(*rng.normal(size=(groups, n)), rng=rng, **options).pvalue

    assert_level(test, runs=800, level=0.05)


@pytest.mark.parametrize(("size", "agreeing"), [(3, 0.5), (6, 0.5), (40, 0.5), (40, 0.93)])
def test_the_tail_within_strata_is_that_of_the_permutations(size, agreeing):
    """Signs of two columns that mostly agree are uneven, and skew S."""
    rng, strata = np.random.default_rng(0), np.arange(240) // size
    first = rng.normal(size=(2, 240))
    second = first * np.where(rng.random((2, 240)) < agreeing, 1, -1)
    groups = np.stack([first, second], axis=2)
    symmetry = bc.max_bet(*groups, strata=strata, depth=1, rng=0)._symmetry
    sampler, signs, index = symmetry.design.sampler, symmetry.design.expand(1), np.array([15])
    sums = symmetry.grid.transform(sampler.draw_counts(signs, rng, 40_000))
    drawn = sums[:, 15]
    assert (drawn.mean() - symmetry.expected[15]) / drawn.std() == pytest.approx(0, abs=0.02)
    assert drawn.std() == pytest.approx(symmetry.spread[15], rel=0.02)
    for share in (0.05, 0.002):
        distance = np.abs(drawn - symmetry.expected[15])
        row = np.argsort(-distance)[int(share * 40_000)]
        true = (distance >= distance[row] - 1e-9).mean()
        (tail,) = sampler.tails(signs, sums[row], symmetry.expected, index)
        assert 0.75 * true <= tail <= 2.5 * true


def uneven_strata(rng, n, size):
    """A pair whose two columns agree in some strata and not in others, so that its mean differs."""
    strata, (a, b, y) = np.arange(n) // size, rng.normal(size=(3, n))
    pair = np.column_stack([a, b + 2 * a * (strata % 3 - 1)])
    return [pair, (y + strata % 2).round()], {"strata": strata, "depth": 2}


GAUSSIAN = {kind: LONG[kind] for kind in ("continuous", "tied", "groups", "strata")} | {
    "uneven strata": lambda rng, n: uneven_strata(rng, n, 900),
    "three groups": lambda rng, n: ([*rng.normal(size=(2, n)), rng.random(n) < 0.3], {"depth": 2}),
    "three groups in strata": lambda rng, n: (
        rng.normal(size=(3, n)).round(),
        {"strata": np.arange(n) % 4, "depth": 2},
    ),
}


def test_gaussian_draws_have_the_moments_of_permutations_even_in_tiny_strata():
    rng = np.random.default_rng(0)
    groups, options = uneven_strata(rng, 60, 4)
    design = Design.of([*groups, rng.normal(size=60).round()], 1, 0, strata=options["strata"])
    layers = [Smoother(design, 1, no_tick).hard]
    gaussian, permuted = (
        draws(layers).source(no_tick).draw(rng, 30_000, no_tick)[0]
        for draws in (design.sampler.gaussian, design.sampler.resampled)
    )
    scale = permuted.var(axis=0).max()
    np.testing.assert_allclose(gaussian.mean(0), permuted.mean(0), atol=0.03 * scale**0.5)
    np.testing.assert_allclose(np.cov(gaussian.T), np.cov(permuted.T), atol=0.04 * scale)


def test_values_that_are_common_in_different_strata_are_permuted():
    rng, strata = np.random.default_rng(0), np.arange(20_000) % 2
    x, y = (rng.random(20_000) < np.where(strata == k, 0.5, 0.002) for k in (0, 1))
    assert bc.plan(bc.beast, x, y).choices["null"] == "gaussian"
    assert bc.plan(bc.beast, x, y, strata=strata).choices["null"] == "resample"


@pytest.mark.parametrize("kind", GAUSSIAN)
def test_the_gaussian_null_has_the_tail_of_the_permutations(kind):
    groups, options = GAUSSIAN[kind](np.random.default_rng(0), 5_000)
    options.pop("n_resamples", None)
    gaussian = bc.beast(*groups, null="gaussian", n_resamples=20_000, rng=0, **options)
    permuted = bc.beast(*groups, null="resample", n_resamples=1_500, rng=0, **options)
    for share in (0.5, 0.1, 0.02):
        beyond = permuted.null_distribution > np.quantile(gaussian.null_distribution, 1 - share)
        assert beyond.mean() == pytest.approx(share, abs=3 * (share * (1 - share) / 1_400) ** 0.5)


def test_rare_values_keep_the_exact_null():
    rng = np.random.default_rng(0)
    assert bc.beast(*(rng.random((2, 6_000)) < 0.01), n_resamples=9, rng=0).null == "resample"
