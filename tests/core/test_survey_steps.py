"""Stacked columns, reversed items and tick-all answers, against pandas and SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core.steps import Filter, Mean, Split, Stack, suggest

NAN = np.nan
AGREEMENT = ["no", "unsure", "yes", "very"]


def wide(rows=40, seed=0, **columns):
    rng = np.random.default_rng(seed)
    values = {name: rng.normal(size=rows) for name in ("a", "b", "c")}
    return pd.DataFrame(columns | values)


def test_stacking_is_pandas_melt_with_each_subject_together():
    frame = wide(id=np.arange(40) * 3, arm=["p", "q"] * 20).set_axis([5] * 40)
    frame.iloc[2, 3] = NAN
    long, note = Stack(["c", "a", "b"], name="when", value_name="score").apply(frame)
    melted = frame.melt(["id", "arm"], ["c", "a", "b"], "when", "score")
    melted = melted.sort_values("id", kind="stable", ignore_index=True)
    pd.testing.assert_frame_equal(long.astype({"when": "str"}), melted)
    assert "40 rows became 120, repeated within “id”" in note
    assert not frame.attrs


@pytest.mark.parametrize(
    ("columns", "given", "subject", "count"),
    [
        ({}, "", "subject number", 40),
        ({"name": [f"n{k}" for k in range(40)]}, "name", "name", 40),
        ({"code": np.arange(40) + 0.5}, "code", "code", 40),
        ({"id": range(40), "household": np.arange(40) // 2}, "", "household", 20),
    ],
)
def test_the_subject_is_declared_whatever_its_name_and_values(columns, given, subject, count):
    long = Stack(["a", "b"], subject=given).apply(wide(**columns)).frame
    assert long[subject].nunique() == count
    kept = Filter("value", high=2).apply(long).frame
    assert bc.diagnose(kept, ["measurement", "value"]).plain.design == {"cluster": (subject,)}


def test_one_row_of_each_subject_is_independent_again():
    long = Stack(["a", "b"]).apply(wide()).frame
    assert bc.diagnose(Filter("measurement", values="a").apply(long).frame).plain is None


def test_the_rows_of_a_series_are_not_declared_subjects_unasked():
    frame = wide(200).cumsum().assign(date=pd.date_range("2020", periods=200))
    with pytest.raises(bc.InputError, match="could not allow for that"):
        Stack(["a", "b"]).apply(frame)
    assert len(Stack(["a", "b"], subject="date").apply(frame).frame) == 400
    panel = wide(firm=np.arange(40) // 4, year=2020 + np.arange(40) % 4)
    with pytest.raises(bc.InputError, match="share “year”"):
        Stack(["a", "b"]).apply(panel)


def test_stacked_answers_keep_their_common_scale_and_stand_ins_follow():
    first = pd.Categorical(["no", "yes"], AGREEMENT[:3], ordered=True)
    second = pd.Categorical(["very", None], AGREEMENT[1:], ordered=True)
    values = Stack(["p", "q"]).apply(pd.DataFrame({"p": first, "q": second})).frame["value"]
    assert (list(values.cat.categories), values.cat.codes.tolist()) == (AGREEMENT, [0, 3, 2, -1])
    frame = bc.read_table("p,q\n" + "<0.5,3\n2,4\n3,5\n4,6\n" * 5).frame
    assert Stack(["p", "q"]).apply(frame).frame.attrs["stand_ins"] == {
        "value": frame.attrs["stand_ins"]["p"]
    }


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (Stack(["a", "a"]), "at least two"),
        (Stack(["a", "word"]), "different kinds"),
        (Stack(["a", "b"], subject="a"), "cannot be stacked and"),
        (Stack(["a", "b"], subject="word"), "missing in 20 rows"),
        (Stack(["a", "b"], name="c"), "already"),
        (Stack(["a", "b"], name="x", value_name="x"), "already"),
        (Split("word"), "No answer"),
        (Split("word", separator=""), "what stands between"),
        (Mean(["a", "b"], reverse="c"), "Only items"),
    ],
)
def test_what_does_not_fit_is_refused(step, message):
    with pytest.raises(bc.InputError, match=message):
        step.apply(wide(word=["x", None] * 20))


def test_reversed_items_are_mirrored_between_the_ends_of_all_items():
    frame = pd.DataFrame({"p": [1, 5, 3, NAN], "q": [4, 2, 3, 2]})
    scored, note = Mean(["p", "q"], 1, reverse="q", name="m").apply(frame)
    assert scored["m"].tolist() == [1.5, 4.5, 3, 4]
    assert "“q” reversed so that 1 and 5 change places" in note
    words = pd.DataFrame({"p": ["no", "very"], "q": ["yes", "no"]})
    words = words.astype(pd.CategoricalDtype(AGREEMENT, ordered=True))
    assert Mean(["p", "q"], reverse="q", name="m").apply(words).frame["m"].tolist() == [1.5, 4]


def answers(loadings, rows, rng):
    latent = np.outer(rng.normal(size=rows), loadings) + rng.normal(size=(rows, len(loadings)))
    frame = pd.DataFrame(np.clip(np.round(latent + 3), 1, 5)).add_prefix("q")
    return frame.mask(rng.random(frame.shape) < 0.05)


@pytest.mark.parametrize(
    ("loadings", "opposed"),
    [
        ([1, -1, 1, -1], ("q1", "q3")),
        ([-1, 1, 1], ("q0",)),
        ([1, -1], ("q1",)),
        ([1, 1, 0, -1, 1], ("q3",)),
    ],
)
def test_opposed_items_are_named_until_they_are_turned(loadings, opposed):
    frame = answers(loadings, 200, np.random.default_rng(0))
    mean = Mean(list(frame))
    assert mean.opposed(frame) == opposed
    assert "may need reversing" in mean.apply(frame).note
    others = frame.drop(columns=list(opposed)).mean(axis="columns")
    for name in opposed:
        assert stats.spearmanr(frame[name], others, nan_policy="omit").statistic < -0.3
    assert "may need reversing" not in mean.turning(opposed).apply(frame).note
    assert mean.turning(opposed).turning(opposed) == mean


@pytest.mark.parametrize("loadings", [[0] * 2, [0] * 4, [0] * 10, [1] * 4, [1, 1, 1, 0]])
@pytest.mark.parametrize("rows", [15, 300])
def test_items_that_agree_or_are_unrelated_are_not_called_opposed(loadings, rows):
    rng = np.random.default_rng(1)
    tables = [answers(loadings, rows, rng) for _ in range(30)]
    assert not any(Mean(list(frame)).opposed(frame) for frame in tables)


def ticked(separator, options=("Bus", "Bike", "Car", "On foot"), rows=120):
    picks = np.random.default_rng(0).random((rows, len(options))) < 0.4
    return pd.Series([separator.join(np.array(options)[row]) or None for row in picks], dtype="str")


@pytest.mark.parametrize("separator", [";", ", ", "|"])
def test_tick_all_answers_are_suggested_and_split_as_pandas_does(separator):
    frame = pd.DataFrame({"x": 1, "by": ticked(separator), "y": 2}).set_axis([0] * 120)
    (step,) = suggest(frame)
    wider, note = step.apply(frame)
    dummies = frame["by"].str.get_dummies(separator).add_prefix("by: ")
    assert list(wider) == ["x", *dummies, "y"]
    np.testing.assert_array_equal(wider[list(dummies)] == "yes", dummies == 1)
    np.testing.assert_array_equal(wider["by: Bus"].isna(), frame["by"].isna())
    assert f"Took {frame['by'].isna().sum()} empty answers as missing" in note
    filled = Split("by", separator=separator, empty_is_no=True).apply(frame).frame
    np.testing.assert_array_equal(filled[list(dummies)] == "no", dummies == 0)
    assert suggest(wider) == suggest(frame, plain=True) == []


def test_a_closing_separator_is_no_option_and_written_in_answers_share_a_column():
    column = pd.concat([ticked(";") + ";", pd.Series(["Bus;a horse", "skates"])])
    wider, note = Split("by").apply(column.to_frame("by"))
    assert list(wider) == [f"by: {name}" for name in ("Bike", "Bus", "Car", "On foot", "other")]
    assert (wider["by: other"] == "yes").sum() == 2
    assert "“a horse” and “skates”" in note


@pytest.mark.parametrize(
    "values",
    [
        ["Paris, France", "Lyon, France", "Rome, Italy", "Paris", "Rome", "New York, New York"],
        ["Yes, often", "Yes, rarely", "No", "No, never", "Yes"],
        ["a;b;c", "b;a;c", "c;b;a", "a;c;b", "b;c;a"],  # a ranking
        ["in;out;in", "out", "in;out", "out;in", "in"],  # a sequence
        ["Animal;Bird", "Animal", "Animal;Bird;Owl", "Plant", "Plant;Tree"],
        ["1,5", "2", "5,1", "2,5", "1", "5,2"],
        [f"Well, it took {k} days, I think" for k in range(100)],
        [";", "a", "b"],
    ],
)
def test_other_text_with_separators_is_left_alone(values):
    column = np.random.default_rng(0).choice(values, 200)
    assert suggest(pd.DataFrame({"text": column})) == []
