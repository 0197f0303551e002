"""One task of a screen, and the keeping of the best pairs as the tasks come back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from beast_core._batches import slices
from beast_core._screening import pvalues
from beast_core._types import Bools, Floats, Ints

CATEGORY = 128  # added to a value's number, where it stands in place of a mask


@dataclass(frozen=True, eq=False)
class Picked:
    """Each pair's interaction, by side."""

    masks: tuple[Ints, Ints]
    changes: tuple[Ints, Ints]  # of the signs along the values, and 0 for a category
    z: Floats


@dataclass(frozen=True, eq=False)
class Compared:
    """What a kernel finds. The arrays are (left columns, right columns)."""

    scores: Ints
    statistic: Floats  # orders equal scores
    n: Ints
    few: Bools  # rows to test
    rho: Floats
    freedom: Ints  # of the t-test of ρ
    pick: Callable[[Bools], Picked]  # for the pairs that are kept


class Kernel(Protocol):
    def compare(self, left: Any, right: Any) -> Compared: ...


@dataclass(frozen=True, eq=False)
class Pairs:
    """Arrays with one entry per pair, along their last axis. A first axis is the two sides."""

    key: Ints  # larger is better: the score, then the statistic. 0 if untested
    columns: Ints  # their positions
    masks: Ints
    changes: Ints
    n: Ints
    z: Floats
    rho: Floats
    rho_scores: Ints

    def __len__(self) -> int:
        return len(self.key)

    def __getitem__(self, which: Ints) -> "Pairs":
        return Pairs(*(part.take(which, axis=-1) for part in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Pairs"]) -> "Pairs":
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(np.concatenate(arrays, axis=-1) for arrays in fields))

    @property
    def scores(self) -> Ints:
        return self.key >> 32


def keys_of(scores: Ints, statistic: Floats, untested: Bools) -> Ints:
    """The bits of positive floats sort as the floats do."""
    size = np.where(untested, 0, np.maximum(statistic, 0) + 1e-9).astype(np.float32)
    return np.asarray(scores.astype(np.int64) << 32 | size.view(np.int32))


class Tally:
    """How often each score occurs. Few do, which keeps it small on its way back from a task."""

    def __init__(self, scores: Ints) -> None:
        counts = np.bincount(scores)
        self.scores = np.flatnonzero(counts)
        self.counts = counts[self.scores]


@dataclass(frozen=True, eq=False)
class Found:
    """The pairs that may be among the best, and a count of them all."""

    pairs: Pairs
    scores: Tally
    rho_scores: Tally  # of the pairs that have a ρ
    untested: int
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Task:
    """Every pair of a left and a right column, or without `right` every pair within `left`."""

    kernel: Kernel
    left: Any  # a block of the kernel's kind
    right: Any
    positions: tuple[Ints, Ints]  # of the two blocks' columns, among all
    tile: int
    floor: int  # pairs whose key is no better are only counted


def compare(task: Task) -> Found:
    """Work through the task in tiles that fit a core's cache."""
    right = task.left if task.right is None else task.right
    tiles = [
        _compare_tile(task, task.kernel.compare(task.left[down], right[across]), down, across)
        for down in slices(len(task.left), task.tile)
        for across in slices(len(right), task.tile)
        if task.right is not None or across.start >= down.start
    ]
    pairs, scores, rho_scores, untested = zip(*tiles, strict=True)
    tallies = (Tally(np.concatenate(batches)) for batches in (scores, rho_scores))
    return Found(Pairs.joined(list(pairs)), next(tallies), next(tallies), sum(untested))


def _compare_tile(
    task: Task, found: Compared, down: slice, across: slice
) -> tuple[Pairs, Ints, Ints, int]:
    x, y = task.positions[0][down].astype(np.int32), task.positions[1][across].astype(np.int32)
    wanted = np.ones(found.n.shape, dtype=bool)
    if task.right is None and down == across:
        wanted = np.triu(wanted, 1)
    keys = keys_of(found.scores, found.statistic, found.few)
    kept, rho_scores = (
        wanted & (keys > task.floor),
        pvalues.of_correlation(found.rho, found.freedom),
    )
    (i, j), picked = np.nonzero(kept), found.pick(kept)
    pairs = Pairs(
        keys[kept],
        np.stack([x[i], y[j]]),
        np.array(picked.masks, dtype=np.uint8),
        np.array(picked.changes, dtype=np.uint8),
        found.n[kept],
        picked.z,
        found.rho[kept],
        rho_scores[kept],
    )
    has_rho = wanted & ~found.few & ~np.isnan(found.rho)
    return pairs, found.scores[wanted], rho_scores[has_rho], int((wanted & found.few).sum())


class Best:
    """The best pairs so far, in bounded memory. Of equal pairs the earlier one is better."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._parts: list[Pairs] = []
        self._held = 0
        self.floor = -1
        self.histogram, self.rho_histogram = np.zeros((2, pvalues.N_SCORES), dtype=np.int64)
        self.untested = 0
        self.notes: list[str] = []

    def add(self, found: Found) -> None:
        self.histogram[found.scores.scores] += found.scores.counts
        self.rho_histogram[found.rho_scores.scores] += found.rho_scores.counts
        self.notes += found.notes
        self.untested += found.untested
        self._parts.append(found.pairs)
        self._held += len(found.pairs)
        if self._held > 2 * self._limit:
            pairs = Pairs.joined(self._parts)
            self._parts, self._held = [pairs[self._leaders(pairs.key)]], self._limit
            self.floor = int(self._parts[0].key.min())

    def ranked(self) -> Pairs:
        pairs = Pairs.joined(self._parts)
        leaders = self._leaders(pairs.key)
        return pairs[leaders[np.argsort(-pairs.key[leaders], kind="stable")]]

    def _leaders(self, keys: Ints) -> Ints:
        """Positions of the best keys, in their present order."""
        if len(keys) <= self._limit:
            return np.arange(len(keys))
        last = np.partition(keys, -self._limit)[-self._limit]
        kept = keys > last
        kept[np.flatnonzero(keys == last)[: self._limit - kept.sum()]] = True
        return np.flatnonzero(kept)
