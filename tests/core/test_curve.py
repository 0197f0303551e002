"""The response curve and the headline, against pandas, SciPy and known truths."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import beast_core as bc
from beast_core import report
from benchmarks import curves, headlines

RNG = np.random.default_rng


def curve_of(x, y, **design):
    return bc.response_curve(bc.max_bet(x, y, depth=2, rng=0, **design))


def headline(x, y, **design):
    return report.shape_sentence(bc.max_bet(x, y, rng=0, **design))


def test_each_point_is_its_rows_median_and_every_row_is_in_one_bin():
    x = RNG(0).lognormal(size=900).round(1)
    y = np.log(x + 1) + RNG(1).standard_t(3, 900) / 3
    curve = curve_of(x, y)
    assert curve["rows"].sum() == 900 and curve["x"].is_monotonic_increasing
    for point in curve.itertuples():
        rows = y[(x >= point.x_min) & (x <= point.x_max)]
        assert (len(rows), np.median(rows)) == (point.rows, pytest.approx(point.estimate))
        assert point.low < point.estimate < point.high


def test_a_share_has_clopper_and_pearson_s_intervals():
    group = np.repeat(list("abc"), 80)
    yes = RNG(0).random(240) < np.repeat([0, 0.2, 0.7], 80)
    for point in curve_of(group, yes).itertuples():
        exact = stats.binomtest(int(yes[group == point.x].sum()), 80).proportion_ci(1 - 0.015 / 3)
        assert (point.low, point.high) == pytest.approx(exact)


@pytest.mark.parametrize("name", curves.CASES)
def test_the_band_covers_the_true_curve(name):
    """At the promised 93%, five or more misses in 20 have a chance of 1%."""
    assert sum(bool(curves.covers(name, 240, run)) for run in range(20)) >= 16


@pytest.mark.parametrize("name", headlines.SHAPES)
def test_every_number_and_direction_in_a_headline_is_true(name):
    counts = headlines.tally(name, 600, 3)
    assert (counts["headlines"], counts["wrong number"], counts["wrong direction"]) == (3, 0, 0)


def test_the_check_of_headlines_can_tell():
    shape = headlines.SHAPES["strong line"]
    table = shape.draw(RNG(0), 400)
    result = bc.max_bet(table["x"], table["y"], rng=0)
    sentence = report.shape_sentence(result)
    for wrong, fault in (("from ", "from 1"), "number"), (("rises", "falls"), "direction"):
        assert headlines.faults(sentence.replace(*wrong), result, table, shape) == [fault]


def test_a_steep_tail_shows():
    x = RNG(0).normal(800, 480, 10_000)
    curve = curve_of(x, RNG(1).random(10_000) < special.expit(x / 182 - 10.65))
    assert curve["x"].iloc[-1] > 1_950 and curve["estimate"].iloc[-1] > 0.6


def test_no_bin_and_no_line_crosses_an_empty_stretch():
    x = RNG(0).random(400) + 5 * (np.arange(400) < 90)
    curve = curve_of(x, x + RNG(1).normal(size=400))
    assert (curve["stretch"] == (curve["x_min"] > 5)).all() and (
        curve["x_max"] - curve["x_min"] < 1
    ).all()


def test_a_bump_does_not_bury_the_fall():
    x = RNG(0).uniform(0, 10, 2_000)
    y = 10 - x + 6 * np.exp(-(((x - 5) / 0.2) ** 2)) + RNG(1).normal(0, 0.5, 2_000)
    assert re.fullmatch(
        r"Median y falls from 9\S+ at x = 0\S+ to 0\S+ at 9\S+, with a rise .*", headline(x, y)
    )


@pytest.mark.parametrize("keyword", ["adjust", "strata", "cluster"])
def test_the_curve_is_that_beyond_what_is_held_and_in_the_response_s_units(keyword):
    group = np.arange(1_200) % 12
    x = group + 2 * RNG(0).normal(size=1_200)
    y = 500 - 10 * x + 40 * group + RNG(1).normal(0, 5, 1_200)
    result = bc.max_bet(x, y, rng=0, **{keyword: group})
    curve = bc.response_curve(result.parts.get("within", result))
    assert curve["estimate"].tolist() == pytest.approx(720 - 10 * curve["x"], abs=6)
    assert np.isfinite(curve[["low", "high"]]).all(axis=None)
    assert curve_of(x, y)["estimate"].corr(curve_of(x, y)["x"]) > 0.9


def test_a_walk_is_measured_from_what_its_past_predicts_and_at_its_lag():
    steps = RNG(0).normal(size=(2, 600))
    x, y = np.cumsum([steps[0], 3 * np.roll(steps[0], 2) + steps[1]], axis=1)
    curve = curve_of(x, y, time=np.arange(600), lags=3)
    assert curve.attrs["x"] == "x 2 steps earlier, above expected"
    assert np.polyfit(curve["x"], curve["estimate"], 1)[0] == pytest.approx(3, abs=0.4)


def test_answers_and_amounts_that_are_mostly_zero_are_told_as_shares():
    x, noise = RNG(0).normal(size=(2, 800))
    words = ["never", "seldom", "often", "always"]
    answers = pd.Categorical.from_codes(np.digitize(x + noise, [-1.2, 0, 1.2]), words, ordered=True)
    assert headline(x, answers).startswith("The share with y “often” or above rises from")
    assert headline(x, np.maximum(x + noise - 1, 0)).startswith("The share with y above 0 rises")


def test_dates_are_shown_as_dates_on_either_side():
    days = pd.Series(pd.date_range("2020-01-01", periods=300), name="day")
    level = np.arange(300) + RNG(0).normal(0, 9, 300)
    assert re.search(r"at day = 2020-01-\d\d to \d+ at 2020-10-\d\d\.$", headline(days, level))
    assert re.match(r"Median day rises from 2020-01-\d\d at", headline(level, days))
    assert "its median (2020-05-29)" in bc.explain(bc.max_bet(days, level, rng=0), "100-100").text


def test_a_long_tail_is_told_in_percentiles():
    values = RNG(0).lognormal(size=2_000)
    sentence = report.shape_sentence(bc.max_bet(values, family="norm", rng=0))
    top = (
        np.quantile(values, 0.99, method="hazen"),
        stats.norm.ppf(0.99, values.mean(), values.std()),
    )
    assert re.search(rf" and {top[0]:.3g}, where .* and {top[1]:.3g}\.$", sentence)


def test_without_evidence_the_bound_holds_a_small_true_effect():
    for seed in range(20):
        x, noise = RNG(seed).normal(size=(2, 90))
        result = bc.max_bet(x, 0.2 * x + noise, rng=0)
        assert (report.shape_sentence(result) == "") == (result.pvalue > 0.05)
        bound = float(re.search(r"up to (\S+) between", report.allowed_sentence(result))[1])
        assert 0.2 * 2 * 0.97 < bound < 4  # the outer thirds' medians of x lie at ±0.97


def test_a_weak_pair_does_not_speak_for_a_pattern_of_three():
    table = pd.DataFrame(RNG(0).normal(size=(2_000, 2)), columns=["a", "b"])
    result = bc.max_bet(table, table["a"] * table["b"] + 0.3 * table["a"], rng=0)
    assert result.interactions.loc["100-000-100", "adjusted_pvalue"] < 0.05
    assert report.shape_sentence(result) == ""


def test_of_several_predictors_the_strongest_or_a_chosen_one_is_drawn():
    table = pd.DataFrame(RNG(0).normal(size=(400, 3)), columns=["a", "b", "noise"])
    result = bc.max_bet(table[["a", "b"]], (table["b"] + table["noise"]).rename("y"), rng=0)
    assert [bc.response_curve(result, x).attrs["x"] for x in (None, "a")] == ["b", "a"]
    assert " at b = " in report.shape_sentence(result)
    for names, message in ((("a", "b"), "two different groups"), (("c",), "not among")):
        with pytest.raises(bc.InputError, match=message):
            bc.response_curve(result, *names)
    with pytest.raises(bc.InputError, match="no response"):
        bc.response_curve(bc.max_bet(table["a"], family="norm", rng=0))


def test_few_values_are_named_one_by_one_or_as_a_range():
    noise = RNG(0).normal(size=120)
    diet = np.repeat([1, 2, 3, 4], 30)
    curve = bc.response_curve(bc.max_bet(diet, 1.0 * (diet > 1) + noise, rng=0))
    assert curve["x"].tolist() == [1, 2, 3, 4]
    dose = np.repeat([1, 2, 3, 4, 5], [50, 50, 12, 4, 4])
    result = bc.max_bet(dose, 5 * dose + noise, rng=0)
    height = np.median((5 * dose + noise)[dose >= 3])
    assert report.shape_sentence(result).endswith(f"to {height:.3g} at 3\N{EN DASH}5.")


def test_a_named_peak_is_the_highest_point_of_the_curve():
    for seed in range(10):
        rng = RNG(seed)
        x = rng.uniform(0, 100, 3_000)
        result = bc.max_bet(x, rng.normal(np.minimum(np.minimum(x, 100 - x), 25), 3), rng=0)
        peak = float(re.search(r"to (\S+) at \S+ and falls", report.shape_sentence(result))[1])
        assert peak == pytest.approx(bc.response_curve(result)["estimate"].max(), abs=0.051)


def test_the_highest_of_many_groups_is_named():
    rng = RNG(0)
    group = np.repeat(list("abcdef"), [200, 200, 200, 200, 100, 200])
    y = pd.Series(group).map({"a": 0, "e": 5.1, "f": 5}).fillna(2) + rng.normal(size=1_100)
    medians = y.groupby(group).median()
    sentence = report.shape_sentence(bc.max_bet(group, y.to_numpy(), rng=0))
    assert re.findall("“(.)”", sentence) == [medians.idxmin(), medians.idxmax()]
