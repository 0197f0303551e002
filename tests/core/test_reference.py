"""Agreement with R's BET, with the reference power, and with the paper's stars."""

from pathlib import Path

import pandas as pd
import pytest

import beast_core as bc
from beast_core._simulation.scenarios import PAPER_SCENARIOS
from beast_ui import load_example
from tests.rates import rejection_rate

REFERENCE = Path(__file__).parents[1] / "reference"
SYMMETRY = pd.read_csv(REFERENCE / "symmetry_depth3.csv", dtype={"interaction": str})
TESTS = pd.read_csv(REFERENCE / "tests.csv")
POWER = pd.read_csv(REFERENCE / "power.csv", index_col=["scenario", "kappa"])


def arguments(file):
    table = pd.read_csv(REFERENCE / file)
    if file.startswith("uniform"):
        return [table], {"cdf": "uniform"}
    return [table.iloc[:, :-1], table.iloc[:, -1]], {}


@pytest.mark.parametrize("file", SYMMETRY["file"].unique())
def test_symmetry_statistics(file):
    groups, options = arguments(file)
    wanted = SYMMETRY[SYMMETRY["file"] == file].set_index("interaction")["S"]
    assert bc.symmetry_statistics(*groups, **options)["S"].to_dict() == wanted.to_dict()


@pytest.mark.parametrize("row", list(TESTS.itertuples()), ids=lambda r: f"{r.file}-{r.depth}")
def test_statistics_and_pvalues(row):
    groups, options = arguments(row.file)
    options["depth"] = row.depth
    largest = bc.max_bet(*groups, method="asymptotic", **options)
    assert largest.statistic == row.max_bet_abs_S
    assert largest.pvalue == pytest.approx(row.max_bet_asymptotic_p, rel=1e-6)
    if pd.notna(row.stagewise_asymptotic_p):
        stagewise = bc.max_bet(*groups, method="asymptotic", stagewise=True, **options)
        assert stagewise.pvalue == pytest.approx(row.stagewise_asymptotic_p, rel=1e-6)
    result = bc.beast(*groups, n_subsamples=20_000, n_resamples=1, rng=0, **options)
    assert result.subsample_size == row.subsample_size
    assert result.statistic == pytest.approx(row.beast_statistic_20000_subsamples, abs=0.01)


@pytest.mark.parametrize("name", PAPER_SCENARIOS)
@pytest.mark.simulation
def test_power_at_medium_noise(name):
    def test(rng):
        data = PAPER_SCENARIOS[name].sample(128, 0.5, rng)
        return bc.beast(data.iloc[:, :-1], data["y"], n_resamples=199, rng=rng).pvalue

    wanted, runs = POWER["beast"][name, 0.5], 150
    their_runs = 500 if PAPER_SCENARIOS[name].sample(1, 0, 0).shape[1] == 2 else 300
    error = (wanted * (1 - wanted) * (1 / runs + 1 / their_runs)) ** 0.5
    assert rejection_rate(test, runs, 0.1) == pytest.approx(wanted, abs=3 * error)


def test_the_stars():
    stars = load_example("stars")
    position = stars[["galactic longitude", "galactic latitude"]]
    result = bc.beast(position, stars["absolute magnitude"], rng=0)
    explanation = bc.explain(result)
    assert str(result.interaction) == result.interactions["votes"].idxmax() == "000-110-100"
    assert (result.pvalue, round(result.threshold, 3), result.subsample_size) == (0.001, 0.055, 48)
    assert (explanation.n_positive, explanation.n_negative, explanation.Z) == (162, 94, 4.25)
    assert explanation.text == (
        "162 of 256 rows (63%) lie in the unshaded regions, where independence predicts 128. "
        "Absolute magnitude is below its median (−1.07) in 63% of the 128 rows where galactic "
        "latitude is between −15.3 and 23.5, against 37% of the others."
    )
