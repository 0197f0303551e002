"""Everything that one interaction says about the data."""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import zip_longest

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation import sentences
from beast_core._explanation.contrast import Contrast
from beast_core._explanation.effect import interval
from beast_core._explanation.groups import Comparison
from beast_core._explanation.significance import significance
from beast_core._explanation.splits import split_of
from beast_core._explanation.titles import titles
from beast_core._inference.result import Result
from beast_core._printing import Printable
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Ints


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Printable):
    """One interaction on the data of a result. It prints as its `text`.

    Attributes
    ----------
    interaction : Interaction
    pattern : str
        The name of its kind of pattern, whichever way the rows lean.
    S : int
        `n_positive` − `n_negative`.
    expected : float
        The S that the hypothesis predicts.
    Z : float
    n_positive, n_negative : int
        Rows in the unshaded and in the shaded regions.
    """

    interaction: Interaction
    pattern: str
    S: int
    expected: float
    Z: float
    n_positive: int
    n_negative: int
    _result: Result = field(kw_only=True)

    @property
    def _symmetry(self) -> Symmetry:
        return self._result._symmetry

    def significance(self, level: float = 0.05) -> str:
        """In one sentence, whether this interaction is significant by its corrected p-value."""
        return significance(self._result, self.interaction, self._title, level)

    @property
    def effect(self) -> float:
        """(S − expected)/n. Where both sides are halves, it is the gap between the two shares."""
        return (self.S - self.expected) / self._result.n

    @cached_property
    def effect_interval(self) -> tuple[float, float]:
        """A 95% interval for `effect` that allows for picking the interaction from the data.

        It leaves out 0 where the corrected p-value is at most 0.05. An untested one gets NaN.
        """
        return interval(self._result, self.interaction, self.effect)

    @cached_property
    def _contrast(self) -> Contrast | str:
        return sentences.contrast_of(self._symmetry, self.interaction)

    @property
    def _title(self) -> str:
        return titles(self._symmetry, np.array([self._symmetry.grid.index(self.interaction)]))[0][0]

    @cached_property
    def text(self) -> str:
        """The counts, and what they mean in the data's own words and units."""
        counts = sentences.count_sentence(self._symmetry, self.interaction)
        tendency = sentences.tendency_sentence(self._symmetry, self.interaction, self._contrast)
        return f"{counts} {tendency}"

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Cuts that fall inside a tied value."""
        return tuple(sentences.tie_notes(self._symmetry, self.interaction))

    @cached_property
    def signs(self) -> pd.Series:
        """+1 or −1 for each row used, under the input's row labels."""
        sample = self._symmetry.design.sample
        given = sample.as_given
        return pd.Series(self._signs[given], sample.index[sample.rows[given]], name="sign")

    @cached_property
    def _signs(self) -> Ints:
        """In the sample's own order."""
        return self._symmetry.row_signs(self.interaction, self.interaction.variables)

    @cached_property
    def regions(self) -> pd.DataFrame:
        """Each variable's stretches of one sign, in original units.

        The columns are ``variable``, ``sign``, ``low`` and ``high`` (the most extreme values
        inside) and ``rows``, after ``stratum`` if there are strata. A row's sign is the product
        of its variables' signs. Each value of a category is a stretch of its own.
        """
        design, records = self._symmetry.design, []
        labels = design.description.strata
        for j in self.interaction.variables:
            split = split_of(self._symmetry, self.interaction, j)
            variable = split.variable
            for label, rows in zip_longest(labels, design.sampler.stratum_rows()):
                for region in split.regions(rows):
                    ends = map(variable.original, variable.values[[region.first, region.last]])
                    records.append((label, variable.name, region.sign, *ends, region.count))
        table = pd.DataFrame(
            records, columns=["stratum", "variable", "sign", "low", "high", "rows"]
        )
        return table if labels else table.drop(columns="stratum")

    @cached_property
    def values(self) -> pd.DataFrame | None:
        """Each group's part in a pattern of an unordered variable and one other; else None.

        A row per ``value``, with its ``rows``, the other variable's ``median`` if that has an
        order, the ``share`` of them that have the ``outcome``,
        its ``imbalance`` (that share less the predicted one), and the ``Z``, ``interaction`` and
        ``adjusted_pvalue`` of the value against the rest.
        """
        if (comparison := Comparison.of(self._symmetry, self.interaction)) is None:
            return None
        table, adjusted = comparison.table(), self._result.interactions["adjusted_pvalue"]
        return table.assign(adjusted_pvalue=table["interaction"].map(adjusted))

    @cached_property
    def stratum_effects(self) -> pd.Series:
        """The interaction's effect in each stratum, on the scale of the ``effect`` column."""
        design = self._symmetry.design
        parts = [
            design.predicted(1.0 * self._symmetry.row_signs(self.interaction, group), group[0])
            for group in design.question.groups
        ]
        labels, codes = design.description.strata, design.sampler.stratum_codes()
        excess = self._signs - reduce(np.multiply, parts)
        effects = (np.bincount(codes, excess) / np.bincount(codes))[: len(labels)]
        return pd.Series(effects, pd.Index(labels, name="stratum"), name="effect")

    def __repr__(self) -> str:
        return self.text


def explain(result: Result, interaction: Interaction | str | None = None) -> Explanation:
    """Describe an interaction on the data of a result.

    Parameters
    ----------
    result : Result
    interaction : Interaction or str, optional
        By default the one that the test selected.

    Examples
    --------
    >>> from beast_core import max_bet
    >>> x = np.arange(-15, 17)
    >>> print(explain(max_bet(x, np.abs(x - 0.4), depth=2)))  # doctest: +NORMALIZE_WHITESPACE
    32 of 32 rows (100%) lie in the unshaded regions, where independence predicts 16.
    y is below its median (8) in 100% of the 16 rows where x is between −7 and 8, against 0% of
    the others.
    """
    symmetry, n = result._symmetry, result.n
    chosen = result.interaction if interaction is None else Interaction.from_label(str(interaction))
    if not symmetry.grid.holds(chosen):
        raise InputError(
            f"interaction {chosen} does not fit this result. Write it like {result.interaction}."
        )
    if not chosen.variables:
        raise InputError("interaction must pick at least one bit or value.")
    index = symmetry.grid.index(chosen)
    total = int(symmetry.sums[index])
    return Explanation(
        interaction=chosen,
        pattern=symmetry.pattern_names(np.array([index]))[0],
        S=total,
        expected=float(symmetry.expected[index]),
        Z=float(symmetry.z[index]),
        n_positive=(n + total) // 2,
        n_negative=(n - total) // 2,
        _result=result,
    )
