"""Notes on features of the data that weaken a test or void its p-value.

Single tests and the screen both come here, so each note takes plain arrays over the columns.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from beast_core._types import Floats, Ints
from beast_core.formatting import named, number, quoted, some

_FEW_ROWS_PER_CELL = 5
_OUTLASTING_Z = 4  # what must be left of a finding once the null is widened
_SERIAL_Z = 3  # an autocorrelation below this many standard errors may be chance
_SERIAL_PRODUCT = 0.05  # this product of autocorrelations inflates a variance by a tenth


class Routine(str):
    """A note that only says what was done."""


class Misleading(str):
    """A note without which the verdict would mislead."""


class Noted:
    """A result with notes."""

    notes: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the `notes` without which the verdict would mislead."""
        return tuple(note for note in self.notes if isinstance(note, Misleading))

    @property
    def routine_notes(self) -> tuple[str, ...]:
        """Those of the `notes` that only say what was done, and ask for nothing."""
        return tuple(note for note in self.notes if isinstance(note, Routine))


def heavy_ties(names: Sequence[object], remedy: str | None) -> str | None:
    """`remedy` says what keeps tied rows together, where this test does not."""
    if not len(names):
        return None
    if remedy is None:
        kept = "Tied rows were kept together, not split at random."
        return Routine(f"Heavy ties in {named(names)}. {kept}")
    return (
        f"Heavy ties in {named(names)} were broken at random, so the result depends on the seed "
        f"and may miss a real dependence. {remedy} does neither."
    )


def few_rows(n: int, depth: int) -> str | None:
    if depth == 1 or n >= _FEW_ROWS_PER_CELL * 2**depth:
        return None
    return Routine(
        f"{n:,} rows are few for depth {depth}, which cuts each variable into {2**depth:,} parts. "
        "The p-value is valid, but a lower depth may find more."
    )


def lag_one(centred: Floats) -> Floats:
    """The correlation of each row with the next, along the last axis."""
    lagged = np.einsum("...i,...i", centred[..., 1:], centred[..., :-1])
    return np.asarray(lagged / np.maximum(np.einsum("...i,...i", centred, centred), 1))


def lag_within(values: Floats, cells: Ints) -> float:
    """`lag_one` among the rows of each cell, whose centred values repel each other a little."""
    order, sizes = np.argsort(cells, kind="stable"), np.maximum(np.bincount(cells), 1)
    centred = (values - (np.bincount(cells, values) / sizes)[cells])[order]
    lagged = (centred[1:] * centred[:-1]) @ (np.diff(cells[order]) == 0)
    squares = np.bincount(cells[order], centred**2)
    return float((lagged + (squares / sizes).sum()) / max(squares.sum(), 1))


def serial_correlation(
    names: Sequence[object], lags: Floats, counts: Ints | int, groups: Ints, largest_z: float = 0
) -> str | None:
    """Permutations are valid if all groups but one have exchangeable rows.

    `groups` numbers each column's group. Two lags of one sign, either sign, widen the null, and
    there is no note if the finding outlasts that.
    """
    chance = max(_SERIAL_Z, -special.ndtri(0.025 / len(lags)))  # more columns, more flukes
    lags = np.where(np.abs(lags) * np.sqrt(counts) < chance, 0, lags)
    at_risk = np.zeros(len(lags), dtype=bool)
    for sign in (1, -1):
        strongest = np.zeros(groups.max() + 1)
        np.maximum.at(strongest, groups, sign * lags)
        # A lone group meets fixed cuts, as if a partner's lag were 1.
        second, first = np.sort(strongest)[-2:] if len(strongest) > 1 else (sign, sign)
        partner = np.where(groups == strongest.argmax(), second, first)
        product, of_group = max(first * second, 0), strongest[groups]
        if largest_z**2 * (1 - product) > _OUTLASTING_Z**2 * (1 + product):
            continue
        at_risk |= (sign * lags == of_group) & (of_group * partner >= _SERIAL_PRODUCT)
    if not (flagged := np.flatnonzero(at_risk).tolist()):
        return None
    where = [f"{quoted(str(names[j]))} ({number(lags[j], 2)})" for j in flagged]
    return Routine(
        f"Serial correlation in {some(where)} was taken as a result of sorting, and not of time or "
        "of repeated measures."
    )
