"""The screen's numbers, against the single-pair tests, SciPy and plain counting."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beast_core as bc
from beast_core._batches import no_tick
from beast_core._screening import all_at_once, pvalues
from beast_core._screening import screen as screening
from beast_core._screening.columns import rank_columns
from beast_core._screening.held import Held
from beast_core._screening.products import Block, Products, Signs


def related(rows, seed=0):
    rng = np.random.default_rng(seed)
    u, e = rng.uniform(-1, 1, rows), rng.normal(size=(4, rows))
    columns = {"u": u, "line": u + e[0], "bowl": u**2 + 0.2 * e[1], "fan": u * e[2], "noise": e[3]}
    return pd.DataFrame(columns)


def with_gaps(frame, share, seed=0):
    return frame.mask(np.random.default_rng(seed).random(frame.shape) < share)


@pytest.mark.parametrize(
    ("rows", "depth"), [(64, 1), (96, 2), (817, 2), (3_008, 2), (256, 3), (128, 4)]
)
def test_statistic_and_z_are_those_of_the_smoothed_beast(rows, depth):
    frame = related(rows)
    columns, signs = (
        rank_columns(frame, Held.in_strata(np.array([rows])), depth, no_tick),
        Signs.of(rows, depth),
    )
    places = Block.of(columns, np.arange(5), signs.steps).places
    statistics = Products(signs, places, places, gaps=False).statistic
    # Beyond the null table's 1,024 rows Z is shrunk a little, before λ is taken off.
    shrink = (1 + 12 * max(1 / 1_024 - 1 / rows, 0)) ** -0.5
    rounding = 0.01 if rows <= 1_024 else 0.02  # neighbouring rows then share an expected sign
    threshold = np.sqrt(2 * depth * np.log(2) / (8 * rows)) / shrink
    options = {"depth": depth, "threshold": threshold, "subsampling": "smoothed", "n_resamples": 1}
    for pair in bc.screen(frame, depth=depth, rng=0).pairs.itertuples():
        single = bc.beast(frame[pair.x], frame[pair.y], **options)
        expected = shrink * np.sqrt(rows) * single.statistic
        statistic = statistics[frame.columns.get_loc(pair.x), frame.columns.get_loc(pair.y)]
        assert statistic == pytest.approx(expected, rel=0.01, abs=rounding)
        explanation = bc.explain(single, pair.interaction)
        assert pytest.approx(explanation.Z, abs=1e-4) == pair.Z
        assert pair.pattern == explanation.pattern
        if pair.significant:
            assert pair.interaction == str(single.interaction)


def test_p_value_is_the_permutation_test_s_over_the_table_s_weight():
    frame = related(128, seed=3)
    moderate = bc.screen(frame, rng=0).pairs.query("0.01 < pvalue < 0.9")
    assert len(moderate) >= 3
    for pair in moderate.itertuples():
        options = {"depth": 2, "subsampling": "smoothed", "n_resamples": 9_999, "rng": 0}
        single = bc.beast(frame[pair.x], frame[pair.y], **options).pvalue
        assert 0.9 * pair.pvalue == pytest.approx(single, abs=4 * np.sqrt(single / 9_999))


@pytest.mark.parametrize("rows", [200, 2_500])
def test_pairs_with_gaps_use_the_rows_that_they_share(rows):
    frame = with_gaps(related(rows), 0.2)
    levels = np.ceil(frame.rank() * 4 / frame.count()) - 1
    first, second = 2 * (levels // 2) - 1, 2 * (levels % 2) - 1
    signs = {"10": first, "01": second, "11": first * second}
    for pair in bc.screen(frame, rng=0).pairs.itertuples():
        a, b = pair.interaction.split("-")
        shared = pd.concat([signs[a][pair.x], signs[b][pair.y]], axis=1).dropna()
        assert pair.n == len(shared)
        assert pytest.approx(np.sqrt(pair.n) * shared.corr().iloc[0, 1]) == pair.Z


@pytest.mark.parametrize("missing", [0, 0.3])
def test_spearman_is_exact_with_ties(missing):
    frame = with_gaps(related(1_500).round(1), missing)
    expected = frame.corr("spearman")
    for pair in bc.screen(frame, rng=0).pairs.itertuples():
        assert pair.spearman == pytest.approx(expected[pair.x][pair.y])


def test_spearman_beyond_the_reranked_pairs_uses_each_column_s_own_ranks(monkeypatch):
    monkeypatch.setattr(all_at_once, "_RERANKED_PAIRS", 0)
    frame = with_gaps(related(817).round(1), 0.05)
    of_ranks, exact = frame.rank().corr(), frame.corr("spearman")
    for pair in bc.screen(frame, rng=0).pairs.itertuples():
        assert pair.spearman == pytest.approx(of_ranks[pair.x][pair.y])
        assert pair.spearman == pytest.approx(exact[pair.x][pair.y], abs=0.005)


@pytest.mark.parametrize(("n", "a", "b"), [(8, 4, 4), (21, 11, 10), (90, 7, 60), (817, 409, 380)])
def test_tail_bound_is_never_below_the_exact_tail_and_tight_far_out(n, a, b):
    k = np.arange(max(0, a + b - n), min(a, b) + 1)
    upper, lower = stats.hypergeom.sf(k - 1, n, a, b), stats.hypergeom.cdf(k, n, a, b)
    exact = 2 * np.where(k * n >= a * b, upper, lower)
    sums = (4.0 * k + n - 2 * a - 2 * b, 2.0 * a - n, 2.0 * b - n)
    bound = np.exp(pvalues.log_two_sided(np.full(len(k), n), *sums))
    assert (bound >= exact * (1 - 1e-9)).all()
    assert (bound <= 1.06 * exact)[exact < 1e-4].all()


def test_far_tail_is_max_bet_s_over_its_weight():
    frame = related(400)[["u", "bowl"]]
    exact = bc.max_bet(frame["u"], frame["bowl"], depth=2).pvalue
    assert exact < 1e-20
    assert 10 * exact <= bc.screen(frame, rng=0).pairs["pvalue"][0] <= 10.3 * exact


def test_p_value_never_underflows_and_the_stronger_pair_still_leads():
    rng = np.random.default_rng(0)
    u, v, e = rng.normal(size=(3, 5_000))
    pairs = bc.screen(np.column_stack([u, u + 0.3 * e, v, -v]), rng=0).pairs
    assert pairs[["x", "y"]].head(2).to_numpy().tolist() == [[2, 3], [0, 1]]
    assert 0 < pairs["pvalue"][0] == pairs["pvalue"][1] < 1e-300


def test_q_values_are_benjamini_and_hochberg_s():
    noise = pd.DataFrame(np.random.default_rng(1).normal(size=(100, 30)))
    pairs = bc.screen(with_gaps(related(100).join(noise), 0.1), rng=0).pairs
    assert pairs["pvalue"].is_monotonic_increasing
    np.testing.assert_allclose(pairs["qvalue"], stats.false_discovery_control(pairs["pvalue"]))


@pytest.mark.parametrize("kept", [7, 40_000])
def test_only_the_best_are_kept_with_q_values_over_all(monkeypatch, kept):
    # So few rows make many pairs equal, which puts the cut among equals.
    values = np.random.default_rng(0).normal(size=(12, 600))
    values[:, 300:320] = values[:, :20]
    whole = bc.screen(values, fdr=0.9, rng=0)
    monkeypatch.setattr(screening, "MAX_KEPT", kept)
    best = bc.screen(values, fdr=0.9, rng=0)
    pd.testing.assert_frame_equal(best.pairs, whole.pairs.head(kept), check_exact=True)
    assert len(whole.pairs.drop_duplicates(["x", "y"])) == best.n_pairs == 179_700
    assert best.n_significant == whole.pairs["significant"].sum() > 7
    assert f"best {kept:,} of 179,700 pairs" in best.notes[-1]
