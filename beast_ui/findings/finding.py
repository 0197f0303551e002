"""What the Findings page lists: results as they were shown, and blocks of text."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

import msgspec
import pandas as pd

import beast_core as bc
from beast_core.formatting import format_pvalue, number
from beast_core.steps import Filter
from beast_ui.dataset import digest
from beast_ui.screen.choices import Screening
from beast_ui.workspace.table import WorkTable

LONGEST = {"title": 500, "note": 10_000}  # characters that can be typed
_SAME = 1e-6  # relative; sums differ by less between machines


@dataclass(frozen=True)
class StoredFigure:
    label: str
    value: str
    remark: str
    meaning: str = ""


@dataclass(frozen=True)
class StoredResult:
    """Words, numbers and pictures, which no later release needs to compute again."""

    version: str
    pvalue: float
    is_bound: bool  # the smallest that its resamples can give
    statistic: float
    n: int
    verdict: str
    shape: str
    explanation: str
    figures: tuple[StoredFigure, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    preparation: tuple[str, ...]  # what each step did
    pictures: dict[str, dict[str, Any]]  # by title
    tables: dict[str, list[dict[str, str]]] = field(default_factory=dict)  # rows, by title

    def to_json(self) -> bytes:
        return msgspec.json.encode(self)

    @cached_property
    def digest(self) -> str:
        return digest(self.to_json())

    def difference(self, now: bc.Result) -> str:
        """Empty if this release computes the same."""
        numbers = (self.pvalue, now.pvalue), (self.statistic, now.statistic), (self.n, now.n)
        if all(math.isclose(*pair, rel_tol=_SAME) for pair in numbers):
            return ""
        return (
            f"This release computes another result: {now.format_pvalue()} and the statistic "
            f"{number(now.statistic, 6)} with n = {now.n:,}. Shown here is the stored one, from "
            f"version {self.version}, with the statistic {number(self.statistic, 6)}."
        )


def stored_rows(table: pd.DataFrame) -> list[dict[str, str]]:
    return [dict(zip(table.columns, row, strict=True)) for row in table.to_numpy().tolist()]


@dataclass(frozen=True)
class Screened:
    """The screen that a pair came from."""

    screening: Screening
    qvalue: float
    n_pairs: int
    is_earlier: bool = False  # whether it was of an earlier version of the file

    @property
    def sentence(self) -> str:
        where = " in an earlier version of the file" if self.is_earlier else ""
        return (
            f"Found by a screen of {self.n_pairs:,} pairs{where}, with "
            f"{format_pvalue(self.qvalue, 'q')}. That allows for the screen, which the p-value of "
            "this pair alone does not."
        )


@dataclass(frozen=True)
class Earlier:
    """What a finding gave on an earlier version of its file."""

    version: int
    verdict: str
    figures: tuple[StoredFigure, ...]


@dataclass(frozen=True, eq=False)
class TextBlock:
    id: str
    title: str = ""
    note: str = ""
    edited: float = 0  # when it was last typed in, so that a page can tell old text from new


@dataclass(frozen=True, eq=False)
class Finding:
    id: str
    title: str
    note: str
    table: WorkTable  # with the steps and the view that it had
    result: StoredResult
    screened: Screened | None = None
    earlier: tuple[Earlier, ...] = ()
    first_resamples: int | None = None  # those that the visitor chose, if it was drawn further
    drivers: Screening | None = None  # what was asked, if it is of drivers and not of one test
    edited: float = 0

    @property
    def as_asked(self) -> WorkTable:
        """Its table and view without the further draws, which would slow every later click."""
        return self.with_resamples(self.first_resamples or self.table.view.call.n_resamples)

    def with_resamples(self, count: int) -> WorkTable:
        view = self.table.view
        return replace(self.table, view=replace(view, call=replace(view.call, n_resamples=count)))

    @property
    def filters(self) -> list[str]:
        """What each step that chose among the rows did."""
        steps = zip(self.table.steps, self.result.preparation, strict=False)
        return [sentence for step, sentence in steps if isinstance(step, Filter)]


Item: TypeAlias = Finding | TextBlock
