"""An order of the rows that follows from their values, so that the caller's order cannot count."""

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from beast_core._types import Ints

_ROUNDS = 2  # so that labels which other labels alone tell apart get distinct numbers too


def own_order(ranked: Sequence[Ints], labelled: Sequence[Ints]) -> tuple[Ints, list[Ints]]:
    """The rows by label and then by rank; and the labels' numbers, which no spelling changes.

    The most frequent label is first. Equally frequent ones are ordered by what their rows hold.
    """
    n, numbered = len([*ranked, *labelled][0]), list(labelled)
    if labelled:
        contents = sum((mixed(low + np.int64(j * n)) for j, low in enumerate(ranked)), mixed(0))
        contents = np.broadcast_to(contents, n)
        for codes in [*labelled] * _ROUNDS:
            contents = mixed(contents) + _totals(codes, contents)[codes]
        for k, codes in enumerate(labelled):
            # Labels with equal totals hold the same rows, so their order changes nothing.
            order = np.lexsort((_totals(codes, contents), -np.bincount(codes)))
            numbered[k] = np.argsort(order)[codes]
            contents = mixed(contents) + mixed(numbered[k])
    key = np.zeros(n, dtype=np.int64)
    for column in (*numbered, *ranked):
        if key.max() >= 2**62 // n:
            key = np.unique(key, return_inverse=True)[1]
        key = key * n + column
    return np.argsort(key), numbered


def _totals(codes: Ints, contents: npt.NDArray[np.uint64]) -> npt.NDArray[np.uint64]:
    totals = np.zeros(codes.max() + 1, dtype=np.uint64)
    np.add.at(totals, codes, mixed(contents))
    return totals


def mixed(values: Any) -> npt.NDArray[np.uint64]:
    """A hash of each whole number."""
    flat = np.ravel(values).astype(np.uint64) + np.uint64(1)  # 0 would hash to 0
    return pd.util.hash_array(flat, categorize=False).reshape(np.shape(values) or 1)


def fingerprint(columns: Sequence[npt.NDArray[Any]]) -> int:
    """Joins the seed. Sorted rows would otherwise break their ties alike in every table."""
    total = 0
    for column in columns:
        total = zlib.crc32(column.astype("<u8").data, total)
    return total
