"""The sandbox's component. The browser owns the sketch, and tells of it at each release."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any

import streamlit as st

from beast_core import InputError
from beast_core.figures import style
from beast_core.formatting import format_pvalue, listed
from beast_ui import address, state
from beast_ui.address import Parameters, between, one_of
from beast_ui.charts import read_assets, to_json
from beast_ui.dataset import Dataset
from beast_ui.jobs import kept
from beast_ui.learn.coursework import Coursework, Sketch
from beast_ui.learn.maths.from_table import table_sample
from beast_ui.learn.maths.order import masks_in_order, simplest_first
from beast_ui.learn.maths.shapes import draw, trend
from beast_ui.learn.sandbox import points
from beast_ui.learn.sources import explored_pair
from beast_ui.plotly_script import ADDRESS
from beast_ui.workspace import current
from beast_ui.workspace.table import new_id

_KEY, _SHOWN = "sandbox.canvas", "sandbox.shown"
_SHAPE_ROWS, _MOST_OF_MINE = 128, 500
_PARTS: dict[str, Any] = {
    "html": read_assets("sandbox.html"),
    "css": read_assets("picture.css", "sandbox.css"),
    "js": read_assets("theme.js", "plot.js", "easel.js", "sandbox.js"),
    "isolate_styles": False,  # Plotly puts its styles in the page's head
}


def _checked_points(texts: list[str]) -> str:
    points.unpacked(texts[-1])
    return texts[-1]


_PARSERS = {
    "points": _checked_points,
    "depth": one_of(points.DEPTHS),
    "threshold": between(float, 0, 1),
}


@dataclass(frozen=True)
class ShownSketch:
    sketch: Sketch
    edition: str  # the browser gives up its own sketch for one of another edition


def parameters_of(sketch: Sketch) -> Parameters:
    fields = {name: [str(value)] for name, value in asdict(sketch).items() if value is not None}
    return {"lesson": ["sandbox"], "n": _count(sketch.points)} | fields


def _count(packed: str) -> list[str]:
    return [str(len(points.unpacked(packed)))]


def follow_hand_and_link() -> ShownSketch:
    """The address never gets the points, since they may come from the visitor's table."""
    *_, latest = Sketch(ready_made()["Line"]), *current.workspace().coursework.sketches
    shown = state.stored(_SHOWN, lambda: ShownSketch(latest, new_id()))
    if opened := address.opened():
        given = {k: v for k, v in opened.parameters.items() if k not in ("lesson", "step")}
        if given:
            fields = address.parsed(given, _PARSERS)
            stated = given.pop("n", None)
            if stated and stated != _count(fields.get("points", "")):  # the link was cut short
                fields.pop("points", None)
            sketch = replace(Sketch(latest.points), **fields)
            shown = st.session_state[_SHOWN] = ShownSketch(sketch, new_id())
            address.report_unused([name for name in given if name not in fields])
        address.write(opened.parameters)

    told = (state.peek(_KEY) or {}).get("sketch")
    if told and told["edition"] == shown.edition:
        texts = {name: [str(value)] for name, value in told.items()}
        sketch = Sketch(**address.parsed(texts, _PARSERS))
        if sketch != shown.sketch:
            current.change_coursework(Coursework.with_sketch, sketch)
            # A reload must not bring the link's points back.
            address.write({k: st.query_params.get_all(k) for k in ("lesson", "step")})
            shown = st.session_state[_SHOWN] = ShownSketch(sketch, shown.edition)
    return shown


def show_canvas(
    shown: ShownSketch, judge: Callable[[Sketch], str] | None = None, target: str = ""
) -> None:
    """`judge` says how the sketch meets a challenge, and `target` is the Λ to keep on show."""
    data = _constants() | {
        "sketch": asdict(shown.sketch),
        "edition": shown.edition,
        "starts": starts(),
        "earlier": [sketch.points for sketch in current.workspace().coursework.sketches],
        "pvalues": _pvalues(shown.sketch),
        "judgement": judge(shown.sketch) if judge else "",
        "target": target,
    }
    st.components.v2.component("sandbox", **_PARTS)(
        key=_KEY, data={"json": to_json(data), "plotly": ADDRESS}, on_sketch_change=lambda: None
    )


def starts() -> list[dict[str, Any]]:
    """A start without points says in its help why it cannot be used."""
    dataset = current.dataset()
    names = tuple(explored_pair(dataset))
    mine = kept("sandbox.mine", (dataset.key, names), lambda: _my_data(dataset, list(names)))
    shapes = [{"name": name, "points": text, "help": ""} for name, text in ready_made().items()]
    return [{"name": "Clear", "points": "", "help": ""}, *shapes, {"name": "My data"} | mine]


@cache
def ready_made() -> dict[str, str]:
    scenarios = {
        "Parabola": "parabolic",
        "Circle": "circle",
        "Blocks": "checkerboard",
        "Noise": "noise",
    }
    shapes = {"Line": trend(_SHAPE_ROWS)}
    shapes |= {name: draw(scenario, n=_SHAPE_ROWS) for name, scenario in scenarios.items()}
    return {name: points.packed(shape, shape.ranks) for name, shape in shapes.items()}


def _my_data(dataset: Dataset, names: list[str]) -> dict[str, Any]:
    if len(names) < 2:
        return {"points": None, "help": "The table in use has no two columns that can be tested."}
    try:
        sample = table_sample(dataset.frame[names], range(points.FEWEST, _MOST_OF_MINE + 1))
    except InputError as error:
        return {"points": None, "help": error.plain}
    about = f"{dataset.title}: {listed(names)}, as chosen in Explore. {sample.note}"
    return {"points": points.packed(sample.values, sample.ranks), "help": about}


def _pvalues(sketch: Sketch) -> dict[str, str]:
    n = len(points.unpacked(sketch.points))
    if n < points.FEWEST:
        return {}
    found = {"BEAST": points.tested(sketch).format_pvalue()}
    for test in points.other_tests(sketch.points).to_dict("records"):
        title = test["title"] if test["n"] == n else f"{test['title']}, on {test['n']}"
        found[title] = format_pvalue(test["pvalue"], n_resamples=test["n_resamples"] or None)
    return found


@cache
def _constants() -> dict[str, Any]:
    patterns = {
        depth: [
            {"label": str(each), "masks": each.masks, "titles": [each.title(s) for s in (-1, 0, 1)]}
            for each in simplest_first(depth)
        ]
        for depth in points.DEPTHS
    }
    return {
        "frames": [_frame("x", "y"), _frame("x, rank", "y, rank")],
        "patterns": patterns,
        "masks": {depth: masks_in_order(depth)[1:] for depth in points.DEPTHS},
        "look": {"colours": [style.ACCENT, style.NEUTRAL], "shade": style.SHADE},
        "limits": {"fewest": points.FEWEST, "most": points.MOST},
    }


def _frame(*titles: str) -> style.Spec:
    fixed = {"range": [0, 1], "domain": [0, 1], "dtick": 0.5, "mirror": True, "automargin": False}
    x, y = (style.axis(title, **fixed) for title in titles)
    margin = {"l": 46, "r": 8, "t": 10, "b": 40, "pad": 0}
    blank = {"type": "scatter", "x": [None], "y": [None]}  # or Plotly would draw no axes
    return style.figure_spec([blank], xaxis=x, yaxis=y, margin=margin)
