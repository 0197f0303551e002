"""A small copula of any pair of a screen."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from beast_core._batches import stream
from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.splits import split_of
from beast_core._screening.by_pairs import simplest
from beast_core._screening.result import ScreenResult
from beast_core._screening.sides import on_copula
from beast_core._types import Data, Floats, Ints
from beast_core.figures import style
from beast_core.figures._points import Marks, colour_marks
from beast_core.figures.style import Spec, axis, make_figure, plain, shortened
from beast_core.formatting import told_apart

_LONGEST_TITLE = 25
_BARE = {"ticks": "", "showticklabels": False, "automargin": False, "fixedrange": True}


def pair_copula(
    result: ScreenResult, row: int, *, max_points: int = 600, colour: Data = None
) -> go.Figure:
    """A thumbnail of one row of `pairs`, with its interaction's negative regions in blue.

    It shows what was tested: ranks within groups, or of what an adjustment left. `colour` has a
    value for each row of the screened table, and `colour_key` draws its legend.
    """
    pair = result.pairs.iloc[row]
    sides = [int(result.pairs[side].cat.codes.iloc[row]) for side in "xy"]
    label = None if pd.isna(pair["interaction"]) else str(pair["interaction"])
    rows, (x, x_bands), (y, y_bands) = _places(result, sides, label)
    shared = np.flatnonzero(~np.isnan(x + y))
    if len(shared) > max_points:
        shared = stream(0).choice(shared, max_points, replace=False)
    size = float(np.clip(60 / np.sqrt(max(len(shared), 1)), 2.5, 6))
    looks, layout = _looks(result, colour)
    traces = []
    for marks in looks:
        chosen, marker = shared[marks.rows[rows[shared]]], {"size": size, **marks.marker}
        if isinstance(marker["color"], np.ndarray):
            marker["color"], layout["coloraxis"]["showscale"] = marker["color"][rows[chosen]], False
        points = {"x": x[chosen].astype(np.float32), "y": y[chosen].astype(np.float32)}
        traces.append({"type": "scatter", "mode": "markers", "marker": marker, **points})
    names = told_apart(list(map(str, result.pairs["x"].cat.categories)), _LONGEST_TITLE)
    return make_figure(
        traces,
        height=180,
        margin={"l": 20, "r": 2, "t": 2, "b": 20, "pad": 0},
        xaxis=_small_axis(names[sides[0]]),
        yaxis=_small_axis(names[sides[1]]) | {"scaleanchor": "x"},
        shapes=[style.shaded_bands(x_bands, y_bands)] if label else [],
        hovermode=False,
        showlegend=False,
        **layout,
    )


def colour_key(colour: Data) -> go.Figure:
    """The legend of the thumbnails that are coloured by this column."""
    looks, layout = colour_marks(pd.Series(colour))
    traces = []
    for marks in (look for look in looks if look.rows.any()):
        marker = marks.marker | ({"color": [0.5]} if "coloraxis" in marks.marker else {"size": 9})
        look = {"marker": marker, "name": marks.name, "showlegend": bool(marks.name)}
        traces.append({"type": "scatter", "mode": "markers", "x": [None], "y": [None], **look})
    if layout:
        across = {
            "orientation": "h",
            "len": 0.6,
            "x": 0,
            "xanchor": "left",
            "y": 0.5,
            "title": None,
        }
        layout["coloraxis"]["colorbar"] |= across | {"yanchor": "middle"}
    return make_figure(
        traces,
        height=56,
        margin=dict.fromkeys("lrtb", 0),
        xaxis={"visible": False},
        yaxis={"visible": False},
        legend={"orientation": "h", "y": 1, "itemclick": False, "itemdoubleclick": False}
        | {"x": 0.7 if layout else 0},
        **layout,
    )


def _places(
    result: ScreenResult, sides: list[int], label: str | None
) -> tuple[Ints, tuple[Floats, Floats], tuple[Floats, Floats]]:
    """Positions in the table, and for each side their places and the ends of its negative bands."""
    screened = result._screened
    if not (screened.single and label):
        parts = label.split("-") if label else [None, None]
        x, y = (on_copula(screened.columns, *side) for side in zip(sides, parts, strict=True))
        return screened.rows, x, y
    test, table = screened.single
    single = test.first_look(*(table[screened.columns.names[j]] for j in sides))
    interaction = Interaction.from_label(label)
    if single.categories or not single._symmetry.grid.holds(interaction):
        interaction = simplest(single)
    splits = (split_of(single._symmetry, interaction, j).on_copula() for j in (0, 1))
    x, y = ((places, _negative(edges, first)) for places, edges, first in splits)
    return screened.rows[single._design.sample.rows], x, y


def _negative(edges: Floats, first_sign: int) -> Floats:
    ends = edges[int(first_sign > 0) :]
    return ends[: len(ends) // 2 * 2]


def _looks(result: ScreenResult, colour: Data) -> tuple[list[Marks], Spec]:
    total = result._screened.total_rows
    if colour is None:
        return [Marks(np.ones(total, dtype=bool), {"color": style.NEUTRAL})], {}
    if np.ndim(colour) != 1 or len(colour) != total:
        raise InputError(f"colour needs one value for each of the {total:,} rows.")
    return colour_marks(pd.Series(colour))


def _small_axis(name: str) -> Spec:
    title = {"text": plain(shortened(name, _LONGEST_TITLE)), "standoff": 4, "font": {"size": 12}}
    return axis(name, range=[0, 1], constrain="domain", mirror=True, **_BARE) | {"title": title}
