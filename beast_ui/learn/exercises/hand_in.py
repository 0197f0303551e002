"""A student's code, answers and pictures as one page."""

import pandas as pd

from beast_core.report import Section, study_page
from beast_ui.findings.pictures import stored
from beast_ui.learn.course import EXERCISE, Lesson, lessons
from beast_ui.learn.coursework import Coursework, Solution
from beast_ui.learn.exercises.marking import is_right
from beast_ui.learn.exercises.problems import problem_for
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.pictures import clouds
from beast_ui.learn.sandbox.points import unpacked


def page_to_hand_in(work: Coursework) -> str:
    """With the exercises that were begun. The summary lists the others too."""
    course = [lesson for lesson in lessons().values() if EXERCISE in lesson.steps]
    sections = [_exercise(work, lesson) for lesson in course]
    marks = [section.tables["Answers"] for section in sections]
    summary = pd.DataFrame(
        {
            "Lesson": [lesson.label for lesson in course],
            "Right": [f"{sum(table['Mark'] == 'right')} of {len(table)}" for table in marks],
            "Tries": [int(table["Tries"].sum()) for table in marks],
        }
    )
    begun = [section for section, tries in zip(sections, summary["Tries"], strict=True) if tries]
    note = "Whoever types this code in Learn gets the same numbers, and can check the answers."
    return study_page(
        f"Exercises for the code “{work.code}”",
        [
            Section("", note, tables={"Summary": summary}),
            *begun,
            *map(_challenge, work.met.values()),
        ],
    )


def _exercise(work: Coursework, lesson: Lesson) -> Section:
    step, problem, rows = lesson.steps[EXERCISE], problem_for(work.code, lesson.slug), []
    for key, task in step.tasks.items():
        tries = work.tries_at(lesson.slug, key)
        mark = "right" if is_right(work, problem, lesson.slug, key) else "wrong"
        answer = (tries[-1], mark) if tries else ("", "not answered")
        rows.append((task.ask.format(**problem.fields), *answer, len(tries)))
    return Section(
        lesson.label,
        step.text.format(**problem.fields),
        pictures={"The exercise's picture": stored(problem.picture)},
        tables={"Answers": pd.DataFrame(rows, columns=["Question", "Answer", "Mark", "Tries"])},
    )


def _challenge(solution: Solution) -> Section:
    frame = unpacked(solution.points)
    points = Cloud(frame["x"].to_numpy(), frame["y"].to_numpy())
    strongest = points.strongest(3)
    pictures = {
        "The points": clouds.scatter(points, "", "xy"),
        f"Their copula, under {strongest}": clouds.shaded(points, strongest, ""),
    }
    return Section(
        "A challenge met in the sandbox",
        solution.account,
        pictures={title: stored(picture) for title, picture in pictures.items()},
    )
