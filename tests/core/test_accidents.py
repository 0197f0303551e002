"""No answer depends on the order of the rows, the caller's seed, or the type of a column."""

import os
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import beast_core as bc
from beast_core import report
from tests.rates import KINDS, margin

ROOT = Path(__file__).parents[2]


def test_lots_do_not_replay_the_generator_that_made_the_data():
    pvalues = []
    for seed in range(40):
        g = np.random.default_rng(seed)
        table = pd.DataFrame({"arm": g.permutation(np.repeat([0, 1], 100))})
        table["out"] = g.integers(0, 2, 200)
        result = bc.beast(
            table["arm"], table["out"], subsampling="random", n_resamples=99, rng=seed
        )
        others = bc.other_tests(result, n_resamples=9, rng=seed)["pvalue"]
        pvalues += [result.pvalue, others["max_bet"], others["chatterjee"]]
        pvalues += [bc.screen(table, depth=1, rng=seed).pairs["pvalue"][0]] * (seed < 5)
    assert min(pvalues) > 1e-3


def test_only_data_are_drawn_from_a_plain_seed():
    sources = (ROOT / "beast_core").rglob("*.py")
    users = {
        p.name for p in sources if re.search(r"^[^>]*default_rng\(", p.read_text("utf-8"), re.M)
    }
    assert users == {"_batches.py", "_errors.py", "points.py", "contenders.py"}


def test_one_seed_keeps_the_level_over_tied_tables():
    """Sorted rows must not meet the same lots in every table."""
    rng = np.random.default_rng(0)
    tables = rng.integers(3, size=(300, 2, 150))
    for seed in (0, 1):
        rate = np.mean([bc.max_bet(*table, depth=2, rng=seed).pvalue <= 0.3 for table in tables])
        assert 0.1 < rate <= 0.3 + margin(0.3, 300)


TESTS = [
    lambda *g, **o: bc.beast(*g, subsampling="random", depth=2, n_resamples=99, **o),
    lambda *g, **o: bc.beast(*g, subsampling="smoothed", depth=2, n_resamples=99, **o),
    lambda *g, **o: bc.adaptive_beast(*g, n_resamples=99, **o),
    bc.max_bet,
]


@pytest.mark.parametrize("design", ["plain", "strata", "pairs", "fit"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_same_rows_in_any_order_give_the_same_result(kind, design):
    rng = np.random.default_rng(104)
    table = pd.DataFrame({name: KINDS[kind](rng, 128) for name in "xwy"}).astype(float)
    table["site"] = np.arange(128) // 2 if design == "pairs" else rng.choice(list("abc"), 128)

    def outcome(test, rows):
        groups, options = [rows[["x", "w"]], rows["y"]], {"strata": rows["site"]}
        if design == "fit":
            groups, options = [rows[["x", "y"]]], {"cdf": lambda v: (1 + np.tanh(v)) / 2}
        result = test(*groups, rng=0, **({} if design == "plain" else options))
        others = bc.other_tests(result, n_resamples=9, rng=0)
        explanation = bc.explain(result)
        assert explanation.signs.index.equals(rows.index.intersection(explanation.signs.index))
        figures = result.pvalue, explanation.text, result.strata, others.round(9).to_csv()
        return *figures, result.interactions.round(9).to_csv(), explanation.signs.sum()

    has_no_random_form = (kind, design) == ("rounded", "fit")
    for test in TESTS[1:] if has_no_random_form else TESTS:
        wanted = outcome(test, table)
        assert outcome(test, table.sample(frac=1, random_state=0)) == wanted
        assert outcome(test, table.sort_values("y")) == wanted


def test_the_spelling_of_strata_changes_nothing():
    x, y, site = np.random.default_rng(0).integers(0, 4, (3, 90))
    names = np.array(["d", "b", "a", "c"])[site]
    for test in TESTS:
        first, second = (test(x, y, strata=labels, rng=0) for labels in (site, names))
        assert first.pvalue == pytest.approx(second.pvalue)


def test_a_screen_of_the_same_rows_in_any_order_is_the_same():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.poisson(1.5, (120, 6))).mask(rng.random((120, 6)) < 0.05)
    shuffled = bc.screen(table.sample(frac=1, random_state=0), rng=0)
    assert shuffled.pairs.equals(bc.screen(table, rng=0).pairs)


def test_rows_come_back_in_the_order_given():
    table = pd.DataFrame(
        np.random.default_rng(0).normal(size=(40, 2)), range(40, 0, -1), list("xy")
    )
    table.iloc[3, 0] = np.nan
    rows = report.rows_table(bc.explain(bc.max_bet(table["x"], table["y"]), "100-100"), table)
    kept = table.dropna()
    assert rows["row"].tolist() == [k for k in range(1, 41) if k != 4]
    assert rows["rank of y"].tolist() == kept["y"].rank().tolist()
    assert (rows["sign"] == rows["sign of x"] * rows["sign of y"]).all()


@pytest.mark.parametrize(
    ("test", "rounded"),
    [
        (lambda *g, **o: bc.beast(*g, n_resamples=199, **o), False),
        (lambda *g, **o: bc.adaptive_beast(*g, n_resamples=199, **o), False),
        (bc.max_bet, True),
    ],
)
def test_the_range_of_p_holds_other_seeds(test, rounded):
    inside, cautions = [], []
    for table in range(100, 106):
        g = np.random.default_rng(table)
        x = g.normal(size=128)
        y = 0.25 * x + g.normal(size=128)
        results = [test(x.round() if rounded else x, y, rng=seed) for seed in range(20)]
        pvalues, (low, high) = np.array([r.pvalue for r in results]), results[0].pvalue_range
        inside += list((low <= pvalues[1:]) & (pvalues[1:] <= high))
        if 3 <= (pvalues <= 0.05).sum() <= 17:
            cautions.append(results[0].seed_caution(0.05))
    assert np.mean(inside) >= 0.95 - margin(0.95, len(inside))
    assert cautions or not rounded
    assert all("Another seed could change the verdict" in caution for caution in cautions)


def test_the_reported_range_includes_the_noise_of_subsampling():
    g = np.random.default_rng(104)
    x = g.normal(size=128)
    result = bc.beast(x, 0.25 * x + g.normal(size=128), rng=0)
    low, high = result.pvalue_range
    assert low < 0.025 < 0.094 < high
    assert "Another seed" in str(result)
    assert "Another seed" in report.monte_carlo_sentence(result)


def test_clear_results_get_no_caution_on_the_seed():
    x, noise = np.random.default_rng(0).normal(size=(2, 128))
    strong = bc.beast(x, x + 0.3 * noise, rng=0)
    assert strong.pvalue_range == (0.001, 0.001)
    assert strong.seed_caution(0.001) is None
    assert bc.max_bet(x, 0.3 * x + noise).seed_caution(0.05) is None


RANKS = np.random.default_rng(0).permutation(40)


@pytest.mark.parametrize(
    "column",
    [
        pd.arrays.SparseArray(RANKS),
        pd.Series(pd.arrays.SparseArray(RANKS.astype(float), fill_value=0)),
        sparse.csr_array(RANKS[:, None]),
        pd.to_timedelta(RANKS, unit="ns"),
        pd.to_datetime(RANKS + 10**18, unit="ns"),
        RANKS + 2**60,
        RANKS.astype(np.uint64) + np.uint64(2**63),
        pd.Series(RANKS + 2**60, dtype=object),
        [int(rank) + 2**70 for rank in RANKS],
        [Decimal(2**60) + Decimal(int(rank)) / 10 for rank in RANKS],
    ],
    ids=lambda column: f"{type(column).__name__}-{getattr(column, 'dtype', '')}",
)
def test_no_type_ties_distinct_values(column):
    result = bc.max_bet(column, RANKS, rng=0)
    assert (result.statistic, result.notes) == (40, ())
    assert bc.explain(result, "110-110").text
    assert bc.other_tests(result, n_resamples=9, rng=0)["statistic"]["spearman"] == pytest.approx(1)
    if np.ndim(column) == 1:
        table = pd.DataFrame({"x": pd.Series(column), "y": RANKS})
        assert bc.screen(table, rng=0).pairs["spearman"][0] == pytest.approx(1)


def test_large_whole_numbers_stay_whole_beside_a_gap_and_in_words():
    result = bc.max_bet([None, *(int(rank) + 2**60 for rank in RANKS)], [0, *RANKS], depth=2)
    assert f"between {2**60 + 10:,} and {2**60 + 29:,}" in bc.explain(result, "11-11").text
    assert bc.other_tests(result, n_resamples=9, rng=0)["statistic"]["pearson"] == pytest.approx(1)


def test_printing_survives_a_narrow_encoding():
    code = """
import pandas as pd, beast_core as bc
table = pd.DataFrame({"IFN-\\u03b3": range(-20, 20), "y": [abs(k) for k in range(-20, 20)]})
result = bc.beast(table.iloc[:, 0], table["y"], rng=0)
print(result, bc.explain(result), bc.screen(table, rng=0), bc.read_table("\\u03b3;;y\\n1;;2\\n"))
"""
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, cwd=ROOT, check=True
    )
    assert all(part in done.stdout for part in (b"lambda = ", b"p <= 0.001", b"IFN-\\u03b3"))
