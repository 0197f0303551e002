"""The fast code against the naive version."""

import itertools

import numpy as np
import pytest
from scipy import stats
from threadpoolctl import threadpool_info, threadpool_limits

import beast_core as bc
from beast_core import _batches
from beast_core._batches import no_tick
from beast_core._sample.ranks import break_ties, count_smaller
from beast_core._symmetry import signs
from beast_core._symmetry.subsampled import draw_subsamples, draws
from tests import naive

HYPOTHESES = [(1, 1), (2, 1), (1, 2), (2, 2), (1, 1, 1), (2, 1, 1), (1,), (2,)]


def make(group_sizes, n, seed=0):
    rng = np.random.default_rng(seed)
    data = stats.norm.cdf(rng.normal(size=(n, sum(group_sizes))) + rng.normal(size=(n, 1)))
    options = {"cdf": "uniform"} if len(group_sizes) == 1 else {}
    return data, np.split(data, np.cumsum(group_sizes)[:-1], axis=1), options


@pytest.mark.parametrize("group_sizes", HYPOTHESES)
def test_symmetry_statistics(group_sizes):
    data, groups, options = make(group_sizes, 21)
    table = bc.symmetry_statistics(*groups, depth=2, **options)
    means = naive.mean_signs(data, 2, known=bool(options))
    assert table["S"].to_dict() == {x: round(21 * mean) for x, mean in means.items() if "1" in x}
    tested = table[table["tested"]]
    expected = naive.centred(means, group_sizes, 2)
    assert (tested["Z"] / np.sqrt(21)).to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("group_sizes", HYPOTHESES)
def test_random_form(group_sizes):
    data, groups, options = make(group_sizes, 21)
    settings = {"depth": 2, "threshold": 0.05, "n_subsamples": 5, "subsample_size": 9}
    result = bc.beast(*groups, n_resamples=9, rng=0, **settings, **options)
    subsamples, known = result.subsamples, bool(options)
    assert [len(set(rows)) for rows in subsamples] == [9] * 5
    hard = naive.centred(naive.mean_signs(data, 2, known), group_sizes, 2)
    soft = naive.centred(naive.subsample_means(data, subsamples, 2, known), group_sizes, 2)
    assert result.statistic == pytest.approx(naive.statistic(hard, soft, 0.05))
    assert result.interactions["term"].sum() == pytest.approx(result.statistic)
    assert result.interactions["term"].max() == result.interactions["term"][str(result.interaction)]

    votes = dict.fromkeys(hard, 0)
    for rows in subsamples:
        means = naive.centred(naive.mean_signs(data[rows], 2, known), group_sizes, 2)
        winners = [x for x in means if np.isclose(abs(means[x]), max(map(abs, means.values())))]
        votes |= {x: votes[x] + 1 / len(winners) / 5 for x in winners}
    assert result.interactions["votes"].to_dict() == pytest.approx(votes)


@pytest.mark.parametrize("group_sizes", [(1, 1), (1, 2), (2, 2), (1, 1, 1)])
def test_a_resample_is_the_statistic_of_permuted_data(group_sizes):
    data, groups, _ = make(group_sizes, 13)
    symmetry = bc.max_bet(*groups, depth=2)._symmetry
    data = data[symmetry.design.sample.rows]
    subsamples = draw_subsamples(np.random.default_rng(1), 13, 3, 6, no_tick)
    source = draws(symmetry.design, 2, subsamples).source(no_tick)
    drawn = source.draw(np.random.default_rng(2), 2, no_tick)
    moves = symmetry.design.sampler.permutations(np.random.default_rng(2), 2)
    for k in range(2):
        columns = [c if m is None else c[m[k]] for c, m in zip(data.T, moves, strict=True)]
        permuted = np.column_stack(columns)
        wanted = naive.mean_signs(permuted, 2), naive.subsample_means(permuted, subsamples, 2)
        for layer, means in zip(drawn, wanted, strict=True):
            values = list(naive.centred(means, group_sizes, 2).values())
            assert layer[k, symmetry.tested] == pytest.approx(values)


@pytest.mark.parametrize(("n", "size", "depth"), [(9, 4, 2), (10, 5, 2), (11, 8, 3), (8, 8, 3)])
def test_expected_signs_by_brute_force(n, size, depth):
    blocks = signs.make_blocks(break_ties(np.arange(n), np.random.default_rng(0)), depth)
    masks = naive.all_labels(1, depth)
    wanted = [[naive.expected_sign(rank, n, size, mask) for mask in masks] for rank in range(n)]
    assert signs.expected_signs(blocks, depth, size) == pytest.approx(np.array(wanted))


def test_tied_rows_share_their_average_sign():
    ranks = break_ties(
        count_smaller(np.array([0, 0, 0, 1, 2, 2, 2, 2, 3])), np.random.default_rng(0)
    )
    table = signs.expected_signs(signs.make_blocks(ranks, 2), 2, 4)
    for row, block in zip(table, [range(3), [3], range(4, 8), [8]], strict=True):
        each = [[naive.expected_sign(k, 9, 4, m) for m in naive.all_labels(1, 2)] for k in block]
        assert row == pytest.approx(np.mean(each, axis=0))


@pytest.mark.parametrize("group_sizes", [(1, 1), (2, 1), (2, 2), (1, 1, 1)])
def test_smoothed_form(group_sizes):
    data, groups, _ = make(group_sizes, 11)
    result = bc.beast(*groups, depth=2, subsample_size=4, subsampling="smoothed", rng=0)
    each = itertools.product(range(11), naive.all_labels(1, 2))
    expected = {(rank, mask): naive.expected_sign(rank, 11, 4, mask) for rank, mask in each}
    ranks = data.argsort(axis=0).argsort(axis=0)
    products = {
        x: np.mean(
            [np.prod([expected[k] for k in zip(r, x.split("-"), strict=True)]) for r in ranks]
        )
        for x in naive.all_labels(data.shape[1], 2)
    }
    hard, soft = (naive.centred(m, group_sizes, 2) for m in (naive.mean_signs(data, 2), products))
    assert result.statistic == pytest.approx(naive.statistic(hard, soft, result.threshold))


def test_the_grid_of_long_tables_changes_next_to_nothing(monkeypatch):
    _, groups, _ = make((1, 1), 100_003)
    on_grid = bc.beast(*groups, n_resamples=9, rng=0)
    monkeypatch.setattr(signs, "_MAX_BLOCKS", 2**17)
    exact = bc.beast(*groups, n_resamples=9, rng=0)
    assert on_grid.statistic == pytest.approx(exact.statistic, rel=1e-5)
    assert on_grid.interactions["S"].equals(exact.interactions["S"])


@pytest.mark.parametrize("n", [21, 24])
def test_exact_max_bet_by_enumeration(n):
    data, groups, _ = make((1, 1), n)
    result = bc.max_bet(*groups, depth=2)
    for label, row in result.interactions.iterrows():
        parts = zip(data.T.tolist(), label.split("-"), strict=True)
        a, b = (np.array([naive.sign(v, mask) for v in naive.levels(c, 2)]) for c, mask in parts)
        both = np.arange(n + 1)
        chances = stats.hypergeom.pmf(both, n, (a > 0).sum(), (b > 0).sum())
        sums = n - 2 * ((a > 0).sum() - both) - 2 * ((b > 0).sum() - both)
        tail = chances[np.abs(sums) >= abs(a @ b)].sum()
        assert row["adjusted_pvalue"] == pytest.approx(min(1, 9 * tail))


def test_exact_uniformity_is_the_binomial_test():
    result = bc.max_bet(np.random.default_rng(0).beta(2, 1.3, 101), cdf="uniform", depth=2)
    wanted = 3 * stats.binomtest(int(101 + result.statistic) // 2, 101).pvalue
    assert result.pvalue == pytest.approx(wanted)


def test_another_threshold_equals_a_fresh_run():
    _, groups, _ = make((1, 1), 60)
    again = bc.beast(*groups, rng=0).with_threshold(0.2)
    fresh = bc.beast(*groups, threshold=0.2, rng=0)
    assert (again.statistic, again.pvalue) == (fresh.statistic, fresh.pvalue)
    assert again.null_distribution == pytest.approx(fresh.null_distribution)


def test_the_thread_count_changes_nothing(monkeypatch):
    _, groups, _ = make((1, 1), 600)
    nulls = []
    for threads in (1, 3):
        monkeypatch.setattr(_batches, "thread_count", lambda threads=threads: threads)
        nulls.append(bc.beast(*groups, rng=0).null_distribution)
    assert np.array_equal(*nulls)


@pytest.mark.parametrize("design", ["adjust", "time", "cluster", "place"])
def test_passes_side_by_side_change_nothing(monkeypatch, design):
    x, y, z, u = np.random.default_rng(0).normal(size=(4, 600))
    given = {"adjust": z, "time": np.arange(600), "cluster": np.arange(600) // 5}
    options = {design: given.get(design, np.column_stack([z, u]))}
    plain = bc.beast(x + np.sin(4 * z), y + np.sin(4 * z), rng=0, **options)
    monkeypatch.setattr(_batches, "_LONG_TABLE", 0)
    monkeypatch.setattr(_batches, "thread_count", lambda: 2)
    threaded = bc.beast(x + np.sin(4 * z), y + np.sin(4 * z), rng=0, **options)
    assert threaded.null_distribution == pytest.approx(plain.null_distribution)
    assert threaded.statistic == pytest.approx(plain.statistic)


def test_blas_gets_its_threads_back():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2, "blas"):
        before = threads()
        with _batches.one_blas_thread:
            bc.beast(range(16), range(16), rng=0)
            assert threads() <= {1}
        assert threads() == before
