"""The reader's options, checked once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

from beast_core._errors import InputError, check_choice, check_whole
from beast_core._reading.limits import MAX_CELLS, MAX_COLUMNS
from beast_core.formatting import quoted

Code: TypeAlias = str | float | tuple[str, str | float]  # everywhere, or in one column


@dataclass(frozen=True)
class ReadOptions:
    """As `read_table` takes them. None leaves the choice to the reader."""

    sheet: str | int | None
    header_row: int | None
    first_row: int | None
    last_row: int | None
    skip_rows: Sequence[int]
    separator: str | None
    decimal: str | None
    encoding: str | None
    day_first: bool | None
    missing: Mapping[str | None, Sequence[str]]  # by column, and under None for every column
    keep_codes: bool
    ordered: Mapping[str, Sequence[str]]
    as_text: Sequence[str]
    transpose: bool
    identifiers: int | None

    def __post_init__(self) -> None:
        if self.sheet is not None and not isinstance(self.sheet, str):
            check_whole("sheet", self.sheet, 0, MAX_COLUMNS)
        self._check_rows()
        if self.identifiers is not None:
            check_whole("identifiers", self.identifiers, 0, MAX_COLUMNS)
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        mark = self.separator
        if mark is not None and (not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n\0'):
            raise InputError(f"separator must be one character, such as ';', not {mark!r}.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        for name in ("day_first", "transpose", "keep_codes"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}.")

    def _check_rows(self) -> None:
        for name, least in (("header_row", 0), ("first_row", 1), ("last_row", 1)):
            if getattr(self, name) is not None:
                check_whole(name, getattr(self, name), least, MAX_CELLS)
        header, first, last = self.header_row or 0, self.first_row, self.last_row
        for end, line in (("first", first), ("last", last)):
            if line is not None and line <= header:
                raise InputError(
                    f"The {end} row, {line:,}, must come after the header row, {header:,}."
                )
        if first and last and last < first:
            raise InputError(f"The last row, {last:,}, comes before the first row, {first:,}.")

    @property
    def chooses_rows(self) -> bool:
        return bool(self.first_row or self.last_row or self.skip_rows)

    def codes(self, column: str) -> list[str]:
        return [*self.missing.get(None, ()), *self.missing.get(column, ())]


def _check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"encoding must name a text encoding, such as 'utf-8' or 'cp1252', not {encoding!r}."
        ) from None


def line_numbers(skip_rows: Any) -> list[int]:
    if isinstance(skip_rows, str) or not isinstance(skip_rows, Iterable):
        raise InputError(f"skip_rows must list line numbers, such as [4, 9], not {skip_rows!r}.")
    lines = list(skip_rows)
    for line in lines:
        if isinstance(line, str):  # as someone may type it
            raise InputError(f"{quoted(line)} is not a line's number, so it cannot be dropped.")
        check_whole("skip_rows", line, 1, MAX_CELLS)
    return lines


def column_names(as_text: Any) -> list[str]:
    if isinstance(as_text, str) or not isinstance(as_text, Iterable):
        raise InputError(f"as_text must list names of columns, such as ['id'], not {as_text!r}.")
    return list(map(str, as_text))


def codes_by_column(missing: Any) -> dict[str | None, list[str]]:
    if isinstance(missing, Mapping):
        raise InputError("missing takes a list. For a code in one column, list (column, code).")
    many = isinstance(missing, Iterable) and not isinstance(missing, str)
    codes: dict[str | None, list[str]] = {}
    for item in missing if many else [] if missing is None else [missing]:
        column, code = item if isinstance(item, tuple | list) and len(item) == 2 else (None, item)
        if not isinstance(code, str | Real) or not isinstance(column, str | None):
            raise InputError(f"missing must list codes, such as [-999, 'n.d.'], not {item!r}.")
        codes.setdefault(column, []).append(str(code).strip())
    return codes


def levels_by_column(ordered: Any) -> dict[str, list[str]]:
    if ordered is None:
        return {}
    if not isinstance(ordered, Mapping) or not all(
        isinstance(levels, list | tuple) and len(set(map(str, levels))) == len(levels)
        for levels in ordered.values()
    ):
        raise InputError(
            "ordered must give each column's distinct values from lowest to highest, "
            "as in {'dose': ['low', 'high']}."
        )
    return {str(name): list(map(str, levels)) for name, levels in ordered.items()}
