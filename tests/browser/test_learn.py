"""The course in a real browser, from the first link to Explore."""

import re
import shutil

from playwright.sync_api import expect

from beast_ui.learn.course import lessons
from beast_ui.learn.exercises.problems import problem_for
from tests.browser.driving import chart, choose, download, go, keep, metric, rows_used, upload


def nudge(label, key="ArrowRight"):
    return lambda page: page.get_by_role("slider", name=label).press(key)


def click(label, option):
    return lambda page: page.get_by_label(label, exact=True).get_by_text(option, exact=True).click()


# For each lesson: a move on its first step, and what the page says before and after it.
MOVES = {
    "ranks": (nudge("From values to ranks", "ArrowLeft"), "Ranks: the copula", "90% of the way"),
    "bits": (nudge("Depth"), "one of 16 equal parts", "one of 32 equal parts"),
    "interactions": (click("Bits of y", "3"), "Λ = 110-100", "Λ = 110-101"),
    "cells": (nudge("Extra points"), "so S = 96", "so S = 97"),
    "beauty": (nudge("Angle"), "0.643 across", "0.574 across"),
    "family": (lambda page: choose(page, "Bits of x", "001"), "column 110", "column 001"),
    "beast": (nudge("Noise"), "this shape in 80%", re.compile(r"this shape in (?!80%)\d+%")),
}


def test_a_student_walks_the_course(visit, url):
    page = visit(f"{url}/learn?lesson=bits")
    assert [*MOVES, "misleads", "sandbox"] == list(lessons())
    for slug, (move, before, after) in MOVES.items():
        lesson = lessons()[slug]
        page.get_by_text(lesson.label).click()
        expect(page).to_have_url(f"{url}/learn?lesson={slug}&step={next(iter(lesson.steps))}")
        expect(page.get_by_text(before)).to_be_in_viewport(ratio=1)
        expect(chart(page, f"{slug}-1")).to_be_in_viewport(ratio=1)
        move(page)
        expect(page.get_by_text(after)).to_be_visible()

    prediction = lessons()["beast"].prediction
    expect(page.get_by_text(prediction.explanation)).to_have_count(0)
    page.get_by_test_id("stRadio").get_by_text(prediction.answer).click()
    page.get_by_role("button", name="Show the answer").click()
    expect(page.get_by_text(prediction.explanation)).to_be_visible()

    page.go_back()
    expect(page.get_by_role("heading", name=lessons()["family"].idea)).to_be_visible()
    page.go_forward()
    expect(page.get_by_role("heading", name=lessons()["beast"].idea)).to_be_visible()
    page.get_by_role("tab", name="The stars").click()
    page.get_by_role("button", name="Open the stars in Explore").click()
    expect(metric(page, "S")).to_have_text("68")


def test_a_student_makes_false_findings_and_mends_them(visit, url):
    page = visit(f"{url}/learn?lesson=misleads&step=walks")
    page.get_by_role("button", name="Run 100 studies").click()
    expect(page.get_by_text(re.compile(r"9\d% of 100 studies find a link"))).to_be_visible()
    page.get_by_role("button", name="Apply the remedy").click()
    expect(page.get_by_text(re.compile(r"falls from 9\d% to \d%"))).to_be_visible()


def test_my_data_keeps_its_columns_from_lesson_to_lesson(visit, url):
    page = visit(f"{url}/learn?lesson=ranks")
    choose(page, "Shape", "My data")
    choose(page, "Column x", "parallax (mas)")
    expect(chart(page, "ranks-1")).to_contain_text("parallax (mas)")
    page.get_by_text("3 · Interactions").click()
    choose(page, "Shape", "My data")
    expect(page.get_by_role("combobox", name="Column x")).to_have_value("parallax (mas)")


def test_an_answer_survives_a_reload_and_is_handed_in(visit, url, tmp_path):
    page = visit(f"{url}/learn?lesson=cells&step=exercise")
    page.get_by_label("Your code").fill("Ann Lee")
    page.keyboard.press("Enter")
    total = problem_for("Ann Lee", "cells").answers["S"].value
    page.get_by_label("What is S for").fill(f"{total:g}")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Right.")).to_be_visible()
    page.reload()
    expect(page.get_by_text("Right.")).to_be_visible()
    expect(page.get_by_label("Your code")).to_have_value("Ann Lee")
    shutil.copy(download(page, "Page to hand in"), tmp_path / "page.html")
    page.goto((tmp_path / "page.html").as_uri())
    expect(page.get_by_role("heading", level=1)).to_contain_text("Ann Lee")
    expect(page.locator(".plot .annotation")).to_have_count(16)


def test_a_worksheet_goes_from_the_teacher_to_a_student_s_report(visit, url):
    teacher = visit(f"{url}/findings")
    teacher.get_by_role("button", name="Open a sample worksheet").click()
    expect(teacher.get_by_label("Heading")).to_have_count(5)
    project = download(teacher, "Save project").read_bytes()

    student = visit(url)
    upload(student, "worksheet.beast", project)
    rows_used(student, 342)
    expect(student.get_by_text("Read on under Findings")).to_be_visible()
    keep(student)
    go(student, "Findings")
    student.get_by_role("button", name="Move under").click()
    student.get_by_role("menuitem", name="1. Are longer bills deeper?").click()
    report = download(student, "Report").read_text(encoding="utf-8")
    assert report.index("Are longer") < report.index('id="finding-1"') < report.index("2. And with")


def test_on_a_phone_the_step_s_name_and_the_controls_stay_in_view(visit, url):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    page = visit(f"{url}/learn?lesson=beast&step=threshold", **phone)
    second = chart(page, "beast-2")
    expect(second).to_be_attached()
    expect(page.get_by_role("tab", selected=True)).to_be_in_viewport(ratio=1)
    second.evaluate("chart => chart.scrollIntoView({block: 'end'})")
    expect(second).to_be_in_viewport(ratio=0.99)
    slider = page.get_by_test_id("stSlider").bounding_box()
    assert 0 < slider["y"] < slider["y"] + slider["height"] < second.bounding_box()["y"]
