"""Rejection rates by simulation, and the data that they are measured on."""

import numpy as np
from scipy import stats

KINDS = {
    "continuous": lambda rng, n: rng.normal(size=n),
    "rounded": lambda rng, n: rng.normal(size=n).round(),
    "zero-inflated": lambda rng, n: (
        rng.exponential(size=n) * rng.permutation(np.arange(n) % 3 == 0)
    ),
    "binary": lambda rng, n: rng.permutation(np.arange(n) < rng.integers(2, n // 2)),
}


def rejection_rate(test, runs, level, seed=0):
    """`test(rng)` gives one p-value."""
    rng = np.random.default_rng(seed)
    return np.mean([test(rng) <= level for _ in range(runs)])


def margin(rate, runs):
    """Three standard errors."""
    return 3 * np.sqrt(rate * (1 - rate) / runs)


def assert_level(test, runs=200, level=0.1, exact=False):
    """`test(rng)` gives one p-value, or one for each of several tests."""
    rng = np.random.default_rng(0)
    pvalues = np.array([test(rng) for _ in range(runs)])
    rejections = (pvalues <= level).sum(axis=0)
    assert np.all(rejections <= stats.binom.ppf(0.995, runs, level)), rejections / runs
    assert np.all(rejections >= exact * stats.binom.ppf(0.002, runs, level)), rejections / runs
    # A test that never rejects holds any level, so some p-values must be small.
    assert np.all((pvalues <= 0.5).mean(axis=0) >= 0.01)
