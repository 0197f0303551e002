"""Reading a table of power: the rows needed, the leader, and the figures."""

from itertools import islice

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import InputError, simulation
from beast_core.figures import power_curves
from beast_ui.power.pictures import sample_plot, weight_map
from beast_ui.power.summary import leader_sentence, mean_power
from tests.rates import rejection_rate

SIZES = np.array([16, 32, 64, 128])


def curve(power, test="beast", margin=0.05, **columns):
    power = np.array(power, dtype=float)
    fixed = {"scenario": "circle", "test": test, "n": SIZES, "noise": 0.0, "level": 0.1}
    band = {"runs": 400, "power": power, "low": power - margin, "high": power + margin}
    return pd.DataFrame(fixed | band | columns)


def test_rows_needed_by_a_z_test_bracket_the_textbooks():
    sizes = np.arange(8, 160)
    exact = stats.norm.cdf(0.3 * np.sqrt(sizes) - stats.norm.isf(0.1))
    for power in (0.5, 0.8, 0.9):
        textbook = np.ceil(((stats.norm.isf(0.1) + stats.norm.ppf(power)) / 0.3) ** 2)
        sure, unsure = (
            simulation.rows_needed(curve(exact, margin=margin, n=sizes)[::-1], power=power).iloc[0]
            for margin in (0, 0.05)
        )
        assert sure["low"] == sure["n"] == textbook
        assert unsure["low"] < textbook < unsure["n"] == unsure["high"]
        assert (unsure["level"], unsure["power"]) == (0.1, exact[sizes == unsure["n"]][0])


def test_the_planned_rows_have_the_power_where_beasts_subsample_size_steps():
    """Between 32 and 64 rows this power is flat, and then jumps. A line would give 52."""
    options = {"noise": 0.25, "tests": "beast", "null_draws": 2000, "rng": 0}
    table = simulation.power("wave_2", n=[32, 64, 128], target=0.8, **options)
    n = int(simulation.rows_needed(table)["n"][0])

    def pvalue(rng):
        x = rng.uniform(size=n)
        y = np.sin(4 * np.pi * x) + rng.normal(0, 0.4 * 25**0.25, n)
        return bc.beast(x, y, n_resamples=199, rng=rng).pvalue

    assert 64 <= n <= 80
    assert rejection_rate(pvalue, 200, 0.1) >= 0.8


def test_a_target_adds_the_rows_that_those_sizes_would_have_had():
    options = {"noise": [0, 0.3], "tests": ["spearman", "chatterjee"], "runs": 30, "rng": 0}
    table = simulation.power("normal", n=[16, 256], target=0.5, **options)
    for (test, noise), curve in table.groupby(["test", "noise"]):
        n = simulation.rows_needed(curve, power=0.5)["n"][0]
        before = curve["n"][curve["n"] < n].max()
        assert np.isinf(n) or n - before <= max(8, before / 8)
        alone = options | {"noise": noise, "tests": test, "n": curve["n"].tolist()}
        assert curve.reset_index(drop=True).equals(simulation.power("normal", **alone))
    assert len(table) > 12

    study = simulation.Study("normal", n=[16, 256], noise=[0, 0.3], rng=0)
    while list(islice(study.steps(options["tests"], 30, target=0.5), 47)):
        so_far = study.table(options["tests"], 30, target=0.5)
        assert (so_far["runs"][~so_far["n"].isin([16, 256])] == 30).all()
    assert so_far.equals(table)


def test_simulated_rows_for_the_f_test_cover_the_exact_number():
    # Given the predictors the statistic is noncentral F; their sum of squares is χ².
    def exact(n):
        shift = stats.chi2.ppf(np.linspace(0.005, 0.995, 100), n - 1) * 0.08 / 0.92
        return stats.ncf.sf(stats.f.isf(0.1, 2, n - 3), 2, n - 3, shift).mean()

    table = simulation.power("linear", n=[64, 128], noise=0.5, tests="f_test", runs=400, rng=0)
    found = simulation.rows_needed(table).iloc[0]
    assert exact(found["low"]) < 0.8 < exact(found["high"])


@pytest.mark.parametrize(
    ("power", "low", "n"),
    [
        ([0.9, 1, 1, 1], 16, 16),
        ([0.1, 0.2, 0.3, 0.7], np.inf, np.inf),
        ([0.1, 0.2, 0.3, 0.82], 65, np.inf),
        ([0, 0, 1, 1], 33, 64),
        ([0.5, 0.82, 0.9, 0.95], 17, 64),
        ([0.5, 0.9, 0.78, 0.95], 17, 128),
    ],
)
def test_rows_needed_neither_interpolates_nor_trusts_a_blip(power, low, n):
    assert simulation.rows_needed(curve(power)).loc[0, ["low", "n"]].tolist() == [low, n]


@pytest.mark.parametrize("function", [simulation.rows_needed, power_curves])
def test_another_table_is_refused(function):
    with pytest.raises(InputError, match=r"result of simulation\.power"):
        function(pd.DataFrame({"n": [1]}))


@pytest.mark.parametrize(
    ("powers", "sentence"),
    [
        ({"oracle": 0.9, "beast": 0.5}, ""),
        ({"usp": 0.5, "beast": 0.52}, "These runs do not tell the tests apart."),
        ({"max_bet": 0.2, "beast": 0.5}, "BEAST has the highest mean power: 0.5."),
        (
            {"oracle": 0.9, "beast": 0.5, "max_bet": 0.52, "usp": 0.2},
            "Max BET and BEAST share the lead, the oracle aside.",
        ),
    ],
)
def test_a_leader_is_named_only_beyond_the_error(powers, sentence):
    means = mean_power(pd.concat([curve([p] * 4, test) for test, p in powers.items()]))
    assert means["margin"].tolist() == pytest.approx([0.025] * len(powers))
    assert leader_sentence(means) == sentence


def test_curves_have_a_band_each_and_a_panel_per_scenario():
    power = [0.1, 0.3, 0.6, 0.9]
    parts = [curve(power, t, scenario=s) for s in ("circle", "cross") for t in simulation.TESTS]
    figure = power_curves(pd.concat(parts))
    lines = [trace for trace in figure.data if trace.name]
    assert [note.text for note in figure.layout.annotations] == ["<b>Circle</b>", "<b>Cross</b>"]
    assert figure.layout.xaxis2.type == "log"
    assert all(list(line.y) == power and list(line.x) == list(SIZES) for line in lines)
    assert sorted(t.name for t in lines if t.showlegend) == sorted(simulation.TESTS.values())
    assert len({line.marker.symbol for line in lines}) == len(simulation.TESTS)
    assert list(figure.data[0].y) == pytest.approx([0.05, 0.25, 0.55, 0.85, 0.95, 0.65, 0.35, 0.15])


@pytest.mark.parametrize(("scenario", "x"), [("parabolic", "110"), ("linear", "000-100")])
def test_a_weight_is_drawn_in_its_own_cell(scenario, x):
    weights = simulation.oracle_weights(scenario, rng=0)["oracle"]
    cells, words = weight_map(weights).data
    row, column = cells.y.index("100"), cells.x.index(x)
    assert cells.z[row][column] == weights[f"{x}-100"] > 0.2
    assert words.text[list(zip(words.x, words.y, strict=True)).index((x, "100"))].startswith("+")


def test_two_predictors_are_seen_from_their_diagonal():
    data = simulation.sample("sine", rng=0)
    points = sample_plot(data).data[0]
    x1, x2, y = data.to_numpy().T
    assert np.array_equal([points.x, points.y, points.marker.color], [x1 + x2, y, x1 - x2])
