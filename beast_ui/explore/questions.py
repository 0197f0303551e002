"""The questions that Explore asks. Their keys are link parameters, and must never change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

Names: TypeAlias = tuple[str, ...]


@dataclass(frozen=True)
class VariableBox:
    label: str
    several: bool = False


@dataclass(frozen=True)
class QuestionForm:
    title: str
    asks: str
    sides: tuple[VariableBox, ...]  # x, and perhaps y
    option: str = "adjust"  # what else it takes: "adjust", "distribution", "centre" or nothing
    groups: Callable[[Names, Names], list[Names]] = lambda x, y: [x, y]
    fewest: int = 2  # variables
    advice: str = "Choose a variable for each side in the sidebar."
    is_change: bool = False  # whether its one group is y − x, which is tested for symmetry about 0
    finding: str = ""  # a finding's title, with the fields x, y and centre
    usual_test: str | None = None  # for one column, by its name in `other_tests`

    def divide(self, names: Names) -> tuple[Names, Names]:
        """As many of these variables as it takes, on its sides."""
        if len(self.sides) == 1 or len(names) < 2:
            return names, ()
        return names[:-1] if self.sides[0].several else names[-2:-1], names[-1:]

    def takes(self, x: Names, y: Names) -> bool:
        room = [len(set(n)) if s.several else 1 for s, n in zip(self.sides, (x, y), strict=False)]
        return all(len(names) <= most for names, most in zip((x, y), [*room, 0], strict=False))


QUESTIONS = {
    "pair": QuestionForm(
        "Two variables",
        "are they independent?",
        (VariableBox("Variable x"), VariableBox("Variable y")),
    ),
    "response": QuestionForm(
        "Predictors and a response",
        "does the response depend on the predictors together?",
        (VariableBox("Predictors", several=True), VariableBox("Response")),
    ),
    "sets": QuestionForm(
        "Two sets of variables",
        "does one set depend on the other?",
        (VariableBox("First set", several=True), VariableBox("Second set", several=True)),
    ),
    "mutual": QuestionForm(
        "Mutual independence",
        "is there any dependence among them?",
        (VariableBox("Variables", several=True),),
        groups=lambda x, y: [(name,) for name in x],
        advice="Choose two or more variables in the sidebar.",
    ),
    "fit": QuestionForm(
        "Fit to a distribution",
        "do they follow a distribution, such as the normal?",
        (VariableBox("Variables", several=True),),
        option="distribution",
        groups=lambda x, y: [x],
        fewest=1,
        advice="Choose one or more variables in the sidebar.",
    ),
    "symmetry": QuestionForm(
        "Symmetry about a point",
        "is each value as likely as its mirror image?",
        (VariableBox("Variables", several=True),),
        option="centre",
        groups=lambda x, y: [x],
        fewest=1,
        advice="Choose one or more variables in the sidebar.",
        finding="{x}, symmetry about {centre}",
        usual_test="wilcoxon",
    ),
    "change": QuestionForm(
        "Did it change?",
        "is a rise from before to after as likely as a fall of the same size?",
        (VariableBox("Before"), VariableBox("After")),
        option="",
        groups=lambda x, y: [x + y],
        is_change=True,
        finding="Change from {x} to {y}",
        usual_test="wilcoxon",
    ),
}
