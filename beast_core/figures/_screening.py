"""A screen at a glance: all of its pairs, or its strongest columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import plotly.graph_objects as go
import scipy

from beast_core._drivers.alone import ranked_pairs
from beast_core._errors import InputError
from beast_core._expansion.bits import level_signs
from beast_core._screening.listing import titles
from beast_core._screening.result import ScreenResult
from beast_core._types import Floats
from beast_core.figures import style
from beast_core.figures.style import Spec, axis, make_figure, plain, shortened
from beast_core.formatting import format_pvalue, number, told_apart
from beast_core.limits import MAX_OVERVIEW_COLUMNS

_STRENGTH = "Strength |Z|/√n"
_MISSED = "Missed by Spearman"
_SCALE = [[0, "rgba(47, 126, 216, 0.08)"], [1, style.ACCENT]]
_MISSED_MARKER = {"symbol": "diamond", "size": 7, "color": style.CONTRAST}
_LONGEST_LABEL = 28
_GAP = 0.07  # on each side of a glyph


def strongest_columns(result: ScreenResult, count: int = 30) -> go.Figure:
    """The `count` columns of the best significant pairs: a heatmap, or bars against a target."""
    pairs = ranked_pairs(result).query("significant")
    return _heatmap(pairs, count) if result.target is None else _bars(pairs.head(count))


def overview(result: ScreenResult, rows: Sequence[int] | None = None) -> go.Figure:
    """All pairs of up to 40 columns. A significant one is orange where its rows gather.

    `rows` are the positions in `pairs` to draw. Each cell's ``customdata`` is its position.
    """
    names = result.pairs["x"].cat.categories
    if result.target is not None or len(names) > MAX_OVERVIEW_COLUMNS:
        raise InputError(
            f"An overview needs all pairs of at most {MAX_OVERVIEW_COLUMNS} columns. "
            "Use strongest_columns."
        )
    pairs = result.pairs if rows is None else result.pairs.iloc[list(rows)]
    count, side = len(names) - 1, 2**result.depth
    across, down = pairs["x"].cat.codes.to_numpy(int), pairs["y"].cat.codes.to_numpy(int) - 1
    # One heatmap holds every glyph, since hundreds of shapes would take seconds to draw.
    pixels = np.full((count, side + 1, count, side + 1), np.nan, dtype=np.float32)
    pixels[down, :-1, across, :-1] = 0
    strength = np.nan_to_num(_strength(pairs))
    for k in np.flatnonzero(pairs["significant"]):
        x, y = (_signs(part, side) for part in pairs["interaction"].iloc[k].split("-"))
        gather = np.outer(y[::-1], x) * pairs["Z"].iloc[k] > 0
        pixels[down[k], :-1, across[k], :-1] = gather * (0.2 + 0.8 * strength[k])
    edges = np.add.outer(np.arange(count), np.linspace(_GAP - 0.5, 0.5 - _GAP, side + 1)).ravel()
    empty, full = style.translucent(style.NEUTRAL, 0.12), style.translucent(style.CONTRAST, 1)
    glyphs = {
        "type": "heatmap",
        "z": pixels.reshape(len(edges), -1)[:-1, :-1],
        "x": edges,
        "y": edges,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, empty], [0.1, style.translucent(style.CONTRAST, 0.2)], [1, full]],
        "showscale": False,
        "hoverinfo": "skip",
    }
    cell = int(np.clip(360 / count, 16, 48))
    targets = {
        "type": "scatter",
        "mode": "markers",
        "x": across,
        "y": down,
        "customdata": pairs.index.tolist(),
        "marker": {"symbol": "square", "size": cell, "color": style.CLEAR},
        "hovertext": _hover(pairs),
        "hoverinfo": "text",
    }
    labels, span = name_labels(names).tolist(), [-0.5, count - 0.5]
    room = 16 + 6 * min(max(len(str(name)) for name in names), _LONGEST_LABEL)
    ticks = {"type": "linear", "tickvals": list(range(count)), "fixedrange": True, "title": None}
    return make_figure(
        [glyphs, targets],
        height=count * cell + room,
        width=count * cell + room,
        margin={"l": room, "r": 0, "t": 0, "b": room, "pad": 0},
        xaxis=name_axis(range=span, ticktext=labels[:-1], tickangle=-90) | ticks,
        yaxis=name_axis(range=span[::-1], ticktext=labels[1:]) | ticks,
        showlegend=False,
        dragmode=False,
    )


def _signs(part: str, side: int) -> Floats:
    """A category's value against the rest is drawn as a half."""
    mask = side // 2 if part.startswith("v") else int(part, 2)
    return level_signs(np.arange(side), mask).astype(float)


def _heatmap(pairs: pd.DataFrame, count: int) -> go.Figure:
    codes = np.column_stack([pairs[side].cat.codes for side in "xy"])
    chosen = pd.Index(pd.unique(codes.ravel())[:count])
    among = np.flatnonzero(np.isin(codes, chosen).all(axis=1))
    pairs, (i, j) = pairs.iloc[among], (chosen.get_indexer(side) for side in codes[among].T)
    strength = np.full((len(chosen),) * 2, np.nan)
    hover = np.full(strength.shape, "", dtype=object)
    missed = np.zeros(strength.shape, dtype=bool)
    strength[i, j] = strength[j, i] = _strength(pairs)
    hover[i, j] = hover[j, i] = _hover(pairs)
    missed[i, j] = missed[j, i] = pairs["missed_by_spearman"]

    order = _clustered(strength)
    square = np.ix_(order, order)
    cells = {
        "type": "heatmap",
        "z": strength[square],
        "text": hover[square],
        "hoverinfo": "text",
        "hoverongaps": False,
        "colorscale": _SCALE,
        "zmin": 0,
        "zmax": float(np.nanmax(strength, initial=0.1)),
        "xgap": 1,
        "ygap": 1,
        "colorbar": {
            "title": {"text": _STRENGTH, "side": "right"},
            "thickness": 10,
            "len": 0.6,
            "outlinewidth": 0,
        },
    }
    labels = name_labels(pairs["x"].cat.categories[chosen[order]])
    span = [-0.5, len(order) - 0.5]
    return make_figure(
        [cells | {"x": labels, "y": labels}, _missed_marks(*labels[np.argwhere(missed[square]).T])],
        height=240 + 16 * max(len(order), 10),
        xaxis=name_axis(range=span, tickangle=-55),
        yaxis=name_axis(range=span[::-1], dtick=1),
    )


def _clustered(strength: Floats) -> list[int]:
    """An order in which columns that depend on each other are neighbours."""
    if len(strength) < 3:
        return list(range(len(strength)))
    distances = scipy.spatial.distance.squareform(1 - np.nan_to_num(strength), checks=False)
    hierarchy = scipy.cluster.hierarchy
    tree = hierarchy.linkage(distances, "average", optimal_ordering=True)
    return list(map(int, hierarchy.leaves_list(tree)))


def _bars(pairs: pd.DataFrame) -> go.Figure:
    """In the order of `ranked_pairs`, so that a chart and a table agree."""
    strength, missed = _strength(pairs), pairs["missed_by_spearman"].to_numpy()
    across = axis(_STRENGTH, range=[0, 1.04])
    if "explained" in pairs:
        strength = pairs["explained"].to_numpy()
        across = axis("Share of the response explained", range=[0, 1.04], tickformat=".0%")
    labels = name_labels(pd.Index(pairs["x"]))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": strength,
        "y": labels,
        "marker": {"color": style.ACCENT},
        "hovertext": _hover(pairs),
        "hoverinfo": "text",
        "showlegend": False,
    }
    return make_figure(
        [bars, _missed_marks(strength[missed] + 0.02, labels[missed])],
        height=100 + 20 * len(pairs),
        xaxis=across,
        yaxis=name_axis(range=[len(pairs) - 0.5, -0.5], dtick=1),
    )


def _strength(pairs: pd.DataFrame) -> Floats:
    return np.minimum((pairs["Z"].abs() / pairs["n"] ** 0.5).to_numpy(), 1)


def _hover(pairs: pd.DataFrame) -> list[str]:
    return [
        f"<b>{plain(str(pair['x']), 60)}</b> and<br><b>{plain(str(pair['y']), 60)}</b><br>"
        f"{title if pair['significant'] else 'not significant'}, "
        f"{plain(format_pvalue(pair['qvalue'], 'q'))}<br>Z = {number(pair['Z'])}"
        + (f", ρ = {number(pair['spearman'])}" if pd.notna(pair["spearman"]) else "")
        for pair, title in zip(pairs.to_dict("records"), titles(pairs), strict=True)
    ]


def _missed_marks(x: object, y: object) -> Spec:
    marks = {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": _MISSED_MARKER}
    return marks | {"name": _MISSED, "showlegend": True, "hoverinfo": "skip"}


def name_labels(names: pd.Index) -> npt.NDArray[np.object_]:
    """Invisible spaces keep apart the names that shortening makes equal."""
    distinct = told_apart(list(map(str, names)), _LONGEST_LABEL)
    texts = [plain(shortened(name, _LONGEST_LABEL)) for name in distinct]
    return np.array([t + "\u200b" * texts[:k].count(t) for k, t in enumerate(texts)], dtype=object)


def name_axis(**options: Any) -> Spec:
    look = {"tickfont": {"size": 11}, "ticks": "", "showline": False, "ticklabelstandoff": 4}
    return axis("Column", type="category", **look, **options)
