"""Long work in seeded batches: on all cores, with progress, and the same on any machine."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ContextDecorator, closing
from functools import cached_property, partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from beast_core._types import Progress, Tick

A = TypeVar("A")
T = TypeVar("T")

BATCH_ELEMENTS = 2**18  # an array of this size stays in a core's cache
_FEW_BATCHES = 32  # up to here, starting threads costs more than they save
_MAX_THREADS = 8
_LONG_TABLE = 2**17  # rows, from which one pass over them takes longer than starting a thread
_OWN_STREAMS = 0xBEA57  # no plain seed, and no likely spawn of one, has this key
_UNKNOWN_WORKERS = 4
_MAX_IN_FLIGHT = 256
_HEARTBEAT_SECONDS = 0.1


def no_progress(done: int, total: int) -> None:
    """The progress callback of a caller who gave none."""


def no_tick() -> None:
    """The tick of work that nobody can cancel."""


def ticking(progress: Progress | None, total: int) -> Tick:
    """For work that comes before the first of `total` steps."""
    return partial(progress or no_progress, 0, total)


def stream(*keys: int) -> np.random.Generator:
    """A generator of our own. Ties broken by a stream that also made the data would mirror them."""
    return np.random.default_rng(np.random.SeedSequence(keys, spawn_key=(_OWN_STREAMS,)))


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
    results: list[T] = []

    def run(batch: slice, tick: Tick) -> T:
        return work(stream(seed, batch.start), batch.stop - batch.start, tick)

    def report() -> None:
        progress(batches[len(results) - 1].stop if results else 0, total)

    threads = thread_count() if len(batches) > _FEW_BATCHES else 1
    with closing(in_threads(run, batches, report, threads)) as finished:
        for result in finished:
            results.append(result)
            report()
    return results


def side_by_side(
    work: Callable[[A, Tick], T], items: Iterable[A], n_rows: int, tick: Tick = no_tick
) -> list[T]:
    """Passes over the rows. A long table makes two at a time; more would take too much memory."""
    if n_rows < _LONG_TABLE:
        return [work(item, tick) for item in items]
    with one_blas_thread:
        return list(in_threads(work, items, tick, min(thread_count(), 2)))


def in_threads(
    work: Callable[[A, Tick], T], items: Iterable[A], tick: Tick, threads: int
) -> Generator[T, None, None]:
    """`work(item, tick)` in order. The caller's tick stays on its thread, and stops the workers."""
    if threads == 1:
        yield from (work(item, tick) for item in items)
        return
    cancelled = threading.Event()

    def check() -> None:
        if cancelled.is_set():
            raise CancelledError

    pool = ThreadPoolExecutor(threads)
    try:
        yield from in_order(pool, work, ((item, check) for item in items), tick)
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def in_order(
    executor: Executor, work: Callable[..., T], arguments: Iterable[tuple[Any, ...]], tick: Tick
) -> Generator[T, None, None]:
    """Like `Executor.map`, but with few tasks in flight, and a tick while it waits."""
    window = min(2 * _workers(executor), _MAX_IN_FLIGHT)
    waiting = iter(arguments)
    pending: deque[Future[T]] = deque()
    try:
        while True:
            for each in islice(waiting, window - len(pending)):
                pending.append(executor.submit(work, *each))
            if not pending:
                return
            while not (pending[0].done() or wait([pending[0]], _HEARTBEAT_SECONDS).done):
                tick()
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _workers(executor: Executor) -> int:
    """`Executor` has no public way to ask, so this knows the standard pools and Dask's."""
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return max(sum(client.nthreads().values()), _UNKNOWN_WORKERS)  # type: ignore[union-attr]
    return int(getattr(executor, "_max_workers", None) or _UNKNOWN_WORKERS)
