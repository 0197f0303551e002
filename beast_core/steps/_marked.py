"""Rows that were picked by hand, as a column."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core.formatting import counted, named
from beast_core.steps._columns import column_of
from beast_core.steps._step import NewColumn


@dataclass(frozen=True)
class Marked(NewColumn):
    """Whether a row is among those picked in a plot of `columns`. Make it with `Marked.of`.

    `rows` has a packed bit for each row. `check` sums up the columns' ranks, so that the step is
    refused on other rows and does not mark the wrong ones.
    """

    columns: tuple[str, ...]
    rows: str
    check: int

    @classmethod
    def of(
        cls, frame: pd.DataFrame, columns: Sequence[str], positions: Sequence[int], name: str = ""
    ) -> "Marked":
        is_picked = np.zeros(len(frame), dtype=bool)
        is_picked[list(positions)] = True
        packed = base64.b64encode(zlib.compress(np.packbits(is_picked).tobytes())).decode()
        return cls(tuple(columns), packed, _checksum(frame, columns), name=name)

    @property
    def _default_name(self) -> str:
        return "selected"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.columns

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        refusal = f"These are not the rows of {named(self.columns)} that were selected from."
        if _checksum(frame, self.columns) != self.check:
            raise InputError(f"{refusal} Select them again.")
        try:
            packed = zlib.decompressobj().decompress(
                base64.b64decode(self.rows), len(frame) // 8 + 1
            )
        except (ValueError, zlib.error):
            raise InputError(refusal) from None
        is_picked = np.unpackbits(np.frombuffer(packed, np.uint8), count=len(frame)).astype(bool)
        column = pd.Series(np.where(is_picked, "yes", "no"), frame.index, dtype="str")
        count = counted(int(is_picked.sum()), "row")
        return column, f"“yes” for the {count} selected in a plot of {named(self.columns)}."


def _checksum(frame: pd.DataFrame, columns: Sequence[str]) -> int:
    codes = [pd.factorize(column_of(frame, name), sort=True)[0] for name in columns]
    return zlib.crc32(np.array(codes, dtype="<i8").tobytes(), len(frame))
