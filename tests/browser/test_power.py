"""The Power page, where only a browser runs the timer that fills in the curves."""

import pandas as pd
from playwright.sync_api import expect

from beast_core import simulation
from tests.browser.driving import chart, download


def test_curves_fill_in_stop_continue_and_download(url, visit):
    page = visit(f"{url}/power")
    cancel, resume = (page.get_by_role("button", name=name) for name in ("Cancel", "Continue"))
    legend = chart(page, "power-curves").locator(".legendtext:visible")

    def pick(label, option):
        # `choose` waits for an idle page, and this one is at work.
        page.get_by_role("combobox", name=label, exact=True).click()
        page.get_by_role("option", name=option, exact=True).click()

    pick("Runs per point", "5,000")
    expect(page.get_by_text("of 5,000 runs per point…")).to_be_visible()
    button, place = cancel.element_handle(), cancel.bounding_box()
    expect(legend).to_have_count(6)
    assert cancel.bounding_box() == place
    button.click()
    expect(page.get_by_text("The runs so far are kept.")).to_be_visible()
    kept = pd.read_csv(download(page, "Download CSV"))
    assert kept["runs"].between(1, 4999).all()

    resume.click()
    expect(page.get_by_text("of 5,000 runs per point…")).to_be_visible()
    for name in ("Oracle", "BEAST", "Adaptive", "Distance correlation"):
        page.get_by_role("button", name=name, exact=True).click()
    pick("Runs per point", "50")
    expect(page.get_by_text("Finished: 50 runs per point.")).to_be_visible()
    expect(legend).to_have_count(2)
    expect(cancel).to_be_disabled()
    table = simulation.power("circle", tests=["chi_square", "spearman"], runs=50, rng=0)
    pd.testing.assert_frame_equal(pd.read_csv(download(page, "Download CSV")), table)
