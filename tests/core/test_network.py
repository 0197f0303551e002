"""The sorting network counts what sorting each subsample does."""

import numpy as np
import pytest

import beast_core as bc


@pytest.mark.parametrize(("depth", "size"), [(1, 2), (2, 13), (3, 24), (3, 47), (4, 64)])
def test_it_gives_the_same_null(depth, size, monkeypatch):
    x, y = np.random.default_rng(size).normal(size=(2, 150))

    def null():
        options = {"depth": depth, "subsample_size": size, "n_subsamples": 255}
        return bc.beast(x, y, n_resamples=50, rng=0, **options).null_distribution

    quick = null()
    monkeypatch.setattr("beast_core._symmetry.network.suits", lambda *_: False)
    np.testing.assert_array_equal(quick, null())
