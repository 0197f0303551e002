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
from beast_core.steps._split import Split, ticks_in
from beast_core.steps._step import Step

_MOST_FACTORS = 12
_MOST_WORD_COLUMNS = 200  # that are searched
_SEPARATORS = ";|,"  # between ticked options
_USUAL_TICKS = 0.8  # the share that goes to options which recur; the rest may be written in
_MOST_SPELLINGS = 6 * MAX_CATEGORIES
_COUNT = re.compile(
    r"(n|#|no(?=\.? of)|num|number|total|counts?|cnt|freq|frequency|frequencies|tally|obs|"
    r"observations|observed|cases|people|persons|patients|subjects|respondents|participants|"
    r"individuals|students|anzahl|häufigkeit|effectifs?|fréquence|frecuencia|aantal)"
    r"([ _.]+(of[ _.]+)?(obs|rows|cases|people|persons|patients|subjects|respondents|students))?",
    re.IGNORECASE,
)
# "Count", "n" or "cases" may be an outcome, as of insects by spray and plot.
_FREQUENCY = re.compile(r"freq(uency|uencies)?|häufigkeit|fréquence|frecuencia", re.IGNORECASE)
_TOTAL = re.compile(r"(grand |row )?totals?|sum|summe|gesamt", re.IGNORECASE)
_SHARE = re.compile(r"%|percent(age)?|pct|prop(ortion)?|share", re.IGNORECASE)
_GENOTYPE = re.compile(r"(([a-z])\2)+", re.IGNORECASE)  # case tells AA, Aa and aa apart


def suggest(frame: pd.DataFrame, plain: bool = False) -> list[Step]:
    """`Counts` for a table of counts, `Merge` for stray spellings, `Split` for tick-all answers.

    With `plain`, only the steps that need no question: counts that are named as such, or of a table
    that is too short for any test.

    >>> suggest(pd.DataFrame({"side": ["North", "north", "North", "South"]}))
    [Merge(column='side', groups=(('North', 'north'),))]
    """
    if not frame.columns.is_unique:
        return []
    if plain:
        is_short, counts = len(frame) < MIN_ROWS, _counts(frame)
        return [step for step in counts if is_short or _FREQUENCY.fullmatch(str(step.columns[0]))]
    words = list(_word_columns(frame))
    return [*_counts(frame), *_merges(words), *_splits(words)]


def _counts(frame: pd.DataFrame) -> list[Counts]:
    if frame.shape[1] > _MOST_FACTORS or len(frame) < 2:
        return []
    if any(_TOTAL.fullmatch(str(cell)) for cell in frame.iloc[-1]):  # it would count as cases
        return []
    # A table that is too short for any test can only gain. In a longer one the values cannot tell
    # counts from the scores of an experiment, so the name has to.
    is_short = len(frame) < MIN_ROWS
    named = [name for name in frame.columns if _COUNT.fullmatch(str(name))]
    for name in named or (frame.columns if is_short else ()):
        asides = [other for other in frame.columns if other != name and _is_aside(frame[other])]
        if _could_count(frame[[name]]) and _is_grid(frame.drop(columns=[name, *asides])):
            return [Counts((name,), drop=tuple(asides))]
    totals = tuple(name for name in frame.columns[-1:] if _TOTAL.fullmatch(str(name)))
    if is_short and _is_cross_table(cross := frame.drop(columns=list(totals))):
        return [Counts(tuple(cross.columns[1:]), drop=totals)]
    return []


def _could_count(frame: pd.DataFrame) -> bool:
    if any(column_kind(column) != "number" for _, column in frame.items()):
        return False
    counts = pd.concat([as_floats(column) for _, column in frame.items()]).dropna()
    return bool((counts.between(0, 2**53) & (counts % 1 == 0)).all() and counts.sum() >= MIN_ROWS)


def _is_aside(column: pd.Series) -> bool:
    """Whether it holds percentages, or numbers the rows."""
    head = as_text(column.head(1000)).tolist()
    is_number = any(head == [str(k + start) for k in range(len(head))] for start in (0, 1))
    return is_number or bool(_SHARE.fullmatch(str(column.name)))


def _is_grid(factors: pd.DataFrame) -> bool:
    """Whether each row is another combination of a few values, and most combinations occur."""
    sizes = [column.nunique(dropna=False) for _, column in factors.items()]
    return (
        sum(size > 1 for size in sizes) > 1
        and max(sizes) <= min(MAX_CATEGORIES, len(factors) - 1)
        and len(factors) >= math.prod(sizes) / 2
        and not factors.duplicated().any()
    )


def _is_cross_table(frame: pd.DataFrame) -> bool:
    """Labels beside counts: two by two, or under an empty corner, which no list of people has."""
    if frame.shape[1] < 3:
        return False
    labels, counts = frame.iloc[:, 0], frame.iloc[:, 1:]
    return (
        (counts.shape == (2, 2) or labels.name == ROW_NAME)
        and not any(_COUNT.fullmatch(str(name)) for name in counts)  # as in "mean" and "n"
        and labels.is_unique
        and column_kind(labels) in (None, "binary", "ordered")
        and not _is_aside(labels)
        and _could_count(counts)
    )


def _word_columns(frame: pd.DataFrame) -> Iterator[pd.Series]:
    words = [n for n, dtype in frame.dtypes.items() if dtype.kind == "O" and isinstance(n, str)]
    for name in words[:_MOST_WORD_COLUMNS]:
        if pd.api.types.is_string_dtype(frame[name].head(1000).dropna().astype(object)):
            yield frame[name]


def _splits(columns: list[pd.Series]) -> Iterator[Split]:
    for column in columns:
        head = as_text(column.head(1000))
        for separator in _SEPARATORS:
            if head.str.contains(separator, regex=False).any() and _is_tick_all(head, separator):
                yield Split(str(column.name), separator=separator)
                break


def _is_tick_all(answers: pd.Series, separator: str) -> bool:
    """Whether a few options recur in free combination, unlike the parts of "Paris, France"."""
    ticks = ticks_in(answers, separator)
    counts, by_row = ticks.value_counts(), ticks.groupby(level=0)
    options = counts[counts > 2]
    if not 2 <= len(options) <= MAX_CATEGORIES or options.sum() < _USUAL_TICKS * len(ticks):
        return False
    is_later = ticks.index.duplicated()
    first_and_later = set(ticks[~is_later]) & set(ticks[is_later]) & set(options.index)
    return bool(
        len(first_and_later) >= len(options) / 4
        and answers.nunique() > len(options)
        and by_row.size().nunique() > 1  # a ranking or a pair always has the same length
        and by_row.size().equals(by_row.nunique())  # nothing is ticked twice, as in a sequence
        # A comma between digits is more likely a decimal one.
        and (separator != "," or not options.index.str.fullmatch(r"[-+\d.]+").any())
    )


def _merges(columns: list[pd.Series]) -> Iterator[Merge]:
    for column in columns:
        if column.head(1000).nunique() > _MOST_SPELLINGS or column.nunique() > _MOST_SPELLINGS:
            continue
        rows, spellings = as_text(column).value_counts(), defaultdict(list)
        for value in sorted(values_of(column), key=lambda value: -rows[value]):
            spellings[_key(value)].append(value)
        groups = tuple(tuple(group) for group in spellings.values() if len(group) > 1)
        if groups and len(spellings) <= max(2, rows.sum() / 2):  # else they name the rows
            yield Merge(str(column.name), groups)


def _key(value: str) -> str:
    """Without case, spacing, a closing point and hyphens between letters. Signs stay: A+, A-."""
    if _GENOTYPE.fullmatch(value):
        return value
    spaced = re.sub(r"_|(?<=[^\W\d])-(?=[^\W\d])", " ", value.casefold())
    return " ".join(spaced.split()).rstrip(".")
