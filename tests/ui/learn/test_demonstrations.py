"""What the lessons compute, and the claims that their text makes about it."""

import numpy as np
import pytest
from scipy import stats

import beast_core as bc
from beast_core import theory
from beast_ui.learn.maths import comparison, walkthrough
from beast_ui.learn.maths.order import masks_in_order, simplest_first
from beast_ui.learn.maths.shapes import SHAPES, Cloud, draw, population


@pytest.mark.parametrize("shape", SHAPES)
def test_a_sample_has_the_library_s_statistics(shape):
    points = draw(shape)
    result, symmetry = bc.max_bet(points.x, points.y), points.symmetry(3)
    for label, total in result.interactions["S"].items():
        interaction = bc.Interaction.from_label(label)
        assert symmetry[interaction.masks] == points.signs(interaction).sum() == total
    assert abs(symmetry[points.strongest(3).masks]) == result.statistic


@pytest.mark.parametrize("shape", SHAPES)
def test_the_stages_add_up_to_the_real_test(shape):
    walk = walkthrough.Walkthrough(draw(shape, n=128), 19)

    def statistic(threshold):
        whole, average = (table[1:, 1:] for table in walk.shrunk(threshold))
        return (whole * average).sum() / np.linalg.norm(whole)

    assert statistic(theory.default_threshold(128, 2, 3)) == pytest.approx(walk.result.statistic)
    assert statistic(0.1) == pytest.approx(walk.result.with_threshold(0.1).statistic)


@pytest.mark.parametrize("shape", SHAPES)
def test_only_fresh_ranks_make_fine_patterns_fade(shape):
    walk = walkthrough.Walkthrough(draw(shape, n=128), 19)

    def kept(average, part):
        return (average * walk.whole)[part].sum() / (walk.whole**2)[part].sum()

    broad, fine = np.s_[2::2, 2::2], np.s_[1::2, 1::2]
    old = np.mean([walk.with_old_ranks(k) for k in range(128)], axis=0)
    assert kept(old, fine) == pytest.approx(1, abs=0.2)
    assert kept(walk.average(), fine) < 0.5 < kept(walk.average(), broad)


def test_the_simulated_covariance_nears_the_formula():
    formula, simulated = walkthrough.covariances(draw("circle", n=128).cells(2), 24, 2_000)
    assert formula.shape == (9, 9)
    assert (formula - simulated).abs().max(axis=None) < 0.12 * formula.max(axis=None)


def test_shuffles_spread_by_the_root_of_n():
    points = draw("circle")
    sums = points.shuffles(1_000).signs(points.strongest(2)).sum(axis=1)
    assert abs(np.mean(sums)) < 2
    assert np.std(sums) == pytest.approx(16, rel=0.1)


def test_more_shuffles_begin_with_the_earlier_ones():
    points = draw("circle")
    assert (points.shuffles(100).y[:3] == points.shuffles(3).y).all()


def test_the_usual_statistics_are_the_real_ones():
    x, error = np.random.default_rng(0).normal(size=(2, 256))
    y = x + x**2 + error
    u, v = ((2 * stats.rankdata(values) - 1) / 256 - 1 for values in (x, y))
    a, b = np.abs(u[:, None] - u), np.abs(v[:, None] - v)
    covariance = (a * b).mean() + a.mean() * b.mean() - 2 * (a.mean(axis=0) * b.mean(axis=0)).mean()
    rho = stats.spearmanr(x, y).statistic
    for test, value in (("spearman", rho**2 / 9), ("distance_correlation", covariance)):
        assert comparison.by_depth(test, Cloud(x, y), 2)[1] == pytest.approx([256 * value] * 2)


@pytest.mark.parametrize("test", comparison.TESTS)
def test_weights_of_lie_where_their_interactions_do(test):
    symmetry = draw("parabolic").symmetry(3)
    weights, drawn = theory.weight_matrix(test, symmetry), comparison.weights_of(test, symmetry)
    for label in weights.index:
        x, y = bc.Interaction.from_label(label).masks
        assert drawn[x - 1, y - 1] == weights.loc[label, label]


def test_interactions_run_from_simple_to_fine():
    labels = " ".join(map(str, simplest_first(2)))
    assert labels == "10-10 11-10 10-11 11-11 10-01 01-10 11-01 01-11 01-01"


def test_the_blind_spots_are_real():
    trend, circle = (comparison.powers(shape, comparison.NOISE) for shape in ("normal", "circle"))
    assert trend["spearman"] > 0.9 > 0.5 > trend["chi_square"]
    assert circle["spearman"] < 0.05 < circle["distance_correlation"] < 0.4
    assert circle["chi_square"] > 0.85
    assert all(max(found.values()) == found["oracle"] for found in (trend, circle))


def test_pure_noise_is_found_no_more_often_than_the_level():
    assert max(comparison.powers("noise", 0.0).values()) < 0.05 + 3 * (0.05 / 1000) ** 0.5


@pytest.mark.parametrize("n", [128, 256])
@pytest.mark.parametrize("shape", SHAPES)
def test_no_sample_teaches_a_pattern_that_its_shape_lacks(shape, n):
    truth = n * theory.cells_to_symmetry(population(shape, 3))
    strays = np.abs(draw(shape, n=n).symmetry(3) - truth) / n**0.5
    assert strays[::2, ::2].max() < 2  # the nine of depth 2
    assert strays.max() < 3


def test_the_shapes_answer_to_the_patterns_that_the_text_names():
    named = {"normal": "10-10", "parabolic": "11-10", "circle": "11-11"}
    assert {shape: str(draw(shape).strongest(2)) for shape in named} == named
    assert all(abs(draw(shape).copula.correlation) < 0.06 for shape in ("circle", "noise"))


def test_the_map_s_axes_run_from_broad_to_fine():
    assert [f"{mask:03b}" for mask in np.take(masks_in_order(3), [1, 2, 3, 7])] == [
        "100", "110", "010", "001",
    ]  # fmt: skip


def test_max_bet_pays_for_at_most_49_tries():
    points = draw("normal", 1.0)
    result = bc.max_bet(points.x, points.y)
    both = (256 + result.statistic) / 4  # points with +1 from both variables
    assert result.pvalue <= 49 * 2 * stats.hypergeom.sf(both - 1, 256, 128, 128) * (1 + 1e-9)


def test_38_percent_of_pure_noise_survives_the_threshold():
    noise = Cloud(*np.random.default_rng(0).normal(size=(2, 1_000, 128)))
    survives = np.abs(noise.symmetry(3)[:, 1:, 1:]) / 128 > theory.default_threshold(128, 2, 3)
    assert survives.mean() == pytest.approx(0.38, abs=0.01)
