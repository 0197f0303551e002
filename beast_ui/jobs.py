"""Work whose result is kept: at once when it is short, else behind Run, with Cancel."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, TypeAlias, TypeVar, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from beast_core import InputError
from beast_core.formatting import counted
from beast_ui.state import peek, stored

Progress: TypeAlias = Callable[[int, int], object]
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

CANCELLED = "job.cancelled"  # a browser's sessions share this entry, so a reload restarts nothing
AT_ONCE_SECONDS = 1.5
_QUIET_SECONDS = 0.6  # a bar that flashes up for less only distracts
_REDRAW_SECONDS = 0.2


class Planned(Protocol[T_co]):
    """The library's `Plan`, or several of them as one."""

    @property
    def seconds(self) -> float: ...

    def run(self, progress: Progress) -> T_co: ...


@dataclass
class _Slot:
    """One result per slot, so a session's memory is bounded."""

    # One pair, read and written whole: an interrupted run may still finish beside the next one.
    done: tuple[Any, Any] = (None, None)
    forecast: tuple[Hashable, float] = (None, 0)  # of work that waits, so it is planned once
    requested: Hashable = None


def _cancelled() -> set[int]:
    found: set[int] | None = peek(CANCELLED)
    return stored(CANCELLED, set[int]) if found is None else found


def cancel(slot: str, key: Hashable) -> None:
    _cancelled().add(hash((slot, key)))


def resume(slot: str, key: Hashable) -> None:
    _cancelled().discard(hash((slot, key)))


def is_cancelled(slot: str, key: Hashable) -> bool:
    return hash((slot, key)) in _cancelled()


def last_result(slot: str) -> tuple[Any, Any]:
    """The key and the value that the slot holds, or two Nones."""
    return stored(f"job.{slot}", _Slot).done


def kept(slot: str, key: Hashable, work: Callable[[], T]) -> T:
    """For work that needs no button or bar, but should not be repeated at every click."""
    held = stored(f"job.{slot}", _Slot)
    done_key, value = held.done
    if done_key != key:
        value = work()
        held.done = key, value
    return cast(T, value)


def run_job(
    slot: str,
    key: Hashable,
    make_plan: Callable[[Progress], Planned[T]],
    what: str,
    at_once: float = AT_ONCE_SECONDS,
) -> T | None:
    """The plan's result for these settings, or None while it waits for the Run button.

    `key` holds everything that the result depends on, and `what` completes "Run …".
    Work of up to `at_once` seconds needs no click.
    """
    held = stored(f"job.{slot}", _Slot)
    # Always one element, or all that follows would move and be drawn afresh.
    place = st.empty()
    # A click on Run holds for one run. Kept, it would restart stopped work unasked.
    requested, held.requested = held.requested == key, None
    done_key, done_value = held.done
    if done_key == key:
        return cast(T, done_value)

    def request() -> None:
        held.requested = key
        resume(slot, key)

    def waits() -> bool:
        planned, seconds = held.forecast
        cancelled = is_cancelled(slot, key)
        if not cancelled and (planned != key or seconds <= at_once or requested):
            return False
        sentences = ["Cancelled."] if cancelled else []
        if planned == key and seconds:
            sentences.append(f"With these settings {what} takes about {duration(seconds)}.")
        box, icon = place.container(), ":material/play_arrow:"
        box.info(" ".join(sentences))
        box.button(f"Run {what}", f"run-{slot}", on_click=request, type="primary", icon=icon)
        return True

    def with_cancel() -> DeltaGenerator:
        row = place.container(horizontal=True, vertical_alignment="bottom")
        bar = row.empty()
        row.button("Cancel", f"cancel-{slot}", on_click=cancel, args=(slot, key))
        return bar

    def progress(done: int, total: int) -> None:
        bar.show(lambda: (min(done / max(total, 1), 1.0), f"Running {what}…"))

    if waits():
        return None
    bar = Bar(with_cancel, 0 if requested else _QUIET_SECONDS)
    try:
        progress(0, 1)
        plan = make_plan(progress)
        held.forecast = key, plan.seconds
        if waits():
            return None
        value = plan.run(progress)
    except Exception as error:
        place.empty()
        if isinstance(error, MemoryError):
            advice = "Use fewer rows or variables, or a lower depth."
            raise InputError(f"There is not enough memory for {what}. {advice}") from None
        raise
    held.done = key, value
    place.empty()
    return value


def duration(seconds: float) -> str:
    for unit, size in (("hour", 3600), ("minute", 60)):
        if seconds >= 1.5 * size:
            return counted(round(seconds / size), unit)
    return counted(max(1, round(seconds)), "second")


class Bar:
    """A progress bar. Each redraw is also a point at which Streamlit can stop the work."""

    def __init__(self, make_place: Callable[[], DeltaGenerator], delay: float = 0) -> None:
        self._place, self._due = cache(make_place), time.monotonic() + delay

    def show(self, status: Callable[[], tuple[float, str]]) -> None:
        """`status` gives the share done and a text. It is asked only when a redraw is due."""
        if time.monotonic() >= self._due:
            self._place().progress(*status())
            self._due = time.monotonic() + _REDRAW_SECONDS
