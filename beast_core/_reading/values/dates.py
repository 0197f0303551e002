"""A column of dates, or of times of day or durations."""

import contextlib
import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from beast_core._reading.grid import Cells
from beast_core._reading.notes import Notes
from beast_core._reading.spelling import Date, read_date, read_time

_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T][\d:.]+(Z?))?")
_DAY_OR_MONTH = re.compile(r"\d\d?[-/.]\d\d?[-/.]")
DOTTED_MONTH = re.compile(r"(0?[1-9]|1[0-2])\.((?:19|20)\d\d)")
# A sheet shows a day or more, in a cell that is formatted as a time, as a date after these.
_EPOCHS = {1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}
_LEAP_DAY = dt.datetime(1900, 3, 1)  # Excel counts a 29 February before it
_TWO_PARTS = re.compile(r"\d{1,5}:\d\d", re.ASCII)
_NANOSECONDS = re.compile(r":\d\d[.,]\d{6}0*[1-9]")

_ORDER = {True: "day first", False: "month first"}
_DOUBT = (
    "Dates such as {{example}} in {{columns}} could be day-first or month-first, and were read "
    "{}. If that is wrong, set the order of dates."
)
_BOTH_ORDERS = (
    "Left {columns} as text, because some dates are day-first and others, such as {example}, "
    "month-first. Correct them, or set the order of dates."
)
_SHORT_YEAR = "Read two-digit years, as in {example}, as 1969 to 2068 in {columns}."
_ZONES = "Converted the times in {columns} to UTC, as they are not all in one zone."
_MONTHS = "Read values such as {example} in {columns} as the first day of their month or quarter."
_ROUNDED = "Rounded times such as {example} in {columns} to microseconds, so close ones may tie."
_DATE_NAME = re.compile(r"(?i)(.*[\W_])?(date|day|datum|fecha)")
_SERIAL = (
    "Numbers such as {example} in {columns} may be a spreadsheet's count of days. They stay "
    "numbers, which have the dates' order."
)
_OVERFLOW = "Read dates such as {example} among the times in {columns} as durations."
_PARTS = "Read values such as {example} in {columns} as %s."


@dataclass(frozen=True)
class DateOrder:
    """The table's order, for dates whose own column does not settle it."""

    day_first: bool
    given: bool = False


def _orders(dates: Iterable[Date]) -> set[bool]:
    """The values of `day_first` that some date needs."""
    return {date.month_first is None for date in dates if None in date}


def table_order(sample: Iterable[str], given: bool | None, european: bool) -> DateOrder:
    if given is not None:
        return DateOrder(bool(given), given=True)
    dates = {
        cell: date for cell in filter(_DAY_OR_MONTH.match, sample) if (date := read_date(cell))
    }
    orders = _orders(dates.values())
    if len(orders) == 1:
        return DateOrder(orders.pop())
    doubtful = [cell for cell, date in dates.items() if date.day_first != date.month_first]
    return DateOrder(european or not any("/" in cell for cell in doubtful))


def are_dotted_months(cells: list[str], decimal_point: bool) -> bool:
    """01.2023 is no number. Without the zero, it takes several months to tell."""
    matches = [match for cell in cells if (match := DOTTED_MONTH.fullmatch(cell))]
    if not matches or len(matches) < 0.9 * len(cells):
        return False
    months = {match[1] for match in matches}
    return any(month[0] == "0" for month in months) or (len(months) > 3 and not decimal_point)


def overflowed(cell: str) -> dt.timedelta | None:
    """The duration that a sheet shows as this date."""
    date = read_date(cell)
    moment = date and (date.day_first or date.month_first)
    if not moment or moment.year not in _EPOCHS or moment.tzinfo:
        return None
    return moment - _EPOCHS[moment.year] + dt.timedelta(moment.year == 1900 and moment >= _LEAP_DAY)


def note_serials(name: str, numbers: Any, notes: Notes) -> None:
    """Dates from 1968 to 2064 that lost their format."""
    if _DATE_NAME.fullmatch(name):
        ends = pc.min_max(numbers).as_py()
        if ends["min"] is not None and 25_000 < ends["min"] <= ends["max"] < 60_000:
            notes.about(name, _SERIAL, str(ends["min"]))


def read_dates(name: str, cells: Cells, order: DateOrder, notes: Notes) -> Any | None:
    """Null where a cell is no date. None if the column contradicts itself."""
    if (iso := _iso_dates(cells)) is not None:
        return iso
    coded = cells.dictionary_encode()
    texts = coded.dictionary.to_pylist()
    dates = {text: date for text in texts if (date := read_date(text))}
    orders = _orders(dates.values())
    if len(orders) > 1 and not order.given:
        example = next(text for text, date in dates.items() if date.day_first is None)
        notes.about(name, _BOTH_ORDERS, example)
        return None
    day_first = orders.copy().pop() if orders and not order.given else order.day_first
    doubtful = next((text for text, d in dates.items() if d.day_first != d.month_first), None)
    if doubtful and not order.given:
        notes.guesses["day_first"] = day_first
        certain = f"Read the dates in {{columns}} {_ORDER[day_first]}."
        doubt = _DOUBT.format(_ORDER[day_first])
        notes.about(name, certain if orders else doubt, doubtful)
    if example := next((text for text, date in dates.items() if date.short_year), None):
        notes.about(name, _SHORT_YEAR, example)
    moments = {t: m for t, d in dates.items() if (m := d.day_first if day_first else d.month_first)}
    if moments and all(m.day == 1 and len(re.findall(r"\d+", t)) < 3 for t, m in moments.items()):
        notes.about(name, _MONTHS, next(iter(moments)))
    _note_rounding(name, moments, notes)
    zones = {moment.tzinfo for moment in moments.values()}
    if len(zones) > 1:
        notes.about(name, _ZONES)
    kind = pa.timestamp("us", dt.UTC if len(zones) > 1 else next(iter(zones), None))
    return pa.array([moments.get(text) for text in texts], kind).take(coded.indices)


def _iso_dates(cells: Cells) -> Any | None:
    matches = [_ISO.fullmatch(cell) for cell in cells[:30].drop_null().to_pylist()]
    if not (matches and all(matches) and matches[0]):
        return None
    for unit in ("us", "ns"):  # nanoseconds span only the years 1678 to 2261
        with contextlib.suppress(pa.ArrowInvalid):
            return cells.cast(pa.timestamp(unit, "UTC" if matches[0][2] else None))
    return None


def _note_rounding(name: str, texts: Iterable[str], notes: Notes) -> None:
    if example := next(filter(_NANOSECONDS.search, texts), None):
        notes.about(name, _ROUNDED, example)


def read_times(name: str, cells: Cells, notes: Notes) -> Any:
    """Times of day, or durations if one of them is negative or a day or more."""
    coded = cells.dictionary_encode()
    texts = coded.dictionary.to_pylist()
    times = [read_time(text) for text in texts]
    for k in [k for k, time in enumerate(times) if time is None]:
        if (duration := overflowed(texts[k])) is not None:
            times[k] = duration
            notes.about(name, _OVERFLOW, texts[k])
    short = [k for k, text in enumerate(texts) if times[k] and _TWO_PARTS.fullmatch(text)]
    beyond = [texts[k] for k in short if int(texts[k].split(":")[0]) > 24]
    has_seconds = any(text.count(":") == 2 for text in texts)
    if beyond and has_seconds:  # a race, with 59:10 before 1:02:03
        for k in short:
            minutes, seconds = map(int, texts[k].split(":"))
            times[k] = dt.timedelta(minutes=minutes, seconds=seconds)
        notes.about(name, _PARTS % "minutes and seconds", beyond[0])
    elif beyond or (short and has_seconds):
        notes.about(name, _PARTS % "hours and minutes", (beyond or [texts[short[0]]])[0])
    _note_rounding(name, (text for k, text in enumerate(texts) if times[k] is not None), notes)
    column = pa.array(times, pa.duration("us")).take(coded.indices)
    if beyond or any(time and time.days for time in times) or any("day" in text for text in texts):
        return column
    return pc.cast(column.cast(pa.int64()), pa.time64("us"))
