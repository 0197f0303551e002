"""The drivers of an outcome: their ranking, each one's curve, and the map of a pair."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from beast_core._drivers.result import DriversResult
from beast_core._errors import InputError
from beast_core._sample.naming import label_of
from beast_core.figures import style
from beast_core.figures._screening import name_axis, name_labels
from beast_core.figures.style import Spec, axis, make_figure, plain, shortened
from beast_core.formatting import format_pvalue, quoted

_LEVEL_TICKS, _UPRIGHT_TICKS = 4, 26  # names of values that fit under a small plot
_WORTH_A_BAR = 0.005
_GATHERING = style.translucent(style.CONTRAST, 0.16)


def driver_ranking(result: DriversResult, others: int = 8) -> go.Figure:
    """What each driver explains alone and what it adds, and the same for so many other columns."""
    table = result.columns
    is_paired = table.index.isin(result.pairs[["first", "second"]].to_numpy().ravel())
    table = table.assign(paired=is_paired)
    is_used = table["selected"] | is_paired
    rest = table[~is_used & ((table["alone"] >= _WORTH_A_BAR) | (not is_used.any()))]
    table = pd.concat([table[is_used], rest.head(others)])
    labels = name_labels(table.index)
    hover = [
        f"<b>{plain(str(name), 60)}</b><br>{row['alone']:.1%} alone, {row['added']:.1%} added<br>"
        f"{plain(format_pvalue(row['pvalue']))} given the drivers"
        for name, row in table.iterrows()
    ]
    bar = {"type": "bar", "orientation": "h", "y": labels, "hovertext": hover, "hoverinfo": "text"}
    narrow = bar | {"width": 0.45}
    added = table["added"].where(table["selected"], 0)
    ends = np.maximum(table["alone"], added)
    remarks = {
        "type": "scatter",
        "mode": "text",
        "x": ends,
        "y": labels,
        "text": [f"  {plain(_remark(row))}" for _, row in table.iterrows()],
        "textposition": "middle right",
        "textfont": {"size": 12},
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    traces = [
        bar | {"x": table["alone"], "name": "Alone", "marker": {"color": style.FAINT}},
        narrow | {"x": added, "name": "Added to the others", "marker": {"color": style.ACCENT}},
        remarks,
    ]
    top = 1.6 * max(float(ends.max()), 0.02)
    # The axis runs on to make room for the remarks, but no share lies beyond 100%.
    ticks = {"tickvals": [0, 0.25, 0.5, 0.75, 1]} if top > 1 else {}
    return make_figure(
        traces,
        height=110 + 22 * len(table),
        barmode="overlay",
        xaxis=axis("Share explained", range=[0, top], tickformat=".1~%", **ticks),
        yaxis=name_axis(range=[len(table) - 0.5, -0.5], dtick=1) | {"title": None},
    )


def _remark(row: pd.Series) -> str:
    if row["selected"]:
        return "changes the spread" if row["spread"] else ""
    if row["paired"]:
        return "acts in a pair"
    if row["stands_in_for"] is None:
        return "adds nothing clear"
    return f"stands in for {shortened(str(row['stands_in_for']), 24)}"


def driver_curve(result: DriversResult, name: Hashable) -> go.Figure:
    """A driver's curve with the others held fixed, shaded where its rows gather."""
    name = label_of(result._effects, name)
    if name not in result._effects:
        raise InputError(f"{quoted(str(name))} is not among the drivers.")
    effect = result._effects[name]
    curve, across = effect.curve, axis(shortened(effect.curve.attrs["x"], 44))
    x: Any = curve["x"]
    regions, height = effect.regions, 220
    if effect.is_category:
        if not curve["stretch"].duplicated().any():  # the values have no order of their own
            curve = curve.sort_values("estimate", kind="stable")
        x, names = np.arange(len(curve)), curve["x"].tolist()
        regions = [(names.index(a) - 0.5, names.index(a) + 0.5, *rest) for a, _, *rest in regions]
        named = np.unique(np.linspace(0, len(x) - 1, _UPRIGHT_TICKS).round().astype(int))
        ticks = [plain(shortened(str(names[k]), 14)) for k in named]
        across |= {"tickvals": named, "ticktext": ticks, "range": [-0.5, len(x) - 0.5]}
        if len(x) > _LEVEL_TICKS:
            across |= {"tickangle": -90, "tickfont": {"size": 9}}
            height = 290
    up = axis(
        shortened(curve.attrs["estimate"], 30),
        **({"tickformat": ".3~%"} if effect.is_share else {}),
    )
    traces = [
        trace for _, part in curve.assign(place=x).groupby("stretch") for trace in _band(part)
    ]
    shapes = list(map(_rectangle, regions))
    margin = {"l": 50, "r": 8, "t": 6, "b": 44, "pad": 0}
    return make_figure(
        traces, height, xaxis=across, yaxis=up, shapes=shapes, margin=margin, showlegend=False
    )


def _band(curve: pd.DataFrame) -> list[Spec]:
    """Of one stretch. Where rows are too few for a band, the point is hollow."""
    has_band = curve[["low", "high"]].replace([np.inf, -np.inf], np.nan).notna().all(axis=1)
    bounded = curve[has_band]
    band = {
        "type": "scatter",
        "mode": "lines",
        "x": [*bounded["place"], *bounded["place"][::-1]],
        "y": [*bounded["low"], *bounded["high"][::-1]],
        "fill": "toself",
        "fillcolor": style.SHADE,
        "line": {"color": style.SHADE, "width": 4 if len(bounded) == 1 else 0},
        "hoverinfo": "skip",
    }
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": curve["place"].tolist(),
        "y": curve["estimate"].tolist(),
        "line": {"color": style.ACCENT},
        "marker": {
            "size": 7 if len(curve) == 1 else 4,
            "symbol": np.where(has_band, "circle", "circle-open").tolist(),
        },
        "text": [plain(str(value)) for value in curve["x"]],
        "hovertemplate": "%{text}: %{y}<extra></extra>",
    }
    return [band, line]


def _rectangle(ends: tuple[object, ...]) -> Spec:
    look = {"type": "rect", "layer": "below", "fillcolor": _GATHERING, "line": {"width": 0}}
    return look | dict(zip(("x0", "x1", "y0", "y1"), ends, strict=True))


def driver_map(result: DriversResult, row: int) -> go.Figure:
    """For one row of `pairs`: the outcome in the cells of both columns, the rest held fixed."""
    together, pair = result._together[row], result.pairs.iloc[row]
    cells = together.cells
    codes = [cells[side].cat.codes.to_numpy() for side in ("second", "first")]
    up, across = (cells[side].cat.categories for side in ("second", "first"))
    heights = np.full((len(up), len(across)), np.nan)
    texts = np.full(heights.shape, "", dtype=object)
    heights[*codes], texts[*codes] = cells["estimate"], list(map(plain, cells["text"]))
    trace = {
        "type": "heatmap",
        "z": heights,
        "text": texts,
        "textfont": {"color": "black"},  # on colours that are light on a dark page too
        "texttemplate": "%{text}",
        "hoverinfo": "skip",
        "colorscale": [[0, "#eef4fc"], [1, "#5f9fe6"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }

    def bands(name: Hashable, names: pd.Index) -> Spec:
        ticks = [plain(shortened(str(each), 24), 12) for each in names]
        return axis(
            shortened(str(name), 36),
            tickvals=list(range(len(ticks))),
            ticktext=ticks,
            ticks="",
            showline=False,
        )

    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 1, "yanchor": "bottom"}
    title = place | {"text": plain(shortened(together.title, 50)), "showarrow": False}
    return make_figure(
        [trace],
        130 + 36 * max(len(up), 4),
        xaxis=bands(pair["first"], across),
        yaxis=bands(pair["second"], up),
        annotations=[title],
    )
