"""Screen a table in the browser, and follow a pair to Explore."""

import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import chart, choose, click_on_table, download, metric, settle, upload


def test_screen_download_and_open_a_pair(visit, url):
    page = visit(f"{url}/screen")
    page.get_by_role("button", name="Screen the breast cancer example").click()
    verdict = page.get_by_role("heading", name="of 435 pairs")
    expect(verdict).to_be_visible()
    expect(chart(page, "overview")).to_be_visible()
    settle(page)
    page.get_by_role("radio", name="Missed by Spearman").click()
    expect(chart(page, "pair-1")).to_have_count(0)
    missed = pd.read_csv(download(page, "Download CSV"))
    assert missed["missed_by_spearman"].all()

    click_on_table(page, x=38, y=87)  # the second pair's button
    expect(metric(page, "Λ")).to_have_text(missed["interaction"][1].lstrip("'"))
    expect(page.get_by_text(f"between {missed['x'][1]} and {missed['y'][1]}").first).to_be_visible()
    expect(page.get_by_text("BEAST with depth 2")).to_contain_text("smoothed form")

    page.go_back()
    expect(verdict).to_be_visible()
    expect(page.get_by_role("radio", name="Missed by Spearman")).to_be_checked()


def test_a_click_on_the_overview_opens_its_pair(visit, url):
    page = visit(f"{url}/screen")
    values = np.random.default_rng(0).normal(size=(100, 3))
    upload(page, "three.csv", pd.DataFrame(values, columns=list("uvw")).to_csv(index=False))
    expect(page.get_by_role("heading", name="in 3 pairs")).to_be_visible()
    settle(page)
    cells = chart(page, "overview").locator(".nsewdrag")
    place = {"x": cells.bounding_box()["width"] * 0.75, "y": cells.bounding_box()["height"] * 0.75}
    cells.hover(position=place, force=True)
    cells.click(position=place, force=True, delay=100)
    expect(page.get_by_role("heading", name="between v and w")).to_be_visible()
    page.go_back()
    settle(page)
    expect(page.get_by_role("heading", name="in 3 pairs")).to_be_visible()


def test_the_filters_come_back_after_a_question(visit, url):
    page = visit(f"{url}/screen")
    choose(page, "Rows are", "Repeated within…")
    expect(page.get_by_text("Choose the column that names")).to_be_visible()
    choose(page, "Rows are", "Independent")
    settle(page)
    expect(page.get_by_role("radio", name="All")).to_be_checked()


def test_a_long_screen_can_be_cancelled(visit, url):
    values = np.random.default_rng(0).integers(10, size=(16, 12_000))
    text = io.StringIO()
    header = ",".join(f"g{k}" for k in range(values.shape[1]))
    np.savetxt(text, values, "%d", ",", header=header, comments="")
    page = visit(f"{url}/screen")
    settle(page)
    page.get_by_role("slider", name="Depth").press("End")
    upload(page, "wide.csv", text.getvalue())
    page.get_by_role("button", name="Run the screen").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled. With these settings the screen takes")).to_be_visible()
