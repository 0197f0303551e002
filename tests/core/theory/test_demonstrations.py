"""What the lessons compute, and the claims that their text makes about it."""

import numpy as np
import pytest

import beast_core as bc
from beast_core.theory import _comparison as comparison
from beast_core.theory import _walkthrough as walkthrough
from beast_core.theory._shapes import SHAPES, draw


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
    walk = walkthrough.Walkthrough(shape)
    result = walk.test(19)
    assert walk.statistic(walkthrough.THRESHOLD) == pytest.approx(result.statistic)
    assert walk.statistic(0.1) == pytest.approx(result.with_threshold(0.1).statistic)


@pytest.mark.parametrize("shape", SHAPES)
def test_only_fresh_ranks_make_fine_patterns_fade(shape):
    walk = walkthrough.Walkthrough(shape)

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
    sums = [each.signs(points.strongest(2)).sum() for each in points.shuffles(1_000)]
    assert abs(np.mean(sums)) < 2
    assert np.std(sums) == pytest.approx(16, rel=0.1)


def test_the_blind_spots_are_real():
    trend, circle = (comparison.powers(shape, comparison.NOISE) for shape in ("normal", "circle"))
    assert trend["spearman"] > 0.9 > 0.5 > trend["chi_square"]
    assert circle["spearman"] < 0.05 < circle["distance_correlation"] < 0.4
    assert circle["chi_square"] > 0.85
    assert all(max(found.values()) == found["oracle"] for found in (trend, circle))


def test_pure_noise_is_found_no_more_often_than_the_level():
    assert max(comparison.powers("noise", 0.0).values()) < 0.05 + 3 * (0.05 / 1000) ** 0.5
