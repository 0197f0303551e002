"""The level and the power, in smaller runs of the benchmark's simulations."""

import numpy as np
import pytest

import beast_core as bc
from benchmarks import screening as simulation

pytestmark = pytest.mark.simulation


@pytest.fixture
def small_table(monkeypatch):
    monkeypatch.setattr("beast_core._screening.pvalues._MAX_DRAWS", 2**16)


def allowed(level, count):
    """Four standard errors, with room for those of the null table."""
    return level + 4 * np.sqrt(1.5 * level / count)


def test_level_with_ties_and_missing_values(small_table):
    pvalues = simulation.null_pvalues(simulation.tied, 600, depth=2, seed=0)
    assert 0.03 <= (pvalues <= 0.05).mean() <= 0.06
    assert (pvalues <= 0.001).mean() < 0.0015


@pytest.mark.parametrize("name", simulation.NULLS)
def test_p_values_are_never_too_small(name, small_table):
    pvalues = simulation.null_pvalues(simulation.NULLS[name], 240, depth=2, seed=1)
    for level in (0.2, 0.05, 0.001):
        assert (pvalues <= level).mean() <= allowed(level, len(pvalues))
    assert pvalues.min() < 0.5


@pytest.mark.parametrize(
    ("name", "depth"),
    [
        ("20 rows, ties, 5% missing", 1),
        ("100 rows, ties, 5% missing", 3),
        ("4,000 rows, ties, 5% missing", 1),
        ("Shared rows avoid the quartiles", 1),
        ("Shared rows avoid the quartiles", 3),
    ],
)
def test_level_at_other_depths(name, depth, small_table):
    pvalues = simulation.null_pvalues(simulation.NULLS[name], 240, depth, seed=2)
    for level in (0.05, 0.001):
        assert (pvalues <= level).mean() <= allowed(level, len(pvalues))


def test_sorted_ties_are_not_broken_by_row_order():
    values = np.random.default_rng(0).random((400, 30)) < 0.03
    assert bc.screen(values, rng=0).n_significant == 0


def test_finds_more_planted_shapes_than_max_bet():
    found = sum(simulation.discoveries(30, 500, seed) for seed in range(2))
    ours, theirs = (found.loc[test, list(simulation.SHAPES)] for test in ("screen", "Max BET"))
    assert (ours >= 30).all()
    assert ours.sum() > theirs.sum()
    assert found["false"]["screen"] <= 0.1 * ours.sum()


def test_the_simulation_s_max_bet_is_the_library_s():
    values = simulation.planted(np.random.default_rng(0), 1, 0)
    pairs = zip(*np.triu_indices(6, 1), strict=True)
    expected = [bc.max_bet(values[:, i], values[:, j], depth=2).pvalue for i, j in pairs]
    np.testing.assert_allclose(simulation.max_bet_pvalues(values), expected, rtol=1e-6)
