"""Screen a table in the browser, and follow a pair to Explore."""

import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import chart, click_on_table, download, metric, settle, upload


def test_screen_download_and_open_a_pair(visit, url):
    page = visit(f"{url}/screen")
    page.get_by_role("button", name="Screen the breast cancer example").click()
    verdict = page.get_by_role("heading", name="of 435 pairs")
    expect(verdict).to_be_visible()
    expect(chart(page, "strongest-columns")).to_be_visible()
    settle(page)
    page.get_by_role("radio", name="Weak correlation").click()
    expect(chart(page, "pair-1")).to_have_count(0)
    weak = pd.read_csv(download(page, "Download CSV"))
    assert weak["weak_correlation"].all()

    click_on_table(page, x=38, y=87)  # the second pair's button
    expect(metric(page, "Interaction Λ")).to_have_text(weak["interaction"][1].lstrip("'"))
    expect(page.get_by_role("heading", name=f"{weak['x'][1]} and {weak['y'][1]}")).to_be_visible()
    expect(page.get_by_text("BEAST with depth 2")).to_contain_text("smoothed form")

    page.get_by_role("link", name="Screen").click()
    expect(verdict).to_be_visible()
    expect(page.get_by_role("radio", name="Weak correlation")).to_be_checked()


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
