"""An awkward file, from the upload to the test."""

from playwright.sync_api import expect

from tests.browser.driving import metric, settle, upload

EXPORT = "Trial 7\ndose;mass\n" + "".join(
    f"{k * 7 % 40},5;{-999 if k < 4 else 20 + k % 13}\n" for k in range(40)
)


def test_a_file_is_corrected_on_the_data_page_and_survives_page_switches(visit, url):
    page = visit(url)
    upload(page, "first.csv", "a,b\n1,2\n")
    upload(page, "trial.csv", EXPORT.encode("utf-16"))
    expect(metric(page, "Rows used")).to_have_text("40")

    settle(page)
    page.get_by_role("button", name="notes on reading").click()
    expect(page.get_by_text("Skipped line 1 above the table")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Make -999 missing").click()
    expect(page.get_by_text("Made 4 cells missing in “mass”")).to_be_visible()

    page.get_by_role("link", name="Explore").first.click()
    expect(metric(page, "Rows used")).to_have_text("36")
    upload(page, "scan.pdf", b"%PDF-1.7")
    expect(page.get_by_text("This is a PDF document")).to_be_visible()
    expect(metric(page, "Rows used")).to_have_text("36")
