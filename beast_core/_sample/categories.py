"""Columns of unordered values: which of them can be tested, and their values."""

import numpy as np
import pandas as pd

from beast_core._sample.cautions import Routine
from beast_core._types import Ints
from beast_core.formatting import counted, named, number, quoted
from beast_core.limits import MAX_CATEGORIES

_RARE = 5  # a value with fewer rows is pooled


def count_values(column: pd.Series) -> int:
    """Exact up to the limit. The head settles most identifiers without a pass over all rows."""
    head = column.head(20 * MAX_CATEGORIES).nunique()
    return head if head > MAX_CATEGORIES else column.nunique()


def label_problem(column: pd.Series) -> str | None:
    """Why these values name rows rather than group them, if they do."""
    values = count_values(column)
    if values <= 2 or values <= min(MAX_CATEGORIES, column.count() / 2):
        return None
    head = column.head(1000)
    if head.nunique() > head.count() / 2:
        return "has a different value in most rows, as an identifier does"
    return f"has more than {MAX_CATEGORIES} different values"


def coded(column: pd.Series) -> tuple[Ints, tuple[str, ...]]:
    """Each row's position among the values, which are in the column's order or else sorted."""
    values = pd.Categorical(column).remove_unused_categories()
    texts = (number(v, 15) if isinstance(v, float) else str(v) for v in values.categories)
    return np.array(values.codes), tuple(texts)


def pool_rare(
    name: str, codes: Ints, values: tuple[str, ...]
) -> tuple[Ints, tuple[str, ...], str | None]:
    """With a note. A lone rare value keeps its name, and so do values that are all rare."""
    rare = np.bincount(codes) < _RARE
    if rare.sum() < 2 or rare.all():
        return codes, values, None
    kept, pooled = (sorted(np.array(values, dtype=object)[which]) for which in (~rare, rare))
    other = "other"
    while other in kept:
        other += " (rare)"
    places = np.array(
        [len(kept) if is_rare else kept.index(v) for v, is_rare in zip(values, rare, strict=True)]
    )
    note = Routine(
        f"In {quoted(name)}, {counted(len(pooled), 'value')} with fewer than {_RARE} rows were "
        f"pooled as {quoted(other)}: {named(pooled)}."
    )
    return places[codes], (*kept, other), note
