"""A plan chooses what the run does, and forecasts that."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

import beast_core as bc
from beast_core._batches import no_tick
from beast_core._expansion.basis import Bits, sign_table
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from tests.rates import KINDS

DATA = {
    "short": lambda rng: (rng.normal(size=(2, 100)), {}),
    "short and tied": lambda rng: ([KINDS["rounded"](rng, 100), rng.normal(size=100)], {}),
    "medium": lambda rng: (rng.normal(size=(2, 3_000)), {}),
    "long": lambda rng: (rng.normal(size=(2, 6_000)), {}),
    "rare": lambda rng: (rng.random((2, 6_000)) < 0.01, {}),
    "strata": lambda rng: (rng.normal(size=(2, 6_000)), {"strata": np.arange(6_000) % 3}),
    "mutual": lambda rng: (rng.normal(size=(3, 6_000)), {}),
    "fit": lambda rng: ([rng.random(6_000)], {"cdf": "uniform"}),
}
CHOICES = {
    "short": ("random", "resample", "exact"),
    "long": ("smoothed", "gaussian", "exact"),
    "strata": ("smoothed", "gaussian", "asymptotic"),
    "mutual": ("smoothed", "gaussian", "asymptotic"),
}


@pytest.mark.parametrize("kind", DATA)
@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
def test_the_forecast_chooses_as_the_run_does(test, kind):
    groups, options = DATA[kind](np.random.default_rng(0))
    options |= {"rng": 0} | ({} if test is bc.max_bet else {"n_resamples": 9})
    plan, result = bc.plan(test, *groups, **options), test(*groups, **options)
    choices = CHOICES.get(kind, ("smoothed", "resample", "exact"))
    wanted = dict(zip(("subsampling", "null", "method"), choices, strict=True))
    assert plan.choices
    assert plan.choices == {name: getattr(result, name) for name in plan.choices}
    assert plan.choices.items() <= wanted.items()
    assert plan.run().interactions.equals(result.interactions)


def test_rare_values_are_forecast_as_long_work():
    draws = np.random.default_rng(0).random((2, 200_000))
    rare, common = (bc.plan(bc.beast, *(draws < share)).seconds for share in (0.01, 0.5))
    assert common < 0.1
    assert rare > 3


def test_another_threshold_costs_nothing_where_the_draws_are_kept():
    result = bc.beast(range(64), range(64), rng=0)
    plan = bc.plan(bc.BeastResult.with_threshold, result, 0.2)
    assert (plan.seconds, plan.run().threshold) == (0, 0.2)


def test_only_long_work_has_a_plan():
    with pytest.raises(bc.InputError, match="beast"):
        bc.plan(bc.explain, None)


@pytest.mark.parametrize("test", [bc.beast, bc.max_bet])
def test_sensitivity_equals_fresh_runs(test):
    x, y = np.random.default_rng(0).normal(size=(2, 70)).round(1)
    table = bc.sensitivity(test(x, x + 3 * y, depth=2, rng=5))
    assert sorted(set(table["depth"])) == [1, 2, 3, 4, 5]
    for row in table.itertuples():
        threshold = {} if np.isnan(row.threshold) else {"threshold": row.threshold}
        fresh = test(x, x + 3 * y, depth=row.depth, rng=5, **threshold)
        assert (row.pvalue, row.interaction) == (fresh.pvalue, str(fresh.interaction))


def test_a_frozen_distribution_stands_for_its_cdf_and_knows_its_range():
    x = np.random.default_rng(0).exponential(size=50)
    frozen = stats.expon()
    assert bc.max_bet(x, cdf=frozen).pvalue == bc.max_bet(x, cdf=frozen.cdf).pvalue
    with pytest.raises(bc.InputError, match="outside"):
        bc.max_bet(x - 1, cdf=frozen)


@dataclass(frozen=True)
class ThreeValues:
    shape = (3, 4)

    def signs(self, levels, mask):
        return np.where((levels == mask - 1) | (mask == 0), 1, -1)


def test_any_table_of_signs_can_stand_beside_bits():
    rng, grid = np.random.default_rng(0), Grid((Bits(2), ThreeValues(), Bits(1)), 2)
    counted = Expansion(grid, [rng.integers(size, size=40) for size in grid.cell_shape])
    multiplied = counted.with_tables([sign_table(basis).astype(float) for basis in grid.bases])
    by_row = [
        np.prod(
            [b.signs(at, m) for b, at, m in zip(grid.bases, counted.levels, masks, strict=True)], 0
        )
        for masks in np.ndindex(grid.shape)
    ]
    for expansion in (counted, multiplied):
        assert expansion.means(no_tick) == pytest.approx(np.mean(by_row, axis=1))
