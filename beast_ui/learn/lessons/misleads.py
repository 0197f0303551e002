"""Lesson 8: six ways to a false finding, and the remedy for each."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import plotly.graph_objects as go

from beast_core import Plan
from beast_ui.jobs import Progress, run_job
from beast_ui.learn.maths import traps
from beast_ui.learn.maths.comparison import LEVEL
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.maths.traps import NullStudy
from beast_ui.learn.pictures import clouds, studies
from beast_ui.learn.stage import Stage
from beast_ui.state import stored

_BATCH = 100
_MOST = 1_000


@dataclass(frozen=True)
class _Tally:
    count: int = 0
    remedy: bool = False


def confounder(stage: Stage) -> None:
    def picture(study: NullStudy, title: str, remedy: bool) -> go.Figure:
        points, heat = study.points, study.design["adjust"]
        names = ["Ice creams sold", "Swimmers"]
        if remedy:
            lines = (np.polyval(np.polyfit(heat, v, 1), heat) for v in (points.x, points.y))
            points = Cloud(points.x - next(lines), points.y - next(lines))
            names = [f"{name}, less expected" for name in names]
        return studies.halves(title, points, heat, [*names, "Cool days", "Warm days"])

    _play(stage, "confounder", picture, ("Unadjusted", "Adjusted"))


def repeats(stage: Stage) -> None:
    def picture(study: NullStudy, title: str, remedy: bool) -> go.Figure:
        points, names = study.points, ["Pulse", "Hours of sleep"]
        if remedy:
            points = Cloud(*(v.reshape(-1, traps.VISITS).mean(1) for v in (points.x, points.y)))
            names = [f"{name}, a person's mean" for name in names]
        return clouds.scatter(points, title, names)

    _play(stage, "repeats", picture, ("As rows", "As people"))


def walks(stage: Stage) -> None:
    def picture(study: NullStudy, title: str, remedy: bool) -> go.Figure:
        points = study.points
        if remedy:
            points = Cloud(np.diff(points.x), np.diff(points.y))
        return studies.over_time(title, points, "Change to the next day" if remedy else "Price")

    _play(stage, "walks", picture, ("As rows", "As a series"))


def places(stage: Stage) -> None:
    def picture(study: NullStudy, title: str, remedy: bool) -> go.Figure:
        spots, (acidity, crop) = Cloud(*study.design["place"].T), (study.points.x, study.points.y)
        names = ["East", "North", "Mild soil", "Acid soil"]
        sizes = 5 + 12 * crop.argsort().argsort() / len(crop)
        return studies.halves(f"{title} (size: yield)", spots, acidity, names, sizes)

    _play(stage, "places", picture, ("As rows", "As places"))


def survey(stage: Stage) -> None:
    def picture(study: NullStudy, title: str, remedy: bool) -> go.Figure:
        sizes = 5 * np.sqrt(study.design["weights"]) if remedy else 6
        return clouds.scatter(study.points, title, ["Income, as a score", "Trust"], sizes=sizes)

    _play(stage, "survey", picture, ("Unweighted", "Weighted"))


def knobs(stage: Stage) -> None:
    def picture(study: NullStudy, title: str, remedy: bool) -> go.Figure:
        return studies.settings(title, traps.settings_tried(study), LEVEL)

    _play(stage, "knobs", picture, ("Best of 16", "Adaptive BEAST"))


def _play(
    stage: Stage,
    trap: str,
    picture: Callable[[NullStudy, str, bool], go.Figure],
    ways: tuple[str, str],
) -> None:
    """The p-values of all studies beside one of them, tested in the first way, then the second."""
    tally = _show_buttons(stage, trap)
    number = stage.slider("Look at study", 1, _BATCH, 1, 1, "Each study has new random data.")
    wrong, right = _run(trap, tally)
    p = traps.pvalue(trap, number, tally.remedy)
    title = f"{ways[tally.remedy]}: p {'≤' if p <= 1 / (traps.N_RESAMPLES + 1) else '='} {p:.2f}"
    stage.show(
        studies.pvalue_bands(dict(zip(ways, (wrong, right), strict=True)), LEVEL),
        picture(traps.study(trap, number), title, tally.remedy),
    )
    stage.say(
        "remedy" if right else "usual" if wrong else "start",
        count=f"{tally.count:,}",
        before=_rate(wrong),
        after=_rate(right),
    )
    if right:
        low, high = traps.usual_range(tally.count, LEVEL)
        stage.say("chance", low=_percent(low), high=_percent(high))


def _show_buttons(stage: Stage, trap: str) -> _Tally:
    tallies: dict[str, _Tally] = stored("learn.studies", dict)
    tally, buttons = tallies.get(trap, _Tally()), stage.buttons()
    run = f"Run {_BATCH} {'more' if tally.count else 'studies'}"
    more = replace(tally, count=min(tally.count + _BATCH, _MOST))
    mended = replace(tally, remedy=tally.count > 0)
    for key, label, then, help in (
        ("run", run, more, f"Draw new data and test them, up to {_MOST:,} times."),
        ("remedy", "Apply the remedy", mended, "Test the same studies again, in the right way."),
        ("again", "Start again", _Tally(), "Forget the studies."),
    ):
        store = partial(tallies.update, {trap: then})
        buttons.button(label, f"learn-{key}", help, store, disabled=then == tally)
    return tally


def _run(trap: str, tally: _Tally) -> tuple[list[float], list[float]]:
    """The p-values without the remedy and with it. A click stops the work, and loses none."""

    def work(progress: Progress) -> tuple[list[float], list[float]]:
        wrong, right = [], []
        for number in range(1, tally.count + 1):
            progress(number, tally.count)
            wrong.append(traps.pvalue(trap, number, False))
            if tally.remedy:
                right.append(traps.pvalue(trap, number, True))
        return wrong, right

    found = run_job("learn.studies", (trap, tally), lambda _: Plan(0, work), "the studies")
    return found or ([], [])


def _rate(pvalues: list[float]) -> str:
    return _percent(sum(p <= LEVEL for p in pvalues) / max(len(pvalues), 1))


def _percent(share: float) -> str:
    return f"{round(100 * share, 1):g}%"
