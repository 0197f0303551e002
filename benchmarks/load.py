"""Many visitors, many analyses and the costliest settings, on a server capped at 4 GB.

Run `python -m benchmarks.load`. It needs Linux, Chromium and the `bench` extra.
"""

import re
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import expect, sync_playwright

import beast_core as bc
from beast_core.formatting import number
from tests.browser import driving

_driving: Any = driving  # the tests' helpers have no annotations
_CAP = 4 * 2**30
_VISITORS = 20
_ANALYSES = 200
_COSTLIEST = (
    "data=sine&n=100000&depth=6&n_resamples=99999",
    "data=sine&n=100000&depth=6&n_resamples=99999&question=mutual&x=x1&x=x2&x=y"
    "&subsampling=random&n_subsamples=2048&subsample_size=16384",
    "data=sine&n=100000&null=resample&n_resamples=99999&question=mutual&x=x1&x=x2&x=y",
)


def main() -> None:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP))

    server = _driving.serving(stdout=subprocess.DEVNULL, preexec_fn=cap)
    with server as (url, process), sync_playwright() as playwright:
        browser = _driving.launch(playwright)
        for scene in (_many_analyses, _many_visitors, _costliest_settings):
            scene(browser, url, process.pid)
            for context in browser.contexts:
                context.close()
        print(f"Peak memory of the server: {_megabytes(process.pid, 'VmHWM')} MB")
        _saving_a_long_table(browser)


def _saving_a_long_table(browser: Any) -> None:
    """The clicks begin as soon as the table is on show, and so while it is being written."""
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(1_000_000, 8)).round(4))
    with tempfile.TemporaryDirectory() as folder:
        frame.add_prefix("x").to_csv(path := Path(folder, "long.csv"), index=False)
        for name, options in (("saving", []), ("not saving", ["--no-save"])) * 2:
            with _driving.serving(*options, stdout=subprocess.DEVNULL) as (url, _):
                page = _visit(browser, f"{url}/findings")
                start = time.perf_counter()
                page.locator("[data-testid=stPopoverBody] input[type=file]").set_input_files(path)
                expect(page.get_by_role("combobox", name="Data")).to_have_value("long.csv")
                times = [time.perf_counter() - start]
                page.keyboard.press("Escape")
                for count in range(1, 9):
                    start = time.perf_counter()
                    page.get_by_role("button", name="Add text").first.click()
                    page.get_by_label("Text", exact=True).nth(count - 1).wait_for()
                    times.append(time.perf_counter() - start)
                    page.wait_for_timeout(1_000)  # or the next would count as a double click
                page.context.close()
            print(
                f"A million rows, {name}: on show in {times[0]:.1f} s; the first click takes "
                f"{times[1]:.2f} s, and the median of 8 {statistics.median(times[1:]):.2f} s"
            )


def _many_analyses(browser: Any, url: str, pid: int) -> None:
    page, memory = _visit(browser, url), []
    for k in range(_ANALYSES):
        _send(page, f"table{k}.csv", _table(k, rows=1_000))
        expect(page.get_by_text(f"between x{k} and y{k}").first).to_be_visible()
        if (k + 1) % (_ANALYSES // 4) == 0:
            memory.append(f"{_megabytes(pid, 'VmRSS')} MB after {k + 1}")
    print(f"Uploads and analyses of 1,000 rows: {', '.join(memory)}")


def _many_visitors(browser: Any, url: str, pid: int) -> None:
    pages = [_visit(browser, url) for _ in range(_VISITORS)]
    tables = [_table(k, rows=500) for k in range(_VISITORS)]
    start = time.perf_counter()
    for k, (page, table) in enumerate(zip(pages, tables, strict=True)):
        _send(page, f"visitor{k}.csv", table)
    for k, page in enumerate(pages):
        expect(page.get_by_text(f"between x{k} and y{k}").first).to_be_visible()
    seconds = time.perf_counter() - start
    for k, (page, table) in enumerate(zip(pages, tables, strict=True)):
        statistic = bc.beast(table.iloc[:, 0], table.iloc[:, 1], rng=0).statistic
        expect(_driving.metric(page, "Statistic")).to_have_text(number(statistic))
        expect(page.get_by_test_id("stException")).to_have_count(0)
        assert set(re.findall(r"visitor(\d+)", page.content())) == {str(k)}
    print(
        f"{_VISITORS} visitors, each with an upload of 500 rows: all saw their own result, and "
        f"only that, within {seconds:.1f} s; {_megabytes(pid, 'VmRSS')} MB"
    )

    start = time.perf_counter()
    for page in pages:
        page.keyboard.press("Escape")
        page.get_by_role("button", name="Keep").click()
    for page in pages:
        expect(page.get_by_role("button", name="Kept")).to_be_visible()
        page.goto(f"{url}/findings")
    for k, page in enumerate(pages):
        expect(page.get_by_role("heading", level=3)).to_contain_text(f"1 finding on visitor{k}.csv")
        assert set(re.findall(r"visitor(\d+)", page.content())) == {str(k)}
    print(
        "Each kept a finding and loaded the app afresh: all got their own back within "
        f"{time.perf_counter() - start:.0f} s; {_megabytes(pid, 'VmRSS')} MB"
    )
    for page in pages[:2]:
        page.goto(url)
        _driving.settle(page)
    pages[0].get_by_role("button", name="Upload").first.click()

    idle = _response_seconds(pages[1], first=1)
    wide = pd.DataFrame(np.random.default_rng(0).random((500, 8_000)).round(4)).add_prefix("g")
    _send(pages[0], "wide.csv", wide)
    expect(pages[0].get_by_text("between g0 and g1").first).to_be_visible()
    pages[0].keyboard.press("Escape")
    pages[0].get_by_role("link", name="Screen").click()
    expect(pages[0].get_by_role("button", name="Run the screen")).to_be_visible()
    pages[0].get_by_role("slider", name="Depth").press("End")
    _driving.settle(pages[0])
    pages[0].get_by_role("button", name="Run the screen").click()
    expect(pages[0].get_by_role("button", name="Cancel")).to_be_visible()
    busy = _response_seconds(pages[1], first=6)
    print(
        f"Another visitor's test takes {busy:.1f} s during a long screen, and {idle:.1f} s "
        f"without; the screen is cancelled in {_cancel_seconds(pages[0]):.1f} s"
    )


def _costliest_settings(browser: Any, url: str, pid: int) -> None:
    waits = []
    for query in _COSTLIEST:
        page = browser.new_page()
        page.goto(f"{url}?{query}")
        page.get_by_role("button", name="Run the test").click()
        page.wait_for_timeout(20_000)
        waits.append(_cancel_seconds(page))
    print(f"Explore's costliest settings, run for 20 s, are cancelled within {max(waits):.1f} s")


def _response_seconds(page: Any, first: int) -> float:
    times = []
    for k in range(first, first + 5):
        field = page.get_by_role("spinbutton", name="Threshold λ")
        field.fill(f"{k / 100}")
        field.press("Enter")
        page.get_by_role("slider", name="Depth").press("ArrowRight" if k % 2 else "ArrowLeft")
        start = time.perf_counter()
        page.get_by_text(f"depth {3 + k % 2}, λ = {k / 100},").wait_for(state="attached")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _cancel_seconds(page: Any) -> float:
    page.get_by_role("button", name="Cancel").click()
    start = time.perf_counter()
    page.get_by_text("Cancelled.").wait_for()
    return time.perf_counter() - start


def _table(k: int, rows: int) -> pd.DataFrame:
    x, noise = np.random.default_rng(k).normal(size=(2, rows))
    return pd.DataFrame({f"x{k}": x, f"y{k}": x**2 / 4 + noise})


def _visit(browser: Any, url: str) -> Any:
    page = browser.new_page()
    page.set_default_timeout(_driving.TIMEOUT_MS)
    page.goto(url)
    _driving.settle(page)
    page.get_by_role("button", name="Upload").first.click()
    return page


def _send(page: Any, name: str, table: pd.DataFrame) -> None:
    file = {"name": name, "mimeType": "text/csv", "buffer": table.to_csv(index=False).encode()}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)


def _megabytes(pid: int, field: str) -> int:
    status = Path(f"/proc/{pid}/status").read_text().split()
    return int(status[status.index(f"{field}:") + 1]) // 1024


if __name__ == "__main__":
    main()
