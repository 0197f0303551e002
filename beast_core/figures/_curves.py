"""A response curve and its band, as traces on a plot's axes."""

from collections.abc import Callable

import numpy as np

from beast_core._curve.of_result import Pair
from beast_core._types import Floats
from beast_core.figures import style
from beast_core.figures._axes import Axis
from beast_core.figures.style import Spec

Placing = Callable[[Floats], Floats]  # from a variable's values to places on its axis


def curve_traces(
    pair: Pair,
    axes: tuple[Axis, Axis],
    placings: tuple[Placing, Placing],
    name: str | None = None,
    colour: str = style.CONTRAST,
) -> list[Spec]:
    """Nothing joins two stretches. A lone bin, such as a group, gets a bar for its interval."""
    (x, y), (across, up), curve = axes, placings, pair.curve
    places = across(pair.x.values[curve.middle_rows])
    middle, low, high = (np.clip(up(v), *y.limits) for v in (curve.estimate, curve.low, curve.high))
    quiet: Spec = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
    bands: tuple[list[object], list[object]] = [], []
    bars: tuple[list[object], list[object]] = [], []
    line: tuple[list[object], list[object]] = [], []

    def extend(path: tuple[list[object], list[object]], xs: Floats, ys: Floats) -> None:
        path[0].extend([*x.written(xs).tolist(), None])
        path[1].extend([*y.written(ys).tolist(), None])

    for stretch in np.unique(curve.stretch):
        k = np.flatnonzero(curve.stretch == stretch)
        ends = np.append(places[k], places[k[::-1]]), np.append(low[k], high[k[::-1]])
        extend(bands if len(k) > 1 else bars, *ends)
        extend(line, places[k], middle[k])
    band = {"fill": "toself", "fillcolor": style.translucent(colour, 0.22), "line": {"width": 0}}
    estimate = {
        "mode": "lines+markers",
        "line": {"color": colour, "width": 3},
        "marker": {"color": colour, "size": 11 if pair.x.unordered else 5},
        "name": name or "",
        "showlegend": name is not None,
    }
    looks = (bands, band), (bars, {"line": {"color": colour, "width": 3}}), (line, estimate)
    return [quiet | {"x": path[0], "y": path[1]} | look for path, look in looks if path[0]]


def curve_note(pair: Pair) -> str:
    what = "median" if pair.holds is None else "share"
    if pair.x.unordered:
        return f"Large dots: the {what}s, with their 95% intervals."
    return f"Line: the {what}, with its 95% band."
