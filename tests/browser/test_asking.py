"""A plain design and a question, with the quick clicks of a real visitor."""

from playwright.sync_api import expect

from tests.browser.driving import rows_used, settle, upload
from tests.ui.test_asking import TABLES, coded


def test_weights_are_applied_and_undone(visit, url):
    page = visit(url)
    upload(page, "survey.csv", (TABLES / "survey-weights.csv").read_bytes())
    expect(page.get_by_role("heading", name="There is no evidence")).to_be_visible()
    expect(page.get_by_role("spinbutton", name="Threshold λ")).to_be_in_viewport()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("Evidence of dependence:")).to_be_visible()
    page.get_by_role("button", name="Let the table decide").click()
    expect(page.get_by_role("heading", name="There is no evidence")).to_be_visible()


def test_a_question_stands_in_place_of_the_verdict_and_survives_a_double_click(visit, url):
    page = visit(url)
    upload(page, "coded.csv", coded().to_csv(index=False))
    expect(page.get_by_role("heading", name="stand for a missing value")).to_be_visible()
    expect(page.locator(".living")).to_have_count(0)
    page.get_by_role("button", name="Yes", exact=True).dblclick()
    rows_used(page, 160)
    page.reload()
    settle(page)
    rows_used(page, 160)
