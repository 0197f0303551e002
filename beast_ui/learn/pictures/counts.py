"""Bars and histograms: two colours counted, what chance does, and how often a test succeeds."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from beast_core.figures.style import ACCENT, CONTRAST, NEUTRAL, Spec
from beast_core.formatting import number
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.order import simplest_first
from beast_ui.learn.pictures import frame
from beast_ui.learn.pictures.frame import axis, bars, box, dots, figure, label, line, signed

_BAND = "rgba(125, 133, 144, 0.18)"


def two_colours(positive: int, negative: int) -> go.Figure:
    n, counts = positive + negative, [positive, negative]
    return figure(
        f"S = {positive} − {negative} = {number(positive - negative)}",
        [
            bars([0, 1], counts, [NEUTRAL, ACCENT], text=counts, width=0.6),
            line([-0.5, 1.5], [n / 2] * 2, CONTRAST, dash="dash") | {"name": "Half of the points"},
        ],
        axis("Region", tickvals=[0, 1], ticktext=["Unshaded (+)", "Shaded (−)"]),
        axis("Points", range=[0, n], dtick=n / 4),
    )


def nine_bars(symmetry: Floats) -> go.Figure:
    (sums, names), n = _in_order(symmetry), symmetry[0, 0]
    colours = np.where(sums < 0, ACCENT, NEUTRAL)
    text = [signed(value) for value in sums]
    return figure(
        "The same nine, side by side",
        [bars(sums, names, colours, orientation="h", text=text)],
        axis("S", range=[-n, n], dtick=n / 2, **frame.ZERO_LINE),
        axis("Interaction Λ", type="category", autorange="reversed"),
    )


def named_bars(title: str, values: Mapping[str, float]) -> go.Figure:
    heights = list(values.values())
    shown = bars(list(values), heights, NEUTRAL, text=[number(h) for h in heights], width=0.6)
    y = axis("Value", nticks=5, **frame.ZERO_LINE)
    return figure(title, [shown], axis("Quantity", type="category", tickangle=0), y)


def shuffled_sums(sums: list[int], observed: int, n: int) -> go.Figure:
    # Ranks fix the margins, so S moves in steps of 4.
    values, counts = np.unique(sums, return_counts=True)
    reach = max(abs(observed), 4 * n**0.5) * 1.15
    top, x = max(4, 1.1 * counts.max(initial=0)), axis("S", range=[-reach, reach])
    return _against_shuffles("S", bars(values, counts, NEUTRAL, width=3.6), observed, top, x)


def null_histogram(null: Floats, observed: float) -> go.Figure:
    reach = 1.1 * max(observed, float(null.max()))
    counts, edges = np.histogram(null, 40, (min(0.0, float(null.min())), reach))
    shuffles = bars((edges[:-1] + edges[1:]) / 2, counts, NEUTRAL)
    x = axis("BEAST statistic B", range=[edges[0], reach])
    picture = _against_shuffles("B", shuffles, observed, 1.1 * counts.max(), x)
    return picture.update_layout(bargap=0.08)


def _against_shuffles(name: str, shuffles: Spec, observed: float, top: float, x: Spec) -> go.Figure:
    real = line([observed] * 2, [0, top], CONTRAST, 3)
    traces = [shuffles | {"name": "Shuffles"}, real | {"name": "Real data"}]
    y = axis("Shuffles", range=[0, top], nticks=5)
    return figure(f"{name}, shuffled and real", traces, x, y)


def power_bars(powers: Mapping[str, float], chosen: str, level: float) -> go.Figure:
    names = [name.replace(" corr", "<br>corr") for name in powers]
    colours = [CONTRAST if name == chosen else NEUTRAL for name in powers]
    shares = list(powers.values())
    # Clear of the dashed line, which would strike through a short bar's number.
    texts = [
        label(f"{s:.0%}", max(s, level), k, xanchor="left", xshift=3) for k, s in enumerate(shares)
    ]
    places, ends = list(range(len(names))), [len(names) - 0.5, -0.5]
    return figure(
        "How often it is found",
        [
            bars(shares, places, colours, orientation="h", width=0.6),
            line([level] * 2, ends, NEUTRAL, 1.5, "dash") | {"name": f"Chance alone, {level:.0%}"},
        ],
        axis("Share of samples", range=[0, 1.2], tickvals=[0, 0.5, 1], tickformat=".0%"),
        axis("Test", tickvals=places, ticktext=names, range=ends),
        annotations=texts,
    )


def spectrum(
    title: str,
    whole: Floats,
    other: Floats,
    name: str,
    limits: tuple[float, float],
    threshold: float = 0,
) -> go.Figure:
    """Mean signs of the interactions of both variables: the data's as bars, others as dots."""
    (heights, names), (others, _) = _in_order(whole), _in_order(other)
    places, ends = np.arange(1, len(names) + 1), (0, len(names) + 1)
    hover: Spec = {"hovertext": names, "hoverinfo": "text"}
    traces = [
        bars(places, heights, NEUTRAL, name="All points") | hover,
        dots(places, others, CONTRAST, 7) | {"name": name} | hover,
    ]
    return figure(
        title,
        traces,
        axis(f"The {len(names)} interactions, simplest first", range=ends),
        axis("Mean sign", range=[limits[0] - 0.05, limits[1] + 0.05], nticks=7, **frame.ZERO_LINE),
        shapes=[box(*ends, -threshold, threshold, _BAND)],
    )


def convergence(title: str, quantity: str, forms: Floats, usual: Floats, log: bool) -> go.Figure:
    depths = np.arange(1, len(forms) + 1)
    scale = {"type": "log", "dtick": 1} if log else {"rangemode": "tozero", "nticks": 4}
    return figure(
        title,
        [line(depths, usual, NEUTRAL), dots(depths, forms, CONTRAST, 11)],
        axis("Depth", dtick=1),
        axis(quantity, **scale),
        height=frame.HEIGHT // 2,
        margin={"l": 64, "r": 16, "t": 28, "b": 46},
    )


def _in_order(table: Floats) -> tuple[Floats, list[str]]:
    """The entries of the interactions of both variables, and their labels."""
    order = simplest_first(len(table).bit_length() - 1)
    return np.array([table[each.masks] for each in order]), [str(each) for each in order]
