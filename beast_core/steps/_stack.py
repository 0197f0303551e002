"""Columns of one measurement as repeated rows of a subject."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from beast_core._diagnosis.diagnose import diagnose
from beast_core._diagnosis.subjects import SUBJECT
from beast_core._errors import InputError
from beast_core._reading.notes import STAND_INS
from beast_core._sample.naming import is_subject
from beast_core._sample.variable import column_kind
from beast_core.formatting import counted, named, quoted
from beast_core.steps._columns import as_floats, as_text, check_cells, column_of, common_scale
from beast_core.steps._step import Prepared, Step, free_name

_NUMBERED = "subject number"


@dataclass(frozen=True)
class Stack(Step):
    """Make a row of each cell in `columns`, and declare the subject within which rows repeat.

    The new column `name` says from which column a row came, and `value_name` holds the cell.
    Without a `subject`, each row is one, unless the table's rows are plainly repeated already.
    `diagnose` reports the subject of the new table as plain.
    """

    columns: tuple[str, ...]
    _: KW_ONLY
    subject: str = ""
    name: str = ""
    value_name: str = ""

    def sources_of(self, added: str) -> tuple[str, ...]:
        return self.columns if added == (self.value_name or "value") else ()

    def apply(self, frame: pd.DataFrame) -> Prepared:
        columns = [column_of(frame, name) for name in dict.fromkeys(self.columns)]
        labels, count = [column.name for column in columns], len(columns)
        if count < 2:
            raise InputError("Choose at least two columns to stack.")
        if self.subject in labels:
            raise InputError(f"{quoted(self.subject)} cannot be stacked and name the subject too.")
        rest = frame.drop(columns=labels)
        check_cells(len(frame) * count, rest.shape[1] + 2)
        subject = self._subject(frame, rest)
        rest = rest.drop(columns=subject.name, errors="ignore")
        rest.insert(0, subject.name, subject.array)

        # Each old row's new rows stay together, in the order of the columns.
        old_row, old_column = np.divmod(np.arange(len(frame) * count), count)
        rows = rest.iloc[old_row].reset_index(drop=True)
        name = free_name(rows, self.name or "measurement")
        rows[name] = pd.Categorical.from_codes(old_column, pd.Index(map(str, labels)))
        value_name = free_name(rows, self.value_name or "value")
        rows[value_name] = _end_to_end(columns).array.take(old_column * len(frame) + old_row)

        rows.attrs[SUBJECT] = str(subject.name)
        if stand_ins := rows.attrs.get(STAND_INS):
            stacked = [stand_ins.pop(label, {}) for label in labels]
            stand_ins[value_name] = dict(pair for each in stacked for pair in each.items())
        return Prepared(
            rows,
            f"Stacked {named(labels)} into {quoted(value_name)}: {counted(len(frame), 'row')} "
            f"became {len(rows):,}, repeated within {quoted(str(subject.name))}. {quoted(name)} "
            "says from which column each came.",
        )

    def _subject(self, frame: pd.DataFrame, rest: pd.DataFrame) -> pd.Series:
        """`rest` has the columns that are not stacked."""
        name = self.subject
        if not name and (plain := diagnose(frame).plain):
            if "time" in plain.design or "place" in plain.design:
                raise InputError(
                    f"{plain.reason} Tests of the stacked rows could not allow for that. To stack "
                    "them all the same, choose the subject."
                )
            (name,) = plain.design.get("cluster", ("",))
        if name:
            subject = column_of(rest, name)
            if gaps := int(subject.isna().sum()):
                raise InputError(
                    f"The subject {quoted(str(name))} is missing in {counted(gaps, 'row')}. "
                    "Choose another, or first leave out those rows."
                )
            return subject
        for label, column in rest.items():
            if is_subject(str(label)) and column.nunique() == len(rest):
                return column
        return pd.Series(np.arange(1, len(rest) + 1), name=free_name(rest, _NUMBERED))


def _end_to_end(columns: list[pd.Series]) -> pd.Series:
    """Numbers and dates stay such, and ordered answers keep their scale. Words become text."""
    filled = [column for column in columns if column.notna().any()] or columns
    kinds = {column_kind(column) for column in filled}
    if kinds <= {None, "binary", "category", "ordered"}:
        words: pd.Series = pd.concat([as_text(column) for column in columns])
        if kinds == {"ordered"}:
            return words.astype(pd.CategoricalDtype(pd.Index(common_scale(filled)), ordered=True))
        return words
    if kinds == {"number"} and len({column.dtype for column in columns}) > 1:
        columns = [as_floats(column) for column in columns]
    values: pd.Series = pd.concat(columns).infer_objects()
    if len(kinds) > 1 or column_kind(values) not in kinds:
        raise InputError(
            f"{named([column.name for column in columns])} hold different kinds of values. "
            "Choose columns of one kind, or first give them the same role."
        )
    return values
