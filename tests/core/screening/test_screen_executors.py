"""Where a screen runs changes nothing, and it can be watched and stopped."""

import multiprocessing
import pickle
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core._screening import screen as screening


@pytest.fixture(scope="module")
def values():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(40, 520)).round(1)
    values[:, :200][rng.random((40, 200)) < 0.05] = np.nan
    return values


@pytest.fixture(scope="module")
def local(values):
    return bc.screen(values, rng=0).pairs


class Recording(Executor):
    """Runs each task at once, and counts it as in flight until its result is taken."""

    def __init__(self):
        self.sizes, self.in_flight, self.most_in_flight = [], 0, 0

    def submit(self, work, *arguments):
        self.sizes.append(len(pickle.dumps(arguments)))
        self.in_flight += 1
        self.most_in_flight = max(self.most_in_flight, self.in_flight)
        future = Future()
        future.set_result(None)

        def result():
            self.in_flight -= 1
            return work(*arguments)

        future.result = result
        return future


@pytest.mark.parametrize(
    "make",
    [
        lambda: ThreadPoolExecutor(5),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
    ids=["five threads", "a process"],
)
def test_any_executor_gives_the_same_table_and_stays_open(values, local, make):
    with make() as executor:
        pairs = bc.screen(values, executor=executor, rng=0).pairs
        assert executor.submit(abs, -1).result() == 1
    pd.testing.assert_frame_equal(pairs, local, check_exact=True)


def test_a_task_carries_only_its_blocks_and_few_are_in_flight(monkeypatch):
    values = np.random.default_rng(0).normal(size=(200, 1_280))
    executor = Recording()
    monkeypatch.setattr(screening, "MAX_KEPT", 100)
    bc.screen(values, depth=1, executor=executor, rng=0)
    two_blocks = 2 * 256 * 200 * 4
    assert max(executor.sizes) < two_blocks + 150_000
    assert executor.most_in_flight <= 8 < len(executor.sizes) / 2


def test_progress_rises_to_its_total_on_the_caller_s_thread(values):
    calls = []
    frame = pd.DataFrame(values[:, :300]).assign(constant=1)
    bc.screen(frame, rng=0, progress=lambda *call: calls.append((*call, threading.get_ident())))
    done, totals, threads = zip(*calls, strict=True)
    assert list(done) == sorted(done)
    assert len(set(done)) > 3
    assert set(totals) == {done[-1]}
    assert set(threads) == {threading.get_ident()}


def test_progress_can_cancel_while_no_task_finishes(values):
    class Stop(BaseException):
        pass

    class Stalled(Executor):
        def submit(self, work, *arguments):
            futures.append(Future())
            return futures[-1]

    def progress(done, total):
        if futures:
            raise Stop

    futures = []
    with pytest.raises(Stop):
        bc.screen(values, executor=Stalled(), progress=progress)
    assert all(future.cancelled() for future in futures)
