"""A score from the items of a questionnaire."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_whole
from beast_core._sample.variable import column_kind
from beast_core.formatting import named, some
from beast_core.limits import MIN_ROWS
from beast_core.steps._arithmetic import tidy
from beast_core.steps._columns import column_of, common_scale, numbers_of, scored, spelled
from beast_core.steps._step import NewColumn, missing_in

_MOST_ROWS = 5_000  # that show which way the items run
_OPPOSED_CORRELATION = -0.25  # an item closer to 0 hardly belongs to the scale either way


@dataclass(frozen=True)
class Mean(NewColumn):
    """Each row's mean of `columns`, which are numbers or answers on one ordered scale.

    A row needs all its items, or with `fewest` that many; the mean is then of those that it has.
    The items in `reverse` are mirrored between the lowest and the highest answer to any item.
    """

    columns: tuple[str, ...]
    fewest: int | None = None
    reverse: tuple[str, ...] = ()

    @property
    def _default_name(self) -> str:
        return f"mean of {some(list(map(str, self.columns)))}"

    @property
    def _sources(self) -> tuple[str, ...]:
        return self.columns

    def opposed(self, frame: pd.DataFrame) -> tuple[str, ...]:
        """The items that, as this step scores them, clearly run against the others."""
        return _opposed(self._items(frame)[0])

    def turning(self, items: tuple[str, ...]) -> "Mean":
        """The same mean with these items scored the other way."""
        turned = set(self.reverse) ^ set(items)
        return replace(self, reverse=tuple(name for name in self.columns if name in turned))

    def _compute(self, frame: pd.DataFrame) -> tuple[pd.Series, str]:
        items, scoring = self._items(frame)
        count = items.shape[1]
        fewest = count if self.fewest is None else check_whole("fewest", self.fewest, 1, 10**9)
        if fewest > count:
            raise InputError(f"A row cannot have {fewest} of {count} items. Ask for fewer.")
        present = items.count(axis="columns")
        with np.errstate(all="ignore"):
            sums = tidy(items.sum(axis="columns"), items.abs().sum(axis="columns"))
        means = sums / present.where(present >= fewest)
        words = f"the mean of {named(list(items))}{scoring}."
        if partial := int(present.between(fewest, count - 1).sum()):
            words += f" In {partial:,} of the rows it is the mean of only the items present."
        lack = "an item is missing" if fewest == count else f"fewer than {fewest} are present"
        words += missing_in(present < fewest, lack)
        if opposed := _opposed(items):
            words += f" The other items run against {named(opposed)}, which may need reversing."
        return tidy(means, means), words

    def _items(self, frame: pd.DataFrame) -> tuple[pd.DataFrame, str]:
        """Their scores, and in words how they were scored."""
        names, reverse = list(dict.fromkeys(self.columns)), list(dict.fromkeys(self.reverse))
        if len(names) < 2:
            raise InputError("Choose at least two items for a mean.")
        if strangers := [name for name in reverse if name not in names]:
            raise InputError(f"Only items of the mean can be reversed, and not {named(strangers)}.")
        columns, words = [column_of(frame, name) for name in names], ""
        if all(column_kind(column) == "ordered" for column in columns):
            scale = common_scale(columns)
            scores = [scored(column, scale)[0] for column in columns]
            words = f", scored {scored(columns[0], scale)[1]}"
        else:
            scores = [numbers_of(frame, name) for name in names]
        items = pd.concat(scores, axis="columns", keys=names)
        if reverse:
            finite = items.where(np.isfinite(items))
            low, high = finite.min().min(), finite.max().max()
            items[reverse] = low + high - items[reverse]
            ends = f"{spelled(low)} and {spelled(high)}".replace("-", "−")
            words += f", with {named(reverse)} reversed so that {ends} change places"
        return items, words


def _opposed(items: pd.DataFrame) -> tuple[str, ...]:
    """The first principal component of the ranks divides the items into two sides.

    The larger side, or else that of the first item, gives the scale its direction. An item of the
    other side is opposed if it clearly falls as their mean rises.
    """
    ranks = items.iloc[:: len(items) // _MOST_ROWS + 1].rank()
    ranks = ranks.loc[:, ranks.nunique() > 1]
    if ranks.shape[1] < 2:
        return ()
    scores = (ranks - ranks.mean()) / ranks.std()
    loadings = np.linalg.svd(scores.fillna(0), full_matrices=False).Vh[0]
    is_forward = loadings * loadings[0] >= 0
    if is_forward.mean() < 0.5:
        is_forward = ~is_forward
    scale = scores.loc[:, is_forward].mean(axis="columns")
    # The same rows chose the sides, so chance alone gives a larger Fisher's z among more items.
    clear_z = 3 + np.sqrt(scores.shape[1]) / 5
    opposed = []
    for name in scores.columns[~is_forward]:
        pair = pd.DataFrame({"item": scores[name].array, "scale": scale.array}).dropna()
        if len(pair) < MIN_ROWS:
            continue
        by_chance = -np.tanh(clear_z / np.sqrt(len(pair) - 3))
        if pair.corr().to_numpy()[0, 1] < min(by_chance, _OPPOSED_CORRELATION):
            opposed.append(name)
    return tuple(opposed)
