"""What is said of the whole shape, and which pattern comes first."""

import re

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import figures, report
from benchmarks.explanation import verdicts
from benchmarks.shape_cases import SHAPES, judge


def shape_of(*groups, **options):
    return report.shape_sentence(bc.beast(*groups, n_resamples=199, rng=0, **options))


@pytest.mark.parametrize("shape", SHAPES)
def test_known_shapes_are_told_rightly(shape):
    few, many = verdicts(shape, 100, 12), verdicts(shape, 1_000, 8)
    assert few["wrong"] + many["wrong"] <= 2
    assert many["silent" if shape == "noise" else "right"] >= 6


def test_the_judge_can_tell():
    assert judge("y rises with x.", SHAPES["hump"]) == "wrong"
    assert judge("y rises with x until about 80, then falls.", SHAPES["hump"]) == "wrong"
    assert judge("y rises and spreads out with x.", SHAPES["strong line"]) == "wrong"
    assert judge("y falls with x.", SHAPES["falling funnel"]) == "part"


@pytest.fixture
def wages():
    rng = np.random.default_rng(0)
    age = rng.integers(18, 76, 3_000)
    usual = np.minimum(70 + 2 * (age - 18), 114 - 0.4 * (age - 40))
    return pd.DataFrame({"age": age, "wage": usual + rng.normal(0, 8 + age / 3)})


def test_a_lopsided_hump_that_spreads(wages):
    words = shape_of(wages["age"], wages["wage"]).split()
    assert abs(int(words.pop(6).rstrip(",")) - 40) <= 6
    assert (
        " ".join(words)
        == "Wage rises with age until about then falls slowly, and spreads out with age."
    )


def test_nothing_is_claimed_without_a_significant_interaction(wages):
    assert shape_of(wages["age"], wages["wage"], depth=1) == "Wage rises overall with age."
    assert shape_of(wages["age"], wages["wage"], threshold=1) == ""


@pytest.mark.parametrize("labels", [True, False])
def test_the_shape_is_that_beyond_what_is_held(labels):
    rng = np.random.default_rng(1)
    z, x, noise = rng.integers(8, size=600), *rng.normal(size=(2, 600))
    sentence = shape_of(x + 2 * z, noise - x + 5 * z, adjust=z.astype(str) if labels else z)
    assert "y falls" in sentence and "rises" not in sentence


def test_an_amount_that_is_mostly_zero_is_told_as_a_share():
    rng = np.random.default_rng(0)
    x = rng.random(2_000)
    y = (rng.random(2_000) < 0.6 * x) * rng.exponential(1.2 - x)  # more often, but less of it
    result = bc.beast(x, y, n_resamples=199, rng=0)
    assert report.shape_sentence(result) == "The share of rows with y above 0 rises with x."


def test_a_bump_does_not_bury_the_trend():
    x, e = np.random.default_rng(0).random((2, 3_000))
    sentence = shape_of(100 * x, e - 5 * x + 2 * np.exp(-(((x - 0.4) / 0.08) ** 2)))
    start, end = map(int, re.findall(r"\d+", sentence))
    assert sentence.startswith("y falls overall with x, but for a rise from")
    assert abs(start - 26) <= 6 and abs(end - 40) <= 6


def test_a_spread_that_comes_and_goes_is_not_called_growing():
    x, e = np.random.default_rng(0).random((2, 3_000))
    spread = np.interp(x, [0, 0.3, 0.4, 0.85, 1], [1, 1, 6, 6, 0.5])
    assert "spreads out" not in shape_of(x, (e - 0.5) * spread)


def test_groups_are_compared():
    rng = np.random.default_rng(2)
    group = rng.choice(list("abcdef"), 1_500)
    y = rng.normal(1.0 * (group == "a") - (group == "b"), 1 + 3 * (group == "c"))
    assert shape_of(group, y) == (
        "y is higher where x is a, lower where it is b, and more spread out where x is c."
    )


@pytest.mark.parametrize(
    ("response", "traced"),
    [
        ("a ** 2", "a, not to b or rare."),
        ("2 * a + b", "a and b (strongest first), not to rare."),
        ("2 * a * b / abs(a * b)", "a and b only in combination, not to rare."),
        ("a ** 2 + a * b / abs(a * b)", "a, and to b only in combination, not to rare."),
    ],
)
def test_the_predictors_that_carry_it_are_named(response, traced):
    rng = np.random.default_rng(3)
    frame = pd.DataFrame(rng.normal(size=(1_000, 2)), columns=["a", "b"])
    frame["rare"] = rng.random(1_000) < 0.07  # its products repeat the others' patterns
    y = frame.eval(response).to_numpy() + rng.normal(size=1_000)
    assert shape_of(frame, y, depth=2).endswith(f"The dependence is traced to {traced}")


@pytest.mark.parametrize(
    ("make", "title"),
    [
        (lambda x, e: x + e, "rising"),
        (lambda x, e: e - x, "falling"),
        (lambda x, e: e - x**2, "high in the middle"),
        (lambda x, e: e + x**2, "low in the middle"),
        (lambda x, e: e * np.exp(x), "wider on the right"),
        (lambda x, e: e * np.exp(-x), "wider on the left"),
        (lambda x, e: e * np.abs(x), "extremes together"),
        (lambda x, e: e * np.exp(-(x**2)), "ring"),
        (lambda x, e: np.where(x > e, "yes", "no"), "rising"),
        (lambda x, e: np.digitize(e - x, [0.5, 1, 2]), "falling"),
    ],
)
def test_a_pattern_is_named_by_where_its_rows_gather(make, title):
    x, e = np.random.default_rng(4).normal(size=(2, 500))
    result = bc.beast(x, make(x, e), n_resamples=99, rng=0)
    assert report.leading_patterns(result)["title"].iloc[0] == title


def test_a_trend_comes_before_a_finer_pattern_that_is_hardly_stronger():
    overruled = 0
    for seed in range(40):
        x, e = np.random.default_rng(seed).normal(size=(2, 150))
        result = bc.max_bet(x, e - 0.4 * x, rng=0)
        leading, own = (
            report.leading_patterns(result),
            result.interactions.loc[str(result.interaction)],
        )
        first = leading.iloc[0]
        assert own.name in leading.index
        assert abs(first["Z"]) >= min(0.8 * abs(own["Z"]), abs(own["Z"]) - 1)
        assert first["adjusted_pvalue"] <= 0.05 or own["adjusted_pvalue"] > 0.05
        overruled += first["title"] == "falling" and own.name != "100-100"
    assert overruled >= 3


@pytest.mark.parametrize("log", [[], ["x", "y"]])
def test_the_running_quartiles_follow_the_true_ones(log):
    x, e = np.random.default_rng(5).normal(size=(2, 20_000)) * [[0.4], [1]]
    result = bc.max_bet(np.exp(x), np.exp(x + e), rng=0)
    figure = figures.original_units(result, log=log)
    lines = [trace for trace in figure.data if trace.mode == "lines"]
    for line, z in zip(lines, (-0.674, 0.674, 0), strict=True):
        assert np.log(line.y / line.x) == pytest.approx(z, abs=0.17)
    assert (figure.layout.xaxis.type == "log") == bool(log)
    cut = float(figure.layout.shapes[0].path.split("L")[1].split(",")[0])
    assert cut == pytest.approx(np.exp(np.median(x)), rel=1e-3)


def test_a_log_axis_needs_values_above_zero():
    result = bc.max_bet(range(32), range(1, 33), rng=0)
    assert figures.log_choices(result) == ["y"]
    with pytest.raises(bc.InputError, match="above 0"):
        figures.original_units(result, log=["x"])
