"""Timing and memory, and the table that benchmarks print."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    work: str
    measured: str
    target: str
    met: bool

    def __str__(self) -> str:
        return f"| {self.work} | {self.measured} | {self.target} | {'yes' if self.met else 'NO'} |"


HEADER = "| Work | Measured | Target | Met |\n|---|---|---|---|"


def side_by_side(*calls: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each call's median seconds. They take turns, so that a busy moment hits all alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, taken in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def in_fresh_process(call: Callable[[], object]) -> tuple[float, float]:
    """The seconds and the process's peak memory in GB, for a function of a module."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, call).result()


def _measure(call: Callable[[], object]) -> tuple[float, float]:
    (seconds,) = side_by_side(call, rounds=1)
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
