"""A table of counts, from the suggestion to a filtered test."""

from playwright.sync_api import expect

from tests.browser.driving import choose, rows_used, settle, upload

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
    page.get_by_role("spinbutton", name="From").fill("10")
    page.get_by_role("button", name="Add step").click()  # without Enter, as many people do
    expect(page.get_by_text("2. Kept the 210 of 420 rows")).to_be_visible()

    page.get_by_role("link", name="Explore").first.click()
    rows_used(page, 210)
    press(page, "2 steps")
    settle(page)
    page.get_by_role("button", name="Remove").last.click()
    expect(page.get_by_text("420 rows and 2 columns after the steps")).to_be_visible()
