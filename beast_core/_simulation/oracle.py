"""The BEAST with oracle, which is told the alternative's mean signs μ."""

from functools import lru_cache

import numpy as np
import pandas as pd

from beast_core._batches import no_tick
from beast_core._design.design import Design
from beast_core._errors import check_real, check_seed
from beast_core._expansion.bits import to_cells
from beast_core._expansion.grid import Grid
from beast_core._other_tests.cells import count_test
from beast_core._other_tests.outcome import Options, OtherResult
from beast_core._simulation.points import DEPTH, Point, check_scenario
from beast_core._types import Floats, Seed

ORACLE_DRAWS = 100_000


@lru_cache(maxsize=256)
def mean_signs(scenario: str, noise: float, seed: int) -> Floats:
    """(2^pD,): μ, with 0 for the interactions that are not tested."""
    point = Point(scenario, ORACLE_DRAWS, noise)
    design = point.draw(point.generator(seed, "weights"))
    return design.expand(DEPTH).means(no_tick) * design.question.tested(design.grid(DEPTH))


def oracle(design: Design, options: Options, weights: Floats) -> OtherResult:
    """μ·S̄ / ‖μ‖, one-sided, as in Section 4.2 of the paper."""
    # S̄ is linear in the cell counts, so μ is turned into a weight per cell once.
    per_cell = len(weights) * to_cells(weights) / (design.n * np.linalg.norm(weights))
    return count_test(design, design.expand(DEPTH), lambda counts: counts @ per_cell, options)


def oracle_weights(scenario: str, *, noise: float = 0.0, rng: Seed = None) -> pd.DataFrame:
    """The weight that the oracle gives each interaction, beside that of Spearman's ρ.

    Parameters
    ----------
    scenario, noise, rng
        As for `sample`. With the same seed these are the weights that `power` uses.

    Returns
    -------
    DataFrame
        Indexed by label, simplest first. ``oracle`` is μ, the mean sign in 100,000 draws, with
        a standard error of 0.003. ``spearman`` is 2^−(d + e) where the interaction is bit d of
        one predictor times bit e of the response, and otherwise 0.

    Examples
    --------
    >>> weights = oracle_weights("parabolic", rng=0)
    >>> weights.idxmax().to_dict()
    {'oracle': '110-100', 'spearman': '100-100'}
    """
    noise, seed = check_real("noise", noise, 0, 1), check_seed(rng)
    means = mean_signs(check_scenario(scenario), noise, seed)
    grid = Grid.of_bits((len(means).bit_length() - 1) // DEPTH, DEPTH)
    predictors, response = np.divmod(np.arange(len(means)), 2**DEPTH)
    tested = grid.simplest_first(np.flatnonzero(predictors * response))
    *masks, last = grid.split(tested)
    # The mask of bit d alone is 2^(D − d).
    spearman = np.where(np.bitwise_count(tested) == 2, sum(masks) * last / 4**DEPTH, 0)
    index = pd.Index(grid.labels(tested), name="interaction")
    return pd.DataFrame({"oracle": means[tested], "spearman": spearman}, index)
