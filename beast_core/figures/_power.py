"""Power curves."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from beast_core._errors import InputError, check_choice, check_real
from beast_core._simulation.contenders import TESTS
from beast_core._simulation.planning import check_table
from beast_core._simulation.points import SCENARIOS
from beast_core.figures import style
from beast_core.figures.style import Spec
from beast_core.formatting import number

_SKY, _PINK, _GREEN, _NAVY, _OLIVE, _RED, _ORANGE, _GREY = style.PALETTE
# A test looks the same in every figure: colour, marker and dash. Two that share a colour never
# apply together (ρ and F), or are close relatives (χ² and USP, ρ and Mann-Whitney), or differ in
# their dash.
_LOOKS = {
    "oracle": (_GREY, "star", "dash"),
    "beast": (style.ACCENT, "circle", "solid"),
    "adaptive": (_RED, "diamond", "solid"),
    "max_bet": (_SKY, "triangle-down", "solid"),
    "chi_square": (_GREEN, "square", "solid"),
    "usp": (_GREEN, "diamond-open", "dot"),
    "spearman": (_ORANGE, "triangle-up", "solid"),
    "f_test": (_ORANGE, "triangle-right", "solid"),
    "mann_whitney": (_ORANGE, "triangle-left-open", "dot"),
    "anderson_darling": (_OLIVE, "hexagon-open", "dash"),
    "chatterjee": (_OLIVE, "cross", "solid"),
    "distance_correlation": (_PINK, "x", "solid"),
    "mutual_information": (_NAVY, "circle-open", "dashdot"),
    "mint": (_NAVY, "pentagon", "dot"),
    "fisher_scanning": (_SKY, "square-open", "dash"),
    "multifit": (_OLIVE, "hourglass", "dot"),
    "beret": (_PINK, "bowtie", "dash"),
}
_MAX_PANELS = 16
_MAX_TICKS = 10


def power_curves(
    table: pd.DataFrame, *, against: str | None = None, target: float | None = None
) -> go.Figure:
    """Each test's power with its 95% band, and a dotted line at the level.

    Parameters
    ----------
    table : DataFrame
        From `beast_core.simulation.power`, or several of them joined. Each scenario, level
        and value of the setting that is not on the axis gets a panel.
    against : {"noise", "n"}, optional
        By default the one that has more values.
    target : float, optional
        A power to mark with a line.
    """
    check_table(table)
    if against is None:
        against = "n" if table["n"].nunique() > table["noise"].nunique() else "noise"
    fixed = "noise" if check_choice("against", against, ["noise", "n"]) == "n" else "n"
    marks = {} if target is None else {"target": check_real("target", target, 0, 1)}
    groups = table.groupby(["scenario", fixed, "level"], sort=False)
    panels = [part for _, part in groups] or [table]
    if len(panels) > _MAX_PANELS:
        raise InputError(f"The table fills {len(panels)} panels. Choose {_MAX_PANELS} or fewer.")

    traces: list[Spec] = []
    layout: Spec = {"shapes": [], "annotations": []}
    for k, panel in enumerate(panels):
        x, y = (f"{letter}{k + 1 if k else ''}" for letter in "xy")
        named = {trace["legendgroup"] for trace in traces}
        traces += [t | {"xaxis": x, "yaxis": y} for t in _curves(panel, against, named)]
        layout[f"xaxis{x[1:]}"] = _across(panel, against)
        layout[f"yaxis{y[1:]}"] = style.axis("Power", range=[-0.02, 1.03], tickformat=".1f")
        levels = {} if panel.empty else {"level": panel["level"].iloc[0]}
        layout["shapes"] += [_rule(*mark, against, x, y) for mark in (levels | marks).items()]
        if len(panels) > 1:
            layout["annotations"].append(_heading(panel, table, fixed, x, y))
    rows = math.ceil(len(panels) / 2)
    if len(panels) > 1:
        layout["grid"] = {"rows": rows, "columns": 2, "pattern": "independent", "ygap": 0.27}
        layout["margin"] = {"l": 50, "r": 12, "t": 104, "b": 44}
    return style.make_figure(traces, height=80 + 340 * rows, **layout)


def _curves(panel: pd.DataFrame, against: str, named: set[str]) -> list[Spec]:
    bands: list[Spec] = []
    lines: list[Spec] = []
    for test, curve in panel.sort_values(against).groupby("test"):
        name = check_choice("test", test, list(TESTS))
        colour, symbol, dash = _LOOKS[name]
        x, low, high = (curve[column].to_numpy() for column in (against, "low", "high"))
        shared = {"type": "scatter", "legendgroup": name}
        band = {
            "x": np.concatenate([x, x[::-1]]),
            "y": np.concatenate([low, high[::-1]]),
            "mode": "none",
            "fill": "toself",
            "fillcolor": style.translucent(colour, 0.1),
            "hoverinfo": "skip",
            "showlegend": False,
        }
        line = {
            "x": x,
            "y": curve["power"].to_numpy(),
            "mode": "lines+markers",
            "name": TESTS[name],
            "line": {"color": colour, "dash": dash, "width": 3 if name == "beast" else 1.7},
            "marker": {"symbol": symbol, "size": 8},
            "customdata": curve[["low", "high", "runs"]].to_numpy(),
            "hovertemplate": (
                f"<b>{TESTS[name]}</b><br>{'n' if against == 'n' else 'κ'} = %{{x}}<br>"
                "Power %{y:.3f} (%{customdata[0]:.3f} to %{customdata[1]:.3f})<br>"
                "%{customdata[2]:,} runs<extra></extra>"
            ),
            "showlegend": name not in named,
            "legendrank": list(TESTS).index(name),
            "cliponaxis": False,
        }
        bands.append(shared | band)
        lines.append(shared | line)
    # The first in the legend is drawn last, on top.
    return bands + sorted(lines, key=lambda line: -line["legendrank"])


def _across(panel: pd.DataFrame, against: str) -> Spec:
    if against == "noise":
        return style.axis("Noise level κ", range=[-0.03, 1.03], dtick=0.25)
    return style.axis("Rows n (log scale)", type="log", tickvals=_ticks(panel), tickformat=",")


def _ticks(panel: pd.DataFrame) -> list[int]:
    """The sizes whose labels have room. Those that many curves share come first."""
    sizes = panel.groupby("n").size().sort_values(ascending=False, kind="stable").index.tolist()
    room = math.log(max(sizes, default=1) / min(sizes, default=1)) / _MAX_TICKS
    kept: list[int] = []
    for n in sizes:
        if all(abs(math.log(n / other)) >= room for other in kept):
            kept.append(n)
    return sorted(kept)


def _rule(name: str, height: float, against: str, x: str, y: str) -> Spec:
    # The label goes to the end from which the curves stay away.
    end, side = ("end", "right") if (name, against) == ("level", "n") else ("start", "left")
    font = {"size": 11, "color": style.NEUTRAL}
    return {
        "type": "line",
        "layer": "below",
        "xref": f"{x} domain",
        "yref": y,
        "x0": 0,
        "x1": 1,
        "y0": height,
        "y1": height,
        "line": {"color": style.NEUTRAL, "width": 1, "dash": "dot"},
        "label": {"text": f" {name} {number(height)}", "textposition": end, "font": font}
        | {"yanchor": "bottom", "xanchor": side},
    }


def _heading(panel: pd.DataFrame, table: pd.DataFrame, fixed: str, x: str, y: str) -> Spec:
    first = panel.iloc[0]
    text = style.plain(SCENARIOS.get(first["scenario"], str(first["scenario"])))
    if table[fixed].nunique() > 1:
        text += f", {'n' if fixed == 'n' else 'κ'} = {number(first[fixed])}"
    place = {"xref": f"{x} domain", "yref": f"{y} domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
    return {"text": f"<b>{text}</b>", "showarrow": False} | place
