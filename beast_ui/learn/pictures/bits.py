"""One number's bits, and the bits of a whole distribution."""

import numpy as np
import plotly.graph_objects as go

from beast_core.figures.style import CONTRAST, FAINT, NEUTRAL
from beast_ui.learn.maths import Floats, Ints
from beast_ui.learn.maths.distributions import enclosing_interval
from beast_ui.learn.pictures.frame import axis, bars, box, figure, label, line, outline, signed

_LABELLED_DEPTH = 3  # finer stripes have no room for their sign


def expansion(value: float, bits: Ints) -> go.Figure:
    """A row of stripes per bit, with a frame round the part that holds the number."""
    shapes, texts = [], []
    for d, bit in enumerate(bits, 1):
        width, rows = 2.0**-d, (d - 0.4, d + 0.4)
        shapes += [box(k * width, (k + 1) * width, *rows) for k in range(0, 2**d, 2)]
        shapes.append(outline(0, 1, *rows, FAINT, 1) | {"layer": "below"})
        shapes.append(outline(*enclosing_interval(bits[:d]), *rows, CONTRAST))
        if d <= _LABELLED_DEPTH:
            texts += [label("−+"[k % 2], (k + 0.5) * width, d) for k in range(2**d)]
        texts.append(label(f"<b>{signed(bit)}</b>", 1, d, xanchor="left", xshift=8))
    depths = list(range(1, len(bits) + 1))
    ends = [len(bits) + 0.55, 0.45]
    return figure(
        f"The bits of {value:g}",
        [line([value, value], ends, NEUTRAL, dash="dot")],
        axis("The number", range=[-0.004, 1.004], dtick=0.25),
        axis("Bit", range=ends, tickvals=depths, showline=False, ticks=""),
        shapes=shapes,
        annotations=texts,
        margin={"l": 50, "r": 40, "t": 36, "b": 50},
    )


def ruler(value: float) -> go.Figure:
    """The number among the sixteenths, without its bits."""
    ticks = {"dtick": 0.25, "minor": {"dtick": 1 / 16, "showgrid": True, "gridcolor": FAINT}}
    return figure(
        f"{value:g} among the sixteenths",
        [line([value, value], [0, 1], CONTRAST)],
        axis("The number", range=[0, 1], showgrid=True, gridcolor=NEUTRAL, **ticks),
        axis("", range=[0, 1], visible=False),
        height=200,
    )


def eighths(shares: Floats) -> go.Figure:
    """The share of a distribution in each eighth, named by its three bits."""
    names = ["<br>".join("−+"[int(digit)] for digit in f"{level:03b}") for level in range(8)]
    return figure(
        "Where the numbers fall",
        [
            bars(np.arange(8), shares, NEUTRAL, name="This variable"),
            line([-0.5, 7.5], [1 / 8] * 2, CONTRAST, dash="dash") | {"name": "Uniform"},
        ],
        axis("Eighths of 0 to 1, with bits 1 to 3", tickvals=list(range(8)), ticktext=names),
        axis("Share of the numbers", range=[0, 0.55], tickformat=".0%"),
    )


def coins(chances: Floats) -> go.Figure:
    """The chances of `Beta.bit_chances`."""
    names = ["Bit 1", "Bit 2", "Bit 3", "Bit 2 if<br>bit 1<br>is −1", "Bit 2 if<br>bit 1<br>is +1"]
    places = [0, 1, 2, 3.4, 4.6]
    text = [f"{chance:.0%}" for chance in chances]
    return figure(
        "Each bit as a coin",
        [
            bars(places, chances, NEUTRAL, text=text, name="This variable"),
            line([-0.5, 5.1], [0.5] * 2, CONTRAST, dash="dash") | {"name": "Fair coin"},
        ],
        axis("Which bit", tickvals=places, ticktext=names, tickangle=0),
        axis("Chance of +1", range=[0, 0.62], tickformat=".0%", dtick=0.25),
    )
