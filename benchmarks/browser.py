"""How soon Explore shows a change, in Chromium."""

import statistics
import subprocess
from collections.abc import Callable, Iterator
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.timing import Figure
from tests.browser import driving

_driving: Any = driving  # the tests' helpers have no annotations
_ROUNDS = 6
_TARGET_SECONDS = 0.5
_VIEWS = {"the stars, n = 256": "", "a circle, n = 1,024": "?data=circle&n=1024"}
# From the key or click to the last change of the figures or the two plots.
_WATCH = """() => {
    for (const event of ["keydown", "pointerup"])
        document.addEventListener(event, () => window.started = performance.now(), true);
    const watched = "[data-testid=stMetric], .st-key-chart-copula, .st-key-chart-original-units";
    new MutationObserver(changes => {
        const element = node => node.closest ? node : node.parentElement;
        if (changes.some(change => element(change.target)?.closest(watched)))
            requestAnimationFrame(() => window.changed = performance.now());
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
            for what, change in (("λ", _threshold), ("depth", _depth), ("Λ", _interaction)):
                seconds = statistics.median(_seconds(page, change, k) for k in range(_ROUNDS))
                work = f"Explore, {name}: a change of {what} is on screen"
                yield Figure(work, f"{seconds:.2f} s", "0.5 s", seconds <= _TARGET_SECONDS)
            page.close()


def _seconds(page: Any, change: Callable[[Any, int], None], k: int) -> float:
    change(page, k)
    page.wait_for_function("window.changed > window.started")
    _driving.settle(page)
    return float(page.evaluate("window.changed - window.started")) / 1000


def _threshold(page: Any, k: int) -> None:
    _driving.enter(page, "Threshold λ", 0.06 + k / 100)


def _depth(page: Any, k: int) -> None:
    page.get_by_role("slider", name="Depth").press("ArrowRight" if k % 2 else "ArrowLeft")


def _interaction(page: Any, k: int) -> None:
    page.get_by_text("bit 3", exact=True).last.click()
