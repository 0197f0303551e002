"""One study in which there is nothing to find, and the p-values of many."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from beast_core.figures.style import ACCENT, CONTRAST, NEUTRAL, SHADE, Spec
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.pictures import frame
from beast_ui.learn.pictures.frame import axis, box, dots, figure, label, line

_FALSE = "rgba(224, 138, 30, 0.35)"
_GOLDEN = 0.618034  # its multiples spread evenly over a band, and keep their place as more come


def halves(
    title: str, points: Cloud, third: Floats, names: Sequence[str], sizes: Floats | float = 7
) -> go.Figure:
    """Coloured by a third variable. `names` has the axes, then its lower and upper half."""
    is_upper, size = third > np.median(third), np.broadcast_to(sizes, third.shape)
    traces = [
        dots(points.x[rows], points.y[rows], colour, size[rows], symbol=symbol) | {"name": name}
        for rows, colour, symbol, name in (
            (~is_upper, ACCENT, "circle", names[2]),
            (is_upper, CONTRAST, "diamond", names[3]),
        )
    ]
    return figure(title, traces, axis(names[0], nticks=6), axis(names[1], nticks=6))


def over_time(title: str, points: Cloud, quantity: str) -> go.Figure:
    days = np.arange(1, len(points) + 1)
    traces = [
        line(days, points.x, ACCENT, 2) | {"name": "Share A"},
        line(days, points.y, NEUTRAL, 2) | {"name": "Share B"},
    ]
    return figure(title, traces, axis("Day"), axis(quantity, nticks=6))


def settings(title: str, pvalues: pd.DataFrame, level: float) -> go.Figure:
    """A p-value for each depth (a row) and λ (a column), orange where it is small."""
    texts, fills = [], []
    for (i, j), p in np.ndenumerate(pvalues.to_numpy()):
        texts.append(label(f"<b>{p:.2f}</b>" if p <= level else f"{p:.2f}", j, i))
        fills.append(box(j - 0.47, j + 0.47, i - 0.47, i + 0.47, _FALSE if p <= level else SHADE))
    x, y = (
        frame.named_axis(name, [f"{value:g}" for value in values])
        for name, values in (("Threshold λ", pvalues.columns), ("Depth", pvalues.index))
    )
    return figure(title, [dots([], [], NEUTRAL)], x, y, annotations=texts, shapes=fills)


def pvalue_bands(bands: Mapping[str, Sequence[float]], level: float) -> go.Figure:
    """A band of dots for each way of testing, from the top down."""
    traces: list[Spec] = []
    texts = []
    for k, (name, found) in enumerate(bands.items()):
        p = np.array(found)
        heights = k + 0.3 + 0.6 * (np.arange(len(p)) * _GOLDEN % 1)
        size = 7 if len(p) <= 200 else 4
        traces.append(dots(p, heights, np.where(p <= level, CONTRAST, NEUTRAL), size))
        count = f"{(p <= level).sum():,} of {len(p):,} false" if len(p) else "not run yet"
        texts.append(label(f"{name}: <b>{count}</b>", 0.55, k + 0.15))
    ends = [len(bands), 0]
    edge = line([level] * 2, ends, CONTRAST, 1.5, "dash") | {"name": f"p = {level}"}
    return figure(
        "Each dot is a study",
        [*traces, edge],
        axis("p-value", range=[-0.02, 1.02], dtick=0.25),
        axis("Studies", range=ends, tickvals=[]),
        annotations=texts,
    )
