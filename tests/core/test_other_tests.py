"""The other tests against SciPy and against their definitions."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import beast_core as bc
from beast_core._other_tests.catalogue import OTHER_TESTS
from tests.rates import KINDS, margin

RNG = np.random.default_rng(0)
X, NOISE, W = RNG.normal(size=(3, 60))
Y = 0.4 * X + NOISE


def others(*groups, n_resamples=199, **options):
    result = bc.max_bet(*groups, depth=2, rng=0, **options)
    return result, bc.other_tests(result, n_resamples=n_resamples, rng=0)


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("pearson", stats.pearsonr),
        ("spearman", stats.spearmanr),
        ("chatterjee", stats.chatterjeexi),
    ],
)
def test_correlations(name, peer):
    row, wanted = others(X, Y.round(1))[1].loc[name], peer(X, Y.round(1))
    assert (row["statistic"], row["pvalue"]) == pytest.approx((wanted.statistic, wanted.pvalue))


def test_the_f_test_with_strata_is_that_of_nested_regressions():
    strata = np.arange(60) % 3
    base = np.eye(3)[strata]

    def f(y):
        small, large = (np.linalg.lstsq(x, y)[1] for x in (base, np.column_stack([base, X, W])))
        return (small - large) / 2 / (large / 55)

    shuffled = np.random.default_rng(1).permuted(np.tile(Y.reshape(20, 3), (9_999, 1, 1)), axis=1)
    wanted = (f(shuffled.reshape(-1, 60).T) >= f(Y)).mean()
    row = others(np.column_stack([X, W]), Y, strata=strata, n_resamples=9_999)[1].loc["f_test"]
    assert (row["statistic"], row["n_resamples"]) == pytest.approx((f(Y)[0], 9_999))
    assert row["pvalue"] == pytest.approx(wanted, abs=3 * np.sqrt(2 * 0.25 / 9_999))


def test_the_f_test_without_strata_has_its_formula():
    predictors = np.column_stack([np.ones(60), X, W])
    left = np.linalg.lstsq(predictors, Y)[1][0]
    f = (60 * Y.var() - left) / 2 / (left / 57)
    row = others(predictors[:, 1:], Y)[1].loc["f_test"]
    assert (row["statistic"], row["pvalue"]) == pytest.approx((f, stats.f.sf(f, 2, 57)))


@pytest.mark.parametrize("n", [60, 6_000])
def test_chi_square(n):
    result, table = others(*np.random.default_rng(1).normal(size=(2, n)), n_resamples=99)
    wanted = stats.chi2_contingency(result.cell_counts)
    assert table["statistic"]["chi_square"] == pytest.approx(wanted.statistic)
    assert table["pvalue"]["chi_square"] == pytest.approx(
        wanted.pvalue, abs=0.15 * (n < 100) + 1e-9
    )
    assert table["n"]["distance_correlation"] == min(n, 500)


def test_usp():
    result, table = others(X, Y)
    o, n = result.cell_counts, 60
    e = stats.contingency.expected_freq(o)
    wanted = ((o - e) ** 2).sum() / (n * (n - 3)) - 4 * (o * e).sum() / (n * (n - 2) * (n - 3))
    assert table["statistic"]["usp"] == pytest.approx(wanted)


def test_distance_correlation():
    def covariance(u, v):
        a, b = np.abs(u - u[:, None]), np.abs(v - v[:, None])
        return (a * b).mean() + a.mean() * b.mean() - 2 * (a.mean(axis=0) * b.mean(axis=0)).mean()

    wanted = np.sqrt(covariance(X, Y) / np.sqrt(covariance(X, X) * covariance(Y, Y)))
    assert others(X, Y)[1]["statistic"]["distance_correlation"] == pytest.approx(wanted)


def test_mutual_information_of_a_normal_pair():
    x, noise = np.random.default_rng(0).normal(size=(2, 4, 500))
    pairs = zip(x, 0.8 * x + 0.6 * noise, strict=True)
    estimates = [
        others(*pair, n_resamples=1)[1]["statistic"]["mutual_information"] for pair in pairs
    ]
    assert np.mean(estimates) == pytest.approx(-special.xlogy(0.5, 1 - 0.8**2), abs=0.06)


def test_fit_to_a_distribution():
    table = others(X, cdf=stats.norm.cdf)[1]
    assert list(table.index) == ["kolmogorov_smirnov", "chi_square", "max_bet"]
    assert table["pvalue"].iloc[0] == pytest.approx(stats.kstest(X, "norm").pvalue)


@pytest.mark.parametrize("stratified", [False, True])
def test_level_on_tied_data(stratified):
    rng, strata = np.random.default_rng(0), np.arange(40) % 3
    pvalues = []
    for _ in range(100):
        x, y = (KINDS["rounded"](rng, 40) + 5 * stratified * strata for _ in range(2))
        result = bc.max_bet(x, y, strata=strata if stratified else None, depth=2, rng=rng)
        pvalues.append(bc.other_tests(result, n_resamples=9, rng=rng)["pvalue"])
    assert (pd.DataFrame(pvalues) <= 0.1).mean().max() <= 0.1 + margin(0.1, 100)


def unequal_spreads(rng, width):
    strata = np.arange(120) // 40
    columns = rng.normal(size=(120, width + 1)) * np.array([1, 1, 4])[strata, None]
    return [columns[:, :-1], columns[:, -1]], strata


FORMULAS_FAIL = {
    "spreads": lambda rng: unequal_spreads(rng, 1),
    "spreads of two predictors": lambda rng: unequal_spreads(rng, 2),
    "five events": lambda rng: (rng.permuted(np.tile(np.arange(300) < 5, (2, 1)), axis=1), None),
    "long tails": lambda rng: (rng.lognormal(0, 2, (2, 60)), None),
}


@pytest.mark.parametrize("kind", FORMULAS_FAIL)
@pytest.mark.simulation
def test_tests_are_permuted_where_their_formula_fails(kind, monkeypatch):
    left_out = {"chi_square", "usp", "max_bet", "distance_correlation", "mutual_information"}
    left_out |= {"mint", "fisher_scanning", "multifit", "beret"}
    # A copy: deleted entries would come back in another order.
    kept = {name: test for name, test in OTHER_TESTS.items() if name not in left_out}
    monkeypatch.setattr("beast_core._other_tests.comparison.OTHER_TESTS", kept)
    rng, runs, pvalues = np.random.default_rng(0), 800, []
    for _ in range(runs):
        groups, strata = FORMULAS_FAIL[kind](rng)
        result = bc.beast(*groups, strata=strata, depth=1, n_subsamples=1, n_resamples=1, rng=0)
        pvalues.append(bc.other_tests(result, n_resamples=59, rng=rng)["pvalue"])
    assert (np.array(pvalues) <= 0.05).mean(axis=0).max() <= 0.05 + margin(0.05, runs)


def test_no_pvalue_is_zero():
    x = np.arange(6_000.0)
    assert (others(x, x, n_resamples=9)[1]["pvalue"] > 0).all()
