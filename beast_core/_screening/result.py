"""What a screen returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from beast_core._errors import check_level
from beast_core._printing import Printable
from beast_core._sample.cautions import Noted
from beast_core._screening import listing, trends
from beast_core._screening.by_pairs import SingleTest
from beast_core._screening.columns import Columns
from beast_core._screening.confounding import Confounder, find_confounder
from beast_core._screening.notes import NUMBERING
from beast_core._screening.pvalues import qvalue_table
from beast_core._types import Ints
from beast_core.formatting import counted, number


@dataclass(frozen=True, eq=False)
class ScreenedColumns:
    """What the plots need of a screen's data."""

    columns: Columns
    rows: Ints  # positions in the input of those in `columns`
    total_rows: int
    scope: str
    single: tuple[SingleTest, pd.DataFrame] | None  # where it went pair by pair


@dataclass(frozen=True, eq=False, repr=False)
class ScreenResult(Noted, Printable):
    """The outcome of `screen`.

    Attributes
    ----------
    pairs : DataFrame
        A row per pair, best first, and at most a million: ``x``, ``y``, ``n`` (rows with both
        values), ``pvalue``, ``qvalue``, ``interaction`` (its label), ``pattern``, ``Z``,
        ``spearman``, ``significant`` (q ≤ `fdr`), ``spearman_qvalue`` and ``missed_by_spearman``
        (significant, though ρ is not); with
        categories also ``values``, which the interaction sets against the rest.
    n_pairs, n_significant : int
        Over all pairs, kept or not.
    skipped : dict
        For each column that was left out, the reason.
    target, depth, fdr
        As given.
    notes : tuple of str
        What the reader should know before trusting the result.
    """

    pairs: pd.DataFrame
    skipped: dict[Hashable, str]
    target: Hashable | None
    depth: int
    fdr: float
    notes: tuple[str, ...]
    _histogram: Ints = field(kw_only=True)  # of all pairs' scores
    _screened: ScreenedColumns = field(kw_only=True)

    @property
    def identifiers(self) -> list[Hashable]:
        """The columns that were skipped as row numbers or identifiers, which `keep` brings back."""
        return [name for name, why in self.skipped.items() if why == NUMBERING]

    @cached_property
    def confounder(self) -> Confounder | None:
        """The column, if any, that accounts for much of what was found: `name` and `note`."""
        if self._screened.single:
            return None
        return find_confounder(self.pairs, self._screened.columns, self.target)

    @cached_property
    def beyond_trend(self) -> pd.Series:
        """By position in `pairs`: "not a trend", "opposite trends" in groups, or "" for neither.

        It has up to 5,000 significant pairs of ranked columns, and none for related rows.
        """
        pairs = self.pairs.head(0) if self._screened.single else self.pairs
        return trends.beyond_trends(pairs, self._screened.columns, self.depth)

    @property
    def n_pairs(self) -> int:
        return int(self._histogram.sum())

    @cached_property
    def n_significant(self) -> int:
        return int(self._histogram[qvalue_table(self._histogram) <= self.fdr].sum())

    def titles(self, rows: Sequence[int]) -> list[str]:
        """For these positions in `pairs`, which way the pattern leans, such as "rising"."""
        titles = listing.titles(self.pairs.iloc[list(rows)])
        if len(self._screened.columns.held.sizes) == 1:
            return titles
        opposite = set(self.beyond_trend.index[self.beyond_trend == trends.OPPOSITE])
        return [trends.OPPOSITE if k in opposite else t for k, t in zip(rows, titles, strict=True)]

    def with_fdr(self, fdr: float) -> "ScreenResult":
        """The result at another false discovery rate, without testing again."""
        fdr = check_level("fdr", fdr)
        return replace(self, pairs=listing.with_flags(self.pairs, fdr), fdr=fdr)

    def verdict(self) -> str:
        """The result in one sentence."""
        pairs = counted(self.n_pairs, "pair")
        pairs += "" if self.target is None else f" with {self.target}"
        pairs += self._screened.scope
        rate = f"at a false discovery rate of {number(100 * self.fdr)}%"
        if not self.n_significant:
            return f"There is no evidence of dependence in {pairs}, {rate}."
        return f"There is evidence of dependence in {self.n_significant:,} of {pairs}, {rate}."

    def __repr__(self) -> str:
        best = self.pairs.head(5)[["x", "y", "n", "pvalue", "qvalue", "pattern", "spearman"]]
        table = best.to_string(index=False, float_format="{:.3g}".format)
        notes = [*self.notes, *([self.confounder.note] if self.confounder else [])]
        return "\n".join([self.verdict(), table, *(f"Note: {note}" for note in notes)])
