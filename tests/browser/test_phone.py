"""The pages under a finger, on a screen 390 pixels wide."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import chart, place_in, settle

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def scrolled(page):
    return page.get_by_test_id("stMain").evaluate("main => main.scrollTop")


def middle(page, plot):
    """Of the plot's area, once that is in the middle of the screen."""
    area = plot.locator(".nsewdrag").first
    area.evaluate("area => area.scrollIntoView({block: 'center'})")
    settle(page)
    box = area.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def swipe(page, x, y, down):
    session = page.context.new_cdp_session(page)
    for step in range(11):
        touch = {"type": "touchMove" if step else "touchStart"}
        point = {"x": x, "y": y + down * step / 10}
        session.send("Input.dispatchTouchEvent", touch | {"touchPoints": [point]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("learn?lesson=interactions", ["interactions-1"]),
        ("?tab=interactions", ["map"]),
        ("screen", ["overview", "pair-1"]),
        ("power", ["power-sample"]),
    ],
)
def test_a_swipe_on_a_chart_scrolls_and_no_toolbar_covers_it(visit, url, path, names):
    page = visit(f"{url}/{path}", **PHONE)
    for name in names:
        settle(page)
        x, y = middle(page, chart(page, name))
        before = scrolled(page)
        swipe(page, x, y, 150 if before > 150 else -150)
        assert abs(scrolled(page) - before) > 100
    expect(page.locator(".modebar:visible")).to_have_count(0)


def test_a_tap_on_a_chart_still_picks(visit, url):
    page = visit(f"{url}?tab=interactions", **PHONE)
    settle(page)
    page.touchscreen.tap(*middle(page, chart(page, "map")))
    page.wait_for_url("**interaction=*")


def test_a_finger_scrolls_over_the_picture_and_selects_by_tap_or_lasso(visit, url):
    page = visit(url, **PHONE)
    settle(page)
    page.touchscreen.tap(*place_in(page, 0, 0.5, 0.75))
    expect(page.get_by_text("47 of 256 rows selected")).to_be_attached()
    swipe(page, *place_in(page, 0, 0.5, 0.9), -120)
    assert scrolled(page) > 80

    page.get_by_role("button", name="Lasso").tap()
    settle(page)
    session, before = page.context.new_cdp_session(page), scrolled(page)
    for k, place in enumerate([(0.5, 0.5), (0.5, 1.02), (1.02, 1.02), (1.02, -0.02), (0.5, -0.02)]):
        point = dict(zip("xy", place_in(page, 0, *place), strict=True))
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [point]}
        session.send("Input.dispatchTouchEvent", touch)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.get_by_text(re.compile("12[789] of 256 rows selected"))).to_be_attached()
    assert scrolled(page) == before


def test_a_mouse_keeps_the_toolbar(visit, url):
    page = visit(f"{url}?tab=combined")
    chart(page, "combined").hover()
    expect(chart(page, "combined").locator(".modebar")).to_be_visible()


def test_a_step_begins_with_its_text_and_ends_with_next(visit, url):
    page = visit(f"{url}/learn?lesson=interactions", **PHONE)
    text = page.locator(".st-key-learn-text")
    expect(text).to_be_in_viewport(ratio=1)
    settle(page)
    parts = [page.locator(f".st-key-learn-{part}") for part in ("picture", "prediction", "foot")]
    tops = [part.bounding_box()["y"] for part in (text, *parts)]
    assert tops == sorted(tops)

    parts[-1].get_by_role("button", name="Next").tap()
    expect(page).to_have_url(f"{url}/learn?lesson=interactions&step=nine")
    settle(page)
    assert scrolled(page) == 0
    expect(text).to_be_in_viewport(ratio=1)
