"""Numbers that may stand for a missing value: those that lie far outside their column.

A code belongs to the table, so what one column shows clearly counts in the others too.
"""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pyarrow as pa

from beast_core._reading.notes import KEEP, Notes
from beast_core._reading.options import Code
from beast_core._reading.values.columns import for_pandas
from beast_core.formatting import counted, listed, named, quoted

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
_UNMISTAKABLE_GAP = 10  # times the range of the other values

_TAKEN = "Took {} for a missing value: {}. " + KEEP
_SUSPECT = (
    "{} may be a code for a missing value: {}. It stays a number until you add it to the missing "
    "codes."
)
_SUSPECTS = (
    "{} may be codes for a missing value: {}. They stay numbers until you add them to the missing "
    "codes."
)

_Labelled = tuple[str, str]  # a code, and the file's label for it, such as "Don't know", or ""


def settle_codes(
    columns: dict[str, Any], doubtful: list[int], keep: bool, notes: Notes
) -> tuple[Code, ...]:
    """Make the unmistakable codes missing in `columns`, and return all as `missing` takes them.

    `doubtful` rows, such as totals, are no evidence of a code.
    """
    numbers = {name: values for name, values in columns.items() if isinstance(values, np.ndarray)}
    found, sure = _table_codes(numbers, doubtful, notes)
    suspects: list[Code] = []
    groups: dict[tuple[bool, tuple[str, ...]], dict[str, str]] = {}  # codes that share a note
    ranked = sorted(found, key=lambda pair: (pair not in sure, -len(found[pair])))
    for code, label in ranked[: max(_MOST_CODES, len(sure))]:
        names = found[code, label]
        group = groups.setdefault(((code, label) in sure and not keep, tuple(names)), {})
        group[code] = f"{code} ({quoted(label)})" if label else code
        is_elsewhere = any((numbers[n] == float(code)).any() for n in numbers.keys() - names)
        suspects += [(name, code) for name in names] if is_elsewhere else [code]
    for (is_missing, holders), codes in groups.items():
        count = sum(_find(columns, name, list(codes), is_missing) for name in holders)
        note = _TAKEN if is_missing else _SUSPECTS if len(codes) > 1 else _SUSPECT
        which = listed([codes[code] for code in sorted(codes, key=float)])
        notes.add(note.format(which, f"{counted(count, 'cell')} in {named(holders)}"))
    return (*suspects, *notes.word_codes)


def _table_codes(
    numbers: dict[str, Any], doubtful: list[int], notes: Notes
) -> tuple[dict[_Labelled, list[str]], set[_Labelled]]:
    """The columns of each code, and the codes that are unmistakable."""
    if doubtful:
        numbers = {n: np.delete(v, doubtful) for n, v in numbers.items() if len(v) > len(doubtful)}
    clear = {name: _column_codes(values) for name, values in numbers.items()}
    for name in notes.stand_ins.keys() & clear.keys():
        clear[name] = [c for c in clear[name] if float(c) not in notes.stand_ins[name].values()]
    known = {float(code) for codes in clear.values() for code in codes}
    found: dict[_Labelled, list[str]] = {}
    sure: set[_Labelled] = set()
    for name, values in numbers.items() if known or notes.code_labels else ():
        labels = notes.code_labels.get(name, {})
        sure |= {*labels.items(), *((code, "") for code in _unmistakable(values, clear[name]))}
        for code in dict.fromkeys([*clear[name], *_shared_codes(values, known), *labels]):
            found.setdefault((code, labels.get(code, "")), []).append(name)
    return found, sure


def _find(columns: dict[str, Any], name: str, codes: list[str], make_missing: bool) -> int:
    """How many cells of the column hold these codes."""
    coded = _holds(columns[name], codes)
    if make_missing and coded.any():
        columns[name] = for_pandas(pa.array(columns[name], mask=coded))
    return int(coded.sum())


def _holds(values: Any, codes: list[str]) -> Any:
    return np.logical_or.reduce([values == float(code) for code in codes])


def _unmistakable(values: Any, codes: list[str]) -> Iterator[str]:
    """Striking codes that the column's values cannot be, by their sign or their size."""
    for code in filter(_STRIKING.fullmatch, codes):
        others = values[np.isfinite(values) & ~_holds(values, codes)]
        number, low, high = float(code), float(others.min()), float(others.max())
        repeats = (values == number).sum() > 1
        is_impossible = number < 0 <= low and (repeats or number <= -999)
        is_far = max(low - number, number - high) > _UNMISTAKABLE_GAP * (high - low) > 0
        if abs(number) >= 99 and (is_impossible or (is_far and (repeats or number < 0))):
            yield code


def _shared_codes(values: Any, known: set[float]) -> Iterator[str]:
    """The codes of other columns and their neighbours, where they end this one."""

    def is_near(level: float) -> bool:
        # Surveys count their reasons from -1 to -9, or from 97 to 99.
        reach = 0 if level % 1 else 8 if -10 < level < 0 else 2
        return any(level * code > 0 and abs(level - code) <= reach for code in known)

    ends = np.fmin.reduce(values), np.fmax.reduce(values)
    for end, way in zip(ends, (1, -1), strict=True):
        if not (np.isfinite(end) and is_near(float(_text(end)))):
            continue
        levels = np.unique(values[np.isfinite(values)])[::way]
        outer = [_text(level) for level in levels[:20]]
        numbers = list(map(float, outer))
        size = next((k for k, level in enumerate(numbers) if not is_near(level)), 0)
        if not 0 < size < len(levels) - 1:
            continue
        steps, is_known = np.abs(np.diff(numbers[size - 1 :])), bool(known & {*numbers[:size]})
        if numbers[size - 1] < 0 <= numbers[size]:
            # A scale from -3 to 3 has no gap, and reaches as far on its other side.
            stands_apart = steps[0] > 1 or (is_known and levels[-1] > -levels[0])
        else:
            stands_apart = is_known and steps[0] > 2 * steps[1:6].mean()
        yield from outer[:size] if stands_apart else ()


def _column_codes(values: Any) -> list[str]:
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if not (_may_be_code(low, repeats=True) or _may_be_code(high, repeats=True)):
        return []
    if len(values) > 2 * _SAMPLE:
        # A sample with the extremes, as if they repeated, spares most columns the sorting.
        sample = np.append(values[:: len(values) // _SAMPLE], [low, high] * 3)
        if not _codes_in(sample, hasty=True):
            return []
    return _codes_in(values, hasty=False)


def _codes_in(values: Any, hasty: bool) -> list[str]:
    """The most values at the two ends that stand apart from those between them."""
    values = np.sort(values[np.isfinite(values)])
    if len(values) < 3 or not (
        _may_be_code(values[0], values[0] == values[1])
        or _may_be_code(values[-1], values[-1] == values[-2])
    ):
        return []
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
            return [_text(level) for level in (*levels[:low], *levels[end:])]
    return []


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
