"""Rows that were picked in a plot: who they are, and how they differ from the rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import numpy.typing as npt
import pandas as pd

from beast_core import report
from beast_core.formatting import counted, listed, number
from beast_core.steps import Marked
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import View

_FEW, _MOST_NAMED, _MOST_LISTED = 4, 20, 50  # rows above the plots, in a sentence, and in a table
_MOST_COLUMNS = 7  # that fit a page beside the names


@dataclass(frozen=True, eq=False)
class SelectedRows:
    dataset: Dataset
    call: Call
    positions: npt.NDArray[np.int64]  # in the table, rising

    @classmethod
    def colouring(cls, dataset: Dataset, view: View) -> "SelectedRows | None":
        """Those that the view's colour marks, if it is a saved selection."""
        if view.colour not in _marks(dataset):
            return None
        positions = np.flatnonzero(dataset.frame[view.colour] == "yes")
        return cls(dataset, view.call, positions) if len(positions) else None

    @cached_property
    def differences(self) -> pd.DataFrame:
        frame = self.dataset.frame.drop(columns=_marks(self.dataset)).astype(self._types)
        return report.differences(frame, self.positions)

    def code(self, mark: str) -> str:
        """Python that prints the differences. `mark` names the column that holds the selection."""
        frame = f"frame.drop(columns={_marks(self.dataset)!r}).astype({self._types!r})"
        positions = f"(frame[{mark!r}] == 'yes').to_numpy().nonzero()[0]"
        return f"print(report.differences({frame}, {positions}))"

    @cached_property
    def who(self) -> str:
        """As in "state is Utah or Ohio"."""
        names = self._names.unique()
        which = list(map(str, names[:_MOST_NAMED]))
        if len(names) > _MOST_NAMED:
            which.append(f"one of {len(names) - _MOST_NAMED:,} more")
        return f"{self._names.name} is {listed(which, 'or')}"

    @cached_property
    def in_short(self) -> str:
        """Their names if they are few, or else where they differ most."""
        if self._names.nunique() <= _FEW or self.differences.empty:
            return self.who
        return "{}: {} against {}".format(*self.differences.iloc[0])

    @property
    def sentence(self) -> str:
        total = counted(len(self.dataset.frame), "row")
        return (
            f"The plots mark {len(self.positions):,} of {total}, whose {self.who}. They were "
            "selected by eye, so this only describes them. The test is of all rows."
        )

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """As text, by title."""
        rows = self.dataset.frame.iloc[self.positions[:_MOST_LISTED]]
        columns = {self._names.name: self._names.head(_MOST_LISTED)}
        others = [name for name in rows if name not in (*columns, *_marks(self.dataset))]
        shown = list(dict.fromkeys([*self.call.columns, *others]))[:_MOST_COLUMNS]
        columns |= {name: rows[name] for name in shown}
        texts = {name: list(map(_as_text, column)) for name, column in columns.items()}
        which = f"first {len(rows)} " if len(rows) < len(self.positions) else ""
        return {
            "How the selected rows differ": self.differences,
            f"The {which}selected rows": pd.DataFrame(texts),
        }

    @property
    def _types(self) -> dict[str, str]:
        """The numbers of subjects and of groups are only names, which have no median."""
        return self.call.types(self.dataset) | dict.fromkeys(self.call.cluster or (), "category")

    @property
    def _names(self) -> pd.Series:
        """Their subjects or their names, or else their places in the table."""
        subjects = self.call.cluster
        names = self.dataset.frame[subjects[0]] if subjects else self.dataset.labels
        if names is None:
            return pd.Series(self.positions + 1, name="position in the table")
        return names.iloc[self.positions]


def _marks(dataset: Dataset) -> list[str]:
    """The columns that hold saved selections."""
    outcomes = (outcome for outcome in dataset.outcomes if isinstance(outcome.step, Marked))
    return [name for outcome in outcomes for name in outcome.added if name in dataset.frame]


def _as_text(value: object) -> str:
    return number(value, 6) if isinstance(value, float) else str(value).removesuffix(" 00:00:00")
