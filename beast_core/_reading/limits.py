"""How large a table may be. Each limit is checked before the memory is spent."""

from beast_core import limits
from beast_core._errors import InputError

MAX_CELLS, MAX_COLUMNS, MAX_BYTES = limits.MAX_CELLS, limits.MAX_COLUMNS, limits.MAX_BYTES
MAX_WORKBOOK_BYTES = 2 * 10**9  # a workbook's XML spends some 45 bytes on a number
MAX_LINE_BYTES = 10**7

ADVICE = "Save just the rows and columns that you need, and read that file."


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. {ADVICE}"
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table spans {rows:,} rows by {columns:,} columns, and the limit is "
            f"{MAX_CELLS:,} cells. {ADVICE}"
        )


def check_count(count: int, what: str = "lines") -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"The file has too many {what}: the limit is {MAX_CELLS:,} cells. {ADVICE}"
        )


def check_size(size: int, *, workbook: bool = False) -> None:
    limit = MAX_WORKBOOK_BYTES if workbook else MAX_BYTES
    if size > limit:
        raise InputError(
            f"The file's unpacked size is over the limit of {limit / 1e9:g} GB. {ADVICE}"
        )
