"""What a screen was told of the rows: which columns describe them, and what follows from that."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from beast_core._adjustment.by_covariates import adjust_for
from beast_core._design.description import Description
from beast_core._design.design import choose_kind
from beast_core._errors import InputError
from beast_core._sample import conditions
from beast_core._sample.conditions import Condition
from beast_core._sample.naming import identifiers, label_of
from beast_core._sample.sample import columns_of, fewest_rows, usable_rows
from beast_core._screening.held import Held
from beast_core._screening.values import read_values
from beast_core._types import Ints, Tick
from beast_core.formatting import counted, named, quoted, some

_LARGE_STRATA = 20  # rows on average, for ranks within them to lose little
_TRIED_COLUMNS, _TRIED_VALUES = 128, 2**23  # from which the basis is grown


@dataclass(frozen=True, eq=False)
class Setting:
    given: dict[str, pd.DataFrame]  # by keyword, where it names any column
    columns: list[tuple[str, pd.Series]]  # each with its keyword, as a single test reads them
    season: int | None

    @classmethod
    def of(cls, table: pd.DataFrame, season: int | None, **named_as: Any) -> "Setting":
        names = {keyword: names_in(table, keyword, each) for keyword, each in named_as.items()}
        given = {keyword: table[each] for keyword, each in names.items() if each}
        choose_kind(2, given if season is None else given | {"season": season})
        columns = [(k, column) for k, frame in given.items() for column in columns_of(k, frame)]
        return cls(given, columns, season)

    @property
    def names(self) -> list[Hashable]:
        return list(dict.fromkeys(name for frame in self.given.values() for name in frame.columns))

    @property
    def goes_by_pairs(self) -> bool:
        return bool(self.given.keys() - {"strata", "adjust"})

    def check_apart(self, name: Hashable, role: str) -> None:
        if name in self.names:
            raise InputError(
                f"{quoted(str(name))} describes the rows, so it cannot be the {role} too. "
                f"Choose another {role}."
            )

    def numbering(self, table: pd.DataFrame, target: Hashable, keep: Any) -> list[Hashable]:
        """The row numbers and identifiers that the caller has not named."""
        spared = [target, *self.names, *names_in(table, "keep", keep)]
        return [name for name in identifiers(table) if name not in spared]

    def _given_as(self, *keywords: str) -> list[pd.Series]:
        return [column for keyword, column in self.columns if keyword in keywords]

    @property
    def has_numbers(self) -> bool:
        return not all(map(conditions.is_label, self._given_as("adjust")))

    @property
    def scope(self) -> str:
        """Follows "dependence in 3 of 10 pairs"."""
        covariates, subject, time, place, weights = (
            tuple(dict.fromkeys(str(column.name) for column in self._given_as(*keywords)))
            for keywords in (["strata", "adjust"], ["cluster"], ["time"], ["place"], ["weights"])
        )
        if covariates and not (self.has_numbers or self.goes_by_pairs):
            return f" within groups of {some(covariates)}"
        description = Description(
            covariates=covariates,
            subject="".join(subject),
            time="".join(time),
            season=self.season,
            place=place,
            weights="".join(weights),
        )
        return description.whole_scope

    def complete_rows(self, total: int, depth: int) -> tuple[Ints, list[str]]:
        if not self.columns:
            return np.arange(total), []
        complete, notes = usable_rows(
            [(str(column.name), column) for _, column in self.columns],
            [keyword for keyword, _ in self.columns],
        )
        if complete.sum() < fewest_rows(depth):
            raise InputError(f"Too few rows have a value in {named(self.names)}. {' '.join(notes)}")
        return np.flatnonzero(complete), notes

    def strata(self, rows: Ints) -> tuple[Held, Ints, list[str]]:
        """With the rows in the order of their strata, and notes."""
        labels = self._given_as("strata") + list(
            filter(conditions.is_label, self._given_as("adjust"))
        )
        codes = np.zeros(len(rows), dtype=np.int64)
        for column in [] if self.goes_by_pairs else labels:
            codes = pd.factorize(codes * len(rows) + pd.factorize(column.iloc[rows])[0])[0]
        if self.has_numbers and codes.max() >= len(rows) / _LARGE_STRATA:
            codes[:] = 0
        alone, notes = np.bincount(codes)[codes] == 1, []
        if alone.all():
            raise InputError(
                f"Every group of {named(self.names)} has a single row, so nothing is left to test. "
                "Adjust for larger groups."
            )
        if alone.any():
            notes.append(f"Left out {counted(int(alone.sum()), 'row')} with no other in the group.")
        rows, codes = rows[~alone], pd.factorize(codes[~alone])[0]
        return Held.in_strata(np.bincount(codes)), rows[np.argsort(codes, kind="stable")], notes

    def with_covariates(
        self, held: Held, table: pd.DataFrame, rows: Ints, target: Hashable, tick: Tick
    ) -> tuple[Held, list[Hashable]]:
        """With the columns that follow the covariates too sharply. `table` has only `rows`."""
        if self.goes_by_pairs or not self.has_numbers:
            return held, []
        count = int(np.clip(_TRIED_VALUES // len(table), 2, _TRIED_COLUMNS))
        names = table.columns[:: -(-table.shape[1] // count)]
        tried = table.loc[:, table.columns.isin([*names, target])]
        responses = read_values(tried).responses
        covariates = [Condition.of(keyword, column.iloc[rows]) for keyword, column in self.columns]
        groups = np.arange(tried.shape[1])
        adjustment, too_sharp = adjust_for(covariates, responses, groups, held.adjustment, tick)
        return Held(adjustment), list(tried.columns[too_sharp])


def names_in(table: pd.DataFrame, keyword: str, names: Any) -> list[Hashable]:
    """One name, or a list of them."""
    if names is None:
        return []
    if isinstance(names, pd.Series | pd.DataFrame):
        raise InputError(f"{keyword} takes the names of the table's columns, not their values.")
    is_one = isinstance(names, Hashable) and (names in table.columns or not is_list_like(names))
    found = [label_of(table.columns, name) for name in ([names] if is_one else names)]
    for name in found:
        if not (isinstance(name, Hashable) and name in table.columns):
            raise InputError(
                f"{keyword} must name columns of the table, and {quoted(str(name))} is none. "
                f"The columns are {named(list(table.columns))}."
            )
    return list(dict.fromkeys(found))
