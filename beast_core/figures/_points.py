"""The rows as markers: which are drawn, their colours and their hover text."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from beast_core._batches import stream
from beast_core._errors import InputError
from beast_core._sample.sample import Sample
from beast_core._sample.variable import column_kind
from beast_core._types import Bools, Data, Floats, Ints
from beast_core.figures import style
from beast_core.figures.style import Spec, plain, shortened

MAX_POINTS = 3_000
# Writing the values takes longer than the rest of a plot, and every shading shows the same.
_VALUES: WeakKeyDictionary[Sample, dict[int, str]] = WeakKeyDictionary()

_SIZES = (2, 24)  # pixels, between which a weighted row's marker lies


@dataclass(frozen=True, eq=False)
class Marks:
    """Rows that share a look, and its name in the legend, if it has one."""

    rows: Bools
    marker: Spec
    name: str | None = None


class Points:
    def __init__(self, sample: Sample, labels: Data, marks: list[Marks]) -> None:
        self._sample, self._marks = sample, marks
        self._labels = None if labels is None else used_rows(sample, labels, "labels")
        self._named: set[int] = set()
        self.drawn = np.ones(sample.n, dtype=bool)
        if sample.n > MAX_POINTS:
            self.drawn[:] = False
            self.drawn[stream(0).choice(sample.n, MAX_POINTS, replace=False)] = True

    def traces(self, rows: Ints, x: Floats, y: Floats, size: float | None = None) -> list[Spec]:
        size = size or float(np.clip(100 / np.sqrt(self.drawn.sum()), 3, 8))
        traces = []
        for k, marks in enumerate(self._marks):
            chosen = rows[self.drawn[rows] & marks.rows[rows]]
            if not chosen.size:
                continue
            marker: Spec = {"size": size} | marks.marker
            if (weights := self._sample.weights) is not None:
                marker["size"] = (marker["size"] * np.sqrt(weights[chosen])).clip(*_SIZES).round(1)
                marker.setdefault("line", {"width": 0})  # Plotly outlines markers of several sizes
            if isinstance(marker["color"], np.ndarray):
                marker["color"] = marker["color"][chosen]
            else:
                marker["color"] = style.translucent(marker["color"], 0.85)
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "x": x[chosen],
                    "y": y[chosen],
                    "customdata": self._sample.rows[chosen],
                    "text": self._hover(chosen),
                    "hoverinfo": "text",
                    "marker": marker,
                    "name": marks.name or "",
                    "legendgroup": str(k),
                    "showlegend": marks.name is not None and k not in self._named,
                    "cliponaxis": False,
                }
            )
            self._named.add(k)
        return traces

    def sampling_note(self) -> str | None:
        if self.drawn.all():
            return None
        return f"Drawn: a random {MAX_POINTS:,} of {self._sample.n:,} rows."

    def _hover(self, rows: Ints) -> list[str]:
        sample = self._sample
        kind = "Row" if sample.stand_ins is None else "Mean of rows such as"
        names = [f"{kind} {position + 1:,}" for position in sample.rows[rows].tolist()]
        if self._labels is not None:
            given = self._labels.iloc[rows]
            names = [n if pd.isna(g) else str(g) for n, g in zip(names, given, strict=True)]
        if (values := _VALUES.get(sample)) is None:
            values = _VALUES[sample] = _values_as_text(sample, np.flatnonzero(self.drawn))
        return [
            f"<b>{plain(shortened(name))}</b>{values[row]}"
            for name, row in zip(names, rows.tolist(), strict=True)
        ]


def _values_as_text(sample: Sample, rows: Ints) -> dict[int, str]:
    lines = []
    for variable in sample.variables:
        name = plain(shortened(variable.name))
        shown = (variable.show(value, 5) for value in variable.values[rows].tolist())
        lines.append([f"<br>{name}: {plain(shortened(value))}" for value in shown])
    return dict(zip(rows.tolist(), map("".join, zip(*lines, strict=True)), strict=True))


def used_rows(sample: Sample, column: Data, argument: str) -> pd.Series:
    if np.ndim(column) != 1 or len(column) != len(sample.index):
        raise InputError(f"{argument} needs one value for each of the {len(sample.index):,} rows.")
    values = pd.Series(column).reset_index(drop=True)
    if sample.stand_ins is None:
        return values.iloc[sample.rows]
    # A point that is a subject or a period has its rows' mean, or else their commonest value.
    if column_kind(values) in ("number", "date", "duration"):
        return values.groupby(sample.stand_ins).mean().reindex(sample.rows)
    pairs = pd.DataFrame({"point": sample.stand_ins, "value": values}).value_counts().reset_index()
    commonest = pairs.drop_duplicates("point").set_index("point")["value"]
    return pd.Series(commonest.reindex(sample.rows), name=values.name)


def sign_marks(signs: Ints) -> list[Marks]:
    return [Marks(signs > 0, {"color": style.NEUTRAL}), Marks(signs < 0, {"color": style.ACCENT})]


def colour_marks(column: pd.Series) -> tuple[list[Marks], Spec]:
    """A scale for many ordered values, else a colour and a symbol each; and the layout to add."""
    present, kind = column.notna().to_numpy(), column_kind(column)
    missing = Marks(~present, {"color": style.NEUTRAL, "symbol": "circle-open"}, "missing")
    if kind not in (None, "ordered", "binary", "category") and column.nunique() > len(
        style.PALETTE
    ):
        # Colour by rank, like the test: one outlier must not wash out the rest.
        ranks = column.rank(pct=True).to_numpy(float, na_value=np.nan)
        ordered = column.dropna().sort_values()
        ticks = [ordered.iloc[k] for k in (0, len(ordered) // 2, -1)]
        bar = {
            "title": {"text": plain(shortened(str(column.name or ""), 40)), "side": "right"},
            "tickvals": [0, 0.5, 1],
            "ticktext": [f"{tick:.3g}" if kind == "number" else str(tick)[:10] for tick in ticks],
            "thickness": 10,
            "outlinewidth": 0,
        }
        scale = {"colorscale": "Viridis", "cmin": 0, "cmax": 1, "colorbar": bar}
        marks = Marks(present, {"color": ranks, "coloraxis": "coloraxis"})
        return [marks, missing], {"coloraxis": scale}
    codes, values = pd.factorize(column)
    common = np.argsort(-np.bincount(codes[present]), kind="stable")
    named = common if len(common) <= len(style.PALETTE) else common[: len(style.PALETTE) - 1]
    groups = [(codes == code, plain(shortened(str(values[code]), 24))) for code in np.sort(named)]
    groups.append((present & ~np.isin(codes, named), "other"))
    looks = zip(groups, style.PALETTE, style.SYMBOLS, strict=False)
    return [*(Marks(r, {"color": c, "symbol": s}, name) for (r, name), c, s in looks), missing], {}
