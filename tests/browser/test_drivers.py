"""From a wide upload to its drivers, to Explore, and to a finding."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import chart, choose, go, settle, upload


def test_from_an_upload_to_a_kept_result_and_back(visit, url):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(500, 12))).add_prefix("c").round(3)
    frame["price"] = frame["c1"] + frame["c2"] + frame["c5"] * frame["c6"] + rng.normal(size=500)
    page = visit(url)
    upload(page, "houses.csv", frame.to_csv(index=False))
    expect(page.get_by_role("heading", name="Which is your outcome?")).to_be_visible()
    choose(page, "Drivers finds the columns that carry it, given the others.", "price")
    verdict = page.get_by_role("heading", name="together explain")
    expect(verdict).to_be_visible()
    expect(chart(page, "pair-map-0")).to_contain_text("c5")
    settle(page)
    sentence = verdict.inner_text()
    page.get_by_role("button", name="Keep").dblclick()
    expect(page.get_by_role("button", name="Kept")).to_be_visible()

    page.get_by_role("button", name="c1").click()
    expect(page.get_by_role("heading", name="Adjusted for c2")).to_contain_text("rises")
    page.go_back()
    expect(verdict).to_have_text(sentence)
    go(page, "Findings")
    expect(page.get_by_role("heading", name="1 finding on houses.csv")).to_be_visible()
    page.get_by_role("button", name="Open").last.click()
    expect(verdict).to_have_text(sentence)
