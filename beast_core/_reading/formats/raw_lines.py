"""The lines of a text by their numbers, without splitting all of it."""

import numpy as np

from beast_core._types import Ints

_BLOCK = 1 << 20
_MOST_BYTES = 1_000


class RawLines:
    def __init__(self, data: bytes) -> None:
        self._data = data
        # Several times quicker than `bytes.count`.
        counts = [np.count_nonzero(self._ends(k)) for k in range(len(data) // _BLOCK + 1)]
        self._ends_before = np.cumsum([0, *counts])
        self.line_ends = int(self._ends_before[-1])

    def _ends(self, block: int) -> Ints:
        codes = np.frombuffer(self._data, np.uint8)[block * _BLOCK :][:_BLOCK]
        return np.asarray(codes == ord("\n"))

    def start(self, number: int) -> int:
        """Where this line begins, or the end of the text if there is none."""
        is_there = number <= self.line_ends + 1
        return self._starts(np.array([number]))[0] if is_there else len(self._data)

    def _starts(self, numbers: Ints) -> list[int]:
        """The numbers ascend from 1, and stay within the text."""
        ends = numbers[numbers > 1] - 2  # the line end before each, counted from 0
        blocks = np.searchsorted(self._ends_before, ends, side="right") - 1
        starts = [0] * (len(numbers) - len(ends))
        for block in np.unique(blocks):
            within = ends[blocks == block] - self._ends_before[block]
            starts += (np.flatnonzero(self._ends(block))[within] + block * _BLOCK + 1).tolist()
        return starts

    def __call__(self, numbers: Ints) -> list[str]:
        """The beginning of each."""
        pieces = (self._data[start : start + _MOST_BYTES] for start in self._starts(numbers))
        return [piece.partition(b"\n")[0].decode(errors="ignore") for piece in pieces]
