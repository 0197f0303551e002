"""Start the real app, and use it as a person would."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

# Generous, because tests share the cores. A passing test never waits this long.
TIMEOUT_MS = 120_000
COMMAND = str(Path(sys.executable).with_name("beast-explorer"))
_QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # no request can leave
    "--no-proxy-server",
]

expect.set_options(timeout=TIMEOUT_MS)


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET_FLAGS)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(*arguments, command=COMMAND, port=None, data=None, path="", **options):
    """Run the command on a free port, and give its address and its process.

    It saves its work under `data`, or else in a folder that is removed afterwards.
    """
    port = port or free_port()
    url = f"http://127.0.0.1:{port}{path}"
    with tempfile.TemporaryDirectory() as scratch:
        environment = options.pop("env", os.environ) | {"XDG_DATA_HOME": str(data or scratch)}
        line = [command, *arguments, f"--port={port}", "--no-browser"]
        process = subprocess.Popen(line, env=environment, **options)
        try:
            wait_until_served(url, process)
            yield url, process
        finally:
            process.kill()
            process.wait()


def wait_until_served(url, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + TIMEOUT_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
            return
        time.sleep(0.05)
    raise RuntimeError("The app did not start.")


def settle(page):
    """Wait until the page has been idle for a while. Prefer `expect` on what should appear."""
    page.evaluate("window.idleSince = undefined")
    page.wait_for_function(
        """() => {
            const app = document.querySelector('[data-testid=stApp]');
            const idle = app?.dataset.testScriptState === 'notRunning'
                && document.querySelector('[data-testid=stElementContainer]')
                && !document.querySelector('[data-testid=stSkeleton], [data-stale=true]');
            window.idleSince = idle ? window.idleSince ?? performance.now() : undefined;
            return idle && performance.now() - window.idleSince > 600;
        }""",
        polling=50,
    )


def metric(page, label):
    """A figure of the pattern on show in Explore, or one of a page's metrics."""
    term = page.locator("dt").get_by_text(label, exact=True)
    named = page.get_by_test_id("stMetricLabel").get_by_text(label, exact=True)
    of_page = page.get_by_test_id("stMetric").filter(has=named).get_by_test_id("stMetricValue")
    return page.locator(".figures div").filter(has=term).locator("dd").or_(of_page).first


def rows_used(page, count):
    expect(page.get_by_text(re.compile(rf"(^|, |With ){count} rows[.,]")).first).to_be_visible()


def plot(page, side):
    """Explore's left (0) or right (1) plot."""
    return page.locator(".living .plot").nth(side)


def place_in(page, side, x, y):
    """The window's pixels of a place in a plot, where each axis runs from 0 to 1."""
    return plot(page, side).evaluate(
        """(element, [side, x, y]) => {
            const root = element.closest(".living");
            const plot = (root.picture ?? root.sandbox).plots[side];
            const [left, top] = plot.toPixels(plot.boxes[0], x, y);
            const box = element.getBoundingClientRect();
            return [box.x + left, box.y + top];
        }""",
        [side, x, y],
    )


def chart(page, name):
    # While a run lasts, a replaced element may linger beside its successor.
    return page.locator(f".st-key-chart-{name} .js-plotly-plot").first


def choose(page, label, option):
    settle(page)
    box = page.get_by_role("combobox", name=label, exact=True)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()


def enter(page, label, value):
    settle(page)
    field = page.get_by_role("spinbutton", name=label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def click_on_table(page, x, y):
    """The table is a canvas, and takes a click only on the cell that it has seen hovered."""
    table, place = page.get_by_test_id("stDataFrame").first, {"x": x, "y": y}
    for step in (table.scroll_into_view_if_needed, lambda: table.hover(position=place)):
        settle(page)
        step()
    settle(page)
    table.click(position=place, delay=100)


def upload(page, name, content):
    """Give the sidebar's uploader a file of this text or these bytes."""
    settle(page)
    page.get_by_role("button", name="Upload").first.click()
    data = content.encode() if isinstance(content, str) else content
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)
    settle(page)
    page.keyboard.press("Escape")


def download(page, button):
    """The path of the file that the button with this name gives."""
    settle(page)
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value.path()


def go(page, name):
    settle(page)
    page.get_by_role("link", name=name).click()
    settle(page)


def keep(page):
    settle(page)
    page.get_by_role("button", name="Keep").first.click()
    expect(page.get_by_role("button", name="Kept")).to_be_visible()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    settle(page)
