"""The level under the new nulls. `python -m benchmarks.designs` measures it closely."""

import numpy as np
import pytest
from scipy import stats

import beast_core as bc
from beast_core._batches import draw_seed
from benchmarks.design_cases import ALTERNATIVES, NULLS
from benchmarks.designs import on_one_design
from tests.rates import assert_level

pytestmark = pytest.mark.simulation

TESTS = [
    lambda *groups, **options: bc.adaptive_beast(*groups, n_resamples=59, **options),
    lambda *groups, **options: bc.beast(*groups, n_resamples=59, **options),
    bc.max_bet,
]


def pvalues(case, n):
    """Of all three tests."""

    def one(rng):
        groups, options = case(rng, n)
        return [test(groups, draw_seed(rng)) for test in on_one_design(options).values()]

    return one


@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("Adjust: strong", 100),
        ("Adjust: shared scale", 100),
        ("Adjust: rare events", 300),
        ("Adjust: two categories", 100),
        ("Adjust: yes or no, logistic in 5", 600),
        ("Adjust: a product among 15", 120),
        ("Adjust: a jump of 10", 100),
        ("Clusters: 30, share 0.9", 120),
        ("Clusters: a subject's covariate", 120),
        ("Clusters: one large", 200),
        ("Panel: 10 years", 300),
        ("Panel: real countries, paired at random", 200),
        ("Series: walks at irregular times", 100),
        ("Series: an undeclared season", 120),
        ("Series: a shared step", 200),
        ("Series: a shared hump", 120),
        ("Series: lags 3, a covariate", 100),
        ("Weights: spanning a factor of 55", 200),
        ("Weights: and clusters", 1_500),
        ("Weights: a yes or no, and a category", 200),
        ("Places: smooth, range 0.3, noise 0.3", 100),
        ("Fit: two normal columns", 60),
        ("Fit: whole inches in cm", 200),
        ("Fit: one value off the grid", 200),
        ("Fit: stated, whole inches", 1_000),
        ("Fit: stated, two columns in tenths", 200),
    ],
)
def test_level(name, n):
    assert_level(pvalues(NULLS[name], n), runs=250)


@pytest.mark.parametrize("name", ["Adjust: linear", "Panel: 10 years", "Fit: rounded normal"])
def test_the_comparators_hold_their_level(name):
    def one(rng):
        groups, options = NULLS[name](rng, 200)
        result = bc.max_bet(*groups, **options, rng=rng)
        return bc.other_tests(result, n_resamples=39, rng=rng)["pvalue"].to_numpy()

    assert_level(one)


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("Adjust: b = 0.25(a² − 1) + noise", 0.5),
        ("Clusters: the same, subjects differ", 0.5),
        ("Clusters: a change from before to after", 0.95),
        ("Clusters: a line beside one large cluster", 0.95),
        ("Series: a parabola", 0.7),
        ("Series: a near copy at lag 2", 0.95),
        ("Weights: a line, equal weights", 0.4),
        ("Places: a line, rough, range 0.3, noise 0.3", 0.55),
        ("Plain: 92% zeros, else a function of y", 0.95),
    ],
)
def test_power(name, least):
    one, rng = pvalues(*ALTERNATIVES[name]), np.random.default_rng(0)
    adaptive, beast, _ = (np.array([one(rng) for _ in range(40)]) <= 0.05).mean(axis=0)
    assert min(adaptive, beast) >= least


def test_rare_values_that_never_meet_are_no_finding():
    """Their products then have next to no spread, and random signs alone would reject."""
    x, y, z = np.arange(300) < 15, np.arange(300) >= 285, np.random.default_rng(0).normal(size=300)
    assert stats.fisher_exact([[270, 15], [15, 0]]).pvalue > 0.4
    for design in ({"adjust": z}, {"cluster": np.arange(300) % 150}):
        assert min(test(x, y, **design, rng=0).pvalue for test in TESTS) > 0.15
