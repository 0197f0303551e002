"""A column of dates, times of day or durations. pandas reads them, once doubts are settled."""

import contextlib
import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._reading.grid import Cells
from beast_core._reading.notes import Notes
from beast_core._reading.spelling import MONTHS, TIME, match_date, plain_characters

DOTTED_MONTH = re.compile(r"(0?[1-9]|1[0-2])\.((?:19|20)\d\d)")
_SERIAL = re.compile(r"[1-6]\d{4}(\.\d+)?")  # a spreadsheet's count of days, from 1927 to 2091
# A sheet shows a day or more, in a cell that is formatted as a time, as a date in these years.
OVERFLOW = re.compile(r"190[04]-\d\d-\d\d( [\d:.]+)?")
_SERIAL_ORIGIN = pd.Timestamp("1899-12-30")
_DATE_NAME = re.compile(r"(?i)(.*[\W_])?(date|day|datum|fecha)")
_BIRTH = re.compile(r"(?i)birth|born|dob|geb|naiss|nacim")
_NEAR_YEARS = 10  # as far as a column's dates stray, or dates of expiry lie ahead
_FEWEST_SWAPPED = 8  # fewer dates may fall on the two sides of the 12th by chance

_ORDER = {True: "day first", False: "month first"}
_DOUBT = (
    "Dates such as {example} in {columns} could be day-first or month-first, and were read %s. "
    "If that is wrong, set the order of dates."
)
_BOTH_ORDERS = (
    "Left {columns} as text, because some dates are day-first and others, such as {example}, "
    "month-first. Correct them, or set the order of dates."
)
_SWAPPED = (
    "It seems that a spreadsheet took days up to 12 for months in {columns}, as in {example}, and "
    "left later days as text. %s"
)
_SHORT_YEAR = "Read two-digit years, as in {example}, as %d to %d in {columns}."
_ZONES = "Converted the times in {columns} to UTC, as they are not all in one zone."
_ZONE_NAME = "Kept the clock's time and dropped the zone in values such as {example} in {columns}."
_PERIODS = "Read values such as {example} in {columns} as the first day of their month or quarter."
_SERIALS = "Read numbers such as {example} in {columns} as a spreadsheet's count of days."
_MAYBE_SERIALS = (
    "Numbers such as {example} in {columns} may be a spreadsheet's count of days. They stay "
    "numbers, which have the dates' order."
)
_OVERFLOWED = "Read dates such as {example} among the times in {columns} as durations."
_PARTS = "Read values such as {example} in {columns} as %s."

Parts = dict[str, Any]  # the groups of a date's pattern


@dataclass(frozen=True)
class DateOrder:
    """The table's order, for dates whose own column does not settle it."""

    day_first: bool
    given: bool = False


def _parts(texts: Iterable[str]) -> dict[str, Parts]:
    return {text: match.groupdict() for text in texts if (match := match_date(text))}


def _day_first(dates: Mapping[str, Parts]) -> dict[str, bool | None]:
    """For each date that begins with two different numbers, what they prove, if anything."""
    pairs = {t: (int(p["first"]), int(p["second"])) for t, p in dates.items() if "first" in p}
    return {t: a > b if max(a, b) > 12 else None for t, (a, b) in pairs.items() if a != b}


def table_order(sample: Iterable[str], given: bool | None, european: bool) -> DateOrder:
    if given is not None:
        return DateOrder(bool(given), given=True)
    orders = _day_first(_parts(filter(re.compile(r"\d\d?[-/.]\d\d?[-/.]").match, sample)))
    if len(proven := set(orders.values()) - {None}) == 1:
        return DateOrder(True in proven)
    return DateOrder(european or not any("/" in text for text in orders))


def are_dotted_months(cells: list[str], decimal_point: bool) -> bool:
    """01.2023 is no number. Without the zero, it takes several months to tell."""
    matches = [match for cell in cells if (match := DOTTED_MONTH.fullmatch(cell))]
    if not matches or len(matches) < 0.9 * len(cells):
        return False
    months = {match[1] for match in matches}
    return any(month[0] == "0" for month in months) or (len(months) > 3 and not decimal_point)


def note_serials(name: str, numbers: Any, notes: Notes) -> None:
    """Dates from 1968 to 2064 that all lost their format."""
    if _DATE_NAME.fullmatch(name):
        ends = pc.min_max(numbers).as_py()
        if ends["min"] is not None and 25_000 < ends["min"] <= ends["max"] < 60_000:
            notes.about(name, _MAYBE_SERIALS, str(ends["min"]))


def serials(texts: list[str]) -> list[str]:
    """The numbers that a spreadsheet would show as dates near the others. Codes lie anywhere."""
    numbers = list(filter(_SERIAL.fullmatch, texts))
    days = " ".join(parts["day"] for parts in _parts(texts).values()) if numbers else ""
    years = list(map(int, re.findall(r"\d{4}", days)))
    low, high = min(years, default=0) - _NEAR_YEARS, max(years, default=0) + _NEAR_YEARS
    return [number for number in numbers if low <= 1900 + float(number) // 365.25 <= high]


def read_dates(name: str, cells: Cells, order: DateOrder, notes: Notes) -> Any | None:
    """Null where a cell is no date. None if the column contradicts itself."""
    with contextlib.suppress(pa.ArrowInvalid):  # Arrow is much quicker, if all are ISO dates
        head = cells[:30]  # tried first, since a cast fails slowly
        kind = pa.timestamp("us", "UTC" if pc.ends_with(head, "Z").true_count else None)
        head.cast(kind)
        return cells.cast(kind)
    coded = cells.dictionary_encode()
    texts = coded.dictionary.to_pylist()
    dates = _parts(texts)
    orders = _day_first(dates)
    proven = set() if order.given else set(orders.values()) - {None}
    if len(proven) > 1:
        notes.about(name, _BOTH_ORDERS, next(text for text in orders if orders[text] is False))
        return None
    day_first = True in proven if proven else order.day_first
    if orders and not order.given:
        notes.guesses["day_first"] = day_first
        template = "Read the dates in {columns} %s." if proven else _DOUBT
        notes.about(name, template % _ORDER[day_first], next(iter(orders)))
    if example := next((text for text in dates if "period" in dates[text]), None):
        notes.about(name, _PERIODS, example)
    _add_centuries(name, dates, notes)
    _swap_back(name, dates, orders, notes)
    spelled = {text: _for_pandas(parts, day_first) for text, parts in dates.items()}
    if counts := serials(texts):
        notes.about(name, _SERIALS, counts[0])
        days = pd.to_timedelta([round(float(count) * 86_400_000) for count in counts], "ms")
        spelled |= zip(counts, map(str, _SERIAL_ORIGIN + days), strict=True)
    zones = {text: _offset(name, text, dates.get(text, {}).get("zone"), notes) for text in spelled}
    if several := len(set(zones.values())) > 1:
        notes.about(name, _ZONES)
    written = pd.Series([spelled[text] + zones[text] if text in spelled else "" for text in texts])
    # Hourly records often end their day at 24:00, which pandas refuses.
    is_late = written.str.contains(r" 24:00(?::00)?(?![:.])")
    written = written.mask(is_late, written.str.replace(" 24:", " 00:"))
    moments = pd.to_datetime(written, format="mixed", errors="coerce", utc=several)
    return pa.array(moments.mask(is_late, moments + dt.timedelta(days=1))).take(coded.indices)


def _add_centuries(name: str, dates: Mapping[str, Parts], notes: Notes) -> None:
    """The century turns where the column's two-digit years have their widest gap, if any."""
    short = {text: parts for text, parts in dates.items() if len(parts.get("year", "")) == 2}
    if not short:
        return
    years = np.unique([int(parts["year"]) for parts in short.values()])
    gaps, last = np.diff(years, append=years[0] + 100), dt.date.today().year
    if gaps.max() > _NEAR_YEARS and not _BIRTH.search(name):
        last += _NEAR_YEARS
        last -= (last - years[gaps.argmax()]) % 100
    full = {f"{year:02}": last - (last - year) % 100 for year in years}
    notes.about(name, _SHORT_YEAR % (min(full.values()), max(full.values())), next(iter(short)))
    for parts in short.values():
        parts["day"] = f"{parts['day'][:-2]}{full[parts['year']]}"


def _swap_back(
    name: str, dates: Mapping[str, Parts], orders: Mapping[str, bool | None], notes: Notes
) -> None:
    """A spreadsheet that expects the other order converts just the dates up to the 12th."""
    converted = {t: p for t, p in dates.items() if re.fullmatch(r"\d{4}-\d\d-\d\d", p["day"])}
    are_early = all(int(parts["day"][8:]) <= 12 for parts in converted.values())
    if not (converted and orders and are_early and None not in orders.values()):
        return
    if len(dates) < _FEWEST_SWAPPED:
        notes.about(name, _SWAPPED % "Check these dates.", next(iter(converted)))
        return
    notes.about(name, _SWAPPED % "Swapped them back.", next(iter(converted)))
    for parts in converted.values():
        year, month, day = parts["day"].split("-")
        parts["day"] = f"{year}-{day}-{month}"


def _for_pandas(parts: Parts, day_first: bool) -> str:
    """With the year first, since `dayfirst` is only a hint, and also swaps 2024-01-02."""
    day = parts["day"]
    if "first" in parts:
        order = ("second", "first") if day_first else ("first", "second")
        day = "-".join([day[-4:], *(parts[place].zfill(2) for place in order)])
    elif quarter := re.fullmatch(r"(\d{4}).?q(\d)", day):
        day = f"{quarter[1]}-{3 * int(quarter[2]) - 2:02}"
    elif "period" in parts and len(numbers := re.findall(r"\d+", day)) == 2:
        year, month = sorted(numbers, key=len, reverse=True)
        day = f"{year}-{month:0>2}"
    day = re.sub(r"([a-zäéû]{3,})\.?", lambda word: MONTHS.get(word[1], word[1]), day)
    day = re.sub("[年月]", "-", day).rstrip("日")
    return f"{day} {parts['clock']}" if parts["clock"] else day


def _offset(name: str, text: str, zone: str | None, notes: Notes) -> str:
    """pandas would put GMT+1 west of Greenwich, and a name such as CST has several meanings."""
    offset = "+00:00" if zone in ("z", "utc", "gmt") else re.sub("^(utc|gmt)", "", zone or "")
    if offset and offset[0] not in "+-":
        notes.about(name, _ZONE_NAME, text)
        return ""
    return offset and f" {offset}"


def read_times(name: str, cells: Cells, notes: Notes) -> Any:
    """Times of day, or durations if one of them is negative or a day or more."""
    coded = cells.dictionary_encode()
    texts = pd.Series([plain_characters(text).lower() for text in coded.dictionary.to_pylist()])
    clocks = texts.where(texts.map(TIME.fullmatch).notna(), "")
    clocks = clocks.str.replace(r"(\d),(\d)", r"\1.\2", regex=True)
    clocks = clocks.mask(clocks.str.startswith("pt"), clocks.str.upper())
    is_short = clocks.str.fullmatch(r"(.* |-)?\d+:\d\d(\.\d+)?")
    short, has_seconds = clocks[is_short], (clocks.str.count(":") == 2).any()
    is_long = (short.str.extract(r"(\d+):")[0].astype(int) > 24).any()
    # A stopwatch has 12:34.5, and a race has 59:10 before 1:02:03.
    in_minutes = short.str.contains(".", regex=False).any() or (is_long and has_seconds)
    padded = short.str.replace(r"(\d+:)", r"0:\1", regex=True) if in_minutes else short + ":00"
    if in_minutes or is_long or (len(short) and has_seconds):
        units = "minutes and seconds" if in_minutes else "hours and minutes"
        notes.about(name, _PARTS % units, short.iloc[0])
    has_half = clocks.str.contains(r"m\.?$")  # which `to_timedelta` would ignore
    of_day = pd.to_datetime(clocks[has_half], "coerce", format="mixed")
    times = pd.to_timedelta(clocks.mask(is_short, padded).mask(has_half, ""), errors="coerce")
    times = times.combine_first(of_day - of_day.dt.normalize())
    for k in np.flatnonzero(texts.map(OVERFLOW.fullmatch).notna()).tolist():
        text = texts[k]
        # Before March 1900, Excel's dates are a day off, as it counts a 29 February.
        origin = "1904" if text > "1904" else "1899-12-30" if text > "1900-03" else "1899-12-31"
        times[k] = (pd.to_datetime([text], "coerce") - pd.Timestamp(origin))[0]
        notes.about(name, _OVERFLOWED, text)
    is_fine = times.dt.nanoseconds.any()  # pandas has no time of day with nanoseconds
    column = pa.array(times.dt.as_unit("ns" if is_fine else "us")).take(coded.indices)
    if is_fine or is_long or times.dt.days.any() or clocks.str.contains("day").any():
        return column
    return column.cast(pa.int64()).cast(pa.time64("us"))
