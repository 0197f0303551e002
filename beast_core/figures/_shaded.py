"""The data, shaded where an interaction is negative."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import plotly.graph_objects as go

from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import Explanation, explain
from beast_core._explanation.splits import split_of
from beast_core._inference.result import Result
from beast_core._types import Data, Floats, Ints
from beast_core.figures import _groups as groups
from beast_core.figures import style
from beast_core.figures._axes import Axis, copula_axis, original_axis
from beast_core.figures._panels import MAX_PANELS, Panel, panel_figure
from beast_core.figures._points import MAX_POINTS, Points, colour_marks, sign_marks, used_rows
from beast_core.figures._running import running_quartiles
from beast_core.figures.style import Spec
from beast_core.formatting import listed

_MAX_TITLE = 32


def copula(
    result: Result,
    interaction: Interaction | str | None = None,
    *,
    labels: Data = None,
    colour: Data = None,
) -> go.Figure:
    """The rows by rank, with the interaction's negative regions in blue.

    An interaction of one variable is drawn behind a histogram. One of three or more gets two
    panels, split by the sign of the variables that are not on the axes. Each value of a category
    has a band as wide as its share.

    Parameters
    ----------
    result : Result
    interaction : Interaction or str, optional
        By default the one that the test selected.
    labels, colour : array-like, optional
        One value per input row: its name on hover, and what colours it.
    """
    drawing = _Drawing(explain(result, interaction), labels, colour)
    panels = drawing.panels(
        "", np.arange(result.n), partial(copula_axis, result._symmetry, drawing.interaction)
    )
    return drawing.figure(list(panels), square=len(drawing.used) > 1)


def original_units(
    result: Result,
    interaction: Interaction | str | None = None,
    *,
    labels: Data = None,
    colour: Data = None,
    strata: Sequence[str] | None = None,
    log: Collection[str] = (),
) -> go.Figure:
    """The same as `copula`, in the variables' own units.

    The response gets its running median and quartiles, or each group its own, and two categories
    a mosaic of their counts. `log` names variables to draw on a log axis, from `log_choices`.
    Each stratum has its own cuts, and so its own panels. `strata` names those to draw; by
    default they are the largest that fit into four panels.
    """
    symmetry, explanation = result._symmetry, explain(result, interaction)
    drawing = _Drawing(explanation, labels, colour)
    rows, names = symmetry.design.sampler.stratum_rows(), result.strata or ("",)
    room = strata_that_fit(explanation.interaction)
    if isinstance(log, str) or not set(log) <= set(log_choices(result) if log else ()):
        raise InputError("log must be a list of this result's variables that are all above 0.")
    logged = [name in log and len(drawing.used) > 1 for name in symmetry.design.sample.names]
    if strata is None:
        chosen = sorted(sorted(range(len(rows)), key=lambda k: -len(rows[k]))[:room])
    elif len(strata) and set(map(str, strata)) <= set(result.strata):
        chosen = [names.index(str(name)) for name in strata[:room]]
    else:
        raise InputError("strata must name groups of the column that the test was stratified by.")

    def panels(k: int) -> Iterator[Panel]:
        return drawing.panels(
            names[k],
            rows[k],
            lambda j: original_axis(symmetry, explanation.interaction, j, rows[k], logged[j]),
            len(chosen),
        )

    note = f"{len(chosen)} of {len(rows):,} groups." if len(chosen) < len(rows) else None
    return drawing.figure([panel for k in chosen for panel in panels(k)], False, note)


def reshading(result: Result, interaction: Interaction, log: Collection[str] = ()) -> Spec | None:
    """All that differs between the plots of two interactions of the same two ranked variables.

    That is the shading's ``paths`` in `copula` and `original_units`, the ``legend``, and the
    ``negative`` rows of the input, which get the second of the ``colours``. It is None where more
    would differ, and for more rows than are drawn.
    """
    symmetry, used = result._symmetry, interaction.variables
    if len(used) != 2 or result.strata or result.n > MAX_POINTS:
        return None
    ranks = [copula_axis(symmetry, interaction, j) for j in used]
    if any(own.groups for own in ranks):
        return None
    sample, rows = symmetry.design.sample, np.arange(result.n)
    units = [original_axis(symmetry, interaction, j, rows, sample.names[j] in log) for j in used]
    explanation, axes = explain(result, interaction), {"copula": ranks, "original_units": units}
    return {
        "paths": {name: _shading(x, y, 1)["path"] for name, (x, y) in axes.items()},
        "legend": [swatch["name"] for swatch in _legend(explanation)],
        "negative": sample.rows[explanation._signs < 0].tolist(),
        "colours": [marks.marker["color"] for marks in sign_marks(explanation._signs)],
    }


def log_choices(result: Result) -> list[str]:
    """The variables that `original_units` can draw on a log axis: ranked numbers above 0."""
    design = result._design
    numbers = (
        v for v in design.sample.variables if v.kind == "number" and design.sampler.ranks_afresh
    )
    return [v.name for v in numbers if v.values.min() > 1e-300 and v.values.max() < 1e300]


def strata_that_fit(interaction: Interaction) -> int:
    """How many strata `original_units` draws at most."""
    return MAX_PANELS // (2 if len(interaction.variables) > 2 else 1)


class _Drawing:
    def __init__(self, explanation: Explanation, labels: Data, colour: Data) -> None:
        self._explanation, self._symmetry = explanation, explanation._symmetry
        self.used = explanation.interaction.variables
        self.interaction, sample = explanation.interaction, self._symmetry.design.sample
        self._sample = sample
        marks = sign_marks(explanation._signs)
        self._layout: Spec = {}
        self._notes: set[str] = set()
        if sample.weights is not None:
            self._notes.add("Areas and quartiles follow the weights.")
        self._height, self._has_points = 0.0, False
        if colour is not None:
            marks, self._layout = colour_marks(used_rows(sample, colour, "colour"))
            named = sum(bool(each.name and each.rows.any()) for each in marks)
            self._layout["legend_height"] = 20 * ((named + 1) // 2)
        self._points = Points(sample, labels, marks)

    def panels(
        self, title: str, rows: Ints, axis: Callable[[int], Axis], n_strata: int = 1
    ) -> Iterator[Panel]:
        x = axis(self.used[0])
        if len(self.used) == 1:
            self._has_points = True
            yield self._histogram(title, rows, groups.labelled(x, groups.WIDTH, upright=False))
            return
        y, parts = axis(self.used[-1]), self._split(rows)
        n_panels = n_strata * len(parts)
        width, share = groups.WIDTH / min(n_panels, 2), 1 if n_panels <= 2 else 0.42
        # Labels that do not fit side by side stand one above the other.
        if groups.crowding(x, width) > max(1, groups.crowding(y, width)):
            x, y = y, x
        height = groups.HEIGHT * share
        if y.groups:
            height = max(height, groups.LINE * len(y.groups.sizes))
        self._height = height / share + groups.SLANTED * (groups.crowding(x, width) > 1)
        for sign, condition, part in parts:
            heading = ": ".join(filter(None, [title, condition]))
            counted = self._sample.in_proportion(part)
            if x.groups and y.groups and x.values is not None and len(part):
                traces, lines, tiles = groups.mosaic(
                    x.groups, y.groups, counted, sign, width, height
                )
                across = groups.labelled(x, width, False, tiles).layout | {"range": [0, 1]}
                up = groups.labelled(y, height, True, lines).layout | {"range": [groups.STRIP, 1]}
                self._notes.add("The grey strip shows the shares among all rows.")
                yield Panel(heading, across, up, traces)
            else:
                fitted = groups.labelled(x, width, False), groups.labelled(y, height, True)
                yield self._scatter(heading, part, sign, *fitted)

    def _scatter(self, title: str, rows: Ints, sign: int, x: Axis, y: Axis) -> Panel:
        self._has_points = True
        traces = _written(self._points.traces(rows, x.positions, y.positions), x, y)
        rows = self._sample.in_proportion(rows)
        if x.values is None:
            traces += groups.separators(x, y)
        elif (grouped := x.groups or y.groups) and len(rows):
            traces.append(groups.quartiles(grouped, y if x.groups else x, rows, not x.groups))
            self._notes.add("Boxes: each group's median and quartiles.")
        elif lines := running_quartiles(x, y, rows):
            traces += lines
            self._notes.add(f"Orange: running {'median and ' * (len(lines) > 2)}quartiles.")
        return Panel(title, x.layout, y.layout, traces or [_BLANK], [_shading(x, y, sign)])

    def figure(self, panels: list[Panel], square: bool, note: str | None = None) -> go.Figure:
        panels[0] = replace(panels[0], traces=[*_legend(self._explanation), *panels[0].traces])
        sampled = self._points.sampling_note() if self._has_points else None
        lines = [*sorted(self._notes, reverse=True), " ".join(filter(None, [note, sampled]))]
        footnote = "<br>".join(filter(None, lines))
        square = square and "ticktext" not in panels[0].y  # long labels would shrink the square
        layout = self._layout | {"showlegend": True, "left": groups.margin(panels[0].y)}
        if self._height > groups.HEIGHT:
            layout["height"] = round(self._height) + 110
        return panel_figure(panels, square, footnote, **layout)

    def _split(self, rows: Ints) -> list[tuple[int, str, Ints]]:
        """(sign, title, rows) by the sign of the variables that are not on the axes."""
        rest = self.used[1:-1]
        if not rest:
            return [(1, "", rows)]
        symmetry = self._symmetry
        signs = symmetry.row_signs(self.interaction, rest)
        names = listed([style.shortened(symmetry.design.sample.names[j], 30) for j in rest])
        self._notes.add(style.plain(f"Panels: by {names}.", 50))
        short = style.shortened(names, _MAX_TITLE - 3)
        titles = {1: f"{short}: +", -1: f"{short}: −"}
        side = split_of(symmetry, self.interaction, rest[0]).side() if len(rest) == 1 else None
        if side and len(side.phrase) <= _MAX_TITLE and (side.holds == (signs == side.sign)).all():
            titles = {side.sign: side.phrase, -side.sign: "otherwise"}
        return [(sign, title, rows[signs[rows] == sign]) for sign, title in titles.items()]

    def _histogram(self, title: str, rows: Ints, x: Axis) -> Panel:
        bins = min(64, 2 ** max(self._symmetry.grid.depth, int(np.log2(len(rows)) / 2) + 1))
        counts, edges = np.histogram(x.positions[rows], _bin_edges(x.positions[rows], bins, x))
        top = float(counts.max())
        bars = {
            "type": "bar",
            "x": (edges[:-1] + edges[1:]) / 2,
            "y": counts,
            "width": 0.94 * (edges[1] - edges[0]),
            "marker": {"color": style.NEUTRAL, "opacity": 0.7},
            "hovertemplate": "%{y:,} rows<extra></extra>",
            "showlegend": False,
        }
        rug = self._points.traces(rows, x.positions, np.full(len(x.positions), -0.04 * top), 4)
        limits = np.array([-0.08 * top, 1.06 * top])
        y = Axis(np.zeros(0), limits, 1, style.axis("Rows", range=limits.tolist()))
        return Panel(title, x.layout, y.layout, _written([bars, *rug], x, y), [_shading(x, y, 1)])


# Plotly leaves out a panel that has no trace.
_BLANK: Spec = {"type": "scatter", "x": [None], "y": [None], "showlegend": False}


def _bin_edges(places: Floats, bins: int, x: Axis) -> Floats:
    """Rounded values get bins of whole steps, or some bins would hold one step more."""
    low, high, values = x.edges[0], x.edges[-1], np.unique(places)
    step, width = np.diff(values).min(initial=np.inf), (high - low) / bins
    if len(values) == len(places) or not width / 8 < step <= 2 * width:
        return np.linspace(low, high, bins + 1)
    width = step * np.ceil(width / step)
    return np.asarray(np.arange(values[0] - step / 2, values[-1] + width, width))


def _legend(explanation: Explanation) -> list[Spec]:
    return [
        _swatch(f"Unshaded (+): {explanation.n_positive:,}", style.CLEAR, style.NEUTRAL),
        _swatch(f"Shaded (−): {explanation.n_negative:,}", style.SHADE, style.ACCENT),
    ]


def _swatch(name: str, fill: str, line: str) -> Spec:
    marker = {"symbol": "square", "size": 13, "color": fill, "line": {"color": line, "width": 1}}
    return _BLANK | {"mode": "markers", "marker": marker, "name": name, "showlegend": True}


def _written(traces: list[Spec], x: Axis, y: Axis) -> list[Spec]:
    return [trace | {"x": x.written(trace["x"]), "y": y.written(trace["y"])} for trace in traces]


def _shading(x: Axis, y: Axis, sign: int) -> Spec:
    """One stripe per negative band. Under the even-odd rule two negatives cancel."""
    across, up = tuple(x.ends()), tuple(y.ends())
    boxes = [(band, up) for band in x.negative_bands()]
    boxes += [(across, band) for band in y.negative_bands()]
    boxes += [(across, up)] * (sign < 0)
    path = "".join(f"M{a},{c}L{b},{c}L{b},{d}L{a},{d}Z" for (a, b), (c, d) in boxes)
    return {
        "type": "path",
        "path": path.replace("T", "_"),  # in a path, the T of a date would be a command
        "fillrule": "evenodd",
        "fillcolor": style.SHADE,
        "line": {"width": 0},
        "layer": "below",
    }
