"""MINT, Fisher exact scanning, MultiFIT and BERET: their authors' values, level and refusals."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core._batches import no_progress
from beast_core._design.design import Design
from beast_core._other_tests import beret, fisher_tables, multifit
from tests.rates import KINDS, margin

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "tests" / "reference"
FOUR = ["mint", "fisher_scanning", "multifit", "beret"]
X, Y, Z = np.random.default_rng(0).normal(size=(3, 120))


def groups_of(name):
    if name.startswith("stars"):
        stars = pd.read_csv(ROOT / "assets" / "examples" / "stars.csv")
        place = ["galactic longitude"] * (name == "stars") + ["galactic latitude"]
        return stars[place], stars["absolute magnitude"]
    table = pd.read_csv(REFERENCE / f"{name}.csv")
    return table.iloc[:, :-1], table.iloc[:, -1]


def authors(test):
    rows = list(pd.read_csv(REFERENCE / f"{test}.csv").itertuples())
    return pytest.mark.parametrize("theirs", rows, ids=lambda row: row.table)


def run(test, *groups, n_resamples=199, **options):
    result = bc.max_bet(*groups, depth=1, rng=0, **options)
    return bc.other_tests(result, tests=test, n_resamples=n_resamples, rng=0).loc[test]


@authors("mint")
def test_mint_is_its_authors(theirs):
    ours = run("mint", *groups_of(theirs.table), n_resamples=1999)
    assert ours["statistic"] == pytest.approx(theirs.mean_entropy, abs=1e-8)
    pooled = (ours["pvalue"] + theirs.pvalue) / 2
    assert ours["pvalue"] == pytest.approx(theirs.pvalue, abs=np.sqrt(2) * margin(pooled, 2000))


@authors("fisher_scanning")
def test_fisher_scanning_is_its_authors(theirs):
    ours = run("fisher_scanning", *groups_of(theirs.table))[["statistic", "pvalue"]]
    assert tuple(ours) == pytest.approx((theirs.smallest_mid_p, theirs.sidak), rel=1e-8)


@authors("multifit")
def test_multifit_is_its_authors(theirs):
    groups = groups_of(theirs.table)
    ours = run("multifit", *groups)[["statistic", "pvalue"]]
    assert tuple(ours) == pytest.approx((theirs.smallest_mid_p, theirs.mid_pvalue), rel=1e-8)
    scanned = [
        resolution
        for resolution in multifit.scan(Design.of(groups, 1, 0), no_progress)
        if resolution
    ]
    assert " ".join(str(len(resolution)) for resolution in scanned) == theirs.tables_per_resolution
    smallest = min(table.at_most for resolution in scanned for table in resolution)
    assert smallest == pytest.approx(theirs.smallest_p, rel=1e-8)


@pytest.mark.parametrize(
    "table", [(14, 5, 5, 13), (8, 8, 8, 8), (0, 30, 12, 3), (900, 800, 70, 95)]
)
def test_a_table_has_fishers_p(table):
    wanted = stats.fisher_exact(np.reshape(table, (2, 2))).pvalue
    assert fisher_tables.chances(*table).at_most == pytest.approx(wanted, rel=1e-9)


@pytest.mark.parametrize("n", [37, 128])
def test_berets_sums_are_those_of_every_cross_interaction(n):
    def plain(x, y, depth):
        def signs(ranks):
            levels = np.ceil((ranks + 1) * 2**depth / n).astype(int) - 1
            bits = np.array([2 * (levels >> d & 1) - 1 for d in range(depth)])
            picks = list(product([False, True], repeat=depth))[1:]
            return np.array([bits[list(pick)].prod(axis=0) for pick in picks])

        return ((signs(x) @ signs(y).T) ** 2).sum() / n

    fixed, moved, moves = np.random.default_rng(0).random((3, 5, n)).argsort()
    wanted = [
        [
            np.mean([plain(x, y[rows], d) for x, y in zip(fixed, moved, strict=True)])
            for d in (2, 3, 4)
        ]
        for rows in moves
    ]
    assert beret.squared_symmetry(fixed, moved)(moves) == pytest.approx(np.array(wanted))


def test_beret_shares_the_level_between_distance_correlation_and_finer_depths():
    trend = X, 0.3 * X + Y
    assert run("beret", *trend, n_resamples=3999)["pvalue"] == pytest.approx(
        4 * run("distance_correlation", *trend, n_resamples=3999)["pvalue"], abs=0.02
    )
    wave = np.column_stack([X, X + 0.1 * Z]), np.cos(8 * np.pi * stats.norm.cdf(X))
    assert 4 * run("distance_correlation", *wave)["pvalue"] > 0.1
    assert run("beret", *wave)["pvalue"] == 4 / 200


def test_the_multinomial_test_orders_tables_as_chi_square_does():
    counts = bc.max_bet(*groups_of("parabola_128"), rng=0).cell_counts
    truncated = (((counts - 2) ** 2 - counts) * 64).sum()
    assert truncated == pytest.approx(128 * (stats.chi2_contingency(counts).statistic - 64))


def test_mint_takes_ranks_only_where_points_could_coincide():
    tied = run("mint", *groups_of("tied_80"))
    assert (tied["title"], np.isfinite(tied["statistic"])) == ("MINT on ranks", True)
    assert tied["pvalue"] < 0.05
    assert run("mint", X.round(), Y)["title"] == "MINT"


def test_mints_entropy_follows_a_change_of_units():
    plain, huge = run("mint", X, Y), run("mint", 1e200 * X, 1e200 * Y)
    assert huge["statistic"] == pytest.approx(plain["statistic"] + 2 * np.log(1e200))
    assert huge["pvalue"] == plain["pvalue"]


def test_multifit_stops_before_many_dependent_columns_multiply_its_tables():
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(3_000, 1)) + rng.normal(size=(3_000, 18))
    scanned = multifit.scan(Design.of(np.hsplit(columns, 2), 1, 0), no_progress)
    assert [len(tables) for tables in scanned] == [81, 36 * 81]


@pytest.mark.parametrize(
    ("kind", "width", "stratified", "tests"),
    [
        ("continuous", 1, False, FOUR),
        ("rounded", 1, False, FOUR),
        ("rounded", 2, True, ["mint", "beret"]),
    ],
)
@pytest.mark.simulation
def test_level(kind, width, stratified, tests):
    rng, runs, strata = np.random.default_rng(0), 200, np.arange(100) % 2
    pvalues = []
    for _ in range(runs):
        *x, y = (KINDS[kind](rng, 100) + 3 * stratified * strata for _ in range(width + 1))
        options = {"strata": strata} if stratified else {}
        result = bc.max_bet(np.column_stack(x), y, depth=1, rng=rng, **options)
        pvalues.append(bc.other_tests(result, tests=tests, n_resamples=39, rng=rng)["pvalue"])
    rates = (pd.DataFrame(pvalues) <= 0.1).mean()
    assert rates.between(0.01, 0.1 + margin(0.1, runs)).all()


@pytest.mark.parametrize(
    ("keyword", "column", "refused"),
    [
        ("strata", np.arange(120) % 2, ["fisher_scanning", "multifit"]),
        ("adjust", Z, FOUR),
        ("cluster", np.arange(120) // 3, FOUR),
        ("time", np.arange(120), FOUR),
    ],
)
def test_a_design_refuses_them_with_the_reason(keyword, column, refused):
    result = bc.max_bet(X, Y, rng=0, **{keyword: pd.Series(column, name="w")})
    table = bc.other_tests(result, n_resamples=9, rng=0)
    assert [test for test in FOUR if test not in table.index] == refused
    (note,) = table.attrs["notes"]
    assert "would not allow for “w”" in note and "MultiFIT" in note
    for test in refused:
        with pytest.raises(bc.InputError, match="does not apply here: the p-value would not allow"):
            bc.other_tests(result, tests=test)


def test_too_few_rows_give_no_pvalue():
    result = bc.max_bet(X[:25], Y[:25], rng=0)
    table = bc.other_tests(result, n_resamples=9, rng=0)
    assert "fisher_scanning" not in table.index
    assert table.attrs["notes"][0].endswith("its cuts: Fisher exact scanning.")
    with pytest.raises(bc.InputError, match="no 2 × 2 table"):
        bc.other_tests(result, tests="fisher_scanning")


@pytest.mark.parametrize("test", ["fisher_scanning", "multifit"])
def test_a_single_table_is_left_to_fishers_exact_test(test):
    with pytest.raises(bc.InputError, match="single table"):
        run(test, np.median(X) < X, np.median(Y) < Y)


@pytest.mark.parametrize("test", FOUR)
def test_a_category_is_refused(test):
    with pytest.raises(bc.InputError, match="other kinds of columns"):
        run(test, np.resize(list("abc"), 120), Y)


def test_named_tests_give_their_rows_of_the_whole_table():
    result = bc.max_bet(X, Y, rng=0)
    some, every = (bc.other_tests(result, tests=t, n_resamples=49, rng=0) for t in (FOUR, None))
    assert some.equals(every.loc[FOUR])
    with pytest.raises(bc.InputError, match="tests must be one of"):
        bc.other_tests(result, tests="kendall")
