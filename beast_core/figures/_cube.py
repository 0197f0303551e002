"""An interaction of three variables, in a cube of their ranks that can be turned."""

from itertools import pairwise, product

import numpy as np

from beast_core._explanation.explanation import Explanation
from beast_core.figures import style
from beast_core.figures._axes import copula_axis
from beast_core.figures._points import Points
from beast_core.figures.style import Spec

_MOST_BOXES = 64  # beyond which the shading would hide the rows
# The two triangles of each face of a box, whose corner k has the bits of k for x, y and z.
_FACES = [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6), (0, 2, 6, 4), (1, 3, 7, 5)]
_TRIANGLES = np.array([t for a, b, c, d in _FACES for t in ((a, b, c), (a, c, d))])


def cube(explanation: Explanation, points: Points) -> Spec:
    interaction, rows = explanation.interaction, np.flatnonzero(points.drawn)
    axes = [copula_axis(explanation._symmetry, interaction, j) for j in interaction.variables]
    colours, numbers = points.colours()
    dots: Spec = {
        "type": "scatter3d",
        "mode": "markers",
        **{letter: axis.positions[rows].round(4) for letter, axis in zip("xyz", axes, strict=True)},
        "marker": {"size": points.size / 2, "color": np.array(colours)[numbers].tolist()},
        "hoverinfo": "skip",
    }
    sign = np.prod([axis.first_sign for axis in axes])
    cells = product(*(enumerate(pairwise(axis.edges)) for axis in axes))
    boxes = [[ends for _, ends in c] for c in cells if sign * (-1) ** sum(k for k, _ in c) < 0]
    traces = [dots]
    if 0 < len(boxes) <= _MOST_BOXES:
        corners = np.array([corner for box in boxes for corner in product(*box)])
        triangles = np.concatenate([_TRIANGLES + 8 * k for k in range(len(boxes))])
        mesh = dict(zip("xyzijk", [*corners.T, *triangles.T], strict=True))
        look = {"color": style.ACCENT, "opacity": 0.12, "flatshading": True, "hoverinfo": "skip"}
        traces.append({"type": "mesh3d"} | mesh | look)
    frame = {"range": [0, 1], "dtick": 0.5, "gridcolor": style.NEUTRAL, "showspikes": False}
    scene = {
        f"{letter}axis": frame | {"title": {"text": axis.layout["title"]["text"]}}
        for letter, axis in zip("xyz", axes, strict=True)
    }
    scene_look = {"aspectmode": "cube", "camera": {"eye": {"x": 1.6, "y": -1.7, "z": 1}}}
    margin = dict.fromkeys("lrtb", 0)
    return style.figure_spec(traces, 420, scene=scene | scene_look, margin=margin, showlegend=False)
