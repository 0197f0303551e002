"""Numbers that may stand for a missing value: those that lie far outside their column."""

import re
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from beast_core._reading.notes import Notes
from beast_core._reading.options import Code
from beast_core.formatting import counted, listed, named

# Made to be noticed, so they need less of a gap, and need not repeat.
_STRIKING = re.compile(
    r"-?(9{3,}(\.9+)?|99\.9+|9{2,}[5-8]|9?(6{3,}|7{3,}|8{3,}))|-(9|99|9\.9+)"
    r"|-3276[78]|32767|65535|-?(1|9\.9+\d*|3\.40\d*)e\+[23]\d"
)
_SURVEY = re.compile(r"-?(66|77|88|9[5-9])|-[78]")  # ordinary ages and counts too
# What someone might choose as a code. Nobody chooses a long number of many different digits.
_ROUND = re.compile(r"-[1-9]\d*(\.\d\d?)?|[5-9]\d|\d{3,5}|\d(?P<digit>\d)(?P=digit)+\d")
_IF_SINGLE = re.compile(f"{_STRIKING.pattern}|{_SURVEY.pattern}")
_IF_REPEATED = re.compile(f"{_IF_SINGLE.pattern}|{_ROUND.pattern}|[789]|-?inf")
_SHORT_SCALE = 12
_MOST_PER_END = 5
_MOST_CODES = 20
_SAMPLE = 5_000


def suspected_codes(columns: Mapping[str, Any], notes: Notes) -> tuple[Code, ...]:
    """What `missing=` would take: the code alone, or with its column if others hold it too."""
    numbers = {
        name: column
        for name, column in columns.items()
        if isinstance(column, np.ndarray) and column.dtype.kind in "if"
    }
    found: dict[str, dict[str, int]] = {}
    for name, values in numbers.items():
        for code, count in _column_codes(values).items():
            if float(code) not in notes.stand_ins.get(name, {}).values():
                found.setdefault(code, {})[name] = count
    suspects: list[Code] = []
    together: dict[tuple[str, ...], list[str]] = {}
    for code in sorted(found, key=lambda code: -sum(found[code].values()))[:_MOST_CODES]:
        names = found[code]
        together.setdefault(tuple(names), []).append(code)
        elsewhere = any((v == float(code)).any() for n, v in numbers.items() if n not in names)
        suspects += [(name, code) for name in names] if elsewhere else [code]
    for group, codes in together.items():
        cells = counted(sum(sum(found[code].values()) for code in codes), "cell")
        what, advice = "a code", "It stays a number until you add it"
        if len(codes) > 1:
            what, advice = "codes", "They stay numbers until you add them"
        notes.add(
            f"{listed(sorted(codes, key=float))} may be {what} for a missing value: {cells} in "
            f"{named(group)}. {advice} to the missing codes."
        )
    return tuple(suspects)


def _column_codes(values: Any) -> dict[str, int]:
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if not (_may_be_code(low, repeats=True) or _may_be_code(high, repeats=True)):
        return {}
    if len(values) > 2 * _SAMPLE:
        # A sample with the extremes, as if they repeated, spares most columns the sorting.
        sample = np.append(values[:: len(values) // _SAMPLE], [low, high] * 3)
        if not _codes_in(sample, hasty=True):
            return {}
    return _codes_in(values, hasty=False)


def _codes_in(values: Any, hasty: bool) -> dict[str, int]:
    """The most values at the two ends that stand apart from those between them."""
    values = np.sort(values[np.isfinite(values)])
    if len(values) < 3 or not (
        _may_be_code(values[0], values[0] == values[1])
        or _may_be_code(values[-1], values[-1] == values[-2])
    ):
        return {}
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    levels, counts = values[starts], np.diff(starts, append=len(values))
    lows, highs = (_cuts(levels[::way], counts[::way]) for way in (1, -1))
    for low, high in sorted(product(lows, highs), key=sum, reverse=True)[:-1]:
        end = len(levels) - high
        if (
            low < end
            and (not low or _stand_apart(levels[:end], counts[:end], low, hasty))
            and (not high or _stand_apart(levels[low:][::-1], counts[low:][::-1], high, hasty))
        ):
            return {_text(levels[k]): int(counts[k]) for k in np.r_[:low, end : len(levels)]}
    return {}


def _text(value: Any) -> str:
    return str(value).removesuffix(".0")


def _may_be_code(value: Any, repeats: bool) -> bool:
    return bool((_IF_REPEATED if repeats else _IF_SINGLE).fullmatch(_text(value)))


def _cuts(levels: Any, counts: Any) -> list[int]:
    """How many of the first levels could be codes: a wider gap than the next must follow them."""
    cuts, first = [0], levels[: _MOST_PER_END + 2].tolist()
    for k in range(min(_MOST_PER_END, len(first) - 1)):
        if not _may_be_code(levels[k], counts[k] > 1):
            break
        following = abs(first[k + 2] - first[k + 1]) if k + 2 < len(first) else 0
        if abs(first[k + 1] - first[k]) > following:
            cuts.append(k + 1)
    return cuts


def _stand_apart(levels: Any, counts: Any, size: int, hasty: bool) -> bool:
    """Whether the first `size` levels, which run from the outside in, are all codes.

    With `hasty`, the counts are those of a sample, and say little.
    """
    edge, far_end = float(levels[size]), float(levels[-1])
    gap, span, rest = abs(edge - float(levels[size - 1])), abs(far_end - edge), len(levels) - size
    near = levels[size : size + 6].astype(float).tolist()
    spacing = abs(near[-1] - edge) / max(len(near) - 1, 1)
    negative = levels[size - 1] < 0 <= min(edge, far_end)
    is_scale = max(abs(edge), abs(far_end)) <= _SHORT_SCALE and not (levels[size:] % 1).any()
    repeat = counts[:size].sum() > 1

    def is_code(level: Any, count: int) -> bool:
        text = _text(level)
        if _STRIKING.fullmatch(text):
            is_impossible = negative and (repeat or level <= -99)
            return bool(gap > 2 and (is_impossible or gap > span * (0.2 if repeat else 1)))
        if _SURVEY.fullmatch(text) and gap > 2 * spacing:
            outside = count > 1 and text == "99" and gap > span
            if (negative and repeat) or outside or (is_scale and gap > span):
                return True
        if text in ("7", "8", "9") and levels[0] == 9 and is_scale:  # beside 1 to 5, or 0 and 1
            return bool(count > 1 and gap > 2 and rest == span + 1 and (far_end == 1 or edge == 1))
        if count < 2 or rest < 3 or not _ROUND.fullmatch(text):
            return False
        # Doses repeat too, but their steps grow, and they are no commoner than the next ones.
        is_dense = rest > 4 and abs(near[1] - edge) < span / 2
        is_spike = hasty or count > max(2, 1.5 * counts[size : size + 3].max())
        is_far = gap > span * ((1 if is_spike else 2) if is_dense else 15)
        return bool(is_far or (negative and (gap > span + 2 or (count > 2 and gap > 10 * spacing))))

    return all(map(is_code, levels[:size], counts[:size]))
