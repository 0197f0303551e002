"""`drivers` against known truths, least squares by hand, and the rows themselves."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import figures, report
from benchmarks import drivers as simulated

RNG = np.random.default_rng


def table(n=600, seed=0, width=5):
    rng = RNG(seed)
    return pd.DataFrame(rng.normal(size=(n, width)), columns=list("abcdefgh")[:width]), rng


def pairs(found):
    return found.pairs[["first", "second"]].to_numpy().tolist()


@pytest.mark.parametrize("name", simulated.CASES)
@pytest.mark.simulation
def test_the_truth_is_found_and_little_else(name):
    found, false_column, pair_found, false_pair = simulated.rates(name, 400, runs=10)
    assert not found < 0.8 and not pair_found < 0.7
    assert false_column <= 0.3 and false_pair <= 0.3


def test_the_shares_of_categories_are_those_of_an_analysis_of_variance():
    rng = RNG(0)
    frame = pd.DataFrame({"g": rng.choice(list("abcd"), 500), "h": rng.choice(list("xyz"), 500)})
    frame["y"] = (frame["g"] == "a") + 0.8 * (frame["h"] == "x") + rng.normal(size=500)
    scores = stats.norm.ppf((frame["y"].rank() - 0.5) / 500)

    def left(*names):
        terms = np.column_stack(
            [np.ones(500), *(pd.get_dummies(frame[n]).iloc[:, 1:] for n in names)]
        )
        return np.linalg.lstsq(terms.astype(float), scores)[1][0]

    found = bc.drivers(frame, "y", rng=0).columns
    omega_squared = (left() - left("g") - 3 * left("g") / 496) / left()
    added = (left("h") - left("g", "h") - 3 * left("g", "h") / 494) / left()
    assert found.loc["g", ["alone", "added"]].tolist() == pytest.approx(
        [omega_squared, added], 1e-4
    )


def test_the_share_explained_is_that_of_new_rows():
    """Half of the variance is signal, whatever the number of idle columns."""
    shares = []
    for seed in range(8):
        frame = pd.DataFrame(RNG(seed).normal(size=(300, 61)))
        shares.append(bc.drivers(frame.assign(y=frame[0] + frame.pop(60)), "y", rng=0).explained)
    assert 0.42 < np.mean(shares) < 0.5


def test_a_stand_in_names_its_driver_and_a_spread_is_marked():
    frame, rng = table(1_500)
    frame["twin"] = frame["a"] + 0.5 * rng.normal(size=1_500)
    frame["y"] = frame["a"] + np.exp(frame["b"] / 2) * rng.normal(size=1_500) / 2
    found = bc.drivers(frame, "y", rng=0)
    assert found.selected == ["a", "b"] and found.columns["spread"].tolist()[:2] == [False, True]
    assert found.columns["stands_in_for"].dropna().to_dict() == {"twin": "a"}
    assert found.sentences["b"].startswith("The middle half of y spans")


def test_what_restates_the_outcome_is_set_aside():
    frame, rng = table()
    y = np.exp(frame["a"] + rng.normal(size=600))
    made = {"log": np.log(y).round(2), "dear": y > 2, "band": pd.qcut(y, 3, labels=list("lmh"))}
    made |= {"label": made["band"].astype(str), "inverse": 1 / y}
    found = bc.drivers(frame.assign(y=y, **made), "y", rng=0)
    assert found.skipped == dict.fromkeys(made, "restating the outcome") and found.selected == ["a"]
    assert "“log”" in found.notes[0]
    assert list(bc.drivers(frame.assign(price=y, dear=y > 2), "dear").skipped) == ["price"]


def test_a_column_that_only_one_outcome_fills_in_is_set_aside():
    frame, rng = table()
    died = frame["a"] + rng.normal(size=600) > 0.5
    month = pd.Series(rng.integers(1, 13, 600)).where(died | (np.arange(600) < 3))
    frame["b"] = frame["b"].mask(died & (rng.random(600) < 0.5))  # informative, but no restatement
    found = bc.drivers(frame.assign(died=1 * died, month=month), "died", rng=0)
    assert found.skipped == {"month": "restating the outcome"}
    assert set(found.selected) == {"a", "b"}


@pytest.mark.parametrize(("noise", "is_built_in"), [(0, True), (0.1, False)])
def test_an_outcome_that_is_a_difference_of_its_drivers_gets_a_note(noise, is_built_in):
    frame, rng = table()
    y = (frame["a"] - frame["b"] + noise * rng.normal(size=600)).round(2)
    frame.loc[:20, "a"] = np.nan
    notes = " ".join(bc.drivers(frame.assign(y=y), "y", rng=0).notes)
    assert bool(re.search("weighted sum of “[ab]” and “[ab]”,", notes)) == is_built_in


def test_a_median_never_leaves_the_range_of_the_rows():
    frame, rng = table(seed=1)
    frame["b"] = frame["a"] + 0.4 * frame["b"]
    y = np.tanh(3 * (frame["a"] - frame["b"]) + 0.1 * rng.normal(size=600))
    found = bc.drivers(frame.assign(y=y), "y", rng=0)
    assert all(found.curves[name]["estimate"].between(y.min(), y.max()).all() for name in "ab")


def test_gaps_cost_no_rows():
    frame, rng = table()
    frame["y"] = frame["a"] + frame["b"] + rng.normal(size=600)
    frame[list("abcde")] = frame[list("abcde")].mask(rng.random((600, 5)) < 0.3)
    found = bc.drivers(frame, "y", rng=0)
    assert found.n == 600 and set(found.selected[:2]) == {"a", "b"}


def test_a_curve_holds_the_other_drivers_fixed():
    frame, rng = table(2_000)
    frame["b"] += frame["a"]
    found = bc.drivers(frame.assign(y=frame["a"] - 3 * frame["b"] + rng.normal(size=2_000)), "y")
    curve = found.curves["a"]
    assert ((curve["low"] <= curve["x"]) & (curve["x"] <= curve["high"])).all()
    assert found.sentences["a"].startswith("Median y rises")
    # Its rows gather low on the left, and high on the right.
    shapes = figures.driver_curve(found, "a").layout.shapes
    assert len(shapes) == 2 and shapes[0].x1 == shapes[1].x0 and shapes[0].y1 == shapes[1].y0


@pytest.mark.parametrize("seed", range(6))
def test_the_numbers_of_a_pair_are_those_of_its_rows(seed):
    frame, rng = table(seed=seed)
    frame["b"] = frame["b"] ** (1 + seed % 2 * 2)
    first = frame["a"] if seed < 3 else frame["a"] ** 2 - 1
    frame["y"] = 50 + 9 * first * np.sign(frame["b"]) + rng.normal(0, 5, 600)
    frame = frame[["a", "b", "y"]]
    found = bc.drivers(frame, "y", rng=0)
    pattern = r"Where (.*), median y is (\S+) if (.*), and (\S+) if not. .* are (\S+) and (\S+)\.$"
    where, both, given, *rest = re.match(
        pattern, found.pairs["sentence"][0].replace("−", "-")
    ).groups()

    def rows(words):
        ends = [*map(float, re.findall(r"-?\d[\d.e-]*", words)), np.inf]
        return frame[words[0]].between(*ends[:2])

    medians = frame["y"].groupby([rows(where), rows(given)]).median().to_numpy()[::-1]
    assert list(map(float, [both, *rest])) == pytest.approx(medians, abs=0.051)
    heights = np.array(figures.driver_map(found, 0).data[0].z)
    cells = frame["y"].groupby([pd.qcut(frame[name], 4) for name in "ba"], observed=True).median()
    assert heights.ravel() == pytest.approx(cells.to_numpy())


def test_an_interaction_of_two_groups_that_crosses_over_is_a_pair():
    rng = RNG(0)
    frame = pd.DataFrame({"sex": rng.choice(["f", "m"], 400), "arm": rng.choice(["a", "b"], 400)})
    m, b = frame["sex"] == "m", frame["arm"] == "b"
    found = bc.drivers(frame.assign(y=m + 1.5 * b - 2.5 * (m & b) + rng.normal(size=400)), "y")
    assert pairs(found) == [["sex", "arm"]] and "“m”" in found.pairs["sentence"][0]


@pytest.mark.parametrize(
    "outcome",
    [
        lambda y: pd.Timestamp("2020-01-01") + pd.to_timedelta((100 * y).round(), "D"),
        lambda y: pd.cut(y, 4, labels=["bad", "fair", "good", "best"]),
        lambda y: pd.qcut(y, 3, labels=list("qpr")).astype(str),
        lambda y: np.where(y > 1, "yes", "no"),
        lambda y: y.clip(lower=0),
        lambda y: y * 1e300,
    ],
)
def test_every_kind_of_outcome_and_column_is_drawn(outcome):
    frame, rng = table(900)
    frame["kind"] = rng.choice(["<b>u</b>", "v", "w"], 900)
    y = frame["a"] + frame["b"] + (frame["kind"] == "v") + 1.5 * frame["c"] * frame["d"]
    frame["a"] = pd.Timestamp("2001-01-01") + pd.to_timedelta(frame["a"], "D")
    frame["b"] = pd.qcut(frame["b"], 3, labels=["low", "middle", "high"])
    found = bc.drivers(frame.assign(y=outcome(y + rng.normal(size=900))), "y", rng=0)
    assert {"a", "b", "kind"} <= set(found.selected) and ["c", "d"] in pairs(found)
    drawn = [figures.driver_ranking(found), figures.driver_map(found, 0)]
    drawn += [figures.driver_curve(found, name) for name in found.selected]
    assert not any("<b>u" in str(figure.to_dict()) for figure in drawn)
    assert "nan" not in repr(found)


def test_a_perfect_fit_and_pure_noise_have_their_sentences():
    frame, _ = table()
    exact = bc.drivers(frame.assign(y=frame["a"] + frame["b"]), "y", rng=0)
    assert set(exact.selected) == {"a", "b"} and exact.pairs.empty and exact.explained > 0.99
    noise = bc.drivers(frame, "a", rng=0)
    assert noise.verdict() == "None of 4 columns clearly carries a." and noise.explained == 0
    assert len(figures.driver_ranking(noise).data[0].y) == 4


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda f: f.head(30), {}, "at least 40"),
        (
            lambda f: pd.concat([f.head(50), *[f.head(50).add_prefix(k) for k in "uvwxy"]], axis=1),
            {},
            "Too few rows for so many",
        ),
        (lambda f: f.assign(a=1), {}, "the same value"),
        (lambda f: f[["a"]].assign(k=1), {}, "No column is left"),
        (lambda f: f.rename(columns={"a": "z"}), {}, "outcome must name"),
        (lambda f: f, {"adjust": "a"}, "cannot be the outcome"),
        (lambda f: f.assign(s=np.arange(600) % 5), {"cluster": "s"}, "at least 12 subjects"),
        (lambda f: f.assign(t=np.arange(600) // 2), {"time": "t"}, "not one series"),
        (lambda f: f.assign(t=range(600), w=1), {"time": "t", "weights": "w"}, "weights"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(change, options, message):
    with pytest.raises(bc.InputError, match=message):
        bc.drivers(change(table()[0]), "a", **options)


def test_progress_can_cancel_and_the_seed_changes_no_selection():
    frame, rng = table()
    frame["y"] = frame["a"] + rng.normal(size=600)
    seen = []
    first = bc.drivers(frame, "y", rng=0, progress=lambda done, total: seen.append(done / total))
    assert seen == sorted(seen) and seen[-1] == 1
    assert first.columns.equals(bc.drivers(frame, "y", rng=1).columns)

    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bc.plan(bc.drivers, frame, "y").run(cancel)


def test_a_screen_ranks_by_what_each_column_explains_alone():
    frame, rng = table()
    frame["area"] = rng.integers(20, size=600).astype(str)
    effects = frame["area"].astype(int) / 5
    frame["a"] = np.where(rng.random(600) < 0.7, frame["a"].round(), frame["a"])
    frame["y"] = effects + 0.85 * frame["a"] + 0.45 * frame["b"] ** 2 + rng.normal(size=600)
    result = bc.screen(frame, target="y", rng=0)
    ranked = report.ranked_pairs(result).query("significant")
    alone = bc.drivers(frame, "y", rng=0).columns["alone"]
    assert ranked["x"].tolist() == ["area", "a", "b"]
    assert ranked["explained"].tolist() == pytest.approx(alone[["area", "a", "b"]], abs=1e-3)
    assert list(figures.strongest_columns(result).data[0].y) == ["area", "a", "b"]


def test_items_by_group_are_medians_and_shares():
    frame, rng = table()
    frame = frame.assign(g=rng.choice(list("uvw"), 600), smokes=frame["b"] > 0)
    shown = report.by_group(frame, "g", ["a", "smokes"])
    assert shown.index.tolist() == ["median a", "share with smokes “True”"]
    values = shown.map(lambda text: float(text.strip("%").replace("−", "-"))).to_numpy()
    assert values[0] == pytest.approx(frame.groupby("g")["a"].median().to_numpy(), rel=0.01)
    assert values[1] == pytest.approx(100 * frame.groupby("g")["smokes"].mean().to_numpy(), abs=0.5)


def test_all_curves_hold_the_others_fixed_on_one_scale(monkeypatch):
    """Where a sum and a product fit about as well, each driver could prefer another."""
    frame, rng = table(2_000, width=4)
    frame["y"] = np.exp(frame.to_numpy() @ [0.6, 0.5, 0.4, 0.3] + rng.normal(0, 0.2, 2_000))
    answers = itertools.cycle([True, False])
    monkeypatch.setattr("beast_core._curve.curve.prefers_logarithm", lambda *_: next(answers))
    curves = bc.drivers(frame, "y", rng=0).curves.values()
    levels = [np.interp(0, curve["x"], curve["estimate"]) for curve in curves]
    assert levels == pytest.approx([1] * 4, abs=0.05)  # the true median, with all columns at 0
