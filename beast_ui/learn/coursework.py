"""What a student has done in Learn. It is saved with the workspace, and is in no project."""

from dataclasses import dataclass, field, replace

_KEPT_SKETCHES = 20


@dataclass(frozen=True)
class Sketch:
    """All that the sandbox shows."""

    points: str = ""  # as `sandbox/points.py` packs them
    depth: int = 3
    threshold: float | None = None  # None follows the number of points


@dataclass(frozen=True)
class Solution:
    """The latest sketch that met a challenge."""

    points: str
    account: str  # the task, and what the check said


@dataclass(frozen=True)
class Coursework:
    code: str = ""
    # Every try, by "code/lesson/question". So a slip in the code loses no answers.
    tries: dict[str, tuple[str, ...]] = field(default_factory=dict)
    met: dict[str, Solution] = field(default_factory=dict)  # by challenge
    sketches: tuple[Sketch, ...] = ()  # of all tabs, the latest last. Undo goes back through them

    def tries_at(self, lesson: str, question: str) -> tuple[str, ...]:
        return self.tries.get(self._key(lesson, question), ())

    def with_try(self, lesson: str, question: str, typed: str) -> "Coursework":
        """The same answer twice in a row is one try."""
        before = self.tries_at(lesson, question)
        if before[-1:] == (typed,):
            return self
        return replace(self, tries=self.tries | {self._key(lesson, question): (*before, typed)})

    def with_code(self, code: str) -> "Coursework":
        return replace(self, code=" ".join(code.split()))

    def with_sketch(self, sketch: Sketch) -> "Coursework":
        others = [other for other in self.sketches if other.points != sketch.points]
        return replace(self, sketches=(*others, sketch)[-_KEPT_SKETCHES:])

    def with_met(self, challenge: str, solution: Solution) -> "Coursework":
        return replace(self, met=self.met | {challenge: solution})

    def joined(self, other: "Coursework") -> "Coursework":
        tries, met = other.tries | self.tries, other.met | self.met
        return Coursework(self.code or other.code, tries, met, self.sketches or other.sketches)

    def _key(self, lesson: str, question: str) -> str:
        return f"{self.code.casefold()}/{lesson}/{question}"
