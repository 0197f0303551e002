"""Numbers that people type into text boxes, with a decimal point or a decimal comma.

A browser's number box drops a comma, so that 2,5 becomes 25. A box that takes both fractions and
thousands is therefore a text box. `assets/number_boxes.js` mends the others.
"""

import contextlib
import math
import re

_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")  # 1,250 may be 1250 or 1.25


def from_text(text: str) -> float | str:
    """What is not plainly a number stays as it was typed, for the caller to refuse."""
    plain = text.strip().replace("−", "-")
    with contextlib.suppress(ValueError):
        number = float(plain.replace(",", "."))
        if math.isfinite(number) and not _AMBIGUOUS.fullmatch(plain):
            return number
    return text


def to_text(value: float | str | None) -> str:
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)
