"""Several values of a column as one."""

from dataclasses import dataclass

import pandas as pd

from beast_core._errors import InputError
from beast_core._reading.values.scales import in_order
from beast_core.formatting import counted, named, quoted, some
from beast_core.steps._columns import as_text, column_of, spelled, values_of, with_column
from beast_core.steps._step import Prepared, Step


@dataclass(frozen=True)
class Merge(Step):
    """In `column`, replace the values of each of the `groups` by that group's first.

    Text whose values then form a scale, such as one of agreement, becomes ordered.
    """

    column: str
    groups: tuple[tuple[str, ...], ...]

    def apply(self, frame: pd.DataFrame) -> Prepared:
        column, name = column_of(frame, self.column), quoted(self.column)
        is_category = isinstance(column.dtype, pd.CategoricalDtype)
        if not is_category and not pd.api.types.is_string_dtype(column.dropna()):
            raise InputError(f"{name} is not a column of words. First make it a category.")
        if not self.groups or not all(isinstance(g, tuple) and len(g) > 1 for g in self.groups):
            raise InputError("Choose at least two values to merge.")
        groups = [list(map(spelled, group)) for group in self.groups]
        new = {value: group[0] for group in groups for value in group}
        if len(new) < sum(map(len, groups)):
            raise InputError("A value can be merged only once in a step.")
        text = as_text(column)
        merged = text.replace(new)
        changed = int((text.notna() & (merged != text)).sum())
        if is_category:
            old = list(map(spelled, column.cat.categories))
            # A merged value stays where the one that gives its name was.
            places = (new.get(v, v) for v in old if new.get(v, v) == v or new[v] not in old)
            levels = pd.Index(list(dict.fromkeys(places)))
            merged = merged.astype(pd.CategoricalDtype(levels, column.cat.ordered))
        merges = some([f"{named(others)} into {quoted(first)}" for first, *others in groups])
        note = f"In {name}, merged {merges}, which changed {counted(changed, 'row')}."
        # A stray spelling hides a scale from the reader.
        if not is_category and (scale := in_order(values_of(merged))):
            merged = merged.astype(pd.CategoricalDtype(pd.Index(scale), ordered=True))
            note += f" It is now ordered, from {quoted(scale[0])} to {quoted(scale[-1])}."
        return Prepared(with_column(frame, self.column, merged), note)
