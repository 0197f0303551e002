"""Findings outlast a reload and, in a project, a server that saves nothing."""

from playwright.sync_api import expect

from tests.browser.driving import choose, download, go, keep, serving, settle, upload
from tests.ui.findings.making import trial_text


def cards(page):
    """Each one's title, and all else that it says."""
    expect(page.get_by_role("heading", name="5 findings on trial.csv")).to_be_visible()
    settle(page)
    found = page.locator("[class*=st-key-finding-]").all()
    return [(card.get_by_label("Title").input_value(), card.inner_text()) for card in found]


def keep_five(page):
    upload(page, "trial.csv", trial_text())
    go(page, "Data")
    page.get_by_role("radio", name="New column").click()
    choose(page, "Of", "dose")
    settle(page)
    page.get_by_role("button", name="Add step").click()
    go(page, "Explore")
    choose(page, "Variable x", "log(dose)")
    choose(page, "Variable y", "response")
    keep(page)  # repeated within patients, as the table makes plain
    choose(page, "Rows are", "Independent")
    keep(page)
    choose(page, "Rows are", "A series in…")
    keep(page)
    choose(page, "Rows are", "Independent")
    go(page, "Screen")
    keep(page)
    go(page, "Explore")
    choose(page, "Adjust for", "arm")
    page.keyboard.press("Escape")
    keep(page)


def test_five_findings_outlast_a_reload_and_a_restart(visit, tmp_path):
    with serving("--no-save", data=tmp_path / "data") as (url, _):
        page = visit(url)
        keep_five(page)
        page.reload()
        expect(page.get_by_text("within groups of arm").first).to_be_visible()
        go(page, "Findings")
        page.get_by_label("Title").first.fill("<b>Dose</b> matters")
        before = cards(page)
        assert len({text for _, text in before}) == 5
        page.reload()
        assert cards(page) == before

        stranger = visit(page.url)
        expect(stranger.get_by_role("heading", name="No findings yet")).to_be_visible()
        settle(stranger)
        assert "trial" not in stranger.content()

        page.get_by_label("Note").last.fill("Typed just before saving")
        (saved := tmp_path / "study.beast").write_bytes(download(page, "Save project").read_bytes())
        (report := tmp_path / "report.html").write_bytes(download(page, "Report").read_bytes())

    assert not (tmp_path / "data").exists()
    with serving(port=int(url.rpartition(":")[2])):
        expect(page.get_by_text("could not be restored")).to_be_visible()  # without a click
        expect(page.get_by_role("button", name="Save project").first).to_be_disabled()
        upload(page, "study.beast", saved.read_bytes())
        assert cards(page) == before
        expect(page.get_by_label("Note").last).to_have_value("Typed just before saving")
        expect(page.get_by_text("could not be restored")).to_have_count(0)
        page.locator("[class*=st-key-findings-open]").nth(1).locator("button").first.click()
        expect(page.get_by_role("button", name="Kept")).to_be_visible()

    with serving(str(saved)) as (url, _):
        assert cards(visit(f"{url}/findings")) == before

    offline = visit(report.as_uri())
    expect(offline.get_by_role("heading", name="1. <b>Dose</b> matters")).to_be_visible()
    # Two for each finding, a plot over time for the series, and one for each part of the subjects.
    expect(offline.locator("img.printed")).to_have_count(13)
