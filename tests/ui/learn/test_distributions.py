"""The lessons' single variables, against SciPy and simulation."""

import numpy as np
import pytest
from scipy import integrate, stats

from beast_core import theory
from beast_ui.learn.maths.distributions import Beta, bit_characteristic, enclosing_interval


@pytest.mark.parametrize("depth", [1, 4, 18])
def test_bits_enclose_their_number(depth):
    u = np.random.default_rng(0).uniform(-1, 1)
    low, high = enclosing_interval(theory.bits(u, depth))
    assert low < (u + 1) / 2 <= high == low + 2.0**-depth


@pytest.mark.parametrize(("a", "b"), [(1, 1), (5, 2), (0.5, 0.5)])
def test_a_beta_is_approached_as_the_depth_grows(a, b):
    t, variable = np.array([0.0, 1.0, 7.5, 20.0]), Beta(a, b)
    quantile = stats.beta(a, b, -1, 2).ppf
    exact = integrate.quad_vec(lambda q: np.exp(1j * t * quantile(q)), 0, 1, epsabs=1e-7)[0]
    np.testing.assert_allclose(variable.characteristic(t), exact, atol=1e-6)
    errors = variable.errors(np.linspace(0, 20, 201), 8)
    assert (np.diff(errors[1:]) < 0).all()
    assert errors[-1] < 0.005


def test_the_binary_euler_equation():
    angles = np.linspace(0, np.pi, 7)
    direct = 0.8 * np.exp(1j * angles) + 0.2 * np.exp(-1j * angles)
    np.testing.assert_allclose(bit_characteristic(angles, 0.8), direct, atol=1e-15)


def test_only_uniform_bits_are_fair_and_independent():
    np.testing.assert_allclose(Beta(1, 1).bit_chances(), 0.5)
    up = theory.bits(2 * np.random.default_rng(2).beta(1, 2.5, 200_000) - 1, 3) > 0
    found = [*up.mean(axis=0), up[~up[:, 0], 1].mean(), up[up[:, 0], 1].mean()]
    np.testing.assert_allclose(Beta(1, 2.5).bit_chances(), found, atol=0.007)


def test_the_single_waves_are_the_stated_ones_and_add_up():
    t, variable = np.linspace(0, 10, 11), Beta(5, 2)
    waves, means = variable.waves(t, 3)
    stated = 1j * np.sin(t / 2) * np.cos(t / 4) * np.cos(t / 8)
    np.testing.assert_allclose(waves[0b100], stated, atol=1e-15)
    np.testing.assert_allclose(means @ waves, variable.approximation(t, 3), atol=1e-15)
