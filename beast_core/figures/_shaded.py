"""The data, shaded where an interaction is negative."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import plotly.graph_objects as go

from beast_core._curve.of_result import pair_of
from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import Explanation, explain
from beast_core._explanation.sentences import weighted_sums
from beast_core._explanation.splits import split_of
from beast_core._inference.result import Result
from beast_core._types import Data, Floats, Ints
from beast_core.figures import _groups as groups
from beast_core.figures import style
from beast_core.figures._axes import Axis, can_be_logged, copula_axis, original_axis, places_of
from beast_core.figures._curves import curve_note, curve_traces
from beast_core.figures._panels import MAX_PANELS
from beast_core.figures._picture import BLANK, Picture, Plot
from beast_core.figures._points import Points, colour_marks, sign_marks, used_rows
from beast_core.figures._regions import Bands, Regions, band_codes, cell_counts, grid_of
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
    return Drawing(explain(result, interaction), labels, colour).copula().figure()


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

    Two plain variables get their `response_curve`, groups their quartiles, and two categories
    a mosaic of their counts. `log` names variables to draw on a log axis, from `log_choices`.
    Each stratum has its own cuts, and so its own panels. `strata` names those to draw; by
    default they are the largest that fit into four panels.
    """
    if isinstance(log, str) or not set(log) <= set(log_choices(result) if log else ()):
        raise InputError("log must be a list of this result's variables that are all above 0.")
    return Drawing(explain(result, interaction), labels, colour).in_units(strata, log).figure()


def log_choices(result: Result) -> list[str]:
    """The variables that `original_units` can draw on a log axis: ranked numbers above 0."""
    design = result._design
    variables = design.sample.variables if design.sampler.ranks_afresh else ()
    return [variable.name for variable in variables if can_be_logged(variable, variable.values)]


def strata_that_fit(interaction: Interaction) -> int:
    """How many strata `original_units` draws at most."""
    return MAX_PANELS // (2 if len(interaction.variables) > 2 else 1)


class Drawing:
    def __init__(
        self, explanation: Explanation, labels: Data, colour: Data, shaded: bool = True
    ) -> None:
        self._explanation, self._symmetry = explanation, explanation._symmetry
        self._design, self._is_shaded = self._symmetry.design, shaded
        self.interaction, self.used = explanation.interaction, explanation.interaction.variables
        self._sample = self._design.sample
        marks = sign_marks(explanation._signs if shaded else np.ones(self._sample.n, dtype=int))
        layout: Spec = {}
        if colour is not None:
            marks, layout = colour_marks(used_rows(self._sample, colour, "colour"))
            named = sum(bool(each.name and each.rows.any()) for each in marks)
            layout["legend_height"] = 20 * ((named + 1) // 2)
        self.points = Points(self._design, labels, marks, layout)
        # Those of the picture that is being made.
        self._notes: dict[str, None] = {}
        self._height = 0.0

    def copula(self) -> Picture:
        self._notes, self._height = {}, 0
        axis = partial(copula_axis, self._symmetry, self.interaction)
        plots = list(self._plots("", np.arange(self._sample.n), axis))
        # Long labels would shrink the square.
        return self._picture(plots, len(self.used) > 1 and "ticktext" not in plots[0].y.layout)

    def in_units(self, strata: Sequence[str] | None = None, log: Collection[str] = ()) -> Picture:
        self._notes, self._height = {}, 0
        rows, names = self._design.sampler.stratum_rows(), self._design.description.strata
        room = strata_that_fit(self.interaction)
        if strata is None:
            chosen = sorted(sorted(range(len(rows)), key=lambda k: -len(rows[k]))[:room])
        elif len(strata) and set(map(str, strata)) <= set(names):
            chosen = [names.index(str(name)) for name in strata[:room]]
        else:
            raise InputError(
                "strata must name groups of the column that the test was stratified by."
            )

        def axis(stratum: int, j: int) -> Axis:
            is_log = self._sample.names[j] in log and len(self.used) > 1
            return original_axis(self._symmetry, self.interaction, j, rows[stratum], is_log)

        plots = [
            plot
            for k in chosen
            for plot in self._plots(
                names[k] if names else "", rows[k], partial(axis, k), len(chosen)
            )
        ]
        if len(chosen) < len(rows):
            self._notes[f"{len(chosen)} of {len(rows):,} groups."] = None
        return self._picture(plots, False)

    def keys(self) -> list[Spec]:
        """The legend of the shading."""
        if not self._is_shaded:
            return []
        explanation = self._explanation
        total, expected = weighted_sums(self._symmetry, self.interaction)
        is_tested = self._symmetry.grid.index(self.interaction) in self._symmetry.tested
        sizes = f"{explanation.n_positive:,}", f"{explanation.n_negative:,}"
        if self._sample.weights is not None:
            share = (1 + total / self._sample.n) / 2
            sizes = f"{share:.0%}", f"{1 - share:.0%}"
        entries = (
            (1, f"Unshaded (+): {sizes[0]}", style.CLEAR, style.NEUTRAL),
            (-1, f"Shaded (−): {sizes[1]}", style.SHADE, style.ACCENT),
        )
        return [
            {
                "name": f"{name}, more than chance"
                if is_tested and sign * (total - expected) > 1e-9
                else name,
                "colour": fill,
                "outline": outline,
                "shape": "box",
            }
            for sign, name, fill, outline in entries
        ]

    def _picture(self, plots: list[Plot], is_square: bool) -> Picture:
        if self._sample.weights is not None:
            self._notes["Areas, counts and medians follow the weights."] = None
        legend = [_swatch(key["name"], key["colour"], key["outline"]) for key in self.keys()]
        return Picture(plots, self.points, list(self._notes), legend, is_square, self._height)

    def _plots(
        self, title: str, rows: Ints, axis: Callable[[int], Axis], n_strata: int = 1
    ) -> Iterator[Plot]:
        j, k = self.used[0], self.used[-1]
        x = axis(j)
        if len(self.used) == 1:
            yield self._histogram(title, rows, groups.labelled(x, groups.WIDTH, upright=False))
            return
        y, parts = axis(k), self._split(rows)
        n_panels = n_strata * len(parts)
        width, share = groups.WIDTH / min(n_panels, 2), 1 if n_panels <= 2 else 0.42
        # A category whose labels do not fit side by side has them one above the other.
        if x.groups and groups.crowding(x, width) > max(1, groups.crowding(y, width)):
            x, y, j, k = y, x, k, j
        height = groups.HEIGHT * share
        if y.groups:
            height = max(height, groups.LINE * len(y.groups.sizes))
        self._height = height / share
        for sign, condition, part in parts:
            heading = ": ".join(filter(None, [title, condition]))
            sign = sign if self._is_shaded else 0
            if x.groups and y.groups and x.values is not None and len(part):
                yield self._mosaic(heading, part, sign, (j, k), (x, y), (width, height))
            else:
                fitted = groups.labelled(x, width, False), groups.labelled(y, height, True)
                yield self._scatter(heading, part, sign, (j, k), fitted)

    def _scatter(
        self, title: str, rows: Ints, sign: int, variables: tuple[int, int], axes: tuple[Axis, Axis]
    ) -> Plot:
        (x, y), description = axes, self._design.description
        traces: list[Spec] = []
        if x.values is None:
            traces += groups.separators(x, y)
        elif (grouped := x.groups or y.groups) and len(rows):
            counted = self._sample.in_proportion(rows)
            traces.append(groups.quartiles(grouped, y if x.groups else x, counted, not x.groups))
            self._notes["Boxes: each group's median and quartiles."] = None
        elif (
            len(self.used) == 2
            and self._are_apart(variables)
            and not (description.held or description.part)
        ):
            traces += self._curve(variables, axes)
        if not sign:
            return Plot(title, x, y, rows, traces)
        codes = [band_codes(axis.positions, axis.edges) for axis in axes]
        counts = self._counts(rows, variables, codes, (len(x.edges) - 1, len(y.edges) - 1))
        return Plot(
            title, x, y, rows, traces, [_shading(x, y, sign)], grid_of(x.edges, y.edges, *counts)
        )

    def _are_apart(self, variables: tuple[int, int]) -> bool:
        """Whether they belong to different groups of the test."""
        return len(set(self._design.question.group_numbers[list(variables)])) == 2

    def _curve(self, variables: tuple[int, int], axes: tuple[Axis, Axis]) -> list[Spec]:
        pair = pair_of(self._explanation._result, variables)
        if pair.holds is not None:  # a share has no place on this axis
            return []
        self._notes[curve_note(pair)] = None
        across, up = (
            partial(places_of, variable, log=axis.layout.get("type") == "log")
            for variable, axis in zip((pair.x, pair.y), axes, strict=True)
        )
        return curve_traces(pair, axes, (across, up))

    def _mosaic(
        self,
        title: str,
        rows: Ints,
        sign: int,
        variables: tuple[int, int],
        axes: tuple[Axis, Axis],
        size: tuple[float, float],
    ) -> Plot:
        x, y = axes
        assert x.groups and y.groups
        mosaic = groups.mosaic(x.groups, y.groups, self._sample.in_proportion(rows), sign, *size)
        codes = [x.groups.variable.values, y.groups.variable.values]
        tiles = mosaic.boxes[codes[0], codes[1]]
        x = groups.labelled(x, size[0], False, mosaic.strip)
        y = groups.labelled(y, size[1], True, mosaic.lines)
        x = replace(x, positions=tiles[:, :2].mean(axis=1), layout=x.layout | {"range": [0, 1]})
        y = replace(
            y, positions=tiles[:, 2:].mean(axis=1), layout=y.layout | {"range": [groups.STRIP, 1]}
        )
        observed, expected = self._counts(rows, variables, codes, mosaic.boxes.shape)
        regions = Regions(
            mosaic.boxes.reshape(-1, 4),
            observed.ravel(),
            None if expected is None else expected.ravel(),
        )
        self._notes["The grey strip shows the shares among all rows."] = None
        return Plot(title, x, y, rows, mosaic.traces, regions=regions, has_points=False)

    def _counts(
        self, rows: Ints, variables: tuple[int, int], codes: list[Ints], shape: Sequence[int]
    ) -> tuple[Floats, Floats | None]:
        chosen = np.zeros(self._sample.n, dtype=bool)
        chosen[rows] = True
        x, y = (
            Bands(j, c.clip(0, count - 1), count)
            for j, c, count in zip(variables, codes, shape, strict=False)
        )
        observed, expected = cell_counts(self._design, x, y, chosen, self.used[1:-1])
        if len(self._design.question.groups) == 1 and len(self.used) == 2:
            expected = self._null_counts(variables)
        return observed, expected

    def _null_counts(self, variables: Sequence[int]) -> Floats:
        """For a test of one group, the rows that it expects in these variables' bands."""
        design, grid = self._design, self._symmetry.grid
        shares = design.sampler.cell_shares(design.expand(grid.depth))[0].reshape(grid.cell_shape)
        for j in variables:
            starts = copula_axis(self._symmetry, self.interaction, j).edges[:-1]
            shares = np.add.reduceat(shares, (starts * grid.cell_shape[j]).round().astype(int), j)
        shares = np.moveaxis(shares, variables, range(len(variables)))
        return np.asarray(design.n * shares.sum(axis=tuple(range(len(variables), shares.ndim))))

    def _split(self, rows: Ints) -> list[tuple[int, str, Ints]]:
        """(sign, title, rows) by the sign of the variables that are not on the axes."""
        rest = self.used[1:-1]
        if not rest:
            return [(1, "", rows)]
        symmetry = self._symmetry
        signs = symmetry.row_signs(self.interaction, rest)
        names = listed([style.shortened(symmetry.design.sample.names[j], 30) for j in rest])
        self._notes[f"Panels: by {names}."] = None
        short = style.shortened(names, _MAX_TITLE - 3)
        titles = {1: f"{short}: +", -1: f"{short}: −"}
        side = split_of(symmetry, self.interaction, rest[0]).side() if len(rest) == 1 else None
        if side and len(side.phrase) <= _MAX_TITLE and (side.holds == (signs == side.sign)).all():
            titles = {side.sign: side.phrase, -side.sign: "otherwise"}
        return [(sign, title, rows[signs[rows] == sign]) for sign, title in titles.items()]

    def _histogram(self, title: str, rows: Ints, x: Axis) -> Plot:
        bins = min(64, 2 ** max(self._symmetry.grid.depth, int(np.log2(len(rows)) / 2) + 1))
        counts, edges = np.histogram(x.positions[rows], _bin_edges(x.positions[rows], bins, x))
        top = float(counts.max())
        bars = {
            "type": "bar",
            "x": x.written((edges[:-1] + edges[1:]) / 2),
            "y": counts,
            "width": 0.94 * (edges[1] - edges[0]),
            "marker": {"color": style.NEUTRAL, "opacity": 0.7},
            "hovertemplate": "%{y:,} rows<extra></extra>",
            "showlegend": False,
        }
        limits = np.array([-0.08 * top, 1.06 * top])
        rug = np.full(len(x.positions), -0.04 * top)
        y = Axis(rug, limits, 1, style.axis("Rows", range=limits.tolist()))
        if not self._is_shaded:
            return Plot(title, x, y, rows, [bars], point_size=4)
        observed = np.histogram(x.positions[rows], x.edges)[0][:, None] * 1.0
        expected = None
        if len(self._design.question.groups) == 1:
            expected = self._null_counts(self.used)[:, None]
        regions = grid_of(x.edges, limits, observed, expected)
        return Plot(title, x, y, rows, [bars], [_shading(x, y, 1)], regions, point_size=4)


def _bin_edges(places: Floats, bins: int, x: Axis) -> Floats:
    """Rounded values get bins of whole steps, or some bins would hold one step more."""
    low, high, values = x.edges[0], x.edges[-1], np.unique(places)
    step, width = np.diff(values).min(initial=np.inf), (high - low) / bins
    if len(values) == len(places) or not width / 8 < step <= 2 * width:
        return np.linspace(low, high, bins + 1)
    width = step * np.ceil(width / step)
    return np.asarray(np.arange(values[0] - step / 2, values[-1] + width, width))


def _swatch(name: str, fill: str, line: str) -> Spec:
    marker = {"symbol": "square", "size": 13, "color": fill, "line": {"color": line, "width": 1}}
    return BLANK | {"mode": "markers", "marker": marker, "name": name, "showlegend": True}


def _shading(x: Axis, y: Axis, sign: int) -> Spec:
    """One stripe per negative band. Under the even-odd rule two negatives cancel."""
    across, up = tuple(x.ends()), tuple(y.ends())
    boxes = [(band, up) for band in x.negative_bands()]
    boxes += [(across, band) for band in y.negative_bands()]
    if sign < 0:
        boxes.append((across, up))
    path = "".join(f"M{a},{c}L{b},{c}L{b},{d}L{a},{d}Z" for (a, b), (c, d) in boxes)
    return {
        "type": "path",
        "path": path.replace("T", "_"),  # in a path, the T of a date would be a command
        "fillrule": "evenodd",
        "fillcolor": style.SHADE,
        "line": {"width": 0},
        "layer": "below",
    }
