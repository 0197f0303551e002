"""A series: its rows over time, and the evidence at each lag."""

import numpy as np
import plotly.graph_objects as go

from beast_core._design.series import time_of
from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import explain
from beast_core._inference.result import Result
from beast_core._types import Data
from beast_core.figures import style
from beast_core.figures._axes import Axis, coordinates
from beast_core.figures._panels import MAX_PANELS
from beast_core.figures._points import Marks, Points
from beast_core.figures.style import Spec
from beast_core.formatting import listed

_PANEL_HEIGHT = 150


def over_time(
    result: Result, interaction: Interaction | str | None = None, *, labels: Data = None
) -> go.Figure:
    """The series as they were tested, with each row coloured by the interaction's sign."""
    sample, explanation = result._design.sample, explain(result, interaction)
    if not result._design.description.orders:
        raise InputError(
            "This result is not of one series. Pass time to the test, without cluster."
        )
    times, layout = coordinates(time_of(sample))
    written, signs = Axis(times, times, 1, layout).written, explanation._signs
    marks = [
        Marks(signs > 0, {"color": style.NEUTRAL}, "Unshaded (+)"),
        Marks(signs < 0, {"color": style.ACCENT, "symbol": "diamond"}, "Shaded (−)"),
    ]
    points, used = (
        Points(result._design, labels, marks),
        explanation.interaction.variables[:MAX_PANELS],
    )
    traces: list[Spec] = []
    axes: Spec = {"xaxis": layout | {"anchor": f"y{len(used)}"}}
    for k, j in enumerate(used):
        values, value_axis = coordinates(sample.variables[j])
        line = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
        line |= {"x": times[points.drawn], "y": values[points.drawn]}
        line |= {"line": {"color": style.FAINT, "width": 1}}
        for trace in (line, *points.traces(np.arange(sample.n), times, values, 5)):
            y = Axis(values, values, 1, value_axis).written(trace["y"])
            traces.append(trace | {"x": written(trace["x"]), "y": y, "yaxis": f"y{k + 1}"})
        title = {"text": style.plain(sample.names[j], 22), "font": {"size": 11}}
        domain = [1 - (k + 0.92) / len(used), 1 - k / len(used)]
        axes[f"yaxis{k + 1}"] = value_axis | {"domain": domain, "title": title}
    if note := points.sampling_note():
        axes["xaxis"] |= {"title": {"text": f"{layout['title']['text']}<br><sub>{note}</sub>"}}
    frame = style.roomy(100 + _PANEL_HEIGHT * len(used), left=90, right=16, bottom=56)
    return style.make_figure(traces, **frame | axes)


def lag_evidence(result: Result) -> go.Figure:
    """How the evidence is shared among the lags. It picks one, and does not say if it is real."""
    shares = result._design.description.lag_shares
    if shares is None:
        raise InputError("This result searched no lags. Pass time and lags to the test.")
    lags = np.arange(len(shares)) - len(shares) // 2
    first, second = (style.shortened(listed(group), 30) for group in result.groups)
    bars = {
        "type": "bar",
        "x": lags,
        "y": shares,
        "marker": {"color": np.where(lags == result.lag, style.ACCENT, style.NEUTRAL).tolist()},
        "hovertemplate": "Lag %{x}: %{y:.0%}<extra></extra>",
        "showlegend": False,
    }
    return style.make_figure(
        [bars],
        height=400,
        xaxis=style.axis(f"Steps by which {second} follows {first}", dtick=-(-len(lags) // 15)),
        yaxis=style.axis("Share of the evidence, near lags favoured", tickformat=".0%"),
    )
