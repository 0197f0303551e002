"""Small multiples: one, two or four panels in a figure."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from beast_core.figures._groups import label_room
from beast_core.figures.style import Spec, figure_spec, plain, roomy

MAX_PANELS = 4


@dataclass(frozen=True)
class Panel:
    title: str
    x: Spec
    y: Spec
    traces: Sequence[Spec]
    shapes: Sequence[Spec] = field(default_factory=list)


def panel_spec(panels: Sequence[Panel], square: bool, footnote: str | None, **layout: Any) -> Spec:
    columns, lines = min(len(panels), 2), (len(panels) + 1) // 2
    traces: list[Spec] = []
    shapes: list[Spec] = []
    annotations: list[Spec] = []
    for k, panel in enumerate(panels):
        x, y = (f"{letter}{k + 1 if k else ''}" for letter in "xy")
        line, column = divmod(k, 2)
        across = [[0, 1]] if columns == 1 else [[0, 0.46], [0.54, 1]]
        down = [[0, 1]] if lines == 1 else [[0.58, 1], [0, 0.42]]
        x_axis = panel.x | {"domain": across[column], "anchor": y, "mirror": True}
        y_axis = panel.y | {"domain": down[line], "anchor": x, "mirror": True}
        if column:
            y_axis |= {"title": None, "showticklabels": False}
        if columns > 1:  # their titles would run into each other, so they share one
            x_axis |= {"title": None}
        if square:
            x_axis |= {"constrain": "domain"} | ({"dtick": 0.5} if columns > 1 else {})
            y_axis |= {"constrain": "domain", "scaleanchor": x}
        layout |= {f"xaxis{x[1:]}": x_axis, f"yaxis{y[1:]}": y_axis}
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in panel.traces]
        shapes += [shape | {"xref": x, "yref": y} for shape in panel.shapes]
        if panel.title:
            place = {"xref": f"{x} domain", "yref": f"{y} domain", "x": 0.5, "y": 1}
            annotations.append(_text(plain(panel.title, 18 if columns > 1 else 44)) | place)
    bottom = 66 + 15 * footnote.count("<br>") if footnote else 50
    bottom += 18 * panels[-1].x["title"]["text"].count("<br>")
    slanted = label_room(panels[-1].x) if panels[-1].x.get("tickangle") else 0
    wrapped = max((text.count("<br>") for text in panels[-1].x.get("ticktext", ())), default=0)
    ticks = round(max(0.77 * slanted - 8, 15 * wrapped))  # beyond one line of labels
    bottom += ticks
    if columns > 1:
        last = f"y{2 * lines - 1 if lines > 1 else ''} domain"
        place = {
            "xref": "paper",
            "yref": last,
            "x": 0.5,
            "y": 0,
            "yshift": -26 - ticks,
            "yanchor": "top",
        }
        annotations.append(_text(panels[0].x["title"]["text"], 14) | place | {"name": "xaxis"})
    if footnote:
        place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0, "yshift": 2 - bottom}
        annotations.append(_text(footnote) | place | {"name": "footnote"})
    top_row = annotations[: columns * bool(panels[0].title)]
    title_lines = max((a["text"].count("<br>") + 1 for a in top_row), default=0)
    frame = roomy(
        layout.pop("height", 360 if lines == 1 else 480) + ticks,
        left=max(60, 34 + label_room(panels[0].y))
        + 16 * panels[0].y["title"]["text"].count("<br>"),
        right=90 if "coloraxis" in layout else 16,
        bottom=bottom,
        titles=16 * title_lines,
        legend=layout.pop("legend_height", 0),
    )
    return figure_spec(traces, shapes=shapes, annotations=annotations, **frame | layout)


def _text(text: str, size: int = 12) -> Spec:
    return {"text": text, "showarrow": False, "yanchor": "bottom", "font": {"size": size}}
