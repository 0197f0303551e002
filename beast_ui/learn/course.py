"""The lessons' text, read from assets/lessons: one file per lesson, in the order of their names."""

import tomllib
from dataclasses import dataclass
from functools import cache

from beast_ui.paths import ASSETS


@dataclass(frozen=True)
class Step:
    name: str
    text: str  # may use the fields of the readings
    mathematics: str
    readings: dict[str, str]  # sentences about the picture, with fields for its numbers


@dataclass(frozen=True)
class Prediction:
    """Asked beside a lesson's first picture, which must not give the answer away."""

    question: str
    options: list[str]
    answer: str
    explanation: str


@dataclass(frozen=True)
class Lesson:
    slug: str  # people bookmark it, so it never changes
    number: int
    title: str
    idea: str
    prediction: Prediction
    steps: dict[str, Step]


@cache
def lessons() -> dict[str, Lesson]:
    found = {}
    for number, path in enumerate(sorted((ASSETS / "lessons").glob("*.toml")), 1):
        fields = tomllib.loads(path.read_text(encoding="utf-8"))
        prediction = Prediction(**fields.pop("prediction"))
        steps = {key: Step(**step) for key, step in fields.pop("steps").items()}
        found[fields["slug"]] = Lesson(number=number, prediction=prediction, steps=steps, **fields)
    return found
