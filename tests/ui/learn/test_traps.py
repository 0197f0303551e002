"""Lesson 8's rates, from the very studies that a student runs first."""

import numpy as np
import pytest

from beast_ui.learn.maths import traps
from tests.rates import margin

RUNS = 200


def rate(trap, remedy):
    return np.mean([traps.pvalue(trap, number, remedy) <= 0.05 for number in range(1, RUNS + 1)])


@pytest.mark.parametrize(
    ("trap", "least"),
    [
        ("confounder", 0.95),
        ("repeats", 0.8),
        ("walks", 0.9),
        ("knobs", 0.12),
        ("places", 0.5),
        ("survey", 0.9),
    ],
)
@pytest.mark.simulation
def test_each_trap_gives_false_findings_and_its_remedy_ends_them(trap, least):
    assert rate(trap, remedy=False) >= least
    assert abs(rate(trap, remedy=True) - 0.05) <= margin(0.05, RUNS)


def test_16_settings_give_fewer_false_findings_than_16_independent_tries():
    assert traps.settings_tried(traps.study("knobs", 1)).size == 16
    assert rate("knobs", remedy=False) < 1 - 0.95**16 == pytest.approx(0.56, abs=0.005)


def test_repeats_double_the_spread_of_s():
    sums = [traps.study("repeats", k).points.symmetry(1)[1, 1] for k in range(500)]
    assert np.std(sums) == pytest.approx(2 * 120**0.5, rel=0.15)


def test_a_p_value_of_1_comes_from_a_statistic_of_0():
    studies = (traps.study("confounder", number) for number in range(1, 21))
    results = [study.test(**study.design) for study in studies]
    assert {result.statistic for result in results if result.pvalue == 1} == {0}


def test_more_days_do_not_cure_two_walks():
    walks = np.random.default_rng(0).normal(size=(300, 2, 2_000)).cumsum(axis=2)
    short, long = (np.std([np.corrcoef(w[:, :days])[0, 1] for w in walks]) for days in (120, 2_000))
    assert long == pytest.approx(short, rel=0.15)
