"""The living picture: quick clicks, linked rows, the keyboard, and a figure for a paper."""

import re
import struct
import zlib

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import (
    choose,
    download,
    go,
    metric,
    open_tab,
    place_in,
    plot,
    settle,
    upload,
)

# Every answer of the server waits this long, in order.
_DELAYED = """
const Socket = WebSocket;
window.WebSocket = class extends Socket {
  addEventListener(name, listener, ...options) {
    const later = (event) => setTimeout(() => listener(event), window.delay ?? 0);
    super.addEventListener(name, name === "message" ? later : listener, ...options);
  }
};
"""
_RECORD = """root => {
    window.shown = [];
    const note = () => shown.at(-1) !== root.dataset.pattern && shown.push(root.dataset.pattern);
    new MutationObserver(note).observe(root, {attributeFilter: ["data-pattern"]});
}"""


def cards(page):
    return page.get_by_role("radiogroup", name="Significant patterns").get_by_role("radio")


def lasso(page, side, corners):
    for k, corner in enumerate(corners):
        page.mouse.move(*place_in(page, side, *corner), steps=3)
        if k == 0:
            page.mouse.down()
    page.mouse.up()


def has_marks(page, side):
    painted = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(v => v)"
    return plot(page, side).get_by_role("application").evaluate(painted)


def test_the_first_screen_holds_the_finding_large_plots_and_the_pattern(visit, url):
    page = visit(url)
    settle(page)
    for part in (
        page.get_by_role("heading", level=3),
        cards(page).first,
        metric(page, "Statistic"),
    ):
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("spinbutton", name="Threshold λ")).to_be_in_viewport(ratio=1)
    expect(page.locator(".st-key-chart-survivors")).to_contain_text("of 441 interactions survive")
    for side in (0, 1):
        assert min(abs(np.subtract(place_in(page, side, 1, 1), place_in(page, side, 0, 0)))) >= 360
        # The rows are painted by the page, so its frame must be Plotly's.
        shading = plot(page, side).locator(".shapelayer path").bounding_box()
        assert np.allclose([shading["x"], shading["y"]], place_in(page, side, 0, 1), atol=1)


def test_quick_clicks_end_on_the_last_however_late_the_server_answers(visit, url):
    page = visit("about:blank")
    page.add_init_script(_DELAYED)
    page.goto(f"{url}?data=seattle")
    settle(page)
    labels, rng = cards(page).evaluate_all("all => all.map(c => c.value)"), np.random.default_rng(0)
    for delay, pause in ((0, 300), (700, 300), (1_500, 60), (400, 0)):
        page.evaluate(f"window.delay = {delay}")
        page.locator(".living").evaluate(_RECORD)
        others = [k for k in rng.permutation(5) if labels[k] != metric(page, "Λ").inner_text()]
        for k in others[:3]:
            cards(page).nth(k).click()
            assert metric(page, "Λ").inner_text() == labels[k]  # without waiting
            page.wait_for_timeout(pause)
        expect(page).to_have_url(re.compile(f"interaction={labels[others[2]]}"))
        page.wait_for_timeout(delay)
        settle(page)
        assert page.evaluate("shown") == [labels[k] for k in others[:3]]

    page.evaluate("window.delay = 700")
    cards(page).nth(others[0]).click()
    page.get_by_role("button", name="Keep").click()
    expect(page.get_by_role("button", name="Kept")).to_be_visible()
    expect(metric(page, "Λ")).to_have_text(labels[others[0]])


def test_the_keyboard_chooses_a_pattern_and_selects_a_region(visit, url):
    page = visit(f"{url}?data=seattle")
    settle(page)
    cards(page).first.press("ArrowRight")
    expect(cards(page).nth(1)).to_be_checked()
    expect(cards(page).nth(1)).to_be_focused()
    surface, tip = plot(page, 0).get_by_role("application"), page.locator(".living .tip")
    for key in ("ArrowRight", "ArrowUp", "Enter"):
        surface.press(key)
    count = re.search(r"This region: (\d+) rows, [\d.]+ expected", tip.inner_text())[1]
    expect(page.get_by_text(f"{count} of 365 rows selected")).to_be_visible()
    surface.press("Escape")
    expect(page.get_by_text("rows selected")).to_have_count(0)


def test_odd_rows_of_a_long_table_are_found_listed_and_saved(visit, url):
    rng = np.random.default_rng(0)
    x = rng.random(8_000)
    table = pd.DataFrame(
        {"x": x, "y": x + rng.random(8_000), "site": rng.choice(["a", "b"], 8_000)}
    )
    table.loc[:14, ["y", "site"]] = [6.0, "<i>c"]
    table["y"] += rng.random(8_000) / 100
    page = visit(url)
    upload(page, "long.csv", table.to_csv(index=False))
    expect(page.get_by_text("Drawn: 3,000 of 8,000 rows")).to_be_visible()

    settle(page)
    page.mouse.move(*place_in(page, 0, 0.1, 0.1))
    page.mouse.move(*place_in(page, 0, 0.11, 0.1))
    expect(page.locator(".living .tip")).to_contain_text(
        re.compile(r"Row [\d,]+x: .*y: .*expected")
    )
    assert has_marks(page, 0) and has_marks(page, 1)

    page.mouse.click(*place_in(page, 0, 0.25, 0.25))
    low = ((table["x"] < table["x"].median()) & (table["y"] < table["y"].median())).sum()
    expect(page.get_by_text(f"{low:,} of 8,000 rows selected")).to_be_visible()
    lasso(page, 1, [(0, 0.7), (0, 1.01), (1, 1.01), (1, 0.7)])
    expect(page.get_by_text("15 of 8,000 rows selected")).to_be_visible()
    expect(page.get_by_text("site is “<i>c”")).to_be_attached()
    saved = pd.read_csv(download(page, re.compile("^download Download$|^Download$")))
    pd.testing.assert_frame_equal(saved, table.head(15))

    page.get_by_label("Its name").fill("odd")
    page.get_by_role("button", name="Save as a column").click()
    expect(page.locator(".living .keys").first).to_contain_text("yes")
    go(page, "Data")
    expect(page.get_by_text("Added “odd”: “yes” for the 15 rows selected").first).to_be_visible()


def test_nothing_below_the_picture_moves_and_no_tab_goes_blank(visit, url):
    page = visit(f"{url}?data=election&tab=interactions")
    settle(page)
    table, tops = page.get_by_test_id("stDataFrame"), set()
    for index in (1, 9, 30):
        page.get_by_label("All patterns").select_option(index=index)
        settle(page)
        tops.add(table.bounding_box()["y"])
    assert len(tops) == 1
    page.get_by_role("tab", name="Details").click()
    for name in ("Seattle weather", "US economy, a series", "US election survey"):
        choose(page, "Data", name)
        settle(page)
        expect(page.get_by_role("tabpanel", name="Details")).to_contain_text("There is evidence")


def test_a_pattern_of_three_variables_turns(visit, url):
    page = visit(f"{url}?interaction=010-001-101")
    page.get_by_role("button", name="3-D").click()
    cube, eye = plot(page, 1).locator(".js-plotly-plot"), "plot => plot.layout.scene.camera.eye.x"
    settle(page)
    before, box = cube.evaluate(eye), cube.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 220, steps=8)
    page.mouse.up()
    page.wait_for_function(f"plot => ({eye})(plot) !== {before}", arg=cube.element_handle())


def test_a_figure_for_a_paper_has_its_words_size_and_resolution(visit, url):
    page = visit(f"{url}?data=seattle&tab=export")
    settle(page)
    words = {"Title": "<b>A</b> & $B$", "Label of x": "Day", "Width, mm": "85", "Height, mm": "70"}
    for label, text in words.items():
        page.get_by_label(label).fill(text)
    page.get_by_label("Greyscale").check()
    assert "Line: the median" in download(page, "Save SVG").read_text()
    page.get_by_label("Notes", exact=True).uncheck()
    for tab in ("Details", "Export"):
        open_tab(page, tab)
    svg = download(page, "Save SVG").read_text()
    assert "Line: the median" not in svg
    assert 'width="85mm" height="70mm"' in svg and ">Day<" in svg
    assert ">&lt;b&gt;A&lt;/b&gt; &amp; $B$<" in svg
    colours = re.findall(
        r"rgb\((\d+), ?(\d+), ?(\d+)", re.sub('<rect class="scrollbar".*?>', "", svg)
    )
    assert {colour for colour in colours if len(set(colour)) > 1} == set()

    png = download(page, "Save PNG").read_bytes()
    assert np.allclose(struct.unpack(">II", png[16:24]), np.array([85, 70]) * 300 / 25.4, atol=2)
    name, per_metre, _, unit, checksum = struct.unpack(">4sIIBI", png[37:54])
    assert (name, per_metre, unit, checksum) == (b"pHYs", 11_811, 1, zlib.crc32(png[37:50]))


def test_a_kept_finding_says_which_rows_were_selected(visit, url):
    rng = np.random.default_rng(0)
    x = rng.random(60)
    table = pd.DataFrame({"x": x, "y": x + rng.random(60), "kind": "dwarf"})
    table.loc[[10, 19, 29], ["y", "kind"]] = [6.0, "giant"]
    table["y"] += rng.random(60) / 100
    page = visit(url)
    upload(page, "odd.csv", table.to_csv(index=False))
    expect(page.get_by_text("p ≤ 0.001, 60 rows")).to_be_visible()
    settle(page)
    lasso(page, 1, [(0, 0.7), (0, 1.01), (1, 1.01), (1, 0.7)])
    expect(page.get_by_text("3 of 60 rows selected")).to_be_visible()
    expect(page.locator(".living .who")).to_have_text("position in the table is 11, 20 or 30")
    page.get_by_role("button", name="Keep").first.click()
    expect(page.get_by_role("button", name="Kept")).to_have_count(2)
    page.get_by_role("link", name="Findings").click()
    expect(page.get_by_text(re.compile(r"mark 3 of 60 rows, .* is 11, 20 or 30\."))).to_be_visible()
    expect(page.locator(".legend").get_by_text("selected: yes")).to_be_visible()
