"""What one cell says: a number, a date, a time, a mark for a missing value, or text."""

import datetime as dt
import re
from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    """From NUMBER up, a cell holds a value."""

    EMPTY = 0
    MARKER = 1
    TEXT = 2
    NUMBER = 3
    MEASURE = 4  # a number with a unit
    DATE = 5
    TIME = 6


# Missing in any column. Excel translates its errors, so the commonest translations are here too.
SURE_MARKERS = (
    {"NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "<NA>", "NaT", "\\N", "?", "."}
    | {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
    | {"#NV", "#WERT!", "#ZAHL!", "#BEZUG!", "#VALEUR!", "#N/D", "#¡DIV/0!", "#¡VALOR!"}
)
# Missing among numbers or dates, in any letter case, but perhaps meant among words.
MARKERS = (
    {marker.lower() for marker in SURE_MARKERS}
    | {sign * times for sign in "-.*" for times in range(1, 9)}
    | {"–", "—", "−", "…", ":", "none", "n.a.", "n.a", "-nan", "missing"}
    | {f": {flag}" for flag in "bcdenpuz"}  # Eurostat's, with the reason
)

# Readings beyond a limit that is not stated, with the side that they lie on.
UNSTATED_LIMITS = dict.fromkeys(
    ["<lod", "<loq", "<lloq", "<dl", "<mdl", "< lod", "< loq", "bdl", "bql", "blq"], "<"
) | dict.fromkeys([">uloq", ">ulq", "tntc"], ">")
# These mark a row of data too, but are a result of sorts, so a column full of them stays text.
_NO_RESULT = {"nd", "n.d.", "n.d", "n.b.", "k.a.", "failed", "absent", "refused", *UNSTATED_LIMITS}

_LONGEST_NUMBER = 400
_TYPOGRAPHY = {0xFF01 + k: 0x21 + k for k in range(94)} | str.maketrans(
    "−–‐‑\u00a0\u202f\u2009’", "----   '", "\u200b\u200e\u200f\ufeff"
)
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪¢]|USD|EUR|GBP|CHF|JPY|CAD|AUD)"
PLAIN = re.compile(r"^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$", re.ASCII)
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?:(?P<currency>{_CURRENCY}) ?(?P<inner>[-(]?))?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<power>[eE][-+]?\d+|[dD][-+]\d+)?"
    r" ?(?P<unit>[^\s\d.,:;|()\[\]\"'<>=+*#?!&_/-][^\s\d,:;|()]{0,7}?)?(?P<last>[-)]?)",
    re.ASCII,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<by>[.,' ])(?:\d\d(?P=by))*\d{3}(?:(?P=by)\d{3})*")
_BOUND = re.compile(r"(<=?|>=?|≤|≥) ?")
_FLAG = re.compile(r"(?<=[\d%]) ?(?:[#*†‡!]{1,3}|\([a-zA-Z]{1,2}\)|\[\w{1,2}\])$")
_NO_CENTS = re.compile(r"(?<=\d[.,])(?:--?|—)(?= ?\D{0,3}$)")
SYMBOL = re.compile(rf"[%‰]|{_CURRENCY}")


class Number(NamedTuple):
    with_point: float  # the value if the decimal mark is a point
    with_comma: float
    mark: str = ""  # the decimal mark that the spelling proves
    unit: str = ""
    grouped: bool = False  # has thousands separators, whatever the decimal mark
    accounting: bool = False  # negative by brackets or a minus at the end
    bound: str = ""  # "<" or ">" where the number is only a limit
    flagged: bool = False  # has a footnote mark


def plain_characters(cell: str) -> str:
    # Not NFKC, which would turn 10² into 102.
    return cell if cell.isascii() else cell.translate(_TYPOGRAPHY).strip()


def read_number(cell: str) -> Number | None:
    """
    >>> read_number("−1.234,5 €")[:4], read_number("1,234")[:3]
    ((-1234.5, -1234.5, ',', '€'), (1234.0, 1.234, ''))
    """
    text = plain_characters(cell)
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞") and text[1:2] not in ("+", "-"):
        value = float(text.replace("∞", "inf"))
        return Number(value, value)
    if text.startswith(('="', "'")):  # how exports keep a spreadsheet from touching a number
        text = text.lstrip("=").strip("\"'")
    if len(text) >= _LONGEST_NUMBER:
        return None
    if not (text[:1].isdigit() and text[-1].isdigit()):
        if bound := _BOUND.match(text):
            number = _bare_number(text[bound.end() :])
            return number and number._replace(bound="<" if bound[1][0] in "<≤" else ">")
        if flag := _FLAG.search(text):
            number = _bare_number(text[: flag.start()])
            return number and number._replace(flagged=True)
        text = _NO_CENTS.sub("00", text)
    return _bare_number(text)


def _bare_number(text: str) -> Number | None:
    if (match := _NUMBER.fullmatch(text)) is None:
        return None
    opening, sign, currency, inner, digits, power, unit, last = match.groups("")
    if bool(opening or inner == "(") != (last == ")") or (currency and unit):
        return None
    minuses = (sign == "-") + (inner == "-") + bool(last)
    point, comma = _without_groups(digits, "."), _without_groups(digits, ",")
    if power and point and comma:
        point = comma = digits.replace(",", ".")
    if minuses > 1 or not (point or comma):
        return None
    either, exponent = point or comma, power and f"e{power[1:]}"
    return Number(
        float(f"{'-' * minuses}{either}{exponent}"),
        float(f"{'-' * minuses}{comma or point}{exponent}"),
        "" if point and comma else "." if point else ",",
        currency or unit,
        len(digits) > max(len(point), len(comma)),
        bool(last),
    )


def _without_groups(digits: str, mark: str) -> str:
    """The digits as Python writes them, or nothing if they make no sense with this decimal mark."""
    whole, found, fraction = digits.partition(mark)
    if fraction and not fraction.isdigit():
        return ""
    if whole and not whole.isdigit():
        if not (groups := _GROUPED.fullmatch(whole)):
            return ""
        whole = whole.replace(groups["by"], "")
    return f"{whole}.{fraction}" if found else whole


_MONTH_NAMES = (
    "jan january januar janv janvier ene enero|feb february februar févr février febrero|"
    "mar march mär mrz märz mars marzo|apr april avr avril abr abril|may mai mayo|"
    "jun june juni juin junio|jul july juli juil juillet julio|aug august août ago agosto|"
    "sep sept september septembre septiembre|oct october okt oktober octobre octubre|"
    "nov november novembre noviembre|dec december dez dezember déc décembre dic diciembre"
)
_MONTHS = {name: k + 1 for k, names in enumerate(_MONTH_NAMES.split("|")) for name in names.split()}
_CLOCK = (
    r"(?P<hour>\d{1,5}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?(?:[.,](?P<fraction>\d+))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
)
_ZONE = r" ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
_NAME, _YEAR = r"(?P<month>[a-zäéû]{3,10})\.?", r"(?P<year>\d{4}|\d\d)"
_DATES = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?{day}(?:[ t:,_]+{_CLOCK}{_ZONE})?")
    for day in (
        r"(?P<year>\d{4})(?P<by>[-/.])(?P<month>\d\d?|[a-z]{3})(?P=by)(?P<day>\d\d?)",
        # 1.2.10 is a version or a section, not a date.
        rf"(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)(?P<a>\d\d?)(?P<by>[-/.])(?P<b>\d\d?)(?P=by){_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/, ]*{_YEAR}",
        rf"{_NAME}[- ](?P<day>\d\d?)(?:st|nd|rd|th)?[-, ]+{_YEAR}",
        rf"{_NAME}[- ](?P<year>\d{{4}})",
        r"(?P<year>(?:1[6-9]|2[01])\d\d)(?:[-/]|-?m)(?P<month>\d\d)",
        r"(?P<month>\d\d?)[-/.](?P<year>(?:19|20)\d\d)",
        r"(?P<year>\d{4})[- ]?q(?P<quarter>[1-4])",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
    )
]
_TIME = re.compile(rf"(?P<sign>-)?(?:(?P<days>\d{{1,5}}) days?,? )?{_CLOCK}")

_ISO_DURATION = re.compile(r"pt(\d{1,5})h(\d\d?)m(\d\d?(?:\.\d+)?)s")  # as in an ods sheet


class Date(NamedTuple):
    """None where that order of day and month gives no date."""

    day_first: dt.datetime | None
    month_first: dt.datetime | None
    short_year: bool


def read_date(cell: str) -> Date | None:
    text = plain_characters(cell).lower()
    patterns = _DATES if len(text) < 60 else ()
    match = next(filter(None, (pattern.fullmatch(text) for pattern in patterns)), None)
    if match is None:
        return None
    parts = match.groupdict()
    if "a" in parts:
        moments = _moment(parts, parts["b"], parts["a"]), _moment(parts, parts["a"], parts["b"])
    else:
        month = parts.get("month") or str(3 * int(parts["quarter"]) - 2)
        moments = (_moment(parts, month, parts.get("day", "1")),) * 2
    return Date(*moments, len(parts["year"]) == 2) if any(moments) else None


def _moment(parts: dict[str, str], month: str, day: str) -> dt.datetime | None:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 1900 if year >= 69 else 2000
    try:
        zone = None
        if offset := parts["zone"]:
            zone = dt.UTC if offset.isalpha() else dt.time.fromisoformat(f"00:00{offset}").tzinfo
        midnight = dt.datetime(year, _MONTHS.get(month) or int(month), int(day), tzinfo=zone)
        return midnight + _elapsed(parts) if parts["hour"] else midnight
    except (ValueError, OverflowError):
        return None


def read_time(cell: str) -> dt.timedelta | None:
    """A time of day or a duration."""
    text = plain_characters(cell).lower()
    if iso := _ISO_DURATION.fullmatch(text):
        return dt.timedelta(hours=int(iso[1]), minutes=int(iso[2]), seconds=float(iso[3]))
    if (match := _TIME.fullmatch(text)) is None:
        return None
    elapsed = _elapsed(match.groupdict()) + dt.timedelta(int(match["days"] or 0))
    return -elapsed if match["sign"] else elapsed


def _elapsed(parts: dict[str, str]) -> dt.timedelta:
    hours, minutes = int(parts["hour"]), int(parts["minute"])
    fraction = float(f"0.{parts['fraction'] or 0}")
    if parts["fraction"] and not parts["second"]:  # a stopwatch's 12:34.5
        return dt.timedelta(minutes=hours, seconds=minutes + fraction)
    if parts["half"] and hours <= 12:
        hours = hours % 12 + 12 * (parts["half"] == "p")
    return dt.timedelta(hours=hours, minutes=minutes, seconds=int(parts["second"] or 0) + fraction)


def kind_of(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if len(cell) < _LONGEST_NUMBER and PLAIN.fullmatch(cell):
        return Kind.NUMBER
    if cell.lower() in MARKERS or cell.lower() in _NO_RESULT:
        return Kind.MARKER
    if number := read_number(cell):
        return Kind.MEASURE if number.unit else Kind.NUMBER
    if read_date(cell):
        return Kind.DATE
    return Kind.TEXT if read_time(cell) is None else Kind.TIME
