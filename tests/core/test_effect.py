"""How much: the effect, its interval, and the figures that stand beside it."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import report
from beast_ui import load_example
from benchmarks.explanation import DESIGNS, TESTS, coverage


def test_the_stars():
    stars = load_example("stars")
    result = bc.beast(stars.filter(like="galactic"), stars["absolute magnitude"], rng=0)
    explanation, figures = bc.explain(result), report.headline(bc.explain(result))
    low, high = explanation.effect_interval
    assert explanation.effect == 68 / 256 == result.interactions["effect"].iloc[0]
    # Far wider than 1.96/√n, because it is the best of 441.
    assert 0 < low < explanation.effect - 3.5 / 16 and high == pytest.approx(136 / 256 - low)
    assert figures["Effect"].value == "63% vs 37%"
    assert figures["Effect"].remark == f"gap: {100 * low:.0f} to {100 * high:.0f} points"
    assert list(figures)[:4] == ["p-value", "Effect", "Spearman's ρ", "Rows used"]
    assert np.isnan(bc.explain(result, "100-100-000").effect_interval).all()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("design", DESIGNS)
def test_the_interval_leaves_out_zero_where_the_pattern_is_significant(design, test):
    groups, options = DESIGNS[design](np.random.default_rng(0), 200, 0.6)
    result = TESTS[test](*groups, **options, rng=0)
    for label, row in result.interactions.head(10).iterrows():
        explanation = bc.explain(result, label)
        low, high = explanation.effect_interval
        assert explanation.effect == pytest.approx(row["effect"])
        assert -1 <= low <= explanation.effect <= high <= 1
        assert (low > 0 or high < 0) == (row["adjusted_pvalue"] <= 0.05)
        figure = report.headline(explanation)["Effect"]
        first, second = map(float, re.findall(r"[\d.]+", figure.value))
        low, high = map(float, re.findall(r"-?[\d.]+", figure.remark.replace("−", "-")))
        assert low - 1.5 <= first - second <= high + 1.5


def test_a_group_that_lies_low_has_a_negative_gap():
    group = np.repeat(list("abcd"), 100)
    y = np.random.default_rng(0).normal(-1.0 * (group == "c"))
    effect = report.headline(bc.explain(bc.max_bet(group, y, depth=1, rng=0)))["Effect"]
    above = y > np.median(y)
    gap = 100 * (above[group == "c"].mean() - above[group != "c"].mean())
    low, high = map(float, re.findall(r"-?[\d.]+", effect.remark.replace("−", "-")))
    assert low < gap < high < 0


@pytest.mark.parametrize("design", ["line", "a category", "strata", "clusters"])
@pytest.mark.simulation
def test_on_noise_the_picked_effect_covers_zero(design):
    assert 0.92 <= coverage(design, "BEAST", 0, 200, n=100) < 1


@pytest.mark.parametrize("design", ["line", "rare yes or no"])
def test_the_picked_effect_covers_the_truth(design):
    assert coverage(design, "BEAST", 1.5, 150) >= 0.92


def test_too_few_resamples_bound_nothing():
    result = bc.beast(range(64), range(64), n_resamples=9, rng=0)
    assert bc.explain(result).effect_interval == (-1, 1)


@pytest.mark.parametrize("slope", [0, 0.1, 0.2, 1])
def test_spearman_is_said_to_miss_only_what_it_misses(slope):
    x, noise = np.random.default_rng(1).normal(size=(2, 300))
    y = (x**2 + slope * x + noise).round(1)
    figure, theirs = (
        report.headline(bc.explain(bc.beast(x, y, rng=0)))["Spearman's ρ"],
        stats.spearmanr(x, y),
    )
    assert float(figure.value.replace("−", "-")) == round(theirs.statistic, 2)
    assert bool(figure.remark) == (theirs.pvalue > 0.05)
    assert not report.headline(bc.explain(bc.beast(x, noise, rng=0)))["Spearman's ρ"].remark


@pytest.mark.parametrize("design", ["strata", "a covariate", "clusters", "a series"])
def test_spearman_follows_the_design(design):
    groups, options = DESIGNS[design](np.random.default_rng(2), 300, 0.12)
    result = bc.max_bet(*groups, **options, rng=0)
    result = result.parts.get("within", result)
    figure, others = (
        report.headline(bc.explain(result))["Spearman's ρ"],
        bc.other_tests(result, rng=0),
    )
    theirs = others.loc["spearman" if design == "strata" else "spearman_by_design"]
    assert float(figure.value.replace("−", "-")) == pytest.approx(theirs["statistic"], abs=0.006)
    pvalue = float(re.search(r"p = (.*)\.$", figure.meaning)[1].replace("−", "-"))
    assert pvalue == pytest.approx(theirs["pvalue"], abs=0.01, rel=0.3)


def test_a_border_between_crowded_values_is_rounded():
    rng = np.random.default_rng(0)
    x = rng.normal(100, 30, 20_000)
    text = bc.explain(bc.max_bet(x, np.abs(x - 100) + rng.normal(0, 9, 20_000), rng=0)).text
    low, high = map(
        float, re.search(r"between (?:about )?(\S+) and (?:about )?(\S+),", text).groups()
    )
    assert "about" in text and max(len(str(low)), len(str(high))) <= 6
    assert ((x >= low) & (x <= high)).mean() == pytest.approx(0.5, abs=0.01)


def test_two_halves_together_are_said_and_more_is_left_to_the_picture():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 3)), columns=list("aby"))
    frame["y"] += 2 * frame["a"] * frame["b"]
    result = bc.max_bet(frame[["a", "b"]], frame["y"], rng=0)
    assert ", or neither, against" in bc.explain(result).text
    assert bc.explain(result, "110-101-100").text.endswith("where the rows gather.")
