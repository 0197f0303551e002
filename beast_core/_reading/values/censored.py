"""Readings beyond a limit, such as "<0.05", which keep their place in the order."""

import math
from collections.abc import Mapping

from beast_core._reading.notes import Notes

_RANKED = {
    "<": "Ranked {cells} such as {example} below every measured value {counts}. Such readings tie "
    "at half the lowest limit or value of their column, or just below it if that is not positive.",
    ">": "Ranked {cells} such as {example} above every measured value {counts}. Such readings tie "
    "just above the highest limit or value of their column.",
}
_SEVERAL = (
    "Readings have different limits in {columns}, such as {example}. All on one side still tie, "
    "whatever their limit."
)
_OVERLAP = (
    "Some measured values in {columns} lie beyond a limit, such as {example}, so the rank of its "
    "readings is uncertain. To leave them out, add it to the missing codes."
)


def stand_ins(
    name: str,
    values: Mapping[str, float],
    sides: Mapping[str, str],
    counts: Mapping[str, int],
    notes: Notes,
) -> dict[str, float]:
    """A number for each text in `sides`. `values` holds the measurements and the stated limits."""
    measured = [value for text, value in values.items() if text not in sides]
    finite = [value for value in values.values() if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    step = 10.0 ** (math.floor(math.log10(max(abs(low), abs(high), 1e-300))) - 1)
    numbers = {"<": low / 2 if low > 0 else low - step, ">": high + step}
    found: dict[str, float] = {}
    for side, number in numbers.items():
        if not (texts := [text for text in sides if sides[text] == side]):
            continue
        found |= dict.fromkeys(texts, tidy := float(f"{number:.12g}"))
        notes.stand_ins.setdefault(name, {})[texts[0]] = tidy
        notes.about(name, _RANKED[side], texts[0], sum(counts[text] for text in texts))
        limits = {values[text]: text for text in texts if text in values}
        if len(limits) > 1:
            notes.about(name, _SEVERAL, f"{limits[min(limits)]}” and “{limits[max(limits)]}")
        if limits and side == "<" and min(measured) < max(limits):
            notes.about(name, _OVERLAP, limits[max(limits)])
        if limits and side == ">" and max(measured) > min(limits):
            notes.about(name, _OVERLAP, limits[min(limits)])
    return found
