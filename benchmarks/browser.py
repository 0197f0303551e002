"""How soon Explore shows a change, in Chromium."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.timing import Figure
from tests.browser import driving

_driving: Any = driving  # the tests' helpers have no annotations
_ROUNDS = 6
_VIEWS = {"the stars, n = 256": "", "a circle, n = 1,024": "?data=circle&n=1024"}
_START = 1.05  # half of the start at commit 8072cbc, which took 2.1 times that of the bare app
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
# From the key or click until the new shading is painted, and the last figure or plot is.
_WATCH = """() => {
    const shadings = () => [...document.querySelectorAll(".st-key-explore-plots .shapelayer path")]
        .map(path => path.getAttribute("d"));
    const start = event =>
        Object.assign(window, {started: event.timeStamp, before: shadings(), shaded: null});
    for (const event of ["keydown", "pointerup"]) document.addEventListener(event, start, true);
    const watched = "[data-testid=stMetric], .st-key-chart-copula, .st-key-chart-original-units";
    new MutationObserver(changes => {
        const element = node => node.closest ? node : node.parentElement;
        if (!changes.some(change => element(change.target)?.closest(watched))) return;
        const isShaded = shadings().every((path, k) => path !== window.before[k]);
        requestAnimationFrame(() => setTimeout(() => {
            window.changed = performance.now();
            if (isShaded) window.shaded ??= window.changed;
        }));
    }).observe(document.body, {subtree: true, childList: true, characterData: true});
}"""


def figures() -> Iterator[Figure]:
    with _driving.serving(stdout=subprocess.DEVNULL) as (url, _), sync_playwright() as playwright:
        browser = _driving.launch(playwright)
        for name, query in _VIEWS.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(url + query)
            _driving.settle(page)
            page.evaluate(_WATCH)
            for what, change in (("λ", _threshold), ("depth", _depth), ("pattern", _interaction)):
                times = [_seconds(page, change, k) for k in range(_ROUNDS)]
                shaded, whole = map(statistics.median, zip(*times, strict=True))
                work = f"Explore, {name}: a change of {what} is on screen"
                if what == "pattern":
                    measured = f"{shaded:.2f} s; the figures follow by {whole:.2f} s"
                    yield Figure(work, measured, "0.3 s", shaded <= 0.3)
                else:
                    yield Figure(work, f"{whole:.2f} s", "0.5 s", whole <= 0.5)
            page.close()
        ours, bare = (statistics.median(own) for own in zip(*_starts(browser), strict=True))
        work = "From `beast-explorer` to the first result on screen"
        measured = f"{ours:.1f} s, {ours / bare:.2f} × a Streamlit app of one chart ({bare:.1f} s)"
        yield Figure(work, measured, f"{_START} ×", ours <= _START * bare)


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
        page.locator(".scatterlayer .point").first.wait_for()
        seconds = time.perf_counter() - start
    page.close()
    return seconds


def _seconds(page: Any, change: Callable[[Any, int], None], k: int) -> list[float]:
    change(page, k)
    page.wait_for_function("window.changed > window.started")
    _driving.settle(page)
    return list(page.evaluate("[shaded ?? changed, changed].map(end => (end - started) / 1000)"))


def _threshold(page: Any, k: int) -> None:
    _driving.enter(page, "Threshold λ", 0.06 + k / 100)


def _depth(page: Any, k: int) -> None:
    page.get_by_role("slider", name="Depth").press("ArrowRight" if k % 2 else "ArrowLeft")


def _interaction(page: Any, k: int) -> None:
    page.locator(".st-key-explore-strip [role=radiogroup] label").nth(1 - k % 2).click()
