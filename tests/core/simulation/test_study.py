"""Power by simulation: against outside values, on pure noise, and in pieces."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import simulation
from beast_core._batches import no_progress
from beast_core._other_tests.outcome import Options
from beast_core._simulation import contenders
from beast_core._simulation.points import Point
from beast_core._simulation.study import Study

TWO_SAMPLE = ("mann_whitney", "anderson_darling")
REFERENCE = pd.read_csv(Path(__file__).parents[2] / "reference" / "power.csv", index_col=[0, 1])


@pytest.mark.parametrize(
    ("scenario", "noise", "their_runs"), [("normal", 0.75, 500), ("sphere", 0.75, 300)]
)
def test_power_agrees_with_the_reference(scenario, noise, their_runs):
    tests, runs = ["oracle", "chi_square", "distance_correlation"], 250
    table = simulation.power(scenario, noise=noise, tests=tests, runs=runs, rng=0)
    ours, theirs = table["power"].to_numpy(), REFERENCE.loc[(scenario, noise), tests].to_numpy()
    pooled = (runs * ours + their_runs * theirs) / (runs + their_runs)
    error = np.sqrt(pooled * (1 - pooled) * (1 / runs + 1 / their_runs))
    assert (np.abs(ours - theirs) <= 3 * error).all()


@pytest.mark.simulation
def test_every_test_keeps_its_level_on_pure_noise():
    runs, level = 600, 0.2
    table = simulation.power("noise", n=40, noise=0, level=level, runs=runs, rng=0)
    rates, error = table.set_index("test")["power"], np.sqrt(level * (1 - level) / runs)
    assert set(rates.index) == set(simulation.TESTS) - {"f_test", *TWO_SAMPLE}
    assert (rates <= level + 3 * error).all()
    # Statistics of few values are conservative, and so are corrections for several tries.
    conservative = ["max_bet", "chi_square", "usp", "fisher_scanning", "multifit", "beret"]
    assert (rates.drop(conservative) >= level - 3 * error).all()


def test_dependent_predictors_do_not_share_a_null(monkeypatch):
    monkeypatch.setattr(contenders, "_null_part", None)
    monkeypatch.setattr(contenders, "_adaptive_part", None)
    table = simulation.power("double_helix", n=32, noise=0, runs=1, rng=0)
    for_pairs = {"spearman", "chatterjee", "fisher_scanning", *TWO_SAMPLE}
    assert set(table["test"]) == set(simulation.TESTS) - for_pairs


def test_two_groups_share_no_null_and_each_test_sees_its_difference(monkeypatch):
    monkeypatch.setattr(contenders, "_null_part", None)
    monkeypatch.setattr(contenders, "_adaptive_part", None)
    assert (
        len(simulation.power("groups_humps", n=32, noise=0, runs=1, rng=0))
        == len(simulation.TESTS) - 2
    )
    for scenario, sees in (
        ("groups_shift", True),
        ("groups_spread", False),
        ("groups_humps", False),
    ):
        table = simulation.power(
            scenario, noise=0, tests=["adaptive", "mann_whitney"], runs=20, rng=0
        )
        assert (table["power"] > 0.7).tolist() == [True, sees]


def test_a_shared_null_gives_the_p_values_of_the_tests_themselves():
    point = Point("circle", 48, 0.5)
    ranked = point.draw(np.random.default_rng(3))
    x, y = (variable.values for variable in ranked.sample.variables)
    result = bc.beast(x, y, n_resamples=1999, rng=5)
    direct = bc.other_tests(result, n_resamples=1999, rng=5)["pvalue"].to_dict()
    direct |= {"beast": result.pvalue}
    # A study gives BERET four times the draws.
    direct |= bc.other_tests(result, tests="beret", n_resamples=7999, rng=5)["pvalue"].to_dict()
    direct |= {"adaptive": bc.adaptive_beast(x, y, n_resamples=1999, rng=5).pvalue}
    for test in set(simulation.tests_for("circle")) - {"oracle"}:
        pvalue = contenders.prepare(test, point, contenders.NullSize(0.1, 2000), 0)
        # The margin is for two sets of 2,000 draws, and for the jitter of mutual information.
        ours = pvalue(ranked, Options(3, 1999, 5, no_progress), 0)
        assert ours == pytest.approx(direct[test], abs=0.05), test


def test_intervals_are_wilsons():
    table = simulation.power("normal", tests=["spearman", "max_bet"], runs=15, rng=0)
    assert {0, 15} < set(table["rejections"])
    for row in table.itertuples():
        interval = stats.binomtest(row.rejections, row.runs).proportion_ci(method="wilson")
        assert (row.low, row.power, row.high) == pytest.approx(
            (interval.low, row.rejections / 15, interval.high)
        )


def test_a_row_does_not_depend_on_the_other_rows():
    options = {"runs": 30, "null_draws": 500}
    tests = ["chatterjee", "beast"]
    many = simulation.power("cross", n=[32, 48], noise=[0.3, 0.5], tests=tests, rng=1, **options)
    for seed, same in ((1, True), (2, False)):
        few = simulation.power("cross", n=48, noise=[0.5, 0.3], tests="beast", rng=seed, **options)
        assert few.equals(many.query("test == 'beast' and n == 48").reset_index(drop=True)) == same


class CancelledError(Exception):
    pass


def test_stopping_anywhere_and_continuing_changes_nothing():
    tests = ["oracle", "adaptive", "distance_correlation"]
    study, stops = Study("cubic", n=32, noise=[0.2, 0.4], rng=7), 0
    while sum(study.runs_made(tests, 20)) < 120:
        ticks = iter(range(11))

        def tick(ticks=ticks):
            if next(ticks, None) is None:
                raise CancelledError

        try:
            # One test joins late, and has to catch up.
            list(study.steps(tests[: 2 if stops < 3 else 3], 20, tick))
        except CancelledError:
            stops += 1
    assert stops > 10
    options = {"n": 32, "noise": [0.2, 0.4], "tests": tests, "rng": 7}
    for runs in (20, 8):
        assert study.table(tests, runs).equals(simulation.power("cubic", runs=runs, **options))


def test_null_draws_do_not_depend_on_the_order_of_runs():
    point, options = Point("cubic", 32, 0.5), Options(3, 99, 0, no_progress)
    ranked = point.draw(np.random.default_rng(0))
    pvalue = contenders.prepare("usp", point, contenders.NullSize(0.1), 0)
    first, late, again = (pvalue(ranked, options, run) for run in (0, 500, 0))
    assert first == again
    assert [1001 * first, 10_001 * late] == pytest.approx(np.round([1001 * first, 10_001 * late]))


def test_two_callers_may_make_the_same_run():
    study = Study("normal", n=32, noise=0, rng=0)
    overtaken = study.steps(["spearman"], 5, lambda: list(study.steps(["spearman"], 5)))
    list(overtaken)
    assert study.runs_made(["spearman"], 100) == [5]


def test_progress_rises_to_the_total():
    calls = []
    simulation.power("normal", tests="max_bet", runs=3, rng=0, progress=lambda *c: calls.append(c))
    assert calls == sorted(calls)
    assert (calls[0], calls[-1]) == ((0, 15), (15, 15))


def test_quadratic_tests_stop_at_their_limit():
    tests = ["distance_correlation", "spearman"]
    table = simulation.power("normal", n=np.array([16, 501]), noise=0, tests=tests, runs=1, rng=0)
    assert table.groupby("test")["n"].max().to_dict() == dict(zip(tests, [16, 501], strict=True))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scenario": "square"}, "scenario must be one of 'normal'"),
        ({"n": 15}, "n must be a whole number from 16 to 10,000"),
        ({"n": [64, 2.5]}, "not 2.5"),
        ({"noise": []}, "noise is empty"),
        ({"noise": float("nan")}, "noise must be a number from 0 to 1"),
        ({"tests": ["beast", "kendall"]}, "not 'kendall'"),
        ({"tests": "f_test"}, "F-test does not apply to the scenario “Circle”"),
        ({"tests": "mutual_information", "n": 600}, "at most 500 rows"),
        ({"level": 0}, "level must be"),
        ({"runs": 0}, "runs must be"),
        ({"target": 1}, "target must be a number from 0.01 to 0.99"),
        ({"null_draws": 50}, "null_draws must be a whole number from 100"),
        ({"rng": -1}, "rng must be"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(bc.InputError, match=message):
        simulation.power(**{"scenario": "circle"} | options)
