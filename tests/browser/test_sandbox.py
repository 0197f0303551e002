"""The sandbox by mouse, finger and keyboard, against the library."""

import numpy as np
import pytest
from playwright.sync_api import expect

import beast_core as bc
from beast_ui.learn.maths.shapes import draw
from beast_ui.learn.sandbox.points import packed, unpacked
from tests.browser.driving import choose, metric, place_in, rows_used, settle

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
ARCH = [(x, 0.9 - 3.2 * (x - 0.5) ** 2) for x in np.linspace(0.05, 0.95, 12)]


def open_sandbox(visit, url, query="", **options):
    page = visit(f"{url}/learn?lesson=sandbox{query}", **options)
    expect(metric(page, "BEAST")).to_be_visible()
    settle(page)
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def points_of(page):
    return unpacked(page.locator(".sandbox").evaluate("root => root.sandbox.sketch().points"))


def stroke(page, places, release=True):
    first, *others = (place_in(page, 0, *place) for place in places)
    page.mouse.move(*first)
    page.mouse.down()
    for place in others:
        page.mouse.move(*place)
    if release:
        page.mouse.up()


def check_against_library(page, depth=3, threshold=None):
    expect(page.locator(".answer")).to_have_attribute("aria-busy", "false")
    page.evaluate("new Promise(requestAnimationFrame)")
    frame = points_of(page)
    result = bc.beast(frame["x"], frame["y"], depth=depth, threshold=threshold, rng=0)
    expect(metric(page, "BEAST")).to_have_text(result.format_pvalue())
    cells = page.locator(".map button").evaluate_all("all => all.map(c => [c.value, c.innerText])")
    sums = {label: int(text.replace("−", "-")) for label, text in cells}
    assert sums == result.interactions["S"].to_dict()
    past = page.locator(".bars .past").evaluate_all("all => all.map(bar => bar.title)")
    assert set(past) == set(result.interactions.query("survives").index)
    expect(page.locator("output")).to_have_text(f"{result.threshold:.3f}")
    rho = f"{frame.corr('spearman').iloc[0, 1]:.3f}".replace("-", "−")
    expect(page.locator(".sentence")).to_contain_text(f"ρ = {rho}, of {len(frame)} points")
    return result


@pytest.mark.parametrize("n", [19, 77, 500])
def test_the_browser_s_statistics_are_the_library_s(visit, url, n):
    cloud = draw("parabolic", 0.3, n)
    page = open_sandbox(visit, url, f"&points={packed(cloud, cloud.ranks)}")
    for depth in (3, 2, 1):
        press(page.get_by_role("group", name="Depth"), str(depth))
        assert check_against_library(page, depth).n == n


def test_a_mouse_paints_drags_erases_and_undoes_and_nothing_is_lost(visit, url):
    page = open_sandbox(visit, url)
    press(page, "Clear")
    expect(page.get_by_text("A test needs 16 points.")).to_be_visible()
    stroke(page, ARCH, release=False)
    expect(page.locator(".sentence")).to_contain_text("“high in the middle”")
    expect(page.locator(".answer")).to_have_attribute("aria-busy", "true")
    page.mouse.up()
    check_against_library(page)
    expect(page.get_by_text("These p-values are for play")).to_be_in_viewport()
    painted = points_of(page)

    press(page, "Drag")
    stroke(page, [(0.5, 0.9), (0.5, 0.5), (0.5, -0.1)])
    check_against_library(page)
    dragged = points_of(page)
    assert len(dragged) == len(painted) and 3 < (dragged["y"] < painted["y"] - 0.5).sum() < 30
    press(page, "Erase")
    stroke(page, ARCH[:4])
    assert points_of(page)["x"].min() > 0.25
    press(page, "Undo")
    page.keyboard.press("Control+z")
    assert points_of(page).equals(painted)
    page.get_by_role("slider", name="Threshold λ").fill("0.3")
    result = check_against_library(page, threshold=0.3)

    assert "points" not in page.url
    page.reload()
    expect(metric(page, "BEAST")).to_be_visible()
    assert points_of(page).equals(painted)
    page.get_by_role("button", name="Link").click()
    other = visit(page.get_by_test_id("stCode").inner_text().strip())
    check_against_library(other, threshold=0.3)
    assert points_of(other).equals(painted)
    other.get_by_role("button", name="Open in Explore").click()
    rows_used(other, len(painted))
    expect(metric(other, "Statistic")).to_have_text(bc.formatting.number(result.statistic))


def test_a_finger_paints_without_scrolling_and_meets_a_challenge(visit, url):
    page = open_sandbox(visit, url, "&step=challenges", **PHONE)
    page.get_by_role("button", name="Clear").tap()
    page.locator(".sandbox .bar").evaluate("bar => bar.scrollIntoView({block: 'start'})")
    page.get_by_test_id("stMain").evaluate("main => main.scrollBy(0, -60)")
    touch, before = page.context.new_cdp_session(page), page.locator(".easel").bounding_box()
    for k, place in enumerate(ARCH):
        fingers = [dict(zip("xy", place_in(page, 0, *place), strict=True))]
        kind = "touchMove" if k else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator(".sentence")).to_contain_text("“high in the middle”")
    assert check_against_library(page).n > 60
    assert page.locator(".easel").bounding_box() == before
    for part in (".copula", ".bars", ".means input"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)

    page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    choose(page, "Challenge", "A λ too large")
    expect(page.locator(".judgement")).to_contain_text("the finding stands")
    page.get_by_role("slider", name="Threshold λ").fill("1")
    expect(page.locator(".judgement")).to_contain_text("Met.")
    expect(page.get_by_text("met, with this one")).to_be_visible()


def test_an_edit_outlasts_the_link_and_my_data_stays_out_of_the_address(visit, url):
    cloud = draw("circle", n=40)
    page = open_sandbox(visit, url, f"&points={packed(cloud, cloud.ranks)}")
    press(page, "My data")
    expect(page.locator(".sentence")).to_contain_text("of 256 points. Brightest stars")
    expect(page).to_have_url(f"{url}/learn?lesson=sandbox")
    page.locator(".easel canvas[tabindex]").press("Space")
    assert check_against_library(page).n == 257
    page.reload()
    assert check_against_library(page).n == 257
    press(page, "Undo")
    assert check_against_library(page).n == 256
    page.go_back()
    expect(page.locator(".sentence")).to_contain_text("of 40 points")
