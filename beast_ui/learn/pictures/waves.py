"""The unit circle, and characteristic functions."""

import numpy as np
import plotly.graph_objects as go

from beast_core.figures.style import ACCENT, CONTRAST, FAINT, NEUTRAL, Spec
from beast_core.formatting import number
from beast_ui.learn.maths import Complexes, Floats
from beast_ui.learn.pictures.frame import ZERO_LINE, axis, dots, figure, label, line


def unit_circle(degrees: float, average: complex) -> go.Figure:
    """Where a bit of +1 and of −1 turn to, and the average of the two."""
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
    end = np.exp(1j * np.radians(degrees))
    traces = [
        line(circle.real, circle.imag, FAINT, 2),
        line([end.real] * 2, [-end.imag, end.imag], NEUTRAL, 1.5, "dot"),
    ]
    texts = []
    for sign, colour, name in ((1, NEUTRAL, "+1"), (-1, ACCENT, "−1")):
        x, y = end.real, sign * end.imag
        arc = 0.25 * np.exp(1j * sign * np.linspace(0, np.radians(degrees), 30))
        traces += [line([0, x], [0, y], colour, 3), line(arc.real, arc.imag, colour, 1.5)]
        traces.append(dots([x], [y], colour, 14))
        texts.append(label(f"<b>{name}</b>", 1.2 * x, 1.2 * y + 0.08 * sign * (abs(y) < 0.2)))
    traces.append(_diamond([average.real], [average.imag]) | {"name": "Average"})
    axes = (axis(name, range=[-1.4, 1.4], dtick=1, **ZERO_LINE) for name in ("Across", "Up"))
    return figure("One bit turns a hand", traces, *axes, square=True, annotations=texts)


def average_by_angle(angles: Floats, curve: Complexes, degrees: float, at: complex) -> go.Figure:
    return figure(
        "The average, at every angle",
        [
            line(angles, curve.real, NEUTRAL) | {"name": "Across"},
            line(angles, curve.imag, NEUTRAL, dash="dash") | {"name": "Up"},
            _diamond([degrees] * 2, [at.real, at.imag]),
        ],
        axis("Angle (degrees)", range=[0, 180], dtick=45),
        axis("Place of the average", range=[-1.1, 1.1], dtick=0.5, **ZERO_LINE),
    )


def one_wave(t: Floats, wave: Complexes, mean: float, interaction: str) -> go.Figure:
    names = "The wave", f"Times {number(mean)}"
    return _two_curves(f"The wave of {interaction}", t, wave, mean * wave, names)


def characteristic(t: Floats, exact: Complexes, rebuilt: Complexes, name: str) -> go.Figure:
    return _two_curves("The characteristic function", t, exact, rebuilt, ("Exact", name))


def _two_curves(
    title: str, t: Floats, grey: Complexes, orange: Complexes, legend: tuple[str, str]
) -> go.Figure:
    """The real parts above the imaginary ones."""
    traces: list[Spec] = []
    for part, y in ((np.real, "y2"), (np.imag, "y")):
        names = [{"name": name} if y == "y" else {} for name in legend]
        traces.append(line(t, part(grey), NEUTRAL, 8) | names[0] | {"yaxis": y, "opacity": 0.6})
        traces.append(line(t, part(orange), CONTRAST) | names[1] | {"yaxis": y})
    scale = {"range": [-1.1, 1.1], "dtick": 1} | ZERO_LINE
    return figure(
        title,
        traces,
        axis("Turning speed t"),
        axis("Up", domain=[0, 0.46], **scale),
        yaxis2=axis("Across", domain=[0.54, 1], **scale),
    )


def error_by_depth(errors: Floats, depth: int) -> go.Figure:
    depths = np.arange(1, len(errors) + 1)
    return figure(
        "The gap between the curves",
        [
            line(depths, errors, NEUTRAL),
            dots(depths, errors, NEUTRAL, 9),
            _diamond([depth], [errors[depth - 1]]) | {"name": f"Depth {depth}"},
        ],
        axis("Depth", dtick=1),
        axis("Largest gap (log scale)", type="log", dtick=1, exponentformat="none"),
    )


def _diamond(x: list[float], y: list[float]) -> Spec:
    return dots(x, y, CONTRAST, 15, symbol="diamond")
