"""What `drivers` returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import pandas as pd

from beast_core._drivers.effect import Effect
from beast_core._drivers.together import Together
from beast_core._printing import Printable
from beast_core._sample.cautions import Noted
from beast_core.formatting import counted, listed, percent, some

_NAMED = 3  # drivers in the sentence


@dataclass(frozen=True, eq=False, repr=False)
class DriversResult(Noted, Printable):
    """The outcome of `drivers`. Its shares are of the variation in the outcome's normal scores.

    Attributes
    ----------
    columns : DataFrame
        By column name, the drivers first: ``selected``, the share that it explains ``alone``, the
        share ``added`` to the other drivers, its ``pvalue`` given those, whether it changes the
        ``spread``, and the driver that it only ``stands_in_for``, if any.
    pairs : DataFrame
        Those that act together: ``first``, ``second``, the share ``added``, the ``pvalue``, and a
        ``sentence`` in the outcome's units.
    explained : float
        The share that all of these explain together, in rows that were held out.
    outcome, level
        As given.
    n : int
        The rows used.
    skipped : dict
        For each column that was left out, the reason.
    notes : tuple of str
        What the reader should know before trusting the result.
    """

    columns: pd.DataFrame
    pairs: pd.DataFrame
    explained: float
    outcome: Hashable
    level: float
    n: int
    skipped: dict[Hashable, str]
    notes: tuple[str, ...]
    _held: tuple[str, ...] = field(kw_only=True)  # what every model holds fixed, in words
    _effects: dict[Hashable, Effect] = field(kw_only=True)
    _together: tuple[Together, ...] = field(kw_only=True)

    @property
    def selected(self) -> list[Hashable]:
        """The drivers, by what they add."""
        return list(self.columns.index[self.columns["selected"]])

    @property
    def curves(self) -> dict[Hashable, pd.DataFrame]:
        """For each driver, a table like `response_curve`'s, with the other drivers held fixed."""
        return {name: effect.curve for name, effect in self._effects.items()}

    @property
    def sentences(self) -> dict[Hashable, str]:
        """For each driver, its curve in words."""
        return {name: effect.sentence for name, effect in self._effects.items()}

    def verdict(self) -> str:
        """The result in one sentence."""
        paired = self.pairs[["first", "second"]].to_numpy().ravel()
        names = list(map(str, dict.fromkeys([*self.selected, *paired])))
        if not names:
            beyond = f", beyond {some(self._held)}" if self._held else ""
            columns = counted(len(self.columns), "column")
            return f"None of {columns} clearly carries {self.outcome}{beyond}."
        count = len(names)
        if count > _NAMED + 1:
            names[_NAMED:] = [f"{count - _NAMED} other columns"]
        verb = "together explain" if count > 1 else "explains"
        share = percent(self.explained, 1) if self.explained >= 0.005 else "under 1%"
        left = f" that is left by {some(self._held)}" if self._held else ""
        return (
            f"{listed(names)} {verb} {share} of the variation in {self.outcome}{left}, measured on "
            "held-out rows."
        )

    def __repr__(self) -> str:
        table = self.columns.head(max(len(self.selected), 5))
        text = table.to_string(float_format="{:.3g}".format, na_rep="")
        notes = (f"Note: {note}" for note in self.notes)
        return "\n".join(
            [self.verdict(), text, *self.sentences.values(), *self.pairs["sentence"], *notes]
        )
