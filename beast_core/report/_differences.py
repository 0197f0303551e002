"""The columns in which some rows differ most from the rest. It describes, and tests nothing."""

from collections.abc import Sequence

import numpy as np
import numpy.typing as npt
import pandas as pd

from beast_core._batches import stream
from beast_core._errors import InputError
from beast_core._sample.naming import identifiers
from beast_core._sample.variable import Variable, column_kind, make_variable
from beast_core._types import Bools, Floats, Ints
from beast_core.formatting import quoted, two_percents

_MOST_VALUES = 2_000_000  # that are looked at. Beyond it, a random part of the rows stands for all
_FEWEST_LOOKED_AT = 500  # rows on either side


def differences(
    frame: pd.DataFrame, positions: Sequence[int] | npt.NDArray[np.int64], count: int = 6
) -> pd.DataFrame:
    """Each column's median, or its most telling value's share, in these rows and in the rest.

    Columns are ranked by the largest gap between the two distributions, as in Kolmogorov's test.
    """
    frame = frame.drop(columns=identifiers(frame))
    is_chosen = np.zeros(len(frame), dtype=bool)
    is_chosen[np.asarray(positions)] = True
    most = max(_MOST_VALUES // (2 * frame.shape[1] or 1), _FEWEST_LOOKED_AT)
    sides = (np.flatnonzero(side) for side in (is_chosen, ~is_chosen))
    rows = np.concatenate([stream(0).permutation(side)[:most] for side in sides])
    part = frame.iloc[rows]
    gaps = pd.Series([_compared(c, is_chosen[rows])[0] for _, c in part.items()], dtype=float)
    largest = gaps[gaps > 0].nlargest(count).index
    found = [_compared(frame.iloc[:, j], is_chosen)[1:] for j in largest]
    return pd.DataFrame(found, columns=["Differs most in", "These rows", "The rest"])


def _compared(column: pd.Series, is_chosen: Bools) -> tuple[float, str, str, str]:
    """The gap from 0 to 1, and the words."""
    present = column.notna().to_numpy()
    column, is_chosen = column[present], is_chosen[present]
    if is_chosen.all() or not is_chosen.any():
        return 0, "", "", ""
    if column_kind(column) in (None, "binary", "category") or column.nunique() == 2:
        return _by_share(column, is_chosen)
    try:
        variable = make_variable(str(column.name), column)
    except InputError:
        return 0, "", "", ""
    these, rest = _shares(variable.smaller(), is_chosen)
    first, second = (variable.show(_median(variable, side), 4) for side in (is_chosen, ~is_chosen))
    return np.abs(np.cumsum(these - rest)).max(), f"median {variable.name}", first, second


def _by_share(column: pd.Series, is_chosen: Bools) -> tuple[float, str, str, str]:
    codes, values = pd.factorize(column.astype(str))
    these, rest = _shares(codes, is_chosen)
    # A value that one row has alone is its name, and says nothing of the others.
    gaps = np.where(np.bincount(codes) > 1, these - rest, 0)
    k = int(gaps.argmax())
    return gaps[k], f"{column.name} is {quoted(values[k])}", *two_percents(these[k], rest[k])


def _shares(codes: Ints, is_chosen: Bools) -> list[Floats]:
    """Each code's share of the chosen rows, and of the rest."""
    sides = codes[is_chosen], codes[~is_chosen]
    return [np.bincount(side, minlength=codes.max() + 1) / len(side) for side in sides]


def _median(variable: Variable, rows: Bools) -> float:
    values = variable.values[rows]
    if variable.kind == "number" and np.isfinite(values).all():
        return float(np.median(values))
    return np.quantile(values, 0.5, method="lower").item()  # type: ignore[no-any-return]
