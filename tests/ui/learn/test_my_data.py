"""“My data”: two columns of the table in use, in every step that has a shape."""

import json

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_ui.dataset import Dataset
from beast_ui.learn.course import lessons
from beast_ui.learn.maths.from_table import table_sample
from beast_ui.learn.sources import MINE, SIZES
from tests.ui.apps import ODD_NAMES, add_table, change, charts, checked, control, open_page, words

STEPS = [
    (slug, key)
    for slug, left_out in {
        "ranks": {"stretch", "blind"},
        "interactions": set(),
        "cells": {"backward"},
        "family": set(),
        "beast": {"stars"},
    }.items()
    for key in lessons()[slug].steps
    if key not in {*left_out, "exercise"}
]
NEED_THE_TRUTH = ("moments", "weights", "oracle")
NUMBERS = np.random.default_rng(0).normal(size=(2, 45))


def with_my_data(frame, lesson="ranks", step="copula"):
    page = open_page("learn", Dataset("Mine", frame, ""), lesson=lesson, step=step)
    return change(page, "Shape", MINE)


@pytest.mark.parametrize(("slug", "key"), STEPS)
def test_every_step_takes_a_small_table_with_ties_and_gaps(slug, key):
    frame = pd.DataFrame({"a": NUMBERS[0].round(), "b": NUMBERS[1]}).mask(np.eye(45, 2) > 0)
    text = words(with_my_data(frame, slug, key))
    if key in NEED_THE_TRUTH:
        assert "needs the true shape" in text
    else:
        assert f"{32 if key == 'depth' else 40} of the 43 complete rows" in text
        assert not {"256", "nan"} & set(text.split("$")[0].split())


def test_without_ties_the_lessons_show_the_library_s_s():
    frame = pd.DataFrame(np.random.default_rng(1).normal(size=(200, 2)), columns=["a", "b"])
    symmetry = table_sample(frame, SIZES).ranks.symmetry(3)
    for label, total in bc.max_bet(frame["a"], frame["b"]).interactions["S"].items():
        assert symmetry[bc.Interaction.from_label(label).masks] == total


def test_ties_fake_no_dependence():
    frame = pd.DataFrame({"a": np.arange(256) % 2, "b": np.arange(256) // 2 % 2})
    assert np.abs(table_sample(frame, SIZES).ranks.symmetry(3)[1:, 1:]).max() < 3.5 * 16


@pytest.mark.parametrize(
    "column",
    [
        pd.date_range("1650-01-01", periods=45, tz="UTC", unit="s"),
        pd.period_range("2020-01", periods=45, freq="M"),
        pd.to_timedelta(np.arange(45), unit="h"),
        pd.Categorical(["low"] * 20 + ["high"] * 25, ["low", "high"], ordered=True),
        ["a"] * 15 + ["b"] * 15 + ["c"] * 15,
        np.arange(45) > 20,
        pd.array([*range(44), None], "Int64"),
        [*range(44), np.inf],
    ],
    ids=lambda column: str(pd.Series(column).dtype),
)
def test_every_kind_of_column_keeps_its_order(column):
    sample = table_sample(pd.DataFrame({"a": column, "b": np.arange(45)}), SIZES)
    assert (np.diff(sample.values.x) >= 0).all()
    assert (np.diff(sample.values.x[sample.ranks.x.argsort()]) >= 0).all()
    assert 0 < np.ptp(sample.values.x) < np.inf


@pytest.mark.parametrize(
    ("frame", "reason"),
    [
        (pd.DataFrame({"a": NUMBERS[0], "b": NUMBERS[1]}).head(20), "share 20 rows"),
        (pd.DataFrame({"a": NUMBERS[0], "b": 1.0}), "“b” has only one value"),
        (pd.DataFrame({"a": NUMBERS[0]}), "does not have two columns"),
    ],
)
def test_a_table_that_cannot_be_used_gets_the_reason_and_a_shape(frame, reason):
    page = with_my_data(frame)
    assert reason in words(page)
    assert "Shown instead: Circle" in words(page)
    assert len(charts(page)) == 2


def test_the_columns_can_be_changed_and_follow_the_table():
    page = with_my_data(pd.DataFrame({"a": NUMBERS[0], "b": NUMBERS[1]}))
    assert "two different columns" in words(change(page, "Column x", "b"))
    add_table(page, Dataset("Next", pd.DataFrame({"c": NUMBERS[0], "d": 1}), ""))
    assert control(checked(page.run()), "Column x").value == "c"


def test_names_stay_text():
    page = with_my_data(
        pd.DataFrame(dict(zip(ODD_NAMES, (NUMBERS[0], [*"abc"] * 15), strict=False)))
    )
    assert r"\!\[a\]\(b\)" in page.caption[0].value
    layout = json.loads(charts(page)[0])["layout"]
    assert layout["xaxis"]["title"]["text"] == "&lt;b&gt;x&lt;/b&gt;"
