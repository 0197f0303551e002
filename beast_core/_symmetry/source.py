"""What a resampling test needs from a form of the statistic."""

from typing import Protocol

import numpy as np

from beast_core._types import Floats, Tick


class Source(Protocol):
    """Mean signs of every interaction, for the data and for draws from the null.

    Both come as one array per layer (hard signs, subsampled signs, ...), centred where the
    hypothesis asks for it.
    """

    batch_size: int  # draws that one call should make

    def observed(self, tick: Tick) -> list[Floats]:
        """Each of shape (2^pD,)."""

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> list[Floats]:
        """Each of shape (count, 2^pD)."""
