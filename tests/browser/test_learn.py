"""The course in a real browser, from the first link to Explore."""

import re

from playwright.sync_api import expect

from beast_ui.learn.course import lessons
from tests.browser.driving import chart, choose, metric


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
    assert [*MOVES, "misleads"] == list(lessons())
    for slug, (move, before, after) in MOVES.items():
        lesson = lessons()[slug]
        page.get_by_text(f"{lesson.number} · {lesson.title}").click()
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
