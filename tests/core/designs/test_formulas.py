"""The new nulls against versions that read like their formulas."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import report
from beast_core._adjustment.least_squares import Adjustment, CrossedMeans, GappedFit, GroupMeans
from beast_core._design.families import Family


def halves(values):
    return np.where(stats.rankdata(values) > len(values) / 2, 1.0, -1.0)


def residual(values, terms):
    return values - terms @ np.linalg.lstsq(terms, values, rcond=None)[0]


def test_signs_within_subjects_against_all_their_combinations():
    rng = np.random.default_rng(0)
    subject = np.repeat(np.arange(10), 6)
    x = rng.normal(size=10)[subject] + rng.normal(size=60)
    y = 0.6 * x + rng.normal(size=60)
    means = np.eye(10)[subject]
    a, b = (residual(halves(residual(values, means)), means) for values in (x, y))
    sums = np.bincount(subject, a * b)
    flips = 1 - 2 * (np.arange(2**10)[:, None] >> np.arange(10) & 1)
    result = bc.beast(x, y, cluster=subject, depth=1, n_resamples=19_999, rng=0)
    row = result.parts["within"].interactions.iloc[0]
    assert row["S"] - row["expected"] == pytest.approx(sums.sum())
    assert row["Z"] == pytest.approx(sums.sum() / np.sqrt(sums @ sums))
    reached = np.abs(flips @ sums) >= abs(sums.sum()) - 1e-9
    assert row["adjusted_pvalue"] == pytest.approx(reached.mean(), abs=0.01)
    assert 0.01 < row["adjusted_pvalue"] < 0.9


def test_between_subjects_is_the_plain_test_of_their_means():
    rng = np.random.default_rng(1)
    subject = np.repeat(np.arange(40), 5)
    x, y = rng.normal(size=(2, 200)) + rng.normal(size=40)[subject]
    result = bc.max_bet(x, y, cluster=subject)
    plain = bc.max_bet(np.bincount(subject, x), np.bincount(subject, y))
    assert result.parts["between"].pvalue == pytest.approx(plain.pvalue)
    assert result.pvalue == pytest.approx(2 * min(p.pvalue for p in result.parts.values()))


@pytest.mark.parametrize("kept", [1, 0.6])
def test_a_panel_s_means_are_least_squares_on_both_sets_of_indicators(kept):
    rng = np.random.default_rng(2)
    firm, year = np.divmod(np.flatnonzero(rng.random(300) < kept), 10)
    values = rng.normal(size=(len(firm), 3))
    terms = np.hstack([np.eye(30)[firm], np.eye(10)[year]])
    ours = Adjustment.within(CrossedMeans(firm, year)).residual(values)
    np.testing.assert_allclose(ours, residual(values, terms), atol=1e-6)


def test_a_fit_with_gaps_is_least_squares_on_each_column_s_rows():
    rng = np.random.default_rng(3)
    group, basis, values = np.arange(90) % 3, rng.normal(size=(90, 4)), rng.normal(size=(90, 3))
    present = rng.random((90, 3)) < [0.5, 1, 0.8]
    adjustment = Adjustment.within(GroupMeans(group)).extended(basis)
    ours = GappedFit(adjustment, present).residual(values * present)
    for j, rows in enumerate(present.T):
        terms = np.hstack([np.eye(3)[group], basis])[rows]
        np.testing.assert_allclose(ours[rows, j], residual(values[rows, j], terms), atol=1e-5)
    assert not ours[~present].any()


def test_adjusted_z_is_the_generalised_covariance_of_the_signs():
    """A covariate of five values has a basis of indicators, and binary variables do not move."""
    rng = np.random.default_rng(1)
    z = rng.integers(5, size=300)
    x = z / 2 + rng.normal(size=300) > 1
    y = z / 2 + x + rng.normal(size=300) > 1.5
    terms = np.eye(5)[z]
    products = residual(2.0 * x - 1, terms) * residual(2.0 * y - 1, terms)
    leverage = 1 / np.bincount(z)[z]
    row = bc.max_bet(x, y, adjust=z).interactions.iloc[0]
    assert row["S"] - row["expected"] == pytest.approx(products.sum())
    assert row["Z"] == pytest.approx(products.sum() / np.sqrt(products**2 @ (1 / (1 - leverage))))


def test_a_walk_is_tested_by_the_residuals_of_its_autoregression():
    rng = np.random.default_rng(2)
    t, (x, y) = np.arange(400), rng.normal(size=(2, 400)).cumsum(axis=1)
    result = bc.beast(x, y, time=t, depth=1, rng=0)
    table = report.rows_table(bc.explain(result), pd.DataFrame(index=t))
    terms = np.column_stack([np.vander(t / 400, 4), np.append(x[0], x[:-1])])
    assert stats.spearmanr(table["new part of x"], residual(x, terms)).statistic > 0.98
    # What is left is white noise, so Z is close to that of plain rows.
    plain = halves(table["new part of x"]) @ halves(table["new part of y"]) / 20
    assert result.interactions["Z"].iloc[0] == pytest.approx(plain, abs=0.35)


def test_a_fitted_normal_has_durbins_variance():
    """Of the count within the middle half, once the mean and the variance are estimated."""
    x = np.random.default_rng(3).normal(3, 2, 1000)
    row = bc.symmetry_statistics(x, family="norm", depth=2).loc["11"]
    cut = stats.norm.ppf(0.75)
    assert row["S"] == np.where(np.abs(stats.zscore(x)) > cut, 1, -1).sum()
    spread = np.sqrt(1000 * (1 - 8 * (cut * stats.norm.pdf(cut)) ** 2))
    assert (row["S"] - row["expected"]) / row["Z"] == pytest.approx(spread, rel=0.1)


def test_the_fit_is_scipys():
    x = np.random.default_rng(4).gamma(3, 200, 150)
    shape, _, scale = stats.gamma.fit(x, floc=0)
    result = bc.max_bet(x, family=stats.gamma)
    assert f"shape a = {shape:.4g}, location 0, scale {scale:.4g}." in result.preparation
    counts = np.histogram(stats.gamma.cdf(x, shape, 0, scale), 8, (0, 1))[0]
    assert result.cell_counts.tolist() == counts.tolist()
    ours = bc.other_tests(result, n_resamples=499, rng=0).loc["anderson_darling_fit"]
    scipys = stats.goodness_of_fit(stats.gamma, x, known_params={"loc": 0}, n_mc_samples=499, rng=0)
    assert ours["statistic"] == pytest.approx(scipys.statistic)
    assert ours["pvalue"] == pytest.approx(scipys.pvalue, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_a_heavy_tailed_fit_is_found_or_refused(seed, monkeypatch):
    x, family = stats.t(0.5).rvs(200, random_state=seed), Family("t")
    found = family.fit(x)
    assert stats.t.nnlf(found, x) <= stats.t.nnlf((0.5, 0, 1), x)
    assert found[0] == pytest.approx(0.5, abs=0.15)
    monkeypatch.setattr(Family, "fit", lambda *_: (2.0, 0.0, 50.0))
    with pytest.raises(bc.InputError, match="No fit of a t distribution"):
        bc.max_bet(x, family="t")


def test_comparators_against_their_textbook_forms():
    z, a, b = np.random.default_rng(5).normal(size=(3, 120))
    x, y = z + a, z + 0.2 * a + b
    table = bc.other_tests(bc.max_bet(x, y, adjust=z), rng=0)
    assert list(table.index) == ["spearman_by_design", "max_bet"]
    theirs = stats.spearmanr(x - z, y - z)
    assert table["statistic"].iloc[0] == pytest.approx(theirs.statistic, abs=0.06)
    fit = bc.other_tests(bc.max_bet(x, family="norm"))["pvalue"]
    assert list(fit.index) == ["shapiro_wilk", "max_bet"]
    assert fit["shapiro_wilk"] == pytest.approx(stats.shapiro(x).pvalue)
    for design in ({"cluster": np.arange(120) // 4, "adjust": z}, {"time": np.arange(120)}):
        others = bc.other_tests(bc.max_bet(x, y, **design), rng=0)
        assert list(others.index) == ["spearman_by_design", "max_bet"]


def test_rounded_values_against_a_stated_distribution_are_a_binomial_count():
    inches = np.random.default_rng(0).normal(67.4, 3, 500).round()
    result = bc.max_bet(inches, cdf=stats.norm(67.2, 3), depth=1)
    above, chance = int((inches > 67.2).sum()), stats.norm(67.2, 3).sf(67.5)
    sides = (stats.binomtest(above, 500, chance, side).pvalue for side in ("less", "greater"))
    assert result.pvalue == pytest.approx(2 * min(sides))
    assert result.interactions["expected"].iloc[0] == pytest.approx(500 * (2 * chance - 1))
    assert result.preparation == "Simulated samples were rounded too, to steps of about 1."


@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
def test_rounding_hides_no_misfit_of_a_stated_distribution(test):
    inches = np.random.default_rng(0).normal(68, 3, 500).round()
    for values in (inches, inches[inches < 66]):
        result = test(values, cdf=stats.norm(67, 3), rng=0)
        assert result.pvalue <= 0.01
        with pytest.raises(bc.InputError, match="would not allow for the rounding"):
            bc.other_tests(result, tests=["kolmogorov_smirnov"], rng=0)
