"""Steps from an upload to a verdict, and numbers as people type them."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import choose, download, go, rows_used, settle, upload

TABLES = Path(__file__).parents[1] / "ui" / "tables"
COUNTS = "dose,ill,n\n" + "".join(f"{k},yes,{k + 1}\n{k},no,{20 - k}\n" for k in range(20))


def press(page, name):
    settle(page)
    page.get_by_role("button", name=name).click()


def test_steps_are_added_and_removed_and_reach_explore(visit, url):
    page = visit(f"{url}/data")
    upload(page, "counts.csv", COUNTS)
    press(page, "as counts of rows")
    settle(page)
    page.get_by_text("Filter rows", exact=True).click()
    choose(page, "Filter rows by", "dose")
    settle(page)
    page.get_by_role("textbox", name="From").fill("10")
    page.get_by_role("button", name="Add step").click()  # without Enter, as many people do
    expect(page.get_by_text("2. Kept the 210 of 420 rows")).to_be_visible()

    page.get_by_role("link", name="Explore").first.click()
    rows_used(page, 210)
    press(page, "2 steps")
    settle(page)
    page.get_by_role("button", name="Remove").last.click()
    expect(page.get_by_text("420 rows and 2 columns after the steps")).to_be_visible()


def test_stacked_columns_reach_a_verdict_and_a_comma_is_a_decimal_mark(visit, url):
    page = visit(f"{url}/data")
    upload(page, "wide.csv", (TABLES / "wide.csv").read_bytes())
    page.get_by_text("Stack columns", exact=True).click()
    for name in ("before", "after"):
        choose(page, "Columns", name)
        page.keyboard.press("Escape")
    press(page, "Add step")
    assert len(download(page, "Download table").read_text().splitlines()) == 121
    expect(page.locator("[aria-label='Download as CSV']").first).to_have_css("display", "none")
    page.get_by_text("Filter rows", exact=True).click()
    choose(page, "Filter rows by", "value")
    settle(page)
    page.get_by_role("textbox", name="From").press_sequentially("2,5")
    page.get_by_role("button", name="Add step").click()
    expect(page.get_by_text("120 of 120 rows where “value” is 2.5 or more")).to_be_visible()

    go(page, "Explore")
    expect(page.get_by_text("Rows are repeated within “id”")).to_be_visible()
    expect(page.get_by_text("p ≤ 0.00").first).to_be_visible()


def test_number_boxes_take_a_decimal_comma_and_a_mark_between_thousands(visit, url):
    page = visit(url)
    for place, label, typed, value in (
        ("Explore", "Threshold λ", "0,1", "0.1"),
        ("Power", "Rows n", "1,000", "1000"),
        ("Power", "Rows n", "32,5", "32"),
    ):
        go(page, place)
        box = page.get_by_role("spinbutton", name=label, exact=True)
        box.select_text()
        box.press_sequentially(typed)
        box.press("Enter")
        settle(page)
        expect(box).to_have_value(value)
