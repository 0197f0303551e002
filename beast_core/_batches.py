"""Long work in seeded batches: on all cores, with progress, and the same on any machine."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import ContextDecorator
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from beast_core._types import Progress, Tick

T = TypeVar("T")

BATCH_ELEMENTS = 2**18  # an array of this size stays in a core's cache
_FEW_BATCHES = 32  # up to here, starting threads costs more than they save
_MAX_THREADS = 8
_HEARTBEAT_SECONDS = 0.2


def no_progress(done: int, total: int) -> None:
    """The progress callback of a caller who gave none."""


def no_tick() -> None:
    """The tick of work that nobody can cancel."""


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**63))


def slices(total: int, size: int) -> Iterator[slice]:
    size = max(1, size)
    return (slice(start, min(start + size, total)) for start in range(0, total, size))


def thread_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MAX_THREADS)


class _OneBlasThread(ContextDecorator):
    """Our threads already fill the cores, and BLAS's own would fight them.

    The limit holds for the whole process, so the last caller to leave lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._callers = threading.Lock(), 0

    @cached_property
    def _libraries(self) -> Any:
        return ThreadpoolController()

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._limit = self._libraries.limit(limits=1, user_api="blas")
            self._callers += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._limit.restore_original_limits()


one_blas_thread = _OneBlasThread()


@one_blas_thread
def run_batches(
    work: Callable[[np.random.Generator, int, Tick], T],
    total: int,
    size: int,
    seed: int,
    progress: Progress,
) -> list[T]:
    """Split `total` draws into calls of `work(rng, count, tick)`, and return them in order.

    Each batch has its own generator, so the thread count cannot change a result.
    `progress` runs on the caller's thread, and whatever it raises stops the workers.
    """
    batches = list(slices(total, size))

    def run(batch: slice, tick: Tick) -> T:
        return work(np.random.default_rng([seed, batch.start]), batch.stop - batch.start, tick)

    results: list[T] = []
    if len(batches) <= _FEW_BATCHES:
        for batch in batches:
            results.append(run(batch, partial(progress, batch.start, total)))
            progress(batch.stop, total)
        return results

    cancelled = threading.Event()

    def check() -> None:
        if cancelled.is_set():
            raise CancelledError

    threads = thread_count()
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[T]] = deque()
    try:
        for index, batch in enumerate(batches):
            ahead = batches[index + len(pending) : index + 2 * threads]
            pending.extend(pool.submit(run, later, check) for later in ahead)
            while not wait([pending[0]], _HEARTBEAT_SECONDS).done:
                progress(batch.start, total)
            results.append(pending.popleft().result())
            progress(batch.stop, total)
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
    return results
