"""Numbers and lists as the library's sentences write them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import pairwise
from numbers import Integral
from os.path import commonprefix

__all__ = [
    "counted",
    "cut_short",
    "format_pvalue",
    "listed",
    "named",
    "number",
    "quoted",
    "some",
    "told_apart",
]

_MOST_NAMED = 4
_LONGEST_QUOTE = 50


def number(value: float, digits: int = 3) -> str:
    """Round to significant digits, but never round away digits before the point.

    >>> number(-15.349), number(2015), number(123456.7), number(0.000012345)
    ('−15.3', '2015', '123,457', '1.23e−05')
    """
    if math.isinf(value):
        text = "-∞" if value < 0 else "∞"
    elif isinstance(value, Integral) and abs(int(value)) >= 10_000:  # a float would round it
        text = f"{value:,}"
    elif 10 ** (digits - 1) <= abs(value) < 1e15:
        text = f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.0f}"
    else:
        text = f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−")


def predicted(value: float) -> str:
    """An expected count, to one decimal at most."""
    return f"{round(value, 1) + 0.0:,.1f}".removesuffix(".0").replace("-", "−")


def percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.0f}%"


def two_percents(first: float, second: float) -> tuple[str, str]:
    """Two shares, with a decimal if they are too small to compare without one.

    >>> two_percents(0.633, 0.367), two_percents(0.0031, 0.012)
    (('63%', '37%'), ('0.3%', '1.2%'))
    """
    decimals = int(0 < max(first, second) < 0.05 or 0 < min(first, second) < 0.005)
    return f"{first:.{decimals}%}", f"{second:.{decimals}%}"


def capitalised(text: str) -> str:
    """Only plain words: pH and x must stay as they are."""
    word = text.partition(" ")[0]
    plain = word.islower() and word.isalpha() and len(word) > 2
    return text[0].upper() + text[1:] if plain else text


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """As in "1 row" and "1,200 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """As in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def quoted(text: str) -> str:
    """Users' text in quotation marks, on one line, and cut if it is long."""
    text = " ".join(cut_short(text, 8 * _LONGEST_QUOTE).split())
    return f"“{cut_short(text, _LONGEST_QUOTE)}”"


def cut_short(text: str, length: int) -> str:
    """In the middle, since long names often differ only at the end."""
    tail = length // 3
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[-tail:]}"


def told_apart(names: Sequence[str], length: int) -> list[str]:
    """Long names without the start that they share, so that what differs is in view.

    >>> told_apart(["How happy are you with your pay", "How happy are you with your boss"], 24)
    ['How h… pay', 'How h… boss']
    """
    long, shared = sorted(name for name in names if len(name) > length), Counter[str]()
    for pair in pairwise(long):
        start = commonprefix(pair)  # noqa: RUF071, as these are no paths
        words = re.search(r".*[\W_]", start, re.DOTALL)
        for name in pair:
            shared[name] = max(shared[name], words.end() if words else 0, len(start) - length // 3)
    head = length // 5 + 1
    return [
        f"{name[:head]}… {name[shared[name] :]}" if shared[name] > 2 * head else name
        for name in names
    ]


def some(items: Sequence[str], total: int | None = None) -> str:
    """The first few, and a count of the rest.

    >>> some(list("abcdefg"))
    'a, b, c and 4 more'
    """
    total = total or len(items)
    if total <= _MOST_NAMED:
        return listed(items)
    return listed([*items[: _MOST_NAMED - 1], f"{total - _MOST_NAMED + 1:,} more"])


def named(names: Sequence[object]) -> str:
    """The first few names in quotation marks, and a count of the rest."""
    return some([quoted(str(name)) for name in names[:_MOST_NAMED]], len(names))


def format_pvalue(pvalue: float, name: str = "p", *, n_resamples: int | None = None) -> str:
    """The smallest p-value that resampling can give is only a bound. A table needs no name.

    >>> format_pvalue(0.001, n_resamples=999), format_pvalue(0.034), format_pvalue(0.034, "")
    ('p ≤ 0.001', 'p = 0.034', '0.034')
    """
    if n_resamples is not None and pvalue * (n_resamples + 1) < 1.5:
        relation = f"≤ {number(pvalue)}"
    else:
        relation = "< 1e−300" if pvalue < 1e-300 else f"= {number(pvalue)}"
    return f"{name} {relation}" if name else relation.removeprefix("= ")


def format_range(low: float, high: float) -> str:
    """Two digits each, rounded outwards, so that the range as written holds.

    >>> format_range(0.0496, 0.1203)
    '0.049 and 0.13'
    """
    ends = ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    return listed([number(rounded(end, 2, way), 2) for end, way in ends])


def rounded(value: float, digits: int, way: str) -> float:
    """To significant digits, in one of `decimal`'s ways. Digits before the point are kept."""
    exact = Decimal(repr(float(value)))
    whole = exact.adjusted() + 1 if abs(value) < 1e15 else 0
    return float(Context(max(digits, whole), way).plus(exact))
