"""What a screen was told of the rows: which columns describe them, and what follows from that."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from beast_core._design.covariates import Covariates
from beast_core._design.residuals import poor_note
from beast_core._errors import InputError
from beast_core._sample import conditions
from beast_core._sample.cautions import Doubt
from beast_core._sample.conditions import Condition
from beast_core._sample.sample import complete_rows, fewest_rows
from beast_core._screening.held import Held
from beast_core._screening.relocating import fine_enough
from beast_core._types import Floats, Ints
from beast_core.formatting import counted, named, quoted, some

_LARGE_STRATA = 20  # rows on average, for ranks within them to lose little


@dataclass(frozen=True, eq=False)
class Setting:
    given: dict[str, pd.DataFrame]  # by keyword, where it names any column
    season: int | None

    @classmethod
    def of(cls, table: pd.DataFrame, season: int | None, named_as: Mapping[str, Any]) -> "Setting":
        given = {keyword: names_in(table, keyword, names) for keyword, names in named_as.items()}
        for keyword in ("strata", "cluster"):
            if len(given[keyword]) > 1:
                raise InputError(f"{keyword} must name one column. Join several into one label.")
        if given["cluster"] and given["time"]:
            raise InputError(
                "There is no valid test with both time and cluster. For several series, use "
                "clusters alone and adjust for the time."
            )
        if season is not None and not given["time"]:
            raise InputError("season is for a series. Pass time too, or leave season out.")
        return cls({keyword: table[names] for keyword, names in given.items() if names}, season)

    @property
    def names(self) -> list[Hashable]:
        return list(dict.fromkeys(name for frame in self.given.values() for name in frame.columns))

    @property
    def goes_by_pairs(self) -> bool:
        return bool(self.given.keys() & {"cluster", "time"})

    def _columns(self, *keywords: str) -> list[pd.Series]:
        own = {n: c for k in keywords if k in self.given for n, c in self.given[k].items()}
        return [column.rename(str(name)) for name, column in own.items()]

    @property
    def has_numbers(self) -> bool:
        return not all(map(conditions.is_label, self._columns("adjust")))

    @property
    def scope(self) -> str:
        """Follows "dependence in 3 of 10 pairs"."""
        held = [str(column.name) for column in self._columns("strata", "adjust")]
        exact = not (self.has_numbers or self.goes_by_pairs)
        held = ["trend"] * ("time" in self.given) + ["season"] * bool(self.season) + held
        scope = f" {'within groups of' if exact else 'beyond'} {some(held)}" * bool(held)
        return scope + "".join(
            f", with rows repeated within {c.name}" for c in self._columns("cluster")
        )

    def complete_rows(self, total: int, depth: int) -> tuple[Ints, list[str]]:
        columns = self._columns(*self.given)
        if not columns:
            return np.arange(total), []
        complete, notes = complete_rows([(str(column.name), column) for column in columns])
        if complete.sum() < fewest_rows(depth):
            raise InputError(f"Too few rows have a value in {named(self.names)}. {' '.join(notes)}")
        return np.flatnonzero(complete), notes

    def held(self, table: pd.DataFrame, rows: Ints) -> tuple[Held, Ints, list[str]]:
        """With the rows in the order of their strata, and notes."""
        if self.goes_by_pairs or not self.given:
            return Held(np.array([len(rows)])), rows, []
        labels = self._columns("strata")
        labels += [column for column in self._columns("adjust") if conditions.is_label(column)]
        codes = np.zeros(len(rows), dtype=np.int64)
        for column in labels:
            codes = pd.factorize(codes * len(rows) + pd.factorize(column.iloc[rows])[0])[0]
        if self.has_numbers and codes.max() >= len(rows) / _LARGE_STRATA:
            codes[:] = 0
        alone = np.bincount(codes)[codes] == 1
        if alone.all():
            raise InputError(
                f"Every group of {named(self.names)} has a single row, so nothing is left to test. "
                "Adjust for larger groups."
            )
        count = counted(int(alone.sum()), "row")
        notes: list[str | None] = [
            f"Left out {count} with no other in the group."
        ] * alone.any().item()
        rows, codes = rows[~alone], pd.factorize(codes[~alone])[0]
        rows, held = rows[np.argsort(codes, kind="stable")], Held(np.bincount(codes))
        if not self.has_numbers:
            return held, rows, list(filter(None, notes))
        terms = [
            Condition.of(keyword, column.iloc[rows])
            for keyword in self.given
            for column in self._columns(keyword)
        ]

        def basis(fineness: int) -> Floats:
            return Covariates(terms, np.arange(len(rows)), fineness=fineness).columns

        held, is_enough = fine_enough(table, rows, held, basis)
        sharp = Doubt(
            f"The columns follow {named(self.names)} too sharply for a smooth adjustment, so the "
            "p-values may be too small. If a number only marks groups, take it as a category."
        )
        poor = poor_note(Covariates(terms, np.arange(len(rows))))
        return held, rows, list(filter(None, [*notes, None if is_enough else sharp, poor]))


def names_in(table: pd.DataFrame, keyword: str, names: Any) -> list[Hashable]:
    """One name, or a list of them."""
    if names is None:
        return []
    if isinstance(names, pd.Series | pd.DataFrame):
        raise InputError(f"{keyword} takes the names of the table's columns, not their values.")
    is_one = isinstance(names, Hashable) and (names in table.columns or not is_list_like(names))
    found = [names] if is_one else list(names)
    for name in found:
        if not (isinstance(name, Hashable) and name in table.columns):
            raise InputError(
                f"{keyword} must name columns of the table, and {quoted(str(name))} is none. "
                f"The columns are {named(list(table.columns))}."
            )
    return list(dict.fromkeys(found))
