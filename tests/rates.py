"""Rejection rates by simulation, and the data that they are measured on."""

import numpy as np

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
    rate = rejection_rate(test, runs, level)
    assert rate <= level + margin(level, runs)
    assert rate >= (level - margin(level, runs) if exact else 0)
