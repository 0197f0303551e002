"""Which design a table is taken to have: what is plain, what is asked, and what is left alone."""

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from benchmarks.design_cases import NULLS, ar
from benchmarks.diagnosis import default_outcome, generated


def checked(frame, **options):
    return bc.check_rows(bc.max_bet(frame["x"], frame["y"], **options), frame)


def subjects(rng, name, count=30, size=8):
    subject = np.tile(np.arange(count), size)
    x, y = rng.normal(size=(2, count))[:, subject] + rng.normal(size=(2, count * size))
    return pd.DataFrame({name: subject, "x": x, "y": y})


@pytest.mark.parametrize(("name", "is_asked"), [("subject", False), ("code", True)])
def test_subjects_are_found_however_the_rows_are_sorted(name, is_asked):
    rng = np.random.default_rng(9)
    for _ in range(10):
        frame = subjects(rng, name)
        for ordered in (frame, frame.sample(frac=1, random_state=0)):
            check = checked(ordered)
            assert (check.design, bool(check.question)) == ({"cluster": (name,)}, is_asked)
            assert (check.keyword, check.columns) == ("cluster", (name,))
        assert checked(frame, cluster=frame[name]) is None
        assert checked(frame, strata=frame[name]) is None


def test_an_unnamed_grouping_is_no_guess_unless_both_variables_follow_it():
    rng = np.random.default_rng(9)
    for _ in range(10):
        assert checked(subjects(rng, "code").assign(x=rng.normal(size=240))) is None


def test_subjects_that_are_numbered_by_arm_are_found():
    frame = subjects(np.random.default_rng(0), "chick", count=40)
    assert checked(frame.assign(x=frame["chick"] // 10)).design == {"cluster": ("chick",)}


def test_pairs_are_found_where_ignoring_them_hides_a_change():
    rng, (pair, after) = np.random.default_rng(0), np.divmod(np.arange(80), 2)
    y = 3 * rng.normal(size=40)[pair] + after + rng.normal(0, 0.5, 80)
    assert checked(pd.DataFrame({"v1": pair, "x": after, "y": y})).design == {"cluster": ("v1",)}


@pytest.mark.parametrize("count", [12, 4])
def test_a_series_for_each_subject_is_a_panel_even_within_strata(count):
    rng = np.random.default_rng(13)
    x, y = rng.normal(size=(2, count, 20)).cumsum(axis=2).reshape(2, -1)
    unit, year = np.divmod(np.arange(20 * count), 20)
    frame = pd.DataFrame({"unit": unit, "year": year, "x": x, "y": y}).sort_values("x")
    assert checked(frame, strata=frame["unit"]).design == {"cluster": ("unit",), "time": ("year",)}


def test_a_time_that_is_tested_is_no_part_of_the_design():
    frame = subjects(np.random.default_rng(0), "subject").assign(visit=np.arange(240) // 30)
    assert bc.diagnose(frame).plain.design == {"cluster": ("subject",), "time": ("visit",)}
    assert bc.diagnose(frame, ["visit", "y"]).plain.design == {"cluster": ("subject",)}
    unnamed = frame.rename(columns={"subject": "land"})
    assert bc.diagnose(unnamed, ["visit", "y"]).plain.design == {"cluster": ("land",)}


@pytest.mark.parametrize("phi", [1, 0.7, -0.8])
def test_a_time_is_found_however_the_rows_are_sorted(phi):
    rng = np.random.default_rng(10)
    frame = pd.DataFrame({"x": ar(rng, 200, phi), "y": ar(rng, 200, phi)})
    for name, time in {"when": pd.date_range("2020", periods=200), "day": range(200)}.items():
        assert checked(frame.assign(**{name: time}).sort_values("x")).design == {"time": (name,)}
    assert (checked(frame).design, bool(checked(frame).question)) == ({"time": ()}, True)


def test_a_year_and_a_quarter_are_one_time():
    rng, t = np.random.default_rng(12), np.arange(160)
    frame = pd.DataFrame({"quarter": t % 4 + 1, "year": 1970 + t // 4})
    frame = frame.assign(x=ar(rng, 160, 1), y=ar(rng, 160, 1)).sample(frac=1, random_state=0)
    for options in ({}, {"cluster": frame["year"]}):
        assert checked(frame, **options).design == {"time": ("quarter", "year")}
    assert bc.check_rows(bc.max_bet(frame["x"], family="norm"), frame).keyword is None


def test_ordinary_columns_raise_no_suspicion():
    rng = np.random.default_rng(11)
    for _ in range(20):
        age = np.sort(rng.integers(20, 60, 400))
        x, y = age / 10 + rng.normal(size=(2, 400))
        frame = pd.DataFrame({"id": range(400), "age": age, "site": age % 4, "x": x, "y": y})
        assert checked(frame.assign(weight=rng.normal(70, 12, 400))) is None


def test_coordinates_are_a_design_unless_they_are_tested():
    frame = generated(NULLS["Places: smooth, range 0.1, noise 0.3"], np.random.default_rng(0), True)
    assert bc.diagnose(frame, ["x", "y"]).plain.design == {"place": ("easting", "northing")}
    for tested in (["easting", "northing"], ["easting", "y"]):
        assert bc.diagnose(frame, tested) == bc.Diagnosis()


def test_genes_that_follow_a_tissue_are_no_coordinates():
    rng = np.random.default_rng(0)
    for _ in range(10):
        tissue = rng.integers(12, size=400)
        genes = pd.DataFrame(rng.normal(size=(400, 8)) + rng.normal(0, 4, (12, 8))[tissue])
        frame = genes.add_prefix("g").assign(tissue=tissue.astype(str))
        assert bc.diagnose(frame, ["g6", "g7"]).guesses == ()


def test_of_several_weights_the_most_uneven_is_used_and_the_others_are_guesses():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(200, 2)), columns=["x", "y"])
    frame = frame.assign(dweight=rng.uniform(0.9, 1.1, 200), anweight=rng.lognormal(size=200))
    for columns in (frame.columns, frame.columns[::-1]):
        found = bc.diagnose(frame[columns], ["x", "y"])
        assert found.plain.design == {"weights": ("anweight",)}
        assert [guess.design for guess in found.guesses] == [{"weights": ("dweight",)}]


def test_weights_join_the_subjects():
    rng = np.random.default_rng(0)
    frame = subjects(rng, "household").assign(pweight=rng.uniform(50, 400, 240))
    assert checked(frame).design == {"cluster": ("household",), "weights": ("pweight",)}
    assert checked(frame, cluster=frame["household"], weights=frame["pweight"]) is None


@pytest.mark.parametrize("telling", [True, False])
@pytest.mark.parametrize(
    "name",
    [
        "Clusters: 30, share 0.9",
        "Panel: walks",
        "Series: random walks",
        "Places: smooth, range 0.1, noise 0.3",
        "Weights: spanning a factor of 7",
    ],
)
@pytest.mark.simulation
def test_few_false_findings_are_shown_whatever_the_columns_are_called(name, telling):
    rng = np.random.default_rng(0)
    tables = [generated(NULLS[name], rng, telling) for _ in range(20)]
    ignored = [bc.beast(t["x"], t["y"], n_resamples=99, rng=0).pvalue <= 0.05 for t in tables]
    shown = [default_outcome(table, ["x", "y"])[0] == "finding" for table in tables]
    assert sum(shown) <= 3 < sum(ignored)


def test_rounded_shares_are_found_among_other_columns():
    rng = np.random.default_rng(0)
    amounts = pd.DataFrame(rng.gamma(3, size=(200, 4)), columns=list("abcd"))
    shares = (100 * amounts.div(amounts.sum(axis=1), axis=0)).round(1)
    frame = pd.concat([amounts["a"].rename("size"), shares, amounts["b"].rename("age")], axis=1)
    found = bc.diagnose(frame, ["a", "c"])
    assert found.shares == (("a", "b", "c", "d"),)
    assert found.built_in.startswith("The columns “a” and “c” are among 4 that add up")
    assert bc.diagnose(frame, ["a", "age"]).built_in == ""
    assert bc.diagnose(amounts, ["a", "c"]).shares == ()


def test_censoring_is_asked_about_only_for_a_tested_duration():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.exponential(size=(100, 3)), columns=["survival_months", "x", "y"])
    frame["status"] = rng.integers(2, size=100)
    assert "“status”" in bc.diagnose(frame, ["x", "survival_months"]).censoring.question
    assert bc.diagnose(frame, ["x", "y"]).censoring is None
    assert bc.diagnose(frame.drop(columns="status"), ["x", "survival_months"]).censoring is None


def test_awkward_tables_have_no_design():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "year": np.nan,
            "subject": [[k] for k in range(40)],
            "weight": np.inf,
            "lat": "north",
            "lon": 1e308,
            "x": rng.normal(size=40),
            "y": 3,
        }
    )
    for table in (frame, frame.head(2), frame.head(0)):
        assert bc.diagnose(table, ["x", "y"]) == bc.Diagnosis()
    with pytest.raises(bc.InputError, match="no column “z”"):
        bc.diagnose(frame, ["z"])


@pytest.mark.parametrize(("spread", "time"), [(0.2, ()), (1.5, ("size",))])
def test_a_growing_column_is_the_time_only_if_its_gaps_are_uneven(spread, time):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(200, 2)).cumsum(axis=0), columns=["x", "y"])
    frame["size"] = rng.lognormal(0, spread, 200).cumsum()
    assert {"time": time} in [check.design for check in bc.diagnose(frame, ["x", "y"]).guesses]


def test_slow_columns_of_a_series_are_not_taken_for_coordinates():
    rng = np.random.default_rng(0)
    for _ in range(10):
        frame = pd.DataFrame(rng.normal(size=(200, 10)).cumsum(axis=0), columns=list("xyabcdefgh"))
        assert [check.design for check in bc.diagnose(frame, ["x", "y"]).guesses] == [{"time": ()}]
