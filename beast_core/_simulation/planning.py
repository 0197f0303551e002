"""The number of rows at which a test reaches a given power."""

import numpy as np
import pandas as pd
from scipy import optimize, stats

from beast_core._errors import InputError, check_real
from beast_core._types import Floats

_CURVE = ["scenario", "noise", "level", "test"]


def rows_needed(table: pd.DataFrame, *, power: float = 0.8) -> pd.DataFrame:
    """Read off each curve of power against n where it reaches `power`.

    Parameters
    ----------
    table : DataFrame
        From `power`, with several values of n.
    power : float
        The power to reach.

    Returns
    -------
    DataFrame
        A row per curve, with ``scenario``, ``noise``, ``level``, ``test``, the estimate ``n``,
        and ``low`` and ``high``, where the edges of the 95% band reach `power`. Nothing is
        extrapolated: a value is the smallest simulated n if that is enough already, and
        infinite if the largest is not.

    Examples
    --------
    >>> from beast_core import simulation
    >>> sizes = [16, 32, 64, 128]
    >>> table = simulation.power("normal", n=sizes, noise=0, tests="spearman", runs=50, rng=0)
    >>> bool(32 < rows_needed(table)["n"][0] < 80)
    True
    """
    target = check_real("power", power, 0.01, 0.99)
    check_table(table)
    rows = []
    for key, curve in table.sort_values("n", kind="stable").groupby(_CURVE, sort=False):
        n, runs = curve["n"].to_numpy(float), curve["runs"].to_numpy(float)
        edges = (curve[column].to_numpy(float) for column in ("power", "high", "low"))
        rows.append((*key, *(_crossing(n, edge, runs, target) for edge in edges)))
    return pd.DataFrame(rows, columns=[*_CURVE, "n", "low", "high"])


def check_table(table: object) -> None:
    columns = [*_CURVE, "n", "runs", "power", "low", "high"]
    if not isinstance(table, pd.DataFrame) or not set(columns) <= set(table.columns):
        raise InputError(
            f"table must be a result of simulation.power, with the columns {', '.join(columns)}."
        )


def _crossing(n: Floats, power: Floats, runs: Floats, target: float) -> float:
    # Power grows with n, so a dip is chance, and is pooled with its neighbours.
    rising = optimize.isotonic_regression(power, weights=runs).x
    first = int(np.searchsorted(rising, target))
    if first in (0, len(n)):
        return np.inf if first else float(n[0])
    pair = slice(first - 1, first + 1)
    # A share of 0 or 1 has no normal score, so it is moved by half a run.
    margin = min(0.5 / runs[pair].max(), target, 1 - target)
    scores = stats.norm.ppf(np.clip(rising[pair], margin, 1 - margin))
    # The normal score of a test's power is close to linear in √n.
    root = np.interp(stats.norm.ppf(target), scores, np.sqrt(n[pair]))
    return float(np.ceil(root**2 - 1e-9))
