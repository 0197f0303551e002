"""The lessons' text, read from assets/lessons: one file per lesson, in the order of their names."""

from dataclasses import dataclass, field
from functools import cache

import msgspec

from beast_ui.paths import ASSETS

SANDBOX, EXERCISE = "sandbox", "exercise"  # a lesson's slug, and each other lesson's last step


@dataclass(frozen=True)
class ExerciseTask:
    """One question of an exercise. Its texts may use the fields of the exercise's text."""

    ask: str
    method: str  # said of a wrong answer that is none of the slips
    slips: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class LessonStep:
    name: str
    text: str  # may use the fields of the readings
    mathematics: str = ""
    # Sentences about the picture, with fields for its numbers.
    readings: dict[str, str] = field(default_factory=dict)
    tasks: dict[str, ExerciseTask] = field(default_factory=dict)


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
    title: str
    idea: str
    steps: dict[str, LessonStep]
    prediction: Prediction | None = None

    @property
    def label(self) -> str:
        number = list(lessons()).index(self.slug) + 1
        return self.title if self.slug == SANDBOX else f"{number} · {self.title}"


@cache
def lessons() -> dict[str, Lesson]:
    files = sorted((ASSETS / "lessons").glob("*.toml"))
    found = (msgspec.toml.decode(file.read_bytes(), type=Lesson) for file in files)
    return {lesson.slug: lesson for lesson in found}
