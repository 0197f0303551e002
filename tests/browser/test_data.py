"""An awkward file, from the upload to the test."""

from playwright.sync_api import expect

from tests.browser.driving import enter, rows_used, settle, upload

EXPORT = "Trial 7\ndose;mass\n" + "".join(
    f"{k * 7 % 40},5;{-200 if k < 4 else 20 + k % 13}\n" for k in range(40)
)


def test_a_file_is_corrected_on_the_data_page_and_survives_page_switches(visit, url):
    page = visit(url)
    upload(page, "first.csv", "a,b\n1,2\n")
    upload(page, "trial.csv", EXPORT.encode("utf-16"))
    rows_used(page, 40)

    settle(page)
    page.get_by_role("button", name="notes on reading").click()
    expect(page.get_by_text("Skipped line 1 above the table")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Make -200 missing").click()
    expect(page.get_by_text("Made 4 cells missing in “mass”")).to_be_visible()

    page.get_by_role("link", name="Explore").first.click()
    rows_used(page, 36)
    upload(page, "scan.pdf", b"%PDF-1.7")
    expect(page.get_by_text("This is a PDF document")).to_be_visible()
    rows_used(page, 36)


def test_a_doubtful_row_is_dropped_and_the_last_row_is_set(visit, url):
    rows = [f"P{k},{k * 7 % 10}.5" for k in range(10)]
    text = "\n".join(["Trial 7", "sample,mass", *rows[:5], "", "Group B,late", *rows[5:]])
    page = visit(f"{url}/data")
    upload(page, "lab.csv", text)
    expect(page.get_by_text("11 rows and 2 columns")).to_be_visible()
    page.get_by_role("tab", name="Lines of the file").click()
    expect(page.locator("td", has_text="doubtful")).to_be_attached()
    settle(page)
    page.get_by_role("button", name="Drop line 9").click()
    expect(page.get_by_text("10 rows and 2 columns")).to_be_visible()
    enter(page, "Last row", 7)
    expect(page.get_by_text("5 rows and 2 columns")).to_be_visible()
    expect(page.locator("td", has_text="Trial 7")).to_be_attached()


def test_a_click_while_a_file_is_read_does_not_lose_it(visit, url):
    page = visit(f"{url}/data")
    settle(page)
    page.get_by_role("button", name="Upload").first.click()
    content = b"a;b\n" + b"1,5;01.02.2024\n2,5;13.02.2024\n" * 1_000_000
    file = {"name": "long.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "running")
    page.get_by_role("link", name="Screen").click()
    expect(page.get_by_role("combobox", name="Data")).to_have_value("long.csv")
