"""A response's running median and quartiles."""

import numpy as np

from beast_core._explanation.curves import bins_of
from beast_core._sample.ranks import midranks
from beast_core._types import Floats, Ints
from beast_core.figures import style
from beast_core.figures._axes import Axis
from beast_core.figures.style import Spec

_FEWEST_ROWS, _FEWEST_IN_WINDOW = 30, 5
_HOLLOW = 0.55  # the middle fifth of normal values spans 0.38 of their middle half
_MISFIT = 1.5  # the mean χ² per bin at which a wider window blurs something real


def _windows(across: Floats, up: Floats, copies: float) -> list[Ints]:
    """Around each bin, as many of its neighbours as leave half of its own rows on either side.

    Weighted rows come in `copies`, which inflate a χ² by as much.
    """
    bins = bins_of((midranks(across) - 0.5) / len(across))
    order, ends = np.argsort(bins, kind="stable"), np.append(0, np.cumsum(np.bincount(bins)))
    count, windows = len(ends) - 1, []
    # Few values each keep a window of their own.
    for most in (2, 1, 0) if len(np.unique(across)) > count else (0,):
        reach = [min(most, k, count - 1 - k) for k in range(count)]
        windows = [order[ends[k - r] : ends[k + r + 1]] for k, r in enumerate(reach)]
        medians = np.array([np.median(up[own]) for own in windows])
        misfit = np.mean(np.bincount(bins, np.sign(up - medians[bins])) ** 2 / np.diff(ends))
        if misfit < _MISFIT * copies:
            break
    return [own for own in windows if len(own) >= _FEWEST_IN_WINDOW]


def running_quartiles(x: Axis, y: Axis, rows: Ints) -> list[Spec]:
    """From all the rows, around the bins that the sentence on the shape uses."""
    if x.values is None or y.values is None or len(rows) < _FEWEST_ROWS:
        return []
    across, up = x.values[rows], y.values[rows]
    if np.isin(up, [up.min(), up.max()]).all():
        return []
    windows = _windows(across, up, copies=float(np.bincount(rows)[rows].mean()))
    if len(windows) < 2:
        return []
    places = x.written(np.array([np.median(across[own]) for own in windows]))
    found = [np.quantile(up[own], [0.25, 0.4, 0.5, 0.6, 0.75]) for own in windows]
    low, below, median, above, high = np.array(found).T
    # Between two branches, as in a ring, the median only jumps from one to the other.
    is_hollow = (above - below).sum() > _HOLLOW * (high - low).sum() and len(np.unique(up)) > 30
    line: Spec = {"type": "scatter", "mode": "lines", "x": places, "hoverinfo": "skip"}
    line |= {"showlegend": False}
    thin = {"color": style.CONTRAST, "width": 1.5}
    quartiles = [line | {"y": y.written(own), "line": thin} for own in (low, high)]
    return quartiles + [line | {"y": y.written(median), "line": thin | {"width": 3.5}}] * (
        not is_hollow
    )
