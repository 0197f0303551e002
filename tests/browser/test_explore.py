"""Explore, in a real browser."""

import csv
import re
import shutil

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import (
    chart,
    choose,
    click_on_table,
    download,
    enter,
    metric,
    open_tab,
    place_in,
    plot,
    rows_used,
    settle,
    upload,
)
from tests.ui.apps import ODD_NAMES


def shading(page):
    settle(page)
    return plot(page, 0).locator(".shapelayer path").first.get_attribute("d")


def click_on_map(page, label):
    drawn = chart(page, "map")
    drawn.scroll_into_view_if_needed()
    place = drawn.evaluate(
        """(plot, label) => {
            const trace = plot._fullData.at(-1), k = trace.customdata.indexOf(label);
            const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.l2p(trace.x[k]),
                    box.y + yaxis._offset + yaxis.l2p(trace.y[k])];
        }""",
        label,
    )
    page.mouse.move(*place)
    expect(drawn.locator(".hovertext")).to_contain_text(label)
    page.mouse.click(*place)


def open_report(page, visit, folder, **options):
    path = shutil.copy(download(page, "Report"), folder / "report.html")
    return visit(path.as_uri(), offline=True, **options)


def test_the_stars_from_first_screen_to_report_and_link(url, visit, tmp_path):
    page = visit(url)
    first = {
        "Λ": "000-110-100",
        "S": "68",
        "Z": "4.25",
    }
    for label, value in first.items():
        expect(metric(page, label)).to_have_text(value)
    expect(page.get_by_role("spinbutton", name="Threshold λ")).to_have_value("0.055")
    legend = page.locator(".living .keys").first
    expect(legend).to_have_text("Unshaded (+): 162, more than chanceShaded (−): 94")
    expect(page.locator(".sentence", has_text="between −15.3 and 23.5")).to_be_in_viewport(ratio=1)
    before = shading(page)

    open_tab(page, "Interactions")
    click_on_map(page, "000-100-100")
    expect(metric(page, "S")).to_have_text("48")
    expect(legend).to_contain_text("Unshaded (+): 152")
    assert shading(page) != before

    click_on_table(page, x=120, y=110)
    expect(metric(page, "Λ")).to_have_text("010-001-101")

    open_tab(page, "Export")
    report = open_report(page, visit, tmp_path)
    expect(report.locator(".js-plotly-plot")).to_have_count(6)
    expect(report.locator("dl")).to_contain_text("010-001-101")

    other = visit(page.url)
    for label in (*first, "Statistic"):
        expect(metric(other, label)).to_have_text(metric(page, label).inner_text())


def test_years_are_whole_and_the_welcome_takes_a_table(url, visit):
    page = visit(url)
    page.get_by_role("button", name="Upload your own").click()
    rows = "".join(f"{2006 + k % 4},{k * k % 97 + 1}\n" for k in range(80))
    file = {"name": "years.csv", "mimeType": "text/csv", "buffer": f"year,pay\n{rows}".encode()}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)
    expect(plot(page, 1).locator("g.xtick")).to_have_text(["2006", "2007", "2008", "2009"])
    page.get_by_role("button", name="log pay", exact=True).click()
    expect(plot(page, 1)).to_contain_text("pay, log scale")


def test_two_quick_clicks_log_both_axes(url, visit):
    page = visit(f"{url}?data=penguins")
    settle(page)
    buttons = page.get_by_role("button", name=re.compile("^log "))
    expect(buttons).to_have_count(2)
    buttons.evaluate_all("buttons => buttons.forEach(button => button.click())")
    expect(plot(page, 1).get_by_text("log scale")).to_have_count(2)


def test_the_table_and_the_map_follow_each_other(url, visit):
    page = visit(f"{url}?tab=interactions")
    table = page.get_by_test_id("stDataFrame")
    marked = table.locator("tr[aria-selected=true], tr:has([aria-selected=true])")

    def expect_on_show(label):
        settle(page)
        expect(metric(page, "Λ")).to_have_text(label)
        # A list waits for exactly one row. The old one stays marked for a moment after a click.
        expect(marked).to_have_text([re.compile(label)])

    expect_on_show("000-110-100")
    for _ in range(2):
        click_on_table(page, x=120, y=110)
        expect_on_show("010-001-101")
        click_on_map(page, "000-100-100")
        expect_on_show("000-100-100")
    for _ in range(3):
        click_on_table(page, x=15, y=110)  # its tick cannot be taken away
        expect_on_show("010-001-101")
    choose(page, "Test", "Max BET")
    expect_on_show("000-110-100")

    scroller = table.locator(".dvn-scroller")
    scroller.evaluate("element => element.scrollTop = 900")
    click_on_table(page, x=120, y=110)
    expect(metric(page, "Λ")).not_to_have_text("000-110-100")
    settle(page)
    click_on_map(page, "000-100-100")
    expect(metric(page, "Λ")).to_have_text("000-100-100")
    settle(page)
    assert scroller.evaluate("element => element.scrollTop") == 900


def test_a_refused_number_goes_when_it_is_overruled(url, visit):
    page = visit(url)
    box = page.get_by_role("spinbutton", name="Threshold λ")
    default = page.get_by_role("button", name="Default").first.click
    for entries, overrule, wanted in (
        ([0.5, 2], default, "0.055"),
        ([2], default, "0.055"),
        ([2], lambda: page.get_by_role("slider", name="Depth").press("ArrowLeft"), "0.045"),
    ):
        for entry in entries:
            enter(page, "Threshold λ", entry)
        expect(box).to_have_attribute("aria-invalid", "true")
        overrule()
        expect(box).to_have_value(wanted)
        expect(box).not_to_have_attribute("aria-invalid", "true")
    page.get_by_text("Advanced").click()
    enter(page, "Seed", -1)
    choose(page, "Data", "Palmer penguins")
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("0")


def test_dates_and_times_are_drawn_as_written_in_any_zone(url, visit, tmp_path):
    rows = "".join(f"09:00:{k:02},2024-03-01 09:{k * 7 % 40:02}:00\n" for k in range(40))
    page = visit(url, timezone_id="America/New_York")
    upload(page, "log.csv", f"at,when\n{rows}")
    rows_used(page, 40)
    open_tab(page, "Export")
    report = open_report(page, visit, tmp_path, timezone_id="Asia/Kolkata")
    paper = report.locator(".js-plotly-plot").nth(1)
    for drawn in (plot(page, 1), paper):
        expect(drawn).to_contain_text("09:00:30")
        expect(drawn).to_contain_text("09:30")
    frame = paper.locator(".nsewdrag").bounding_box()
    box = paper.locator(".scatterlayer").bounding_box()
    assert frame["x"] - 1 < box["x"] < frame["x"] + frame["width"] / 2
    assert frame["width"] / 2 < box["width"] < frame["width"] + 1

    page.get_by_label("All patterns").select_option(index=1)
    open_tab(page, "Interactions")
    for bit in page.locator(".st-key-explore-bits-1 button[aria-pressed=true]").all()[::-1]:
        bit.click()
        settle(page)
    bars = plot(page, 1).locator(".barlayer")
    expect(bars).to_be_visible()
    width = place_in(page, 1, 1, 0)[0] - place_in(page, 1, 0, 0)[0]
    assert 0.9 * width < bars.bounding_box()["width"] < width


def test_an_upload_answers_to_the_controls(url, visit):
    rng = np.random.default_rng(2)
    dose, age, noise = rng.uniform(-1, 1, (3, 200))
    table = pd.DataFrame({"age": age, "noise": noise, "dose": dose, "effect": dose**2 + noise / 9})
    page = visit(url)
    upload(page, "trial.csv", table.to_csv(index=False))
    expect(
        page.get_by_text("no evidence of dependence between age and noise").first
    ).to_be_visible()
    choose(page, "Variable x", "dose")
    choose(page, "Variable y", "effect")
    expect(page.get_by_text("is evidence of dependence between dose and effect")).to_be_visible()
    expect(metric(page, "Λ")).to_have_text("110-100")
    before = shading(page)

    page.get_by_role("slider", name="Depth").press("Home")
    expect(page.get_by_role("heading", name="There is no evidence")).to_be_visible()
    page.get_by_label("All patterns").select_option("1-1")
    expect(metric(page, "Λ")).to_have_text("1-1")
    assert shading(page) != before
    enter(page, "Threshold λ", 0.9)
    expect(metric(page, "Statistic")).to_have_text("0")
    assert "?" not in page.url

    other = visit(page.url)
    expect(metric(other, "S")).to_have_text("68")
    assert "trial.csv" not in other.content()


def test_the_controls_survive_a_visit_to_another_page(url, visit):
    page = visit(f"{url}?data=circle&noise=0.3&depth=2")
    for link, heading in (("Data", "Circle"), ("Explore", " at x = ")):
        settle(page)
        page.get_by_role("link", name=link).click()
        expect(page.get_by_role("heading", level=3)).to_contain_text(heading)
        expect(page.get_by_role("combobox", name="Data")).to_have_value("Circle")
        expect(page.get_by_role("slider", name="Noise κ")).to_have_value("0.3")
    expect(page.get_by_role("slider", name="Depth")).to_have_value("2")


def test_back_and_forward_walk_through_the_views(url, visit):
    page = visit(f"{url}?data=seattle")
    depth = page.get_by_role("slider", name="Depth")
    for _ in range(2):
        settle(page)
        depth.press("ArrowLeft")
    settle(page)
    for move, wanted in ((page.go_back, "2"), (page.go_back, "3"), (page.go_forward, "2")):
        move()
        expect(depth).to_have_value(wanted)
        settle(page)
    assert page.url == f"{url}/?data=seattle&depth=2"


def test_a_click_that_crosses_the_last_answer_keeps_the_connection(url, visit):
    """The browser must not offer the server a stored message that it is about to drop."""
    page, held, holding = visit("about:blank"), [], []

    def relay(socket):
        def hear(message):
            held.append(lambda: socket.send(message)) if holding else socket.send(message)

        socket.connect_to_server().on_message(hear)

    page.route_web_socket(re.compile("/_stcore/stream"), relay)
    page.goto(f"{url}?data=seattle&depth=1")
    depth = page.get_by_role("slider", name="Depth")
    settle(page)
    first = metric(page, "S").inner_text()
    depth.press("ArrowRight")
    settle(page)

    holding.append(True)
    for key in ("ArrowRight", "Home"):
        heard = len(held)
        depth.press(key)
        while len(held) == heard:
            page.wait_for_timeout(50)
        page.wait_for_timeout(2_000)  # for the run to end, since the next click would stop it
    while held:
        held.pop(0)()
    holding.clear()

    settle(page)
    expect(page.get_by_text("Connection error")).to_have_count(0)
    expect(metric(page, "S")).to_have_text(first)


def test_long_work_can_be_cancelled(url, visit):
    # Hours of work, so it cannot end before the click.
    page = visit(f"{url}?data=sine&n=100000&depth=6&n_resamples=99999")
    page.get_by_role("button", name="Run the test").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled.")).to_be_visible()


def test_odd_names_stay_text_in_every_tab_and_export(url, visit, tmp_path):
    names = [*ODD_NAMES[:4], f"{ODD_NAMES[4]} :smile: www.a.org **b** -> </script>"]
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 5)), columns=names)
    table["label"] = [f"@row <i>{k}</i>" for k in range(40)]
    page = visit(url)
    upload(page, "<i>odd.csv", table.to_csv(index=False))
    choose(page, "Question", "Mutual independence")
    expect(page.get_by_role("combobox", name="Variables")).to_be_visible()
    page.get_by_role("slider", name="Depth").press("Home")
    for name in names[2:]:
        settle(page)
        page.get_by_role("combobox", name="Variables").fill(name)
        page.get_by_role("option", name=name).click()
        page.keyboard.press("Escape")
    claim = f"among {', '.join(names[:4])} and {names[4]}"
    expect(page.get_by_role("heading", level=3)).to_contain_text(claim)
    open_tab(page, "Interactions")
    expect(chart(page, "map")).to_contain_text(", ".join(names[:3]))

    main = page.get_by_test_id("stMain")
    for tab in main.get_by_role("tab").all_inner_texts():
        open_tab(page, tab)
        foreign = "b:text-is('x'), i:not(:empty), a[href]:not(dt a), .katex, img[src=b]"
        expect(main.locator(foreign)).to_have_count(0)
        expect(page.get_by_test_id("stException")).to_have_count(0)

    with download(page, "Rows CSV").open(encoding="utf-8-sig", newline="") as file:
        header, row, *_ = csv.reader(file)
    assert header[2:7] == [f"'{name}" if name[0] == "=" else name for name in names]
    assert row[1] == "'@row <i>0</i>"
    assert download(page, "Interactions CSV").read_text().splitlines()[1].startswith("'")
    report = open_report(page, visit, tmp_path)
    expect(report.locator("section")).to_contain_text(claim)
    expect(report.locator(".js-plotly-plot")).to_have_count(6)
    expect(report.locator("section :is(b, i, img:not(.printed))")).to_have_count(0)


def test_groups_get_boxes_a_mosaic_and_a_box_to_declare_them(url, visit):
    page = visit(f"{url}/?data=election")
    expect(page.get_by_role("heading", name="where party is “Strong Democrat”")).to_be_in_viewport(
        ratio=1
    )
    expect(plot(page, 1).locator("path.box")).to_have_count(7)
    expect(plot(page, 0)).to_contain_text("Leans Republican")

    choose(page, "Variable y", "vote")
    expect(plot(page, 1)).to_contain_text("share with vote")
    page.locator(".living .choices").get_by_text("Original units").click()
    expect(plot(page, 1)).to_contain_text("Dole167")

    choose(page, "Variable x", "education (1–7)")
    settle(page)
    page.get_by_text("is a category", exact=False).first.click()
    expect(page.get_by_label("All patterns")).to_contain_text("v1-")
    assert "retyped=" in page.url


def test_a_common_time_makes_a_panel_whose_parts_are_in_the_report(visit, url):
    page = visit(f"{url}/?data=countries&time=")
    expect(page.get_by_placeholder("No common time")).to_be_visible()
    choose(page, "Common time", "year")
    page.keyboard.press("Escape")
    expect(
        page.get_by_text("Evidence of dependence, in a panel of country by year")
    ).to_be_visible()
    settle(page)  # until then the earlier sentence lingers
    parts = "From one country to another: p ≤ 0.001, rank correlation 0.8"
    expect(page.get_by_text("between subjects p ≤ 0.001")).to_be_in_viewport()
    expect(page.get_by_text(parts)).to_be_visible()
    page.get_by_role("tab", name="Export").click()
    report = download(page, "Report").read_text(encoding="utf-8")
    assert parts in report.split("<h2>Methods</h2>")[0]
