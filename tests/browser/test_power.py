"""The Power page, where only a browser runs the timer that fills in the curves."""

import re

import pandas as pd
from playwright.sync_api import expect

from beast_core import simulation
from tests.browser.driving import chart, download, enter, metric, settle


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

    page.reload()
    expect(page.get_by_text("The runs so far are kept.")).to_be_visible()
    pd.testing.assert_frame_equal(pd.read_csv(download(page, "Download CSV")), kept)

    resume.click()
    expect(page.get_by_text("of 5,000 runs per point…")).to_be_visible()
    for name in ("Oracle", "BEAST", "Adaptive", "Distance correlation"):
        page.get_by_role("button", name=name, exact=True).click()
    pick("Runs per point", "50")
    expect(page.get_by_text("Finished: 50 runs per point.")).to_be_visible()
    expect(legend).to_have_count(2)
    expect(cancel).to_be_disabled()
    table = simulation.power("circle", tests=["chi_square", "spearman"], runs=50, rng=0)
    pd.testing.assert_frame_equal(pd.read_csv(download(page, "Download CSV")), table.assign(seed=0))


def test_a_reload_restores_the_study_and_downloads_are_named_after_it(url, visit):
    page = visit(f"{url}/power?scenario=cross&tests=spearman&runs=50")
    expect(page.get_by_text("Finished: 50 runs per point.")).to_be_visible()
    enter(page, "Rows n", 48)
    expect(page).to_have_url(re.compile("n=48"))
    page.reload()
    expect(page.get_by_text("Cross: power against noise, with 48 rows")).to_be_visible()
    expect(page.get_by_text("Finished: 50 runs per point.")).to_be_visible()
    settle(page)
    curves = chart(page, "power-curves")
    expect(curves.locator(".scatterlayer .trace")).to_have_count(2)  # one curve and its band
    curves.hover()
    image = curves.locator(".modebar-btn").first
    for button, kind in ((image, "png"), (page.get_by_role("button", name="Download CSV"), "csv")):
        with page.expect_download() as started:
            button.click()
        name = f"power-cross-by-noise-n48-level0.1-runs50-seed0.{kind}"
        assert started.value.suggested_filename == name

    # Explore has an `n` of its own, and must not take this address for its link.
    page.get_by_role("link", name="Explore").click()
    expect(metric(page, "Statistic")).to_be_visible()
    expect(page.get_by_text("could not be used")).to_have_count(0)
    page.get_by_role("link", name="Power").click()
    expect(page).to_have_url(re.compile("scenario=cross"))


def test_one_click_in_mid_study_draws_the_papers_figure(url, visit):
    page = visit(f"{url}/power?runs=5000")
    expect(page.get_by_text("of 5,000 runs per point…")).to_be_visible()
    page.get_by_text("The paper: three variables").click()
    expect(page.get_by_text("Stored run", exact=False).first).to_be_visible()
    expect(chart(page, "paper-curves").locator(".legendtext")).to_have_count(10)
    assert set(pd.read_csv(download(page, "Download CSV"))["test"]) > {"mint", "multifit", "beret"}


def test_back_returns_from_a_paper_figure_at_once(visit, url):
    page = visit(f"{url}/power")
    first = page.get_by_role("heading", level=3).first.inner_text()
    page.locator(".st-key-power-figure button").last.click()
    expect(page).to_have_url(re.compile("figure="))
    page.go_back()
    expect(page.get_by_role("heading", level=3).first).to_have_text(first)
    assert page.url == f"{url}/power"
