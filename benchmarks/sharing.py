"""What power studies cost another visitor: `python -m benchmarks.sharing`.

Studies run in threads, as in the server, while Explore's script is timed without a browser.
"""

import statistics
import threading
import time
from contextlib import nullcontext

from streamlit.testing.v1 import AppTest

from beast_ui.paths import PAGES
from beast_ui.power.job import Job
from beast_ui.power.settings import RUN_CHOICES, Settings
from beast_ui.power.turns import drawing_a_page, taking_a_turn

_REPEATS = 5


def _study(seed: int, takes_turns: bool, stop: threading.Event) -> None:
    settings = Settings(seed=seed)
    job = Job(settings.study(), None, settings.tests, RUN_CHOICES[-1], None)
    while not stop.is_set():
        with (taking_a_turn if takes_turns else nullcontext)(stop.is_set) as tick:
            job.advance(1, tick)


def _seconds(studies: int, takes_turns: bool) -> float:
    """For a new visitor's first page."""
    stop = threading.Event()
    threads = [threading.Thread(target=_study, args=(k, takes_turns, stop)) for k in range(studies)]
    for thread in threads:
        thread.start()
    try:
        time.sleep(0.5)
        start = time.perf_counter()
        with drawing_a_page():
            page = AppTest.from_file(PAGES / "explore.py", default_timeout=600).run()
        assert page.subheader
        return time.perf_counter() - start
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def main() -> None:
    _seconds(1, True)  # imports and caches
    cases = [(0, True), (1, True), (1, False), (4, True), (4, False)]
    rounds = [[_seconds(*case) for case in cases] for _ in range(_REPEATS)]
    for (studies, takes_turns), times in zip(cases, zip(*rounds, strict=True), strict=True):
        manner = "" if takes_turns else ", without turns or pauses"
        print(f"Studies: {studies}{manner}: {statistics.median(times):.2f} s")


if __name__ == "__main__":
    main()
