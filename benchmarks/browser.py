"""How soon Explore shows a change, in Chromium."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from beast_ui.learn.maths.shapes import draw
from beast_ui.learn.sandbox.points import packed
from benchmarks.timing import Figure
from tests.browser import driving

_driving: Any = driving  # the tests' helpers have no annotations
_ROUNDS = 6
_VIEWS = {"the stars, n = 256": "", "a circle, n = 1,024": "?data=circle&n=1024"}
_START = 1.25  # times that of the bare app
_BARE = """
import sys
import streamlit as st
from streamlit.web.cli import main

if st.runtime.exists():
    st.plotly_chart({"data": [{"x": [1], "y": [1], "mode": "markers"}]})
else:
    private = ["address=127.0.0.1", "headless=true", "fileWatcherType=none", sys.argv[1][2:]]
    main(["run", __file__, "--browser.gatherUsageStats=false", *(f"--server.{s}" for s in private)])
"""
# From the key until the new statistic is painted.
_WATCH = """() => {
    document.addEventListener("keydown", event => (window.started = event.timeStamp), true);
    const note = () => (window.changed = performance.now());
    const painted = () => requestAnimationFrame(() => setTimeout(note));
    new MutationObserver(painted).observe(document.querySelector(".figures"), {childList: true});
}"""
# From the pointer's event until the frame after it is painted. The page answers within the event.
_TIME = """name => document.addEventListener(name, event => requestAnimationFrame(() => setTimeout(
    () => (window.took ??= performance.now() - event.timeStamp))), {capture: true, once: true})"""
# Moves the pressed pointer in each of 240 frames, and counts those in which the sums were redrawn.
_STROKE = """async () => {
    const surface = document.querySelector(".easel canvas[tabindex]");
    const {x, y, width, height} = surface.getBoundingClientRect();
    const {pointer} = surface.closest(".sandbox").sandbox.plots[0].stroke;
    let drawn = 0;
    const sentence = document.querySelector(".sandbox .sentence");
    new MutationObserver(() => (drawn += 1)).observe(sentence, {childList: true});
    const start = performance.now();
    for (let k = 0; k < 240; k += 1) {
        const clientX = x + width * (0.55 + 0.2 * Math.cos(k / 15));
        const clientY = y + height * (0.45 + 0.2 * Math.sin(k / 15));
        const where = {pointerId: pointer, clientX, clientY};
        surface.dispatchEvent(new PointerEvent("pointermove", where));
        await new Promise(requestAnimationFrame);
    }
    return (1000 * drawn) / (performance.now() - start);
}"""
_DESIGNS = {
    "plain rows": "data=circle&n=2048",
    "100,000 rows": "data=circle&n=100000",
    "a category": "data=election&y=vote",
    "strata": "data=countries&cluster=&adjust=continent",
    "covariates": "data=countries&cluster=&adjust=year&adjust=continent",
    "subjects": "data=countries&time=",
    "a series": "data=seattle&x=precipitation+(mm)&y=wind+(m/s)&time=date",
    "places": "data=breast_cancer&y=mean+area&place=mean+texture&place=mean+smoothness",
    "weights": "data=seattle&weights=wind+(m/s)",
    "three variables": "data=double_helix&n=2048",
}


def figures() -> Iterator[Figure]:
    # An installed app starts from bytecode, as Streamlit itself does. The first server writes it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with _driving.serving(stdout=subprocess.DEVNULL) as (url, _), sync_playwright() as playwright:
        browser = _driving.launch(playwright)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        for name, query in _VIEWS.items():
            page.goto(url + query)
            _driving.settle(page)
            page.evaluate(_WATCH)
            for what, change in (("λ", _threshold), ("depth", _depth)):
                seconds = statistics.median(_seconds(page, change, k) for k in range(_ROUNDS))
                work = f"Explore, {name}: a change of {what} is on screen"
                yield Figure(work, f"{seconds:.2f} s", "0.5 s", seconds <= 0.5)
        by_design = {
            name: _pointer_seconds(page, f"{url}?{query}") for name, query in _DESIGNS.items()
        }
        for what in ("shading", "hover", "selection"):
            times = {name: found[what] for name, found in by_design.items()}
            worst = max(times, key=times.__getitem__)
            measured = f"{min(times.values()):.2f} to {times[worst]:.2f} s (with {worst})"
            work = f"Explore, {len(times)} designs: {what} answers"
            yield Figure(work, measured, "0.1 s", times[worst] <= 0.1)
        for tool in ("Paint", "Drag"):
            rate = _sandbox_frames_a_second(page, url, tool)
            work = f"The sandbox with 500 points: frames a second under {tool}"
            yield Figure(work, f"{rate:.0f}", "30", rate >= 30)
        page.close()
        ours, bare = (
            statistics.median(times_of_app) for times_of_app in zip(*_starts(browser), strict=True)
        )
        work = "From `beast-explorer` to the first result on screen"
        measured = f"{ours:.1f} s, {ours / bare:.2f} × a Streamlit app of one chart ({bare:.1f} s)"
        yield Figure(work, measured, f"{_START} ×", ours <= _START * bare)


def _sandbox_frames_a_second(page: Any, url: str, tool: str) -> float:
    cloud = draw("circle", 0.5, 500)
    page.goto(f"{url}/learn?lesson=sandbox&points={packed(cloud, cloud.ranks)}")
    _driving.settle(page)
    page.get_by_role("button", name=tool).click()
    page.mouse.move(*_driving.place_in(page, 0, 0.8, 0.5))
    page.mouse.down()
    rate = page.evaluate(_STROKE)
    page.mouse.up()
    return float(rate)


def _pointer_seconds(page: Any, address: str) -> dict[str, float]:
    page.goto(address)
    _driving.settle(page)
    cards = page.locator(".living .cards button")
    places = [_driving.place_in(page, 0, x, 0.3) for x in (0.1, 0.4, 0.9)]
    actions: dict[str, tuple[str, Callable[[int], object]]] = {
        "shading": ("click", lambda k: cards.nth(1 - k % 2).click()),
        "hover": ("pointermove", lambda k: page.mouse.move(*places[k % 3])),
        "selection": ("pointerup", lambda k: page.mouse.click(*places[k % 3])),
    }
    found = {}
    for what, (event, act) in actions.items():
        times = []
        for k in range(5):
            page.evaluate("window.took = undefined")
            page.evaluate(_TIME, event)
            act(k)
            times.append(page.wait_for_function("window.took").json_value() / 1000)
            _driving.settle(page)
        found[what] = statistics.median(times)
    return found


def _starts(browser: Any) -> Iterator[tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "bare.py")).write_text(_BARE)
        bare = {"command": sys.executable, "stderr": subprocess.DEVNULL}
        for _ in range(5):
            yield first_result(browser), first_result(browser, str(script), **bare)


def first_result(browser: Any, *arguments: str, **options: Any) -> float:
    """In a browser that is open, but has nothing in its cache."""
    page, start = browser.new_page(), time.perf_counter()
    with _driving.serving(*arguments, stdout=subprocess.DEVNULL, **options) as (url, _):
        page.goto(url)
        page.locator(".scatterlayer .point, .living .shapelayer path").first.wait_for()
        seconds = time.perf_counter() - start
    page.close()
    return seconds


def _seconds(page: Any, change: Callable[[Any, int], None], k: int) -> float:
    change(page, k)
    page.wait_for_function("window.changed > window.started")
    _driving.settle(page)
    return float(page.evaluate("(changed - started) / 1000"))


def _threshold(page: Any, k: int) -> None:
    _driving.enter(page, "Threshold λ", 0.06 + k / 100)


def _depth(page: Any, k: int) -> None:
    page.get_by_role("slider", name="Depth").press("ArrowRight" if k % 2 else "ArrowLeft")
