"""Whether a typed answer is right, and else why not."""

from fractions import Fraction

from beast_ui.learn.course import EXERCISE, lessons
from beast_ui.learn.coursework import Coursework
from beast_ui.learn.exercises.problems import Exercise

_ROUNDING = 0.0051  # two decimals are enough


def value_of(typed: str) -> float | None:
    """As students write it: −0.25, -0,25, -1/4 or -25%. No answer has a thousands' separator."""
    text = "".join(typed.split()).replace("−", "-").replace(",", ".")
    if "e" in text.lower():  # Fraction would work out any power of ten
        return None
    try:
        return float(Fraction(text.removesuffix("%"))) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        return None


def objection(problem: Exercise, slug: str, key: str, typed: str) -> str:
    """Empty if the answer is right. It never gives the answer away."""
    task, answer = lessons()[slug].steps[EXERCISE].tasks[key], problem.answers[key]
    value = value_of(typed)

    def equals(other: float) -> bool:
        return value is not None and abs(value - other) <= _ROUNDING

    if equals(answer.value):
        return ""
    slips = (task.slips[name] for name, result in answer.slips.items() if equals(result))
    is_rounded = value in (round(answer.value), round(answer.value, 1)) and value != 0
    reason = next(slips, "That is close. Give two decimals." if is_rounded else task.method)
    return reason.format(**problem.fields)


def is_right(work: Coursework, problem: Exercise, slug: str, key: str) -> bool:
    tries = work.tries_at(slug, key)
    return bool(tries) and not objection(problem, slug, key, tries[-1])
