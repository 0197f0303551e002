"""Which pattern is shown first, its name, and log axes."""

import numpy as np
import pytest

import beast_core as bc
from beast_core import figures, report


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
        leading, selected = (
            report.leading_patterns(result),
            result.interactions.loc[str(result.interaction)],
        )
        first = leading.iloc[0]
        assert selected.name in leading.index
        assert abs(first["Z"]) >= min(0.8 * abs(selected["Z"]), abs(selected["Z"]) - 1)
        assert first["adjusted_pvalue"] <= 0.05 or selected["adjusted_pvalue"] > 0.05
        overruled += first["title"] == "falling" and selected.name != "100-100"
    assert overruled >= 3


@pytest.mark.parametrize("log", [[], ["x", "y"]])
def test_the_drawn_curve_follows_the_true_one(log):
    x, e = np.random.default_rng(5).normal(size=(2, 20_000)) * [[0.4], [1]]
    result = bc.max_bet(np.exp(x), np.exp(x + e), rng=0)
    figure = figures.original_units(result, log=log)
    (line,) = (trace for trace in figure.data if trace.mode == "lines+markers")
    assert np.log(np.divide(line.y[:-1], line.x[:-1])) == pytest.approx(0, abs=0.3)
    assert (figure.layout.xaxis.type == "log") == bool(log)
    cut = float(figure.layout.shapes[0].path.split("L")[1].split(",")[0])
    assert cut == pytest.approx(np.exp(np.median(x)), rel=1e-3)


def test_a_log_axis_needs_values_above_zero():
    result = bc.max_bet(range(32), range(1, 33), rng=0)
    assert figures.log_choices(result) == ["y"]
    with pytest.raises(bc.InputError, match="above 0"):
        figures.original_units(result, log=["x"])


def test_groups_that_are_only_shifted_get_their_medians():
    group = np.repeat(list("abc"), 24)
    for seed in range(30):
        rng = np.random.default_rng(seed)
        y = np.repeat([0, 1, 2], 24) + rng.normal(size=72)
        assert "middle half" not in report.shape_sentence(bc.beast(group, y, rng=rng))
