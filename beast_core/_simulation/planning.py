"""The number of rows at which a test reaches a given power."""

import math

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_real
from beast_core._simulation.points import DEPTH
from beast_core._types import Floats, Ints

_CURVE = ["scenario", "noise", "level", "test"]
_CELLS = 2**DEPTH  # rows fill the cells evenly at its multiples
_CLOSE = 1.125  # sizes in this ratio need none between them


def rows_needed(table: pd.DataFrame, *, power: float = 0.8) -> pd.DataFrame:
    """For each curve of power against n, the smallest simulated n at which `power` holds.

    It holds where the whole 95% band has reached it, and no larger n falls short. Nothing is
    interpolated, because power can jump between two sizes: BEAST's does where its subsample size
    steps. For a close answer, give `power` the same value as its `target`.

    Parameters
    ----------
    table : DataFrame
        From `power`, with several values of n.
    power : float
        The power to reach.

    Returns
    -------
    DataFrame
        A row per curve, with ``scenario``, ``noise``, the ``level`` that the answer is for,
        ``test``, ``n``, and the simulated ``power`` there. ``n`` is infinite if no size holds.
        The fewest rows that would do lie from ``low``, just above the last size whose whole band
        falls short, to ``high``, which is ``n``.

    Examples
    --------
    >>> from beast_core import simulation
    >>> options = {"noise": 0, "tests": "spearman", "runs": 50, "rng": 0}
    >>> table = simulation.power("normal", n=[16, 32, 64, 128], target=0.8, **options)
    >>> bool(32 < rows_needed(table)["n"][0] < 80)
    True
    """
    target = check_target("power", power)
    check_table(table)
    rows = []
    for key, curve in table.sort_values("n", kind="stable").groupby(_CURVE, sort=False):
        n, share, low, high = curve[["n", "power", "low", "high"]].to_numpy(float).T
        first = _first_holding(share, low, target)
        enough, there = (n[first], share[first]) if first < len(n) else (np.inf, np.nan)
        short = n[:first][high[:first] < target].max(initial=n[0] - 1)
        rows.append((*key, enough, np.inf if short == n[-1] else short + 1, enough, there))
    return pd.DataFrame(rows, columns=[*_CURVE, "n", "low", "high", "power"])


def size_to_try(sizes: Ints, power: Floats, low: Floats, target: float) -> int | None:
    """The size halfway from the first that holds to the one before it, unless they are close."""
    first = _first_holding(power, low, target)
    if first in (0, len(sizes)):
        return None
    short, enough = sizes[first - 1 : first + 1].tolist()
    middle = _CELLS * round(math.sqrt(short * enough) / _CELLS)
    return middle if enough > _CLOSE * short and short < middle < enough else None


def check_target(name: str, value: object) -> float:
    return check_real(name, value, 0.01, 0.99)


def check_table(table: object) -> None:
    columns = [*_CURVE, "n", "runs", "power", "low", "high"]
    if not isinstance(table, pd.DataFrame) or not set(columns) <= set(table.columns):
        raise InputError(
            f"table must be a result of simulation.power, with the columns {', '.join(columns)}."
        )


def _first_holding(power: Floats, low: Floats, target: float) -> int:
    """Its place among rising sizes, or their number if there is none."""
    stays = np.minimum.accumulate(power[::-1])[::-1] >= target
    return int(np.argmax([*(stays & (low >= target)), True]))
