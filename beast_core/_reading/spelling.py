"""What one cell says: a number, a date, a time, a mark for a missing value, or text."""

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
    | {f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"}  # and those of Stata and SAS
)
# What a survey offers beside a scale. "Not sure" may be the scale's middle, so it is not here.
NO_ANSWER = re.compile(
    r"\W*(do(n.?t| not) know.*|no answer|not (answered|applicable|asked)|refus(ed|al)|missing"
    r"|prefer not to.*)\W*",
    re.IGNORECASE,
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


# pandas reads dates and times, but it would also find one in "May" or "3-5". So these patterns
# only say which cells it is given. They expect lower case.
_DAY, _MONTH, _YEAR = r"[0-3]?\d", r"(?:0?[1-9]|1[0-2])", r"(?P<year>\d{4}|\d\d)"
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero|feb february februar févr février febrero|"
    "mar march mär mrz märz mars marzo|apr april avr avril abr abril|may mai mayo|"
    "jun june juni juin junio|jul july juli juil juillet julio|aug august août ago agosto|"
    "sep sept september septembre septiembre|oct october okt oktober octobre octubre|"
    "nov november novembre noviembre|dec december dez dezember déc décembre dic diciembre"
)
MONTHS = {name: names[:3] for names in _MONTH_NAMES.split("|") for name in names.split()}
_NAME = rf"(?:{'|'.join(MONTHS)})\.?"
_CLOCK = r"\d{1,5}:[0-5]\d(?::[0-5]\d)?(?:[.,]\d+)?(?: ?[ap]\.?m\.?)?"
_ZONE = r"(?P<zone>[a-z]{0,5}(?:[-+]\d\d?(?::?\d\d)?)?)"
_DATES = [
    re.compile(
        rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<day>{day})"
        rf"(?:[ t:,_]+(?P<clock>{_CLOCK}) ?{_ZONE})?"
    )
    for day in (
        rf"\d{{4}}(?P<by>[-/.])(?:{_MONTH}|{_NAME})(?P=by){_DAY}|\d{{4}}年{_MONTH}月{_DAY}日",
        # 1.2.10 is a version or a section, not a date.
        rf"(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)(?P<first>{_DAY})(?P<by>[-/.])(?P<second>{_DAY})"
        rf"(?P=by){_YEAR}",
        rf"(?:{_DAY}(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/, ]*"
        rf"|{_NAME}[- ]{_DAY}(?:st|nd|rd|th)?[-, ]+){_YEAR}",
        rf"(?P<period>{_NAME}[- ]\d{{4}}|{_MONTH}[-/.](?:19|20)\d\d|\d{{4}}[- ]?q[1-4]"
        rf"|(?:1[6-9]|2[01])\d\d(?:(?:[-/]|-?m)(?:0[1-9]|1[0-2])|[- ]{_NAME}))",
    )
]
# The second form is that of an ods sheet.
TIME = re.compile(rf"-?(?:\d{{1,5}} days?,? )?{_CLOCK}|pt\d{{1,5}}h\d\d?m[\d.]{{1,12}}s")


def match_date(cell: str) -> re.Match[str] | None:
    text = plain_characters(cell).lower()
    return next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)


def kind_of(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if len(cell) < _LONGEST_NUMBER and PLAIN.fullmatch(cell):
        return Kind.NUMBER
    if cell.lower() in MARKERS or cell.lower() in _NO_RESULT:
        return Kind.MARKER
    if (number := read_number(cell)) and not number.unit:
        return Kind.NUMBER
    if match_date(cell):  # before a measure, since "2002 Jan" is spelled like one
        return Kind.DATE
    if number:
        return Kind.MEASURE
    return Kind.TIME if TIME.fullmatch(plain_characters(cell).lower()) else Kind.TEXT
