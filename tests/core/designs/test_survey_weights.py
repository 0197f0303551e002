"""Survey weights, against their formulas and against the population that they stand for."""

import re

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import figures
from benchmarks.design_cases import surveyed


@pytest.fixture
def survey():
    rng = np.random.default_rng(0)
    x = rng.normal(size=400)
    return pd.DataFrame({"x": x, "y": x + rng.normal(size=400), "w": np.exp(np.tanh(x))})


def upper_half(values, weights):
    order = np.argsort(values.to_numpy())
    middles = np.empty(len(values))
    middles[order] = weights.to_numpy()[order].cumsum() - weights.to_numpy()[order] / 2
    return middles > weights.sum() / 2


def test_the_effect_is_the_weighted_covariance_of_the_weighted_halves(survey):
    a, b = (2.0 * upper_half(survey[name], survey["w"]) - 1 for name in "xy")
    covariance = np.cov(a, b, aweights=survey["w"], bias=True)[0, 1]
    result = bc.max_bet(survey["x"], survey["y"], weights=survey["w"], depth=1)
    assert bc.explain(result).effect == pytest.approx(covariance, abs=1e-9)


def test_the_sentence_s_shares_and_medians_are_weighted(survey):
    text = bc.explain(bc.beast(survey["x"], survey["y"], weights=survey["w"], rng=0)).text
    agree, _, among, others = (int(share) / 100 for share in re.findall(r"(\d+)%", text))
    alike = upper_half(survey["x"], survey["w"]) == upper_half(survey["y"], survey["w"])
    assert agree == pytest.approx(np.average(alike, weights=survey["w"]), abs=0.006)
    medians = np.quantile(survey[["y", "x"]], 0.5, 0, weights=survey["w"], method="inverted_cdf")
    high_y, high_x = (survey[["y", "x"]] > medians).to_numpy().T
    for said, rows in ((among, high_x), (others, ~high_x)):
        assert said == pytest.approx(np.average(high_y[rows], weights=survey["w"][rows]), abs=0.006)
    said = [float(median) for median in re.findall(r"above its median \(([\d.]+)\)", text)]
    assert said == pytest.approx(medians, abs=0.001)
    assert f"of the {high_x.sum()} rows" in text


def test_the_effect_is_that_of_the_population():
    effects = {"weighted": [], "plain": []}
    rng = np.random.default_rng(1)
    for _ in range(20):
        groups, options = surveyed(1, slope=0.5)(rng, 500)
        for name, keywords in (("weighted", options), ("plain", {})):
            effects[name].append(bc.explain(bc.max_bet(*groups, depth=1, **keywords)).effect)
    blomqvist = 2 / np.pi * np.arcsin(0.5 / np.hypot(0.5, 1))
    assert np.mean(effects["weighted"]) == pytest.approx(blomqvist, abs=0.04)
    assert np.mean(effects["plain"]) > blomqvist + 0.15


def test_the_scale_of_the_weights_does_not_matter(survey):
    small, large = (
        bc.max_bet(survey["x"], survey["y"], weights=scale * survey["w"]) for scale in (1, 2**20)
    )
    assert large.pvalue == pytest.approx(small.pvalue, rel=1e-9, abs=0)


def test_rows_without_weight_are_left_out_and_counted(survey):
    kept = survey.index >= 50
    result = bc.max_bet(survey["x"], survey["y"], weights=survey["w"] * kept)
    alone = bc.max_bet(*(survey.loc[kept, name] for name in "xy"), weights=survey["w"][kept])
    assert (result.n, result.statistic) == (350, pytest.approx(alone.statistic))
    assert "Left out 50 rows with the weight 0." in result.notes


def test_a_marker_s_area_follows_its_weight(survey):
    result = bc.max_bet(survey["x"], survey["y"], weights=survey["w"])
    traces = [trace for trace in figures.copula(result).data if np.ndim(trace.marker.size)]
    areas = np.sort(np.concatenate([trace.marker.size for trace in traces])) ** 2
    assert np.corrcoef(areas, np.sort(survey["w"]))[0, 1] > 0.999


def test_a_screen_finds_only_what_holds_in_the_population():
    rng = np.random.default_rng(2)
    (x, y), options = surveyed(1)(rng, 800)
    a, noise = rng.normal(size=(2, 800))
    frame = pd.DataFrame({"x": x, "y": y, "a": a, "b": a**2 + noise, "w": options["weights"]})

    def found(result):
        return sorted(result.pairs.query("significant")[["x", "y"]].to_numpy().tolist())

    assert found(bc.screen(frame.drop(columns="w"), rng=0)) == [["a", "b"], ["x", "y"]]
    assert found(bc.screen(frame, weights="w", rng=0)) == [["a", "b"]]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (lambda w: w.mask(w.index == 3, -9), "cannot be negative or infinite, but “w” holds −9"),
        (lambda w: w.mask(w.index == 3, np.inf), "cannot be negative or infinite"),
        (lambda w: w.mask(w.index < 2), "“w” is missing in 2 rows"),
        (lambda w: 0 * w, "Every weight in “w” is 0"),
        (lambda w: w.map("{:.1f} kg".format), "does not hold numbers"),
    ],
)
def test_impossible_weights(survey, weights, message):
    frame = survey.assign(w=weights(survey["w"]))
    with pytest.raises(bc.InputError, match=message):
        bc.beast(frame["x"], frame["y"], weights=frame["w"])
    with pytest.raises(bc.InputError, match=message):
        bc.screen(frame, weights="w")


def test_sampling_units_give_one_test_of_all_rows():
    groups, options = surveyed(1, 0.5, "cluster")(np.random.default_rng(0), 800)
    result = bc.beast(*groups, **options, rng=0)
    assert (result.pvalue <= 0.05, result.n, result.parts) == (True, 800, {})
    assert "within cluster, weighted by weights" in result.verdict()


def test_one_series_takes_no_weights(survey):
    with pytest.raises(bc.InputError, match="both time and weights"):
        bc.beast(survey["x"], survey["y"], weights=survey["w"], time=survey.index)
