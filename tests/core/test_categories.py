"""Unordered values: their signs, their tests, their words and their errors."""

import re

import numpy as np
import pandas as pd
import pytest
import scipy
from scipy import stats

import beast_core as bc
from beast_core import report
from beast_core._explanation.density import rebuilt_density
from tests import naive
from tests.rates import KINDS, assert_level, rejection_rate

COUNTRIES = np.array(["Norway", "Sweden", "Peru", "Chad", "Laos"])
TESTS = {
    "beast": lambda *g, **o: bc.beast(*g, n_resamples=99, **o),
    "adaptive": lambda *g, **o: bc.adaptive_beast(*g, n_resamples=99, **o),
    "max_bet": bc.max_bet,
}


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    country = rng.choice(5, 403, p=[0.2, 0.15, 0.3, 0.25, 0.1])
    return pd.DataFrame(
        {
            "country": COUNTRIES[country],
            "income": rng.normal(1.2 * (country < 2)),
            "age": rng.uniform(18, 80, 403),
            "diet": rng.choice(["fish", "meat", "plants"], 403),
            "arm": rng.choice(["A", "B"], 403, p=[0.35, 0.65]),
            "site": rng.choice(["north", "south"], 403),
        }
    )


def test_s_counts_each_value_against_the_rest(table):
    found = bc.symmetry_statistics(table["country"], table["income"], depth=2)
    levels = naive.levels(table["income"].tolist(), 2)
    assert found["tested"].sum() == 5 * 3
    for label, row in found[found["tested"]].iterrows():
        a = np.where(table["country"] == row["values"], 1, -1)
        b = np.array([naive.sign(level, label.split("-")[1]) for level in levels])
        assert row["S"] == a @ b
        assert row["Z"] == pytest.approx(np.sqrt(402) * np.corrcoef(a, b)[0, 1])


def test_the_statistic_takes_centred_signs_of_unit_variance():
    rng = np.random.default_rng(0)
    group, y = rng.permutation(np.repeat(list("abc"), [5, 5, 6])), rng.normal(size=16)
    result = bc.beast(group, y, depth=2, subsample_size=4, threshold=0.05, rng=0)
    hard, soft, ranks = {}, {}, y.argsort().argsort()
    for value in "abc":
        for mask in ("10", "01", "11"):
            indicator = stats.zscore(1.0 * (group == value))
            hard[value, mask] = np.mean(indicator * [naive.sign(rank // 4, mask) for rank in ranks])
            soft[value, mask] = np.mean(
                indicator * [naive.expected_sign(r, 16, 4, mask) for r in ranks]
            )
    assert result.statistic == pytest.approx(naive.statistic(hard, soft, 0.05))


def test_max_bet_has_the_hypergeometric_tail_of_the_least_likely_count(table):
    result = bc.max_bet(table["country"], table["diet"])
    counts = pd.crosstab(table["country"], table["diet"])
    for row in result.interactions.itertuples():
        country, diet = row.values.split(" × ")
        law = stats.hypergeom(403, counts.loc[country].sum(), counts[diet].sum())
        far = np.abs(np.arange(404) - law.mean()) >= abs(counts[diet][country] - law.mean()) - 1e-9
        assert row.adjusted_pvalue == pytest.approx(min(1, 15 * law.pmf(np.arange(404))[far].sum()))
    assert result.pvalue == result.interactions["adjusted_pvalue"].min()


QUESTIONS = [
    (["country"], ["age"]),
    (["age"], ["arm"]),
    (["country"], ["diet"]),
    (["arm"], ["diet"]),
    (["country", "arm"], ["age"]),
    (["diet"], ["arm"], ["age"]),
]


@pytest.mark.parametrize("strata", [None, "site"])
@pytest.mark.parametrize("question", QUESTIONS, ids=str)
@pytest.mark.parametrize("test", TESTS)
def test_neither_spelling_nor_order_changes_the_result(table, test, question, strata):
    def outcome(rows):
        groups = (rows[names] for names in question)
        result = TESTS[test](*groups, strata=strata and rows[strata], rng=0)
        return result.statistic, result.pvalue, *np.sort(result.interactions["Z"].abs())

    def respelled(column):
        values = sorted(set(column))
        return column.map(dict(zip(values, [f"n{k}" for k in range(9, 0, -1)], strict=False)))

    text = ["country", "diet", "arm", "site"]
    other = table.assign(**{name: respelled(table[name]) for name in text})
    coded = table.assign(**{k: pd.Categorical(table[k], table[k].unique()[::-1]) for k in text})
    assert outcome(other.sample(frac=1, random_state=0)) == pytest.approx(outcome(table))
    assert outcome(coded) == pytest.approx(outcome(table))


def test_equally_frequent_values_are_told_apart_by_their_rows():
    y = np.random.default_rng(0).normal(size=90)
    first, second = (bc.beast(np.repeat(list(names), 30), y, rng=0) for names in ("abc", "cab"))
    assert (first.pvalue, first.interaction) == (second.pvalue, second.interaction)


@pytest.mark.parametrize("test", TESTS)
def test_the_sentence_and_the_table_name_the_values(table, test):
    explanation = bc.explain(TESTS[test](table["country"], table["income"], rng=0))
    high, north = table["income"] >= table["income"].median(), table["country"].isin(COUNTRIES[:2])
    assert explanation.pattern == "higher or lower"
    assert re.sub(r" \(.*?\)| For .*", "", explanation.text).endswith(
        f"Income is at or above its median in {high[north].mean():.0%} of the {north.sum()} rows "
        f"where country is Norway or Sweden, against {high[~north].mean():.0%} of the others."
    )
    values = explanation.values.set_index("value")
    shares = high.groupby(table["country"]).mean().sort_values(ascending=False)
    assert values["share"].to_dict() == pytest.approx(shares.to_dict())
    assert list(values.index) == list(shares.index)
    assert values["imbalance"].to_numpy() == pytest.approx(shares.to_numpy() - high.mean())
    assert values["median"].to_dict() == pytest.approx(
        table.groupby("country")["income"].median().to_dict()
    )
    assert "Norway against the rest" in explanation.significance()
    assert (np.sign(values["Z"]) == np.sign(values["imbalance"])).all()
    assert (values["adjusted_pvalue"][:2] <= 0.01).all()


@pytest.mark.parametrize("k", [2, 4])
def test_a_wider_group_is_called_more_spread_out_and_a_shifted_one_is_not(k):
    arm, y = np.repeat(list("BACD"[:k]), 100), np.random.default_rng(0).normal(size=100 * k)
    wide = bc.adaptive_beast({"arm": arm}, np.where(arm == "B", 3 * y, y), rng=0)
    assert "y is more spread out where arm is B: " in bc.explain(wide).text
    shifted = bc.beast({"arm": arm}, y + 4 * (arm == "B"), rng=0)
    texts = [bc.explain(shifted, label).text for label in shifted.interactions.index]
    assert not any("spread" in text for text in texts)


def test_a_category_that_only_follows_the_strata_is_no_finding():
    def test(rng, **options):
        site = rng.integers(3, size=120)
        group = COUNTRIES[np.where(rng.random(120) < 0.6, site, rng.integers(5, size=120))]
        y, strata = rng.normal(site), site if options else None
        return bc.adaptive_beast(group, y, strata=strata, n_resamples=39, rng=rng).pvalue

    assert rejection_rate(test, 20, 0.05) > 0.9
    assert_level(lambda rng: test(rng, within=True), exact=True)


@pytest.mark.parametrize("response", ["continuous", "zero-inflated", "category"])
@pytest.mark.parametrize("test", TESTS)
@pytest.mark.simulation
def test_level_with_unequal_and_rare_groups(test, response):
    def pvalue(rng):
        group, other = (rng.choice(COUNTRIES, 80, p=[0.6, 0.2, 0.1, 0.07, 0.03]) for _ in "xy")
        y = other if response == "category" else KINDS[response](rng, 80)
        return TESTS[test](group, y, rng=rng).pvalue

    assert_level(pvalue, runs=150)


def test_only_common_values_get_the_gaussian_null():
    rng = np.random.default_rng(0)
    common, rare = (
        rng.choice(COUNTRIES, (2, 6_000), p=p) for p in (None, [0.4, 0.3, 0.2, 0.098, 0.002])
    )
    assert (
        bc.beast(*rare, n_resamples=9).null
        == bc.beast(rare[0], rng.random(6_000), n_resamples=9).null
        == "resample"
    )
    for y in (common[1], rng.random(6_000)):
        gaussian = bc.beast(common[0], y, n_resamples=20_000, rng=0)
        permuted = bc.beast(common[0], y, null="resample", n_resamples=2_000, rng=0)
        beyond = permuted.null_distribution > np.quantile(gaussian.null_distribution, 0.95)
        assert (gaussian.null, beyond.mean()) == ("gaussian", pytest.approx(0.05, abs=0.015))


def test_rare_values_are_pooled_with_a_note():
    group = np.repeat(["a", "other", "x", "y", "z"], [20, 20, 3, 2, 1])
    result = bc.max_bet({"g": group}, np.arange(46) % 23, rng=0)
    assert set(result.categories["g"]) == {"a", "other", "other (rare)"}
    assert "3 values with fewer than 5 rows were pooled as “other (rare)”" in result.notes[0]


def test_a_table_sorted_by_its_groups_is_no_time_series(table):
    ordered = table.sort_values("country")
    assert bc.beast(ordered["country"], ordered["income"], rng=0).notes == ()
    walk = np.random.default_rng(0).normal(size=403).cumsum()
    assert "Serial" in bc.beast(ordered["country"], walk, rng=0).notes[0]


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ([f"id{k}" for k in range(40)], "“g” has a different value in most rows.*Choose a column"),
        ([f"town {k % 51}" for k in range(400)], "“g” has more than 50 different.*fewer groups"),
        (["a"] * 30 + ["b", "c"] * 5, "“g” is constant: it is a in every complete row"),
    ],
)
def test_labels_and_single_values_are_refused(column, words):
    y = np.where(np.isin(column, ["b", "c"]), np.nan, np.arange(len(column)))
    for test in (*TESTS.values(), bc.symmetry_statistics):
        with pytest.raises(bc.InputError, match=words):
            test({"g": column}, y)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda t: bc.beast(t["country"], t["age"], subsampling="random"), "smoothed form"),
        (lambda t: bc.max_bet(t["country"], t["age"], method="asymptotic"), "exact"),
        (lambda t: bc.beast(t["country"], cdf="uniform"), "does not hold numbers"),
        (lambda t: bc.beast(t[["country", "diet", "age"]], t["income"], depth=8), "depth to 6"),
        (lambda t: bc.explain(bc.max_bet(t["country"], t["age"]), "v6-100"), "does not fit"),
        (lambda t: bc.explain(bc.max_bet(t["country"], t["age"]), "100-100"), "does not fit"),
    ],
)
def test_what_cannot_be_valid_is_refused(table, call, words):
    with pytest.raises(bc.InputError, match=words):
        call(table)


@pytest.mark.parametrize(
    "names", [["country", "income"], ["country", "diet"], ["diet", "country", "age"]]
)
def test_all_interactions_rebuild_the_cell_counts(table, names):
    result = bc.max_bet(table[names[:-1]], table[names[-1]], depth=2)
    counts, symmetry = result.cell_counts, result._symmetry
    even = stats.contingency.expected_freq(counts)
    null = counts.sum(axis=-1, keepdims=True) * counts.sum(axis=tuple(range(len(names) - 1))) / 403
    density = rebuilt_density(result, symmetry.distinct)
    assert density - 1 == pytest.approx((counts - null) / even, abs=0.03)


def test_the_classical_tests_agree_with_scipy(table):
    def others(x, y):
        return bc.other_tests(bc.max_bet(x, y, rng=0), n_resamples=1_999, rng=0)

    def row(found, name):
        return pytest.approx(tuple(found.loc[name, ["statistic", "pvalue"]]))

    age = (table["age"] // 5).astype(int)
    found, samples = others(table["country"], age), [g for _, g in age.groupby(table["country"])]
    assert list(found.index) == [
        "kruskal_wallis",
        "anderson_darling",
        "chi_square",
        "usp",
        "max_bet",
    ]
    assert tuple(stats.kruskal(*samples)) == row(found, "kruskal_wallis")
    method = stats.PermutationMethod(1_999, rng=0)
    variant = {"variant": "midrank"} if scipy.__version__ >= "1.17" else {}
    wanted = stats.anderson_ksamp(samples, method=method, **variant)
    assert found["statistic"]["anderson_darling"] == pytest.approx(wanted.statistic)
    assert found["pvalue"]["anderson_darling"] == pytest.approx(wanted.pvalue, abs=0.05)

    wanted = stats.mannwhitneyu(*(g for _, g in age.groupby(table["arm"])))
    assert tuple(wanted) == row(others(age, table["arm"]), "mann_whitney")
    counts, found = pd.crosstab(table["arm"], table["site"]), others(table["arm"], table["site"])
    assert tuple(stats.fisher_exact(counts)) == row(found, "fisher_exact")
    assert stats.chi2_contingency(counts)[:2] == row(found, "chi_square")


def test_chi_square_of_two_answer_scales_uses_the_values():
    rng = np.random.default_rng(0)
    x = rng.integers(5, size=400)
    y = np.where(rng.random(400) < 0.2, x + 1, rng.integers(6, size=400))
    found = bc.other_tests(bc.beast(x, y, rng=0), n_resamples=9, rng=0).loc["chi_square"]
    assert found["title"] == "χ² of the values"
    assert found["pvalue"] == pytest.approx(stats.chi2_contingency(pd.crosstab(x, y)).pvalue)


def test_exports_and_sensitivity_take_categories(table):
    result = bc.beast(table["country"], table["income"], n_resamples=19, rng=0)
    picked = result.interactions["values"][str(result.interaction)]
    rows = report.rows_table(bc.explain(result), table[["country"]])
    assert ((rows["country"] == picked) == (rows["sign of country"] > 0)).all()
    assert f"({picked})" in repr(result)
    assert sorted(set(bc.sensitivity(result)["depth"])) == [1, 2, 3, 4, 5]
    assert set(bc.sensitivity(bc.max_bet(table["country"], table["diet"]))["depth"]) == {3}


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("n", [9, 10, 61])
def test_counts_shares_and_z_tell_one_story_whatever_the_ties(test, n):
    rng = np.random.default_rng(n)
    group = np.array(list("abc"))[np.arange(n) * 3 // n]
    for y in (np.arange(n), np.maximum(np.arange(n), n // 3), rng.permutation(n) // 4):
        result = TESTS[test](group, y, rng=0)
        for label in result.interactions.index:
            values = bc.explain(result, label).values
            assert (np.sign(values["Z"].round(9)) == np.sign(values["imbalance"].round(9))).all()


@pytest.mark.parametrize("kind", [str, bool, int])
def test_max_bet_keeps_two_unequal_groups_whole(kind):
    small = np.arange(200) < 20

    def test(rng):
        return bc.max_bet(small.astype(kind), rng.normal(1.2 * small), rng=rng).pvalue

    assert rejection_rate(test, 30, 0.05) > 0.8
    other = np.arange(200) % 10 < np.where(small, 7, 2)
    result = bc.max_bet(small.astype(kind), other)
    assert result.pvalue == pytest.approx(stats.fisher_exact(pd.crosstab(small, other)).pvalue)
    assert result.pvalue_range == (result.pvalue, result.pvalue)


def test_values_that_sound_like_our_words_stay_as_they_are(table):
    pay = np.where(table["income"] > 0.4, "above median", "at the median")
    text = bc.explain(bc.beast(table["country"], {"pay": pay}, rng=0)).text
    north = table["country"].isin(COUNTRIES[:2])
    assert f"Pay is at the median in {np.mean(pay[north] == 'at the median'):.0%} of" in text


def test_a_group_of_one_row_gets_the_tests_that_can_take_it():
    found = bc.other_tests(bc.max_bet(np.arange(20) == 3, np.arange(20)), n_resamples=9, rng=0)
    assert found["n_resamples"]["mann_whitney"] == 9
    assert "anderson_darling" not in found.index
