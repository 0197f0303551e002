"""What `screen` takes, skips and refuses, and what its result and figures show."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import beast_core as bc
from beast_core.figures import pair_copula, strongest_columns


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(200, 5)), columns=list("abcde"))
    return frame.assign(c=frame["c"] + 3 * frame["a"] ** 2, d=frame["d"] + 2 * frame["b"])


def test_skipped_columns_are_named_and_change_nothing(frame):
    extra = {
        "same": 1.0,
        "void": np.nan,
        "none": None,
        "words": [f"w{k}" for k in range(200)],
        "lists": [[k] for k in range(200)],
        "sparse": pd.Series([1.0, 2.0, 3.0]),
    }
    frame = frame.round(1)
    result = bc.screen(frame.assign(**extra)[["a", *extra, *"bcde"]], rng=0)
    pd.testing.assert_frame_equal(result.pairs, bc.screen(frame, rng=0).pairs)
    assert list(result.skipped) == list(extra)
    assert result.notes == (
        "Skipped 1 constant column: “same”.",
        "Skipped 2 empty columns: “void” and “none”.",
        "Skipped 2 columns of labels or free text: “words” and “lists”.",
        "Skipped 1 column with fewer than 8 values: “sparse”.",
    )


def test_every_ordered_kind_is_ranked_and_the_input_is_untouched():
    k = np.random.default_rng(0).permutation(64)
    frame = pd.DataFrame(
        {
            "huge": 2**62 + k,
            "nullable": pd.array([None, *k[1:]], "Int64"),
            "date": pd.Timestamp("2020-01-01", tz="UTC") + pd.to_timedelta(k, "D"),
            "infinite": np.select([k == 0, k == 63], [-np.inf, np.inf], k),
            "ordered": pd.Categorical(-k, -np.arange(64), ordered=True),
            "objects": pd.Series(k, dtype=object),
        }
    )
    before = frame.copy()
    pairs = bc.screen(frame, rng=0).pairs
    assert pairs["spearman"].tolist() == pytest.approx([1] * 15)
    assert sorted(pairs["n"]) == [63] * 5 + [64] * 10
    pd.testing.assert_frame_equal(frame, before)


def test_a_column_of_two_values_never_makes_a_u():
    rng = np.random.default_rng(0)
    x = rng.normal(size=600)
    events = {f"e{k}": np.where(x + rng.normal(size=600) > 1.7, "yes", "no") for k in range(12)}
    result = bc.screen(pd.DataFrame({"x": x, **events}), target="x", rng=0)
    assert set(result.pairs["interaction"].str[:2]) == {"10"}


def test_pairs_that_hardly_overlap_get_p_1(frame):
    frame.loc[:99, "a"] = frame.loc[100:, "c"] = frame.loc[105:, "e"] = np.nan
    result = bc.screen(frame, rng=0)
    last = result.pairs.tail(2)
    assert sorted(last["n"]) == [0, 5]
    assert (last[["pvalue", "qvalue"]] == 1).all(axis=None)
    assert last[["interaction", "pattern", "Z", "spearman"]].isna().all(axis=None)
    assert result.notes[0].startswith("2 pairs have fewer than 8 rows")
    assert not pair_copula(result, 9).layout.shapes


def test_a_column_that_is_constant_on_the_shared_rows_has_no_correlation():
    x = np.r_[np.zeros(20), np.arange(20.0)]
    pairs = bc.screen({"x": x, "y": np.r_[np.arange(20.0), [np.nan] * 20]}, rng=0).pairs
    assert pairs["spearman"].isna().all()
    assert not pairs["missed_by_spearman"].any()


def test_trends_get_a_caution():
    walks = np.random.default_rng(0).normal(size=(200, 2)).cumsum(axis=0)
    assert bc.screen(walks, rng=0).notes[0].startswith("Serial correlation in “0” (0.98) and “1”")


def test_a_target_is_the_y_of_each_pair(frame):
    everything = bc.screen(frame, rng=0).pairs.set_index(["x", "y"])
    pairs = bc.screen(frame, target="c", rng=0).pairs
    assert sorted(pairs["x"]) == list("abde")
    assert set(pairs["y"]) == {"c"}
    same = ["n", "pvalue", "interaction", "pattern", "Z", "spearman"]
    assert pairs.loc[0, same].tolist() == everything.loc[("a", "c"), same].tolist()
    assert bc.screen(frame, target="a", rng=0).pairs["pattern"][0] == "sideways U"


def test_flags_follow_the_false_discovery_rate(frame):
    result = bc.screen(frame, rng=0)
    assert result.pairs.query("significant")["pattern"].nunique() == 2
    assert result.pairs.query("missed_by_spearman")[["x", "y"]].to_numpy().tolist() == [["a", "c"]]
    assert "evidence of dependence in 2 of 10 pairs" in repr(result)
    strict = result.with_fdr(1e-200)
    pd.testing.assert_frame_equal(strict.pairs, bc.screen(frame, fdr=1e-200, rng=0).pairs)
    assert strict.verdict().startswith("There is no evidence")


def test_repeated_names_are_told_apart(frame):
    pairs = bc.screen(frame.set_axis(["a", "a", "a (1)", 0, 1], axis=1), target="0", rng=0).pairs
    assert pairs["x"].nunique() == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depth": 5}, "depth must be a whole number from 1 to 4"),
        ({"fdr": 0}, "fdr must lie between 0 and 1"),
        ({"fdr": 5}, "fdr must be a number from 0 to 1"),
        ({"target": "z"}, "“z” does not"),
        ({"target": ["a"]}, "target must name one column"),
        ({"executor": 4}, "executor must be"),
        ({"rng": -1}, "rng must be"),
        ({"frame": None}, "frame must be"),
        ({"frame": np.ones((7, 3))}, "Too few rows"),
        ({"frame": np.ones((0, 3))}, "Too few rows"),
        ({"frame": np.ones((9, 3))}, "at least two columns.*Skipped 3 constant columns"),
        ({"frame": np.arange(9)}, "at least two columns"),
        ({"frame": {"a": range(9), "b": range(9), "c": 1}, "target": "c"}, "target cannot be"),
        ({"frame": np.ones((8, 100_001))}, "limit for all pairs is 100,000"),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises(bc.InputError, match=message):
        bc.screen(**{"frame": frame} | options)


def test_heatmap_puts_related_columns_together():
    rng = np.random.default_rng(0)
    values = np.tile(rng.normal(size=(200, 2)), 3) + 0.5 * rng.normal(size=(200, 6))
    names = [f"{'<b>long</b> name ' * 3}{k}" for k in range(6)]
    heatmap = strongest_columns(bc.screen(pd.DataFrame(values, columns=names), rng=0)).data[0]
    blocks = np.kron(np.eye(2), np.ones((3, 3))) - np.eye(6)
    np.testing.assert_array_equal(np.nan_to_num(heatmap.z) > 0.3, blocks)
    assert len(set(heatmap.x)) == 6
    assert "<" not in "".join(heatmap.x)


def test_bars_against_a_target_mark_a_weak_correlation(frame):
    bars, marks = strongest_columns(bc.screen(frame, target="c", rng=0)).data
    assert list(bars.y) == list(marks.y) == ["a"]


def test_thumbnail_shades_the_rows_that_the_explanation_counts(frame):
    result = bc.screen(frame, rng=0)
    for row, pair in enumerate(result.pairs.head(2).itertuples()):
        figure = pair_copula(result, row)
        x, y = figure.data[0].x, figure.data[0].y
        shaded = False  # under the even-odd rule
        for box in figure.layout.shapes[0].path.split("Z")[:-1]:
            corners = np.array([point.split(",") for point in box[1:].split("L")], dtype=float)
            (left, low), (right, high) = corners.min(axis=0), corners.max(axis=0)
            shaded ^= (left < x) & (x < right) & (low < y) & (y < high)
        single = bc.max_bet(frame[pair.x], frame[pair.y], depth=2)
        assert shaded.sum() == bc.explain(single, pair.interaction).n_negative


@pytest.mark.parametrize("lag", [0.9, -0.9])
def test_serial_correlation_of_either_sign_is_noted_as_in_a_single_test(lag):
    series = signal.lfilter([1], [1, -lag], np.random.default_rng(0).normal(size=(300, 30)), axis=0)
    pair = pd.DataFrame(series[:, :2])
    assert "Serial correlation in “0”" in bc.screen(series, rng=0).notes[0]
    assert bc.screen(pair, rng=0).notes == bc.max_bet(pair[0], pair[1]).notes
