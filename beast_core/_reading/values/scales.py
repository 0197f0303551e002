"""The order of categories: answer scales, numbered answers and bands."""

import re
from collections.abc import Sequence
from itertools import pairwise
from math import inf

from beast_core._reading.spelling import plain_characters, read_number

_LISTS = [
    scale.split(",")
    for scale in (
        "none,very low,low,medium,moderate,mid,high,very high",
        "very small,small,medium,large,very large",
        "none,minimal,mild,moderate,severe,very severe",
        "terrible,very poor,very bad,poor,bad,below average,fair,average,above average,good,"
        "very good,excellent",
        "never,almost never,hardly ever,very rarely,rarely,seldom,once in a while,occasionally,"
        "sometimes,about half the time,fairly often,often,frequently,usually,very often,"
        "very frequently,most of the time,almost always,always,all of the time,all the time",
        "never,less often,once a year or less,yearly,once a year,a few times a year,"
        "several times a year,quarterly,less than once a month,less than monthly,"
        "once a month or less,monthly,once a month,once or twice a month,a few times a month,"
        "several times a month,less than once a week,weekly,once a week,once or twice a week,"
        "a few times a week,several times a week,most days,almost every day,daily,every day,"
        "once a day,several times a day",
        "not at all,none at all,very little,a little,slightly,somewhat,moderately,"
        "a moderate amount,quite a bit,a lot,very,very much,a great deal,extremely",
        "much worse,worse,somewhat worse,about the same,the same,somewhat better,better,"
        "much better",
        "january,february,march,april,may,june,july,august,september,october,november,december",
        "jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec",
        "monday,tuesday,wednesday,thursday,friday,saturday,sunday",
        "mon,tue,wed,thu,fri,sat,sun",
    )
]
_DEGREES = {
    degree: strength
    for strength, degrees in {
        -4: "not at all",
        -3: "not",
        -1: "not very,not so,not too,not that",
        1: "slightly,a little,a bit",
        2: "somewhat,tend to,rather",
        3: "fairly,moderately",
        4: "quite,mostly",
        5: "",
        6: "very,highly",
        7: "extremely,strongly,completely,totally",
    }.items()
    for degree in degrees.split(",")
}
_GRADED = re.compile(rf"(?:({'|'.join(filter(None, _DEGREES))}) )?([a-z]+)(?: (at all|strongly))?")
_NEUTRAL = re.compile(r"neutral.*|neither\b.*|undecided")
_OPPOSITES = {"difficult": "easy", "oppose": "support", "negative": "positive", "bad": "good"}

_NUMBERED = re.compile(
    r"(-?\d{1,3})(?: ?[-=:.)] ?(?:[<>]=? ?)?[^\W\d]{2}.*| \(\D+\))?|\D+ \((-?\d{1,3})\)"
)
_OF_DEGREE = {word for scale in (*_LISTS, _DEGREES) for value in scale for word in value.split()}
_OF_DEGREE -= {"a", "at", "of", "or", "in", "the", "to", "time", "day", "week", "month", "year"}
_OF_DEGREE |= {"agree", "disagree", "neutral", "neither", "satisfied", "dissatisfied", "more"}
_AMOUNT = r"[$€£]?(\d(?:[\d.,]*\d)?) ?([^\W\d]*|[%$€£])"
_SUFFIX = r"(?: ?([^\W\d]+)(?: old)?)?"
_BETWEEN = re.compile(rf"[(\[]?{_AMOUNT}(?: ?- ?| to |, ){_AMOUNT}(?: old|[)\]])?")
_BELOW = re.compile(
    rf"(?:<=?|≤|under|below|less than|up to) ?{_AMOUNT}(?: old)?"
    rf"|{_AMOUNT} (?:or|and) (?:less|under|below|younger|fewer)"
)
_ABOVE = re.compile(
    rf"(?:>=?|≥|over|above|more than) ?{_AMOUNT}(?: old)?"
    rf"|{_AMOUNT}(?: ?\+{_SUFFIX}| (?:or|and) (?:more|over|above|older|up))"
)


def in_order(values: Sequence[str]) -> list[str] | None:
    """Distinct values from lowest to highest, if they are three or more of one scale."""
    plain = [" ".join(plain_characters(value).lower().split()) for value in values]
    for kind in (_listed, _graded, _numbered, _bands):
        if len(values) > 2 and (places := kind(plain)) and len(set(places)) == len(values):
            return [value for _, value in sorted(zip(places, values, strict=True))]
    return None


def _listed(values: list[str]) -> list[int] | None:
    scale = next((scale for scale in _LISTS if set(values) <= set(scale)), None)
    return [scale.index(value) for value in values] if scale else None


def _graded(values: list[str]) -> list[int] | None:
    """Degrees of one quality and of its opposite, as in "somewhat dissatisfied"."""
    matches = {v: _GRADED.fullmatch(v) for v in values if not _NEUTRAL.fullmatch(v)}
    parts = {value: match.groups("") for value, match in matches.items() if match}
    words = {word for _, word, _ in parts.values()}
    quality = next((w for w in words if all(o == w or _is_opposite(o, w) for o in words)), None)
    if quality is None or len(parts) < len(matches):
        return None
    places = {}
    for value, (before, word, after) in parts.items():
        strength = _DEGREES.get(f"{before} {after}".strip())
        if strength is None or (strength < 0 and word != quality):
            return None
        places[value] = strength if word == quality else -strength
    return [places.get(value, 0) for value in values]


def _is_opposite(word: str, quality: str) -> bool:
    prefixed = [prefix + quality for prefix in ("un", "dis", "in", "im", "ir")]
    return word in prefixed or _OPPOSITES.get(word) == quality


def _numbered(values: list[str]) -> list[int] | None:
    """As in "1 - Poor", "2" and "Good (3)". Without words of degree, numbers may be mere codes."""
    matches = [match for value in values if (match := _NUMBERED.fullmatch(value))]
    words = [set(re.findall(r"[^\W\d]+", value)) for value in values]
    graded = sum(not used or bool(used & _OF_DEGREE) for used in words)
    is_scale = graded > 1 or any(set(value) & set("<>") for value in values)
    return (
        [int(m[1] or m[2]) for m in matches] if is_scale and len(matches) == len(values) else None
    )


def _bands(values: list[str]) -> list[int] | None:
    """As in "under 18", "18-29" and "30+", in one unit and without overlap."""
    bands, units = [], set()
    for value in values:
        forms = (_BETWEEN, _BELOW, _ABOVE, re.compile(_AMOUNT))
        if not (match := next(filter(None, (form.fullmatch(value) for form in forms)), None)):
            return None
        parts = list(filter(None, match.groups()))
        numbers = [n.with_point for part in parts if (n := read_number(part))]
        units |= {part.removesuffix("s") for part in parts if not part[0].isdigit()}
        if not numbers:
            return None
        bands.append(
            (-inf if match.re is _BELOW else numbers[0], inf if match.re is _ABOVE else numbers[-1])
        )
    rising = sorted(bands)
    are_apart = all(a[0] <= a[1] <= b[0] <= b[1] for a, b in pairwise(rising))
    if len(units) > 1 or not are_apart or all(low == high for low, high in bands):
        return None
    return [rising.index(band) for band in bands]
