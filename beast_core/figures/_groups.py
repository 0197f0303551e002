"""Unordered values in a plot: their labels, their quartiles, and a mosaic of two variables."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from beast_core._explanation.splits import ValueSplit
from beast_core._types import Floats, Ints
from beast_core.figures import style
from beast_core.figures._axes import Axis
from beast_core.figures.style import Spec, plain

# Pixels. A plot's real size is the page's to choose, so these are of a narrow one.
LINE, _CHARACTER, WIDTH, HEIGHT = 15, 6.5, 340, 250
_WRAP, _LONGEST = 20, 28
STRIP = -0.06  # the bottom of a mosaic
_GAP = 0.006  # between the tiles of a mosaic


def _bands(axis: Axis) -> tuple[tuple[str, ...], Floats]:
    """Its labels, and the borders of their bands."""
    if axis.groups is None:
        return axis.labels, np.zeros(0) if axis.borders is None else axis.borders
    labels = axis.groups.variable.categories
    return labels, axis.groups.bands() if axis.values is None else np.arange(len(labels) + 1) - 0.5


def crowding(axis: Axis, width: float, borders: Floats | None = None) -> float:
    """Above 1, the labels do not fit side by side, even on two lines."""
    labels, bands = _bands(axis)
    if len(labels) < 2:
        return 0
    borders = bands if borders is None else borders
    needed = np.array([_CHARACTER * (_longest_line(_folded(label)) + 1) for label in labels])
    room = width * np.diff(borders) / np.ptp(borders)
    return float(((needed[:-1] + needed[1:]) / (room[:-1] + room[1:])).max())


def labelled(axis: Axis, pixels: float, upright: bool, borders: Floats | None = None) -> Axis:
    """With a tick for each value that has room. The picked and the largest come first."""
    labels, bands = _bands(axis)
    if not labels:
        return axis
    borders = bands if borders is None else borders
    centres, scale = (borders[:-1] + borders[1:]) / 2, pixels / np.ptp(borders)
    room, slant = np.diff(borders) * scale, not upright and crowding(axis, pixels, borders) > 1
    if upright or slant:
        texts = [
            _text(label, upright and r >= 2 * LINE) for label, r in zip(labels, room, strict=True)
        ]
        sizes = np.array([(LINE - 1) * (1 + text.count("<br>")) for text in texts])
    else:
        lines = [
            label if _CHARACTER * len(label) < r else _folded(label)
            for label, r in zip(labels, room, strict=True)
        ]
        texts = ["<br>".join(map(plain, each.split("\n"))) for each in lines]
        sizes = np.zeros(len(labels))
    first = np.argsort(-room, kind="stable")
    if groups := axis.groups:
        picked = np.bincount(groups.variable.values, groups.signs > 0) > 0
        first = np.lexsort((-groups.sizes, ~picked))
    kept: list[int] = []
    for k in first.tolist():
        if (np.abs(centres[kept] - centres[k]) * scale >= (sizes[kept] + sizes[k]) / 2).all():
            kept.append(k)
    ticks = {"tickvals": centres[kept].tolist(), "ticktext": [texts[k] for k in kept]}
    look = {"tickangle": -50 if slant else 0, "tickfont": {"size": 12}}
    return replace(axis, layout=axis.layout | ticks | look)


def _folded(label: str) -> str:
    """On two lines, as even as its spaces allow."""
    label = " ".join(label.split())
    folds = [f"{label[:k]}\n{label[k + 1 :]}" for k, letter in enumerate(label) if letter == " "]
    return min(folds, key=_longest_line, default=label)


def _longest_line(text: str) -> int:
    return max(map(len, text.split("\n")))


def _text(label: str, wrap: bool) -> str:
    """Long labels often differ only at their end, so the middle goes."""
    most = 2 * _WRAP - 4 if wrap else _LONGEST
    label = label if len(label) <= most else f"{label[: most // 2]}…{label[1 - most // 2 :]}"
    return plain(label, _WRAP if wrap else None)


def label_room(axis: Spec) -> int:
    """The length of its longest line of labels, in pixels."""
    lines = (line for text in axis.get("ticktext", ()) for line in text.split("<br>"))
    return round(_CHARACTER * min(max(map(len, lines), default=0), _LONGEST))


def separators(x: Axis, y: Axis) -> list[Spec]:
    """Thin lines between the bands of a copula."""
    across, up = (axis.groups.bands()[1:-1] if axis.groups else np.zeros(0) for axis in (x, y))
    ends = [((a, a, None), (0, 1, None)) for a in across] + [
        ((0, 1, None), (a, a, None)) for a in up
    ]
    xs, ys = ([place for line in ends for place in line[k]] for k in (0, 1))
    look = {"line": {"color": style.FAINT, "width": 1}, "hoverinfo": "skip", "showlegend": False}
    return [{"type": "scatter", "mode": "lines", "x": xs, "y": ys} | look] if ends else []


def quartiles(groups: ValueSplit, measured: Axis, rows: Ints, upright: bool) -> Spec:
    """A box per value, from all its rows."""
    assert measured.values is not None
    codes, values = groups.variable.values[rows], measured.values[rows]
    present = np.unique(codes)
    found = np.array([np.quantile(values[codes == k], [0.25, 0.5, 0.75]) for k in present])
    q1, median, q3 = (measured.written(column).tolist() for column in found.T)
    return {
        "type": "box",
        "y" if upright else "x": present.tolist(),
        "orientation": "h" if upright else "v",
        "q1": q1,
        "median": median,
        "q3": q3,
        "width": 0.72,
        "line": {"color": style.CONTRAST, "width": 2},
        "fillcolor": style.CLEAR,
        "hoverinfo": "skip",
        "name": "Median and quartiles",
        "zorder": 1,  # over the points
        "showlegend": False,
    }


@dataclass(frozen=True, eq=False)
class Mosaic:
    traces: list[Spec]
    lines: Floats  # the borders of its rows of tiles
    strip: Floats  # the borders of the bottom strip's tiles
    boxes: Floats  # (x's values, y's values, 4): each tile's left, right, bottom and top


def mosaic(
    x: ValueSplit, y: ValueSplit, rows: Ints, sign: int, width: float, height: float
) -> Mosaic:
    """Bars whose areas are the counts.

    Each value of y is a row of tiles, so that long labels read across. The strip has all rows, and
    the labels of x.
    """
    shape = len(y.sizes), len(x.sizes)
    cells = np.ravel_multi_index((y.variable.values[rows], x.variable.values[rows]), shape)
    counts = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
    totals = counts.sum(axis=1)
    lines = np.append(0, np.cumsum(totals)) / len(rows)
    shares = counts / np.maximum(totals, 1)[:, None]
    starts, (i, j) = np.cumsum(shares, axis=1) - shares, np.nonzero(counts)
    across, up = (np.sign(np.bincount(s.variable.values, s.signs)) for s in (x, y))
    shaded = sign * up[i] * across[j] < 0
    texts, hover = [], []
    for a, b in zip(i.tolist(), j.tolist(), strict=True):
        count, name = f"{counts[a, b]:,}", x.variable.categories[b]
        room = shares[a, b] * width / _CHARACTER, (lines[a + 1] - lines[a]) * height / LINE
        named = room[0] > len(name) and room[1] >= 2
        fits = room[0] > len(count) and room[1] >= 0.7
        texts.append(f"{plain(name)}<br>{count}" if named else count * bool(fits))
        whole = plain(style.shortened(y.variable.categories[a]))
        share = f"{count} of {totals[a]:,} ({shares[a, b]:.0%})"
        hover.append(f"<b>{whole}</b><br>{plain(style.shortened(name))}: {plain(share)}")
    middles = (lines[i] + lines[i + 1]) / 2
    tiles = {
        "type": "bar",
        "orientation": "h",
        "y": middles,
        "width": np.maximum(np.diff(lines)[i] - _GAP, _GAP / 2),
        "base": starts[i, j],
        "x": shares[i, j],
        "marker": {
            "color": np.where(shaded, style.SHADE, style.CLEAR),
            "line": {"color": np.where(shaded, style.ACCENT, style.NEUTRAL), "width": 1},
        },
        "hovertext": hover,
        "hoverinfo": "text",
        "showlegend": False,
    }
    # A bar's own text ignores the page's theme.
    words = {
        "type": "scatter",
        "mode": "text",
        "text": texts,
        "hoverinfo": "skip",
        "showlegend": False,
    }
    words |= {"x": starts[i, j] + shares[i, j] / 2, "y": middles}
    borders = np.append(0, np.cumsum(counts.sum(axis=0))) / len(rows)
    strip: Spec = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
    strip |= {
        "x": [place for a, b in pairwise(borders) for place in (a, b, b, a, a, None)],
        "y": [STRIP, STRIP, STRIP / 3, STRIP / 3, STRIP, None] * len(x.sizes),
        "line": {"color": style.NEUTRAL, "width": 1},
        "fill": "toself",
        "fillcolor": style.FAINT,
    }
    sides = np.broadcast_arrays(starts.T, (starts + shares).T, lines[:-1], lines[1:])
    return Mosaic([tiles, words, strip], lines, borders, np.stack(sides, axis=-1))
