"""The rows as markers: which are drawn, their colours and their hover text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from plotly.colors import sample_colorscale

from beast_core._batches import stream
from beast_core._curve.of_result import in_own_units
from beast_core._design.design import Design
from beast_core._errors import InputError
from beast_core._sample.sample import Sample
from beast_core._sample.variable import Variable, column_kind
from beast_core._types import Bools, Data, Floats, Ints
from beast_core.figures import style
from beast_core.figures.style import Spec, plain, shortened
from beast_core.limits import MAX_CATEGORIES

MAX_POINTS = 3_000
_RARE, _MOST_RARE = 500, 1_000  # rows of one rare value, and of all together
_MOST_APART, _CELLS = 600, 30  # rows that lie apart, in a grid of so many cells along each variable
_SIZES = (2, 24)  # pixels, between which a weighted row's marker lies
_FEW_MARKED, _MARKED_SIZE = 100, 8  # rows that small markers would hide, and their pixels
_SCALE_STEPS = 24
# These take longer than the rest of a plot, and are the same for every pattern.
_DRAWN: WeakKeyDictionary[Design, tuple[Bools, dict[str, list[str]]]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Marks:
    """Rows that share a look, and its name in the legend, if it has one."""

    rows: Bools
    marker: Spec
    name: str | None = None


class Points:
    def __init__(
        self, design: Design, labels: Data, marks: list[Marks], layout: Spec | None = None
    ) -> None:
        """`layout` is what the marks need of a figure."""
        self._sample, self._marks, self.layout = design.sample, marks, layout or {}
        self._labels = None if labels is None else used_rows(design.sample, labels, "labels")
        self._named: set[int] = set()
        self.unit = design.description.unit
        if design not in _DRAWN:
            variables = [in_own_units(design, j) for j in range(len(design.ranks))]
            drawn = _to_draw(variables)
            shown = {
                v.name: [v.show(value, 5) for value in v.values[drawn].tolist()] for v in variables
            }
            _DRAWN[design] = drawn, shown
        self.drawn, self._values = _DRAWN[design]
        self.size = float(np.clip(100 / np.sqrt(self.drawn.sum()), 3, 8))

    @cached_property
    def numbers(self) -> Ints:
        """Each drawn row's position among those."""
        return np.cumsum(self.drawn) - 1

    def described(self) -> Spec:
        """The drawn rows' positions in the input, names, values and relative widths."""
        rows, weights = np.flatnonzero(self.drawn), self._sample.weights
        return {
            "positions": self._sample.rows[rows],
            "names": self._names(rows),
            "values": {
                shortened(name): list(map(shortened, texts)) for name, texts in self._values.items()
            },
            "scales": None if weights is None else np.sqrt(weights[rows]).round(2),
        }

    def colours(self) -> tuple[list[str], Ints]:
        """Some colours, and which of them each drawn row has."""
        colours: list[str] = []
        numbers = np.zeros(self.drawn.sum(), dtype=np.int64)
        for marks in self._marks:
            chosen, colour = marks.rows[self.drawn], marks.marker["color"]
            numbers[chosen] = len(colours)
            if isinstance(colour, np.ndarray):
                numbers[chosen] += ((_SCALE_STEPS - 1) * colour[self.drawn][chosen]).astype(int)
                colours += sample_colorscale("Viridis", _SCALE_STEPS)
            else:
                colours.append(colour)
        return colours, numbers

    def keys(self) -> list[Spec]:
        """The legend of the colours, with names as Plotly's text."""
        entries = [(m.name, m.marker["color"]) for m in self._marks if m.name and m.rows.any()]
        if scale := self.layout.get("coloraxis"):
            entries[:0] = zip(
                scale["colorbar"]["ticktext"], sample_colorscale("Viridis", 3), strict=True
            )
        return [{"name": name, "colour": colour, "shape": "dot"} for name, colour in entries]

    def start_figure(self) -> None:
        """Each figure's legend names a colour once, however many panels show it."""
        self._named = set()

    def traces(self, rows: Ints, x: Floats, y: Floats, size: float | None = None) -> list[Spec]:
        size = size or self.size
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
        return f"Drawn: {MAX_POINTS:,} of {self._sample.n:,} rows, with all rare ones."

    def _names(self, rows: Ints) -> list[str]:
        kind = "Row" if self._sample.stand_ins is None else "Mean of rows such as"
        names = [f"{kind} {position + 1:,}" for position in self._sample.rows[rows].tolist()]
        if self._labels is not None:
            given = self._labels.iloc[rows]
            names = [n if pd.isna(g) else str(g) for n, g in zip(names, given, strict=True)]
        return list(map(shortened, names))

    def _hover(self, rows: Ints) -> list[str]:
        lines = [[f"<b>{plain(name)}</b>" for name in self._names(rows)]]
        for name, texts in self._values.items():
            start = f"<br>{plain(shortened(name))}: "
            lines.append([start + plain(shortened(texts[k])) for k in self.numbers[rows].tolist()])
        return list(map("".join, zip(*lines, strict=True)))


def _to_draw(variables: Sequence[Variable]) -> Bools:
    """The rows of rare values and those that lie apart, and then others at random."""
    n = len(variables[0].values)
    if n <= MAX_POINTS:
        return np.ones(n, dtype=bool)
    order, cells = stream(0).permutation(n), np.zeros(n, dtype=np.int64)
    rarity = np.full(n, n)
    for variable in variables:
        smaller = variable.smaller()
        counts = np.bincount(smaller)
        codes = smaller
        if np.count_nonzero(counts) <= MAX_CATEGORIES:
            rarity = np.minimum(rarity, counts[smaller])
        else:
            codes = _even_steps(variable)
        cells = pd.factorize(cells * n + codes)[0]
    is_kept = np.zeros(n, dtype=bool)
    for sizes, most_each, most in (
        (rarity, _RARE, _MOST_RARE),
        (np.bincount(cells)[cells], _CELLS, _MOST_APART),
    ):
        rare = order[sizes[order] <= most_each]
        is_kept[rare[np.argsort(sizes[rare], kind="stable")[:most]]] = True
    is_kept[order[~is_kept[order]][: MAX_POINTS - is_kept.sum()]] = True
    return is_kept


def _even_steps(variable: Variable) -> Ints:
    values = np.clip(variable.values.astype(float), -1e300, 1e300)
    return np.asarray(_CELLS * (values - values.min()) / (np.ptp(values) or 1)).astype(np.int64)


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
    codes, values = pd.factorize(column, sort=kind is not None)
    names = [shortened(str(value), 24) for value in values]
    if kind != "category" and column.name is not None:  # "yes" or "4" does not speak for itself
        names = [f"{shortened(str(column.name), 16)}: {name}" for name in names]
    common = np.argsort(-np.bincount(codes[present]), kind="stable")
    named = common if len(common) <= len(style.PALETTE) else common[: len(style.PALETTE) - 1]
    groups = [(codes == code, plain(names[code])) for code in np.sort(named)]
    if len(groups) == 2:
        return [*_one_against_another(*(groups[code] for code in common)), missing], {}
    groups.append((present & ~np.isin(codes, named), "other"))
    looks = zip(groups, style.PALETTE, style.SYMBOLS, strict=False)
    return [*(Marks(r, {"color": c, "symbol": s}, name) for (r, name), c, s in looks), missing], {}


def _one_against_another(usual: tuple[Bools, str], rarer: tuple[Bools, str]) -> list[Marks]:
    """Each is some rows and their name. The rarer stand out, as a selection does on screen."""
    look: Spec = {"color": style.HIGHLIGHT, "symbol": "diamond"}
    if rarer[0].sum() <= _FEW_MARKED:
        look["size"] = _MARKED_SIZE
    return [Marks(usual[0], {"color": style.NEUTRAL}, usual[1]), Marks(rarer[0], look, rarer[1])]
