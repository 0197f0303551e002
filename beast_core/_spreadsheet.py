"""CSV whose text a spreadsheet neither runs as a formula nor turns into a date."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO, overload

import pandas as pd
from pandas.api import types

# The mark itself is marked too, so that removing one leading apostrophe always undoes this.
_AT_RISK = re.compile(r"[\t\r\n']|\s*[-=+@＝＋－＠]|[01]+(-[01]+)*\Z")


@overload
def to_csv(frame: pd.DataFrame, destination: None = None) -> str: ...
@overload
def to_csv(frame: pd.DataFrame, destination: str | os.PathLike[str] | TextIO) -> None: ...
def to_csv(
    frame: pd.DataFrame, destination: str | os.PathLike[str] | TextIO | None = None
) -> str | None:
    """Without the index. Text at risk gets a leading apostrophe; numbers stay as they are.

    >>> to_csv(pd.DataFrame({"=a": ["01-10", "b"], "z": [-1, 2]})).splitlines()
    ["'=a,z", "'01-10,-1", 'b,2']
    """
    safe = pd.DataFrame({k: _safe_column(column) for k, (_, column) in enumerate(frame.items())})
    header = [_safe(str(name)) for name in frame.columns]
    # With CRLF as the line end, both of its characters are quoted inside a cell.
    text = safe.to_csv(index=False, header=header, lineterminator="\r\n")
    # Excel reads UTF-8 only after a byte order mark.
    text = text if text.isascii() else f"\ufeff{text}"
    if destination is None:
        return text
    if isinstance(destination, str | os.PathLike):
        Path(destination).write_text(text, encoding="utf-8", newline="")
    else:
        destination.write(text)
    return None


def _safe_column(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if not (types.is_string_dtype(column.dtype) or isinstance(column.dtype, pd.CategoricalDtype)):
        return column
    if column.dtype == object:  # its cells may be lists, which cannot be factorized
        return _safe_cells(column)
    codes, values = pd.factorize(column)
    return _safe_cells(values).reindex(codes).reset_index(drop=True)


def _safe_cells(cells: Iterable[object]) -> pd.Series:
    return pd.Series([_safe(c) if isinstance(c, str) else c for c in cells], dtype=object)


def _safe(text: str) -> str:
    return f"'{text}" if _AT_RISK.match(text) else text
