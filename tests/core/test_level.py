"""Where the hypothesis is true, tests reject no more often than their level."""

import numpy as np
import pytest

import beast_core as bc
from tests.rates import KINDS, assert_level, rejection_rate

QUICK = {"n_resamples": 39, "n_subsamples": 32}


@pytest.mark.parametrize("n", [20, 100, 128])
@pytest.mark.parametrize("kind", KINDS)
def test_two_variables(kind, n):
    def pair(rng):
        return KINDS[kind](rng, n), KINDS[kind](rng, n)

    assert_level(lambda rng: bc.beast(*pair(rng), rng=rng, **QUICK).pvalue, exact=kind != "binary")
    assert_level(lambda rng: bc.max_bet(*pair(rng), rng=rng).pvalue, runs=100)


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


@pytest.mark.parametrize(("n", "runs"), [(3_000, 60), (10_000, 60), (100_000, 12)])
@pytest.mark.parametrize("kind", LONG)
def test_long_tables(kind, n, runs):
    """A coarse check; benchmarks/level.py makes the same with many more runs."""

    def test(rng):
        groups, options = LONG[kind](rng, n)
        result = bc.beast(*groups, rng=rng, **{"n_resamples": 39} | options)
        assert result.subsampling == "smoothed"
        assert result.null == ("gaussian" if n > 5_000 and kind != "strata" else "resample")
        return result.pvalue

    assert_level(test, runs)


@pytest.mark.parametrize("kind", ["continuous", "tied", "groups"])
def test_the_gaussian_null_has_the_tail_of_the_permutations(kind):
    groups, options = LONG[kind](np.random.default_rng(0), 5_000)
    gaussian = bc.beast(*groups, null="gaussian", n_resamples=20_000, rng=0, **options)
    permuted = bc.beast(*groups, null="resample", n_resamples=1_500, rng=0, **options)
    for share in (0.5, 0.1, 0.02):
        beyond = permuted.null_distribution > np.quantile(gaussian.null_distribution, 1 - share)
        assert beyond.mean() == pytest.approx(share, abs=3 * (share * (1 - share) / 1_400) ** 0.5)


def test_rare_values_keep_the_exact_null():
    rng = np.random.default_rng(0)
    assert bc.beast(*(rng.random((2, 6_000)) < 0.01), n_resamples=9, rng=0).null == "resample"
