"""Answers to "tick all that apply" as a yes or no for each option."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample.categories import coded, pool_rare
from beast_core.formatting import counted, named, quoted
from beast_core.limits import MAX_CATEGORIES
from beast_core.steps._columns import as_text, check_cells, column_of
from beast_core.steps._step import Prepared, Step, free_name


@dataclass(frozen=True)
class Split(Step):
    """Replace `column`, with answers such as "Bus;Bike", by a yes/no column for each option.

    Rare options share a column, as a category's rare values are pooled. An empty answer is missing
    in all of them, or with `empty_is_no` a no.
    """

    column: str
    _: KW_ONLY
    separator: str = ";"
    empty_is_no: bool = False

    def sources_of(self, added: str) -> tuple[str, ...]:
        """Among the rows with a tick, a no to one option makes a yes to another likelier."""
        return () if self.empty_is_no else (self.column,)

    def apply(self, frame: pd.DataFrame) -> Prepared:
        column, name = column_of(frame, self.column), str(self.column)
        if not self.separator:
            raise InputError("Say what stands between the options, such as a semicolon.")
        ticks = ticks_in(column, self.separator)
        if ticks.index.is_unique:
            raise InputError(
                f"No answer in {quoted(name)} has several options with {quoted(self.separator)} "
                "between them."
            )
        codes, options, pooling = pool_rare(name, *coded(ticks))
        if len(options) > MAX_CATEGORIES:
            raise InputError(
                f"{quoted(name)} has {len(options):,} options, and the limit is {MAX_CATEGORIES}."
            )
        check_cells(len(frame), frame.shape[1] - 1 + len(options))
        is_ticked = np.zeros((len(frame), len(options)), dtype=bool)
        is_ticked[ticks.index, codes] = True
        is_empty = np.asarray(~is_ticked.any(axis=1))

        wider = frame.drop(columns=column.name)
        place = int(np.argmax(frame.columns == column.name))
        for k, option in enumerate(options):
            answers = pd.Series(np.where(is_ticked[:, k], "yes", "no"), frame.index, dtype="str")
            if not self.empty_is_no:
                answers = answers.mask(is_empty)
            wider.insert(place + k, free_name(wider, f"{name}: {option}"), answers)
        notes = [f"Split {quoted(name)} into a yes or no for {named(options)}.", pooling]
        if is_empty.any():
            taken = "no" if self.empty_is_no else "missing"
            notes.append(f"Took {counted(int(is_empty.sum()), 'empty answer')} as {taken}.")
        return Prepared(wider, " ".join(filter(None, notes)))


def ticks_in(column: pd.Series, separator: str) -> pd.Series:
    """Each ticked option, with the position of its row as the index."""
    answers = as_text(column).reset_index(drop=True).dropna()
    options = answers.str.split(separator, regex=False).explode().astype("str").str.strip()
    return options[options != ""]
