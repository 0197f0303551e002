"""Inputs on which R's BET 0.5.4 gives a wrong answer, and ties."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import beast_core as bc
from beast_ui import load_example
from tests.rates import assert_level, rejection_rate


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_independent_sparse_counts():
    assert_level(lambda rng: bc.max_bet(*rng.poisson(0.3, (2, 200)), rng=rng).pvalue, level=0.05)


def test_a_threshold_that_removes_everything(rng):
    result = bc.beast(*rng.normal(size=(2, 128)), threshold=0.5, rng=0)
    assert (result.statistic, result.pvalue) == (0, 1)
    assert "λ removed every interaction" in result.notes[-1]


def test_depth_one_often_leaves_nothing_and_stays_valid(rng):
    results = [
        bc.beast(*rng.normal(size=(2, 64)), depth=1, n_resamples=19, rng=0) for _ in range(40)
    ]
    emptied = [r for r in results if any("λ removed" in note for note in r.notes)]
    assert emptied
    assert {(result.statistic, result.pvalue) for result in emptied} == {(0, 1)}


def test_strong_dependence_gives_the_smallest_possible_p():
    result = bc.beast(np.arange(64), np.arange(64), rng=0)
    assert result.pvalue == 1 / 1000
    assert "p ≤ 0.001" in str(result)


def test_a_constant_column(rng):
    table = pd.DataFrame({"dose": 1, "count": rng.poisson(0.3, 50)})
    with pytest.raises(bc.InputError, match="“dose” is constant"):
        bc.max_bet(table["dose"], table["count"])


def test_missing_values_are_left_out_and_counted(rng):
    x, y = rng.normal(size=(2, 60))
    result = bc.beast(np.append(x, [np.nan, 1]), np.append(y, [1, np.nan]), rng=0)
    assert (result.n, result.statistic) == (60, bc.beast(x, y, rng=0).statistic)
    assert "Left out 2 of 62 rows" in result.notes[0]


def test_skewed_columns_are_not_uniform(rng):
    assert bc.beast(rng.beta(5, 1, (128, 2)), cdf="uniform", rng=0).pvalue == 0.001


def test_exact_uniformity_has_two_tails():
    assert_level(lambda rng: bc.max_bet(rng.random(100), cdf="uniform", depth=1).pvalue, 400)


def test_three_groups_of_which_two_are_nearly_equal():
    def test(rng):
        x, noise, z = rng.normal(size=(3, 128))
        return bc.max_bet(x, x + 0.01 * noise, z).pvalue

    assert rejection_rate(test, 20, 0.05) == 1


def test_independent_pairs_that_are_correlated_within():
    def test(rng):
        pairs = rng.normal(size=(2, 128, 1)) + 0.2 * rng.normal(size=(2, 128, 2))
        return bc.max_bet(*pairs, depth=2).pvalue

    assert_level(test, level=0.05)


def test_a_two_by_two_table_does_not_depend_on_the_seed():
    counts = [78, 7, 7, 8]
    smoker = pd.Series(np.repeat(["no", "no", "yes", "yes"], counts), name="smoker")
    ill = pd.Series(np.repeat([False, True, False, True], counts), name="ill")
    results = [bc.beast(smoker, ill, rng=seed) for seed in range(20)]
    assert max(result.pvalue for result in results) <= 0.01
    assert {(str(r.interaction), r.statistic) for r in results} == {
        ("100-100", results[0].statistic)
    }
    assert list(results[0].interactions.index) == ["100-100"]
    assert bc.explain(results[0]).text.endswith(
        "Ill is True in 53% of the 15 rows where smoker is yes, against 8% of the others."
    )


def test_infinities_rank_as_extremes(rng):
    x, y = rng.normal(size=(2, 40))
    stretched = np.where(x == x.max(), np.inf, np.where(x == x.min(), -np.inf, x))
    assert bc.symmetry_statistics(stretched, y).equals(bc.symmetry_statistics(x, y))


def test_random_walks_get_a_warning():
    def warned(columns):
        return any("Serial correlation" in note for note in bc.max_bet(*columns).notes)

    steps = np.random.default_rng(0).normal(size=(30, 2, 128))
    assert all(map(warned, steps.cumsum(axis=2)))
    assert not any(map(warned, steps))
    assert not any(warned([np.sort(x), y]) for x, y in steps)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (np.arange(100) // 30, "Heavy ties in “x”"),
        (np.where(np.arange(100) < 40, np.nan, np.arange(100)), "That is 40% of the rows"),
        (np.arange(20), "20 rows are few for depth 3"),
    ],
)
def test_notes_that_protect_the_user(rng, x, words):
    assert words in " ".join(bc.beast(x, rng.normal(size=len(x)), n_resamples=9, rng=0).notes)


@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
@pytest.mark.parametrize("n", [600, 80_000])
@pytest.mark.parametrize("design", ["none", "strata", "adjust"])
def test_values_beside_many_zeros_get_cells_of_their_own(rng, test, n, design):
    y, z = rng.normal(size=(2, n))
    x = np.exp(y) * (rng.random(n) < 0.08)
    options = {"none": {}, "strata": {"strata": z > 0}, "adjust": {"adjust": z}}[design]
    options |= {"rng": 0} | ({} if test is bc.max_bet else {"n_resamples": 99})
    result = test(x, y, **options)
    assert result.pvalue <= 0.01
    signs = bc.explain(result).signs
    assert signs.sum() == bc.explain(result).S
    assert test(rng.permutation(x), y, **options).pvalue > 0.01


def test_a_screen_gives_values_beside_many_zeros_cells_of_their_own(rng):
    y = rng.normal(size=600)
    frame = pd.DataFrame({"x": np.exp(y) * (rng.random(600) < 0.08), "y": y})
    assert bc.screen(frame, rng=0).pairs["pvalue"][0] < 0.001


@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
@pytest.mark.parametrize("size", [1, 2])
def test_strata_that_say_nothing_are_left_out(rng, test, size):
    strata = np.append(np.full(30, -1), np.arange(970) // size)
    x, y = rng.normal(size=(2, 1_000))
    y = np.where(strata < 0, x, y[strata])
    result, alone = (
        test(x, y, strata=strata, rng=0),
        test(x[:30], y[:30], strata=strata[:30], rng=0),
    )
    assert (result.n, result.pvalue) == (30, alone.pvalue)
    assert result.pvalue <= 0.001
    assert f"Left out 970 rows: “strata” has {970 // size} groups" in result.notes[0]
    with pytest.raises(bc.InputError, match="4 are left"):
        test(x[26:], y[26:], strata=strata[26:])


def age_sex_height_and_pressure(rng, n, slope):
    age, sex = rng.uniform(18, 80, n), rng.integers(0, 2, n)
    height = 160 + 13 * sex + rng.normal(0, 7, n)
    return np.column_stack([age, sex, height]), slope * age + rng.normal(0, 15, n)


def test_a_two_valued_predictor_does_not_outweigh_the_others(rng):
    result = bc.beast(*age_sex_height_and_pressure(rng, 5_000, 0.45), n_resamples=9, rng=0)
    assert str(result.interaction) == "100-000-000-100"

    def power(second):
        def test(rng):
            x, y = age_sex_height_and_pressure(rng, 200, 0.25)
            return bc.beast(
                x[:, [0, second]], y, subsampling="smoothed", n_resamples=39, rng=0
            ).pvalue

        return rejection_rate(test, 100, 0.05)

    # Two values add fewer interactions than a measurement does, so they must cost no more.
    assert power(1) >= power(2) > 0.4


def test_rows_sorted_by_stratum_are_no_time_series(rng):
    def warned(*columns, strata):
        return "Serial" in " ".join(bc.max_bet(*columns, strata=strata, rng=0).notes)

    for size in (2, 3, 5):
        strata = np.arange(240) // size
        assert sum(warned(*rng.normal(size=(2, 240)), strata=strata) for _ in range(20)) == 0
    penguins = load_example("penguins")
    assert not warned(
        *(penguins[f"bill {x} (mm)"] for x in ("length", "depth")), strata=penguins["species"]
    )
    # Three series, stored day by day, and then ones that alternate.
    walks = rng.normal(size=(2, 80, 3)).cumsum(axis=1).reshape(2, -1)
    assert warned(*walks, strata=np.arange(240) % 3)
    for _ in range(20):
        assert warned(*signal.lfilter([1], [1, 0.9], rng.normal(size=(2, 240))), strata=None)
