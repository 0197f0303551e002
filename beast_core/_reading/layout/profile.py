"""What the rows of data look like, so that other rows stand out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beast_core._reading.grid import CellGrid, first_bytes, spread
from beast_core._reading.spelling import Kind
from beast_core._types import Bools, Ints

SEARCHED_ROWS = 1_000  # for a header
_SAMPLE_ROWS = 120
_SAMPLE_COLUMNS = 40
_MOST_ODD_ROWS = 2_000
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True, eq=False)
class Looks:
    """Some rows, held against a profile. The masks are (rows, the profile's columns)."""

    kinds: Ints
    is_value: Bools  # a value in a column of such values
    is_word: Bools  # something else in a column of values, such as its name
    values: Ints  # (rows,) counts of those
    words: Ints
    full: Bools  # (rows,) about as many cells as a row of data has
    fits: Bools  # (rows,) like a row of data
    familiar: Bools  # (rows,) labelled as rows of data are, such as "P20" among "P1" and "P2"

    @property
    def wordy(self) -> Bools:
        """Rows with words, and nothing else, where data have values."""
        return np.asarray((self.words > 0) & (self.values == 0))


@dataclass(frozen=True, eq=False)
class Profile:
    grid: CellGrid
    columns: Ints  # a sample of those that the data use
    kinds: Ints  # each one's usual kind
    fill: float  # how many of them a usual row fills
    fields: int  # how many fields a usual row has
    labels: frozenset[str]  # the patterns that repeat in the first column of words

    @classmethod
    def of(cls, grid: CellGrid, rows: Ints) -> "Profile":
        sample = rows[len(rows) > 1 :]
        sample = sample[spread(len(sample), _SAMPLE_ROWS)]
        counts = grid.filled[sample].sum(axis=1)
        sample = sample[counts > np.quantile(counts, 0.75) / 2]
        shares = grid.filled[sample].mean(axis=0)
        used = np.flatnonzero(shares > min(0.1, shares.max() / 2))
        columns = np.union1d(used[:_SAMPLE_COLUMNS], used[spread(len(used), _SAMPLE_COLUMNS)])
        kinds = grid.kinds(sample, columns)
        tally = np.array([(kinds == kind).sum(axis=0) for kind in Kind])
        # Values win a tie, since in a short table units and footnotes are much of the sample.
        valued = tally[Kind.NUMBER :].sum(axis=0) >= np.maximum(tally[Kind.TEXT], 1)
        usual = np.where(valued, Kind.NUMBER + tally[Kind.NUMBER :].argmax(axis=0), Kind.TEXT)
        fill = float(np.median((kinds > Kind.EMPTY).sum(axis=1)))
        fields = int(np.bincount(grid.fields[sample]).argmax())
        proper = (kinds[:, valued] > Kind.TEXT).any(axis=1) & (grid.fields[sample] == fields)
        patterns = Counter(_patterns(grid, sample[proper], columns[~valued]))
        labels = frozenset(pattern for pattern, count in patterns.items() if pattern and count > 1)
        return cls(grid, columns, usual, fill, fields, labels)

    @property
    def valued(self) -> Bools:
        return self.kinds > Kind.TEXT

    def look(self, rows: Sequence[int] | Ints) -> Looks:
        kinds = self.grid.kinds(rows, self.columns)
        is_value = self.valued & ((kinds == self.kinds) | (kinds == Kind.NUMBER))
        is_word = self.valued & (kinds > Kind.MARKER) & ~is_value
        values, words = is_value.sum(axis=1), is_word.sum(axis=1)
        filled = (kinds > Kind.EMPTY).sum(axis=1)
        full = (filled > self.fill / 2) | (filled >= max(self.fill / 2, 2))
        fits = full & ((values > words) | ~self.valued.any())
        patterns = _patterns(self.grid, rows, self.columns[~self.valued])
        familiar = np.array([pattern in self.labels for pattern in patterns], dtype=bool)
        return Looks(kinds, is_value, is_word, values, words, full, fits, familiar)

    def without_values(self, rows: Ints) -> Ints:
        """Those of many rows that have no number, date or time. The first byte rules out most."""
        for j in self.columns[self.valued]:
            first = first_bytes(self.grid.column(j, rows))
            rows = rows[((first < ord("0")) | (first > ord("9"))) & (first != ord("-"))]
            if not rows.size:
                break
        # So many are no exceptions, and too slow to look at.
        if len(rows) > _MOST_ODD_ROWS or not self.valued.any():
            return rows[:0]
        return np.compress(self.look(rows).values == 0, rows)

    def first_words(self, rows: Ints) -> dict[int, tuple[str, list[str]]]:
        """By column, each word of a first row without values, and the cells below it."""
        looks = self.look(rows[:1])
        if looks.values[0] or (looks.kinds == Kind.MARKER).any():
            return {}
        columns = self.columns[~self.valued & (looks.kinds[0] == Kind.TEXT)]
        cells = {int(j): self.grid.column(j, rows[:SEARCHED_ROWS]).to_pylist() for j in columns}
        return {j: (column[0], column[1:]) for j, column in cells.items()}

    def starts_with_strange_words(self, rows: Ints) -> bool:
        """Whether the first row's words never come again, in columns of a few words that repeat."""
        strangers = [
            cell not in below
            for cell, below in self.first_words(rows).values()
            if 1 < len(set(below) - {""}) <= len(below) / 2
        ]
        return len(strangers) > 1 and all(strangers)


def _patterns(grid: CellGrid, rows: Sequence[int] | Ints, columns: Ints) -> list[str]:
    """The cells of the first column, with every number as 0."""
    cells = grid.block(rows, columns[:1]).to_pylist() or [""] * len(rows)
    return [_DIGITS.sub("0", cell) for cell in cells]
