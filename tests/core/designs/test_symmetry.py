"""Symmetry about a point, against a naive version, SciPy and every possible flip."""

import inspect
import pickle
import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import figures, report
from benchmarks.symmetry import ALTERNATIVES, NULLS
from tests.rates import assert_level, rejection_rate
from tests.reports import report_of

TESTS = [
    lambda data, **given: bc.beast(data, n_resamples=39, n_subsamples=16, **given),
    lambda data, **given: bc.beast(data, n_resamples=39, subsampling="smoothed", **given),
    lambda data, **given: bc.adaptive_beast(data, n_resamples=39, **given),
    bc.max_bet,
]


def naive_sums(data, labels):
    """By ranks among the values and their mirror images."""
    n, sums = len(data), {}
    places = (stats.rankdata(np.vstack([data, -data]), axis=0)[:n] - 0.5) / (2 * n)
    for label in labels:
        signs = np.ones(n)
        for column, part in zip(places.T, label.split("-"), strict=True):
            for d in (d for d, digit in enumerate(part) if digit == "1"):
                signs *= np.where(np.floor(column * 2 ** (d + 1)) % 2, 1, -1)
        sums[label] = signs.sum()
    return sums


def test_it_tests_the_interactions_that_reflection_turns_over():
    data = np.random.default_rng(0).normal(0.3, 1, (40, 2))
    table = bc.symmetry_statistics(data + np.array([5, -2]), centre=[5, -2], depth=2)
    sums, mirrored = naive_sums(data, table.index), naive_sums(-data, table.index)
    assert table["S"].to_dict() == sums
    for label, is_tested in table["tested"].items():
        assert mirrored[label] == (-sums[label] if is_tested else sums[label])
    assert table["tested"].sum() == 8


@pytest.mark.parametrize("form", ["random", "smoothed"])
def test_the_null_is_that_of_every_flip_of_whole_rows(form):
    rng = np.random.default_rng(1)
    data = rng.normal(0.5, 1, (12, 1)) + rng.normal(0, 0.3, (12, 2))
    result = bc.beast(data, centre=0, depth=2, subsampling=form, n_resamples=20_000, rng=0)
    labels, table = result.interactions.index, result.interactions
    signs = np.array(
        [[bc.explain(result, label).signs[row] for label in labels] for row in range(12)]
    )
    largest = np.abs(np.array(list(product([-1, 1], repeat=12))) @ signs).max(axis=1)
    exact = [(largest >= abs(total)).mean() for total in table["S"]]
    np.testing.assert_allclose(table["adjusted_pvalue"], exact, atol=0.012)


def test_at_depth_1_it_is_the_sign_test_and_beside_it_stands_wilcoxon_s():
    values = np.random.default_rng(2).normal(0.4, 1.5, 40).round()
    result = bc.max_bet(values, centre=0, depth=1)
    above, below = int((values > 0).sum()), int((values < 0).sum())
    assert result.n == above + below
    assert result.pvalue == pytest.approx(stats.binomtest(above, above + below).pvalue)
    assert f"Left out {40 - result.n} rows at 0" in result.notes[0]
    others = bc.other_tests(result, n_resamples=20_000, rng=0)
    assert set(others.index) == {"wilcoxon", "chi_square", "max_bet"}
    flips = stats.PermutationMethod(20_000, random_state=np.random.default_rng(0))
    wilcoxon = stats.wilcoxon(values[values != 0], method=flips).pvalue
    assert others["pvalue"]["wilcoxon"] == pytest.approx(wilcoxon, abs=0.015)


@pytest.mark.parametrize("name", NULLS)
@pytest.mark.simulation
def test_the_level_holds(name):
    def pvalues(rng):
        data = NULLS[name](rng, 50)
        results = [test(data, centre=0, rng=rng) for test in TESTS]
        others = bc.other_tests(results[0], n_resamples=39, rng=rng)["pvalue"].drop("max_bet")
        return [*(result.pvalue for result in results), *others]

    assert_level(pvalues, runs=100)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_rounding_error_does_not_part_a_value_from_its_mirror_image(dtype):
    steps = np.repeat(np.arange(-3, 4), [100, 300, 600, 50, 600, 300, 100])
    result = bc.max_bet((0.3 + steps / 10).round(1).astype(dtype), centre=0.3)
    assert result.n == 2_000 and not result.interactions["S"].any()


def test_it_finds_a_skew_that_wilcoxon_s_test_cannot():
    draw = ALTERNATIVES["exponential, less 0.84"]
    assert rejection_rate(lambda rng: stats.wilcoxon(draw(rng, 200)).pvalue, 60, 0.05) < 0.2
    assert (
        rejection_rate(lambda rng: TESTS[2](draw(rng, 200), centre=0, rng=rng).pvalue, 60, 0.05)
        > 0.8
    )


def test_the_interval_covers_the_median_of_a_skewed_change():
    rng, covered = np.random.default_rng(0), []
    for _ in range(300):
        sentence = report.shape_sentence(bc.max_bet(1 + rng.exponential(size=30), centre=0))
        low, high = re.search(r"interval (\S+) to (\S+)\)", sentence).groups()
        covered.append(float(low) <= 1 + np.log(2) <= float(high))
    assert 0.93 <= np.mean(covered) < 1


def test_its_words_are_true_of_the_data():
    gain = pd.Series(np.random.default_rng(3).normal(11, 2, 200).round(), name="gain")
    result = bc.beast(gain, centre=10, rng=0)
    low, median, high = np.sort(gain)[[9, 99, 189]]
    first, last = np.sort(gain)[[85, 114]]  # of 200, the 86th and the 115th enclose the median
    assert report.shape_sentence(result) == (
        f"In {(gain > 10).sum()} of 200 rows gain is above 10, and in {(gain < 10).sum()} below. "
        f"Its median is {median:g} (95% interval {first:g} to {last:g}), "
        f"and its 5th and 95th percentiles are {low:g} and {high:g}."
    )
    assert "that gain departs from symmetry about 10" in result.verdict()
    explanation = bc.explain(result, "100")
    assert explanation.signs.eq(np.sign(gain[gain != 10] - 10)).all()
    assert explanation.text.endswith("more often than predicted that gain is at least 10.")


@pytest.mark.parametrize("name", NULLS)
def test_every_picture_and_table_takes_it_in_any_row_order(name):
    data = pd.DataFrame(NULLS[name](np.random.default_rng(4), 60))
    for test in TESTS:
        result = pickle.loads(pickle.dumps(test(data, centre=0, rng=0)))
        assert test(data[::-1], centre=0, rng=0).pvalue == result.pvalue
    for label in result.interactions.index[[0, 1, -1]]:
        explanation, scene = bc.explain(result, label), figures.Display(result, label).scene()
        regions = [np.array(panel["regions"]) for panel in scene["pictures"]["Copula"]["panels"]]
        if len(regions) == 1:
            assert regions[0][:, 4:].sum(axis=0) == pytest.approx([result.n] * 2, abs=0.5)
        assert len(report.rows_table(explanation, data)) == result.n
    plots = (figures.copula, figures.response_plot, figures.combined, figures.interaction_map)
    assert "Symmetry about 0 was tested" in report_of(explanation, [f(result) for f in plots])


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        ([range(40), range(40)], {}, "one group only"),
        ([range(40)], {"cluster": np.arange(40) // 2}, "needs independent rows"),
        ([range(40)], {"weights": np.ones(40)}, "needs independent rows"),
        ([range(40)], {"family": "norm"}, "no valid test with both"),
        ([range(40)], {"null": "gaussian"}, "does not apply"),
        ([range(40)], {"centre": [1, 2]}, "2 entries for 1 column"),
        ([range(40)], {"centre": np.nan}, "centre"),
        ([list("ab") * 20], {}, "does not hold numbers"),
        ([[0] * 37 + [1, 2, 3]], {}, "at least 8 that differ from 0"),
    ],
)
def test_what_cannot_be_valid_is_refused(groups, options, message):
    with pytest.raises(bc.InputError, match=message):
        bc.beast(*groups, **{"centre": 0} | options)


@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet, bc.symmetry_statistics])
def test_help_lists_the_design_s_keywords_and_a_typo_is_refused(test):
    assert {"centre", "cluster"} < inspect.signature(test).parameters.keys()
    with pytest.raises(TypeError, match="center"):
        test(range(40), center=0)
