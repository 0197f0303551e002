"""The rows' order as a column, which can then be the time of a series."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core.steps._step import NewColumn


@dataclass(frozen=True)
class RowNumber(NewColumn):
    """Each row's position in the table, from 1."""

    @property
    def _default_name(self) -> str:
        return "row order"

    @property
    def _sources(self) -> tuple[str, ...]:
        return ()

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        return pd.Series(np.arange(1, len(frame) + 1), frame.index), "each row's position."
