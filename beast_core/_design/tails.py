"""Two-sided tails of S under permutations, where S moves in steps of 4."""

import numpy as np
import scipy
from scipy import special

from beast_core._types import Floats

# So that rounding error does not move the observed S out of its own tail.
_TOLERANCE = 1e-7
_LEAST_STEP = 1e-3  # in standard deviations; a Poisson count of finer steps is normal


def hypergeometric(sums: Floats, centre: Floats, n: int, a: Floats, b: Floats) -> Floats:
    """Exact. With a and b positive rows in two groups, and k in both, S = 4k + n − 2a − 2b."""
    middle, distance = centre - n + 2 * a + 2 * b, np.abs(sums - centre) - _TOLERANCE
    bounds = [np.floor((middle - distance) / 4), np.ceil((middle + distance) / 4) - 1]
    # Many interactions share their margins and their S, and each tail is slow.
    cases, case = np.unique(np.column_stack([a, b, *bounds]), axis=0, return_inverse=True)
    a, b, low, high = cases.T.astype(np.int64)
    tails = scipy.stats.hypergeom.cdf(low, n, a, b) + scipy.stats.hypergeom.sf(high, n, a, b)
    return np.asarray(np.minimum(1, tails[case.ravel()]))


def by_moments(distance: Floats, variance: Floats, third: Floats) -> Floats:
    """A normal tail on one side, and on the other that of a Poisson count of the same moments.

    Uneven signs skew S, and a normal tail would then be far too thin. Both stop half a step short.
    """
    spread = np.sqrt(np.where(variance > _TOLERANCE, variance, np.inf))
    z, step = np.maximum(distance - 2, 0) / spread, third / spread**3
    normal, mean = special.ndtr(-z), np.maximum(step, _LEAST_STEP) ** -2.0
    poisson = special.gammainc(mean + z * np.sqrt(mean) + 0.5, mean)
    skewed = np.where(step > _LEAST_STEP, np.maximum(poisson, normal), normal)
    return np.asarray(np.minimum(1, normal + skewed))
