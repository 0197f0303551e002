"""A response in its own units, in the picture that suits it and its design."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np
from plotly.colors import sample_colorscale

from beast_core._adjustment.least_squares import GroupMeans
from beast_core._batches import stream
from beast_core._curve.bins import bin_names
from beast_core._curve.of_result import Pair, in_own_units, pair_of
from beast_core._inference.result import Result
from beast_core._sample.variable import Variable
from beast_core._types import Floats, Ints
from beast_core.figures import _groups as groups
from beast_core.figures import style
from beast_core.figures._axes import (
    Axis,
    can_be_logged,
    coordinates,
    places_of,
    scattered,
    value_axis,
)
from beast_core.figures._curves import Placing, curve_note, curve_traces
from beast_core.figures._picture import Picture, Plot
from beast_core.figures._points import Points
from beast_core.figures._regions import Bands, Regions, cell_counts
from beast_core.figures.style import Spec
from beast_core.formatting import some

_RUG = 0.07  # of the share axis: the height of the rows above it, and of those below
_MOST_LINES, _LONGEST_LINE = 40, 200  # subjects, and rows of one
_MAP_SHAPE = 1.15  # a plotting area's usual width, for a height of 1


def along(pair: Pair, points: Points, log: Collection[str]) -> Picture:
    """The curve over the rows: a risk curve for a share, or else the adjusted values."""
    x, across = _x_axis(pair, pair.x.values, log)
    notes = [curve_note(pair)]
    up: Placing = np.asarray
    if pair.holds is None:
        remark = "adjusted" if pair.relation.holds_anything else ""
        y, up = _y_axis(pair, pair.curve.adjusted, log, remark)
    else:
        y = _share_axis(pair)
        notes.append(f"Dots above: rows with {pair.y.name} {pair.outcome}.")
    if points.unit != "row":
        notes.append(f"Each small dot is a {points.unit}'s mean.")
    traces = curve_traces(pair, (x, y), (across, up))
    size = None if pair.holds is None else min(points.size, 5)
    plot = Plot("", x, y, np.arange(len(x.positions)), traces, point_size=size)
    return Picture([plot], points, notes)


def _x_axis(pair: Pair, values: Floats, log: Collection[str]) -> tuple[Axis, Placing]:
    x = replace(pair.x, name=pair.x_title, values=values, exact=None)
    if x.kind == "category":  # in the order of their estimates
        order = np.argsort(np.argsort(pair.curve.estimate, kind="stable"))
        x = x.renumbered(order[x.values])
        axis = groups.labelled(value_axis(x, spread=True), groups.WIDTH, False)
        return axis, lambda codes: order[codes.astype(int)].astype(float)
    is_log = pair.x.name in log and pair.x.name in logs_of(pair)
    axis = groups.labelled(value_axis(x, is_log, spread=True), groups.WIDTH, False)
    return axis, partial(places_of, x, log=is_log)


def _y_axis(pair: Pair, values: Floats, log: Collection[str], remark: str) -> tuple[Axis, Placing]:
    name = f"{pair.y.name}, {remark}" if remark else pair.y.name
    y = replace(pair.y, name=name, values=values, exact=None)
    is_log = pair.y.name in log and pair.y.name in logs_of(pair) and values.min() > 0
    return value_axis(y, is_log), partial(places_of, y, log=is_log)


def logs_of(pair: Pair) -> list[str]:
    """The variables that can have a log axis."""
    values = [(pair.x, pair.x.values)]
    if pair.holds is None:
        values.append((pair.y, pair.curve.adjusted))
    return [variable.name for variable, drawn in values if can_be_logged(variable, drawn)]


def _share_axis(pair: Pair) -> Axis:
    """Up to the band's top, so that a small risk is not pressed flat."""
    assert pair.holds is not None
    top = min(1.05 * float(pair.curve.high.max()), 1) or 1.0
    rug = top * _RUG * (0.3 + scattered(len(pair.holds), seed=1))  # x may be scattered too
    limits = top * np.array([-1.5 * _RUG, 1 + 1.5 * _RUG])
    step = next(
        s for s in (0.0002, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25) if top <= 6 * s
    )
    ticks = np.arange(0, top * 1.001, step)
    title = f"{pair.y_title}{', adjusted' if pair.relation.holds_anything else ''}"
    layout = style.axis(
        style.shortened(title, 90),
        range=limits.tolist(),
        tickvals=ticks.tolist(),
        ticktext=[f"{100 * tick:.3g}%" for tick in ticks],
    )
    return Axis(np.where(pair.holds, top + rug, -rug), limits, 1, layout)


def stacked(result: Result, variables: tuple[int, int], points: Points) -> Picture:
    """A bar for each bin or group, divided among the answers."""
    pair, design = pair_of(result, variables), result._design
    curve, n = pair.curve, result.n
    values, answers = np.unique(pair.y.values, return_inverse=True)
    bars, names = curve.bins, bin_names(pair.x, curve.bins)
    if pair.x.kind == "category":
        order = np.argsort(curve.estimate, kind="stable")
        bars, names = np.argsort(order)[bars], [names[k] for k in order]
    sides = Bands(variables[0], bars, len(names)), Bands(variables[1], answers, len(values))
    counts, expected = cell_counts(design, *sides)
    shares = counts / counts.sum(axis=1, keepdims=True)
    # The highest answer lies at the bottom, so that a border's height is the share at or above it.
    tops = np.cumsum(shares[:, ::-1], axis=1)[:, ::-1]
    bottoms = tops - shares

    labels = Variable(pair.x.name, bars, "ordered", tuple(names))
    x = groups.labelled(value_axis(labels), groups.WIDTH, False)
    layout = style.axis(
        f"{style.shortened(pair.y.name)}, share of rows", range=[0, 1], tickformat=".0%"
    )
    y = Axis((bottoms + shares / 2)[bars, answers], np.array([0.0, 1.0]), 1, layout)
    colours = sample_colorscale("Purples", np.linspace(0.2, 0.85, len(values)).tolist())
    traces = [
        {
            "type": "bar",
            "x": np.arange(len(names)),
            "y": shares[:, k],
            "base": bottoms[:, k],
            "width": 0.86,
            "marker": {"color": colours[k], "line": {"color": style.NEUTRAL, "width": 0.5}},
            "name": style.plain(style.shortened(pair.y.show(value, 6), 24)),
            "showlegend": True,
            "hovertemplate": "%{y:.0%}",
        }
        for k, value in enumerate(values)
    ]
    middles = np.indices(shares.shape)[0].ravel()
    boxes = np.column_stack([middles - 0.43, middles + 0.43, bottoms.ravel(), tops.ravel()])
    regions = Regions(boxes, counts.ravel(), None if expected is None else expected.ravel())
    plot = Plot("", x, y, np.arange(n), traces, regions=regions, has_points=False)
    frame = {"barmode": "overlay", "legend_height": 20 * (len(values) // 4)}
    return Picture([plot], points, layout=frame)


def subjects(
    result: Result, variables: tuple[int, int], points: Points, log: Collection[str]
) -> Picture:
    """A line for each subject, under the curves within and between the subjects."""
    shown, within = pair_of(result, variables), pair_of(result.parts["within"], variables)
    design, codes = result.parts["within"]._design, within.relation.subjects
    assert codes is not None
    # Each subject gets its own level back. What else is held stays out.
    means = GroupMeans(codes)
    raw, adjusted = within.y.values.astype(float), within.curve.adjusted
    if within.response.is_log:
        heights = adjusted * np.exp(means.fitted(np.log(raw / adjusted)))
    else:
        heights = adjusted + means.fitted(raw - adjusted)
    is_within = result._design.description.part == "within"
    widths = within.x.values if is_within else in_own_units(design, variables[0]).values
    rows_x, rows_y = (widths, heights) if is_within else (shown.x.values, shown.curve.adjusted)

    n = len(rows_x)
    x, across = _x_axis(shown, np.append(rows_x, widths), log)
    held = some([*filter(None, [design.description.time]), *design.description.covariates])
    y, up = _y_axis(shown, np.append(rows_y, heights), log, held and f"adjusted for {held}")
    traces = [_lines(codes, x, y, across(widths), up(heights))]
    for name, part in result.parts.items():
        pair = pair_of(part, variables)
        has_own_units = pair.departure is None and shown.departure is None
        if pair is shown or (has_own_units and pair.holds is None and pair.x.kind == shown.x.kind):
            colour = style.CONTRAST if pair is shown else style.OTHER_CURVE
            *band, line = curve_traces(pair, (x, y), (across, up), f"{name} subjects", colour)
            traces += [*band, line] if pair is shown else [line]
    x, y = (replace(axis, positions=axis.positions[:n]) for axis in (x, y))
    lines = "a line for each subject"
    if means.count > _MOST_LINES:
        lines = f"lines for {_MOST_LINES} of {means.count:,} subjects"
    note = f"Medians, and the tested one's 95% band, over {lines}."
    return Picture(
        [Plot("", x, y, np.arange(n), traces, point_size=min(points.size, 5))], points, [note]
    )


def _lines(codes: Ints, x: Axis, y: Axis, across: Floats, up: Floats) -> Spec:
    xs: list[object] = []
    ys: list[object] = []
    for subject in stream(0).permutation(codes.max() + 1)[:_MOST_LINES]:
        rows = np.flatnonzero(codes == subject)
        rows = rows[np.argsort(across[rows], kind="stable")][:: 1 + len(rows) // _LONGEST_LINE]
        xs += [*x.written(across[rows]).tolist(), None]
        ys += [*y.written(up[rows]).tolist(), None]
    look = {"line": {"color": style.FAINT, "width": 1}, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "lines", "x": xs, "y": ys} | look


def places(result: Result, points: Points) -> Picture:
    """The sites at their first two coordinates, on one scale."""
    measured = [condition.measured for condition in result._design.sample.given_as("place")]
    first, second = (variable for variable in measured[:2] if variable is not None)
    if first.name.lower().startswith(("lat", "north")):
        first, second = second, first
    values = [coordinates(variable)[0] for variable in (first, second)]
    reach = 0.54 * max(np.ptp(values[0]) / _MAP_SHAPE, np.ptp(values[1]))
    axes = []
    for variable, positions, stretch in zip((first, second), values, (_MAP_SHAPE, 1), strict=True):
        limits = (positions.min() + positions.max()) / 2 + stretch * np.array([-reach, reach])
        axes.append(
            Axis(positions, limits, 1, coordinates(variable)[1] | {"range": limits.tolist()})
        )
    return Picture([Plot("", axes[0], axes[1], np.arange(result.n))], points)
