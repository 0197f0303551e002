"""A pair is called no trend only where a test shows it."""

import numpy as np
import pandas as pd
import pytest

import beast_core as bc

ROWS, PAIRS = 300, 60


def names(shape, **design):
    """What is said of each of many targets that follow one x."""
    rng = np.random.default_rng(0)
    x, group = rng.uniform(-1, 1, ROWS), rng.integers(4, size=ROWS)
    columns = {k: shape(x, rng.normal(size=ROWS), group) for k in range(PAIRS)}
    result = bc.screen(
        pd.DataFrame(columns).assign(x=x, g=group.astype(str)), target="x", rng=0, **design
    )
    assert len(result.beyond_trend) > 0.8 * PAIRS
    return result


@pytest.mark.parametrize(
    "shape",
    [
        lambda x, e, g: x + e,
        lambda x, e, g: 5 * x + e / 9,
        lambda x, e, g: 3 * (x > 0.5) + e,
        lambda x, e, g: np.maximum(4 * x, 0) + e,
        lambda x, e, g: (2 * x + e).round().clip(0, 2),
    ],
)
def test_a_monotone_pair_is_a_trend(shape):
    assert (names(shape).beyond_trend == "not a trend").mean() <= 0.05


@pytest.mark.parametrize(
    "shape",
    [
        lambda x, e, g: 3 * x**2 + e,
        lambda x, e, g: np.sign(e) * np.sqrt(1 - x**2) + e / 9,
        lambda x, e, g: (1.05 + x) * e,
    ],
)
@pytest.mark.parametrize("design", [{}, {"strata": "g"}])
def test_a_u_a_ring_and_a_funnel_are_none(shape, design):
    assert (names(shape, **design).beyond_trend == "not a trend").mean() > 0.7


def test_straight_lines_of_opposite_slopes_are_called_that():
    result = names(lambda x, e, g: np.where(g % 2, 3, -3) * x + e / 2, strata="g")
    assert (result.beyond_trend == "opposite trends").mean() >= 0.95
    assert result.titles([0]) == ["opposite trends"]
