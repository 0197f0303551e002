"""Every design takes every kind of column, through to the report; and says why when it cannot."""

import pickle

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import figures, report
from tests.reports import report_of

N = 160


def table(seed=0):
    rng = np.random.default_rng(seed)
    z, a, b, c = rng.normal(size=(4, N))
    return pd.DataFrame(
        {
            "x": z + a,
            "y": z + a + b,
            "huge": 1e200 * (a + c),
            "infinite": np.where(c > 2, np.inf, a + c),
            "count": rng.poisson(np.exp(a / 2)),
            "flag": a + c > 0,
            "kind": np.array(list("pqrs"))[np.digitize(a + c, [-1, 0, 1])],
            "grade": pd.Categorical(np.digitize(b, [-1, 0, 1]), ordered=True),
            "born": pd.Timestamp("2000") + pd.to_timedelta((400 * c).round(), "D"),
            "gaps": np.where(np.arange(N) % 17 == 3, np.nan, b + c),
            "age": z,
            "sex": rng.choice(["f", "m"], N),
            "subject": [f"s{k}" for k in np.arange(N) // 4],
            "visit": np.arange(N) % 4,
            "month": pd.date_range("2001-01-01", periods=N, freq="MS"),
            "weight": np.exp(rng.uniform(-1, 1, N)),
            "east": rng.random(N),
            "north": rng.random(N),
        }
    )


DESIGNS = {
    "adjust": lambda t: {"adjust": t[["age", "sex"]]},
    "adjust and strata": lambda t: {"adjust": t["age"], "strata": t["sex"]},
    "cluster": lambda t: {"cluster": t["subject"]},
    "cluster and adjust": lambda t: {"cluster": t["subject"], "adjust": t[["age", "sex"]]},
    "cluster and panel": lambda t: {"cluster": t["subject"], "time": t["visit"]},
    "time": lambda t: {"time": t["month"]},
    "all of time": lambda t: {"time": t["month"], "season": 12, "lags": 2, "adjust": t["age"]},
    "weights": lambda t: {"weights": t["weight"]},
    "weights and strata": lambda t: {"weights": t["weight"], "strata": t["sex"]},
    "weights and subjects": lambda t: {"weights": t["weight"], "cluster": t["subject"]},
    "weights and panel": lambda t: {
        "weights": t["weight"],
        "cluster": t["subject"],
        "time": t["visit"],
    },
    "place": lambda t: {"place": t[["east", "north"]]},
    "place and adjust": lambda t: {"place": t[["east", "north"]], "adjust": t[["age", "sex"]]},
}
SIDES = [
    (["x"], ["y"]),
    (["huge"], ["infinite"]),
    (["count"], ["flag"]),
    (["kind"], ["gaps"]),
    (["grade"], ["born"]),
    (["kind", "x"], ["y"]),
]
TESTS = [
    lambda *groups, **options: bc.beast(*groups, n_resamples=39, rng=0, **options),
    lambda *groups, **options: bc.adaptive_beast(*groups, n_resamples=39, rng=0, **options),
    lambda *groups, **options: bc.max_bet(*groups, rng=0, **options),
]


def use_fully(result, frame, extra):
    explanation = bc.explain(pickle.loads(pickle.dumps(result)))
    assert explanation.signs.sum() == explanation.S
    assert len(report.rows_table(explanation, frame)) == result.n
    drawn = (figures.copula, figures.original_units, figures.interaction_map, figures.combined)
    others = bc.other_tests(result, n_resamples=19, rng=0)
    page = report_of(explanation, [draw(result) for draw in (*drawn, *extra)], others)
    assert "own extension, and its level is approximate" in page


@pytest.mark.parametrize("design", DESIGNS)
def test_every_kind_of_variable_in_any_row_order(design):
    frame, start = table(), list(DESIGNS).index(design)
    shuffled = frame.sample(frac=1, random_state=0)
    for k, sides in enumerate(SIDES, start):
        result, again = (
            TESTS[k % 3](*(rows[names] for names in sides), **DESIGNS[design](rows))
            for rows in (frame, shuffled)
        )
        assert result.groups == tuple(map(tuple, sides))
        assert (again.pvalue, again.interaction, again.lag) == (
            pytest.approx(result.pvalue),
            result.interaction,
            result.lag,
        )
        assert bc.explain(again).signs.sort_index().equals(bc.explain(result).signs)
        extra = [figures.over_time] * ("time" in design) + [figures.lag_evidence] * (
            "all" in design
        )
        use_fully(result, frame, extra)


@pytest.mark.parametrize("design", DESIGNS)
def test_a_plain_dependence_is_found_and_its_statistics_agree(design):
    frame = table()
    x, y, options = frame["x"], frame["y"], DESIGNS[design](frame)
    result = bc.beast(x, y, **options, rng=0)
    assert (result.pvalue <= 0.05, str(result.interaction)) == (True, "100-100")
    result = result.parts.get("within", result)
    assert (result.subsampling, result.lag) == ("smoothed", 0)
    # A weighted row can reach across a cut, and BEAST then counts it as it counts tied rows.
    shown = result.interactions[["S", "expected", "Z"]].head(1 if "weights" in options else None)
    each = bc.symmetry_statistics(x, y, **options, rng=0)
    assert np.allclose(each.loc[shown.index, shown.columns], shown)
    assert bc.sensitivity(bc.max_bet(x, y, **options))["pvalue"].min() < 0.05


@pytest.mark.parametrize(
    ("family", "names"),
    [("norm", ["x"]), ("norm", ["x", "y"]), ("lognorm", ["size"]), ("uniform", ["x", "size"])],
)
def test_families(family, names):
    frame = table().assign(size=lambda t: np.exp(t["y"]))
    for test in TESTS:
        result = test(frame[names], family=family)
        assert (result.pvalue <= 0.05) == (family == "uniform")
    use_fully(result, frame, [figures.response_plot])


def test_categories_alone_are_joined_into_strata():
    frame = table().assign(sex=lambda t: t["sex"].mask(t.index < 3))
    result = bc.beast(frame["x"], frame["y"], adjust=frame[["sex", "flag"]], rng=0)
    joined = frame["sex"] + ", " + frame["flag"].astype(str)
    exact = bc.beast(frame["x"], frame["y"], strata=joined, rng=0)
    assert (result.statistic, result.strata, result.n) == (exact.statistic, exact.strata, N - 3)
    commas = {"a": ["p, q", "p"] * 20, "b": ["r", "q, r"] * 20}
    assert len(bc.max_bet(frame["x"][:40], frame["y"][:40], adjust=commas).strata) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (lambda t: {"cluster": np.arange(N) % 7}, "Too few clusters.* 7 values.*Adjust for it"),
        (lambda t: {"time": np.arange(N) // 2}, "Times repeat.*repeated within"),
        (lambda t: {"time": t["subject"]}, "“subject” cannot be the time"),
        (lambda t: {"adjust": np.random.default_rng(0).random((N, 85))}, "Too many covariates"),
        (lambda t: {"adjust": np.exp(t["x"]).rename("e")}, "“x” is determined by “e”"),
        (lambda t: {"adjust": {"a": t["age"], "b": t["y"] - t["age"]}}, "“y” is determined by"),
        (lambda t: {"time": t["x"].rename("t")}, "“x” is determined by “t” and its own past"),
        (
            lambda t: {"time": t["month"], "cluster": t["subject"], "lags": 1},
            "both cluster and lags",
        ),
        (lambda t: {"season": 12}, "season is for a series"),
        (lambda t: {"lags": 2, "adjust": t["age"]}, "lags is for a series"),
        (lambda t: {"time": t["month"], "season": 100}, "at least twice"),
        (lambda t: {"time": t["month"], "lags": 41}, "lags up to 40"),
        (lambda t: {"time": t["month"], "lags": -1}, "lags must be a whole number"),
        (lambda t: {"adjust": t["age"], "subsampling": "random"}, "Use the smoothed form"),
        (lambda t: {"cluster": t["subject"], "null": "gaussian"}, "independent rows"),
        (lambda t: {"cluster": t["subject"], "depth": 7}, "Lower the depth to 6"),
        (lambda t: {"family": "norm"}, "family goes with one group"),
        (lambda t: {"adjust": t["age"][:50]}, "same length"),
    ],
)
def test_refusals(options, message):
    frame = table()
    with pytest.raises(bc.InputError, match=message):
        bc.beast(frame["x"], frame["y"], **options(frame))


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        (["x"], {"family": "normal"}, "such as 'norm'"),
        (["x"], {"family": "poisson"}, "continuous distribution"),
        (["x"], {"family": "gamma"}, "values that a gamma distribution cannot take"),
        (["kind"], {"family": "norm"}, "does not hold numbers"),
        (["infinite"], {"family": "norm"}, "infinite or huge"),
        (["tiny"], {"family": "norm"}, "varies too little"),
        (["x", "x"], {"family": "norm"}, "is determined by"),
        (["x"], {"family": "norm", "cdf": "uniform"}, "both cdf and family"),
        (["x"], {"family": "norm", "cluster": np.arange(N)}, "needs independent rows"),
    ],
)
def test_refusals_of_a_fit(names, options, message):
    with pytest.raises(bc.InputError, match=message):
        bc.max_bet(table().assign(tiny=2**60 + np.arange(N))[names], **options)


def test_a_lag_lies_between_two_sides():
    frame = table()
    with pytest.raises(bc.InputError, match="two groups"):
        bc.beast(frame["x"], frame["y"], frame["age"], time=frame["month"], lags=1)
