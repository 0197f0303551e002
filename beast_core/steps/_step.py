"""What all steps share, and what those that add a column do."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, get_origin

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._reading.notes import STAND_INS
from beast_core.formatting import counted, quoted
from beast_core.steps._columns import spelled


class Prepared(NamedTuple):
    """The table after a step, and in words what the step did to it."""

    frame: pd.DataFrame
    note: str


@dataclass(frozen=True)
class Step(ABC):
    """One change of a table. Where a field takes several names, a list or one name will do."""

    def __post_init__(self) -> None:
        for declared in fields(self):
            value = getattr(self, declared.name)
            alone = get_origin(declared.type) is tuple and np.isscalar(value)
            object.__setattr__(self, declared.name, _plain([value] if alone else value))

    @abstractmethod
    def apply(self, frame: pd.DataFrame) -> Prepared:
        """`frame` itself is not changed."""

    def sources_of(self, added: str) -> tuple[str, ...]:
        """The columns on which a column that this step added depends by construction."""
        return ()


def _plain(value: Any) -> Any:
    """So that a step equals its copy from JSON, and its fields' `repr` needs no import."""
    if pd.api.types.is_list_like(value):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


@dataclass(frozen=True)
class NewColumn(Step):
    """A step that adds a column, called `name` or else after what it holds."""

    name: str = field(default="", kw_only=True)

    @property
    @abstractmethod
    def _default_name(self) -> str: ...

    @property
    @abstractmethod
    def _sources(self) -> tuple[str, ...]:
        """The columns that it follows from."""

    @abstractmethod
    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        """The column, and the words that follow its name in the note."""

    @property
    def new_name(self) -> str:
        """Of the column that it adds."""
        return self.name or self._default_name

    def sources_of(self, added: str) -> tuple[str, ...]:
        return self._sources

    def apply(self, frame: pd.DataFrame) -> Prepared:
        values, words = self._compute(frame)
        name = free_name(frame, self.new_name)
        if values.isna().all():
            raise InputError(f"{quoted(name)} would have no value in any row. It is {words}")
        wider = pd.concat([frame, values.rename(name)], axis="columns")
        wider.attrs = frame.attrs
        words += _on_stand_ins(frame, self._sources, values.notna())
        return Prepared(wider, f"Added {quoted(name)}: {words}")


def _on_stand_ins(frame: pd.DataFrame, sources: tuple[str, ...], filled: pd.Series) -> str:
    """The reader's number for "<0.05" has the right rank, but arithmetic takes it at its word."""
    rows, example = np.zeros(len(frame), dtype=bool), ""
    for name in sources:
        for text, number in frame.attrs.get(STAND_INS, {}).get(name, {}).items():
            if (found := (frame[name].isin([number]) & filled).to_numpy(bool)).any():
                rows |= found
                example = example or f"{spelled(number)} for {quoted(text)} in {quoted(name)}"
    if not example:
        return ""
    count = counted(int(rows.sum()), "row")
    return f" In {count} it rests on a stand-in and not on a measurement, such as {example}."


def free_name(frame: pd.DataFrame, name: str) -> str:
    if name in frame.columns:
        raise InputError(f"The table has a column {quoted(name)} already. Choose another name.")
    return name


def missing_in(rows: pd.Series, reason: str) -> str:
    """A sentence to append, if any of the rows is true."""
    count = int(rows.sum())
    return f" It is missing in {counted(count, 'row')} where {reason}." if count else ""
