"""The BEAST with oracle, which is told the alternative's mean signs μ."""

from functools import lru_cache

import numpy as np
import pandas as pd

from beast_core._batches import draw_seed
from beast_core._errors import check_real, check_rng
from beast_core._expansion import labels, simplest_first, split_index, to_cells, to_symmetry
from beast_core._other_tests.cells import count_test
from beast_core._other_tests.outcome import Options, Outcome
from beast_core._simulation.points import DEPTH, Point, check_scenario
from beast_core._symmetry.statistics import Ranked
from beast_core._types import Floats, Seed

ORACLE_DRAWS = 100_000
CHANCE_WEIGHT = 4.5 / ORACLE_DRAWS**0.5  # no weight of independent variables is expected above it


@lru_cache(maxsize=256)
def mean_signs(scenario: str, noise: float, seed: int) -> Floats:
    """(2^pD,): μ, with 0 for the interactions that are not tested."""
    point = Point(scenario, ORACLE_DRAWS, noise)
    ranked = point.draw(point.generator(seed, "weights"))
    means = to_symmetry(ranked.cell_counts(DEPTH) / ORACLE_DRAWS)
    return means * ranked.hypothesis.tested(DEPTH)


def oracle(ranked: Ranked, options: Options, weights: Floats) -> Outcome:
    """μ·S̄ / ‖μ‖, one-sided."""
    # S̄ is linear in the cell counts, so μ is turned into a weight per cell once.
    per_cell = len(weights) * to_cells(weights) / (ranked.sample.n * np.linalg.norm(weights))
    return count_test(ranked, lambda counts: counts @ per_cell, options)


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
    noise, seed = check_real("noise", noise, 0, 1), draw_seed(check_rng(rng))
    means = mean_signs(check_scenario(scenario), noise, seed)
    p = (len(means).bit_length() - 1) // DEPTH
    predictors, response = np.divmod(np.arange(len(means)), 2**DEPTH)
    tested = simplest_first(np.flatnonzero(predictors * response), p, DEPTH)
    *masks, last = split_index(tested, p, DEPTH)
    # The mask of bit d alone is 2^(D − d).
    spearman = np.where(np.bitwise_count(tested) == 2, sum(masks) * last / 4**DEPTH, 0)
    index = pd.Index(labels(tested, p, DEPTH), name="interaction")
    return pd.DataFrame({"oracle": means[tested], "spearman": spearman}, index)


def likeness(weights: pd.DataFrame) -> float | None:
    """The cosine between the columns of `oracle_weights`; None if μ is only simulation error."""
    mu, spearman = weights["oracle"].to_numpy(), weights["spearman"].to_numpy()
    if np.abs(mu).max() < CHANCE_WEIGHT:
        return None
    return float(mu @ spearman / (np.linalg.norm(mu) * np.linalg.norm(spearman)))
