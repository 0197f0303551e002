"""Type names that every stage shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Floats: TypeAlias = npt.NDArray[np.floating[Any]]
Ints: TypeAlias = npt.NDArray[np.integer[Any]]
Bools: TypeAlias = npt.NDArray[np.bool_]

Data: TypeAlias = Any  # a 1-D or 2-D array-like, a Series or a DataFrame
Seed: TypeAlias = Any  # whatever numpy.random.default_rng takes
Progress: TypeAlias = Callable[[int, int], object]
Tick: TypeAlias = Callable[[], object]  # called between steps; raises to cancel the work
