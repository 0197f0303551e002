"""A column of numbers, however they are spelled."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from beast_core._reading.grid import Cells, mask, raw_bytes
from beast_core._reading.notes import Notes
from beast_core._reading.precision import as_whole
from beast_core._reading.spelling import PLAIN, SYMBOL, UNSTATED_LIMITS, Number, read_number
from beast_core._reading.values.censored import stand_ins
from beast_core._reading.values.dates import DOTTED_MONTH

_LIKE_THOUSANDS = re.compile(r"[-+]?([1-9]\d{0,2}\.\d{3}|\d+)")
# Statistical offices' letters, without those that scale a number, such as k, m and bn.
_FLAG = re.compile(r"(?!bn|sec|ps|[nu]s)[a-fnprsuz]{1,3}|[AEFJPR]")
_HEAD = 20
_SHORT = 2_000  # up to here, a cast that fails costs less than looking at the head
_TO_FLOAT = pc.CastOptions(pa.float64())

_DECIMAL_COMMA = "Read the comma as the decimal mark in {columns}."
_BOTH_MARKS = "Both points and commas serve as decimal marks in {columns}, as in {example}."
_THOUSANDS = "Removed thousands separators in {columns}, as in {example}."
_ACCOUNTING = "Read numbers such as {example} as negative in {columns}."
_UNIT = "Dropped the sign or unit from values such as {example} in {columns}, without rescaling."
_SOME_UNITS = (
    "Only some values in {columns} have a sign, such as {example}. It was dropped without "
    "rescaling, so check that all are on one scale."
)
_DOUBT = "{example} in {columns} could have a thousands separator or a decimal mark. It was read "
_DOUBT_ADVICE = " If that is wrong, set the decimal mark."
_FLAGS = "Kept the number and dropped the flag in {cells} such as {example} {counts}."


@dataclass(frozen=True)
class DecimalMark:
    """The table's mark, for cells such as "1,234" whose own column does not settle it."""

    mark: str
    proven: bool = False
    given: bool = False
    suspect_points: bool = False  # whether "1.234" could be 1234


def table_mark(sample: Iterable[str], given: str | None, separator: str | None) -> DecimalMark:
    if given:
        return DecimalMark(given, proven=True, given=True, suspect_points=given == ",")
    marks = Counter(filter(None, map(_proven_mark, sample)))
    if separator is None and marks[","]:
        del marks["."]  # a sheet's stored numbers have points in any language
    if len(marks) == 1:
        return DecimalMark(next(iter(marks)), proven=True, suspect_points="," in marks)
    usual = "," if separator == ";" else "."
    if marks:
        mark = max(".,", key=lambda mark: (marks[mark], mark == usual))
        return DecimalMark(mark, suspect_points=separator != ",")
    return DecimalMark(usual, suspect_points=separator == ";")


def _proven_mark(cell: str) -> str:
    if PLAIN.fullmatch(cell):
        is_open = _LIKE_THOUSANDS.fullmatch(cell) or DOTTED_MONTH.fullmatch(cell)
        return "." if "." in cell and not is_open else ""
    number = read_number(cell)
    return number.mark if number else ""


def only_numbers(cells: Cells, decimal: DecimalMark) -> Any | None:
    """The quickest way, for a column of plain numbers without a gap."""
    if decimal.suspect_points or cells.null_count:
        return None
    numbers = _cast(cells, cells[: _HEAD if len(cells) > _SHORT else 2].to_pylist())
    if numbers is None:
        return None
    # Arrow reads "NaN" as a number, and rounds those beyond 2**53. Both deserve a note.
    values = numbers.to_numpy()
    return numbers if values.min() > -(2**53) and values.max() < 2**53 else None


def plain_numbers(name: str, cells: Cells, decimal: DecimalMark, notes: Notes) -> Any | None:
    """The quick way, for a column that holds nothing but digits, one decimal mark and nulls."""
    head = cells[:_HEAD].drop_null().to_pylist()
    if not any("," in cell for cell in head):
        numbers = _cast(cells, head)
        # Each point could separate thousands, unless one cell shows that it does not.
        doubtful = decimal.suspect_points and all(map(_LIKE_THOUSANDS.fullmatch, head))
        return None if numbers is None or (doubtful and numbers.type == pa.float64()) else numbers
    if decimal.mark != "," or not decimal.proven or pc.match_substring(cells, ".").true_count:
        return None
    numbers = _cast(pc.replace_substring(cells, ",", "."), [c.replace(",", ".") for c in head])
    if numbers is not None and not decimal.given:
        notes.about(name, _DECIMAL_COMMA)
    return numbers


def _cast(cells: Cells, head: list[str]) -> Any | None:
    """Whole numbers if all are, else floats. A cast fails slowly, so the head is tried first."""
    if not all(map(PLAIN.fullmatch, head)):
        return None
    looks_whole = all(cell.lstrip("-").isdigit() for cell in head) and not _has_hex(cells)
    if looks_whole and (whole := as_whole(cells)) is not None:
        return whole
    with contextlib.suppress(pa.ArrowInvalid):
        return pc.call_function("cast", [cells], _TO_FLOAT)
    return None


def _has_hex(cells: Cells) -> bool:
    """Arrow would take 0x10 for a whole number. Most columns have no letter to look at."""
    codes = raw_bytes(cells)
    return bool(codes.max(initial=0) >= ord("X") and (ord("x") in codes or ord("X") in codes))


def spelled_numbers(name: str, cells: Cells, decimal: DecimalMark, notes: Notes) -> Any:
    """Null where a cell is no number."""
    plain = mask(pc.match_substring_regex(cells, PLAIN.pattern))
    coded = cells.filter(~plain).dictionary_encode()
    others = coded.dictionary.to_pylist()
    unstated = {
        text: UNSTATED_LIMITS[text.lower()] for text in others if text.lower() in UNSTATED_LIMITS
    }
    if not (decimal.suspect_points or unstated or any(map(read_number, others))):
        return _narrowest(pc.if_else(plain, cells, None))

    coded = cells.dictionary_encode()
    texts = coded.dictionary.to_pylist()
    tally = np.bincount(np.asarray(coded.indices.drop_null()), minlength=len(texts))
    counts = dict(zip(texts, tally.tolist(), strict=True))
    numbers = {text: number for text in texts if (number := read_number(text))}
    # Where no unit comes with two numbers, these are labels: "1 Male" and "2 Female", or "1st".
    units = {number.unit for number in numbers.values()}
    if len(texts) > 1 and 0 < len(units) == len(numbers) and all(map(str.isalpha, units)):
        return pa.nulls(len(cells), pa.float64())
    numbers = _in_one_unit(name, _with_flags(name, numbers, counts, notes), counts, notes)
    mark = _column_mark(name, numbers, decimal, notes)
    values = {t: n.with_comma if mark == "," else n.with_point for t, n in numbers.items()}
    if example := next((text for text, number in numbers.items() if number.accounting), None):
        notes.about(name, _ACCOUNTING, example)
    if sides := {text: n.bound for text, n in numbers.items() if n.bound} | unstated:
        if values.keys() <= sides.keys():  # nothing was measured, so these are bands
            return pa.nulls(len(cells), pa.float64())
        values |= stand_ins(name, values, sides, counts, notes)
    elif all(PLAIN.fullmatch(text) and "." not in text for text in numbers):
        return _narrowest(pc.if_else(pc.is_in(cells, pa.array(numbers, pa.string())), cells, None))
    column = pa.array([values.get(text) for text in texts], pa.float64()).take(coded.indices)
    whole = all(mark not in text and abs(v) < 2**53 and v % 1 == 0 for text, v in values.items())
    return column.cast(pa.int64()) if whole else column


def _narrowest(cells: Cells) -> Any:
    return _cast(cells, cells.drop_null()[:_HEAD].to_pylist())


def _with_flags(
    name: str, numbers: dict[str, Number], counts: dict[str, int], notes: Notes
) -> dict[str, Number]:
    """Among plain numbers, the letter in "352 p" is a flag and no unit."""
    plain = sum(counts[text] for text, number in numbers.items() if not number.unit)
    is_usual = 2 * plain > sum(counts[text] for text in numbers)
    numbers = numbers | {
        text: number._replace(unit="", flagged=True)
        for text, number in numbers.items()
        if _FLAG.fullmatch(number.unit) and (is_usual or (plain > 1 and " " in text))
    }
    if flagged := [text for text, number in numbers.items() if number.flagged]:
        notes.about(name, _FLAGS, flagged[0], sum(counts[text] for text in flagged))
    return numbers


def _in_one_unit(
    name: str, numbers: dict[str, Number], counts: dict[str, int], notes: Notes
) -> dict[str, Number]:
    """Those in the commonest unit: 5 kg and 300 g cannot be ranked by their digits."""
    units: Counter[str] = Counter()
    for text, number in numbers.items():
        units[number.unit] += counts[text]
    unit = max(units, key=units.__getitem__, default="")
    symbols = list(filter(SYMBOL.fullmatch, units))
    kept = {"", *symbols} if len(symbols) == 1 and unit in ("", *symbols) else {unit}
    # Zero is zero in any unit.
    numbers = {text: n for text, n in numbers.items() if n.unit in kept or not n.with_point}
    if example := next((text for text, number in numbers.items() if number.unit), None):
        mixed = any(not number.unit and number.with_point for number in numbers.values())
        notes.about(name, _SOME_UNITS if mixed else _UNIT, example)
    return numbers


def _column_mark(name: str, numbers: dict[str, Number], decimal: DecimalMark, notes: Notes) -> str:
    proofs = {number.mark: text for text, number in reversed(numbers.items()) if number.mark}
    doubtful = [text for text, n in numbers.items() if n.with_point != n.with_comma]
    settled = len(proofs) == 1 and not decimal.given
    mark = next(iter(proofs)) if settled else decimal.mark
    if not (proofs or decimal.proven or any("," in text for text in doubtful)):
        # Three decimals are far commoner than points between thousands, unless beside 713.
        others = [abs(n.with_point) for n in numbers.values() if n.with_point == n.with_comma]
        mark = decimal.mark if 0 < max(others, default=0) < 1000 else "."
    if len(proofs) > 1:
        notes.about(name, _BOTH_MARKS, proofs[","])
    elif mark == "," and not decimal.given and any("," in text for text in numbers):
        notes.about(name, _DECIMAL_COMMA)
    grouped = [text for text, number in numbers.items() if number.grouped]
    by_mark = [text for text in doubtful if mark not in text]
    if doubtful and not decimal.given and (len(proofs) > 1 or not (settled or decimal.proven)):
        example = (by_mark or doubtful)[0]
        reading = "as thousands." if by_mark else "with decimals."
        notes.about(name, _DOUBT + reading + _DOUBT_ADVICE, example)
    elif grouped or by_mark:
        notes.about(name, _THOUSANDS, (by_mark or grouped)[0])
    return mark
