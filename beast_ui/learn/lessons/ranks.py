"""Lesson 1: ranks and the copula."""

from collections.abc import Callable

import numpy as np

from beast_core.formatting import number
from beast_ui.learn.maths import Floats
from beast_ui.learn.maths.shapes import Cloud, draw, trend
from beast_ui.learn.pictures import clouds
from beast_ui.learn.sources import choose_sample
from beast_ui.learn.stage import Stage

_CHANGES: dict[str, Callable[[Floats], Floats]] = {
    "x": np.positive,
    "100x + 500": lambda x: 100 * x + 500,
    "x³": lambda x: x**3,
    "eˣ": np.exp,
    "x²": np.square,
}


def copula(stage: Stage) -> None:
    source = choose_sample(stage, "circle")
    ranks, mine = source.points.copula, source.from_table
    points = mine.values if mine else source.points.skewed()
    help = "At 0% the points lie at their values, and at 100% at their ranks."
    done = stage.slider("From values to ranks", 0, 100, 100, 10, help, format="%d%%")
    marked = int(np.argsort(ranks.x)[7 * len(points) // 8])
    title = "Ranks: the copula" if done == 100 else f"{done}% of the way"
    scale = "rank" if done == 100 else "moved"
    stage.show(
        clouds.scatter(points, "Values", mine.titles if mine else "xy", marked),
        clouds.unit_square(points.towards(ranks, done / 100), title, scale, marked),
    )
    stage.say(x=points.x[marked], rank=ranks.x[marked], n=len(points))


def stretch(stage: Stage) -> None:
    help = "Each x is replaced by this. All but x² keep the order of the values."
    name = stage.choice("Replace x by", {name: name for name in _CHANGES}, "x³", help)
    before = trend()
    after = Cloud(_CHANGES[name](before.x), before.y)
    stage.show(
        clouds.scatter(after, _titled("Values", after), (name, "y")),
        clouds.unit_square(after.copula, _titled("Ranks", after.copula)),
    )
    moved = int((after.copula.x != before.copula.x).sum())
    reading = "start" if name == "x" else "folded" if moved else "usual"
    stage.say(
        reading, moved=moved, n=len(after), before=before.correlation, after=after.correlation
    )


def blind(stage: Stage) -> None:
    circle, unrelated = draw("circle", stage.noise(0.0)).copula, draw("noise").copula
    stage.show(
        clouds.unit_square(circle, _titled("Circle", circle)),
        clouds.unit_square(unrelated, _titled("Independent", unrelated)),
    )
    stage.say()


def _titled(name: str, points: Cloud) -> str:
    return f"{name}: correlation {number(round(points.correlation, 3))}"
