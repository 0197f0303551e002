"""Numbers and lists as people read them."""

import math
from collections.abc import Sequence


def number(value: float, digits: int = 3) -> str:
    """Round to significant digits, but never round away digits before the point.

    >>> number(-15.349), number(2015), number(123456.7), number(0.000012345)
    ('−15.3', '2015', '123,457', '1.23e−05')
    """
    if math.isinf(value):
        text = "-∞" if value < 0 else "∞"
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


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def p_relation(pvalue: float, n_resamples: int | None = None) -> str:
    """A p-value with its relation: the smallest that resampling can give is only a bound.

    >>> p_relation(0.001, 999), p_relation(0.034, 999), p_relation(1e-308)
    ('≤ 0.001', '= 0.034', '< 1e−300')
    """
    if n_resamples is not None and pvalue * (n_resamples + 1) < 1.5:
        return f"≤ {number(pvalue)}"
    return "< 1e−300" if pvalue < 1e-300 else f"= {number(pvalue)}"


def as_cell(relation: str) -> str:
    """A `p_relation` under a heading, where only a bound needs its sign."""
    return relation.removeprefix("= ")
