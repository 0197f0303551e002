"""The stored run of the paper's study is what today's code gives, and can be redone in part."""

import pandas as pd
import pytest

from beast_core import simulation
from beast_ui.power.paper import FIGURES, STORED
from benchmarks import power

SAVED = pd.read_csv(STORED)


def test_it_is_complete():
    scenarios = [name for figure in FIGURES.values() for name in figure.scenarios]
    wanted = {(name, test): 5 for name in scenarios for test in simulation.tests_for(name)}
    assert SAVED.groupby(["scenario", "test"]).size().to_dict() == wanted
    assert len(SAVED[["n", "level", "runs", "seed"]].drop_duplicates()) == 1


def test_it_is_not_stale():
    tests = ["beast", "adaptive", "multifit"]
    saved = SAVED.query("scenario == 'circle' and noise == 0.5").set_index("test")
    fresh = power.curves("circle", tests, int(saved["runs"].max()), noise=0.5).set_index("test")
    for test in tests:
        # Another machine's rounding may turn a run that is on the edge.
        wanted = pytest.approx(saved["rejections"][test], abs=1)
        assert fresh["rejections"][test] == wanted, f"python -m benchmarks.power --tests {test}"


def test_redoing_one_test_mends_its_rows_and_keeps_the_others(tmp_path, monkeypatch):
    monkeypatch.setattr(power, "PAPER_SCENARIOS", ["circle", "sphere"])
    monkeypatch.setattr(simulation, "tests_for", lambda name: ["max_bet", "multifit"])
    path = tmp_path / "power.csv"
    whole = power.simulate(path, 3, resume=False)
    whole.assign(rejections=-1).to_csv(path, index=False)
    mended, redone = power.redo(path, ["max_bet"]), whole["test"] == "max_bet"
    assert mended[redone].equals(whole[redone])
    assert (mended["rejections"][~redone] == -1).all()
    assert power.simulate(path, 3, resume=True).equals(mended)
    assert [file.name for file in tmp_path.iterdir()] == ["power.csv"]
