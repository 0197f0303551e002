"""Where rows and cuts lie along a plot's axis, so that the shading is exact."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from beast_core._batches import stream
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.splits import ValueSplit, split_of
from beast_core._sample.variable import Variable
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints
from beast_core.figures.style import Spec, axis, plain, shortened
from beast_core.formatting import number

_PADDING = 0.04  # of the data's range, on each side
_FEW_VALUES, _SPREAD = 100, 0.6  # and the share of their smallest step over which rows are spread
_DURATION_UNITS = (("days", 86_400e6), ("hours", 3_600e6), ("minutes", 60e6), ("seconds", 1e6))
_PLOTLY_DATES = np.array(["0000-01-01", "9999-12-31T23:59:59"], "M8[ms]").astype(float)
# By the milliseconds between ticks, so that the labels also follow a zoom.
_TIME_FORMATS = [
    {"dtickrange": [None, 999], "value": "%H:%M:%S.%4f"},
    {"dtickrange": [1_000, 59_999], "value": "%H:%M:%S"},
]


@dataclass(frozen=True, eq=False)
class Axis:
    """The sign is `first_sign` from `edges[0]` to `edges[1]`, and flips at each later edge."""

    positions: Floats  # (n,), NaN for rows that this axis does not show
    edges: Floats
    first_sign: int
    layout: Spec
    groups: ValueSplit | None = None  # where each value has a band
    values: Floats | None = None  # in original units, before ties are spread
    labels: tuple[str, ...] = ()  # of ordered answers, which have a band each too
    borders: Floats | None = None  # of their bands

    @property
    def limits(self) -> tuple[float, float]:
        """The places of its two ends."""
        is_date = self.layout.get("type") == "date"
        low, high = self.edges[[0, -1]] if is_date else self.layout["range"]
        return float(low), float(high)

    def as_shares(self, places: Floats) -> Floats:
        """From 0 at one end to 1 at the other. Halving first keeps the largest floats finite."""
        low, high = self.limits
        return (places / 2 - low / 2) / (high / 2 - low / 2 or 1)

    def written(self, places: Floats) -> npt.NDArray[Any]:
        """Places as Plotly needs them. It would read a number as a date in the viewer's zone."""
        if self.layout.get("type") == "log":
            return 10**places
        if self.layout.get("type") != "date":
            return places
        moments = (1000 * np.clip(places, *_PLOTLY_DATES)).round().astype("M8[us]")
        return np.asarray(np.datetime_as_string(moments))

    def ends(self) -> list[Any]:
        return list(self.written(self.edges[[0, -1]]).tolist())

    def negative_bands(self) -> list[tuple[Any, Any]]:
        edges = self.written(self.edges[int(self.first_sign > 0) :]).tolist()
        return list(zip(edges[::2], edges[1::2], strict=False))


def copula_axis(symmetry: Symmetry, interaction: Interaction, j: int) -> Axis:
    split = split_of(symmetry, interaction, j)
    if isinstance(split, ValueSplit):
        return Axis(*split.on_copula(), axis(shortened(split.variable.name), range=[0, 1]), split)
    title = f"{shortened(split.variable.name)}, {split.ranks.measure}"
    made = Axis(*split.on_copula(), axis(title, range=[0, 1], dtick=0.25))
    description = symmetry.design.description
    if (
        split.variable.kind != "ordered"
        or description.strata
        or not symmetry.design.sampler.ranks_afresh
    ):
        return made
    codes = split.variable.values
    present = np.unique(codes)
    starts = pd.Series(made.positions).groupby(codes).min().to_numpy()
    return replace(
        made,
        layout=axis(shortened(split.variable.name), range=[0, 1]),
        labels=tuple(split.variable.categories[k] for k in present),
        borders=np.append(starts, 1),
    )


def original_axis(
    symmetry: Symmetry, interaction: Interaction, j: int, rows: Ints, log: bool = False
) -> Axis:
    """For the rows of one stratum. On a log axis, places are logarithms."""
    split = split_of(symmetry, interaction, j)
    (values, layout), order = _on_scale(split.variable, log), split.in_order(rows)
    positions = np.full(split.n, np.nan)
    positions[order], spanned, cuts, first_sign = split.in_units(values, order)
    low, high = (float(end(np.concatenate([values, spanned]))) for end in (np.min, np.max))
    groups = split if isinstance(split, ValueSplit) else None
    padding = 0 if groups else _PADDING * (high - low)
    low, high = low - padding, high + padding
    edges = np.concatenate([[low], np.clip(cuts, low, high), [high]])
    return _finished(Axis(positions, edges, first_sign, layout, groups, values), split.variable)


def value_axis(variable: Variable, log: bool = False, spread: bool = False) -> Axis:
    """An axis without cuts. With `spread`, rows that share one of a few values are moved apart."""
    values, layout = _on_scale(variable, log)
    positions, distinct = values, np.unique(values)
    if spread and 1 < len(distinct) <= min(_FEW_VALUES, len(values) / 3):
        positions = values + _SPREAD * np.diff(distinct).min() * (scattered(len(values)) - 0.5)
    low, high = positions.min(), positions.max()
    padding = _PADDING * (high - low) or 0.5
    edges = np.array([low - padding, high + padding])
    if variable.categories:
        edges = np.array([-0.5, len(variable.categories) - 0.5])
    return _finished(Axis(positions, edges, 1, layout, values=values), variable)


def _finished(made: Axis, variable: Variable) -> Axis:
    """With its range, and with a band for each of the variable's labels."""
    is_log = made.layout.get("type") == "log"
    made = replace(
        made,
        layout=made.layout | {"range": made.edges[[0, -1]].tolist() if is_log else made.ends()},
    )
    if made.groups or not variable.categories:
        return made
    borders = np.arange(len(variable.categories) + 1) - 0.5
    return replace(made, labels=variable.categories, borders=borders)


def places_of(variable: Variable, values: Floats, log: bool = False) -> Floats:
    """Where further values lie on the variable's axis. An infinite one stays so."""
    if log:
        return np.asarray(np.log10(np.maximum(values, 1e-300)))
    values = np.asarray(values, dtype=float)
    keeps_infinity = np.isinf(values) & np.isfinite(variable.values.astype(float)).all()
    within = np.clip(values, variable.values.min(), variable.values.max())
    places = coordinates(replace(variable, values=np.append(variable.values, within)))[0]
    return np.where(keeps_infinity, values, places[len(variable.values) :])


def can_be_logged(variable: Variable, values: Floats) -> bool:
    return variable.kind == "number" and bool(values.min() > 1e-300 and values.max() < 1e300)


def scattered(n: int, seed: int = 0) -> Floats:
    """The same numbers from 0 to 1 each time, which follow no order of the rows."""
    return stream(seed).random(n)


def _on_scale(variable: Variable, log: bool) -> tuple[Floats, Spec]:
    if not log:
        return coordinates(variable)
    values = np.log10(variable.values.astype(float))
    layout = axis(f"{shortened(variable.name)}, log scale", type="log")
    return values, layout | _log_ticks(values.min(), values.max())


def coordinates(variable: Variable) -> tuple[Floats, Spec]:
    """Numbers in the variable's own units, or milliseconds for dates and times, and their axis."""
    values, name = variable.values.astype(float), shortened(variable.name)
    if variable.categories:
        ticks = [plain(shortened(label, 20)) for label in variable.categories]
        return values, axis(name, tickvals=list(range(len(ticks))), ticktext=ticks)
    if variable.unit == "ns":
        values /= 1000
    if variable.kind == "duration":
        longest = np.abs(values).max()
        unit, size = next((u for u in _DURATION_UNITS if longest >= 3 * u[1]), _DURATION_UNITS[-1])
        return values / size, axis(f"{name} ({unit})")
    if variable.kind == "time":
        ticks_of_day = {"tickformat": "%H:%M", "tickformatstops": _TIME_FORMATS}
        return values / 1000, axis(name, type="date", **ticks_of_day)
    if variable.kind == "date":
        # One offset for the whole column: a change of clocks must not reorder rows.
        offset = variable.original(variable.values[0]).utcoffset() or pd.Timedelta(0)
        return values / 1000 + 1000 * offset.total_seconds(), axis(name, type="date")
    finite = values[np.isfinite(values)]
    if len(finite) == len(values):
        return values, axis(name, **_whole_ticks(values))
    low, high = (finite.min(), finite.max()) if finite.size else (0, 0)
    step = 0.1 * (high - low or 1)
    return np.clip(values, low - step, high + step), axis(f"{name} (∞ at the edge)")


def _whole_ticks(values: Floats) -> Spec:
    """A year is not 2,008.5: four digits go ungrouped, and whole numbers get whole ticks."""
    low, high = float(values.min()), float(values.max())
    ticks: Spec = {"separatethousands": max(-low, high) >= 10_000}
    return ticks | ({"dtick": 1} if high - low < 8 and not (values % 1).any() else {})


def _log_ticks(low: float, high: float) -> Spec:
    """Plotly would label the ticks between two powers of ten with bare digits."""
    if high - low < 0.7:
        return {}
    steps = [1, 2, 5] if high - low < 2.5 else [1]
    powers = range(math.floor(low), math.ceil(high) + 1, 1 + int(high - low) // 6)
    ticks = [float(f"{step}e{power}") for power in powers for step in steps]
    return {"tickvals": ticks, "ticktext": [number(tick) for tick in ticks]}
