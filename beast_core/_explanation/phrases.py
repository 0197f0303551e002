"""The stretches of a variable that have one sign, and phrases for them in its own units."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN
from typing import Any

import numpy as np

from beast_core._sample.variable import Variable
from beast_core._types import Bools, Floats, Ints
from beast_core.formatting import listed, number, rounded

MAX_LISTED = 4
_SHORT_DIGITS = 6
_MOST_MOVED = 0.005  # of the rows, by rounding a border


@dataclass(frozen=True)
class Region:
    """`first` and `last` are the rows with its smallest and largest value."""

    sign: int
    first: int
    last: int
    count: int
    before: int | None  # the nearest row outside it, on each side
    after: int | None
    open_below: bool
    open_above: bool
    cuts: tuple[float | None, float | None] | None = None  # its ends, if they are fixed in advance


@dataclass(frozen=True, eq=False)
class Side:
    """One of a variable's two signs, in words: "<name> is <phrase>".

    `holds` marks the rows of which the words are true. Every claim is counted from these, and not
    from the signs, which can differ where a cut runs through a tie.
    """

    name: str
    sign: int
    holds: Bools
    phrase: str
    opposite: "Side | None" = None  # where that is as short to say
    at_median: bool = False
    cuts: int = 1  # borders that a reader must keep in mind

    def __str__(self) -> str:
        return f"{self.name} is {self.phrase}"


def regions(order: Ints, signs: Ints, bands: Ints, top: int) -> list[Region]:
    starts = np.flatnonzero(np.diff(bands, prepend=-1))
    return [
        Region(
            sign=int(signs[order[start]]),
            first=int(order[start]),
            last=int(order[stop - 1]),
            count=int(stop - start),
            before=int(order[start - 1]) if start else None,
            after=int(order[stop]) if stop < len(order) else None,
            open_below=bool(bands[start] == 0),
            open_above=bool(bands[start] == top),
        )
        for start, stop in zip(starts, [*starts[1:], len(order)], strict=True)
    ]


def phrase(variable: Variable, found: list[Region]) -> str:
    shown = [_region_phrase(variable, region) for region in found[:MAX_LISTED]]
    return _some_of(shown + [""] * (len(found) - len(shown)), "ranges")


def rough(value: float, spread: float, parts: int) -> str:
    """To the power of ten that divides `spread` into at least these parts.

    >>> rough(44.2, 17, 4), rough(104.9215, 43, 20), rough(0.01234, 0.5, 20)
    ('44', '105', '0.01')
    """
    if not spread > 1e-14 * abs(value):
        return number(value)
    short = round(value, -math.floor(math.log10(spread / parts)))
    return number(int(short) if short.is_integer() and abs(short) < 1e15 else short, 15)


def one_of(values: Sequence[str]) -> str:
    """In quotation marks where the list's own commas and words could be taken for part of one."""
    unclear = any(re.search(r"[,;:]| or |^\s*$", value) for value in values)
    return listed([f"“{value}”" if unclear else value for value in values], "or")


def _some_of(items: list[str], noun: str) -> str:
    if len(items) <= MAX_LISTED:
        return listed(items, "or")
    return f"{', '.join(items[:2])} or in {len(items) - 2:,} further {noun}"


def _region_phrase(variable: Variable, region: Region) -> str:
    low, high = variable.values[region.first], variable.values[region.last]
    if variable.categories and high - low < MAX_LISTED:
        return one_of(variable.categories[low : high + 1])
    near = region.cuts or (None, None)
    start = _border(variable, region.first, region.before, -1, near[0])
    end = _border(variable, region.last, region.after, 1, near[1])
    if low == high and region.cuts is None and (exact := _exactly(variable, low)):
        return exact
    in_time = variable.kind in ("date", "time")
    if start.startswith("about") and not region.open_below:
        end = end.removeprefix("about ")
    if region.open_below:
        return f"{end} or earlier" if in_time else f"at most {end}"
    if region.open_above and region.cuts is None and variable.kind == "number":
        below = variable.values[variable.values < low]
        if below.size > 1 and below.max() == below.min() == 0 and not start.isdigit():
            return "above 0"  # "any at all", and not the smallest amount that happens to occur
    if region.open_above:
        return f"{start} or later" if in_time else f"at least {start}"
    return f"between {start} and {end}"


def percentiles(edges: Floats, of: str) -> str:
    """`edges` are shares, two for each band."""
    bands = [f"{number(100 * a, 6)}–{number(100 * b, 6)}" for a, b in edges.reshape(-1, 2)]
    return f"in percentiles {_some_of(bands, 'bands')} of {of}"


def _exactly(variable: Variable, value: Any) -> str | None:
    """The value, if it is short enough to be written in full."""
    is_long = isinstance(value, float) and math.isfinite(value)
    if is_long and rounded(value, _SHORT_DIGITS, ROUND_HALF_EVEN) != value:
        return None
    return variable.show(value, _SHORT_DIGITS)


def _border(
    variable: Variable, inside: int, outside: int | None, outward: int, near: float | None
) -> str:
    """A short number from the last value inside up to, but not including, the first outside.

    Where the values lie too close for that, one that few rows contradict follows "about".
    """
    value = variable.values[inside]
    if variable.kind != "number" or not math.isfinite(value):
        return variable.show(value)
    if near is None and not isinstance(value, float):
        return variable.show(value)
    beyond = outward * math.inf if outside is None else variable.values[outside]
    ways = (ROUND_HALF_EVEN, ROUND_CEILING if outward > 0 else ROUND_FLOOR)
    rough = None
    for digits in range(3, 16):
        borders = [rounded(value if near is None else near, digits, way) for way in ways]
        for border in borders:
            if outward * value <= outward * border < outward * beyond:
                return number(border, digits)
        if rough:  # an exact border may have one digit more
            return rough
        oriented = outward * variable.values
        for border in borders[::-1]:
            is_moved = (oriented <= outward * border) != (oriented <= outward * value)
            if is_moved.mean() <= _MOST_MOVED:
                rough = f"about {number(border, digits)}"
    return number(value, 17)
