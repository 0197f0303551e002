"""The exercises' answers, worked out again from what a student sees, and their page."""

import cmath
import html
import math
import re

import numpy as np
import pytest
from scipy import stats

from beast_ui.learn.course import lessons
from beast_ui.learn.coursework import Coursework, Solution
from beast_ui.learn.exercises.hand_in import page_to_hand_in
from beast_ui.learn.exercises.marking import objection, value_of
from beast_ui.learn.exercises.problems import problem_for
from beast_ui.learn.sandbox.canvas import ready_made
from beast_ui.workspace import project_file
from beast_ui.workspace.folder import Folder
from beast_ui.workspace.workspace import Workspace
from tests.ui.apps import checked, open_desk, open_page, tab_of, words

CODES = [f"student {k}" for k in range(25)]


def numbers(text):
    return [float(each) for each in re.findall(r"-?[\d.]+", text.replace("−", "-"))]


def sign(part, place):
    """Of a label's part, at a place from 0 to 1."""
    bits = [1 if int(place * 2 ** (d + 1)) % 2 else -1 for d in range(len(part))]
    return math.prod(bit for bit, digit in zip(bits, part, strict=True) if digit == "1")


def summed(label, places):
    of_x, of_y = str(label).split("-")
    return sum(sign(of_x, x) * sign(of_y, y) * count for x, y, count in places)


def dots(picture):
    return [(x, y, 1) for trace in picture.data for x, y in zip(trace.x, trace.y, strict=True)]


def written(picture):
    return [(note.x, note.y, numbers(note.text)[0]) for note in picture.layout.annotations]


def ranks(fields, picture):
    x, y = (np.array(numbers(fields[name])) for name in "xy")
    k = "ABCDEFGH".index(fields["point"])
    low = (x < np.median(x)) & (y < np.median(y))
    return [stats.rankdata(x)[k], stats.rankdata(x**2)[k], low.sum()]


def bits(fields, picture):
    digits = "".join("01"[sign("0" * d + "1", fields["value"]) > 0] for d in range(4))
    start = sum(2.0 ** -(d + 1) for d, bit in enumerate(numbers(fields["bits"])) if bit > 0)
    return [int(digits), start]


def interactions(fields, picture):
    total = summed(fields["label"], dots(picture))
    return [total, total / math.sqrt(len(dots(picture))), summed("10-10", dots(picture))]


def cells(fields, picture):
    n, total = fields["n"], numbers(fields["S"])[0]
    corner = next(k for k in range(n) if 2 * k - 2 * (n / 2 - k) == total)
    return [summed(fields["label"], written(picture)), corner]


def beauty(fields, picture):
    chance, angle = fields["percent"] / 100, math.radians(fields["degrees"])
    average = chance * cmath.exp(1j * angle) + (1 - chance) * cmath.exp(-1j * angle)
    return [chance - (1 - chance), average.real, average.imag]


def family(fields, picture):
    parts = list(picture.layout.xaxis.ticktext)
    sums = {(parts[i], parts[j]): total for i, j, total in written(picture)}
    middles = (np.arange(4) + 0.5) / 4
    table = [
        [sum(sign(a, x) * sign(b, y) * s for (a, b), s in sums.items()) / 16 for y in middles]
        for x in middles
    ]
    largest = max(abs(total) for pair, total in sums.items() if "00" not in pair)
    return [stats.chi2_contingency(table).statistic, largest / math.sqrt(np.sum(table))]


def beast(fields, picture):
    weights, estimates = (
        [math.copysign(max(abs(v) - fields["threshold"], 0), v) for v in numbers(fields[name])]
        for name in ("whole", "averaged")
    )
    statistic = np.dot(weights, estimates) / math.hypot(*weights)
    return [weights[0], statistic, (1 + fields["reached"]) / (1 + 99)]


def misleads(fields, picture):
    of_people = summed("1-1", dots(picture))
    assert numbers(fields["S"]) == [fields["visits"] * of_people]
    naive = fields["visits"] * of_people / math.sqrt(fields["n"])
    return [
        naive,
        of_people / math.sqrt(fields["people"]),
        stats.binom.sf(0, fields["tries"], 0.05),
    ]


SOLVERS = [ranks, bits, interactions, cells, beauty, family, beast, misleads]


@pytest.mark.parametrize("solve", SOLVERS)
def test_the_right_answers_pass_and_each_slip_gets_its_reason(solve):
    slug = solve.__name__
    tasks, given, seen = lessons()[slug].steps["exercise"].tasks, set(), set()
    for code in CODES:
        problem = problem_for(code, slug)
        found = solve(problem.fields, problem.picture)
        seen.add(tuple(found))
        for (key, task), value in zip(tasks.items(), found, strict=True):
            answer = problem.answers[key]
            assert answer.value == pytest.approx(value)
            assert objection(problem, slug, key, f"{value:.2f}") == ""
            assert objection(problem, slug, key, "9999") == task.method.format(**problem.fields)
            for name, slip in answer.slips.items():
                reason = objection(problem, slug, key, f"{slip:.4f}")
                if reason == task.slips[name].format(**problem.fields):
                    given.add((key, name))
    assert given == {(key, name) for key, task in tasks.items() for name in task.slips}
    assert len(seen) >= 15


def test_a_code_keeps_its_numbers_in_every_release_and_in_any_case():
    firsts = [next(iter(problem_for("ANN", s.__name__).answers.values())).value for s in SOLVERS]
    assert firsts == pytest.approx([3.0, 11.0, 4.0, 8.0, 0.4, 21.5, -0.31, -2.366], abs=1e-3)


@pytest.mark.parametrize(
    ("typed", "value"),
    [("−0,25", -0.25), (" - 1/4 ", -0.25), ("25 %", 0.25), ("+3", 3), ("0110", 110), (".5", 0.5)],
)
def test_numbers_are_read_as_students_type_them(typed, value):
    assert value_of(typed) == value


def test_an_answer_that_is_rounded_too_far_is_told_so():
    problem = problem_for("ann", "misleads")
    assert "two decimals" in objection(problem, "misleads", "naive", "-2.4")


@pytest.mark.parametrize("typed", ["", "three", "1/0", "nan", "1e999999999", "1,2,3"])
def test_what_is_no_number_is_refused(typed):
    assert value_of(typed) is None


def answer(page, typed):
    page.text_input[1].set_value(typed)
    return checked(next(b for b in page.button if b.label == "Check").click().run())


def test_answers_are_marked_kept_for_the_browser_and_kept_apart_by_code():
    page = open_page("learn", lesson="interactions", step="exercise")
    assert len(page.text_input) == 1
    checked(page.text_input[0].set_value(" Ann ").run())
    total = problem_for("ann", "interactions").answers["S"].value
    assert "This try does not count" in words(answer(page, "many"))
    assert "That is shaded minus unshaded" in words(answer(page, f"{-total:g}"))
    assert "**Right.**" in words(answer(page, f"{total:g}"))

    desk = tab_of(page).desk
    assert desk.workspace.coursework.tries_at("interactions", "S") == (f"{-total:g}", f"{total:g}")
    again = open_desk("learn", desk)
    again.query_params.update(lesson="interactions", step="exercise")
    assert "**Right.**" in words(checked(again.run()))
    assert "**Right.**" not in words(checked(again.text_input[0].set_value("Bob").run()))
    assert "**Right.**" in words(checked(again.text_input[0].set_value("ANN").run()))


def some_work():
    work = Coursework("<b>Ann</b>").with_met(
        "lost", Solution(ready_made()["Parabola"], "It was lost.")
    )
    digits = problem_for(work.code, "bits").answers["digits"].value
    work = work.with_try("bits", "digits", "7").with_try("bits", "digits", f"{digits:04}")
    return work.with_try("bits", "start", "5")


def test_the_page_to_hand_in_has_the_code_the_answers_and_the_pictures():
    work = some_work()
    page = page_to_hand_in(work).split("<script>")[0]
    assert html.escape(work.code) in page and work.code not in page
    rows = [re.findall("<td>(.*?)</td>", row) for row in page.split("<tr>")]
    assert ["2 · Bits", "1 of 2", "3"] in rows and ["1 · Ranks", "0 of 3", "0"] in rows
    marks = [row[1:] for row in rows if len(row) == 4]
    assert marks == [[work.tries_at("bits", "digits")[-1], "right", "2"], ["5", "wrong", "1"]]
    assert page.count('class="plot"') == 3 and "It was lost." in page


def test_coursework_is_saved_with_the_workspace_and_stays_out_of_a_project(tmp_path):
    workspace, folder = Workspace(coursework=some_work()), Folder(tmp_path / "work", "key")
    folder.save_soon(workspace)
    folder.wait()
    assert folder.open().coursework == workspace.coursework
    opened = project_file.from_bytes("a.beast", project_file.to_bytes(workspace))
    assert opened.coursework == Coursework()
