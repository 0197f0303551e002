"""Several interactions in one picture."""

import numpy as np
import plotly.graph_objects as go

from beast_core._errors import check_level, check_whole
from beast_core._expansion.basis import levels_of
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.density import rebuilt_density
from beast_core._inference.result import Result
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Data, Floats
from beast_core.figures import _groups as groups
from beast_core.figures import style
from beast_core.figures._axes import Axis, copula_axis
from beast_core.figures._panels import Panel, panel_spec
from beast_core.figures._points import Marks, Points
from beast_core.formatting import counted, listed
from beast_core.limits import MAX_BITS

_SLICE_TITLES = {
    1: [""],
    2: ["lower half", "upper half"],
    4: ["lowest quarter", "second quarter", "third quarter", "highest quarter"],
}


def combined(
    result: Result, count: int | None = None, *, level: float = 0.05, labels: Data = None
) -> go.Figure:
    """The copula density rebuilt from the largest interactions and clipped at 0, under the rows.

    Parameters
    ----------
    result : Result
    count : int, optional
        How many interactions to use. By default those that are significant at `level`.
    labels : array-like, optional
        One name per input row, shown on hover.
    """
    significant = int((result.interactions["adjusted_pvalue"] <= check_level("level", level)).sum())
    count = check_whole(
        "count", significant if count is None else count, 0, len(result.interactions)
    )
    indexes = result._symmetry.distinct[result._symmetry.by_strength[:count]]
    density = rebuilt_density(result, indexes)
    symmetry = Symmetry.of(result._design, result.depth)
    design, sample, masks = symmetry.design, symmetry.design.sample, symmetry.grid.split(indexes)
    used = [j for j, picked in enumerate(masks) if picked.any()] or list(
        result.interaction.variables
    )
    basis = f"From {counted(count, 'interaction')}, {min(count, significant):,} significant."
    if len(used) == 1:
        return _one_variable(symmetry, used[0], _averaged(symmetry, density, used), basis)

    def finest(j: int) -> int:
        if j in symmetry.grid.categories:
            return MAX_BITS  # its values have no halves to slice by
        return int(symmetry.grid.bases[j].depths[masks[j]].max(initial=1))

    # The variables that are cut most finely need the axes; the next gets the panels.
    ordered = sorted(used, key=lambda j: -finest(j))
    across, up = sorted(ordered[:2])
    sliced = [j for j in ordered[2:] if j not in symmetry.grid.categories][:1]
    x, y = (_axis(symmetry, result.interaction, j) for j in (across, up))
    if groups.crowding(x, groups.WIDTH) > max(1, groups.crowding(y, groups.WIDTH)):
        x, y, across, up = y, x, up, across
    x, y = groups.labelled(x, groups.WIDTH, False), groups.labelled(y, groups.HEIGHT, True)
    n_slices = 2 ** min(finest(sliced[0]), 2) if sliced else 1
    grid = _averaged(symmetry, density, [*sliced, up, across])
    grid = np.maximum(grid.reshape(n_slices, -1, *grid.shape[-2:]).mean(axis=1), 0)
    depth = n_slices.bit_length() - 1
    slice_of = levels_of(design.ranks[sliced[0]], depth) if sliced else np.zeros(sample.n)
    dots = {"color": "#e4e8ee", "line": {"color": "#1f2630", "width": 0.8}}
    points = Points(symmetry.design, labels, [Marks(np.ones(sample.n, dtype=bool), dots)])
    panels = []
    for k, title in enumerate(_SLICE_TITLES[n_slices]):
        rows = points.traces(np.flatnonzero(slice_of == k), x.positions, y.positions)
        panels.append(Panel(title, x.layout, y.layout, [_cells(grid[k], x, y), *rows]))
    blurred = [j for j in ordered[2:] if j not in sliced or finest(j) > 2]
    names = listed([style.shortened(sample.names[j], 20) for j in blurred[:3]])
    notes = [style.plain(f"Detail in {names} is averaged out.") * bool(blurred)]
    notes += [style.plain(f"Panels: by {style.shortened(sample.names[j], 40)}.") for j in sliced]
    footnote = "<br>".join(filter(None, [basis, *notes, points.sampling_note()]))
    scale = style.diverging("Density (1 = no pattern)", 0, max(2.0, float(grid.max())), middle=1)
    height = 640 if n_slices == 4 else 480
    layout = {"height": height, "coloraxis": scale}
    return go.Figure(panel_spec(panels, y.groups is None, footnote, showlegend=False, **layout))


def _axis(symmetry: Symmetry, selected: Interaction, j: int) -> Axis:
    """The values of a category keep the order that the selected interaction gives them."""
    uncut = symmetry.grid.interaction(0)
    return copula_axis(symmetry, selected if j in selected.categories else uncut, j)


def _averaged(symmetry: Symmetry, density: Floats, kept: list[int]) -> Floats:
    """The mean over all other variables, with the kept axes in this order."""
    for j in set(range(density.ndim)).difference(kept):
        is_category = j in symmetry.grid.categories
        rows = np.bincount(symmetry.design.sample.variables[j].values) if is_category else None
        density = np.average(density, j, rows, keepdims=True)
    moved = np.moveaxis(density, kept, range(len(kept)))
    return moved.reshape(moved.shape[: len(kept)])


def _cells(grid: Floats, x: Axis, y: Axis) -> style.Spec:
    cells: style.Spec = {"type": "heatmap", "coloraxis": "coloraxis", "hoverinfo": "skip"}
    for k, (name, axis) in enumerate((("y", y), ("x", x))):
        cells[name] = axis.groups.bands() if axis.groups else np.linspace(0, 1, grid.shape[k] + 1)
        grid = grid.take(axis.groups.order, axis=k) if axis.groups else grid
    return cells | {"z": grid}


def _one_variable(symmetry: Symmetry, j: int, density: Floats, basis: str) -> go.Figure:
    cells, n = len(density), symmetry.design.n
    edges = np.linspace(0, 1, cells + 1)
    counts = symmetry.design.expand(symmetry.grid.depth).part([j]).counts()
    bars = {"type": "bar", "x": edges[1:] - 0.5 / cells, "y": counts * cells / n, "name": "rows"}
    steps = {"type": "scatter", "mode": "lines", "x": edges, "name": basis}
    heights = np.maximum(np.append(density, density[-1]), 0)
    return style.make_figure(
        [
            bars | {"marker": {"color": style.FAINT}},
            steps | {"y": heights, "line": {"shape": "hv", "color": style.ACCENT}},
        ],
        xaxis=_axis(symmetry, symmetry.grid.interaction(0), j).layout,
        yaxis=style.axis("Density (1 = no pattern)", rangemode="tozero"),
    )
