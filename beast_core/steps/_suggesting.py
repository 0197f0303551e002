"""Steps that a table seems to need."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from beast_core._reading.grid import ROW_NAME
from beast_core._sample.variable import column_kind
from beast_core.limits import MAX_CATEGORIES, MIN_ROWS
from beast_core.steps._columns import as_floats, as_text, values_of
from beast_core.steps._counts import Counts
from beast_core.steps._merge import Merge
from beast_core.steps._step import Step

_MOST_FACTORS = 12
_MOST_WORD_COLUMNS = 200  # that are searched for spellings
_MOST_SPELLINGS = 6 * MAX_CATEGORIES
_COUNT = re.compile(
    r"(n|#|no|num|number|total|counts?|cnt|freq|frequency|frequencies|tally|obs|observations|"
    r"observed|cases|people|persons|patients|subjects|respondents|participants|individuals|"
    r"students|anzahl|häufigkeit|effectifs?|fréquence|frecuencia|aantal)"
    r"([ _.]+(of[ _.]+)?(obs|rows|cases|people|persons|patients|subjects|respondents|students))?",
    re.IGNORECASE,
)
_SHARE = re.compile(r"%|percent(age)?|pct|prop(ortion)?|share", re.IGNORECASE)
_GENOTYPE = re.compile(r"(([a-z])\2)+", re.IGNORECASE)  # case tells AA, Aa and aa apart


def suggest(frame: pd.DataFrame) -> list[Step]:
    """`Counts` if the table looks like counts, and a `Merge` for each column with stray spellings.

    >>> suggest(pd.DataFrame({"side": ["North", "north", "North", "South"]}))
    [Merge(column='side', groups=(('North', 'north'),))]
    """
    if not frame.columns.is_unique:
        return []
    return [*_counts(frame), *_merges(frame)]


def _counts(frame: pd.DataFrame) -> list[Counts]:
    if frame.shape[1] > _MOST_FACTORS or len(frame) < 2:
        return []
    # A table that is too short for any test can only gain. In a longer one the values cannot tell
    # counts from the scores of an experiment, so the name has to.
    is_short = len(frame) < MIN_ROWS
    named = [name for name in frame.columns if _COUNT.fullmatch(str(name))]
    for name in named or (frame.columns if is_short else ()):
        if _could_count(frame[name]) and _is_grid(frame.drop(columns=name)):
            return [Counts((name,))]
    is_cross = is_short and not named and _is_cross_table(frame)
    return [Counts(tuple(frame.columns[1:]))] if is_cross else []


def _could_count(column: pd.Series) -> bool:
    if column_kind(column) != "number" or _numbers_the_rows(column):
        return False
    present = as_floats(column).dropna()
    return bool(((present >= 0) & (present % 1 == 0)).all() and present.sum() >= MIN_ROWS)


def _numbers_the_rows(column: pd.Series) -> bool:
    head = as_text(column.head(1000)).tolist()
    return any(head == [str(k + start) for k in range(len(head))] for start in (0, 1))


def _is_grid(frame: pd.DataFrame) -> bool:
    """Whether each row is another combination of a few values, and most combinations occur."""
    factors = [
        name
        for name, column in frame.items()
        if not (_numbers_the_rows(column) or _SHARE.fullmatch(str(name)))
    ]
    sizes = [frame[name].nunique(dropna=False) for name in factors]
    return (
        sum(size > 1 for size in sizes) > 1
        and max(sizes) <= min(MAX_CATEGORIES, len(frame) - 1)
        and len(frame) >= math.prod(sizes) / 2
        and not frame.duplicated(factors).any()
    )


def _is_cross_table(frame: pd.DataFrame) -> bool:
    """Labels beside counts: two by two, or under an empty corner, which no list of people has."""
    labels, *counts = (column for _, column in frame.items())
    return (
        len(counts) > 1
        and (frame.shape == (2, 3) or labels.name == ROW_NAME)
        and labels.is_unique
        and column_kind(labels) in (None, "binary", "ordered")
        and not _numbers_the_rows(labels)
        and all(map(_could_count, counts))
    )


def _merges(frame: pd.DataFrame) -> Iterator[Merge]:
    words = [n for n, dtype in frame.dtypes.items() if dtype.kind == "O" and isinstance(n, str)]
    for name in words[:_MOST_WORD_COLUMNS]:
        column = frame[name]
        if not pd.api.types.is_string_dtype(column.head(1000).dropna().astype(object)):
            continue
        if column.head(1000).nunique() > _MOST_SPELLINGS or column.nunique() > _MOST_SPELLINGS:
            continue
        rows, spellings = as_text(column).value_counts(), defaultdict(list)
        for value in sorted(values_of(column), key=lambda value: -rows[value]):
            spellings[_key(value)].append(value)
        groups = tuple(tuple(group) for group in spellings.values() if len(group) > 1)
        if groups and len(spellings) <= max(2, rows.sum() / 2):  # else they name the rows
            yield Merge(name, groups)


def _key(value: str) -> str:
    """Without case, spacing, a closing point and hyphens between letters. Signs stay: A+, A-."""
    if _GENOTYPE.fullmatch(value):
        return value
    spaced = re.sub(r"_|(?<=[^\W\d])-(?=[^\W\d])", " ", value.casefold())
    return " ".join(spaced.split()).rstrip(".")
