"""A column with the label 0 can be named as "0", which is how `diagnose` and steps spell it."""

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import figures, report, steps


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(120, 4)))
    frame[0] = np.arange(120) // 10 + 1
    frame[3] += 2 * frame[2]
    return frame


@pytest.mark.parametrize("keyword", ["target", "strata", "adjust", "cluster", "weights", "keep"])
def test_screen_finds_a_label_by_its_spelling(frame, keyword):
    spelled, exact = (bc.screen(frame, rng=0, **{keyword: name}) for name in ("0", 0))
    pd.testing.assert_frame_equal(spelled.pairs, exact.pairs)


def test_an_exact_label_comes_first_and_a_wrong_one_is_refused(frame):
    assert bc.screen(frame.rename(columns={1: "0"}), target="0", rng=0).target == "0"
    with pytest.raises(bc.InputError, match="“7” is none"):
        bc.screen(frame, adjust="7")


def test_drivers_figures_and_tables_find_it_too(frame):
    found = bc.drivers(frame, "3", adjust=["0"], rng=0)
    assert (found.outcome, found.selected) == (3, [2])
    assert figures.driver_curve(found, "2") == figures.driver_curve(found, 2)
    groups = frame.astype({0: "category"})
    assert report.by_group(groups, "0", ["3"]).equals(report.by_group(groups, 0, [3]))


def test_steps_change_that_column_and_add_no_other(frame):
    converted = steps.Role("0", "category").apply(frame).frame
    assert (list(converted), converted[0].dtype) == ([0, 1, 2, 3], "category")
    assert list(steps.Counts("0", drop="1").apply(frame).frame) == [2, 3]
    long = steps.Stack(["2", "3"], subject="0").apply(frame).frame
    assert list(long) == [0, 1, "measurement", "value"]
    assert bc.diagnose(long).plain.design == {"cluster": ("0",)}
