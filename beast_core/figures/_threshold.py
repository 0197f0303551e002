"""What λ does: it removes the interactions whose mean sign lies below it."""

import numpy as np

from beast_core._errors import InputError
from beast_core._inference.beast import BeastResult
from beast_core.figures import style
from beast_core.figures.style import Spec

_MOST_BARS = 1_000  # beyond which a bar is the first of several that no screen could tell apart


def survivors(result: BeastResult) -> Spec:
    """Each interaction's |S̄| as a bar, the largest first, with λ as a line.

    S̄ is the mean sign that the statistic uses. The bars that reach above λ are blue. It is a strip
    for the app's sidebar, as plain data, since Plotly would take longer to check it than λ to act.
    """
    if not isinstance(result, BeastResult):
        raise InputError("Only a result of beast has a threshold.")
    symmetry, sizes = result._symmetry, np.abs(result._run.hard)
    is_distinct = np.isin(symmetry.tested, symmetry.distinct)
    order = np.flatnonzero(is_distinct)[np.argsort(-sizes[is_distinct], kind="stable")]
    survives = result._run.survivors(result.threshold)[order] > 0
    step = -(-len(order) // _MOST_BARS) or 1
    drawn = np.arange(0, len(order), step)
    labels = np.array(symmetry.grid.labels(symmetry.tested[order[drawn]]))
    bars: list[Spec] = [
        {
            "type": "bar",
            "x": drawn[chosen] + 1,
            "y": sizes[order[drawn[chosen]]],
            "width": step * (0.8 if len(order) <= 100 else 1),
            "marker": {"color": colour, "line": {"width": 0}},
            "customdata": labels[chosen],
            "hovertemplate": "%{customdata}: %{y:.3f}<extra></extra>",
        }
        for chosen, colour in ((survives[drawn], style.ACCENT), (~survives[drawn], style.NEUTRAL))
    ]
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": style.CONTRAST}}
    top = 1.1 * max(sizes.max(initial=0), result.threshold, 1e-3)
    title = f"{survives.sum():,} of {len(order):,} interactions survive"
    return style.figure_spec(
        bars,
        height=68,
        margin={"l": 26, "r": 0, "t": 0, "b": 22},
        dragmode=False,
        showlegend=False,
        barmode="overlay",
        shapes=[line | {"y0": result.threshold, "y1": result.threshold}],
        annotations=[
            {"text": "λ", "xref": "paper", "x": 1, "y": result.threshold, "showarrow": False}
            | {"yanchor": "bottom", "xanchor": "right", "font": {"color": style.CONTRAST}}
        ],
        xaxis=_bare_axis(title),
        yaxis=_bare_axis("|S̄|") | {"range": [0, top]},
    )


def _bare_axis(title: str) -> Spec:
    axis = style.axis(title, showticklabels=False, ticks="", automargin=False)
    axis["title"] |= {"font": {"size": 12}, "standoff": 5}
    return axis
