"""What the tests accept, what they refuse, and how they report progress."""

import dataclasses
import datetime as dt
import pickle
import threading

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc

X, Y = np.random.default_rng(0).random((2, 40))


def named(values):
    return pd.Series(values, name="odd one")


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        ([X, named(Y[:30])], {}, "“odd one” has 30 rows and “x” has 40"),
        ([X, named([np.nan] * 40)], {}, "Every value of column “odd one” is missing"),
        ([X, named([2.5] * 40)], {}, "“odd one” is constant"),
        ([X, named([*range(39), "n/a"])], {}, "“odd one” mixes text, such as “n/a”"),
        ([X, named(X + 1j)], {}, "“odd one” holds values without an order"),
        ([X[:7], Y[:7]], {"depth": 1}, "needs at least 8"),
        ([X, Y], {"depth": 6}, "needs at least 64.*Lower the depth to 5"),
        ([named(X + 1)], {"cdf": "uniform"}, r"“odd one” has values outside \[0, 1\]"),
        ([X], {"cdf": stats.norm.pdf}, "decreases"),
        ([X], {"cdf": "normal"}, "cdf must be"),
        ([X], {"cdf": ["uniform"] * 2}, "cdf has 2 entries"),
        ([X], {}, "at least two groups"),
        ([X, Y], {"cdf": "uniform"}, "one group only"),
        ([X, 3], {}, "Group 2 must be a column"),
        ([X, Y], {"strata": np.arange(40)}, "constant within every group"),
        ([np.tile(X, (6, 1)).T, Y], {}, "21 bits, and the limit is 18"),
        ([np.zeros(10_000_001, bool)] * 2, {}, "limit of 20,000,000 values"),
        ([X, Y], {"depth": 0}, "depth must be"),
        ([X, Y], {"depth": 2.5}, "depth must be"),
        ([X, Y], {"rng": "seed"}, "rng must be"),
    ],
)
@pytest.mark.parametrize("test", [bc.beast, bc.max_bet, bc.symmetry_statistics])
def test_bad_data_is_refused_by_name(test, groups, options, message):
    with pytest.raises(bc.InputError, match=message):
        test(*groups, **options)


@pytest.mark.parametrize(
    ("test", "options"),
    [
        (bc.beast, {"threshold": -0.1}),
        (bc.beast, {"threshold": np.nan}),
        (bc.beast, {"n_subsamples": 0}),
        (bc.beast, {"n_subsamples": 10**6, "subsample_size": 40}),
        (bc.beast, {"subsample_size": 41}),
        (bc.beast, {"subsample_size": 7}),
        (bc.beast, {"n_resamples": 0}),
        (bc.beast, {"n_resamples": 10**9}),
        (bc.beast, {"subsampling": "other"}),
        (bc.beast, {"null": "gaussian", "cluster": np.arange(40) % 20}),
        (bc.max_bet, {"method": "exact", "strata": np.arange(40) % 2}),
        (bc.max_bet, {"stagewise": "yes"}),
    ],
)
def test_a_bad_option_is_refused_by_name(test, options):
    with pytest.raises(bc.InputError, match=next(iter(options))):
        test(X, Y, **options)


RANKS = X.argsort().argsort()


@pytest.mark.parametrize(
    ("column", "shown"),
    [
        (list(RANKS), "between 10 and 29"),
        (pd.array(RANKS, dtype="Int64"), "between 10 and 29"),
        (RANKS + 2**60, "between"),
        (pd.to_datetime(RANKS, unit="D"), "between 1970-01-11 and 1970-01-30"),
        (pd.to_datetime(RANKS, unit="D", utc=True), "between 1970-01-11 and 1970-01-30"),
        (pd.to_timedelta(RANKS, unit="min"), "between 0:10:00 and 0:29:00"),
        ([dt.time(8, rank) for rank in RANKS], "between 08:10:00 and 08:29:00"),
        (pd.Categorical.from_codes(RANKS, [f"c{k}" for k in range(40)], True), "c10 and c29"),
    ],
)
def test_ordered_columns_are_tested_and_shown_in_their_units(column, shown):
    result = bc.max_bet(column, np.abs(RANKS - 19.6), depth=2)
    assert (str(result.interaction), result.statistic) == ("11-10", 40)
    assert shown in bc.explain(result).text


def test_margins_may_differ_by_column():
    columns = np.column_stack([stats.norm.ppf(X), Y])
    given = bc.symmetry_statistics(columns, cdf=[stats.norm.cdf, "uniform"])
    assert given.equals(bc.symmetry_statistics(np.column_stack([X, Y]), cdf="uniform"))


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        bc.max_bet(X, Y).pvalue = 0


def test_progress_runs_to_the_end_on_the_callers_thread():
    calls = []

    def progress(done, total):
        calls.append((done, total, threading.get_ident()))

    bc.beast(X, Y, n_resamples=20_000, rng=0, progress=progress)
    assert calls == sorted(calls)
    assert calls[-1][:2] == (20_000, 20_000)
    assert {thread for *_, thread in calls} == {threading.get_ident()}


def test_progress_can_cancel_and_leaves_no_thread():
    def progress(done, total):
        if done:
            raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        bc.beast(X, Y, n_resamples=1_000_000, rng=0, progress=progress)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("test", [bc.beast, bc.adaptive_beast, bc.max_bet])
@pytest.mark.parametrize("n", [40, 6_000])
def test_results_can_be_sent_to_another_process(test, n):
    x, y = np.random.default_rng(0).random((2, n))
    options = {"rng": 0} | ({} if test is bc.max_bet else {"n_resamples": 9})
    for groups, design in (
        ([x, y], {}),
        ([x, y], {"strata": x > 0.5}),
        ([x], {"cdf": lambda v: v}),
        ([np.array(list("abcd"))[np.arange(n) % 4], y], {}),
    ):
        result = test(*groups, **design, **options)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_a_fit_on_part_of_a_long_table_keeps_each_rows_probability():
    result = bc.max_bet(np.random.default_rng(0).normal(size=100), cdf=stats.norm.cdf)
    part = result._design.subset(np.arange(0, 100, 3))
    assert part.ranks[0].uniform == pytest.approx(stats.norm.cdf(part.sample.variables[0].values))
