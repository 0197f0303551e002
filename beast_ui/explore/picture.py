"""The living picture: the patterns, both plots and the selection. `assets/picture.js` draws it."""

from dataclasses import replace
from typing import Any

import streamlit as st

import beast_core as bc
from beast_core import figures, report
from beast_core.formatting import number
from beast_ui import state
from beast_ui.charts import read_assets, to_json
from beast_ui.dataset import digest
from beast_ui.explore import help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.call import Call
from beast_ui.explore.selection import Selection, current_selection
from beast_ui.jobs import kept
from beast_ui.plotly_script import ADDRESS
from beast_ui.state import Writes, peek
from beast_ui.workspace import current
from beast_ui.workspace.views import change_view, shown_view

_KEY, _GRANTED = "explore.picture", "explore.granted"
_MOST_CARDS, _MOST_LISTED = 5, 60
_NO_PATTERN = "No pattern stands out from chance. “All” lists them, to shade the plots by one."
_SCRIPT = read_assets("theme.js", "plot.js", "picture.js")
_PARTS: dict[str, Any] = {
    "html": read_assets("picture.html"),
    "css": read_assets("picture.css"),
    "js": _SCRIPT,
    "isolate_styles": False,  # Plotly puts its styles in the page's head
}


def show_picture(analysis: Analysis) -> Selection | None:
    key = _scenes_key(analysis)
    shown = str(analysis.explanation.interaction) if analysis.is_shaded else ""
    points = kept("points", key, lambda: plots.display(analysis).points())
    selection = current_selection(
        analysis, _wish("selection", analysis.dataset.key, analysis.view.call)
    )
    data = {
        "key": key,
        "test": _test_key(analysis.dataset.key, analysis.view.call),
        "cards": kept("cards", key, lambda: _cards(analysis)),
        "shown": shown,
        "scene": _scene(analysis, shown),
        "points": points,
        "units": report.units_of(analysis.result),
        "log": analysis.view.log,
        "heard": peek(_GRANTED) or {},
        "selected": selection and selection.among(points["positions"]),
        "count": selection and len(selection.positions),
        "who": selection and selection.described(analysis).in_short,
    }
    st.components.v2.component("picture", **_PARTS)(
        key=_KEY,
        data={"json": to_json(data), "plotly": ADDRESS},
        on_pattern_change=lambda: None,
        on_log_change=lambda: None,
        on_selection_change=lambda: None,
    )
    return selection


def send_other_scenes(analysis: Analysis) -> None:
    """After the rest of the first screen, so that a click on a card needs no answer from here."""
    key = _scenes_key(analysis)

    def as_json() -> str:
        labels = [card["label"] for card in kept("cards", key, lambda: _cards(analysis))]
        scenes = {label: _scene(analysis, label) for label in labels}
        return to_json({"key": key, "scenes": scenes, "all": _listed(analysis)})

    data = {"json": kept("other scenes", key, as_json), "is_more": True}
    st.components.v2.component("scenes", js=_SCRIPT)(key="explore.scenes", data=data)


def _test_key(dataset_key: str, call: Call) -> str:
    return digest(repr((dataset_key, call)))


def _scenes_key(analysis: Analysis) -> str:
    view = analysis.view
    return digest(repr((analysis.key, view.level, view.colour, view.log, view.groups)))


def _wish(name: str, dataset_key: str, call: Call) -> dict[str, Any] | None:
    """The browser's latest, unless it was made for another test."""
    wish: dict[str, Any] | None = (peek(_KEY) or {}).get(name)
    return wish if wish and wish["key"] == _test_key(dataset_key, call) else None


def grant_wishes() -> None:
    """In the script and not in a callback, which a later click could stop or overtake."""
    if _times() != (peek(_GRANTED) or {}):
        state.later(_grant)
        state.catch_up()


def _times() -> dict[str, int]:
    return {name: wish["time"] for name, wish in (peek(_KEY) or {}).items() if wish}


def _grant() -> Writes:
    times, granted = _times(), peek(_GRANTED) or {}
    test = current.dataset().key, shown_view().call
    new = {name: _wish(name, *test) for name in times if times[name] != granted.get(name)}
    if wish := new.get("pattern"):
        change_view(interaction=wish["label"])
    if wish := new.get("log"):
        change_view(log=tuple(wish["names"]))
    return {_GRANTED: times}


def _cards(analysis: Analysis) -> list[dict[str, str]]:
    """The significant patterns. If only all together are, the leading one stands for them."""
    leading = analysis.leading
    chosen = leading[leading["adjusted_pvalue"] <= analysis.view.level].head(_MOST_CARDS)
    if chosen.empty:
        chosen = leading.head(1).assign(about="not significant on its own")
    return [
        {
            "label": str(label),
            "title": row["title"],
            "about": row["about"],
            "glyph": figures.glyph(bc.Interaction.from_label(str(label)), analysis.result),
        }
        for label, row in (chosen.iterrows() if analysis.significant else ())
    ]


def _listed(analysis: Analysis) -> list[dict[str, str]]:
    result = analysis.result
    patterns = report.leading_patterns(result, analysis.view.level, _MOST_LISTED)
    listed = []
    for label, row in patterns.iterrows():
        name = ", ".join(
            filter(None, [row["title"], row["about"].removesuffix("other cuts").strip(", ")[:60]])
        )
        pvalue = result.format_pvalue(row["adjusted_pvalue"], "corrected p")
        listed.append({"label": str(label), "text": f"{label}: {name} ({pvalue})"})
    return listed


def _scene(analysis: Analysis, label: str) -> dict[str, Any]:
    """Of this pattern, or of the rows alone if there is no label."""
    scenes: dict[str, dict[str, Any]] = kept("scenes", _scenes_key(analysis), dict)
    if label not in scenes:
        if len(scenes) > 2 * _MOST_CARDS:
            scenes.clear()
        view = replace(analysis.view, interaction=label or None)
        other = Analysis.of(analysis.dataset, view, analysis.result)
        scenes[label] = plots.display(other).scene() | _line(other)
    return scenes[label]


def _line(analysis: Analysis) -> dict[str, Any]:
    result, explanation = analysis.result, analysis.explanation
    statistic = (
        "Statistic",
        number(result.statistic),
        analysis.view.call.method.statistic,
        help.LEARN_STATISTIC,
    )
    sentence, numbers = _NO_PATTERN, [statistic]
    if analysis.is_shaded:
        label, pvalues = str(explanation.interaction), result.interactions["adjusted_pvalue"]
        sentence = report.pattern_sentence(explanation)
        if label not in pvalues.index or not analysis.significant:
            sentence = f"{explanation.significance(analysis.view.level)} {sentence}"
        elif pvalues[label] > analysis.view.level:
            sentence = f"Not significant on its own. {sentence}"
        numbers[:0] = [
            ("Λ", label, help.INTERACTION, help.LEARN_PATTERN),
            ("S", number(explanation.S), help.S, help.LEARN_PATTERN),
            ("Z", number(explanation.Z), help.Z, help.LEARN_Z),
        ]
    keys = "label", "value", "help", "link"
    return {
        "sentence": sentence,
        "figures": [dict(zip(keys, each, strict=True)) for each in numbers],
    }
