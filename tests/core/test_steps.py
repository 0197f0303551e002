"""Each step against plain pandas or SciPy, and each note against the data."""

import json
import re
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core import steps
from beast_core.steps import (
    Bins,
    Counts,
    Difference,
    Filter,
    Logarithm,
    Mean,
    Merge,
    Ratio,
    Residuals,
    Role,
    suggest,
)
from benchmarks.residuals import ERRORS, rates

NAN = np.nan
EVERY_KIND = [
    Role("site", "ordered", ["b", "a", "A"]),
    Filter("x", low=np.float64(0.5), leave_out=True),
    Merge("site", [["a", "A"]]),
    Counts("n"),
    Logarithm("x", "10", plus_one=True, name="self"),
    Ratio("x", "n"),
    Difference("day", "day"),
    Mean(["x", "n"], 1),
    Bins("x", cuts=[0.5]),
    Residuals("x", ["site", "day"]),
    steps.Stack(["x", "n"], subject="day"),
    steps.Split("ticks"),
]


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "x": [NAN, *rng.normal(size=59)],
            "n": rng.integers(4, size=60),
            "site": rng.choice(["a", "A", "b", None], 60),
            "day": pd.date_range("2024-01-01 12:00", periods=60),
            "ticks": ["a;b", "a", "b"] * 20,
        }
    )
    return frame.set_axis([7] * 60)


def added(step, **columns):
    frame, note = step.apply(pd.DataFrame(columns))
    return frame.iloc[:, -1], note


@pytest.mark.parametrize("step", EVERY_KIND, ids=lambda step: type(step).__name__)
def test_a_step_survives_json_and_leaves_its_table_alone(step, table):
    copy = getattr(steps, type(step).__name__)(**json.loads(json.dumps(asdict(step))))
    assert (copy, hash(copy), repr(copy)) == (step, hash(step), repr(step))
    before = table.copy()
    assert not step.apply(table).frame.equals(before)
    pd.testing.assert_frame_equal(table, before)
    with pytest.raises(bc.InputError, match="has no column “"):
        step.apply(table.add_prefix("other "))


def test_every_kind_is_in_that_list():
    kinds = {name for name in steps.__all__ if hasattr(getattr(steps, name), "apply")}
    assert {type(step).__name__ for step in EVERY_KIND} == kinds - {
        "Step",
        "NewColumn",
        "RowNumber",
        "Marked",
    }


def test_row_numbers_count_from_one_whatever_the_index(table):
    numbered = steps.RowNumber().apply(table).frame
    assert numbered["row order"].tolist() == list(range(1, 61))
    pd.testing.assert_frame_equal(numbered.drop(columns="row order"), table)


AWKWARD = pd.DataFrame(
    {
        "none": [NAN] * 6,
        "flat": [3] * 6,
        "far": [np.inf, -np.inf, 1e308, -1e308, 0, 5e-324],
        "long": pd.array([2**62, 2**62 + 1, None, 1, 2, 3], dtype="int64[pyarrow]"),
        "flag": pd.array([True, False, None] * 2, dtype="boolean"),
        "word": ["a", "A", None, "1", "", "b"],
        "mixed": ["a", 1, None, 2.5, True, "b"],
        "order": pd.Categorical(list("abcabc"), list("cbad"), ordered=True),
        "zone": pd.date_range("2022-09-09 12:00", periods=6, tz="America/Santiago"),
        "month": pd.period_range("2020-01", periods=6, freq="M"),
        "took": pd.to_timedelta([1, 2, None, 40, 5, 6], unit="h"),
        "at": pd.date_range("2020", periods=6, freq="h").time,
    }
)


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_column_gives_a_table_or_a_clear_error(name):
    tried = [Role(name, r) for r in ("number", "ordered", "category", "time", "identifier")]
    tried += [Filter(name, low=end) for end in (1, "2020-02-01", "02:00")]
    tried += [Filter(name, text="1"), Filter(name, values=steps.values_of(AWKWARD[name])[:1])]
    tried += [Merge(name, [["a", "b"]]), Counts(name), Logarithm(name), Bins(name)]
    for other in AWKWARD:
        tried += [Ratio(name, other), Difference(name, other), Mean([name, other], 1)]
        tried += [Residuals(name, other), steps.Stack([name, other])]
        tried += [Mean([name, other], reverse=name), steps.Split(name, separator="1")]
    fitted = 0
    for step in tried:
        try:
            frame, note = step.apply(AWKWARD)
        except bc.InputError as error:
            note = str(error)
        else:
            fitted += len(frame) > 0
        assert note.endswith("."), step
    assert fitted >= 3
    assert suggest(AWKWARD[[name, "flat"]]) == []


@pytest.mark.parametrize(
    ("step", "query", "words"),
    [
        (Filter("x", low=0), "x >= 0", "“x” is 0 or more"),
        (Filter("n", low=1, high=2), "1 <= n <= 2", "“n” is from 1 to 2"),
        (Filter("n", values=[0, 3.0]), "n in (0, 3)", "“n” is one of “0” and “3”"),
        (Filter("site", text="A"), "site in ('a', 'A')", "“site” contains “A”"),
        (Filter("day", high="2024-01-09"), "day < '2024-01-10'", "“day” is 2024-01-09 or earlier"),
    ],
)
def test_a_filter_and_its_opposite(table, step, query, words):
    table = table.reset_index(drop=True)
    wanted = table.query(query)
    frame, note = step.apply(table)
    pd.testing.assert_frame_equal(frame, wanted.reset_index(drop=True))
    assert note == f"Kept the {len(wanted)} of 60 rows where {words}."
    frame, note = Filter(**asdict(step) | {"leave_out": True}).apply(table)
    pd.testing.assert_frame_equal(frame, table.drop(wanted.index).reset_index(drop=True))
    assert note == f"Left out the {len(wanted)} of 60 rows where {words}."


def test_a_filter_of_whole_numbers_still_matches_when_a_gap_makes_them_floats():
    assert len(Filter("n", values="1").apply(pd.DataFrame({"n": [1, NAN, 1, 2]})).frame) == 2


def test_a_day_without_a_midnight_can_be_filtered():
    assert len(Filter("zone", low="2022-09-11").apply(AWKWARD).frame) == 4


def test_roles():
    column, note = added(Role("a", "number"), a=["1.5", "x", None, "2", "?"])
    np.testing.assert_array_equal(column, [1.5, NAN, NAN, 2, NAN])
    assert "Made 2 cells missing for holding none, such as “x”" in note
    column, note = added(Role("a", "ordered", ["S", "M", "L"]), a=["L", "S", None, "M"])
    assert (list(column.cat.codes), note[-16:]) == ([2, 0, -1, 1], "“S” < “M” < “L”.")
    scores, note = added(Role("a", "number"), a=column)
    np.testing.assert_array_equal(scores, [3, 1, NAN, 2])
    assert "from 1 for “S” to 3 for “L”" in note
    column, _ = added(Role("a", "ordered"), a=[10, 9, NAN])
    assert list(column.cat.categories) == ["9", "10"]
    column, note = added(Role("a", "category"), a=[1, 2, 3] * 2)
    assert (bc.column_kind(column), "with 3 values" in note) == ("category", True)
    assert "cannot be tested" in added(Role("a", "category"), a=range(99))[1]
    column, note = added(Role("a", "time"), a=[NAN, 195812, 195901])
    assert list(column[1:]) == [pd.Timestamp("1958-12"), pd.Timestamp("1959-01")]
    assert "reading “195812” as 1958-12-01" in note


def test_a_screen_skips_an_identifier(table):
    frame = Role("id", "identifier").apply(table.assign(id=np.arange(60.0))).frame
    assert list(frame["id"][:2]) == ["0", "1"]
    assert "id" not in bc.screen(frame, rng=0).pairs[["x", "y"]].to_numpy()


def test_logarithm_and_ratio_are_missing_where_there_is_none():
    column, note = added(Logarithm("a", "10"), a=[100, 0, -1, NAN])
    np.testing.assert_array_equal(column, [2, NAN, NAN, NAN])
    assert (column.name, "missing in 2 rows where “a” is 0 or less" in note) == ("log10(a)", True)
    column, note = added(Logarithm("a", plus_one=True), a=[3, 0, -1])
    np.testing.assert_allclose(column, [np.log(4), 0, NAN])
    assert "missing in 1 row where “a” is −1 or less" in note
    column, note = added(Ratio("a", "b"), a=[1, 0, 1, 1], b=[3, 0, 0, NAN])
    np.testing.assert_allclose(column, [1 / 3, NAN, NAN, NAN], rtol=1e-13)
    assert "missing in 2 rows where “b” is 0" in note


def test_rounding_errors_break_no_ties():
    a, b = np.random.default_rng(0).integers(1, 3000, size=(2, 5000))
    frame = pd.DataFrame({"a": a / 10, "b": b / 10})
    assert (frame["a"] - frame["b"]).nunique() > len(set(a - b))
    for step, exact in [
        (Difference("a", "b"), (a - b) / 10),
        (Mean(["a", "b"]), (a + b) / 20),
        (Ratio("a", "b"), a / b),
    ]:
        column = step.apply(frame).frame.iloc[:, -1]
        np.testing.assert_allclose(column, exact, rtol=1e-13)
        np.testing.assert_array_equal(stats.rankdata(column), stats.rankdata(exact))


def test_a_difference_of_dates_is_in_days():
    days = pd.to_datetime(["2024-03-01 12:00", "2024-02-28 00:00"])
    assert added(Difference("a", "b"), a=days[:1], b=days[1:])[0].tolist() == [2.5]


def test_a_mean_of_items_with_gaps():
    items = {"a": [1, 2, NAN, NAN], "b": [2, NAN, NAN, 1], "c": [6, 5, 4, 2]}
    column, note = added(Mean(list(items)), **items)
    np.testing.assert_array_equal(column, [3, NAN, NAN, NAN])
    assert "missing in 3 rows where an item is missing" in note
    column, note = added(Mean(list(items), 2), **items)
    np.testing.assert_array_equal(column, [3, 3.5, NAN, 1.5])
    assert re.search("In 2 of the rows .* missing in 1 row where fewer than 2", note)


def test_items_are_scored_on_one_scale_though_each_lacks_an_answer():
    a = pd.Categorical(["never", "often"], ["never", "often"], ordered=True)
    b = pd.Categorical(["often", "always"], ["often", "always"], ordered=True)
    column, note = added(Mean(["a", "b"]), a=a, b=b)
    assert column.tolist() == [1.5, 2.5]
    assert "from 1 for “never” to 3 for “always”" in note
    for other in (a.reorder_categories(["often", "never"]), a.rename_categories(["x", "y"])):
        with pytest.raises(bc.InputError, match="do not form one scale"):
            added(Mean(["a", "b"]), a=a, b=other)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e17])
def test_bins_hold_what_their_labels_say(scale):
    values = np.random.default_rng(0).normal(size=200) * scale
    column, note = added(Bins("a", count=5), a=values)
    np.testing.assert_array_equal(column.cat.codes, pd.qcut(values, 5, labels=False))
    assert "into 5 bins of 40 rows" in note
    for value, label in zip(values, column.str.replace("−", "-"), strict=True):
        low, high = re.fullmatch(r"(?:(\S+) (?:to |or more))?(?:under (\S+))?", label).groups()
        assert float(low or "-inf") <= value < float(high or "inf")


def test_bins_at_cuts_and_with_ties():
    column, note = added(Bins("a", cuts=[65, 18]), a=[17.9, 18, 64, 65, NAN])
    assert list(column[:4]) == ["under 18", "18 to under 65", "18 to under 65", "65 or more"]
    assert (column.count(), "3 bins of 1 to 2 rows" in note) == (4, True)
    column, note = added(Bins("a"), a=[0] * 90 + [1] * 10)
    assert (list(column.value_counts()), "fewer than 4" in note) == ([90, 10], True)


def test_residuals_are_those_of_least_squares(table):
    column, note = added(Residuals("x", "n"), x=table["x"].array, n=table["n"].array)
    line = stats.linregress(table["n"][1:], table["x"][1:])
    np.testing.assert_allclose(column, table["x"] - line.intercept - line.slope * table["n"])
    assert "missing in 1 row" in note

    left = Residuals("x", ["site", "day", "n"], name="left").apply(table).frame.dropna()
    days = (left["day"] - left["day"].min()).dt.days
    terms = np.column_stack([pd.get_dummies(left["site"]), days, left["n"]]).astype(float)
    fit = terms @ np.linalg.solve(terms.T @ terms, terms.T @ left["x"])
    np.testing.assert_allclose(left["left"], left["x"] - fit, atol=1e-9)
    assert len(left) == len(table.dropna())


@pytest.mark.parametrize(
    ("errors", "n", "by_ranks"), [("normal", 60, 0), ("lognormal", 200, 1), ("0 or 1", 200, 1)]
)
@pytest.mark.simulation
def test_a_screen_of_a_right_models_residuals_keeps_its_level(errors, n, by_ranks):
    found, most = rates(ERRORS[errors], n, 120), stats.binom.ppf(0.99, 120, 0.05) / 120
    assert found["any finding"] <= most
    assert found["predictor"] <= 0.06
    assert found["fitted by ranks"] == pytest.approx(by_ranks, abs=0.05)


def test_the_fit_by_ranks_is_the_weighted_median_of_the_pairs_slopes():
    rng = np.random.default_rng(0)
    x = rng.normal(size=150)
    y = 2 * x + rng.lognormal(size=150)
    column, note = added(Residuals("y", "x"), x=x, y=y)
    i, j = np.triu_indices(150, 1)
    slopes, weights = (y[i] - y[j]) / (x[i] - x[j]), np.abs(x[i] - x[j])
    slope = np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf")
    assert "fitted by ranks" in note
    np.testing.assert_allclose(column, y - y.mean() - slope * (x - x.mean()), atol=0.01)


def test_a_screen_of_residuals_finds_a_missing_square():
    a, b, noise = np.random.default_rng(0).normal(size=(3, 200))
    frame = pd.DataFrame({"a": a, "b": b, "y": a + b + 0.6 * b**2 + noise})
    frame = Residuals("y", ["a", "b"], name="left").apply(frame).frame
    pairs = bc.screen(frame, target="left", rng=0).pairs
    assert set(pairs.loc[pairs["significant"], "x"]) == {"b", "y"}


def test_counts_become_the_rows_that_they_count():
    counts = pd.DataFrame({"a": list("uuvvw"), "b": list("xyxyx"), "n": [30, 0, 5, 25, NAN]})
    frame, note = Counts("n").apply(counts)
    assert frame.value_counts().to_dict() == {("u", "x"): 30, ("v", "x"): 5, ("v", "y"): 25}
    assert re.search("5 rows became 60, .* Took 1 missing count as 0", note)
    assert bc.beast(frame["a"], frame["b"], rng=0).notes == ()
    cross = pd.crosstab(frame["a"], frame["b"])
    again = Counts(["x", "y"], name="b").apply(cross.reset_index()).frame
    pd.testing.assert_frame_equal(pd.crosstab(again["a"], again["b"]), cross)


def test_merging_keeps_an_order():
    column, note = added(Merge("a", [["N", "n", "n."]]), a=["n", "N", None, "S", "n."])
    assert column.dropna().tolist() == ["N", "N", "S", "N"]
    assert note == "In “a”, merged “n” and “n.” into “N”, which changed 2 rows."
    scale = pd.Categorical(list("abc"), list("cba"), ordered=True)
    column, _ = added(Merge("a", [["a", "c"]]), a=scale)
    assert (list(column), list(column.cat.categories)) == (list("aba"), ["b", "a"])
    assert column.cat.ordered


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (Counts("minus"), "holds -1, but a count is a whole number"),
        (Counts("half"), "holds 0.5, but"),
        (Counts("huge"), "add up to 30,000,000 rows, and the limit"),
        (Counts("zero"), "add up to 0"),
        (Logarithm("minus"), "would have no value in any row"),
        (Logarithm("word"), "“word” is not a column of numbers"),
        (Logarithm("half", name="zero"), "has a column “zero” already"),
        (Filter("half", low=9), "No row would be left"),
        (Filter("word", low=1), "range does not fit"),
        (Filter("half"), "Say which rows match"),
        (Role("word", "ordered", ["b"]), "lacks “a” and “c”"),
        (Role("word", "number"), "holds no numbers"),
        (Role("word", "time"), "cannot be the time"),
        (Bins("half", cuts=["1,5"]), "“1,5” is not a number"),
        (Bins("zero"), "too few different values"),
        (Residuals("half", "minus"), "fits “half” exactly"),
        (Residuals("half", "word"), "too many terms"),
        (Merge("half", [["1", "2"]]), "not a column of words"),
        (Mean(["half", "zero"], 3), "A row cannot have 3 of 2 items"),
    ],
)
def test_a_step_that_does_not_fit_says_why(step, message):
    columns = {"minus": [-1, -2, -3], "half": [0.5, 1, 1.5], "huge": 10**7, "zero": 0}
    with pytest.raises(bc.InputError, match=message):
        step.apply(pd.DataFrame(columns | {"word": list("abc")}))


LIMITS = "lead,zinc,iron\n<0.05,2,1\n0.4,>8,3\n<0.05,0,4\n0.2,5,9\n0.3,4,2\n"


@pytest.mark.parametrize(
    ("step", "rows"),
    [
        (Logarithm("lead"), "2 rows"),
        (Ratio("lead", "zinc"), "2 rows"),  # a third is missing
        (Difference("iron", "lead"), "2 rows"),
        (Mean(["lead", "zinc"]), "3 rows"),
        (Bins("lead", count=2), "2 rows"),
        (Residuals("iron", ["lead"]), "2 rows"),
    ],
)
def test_a_new_column_says_where_it_rests_on_a_stand_in(step, rows):
    frame = bc.read_table(LIMITS).frame
    assert f"In {rows} it rests on a stand-in" in step.apply(frame).note
    assert "0.025 for “<0.05” in “lead”" in step.apply(frame).note
    assert "stand-in" not in step.apply(bc.read_table(LIMITS, missing=["<0.05", ">8"]).frame).note


@pytest.mark.parametrize(
    ("before", "said"),
    [
        (Logarithm("iron"), True),
        (Role("iron", "category"), True),
        (Counts("iron"), True),
        (Filter("iron", high=3), True),
        (Filter("lead", low=0.1), False),
    ],
)
def test_stand_ins_are_known_after_other_steps(before, said):
    frame = before.apply(bc.read_table(LIMITS).frame).frame
    assert ("stand-in" in Logarithm("lead").apply(frame).note) == said


def test_merged_spellings_of_a_scale_are_ordered():
    frame = bc.read_table("x,q\n" + "1,Agree\n2,agree\n3,Neutral\n4,Disagree\n5,Agree\n" * 2).frame
    frame, note = suggest(frame)[0].apply(frame)
    assert list(frame["q"].cat.categories) == ["Disagree", "Neutral", "Agree"]
    assert frame["q"].cat.ordered
    assert "ordered, from “Disagree” to “Agree”" in note
