"""The shortcuts that make the distance tests fast enough to simulate, against plain formulas."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import digamma

from beast_core._batches import no_progress, stream
from beast_core._design.design import Design
from beast_core._other_tests import distances
from beast_core._other_tests.outcome import Options


def plain_information(x, y, design):
    n = len(x)
    jitter = stream(design.sample.fingerprint, *b"jitter").uniform(0, 0.5, (len(design.ranks), n))
    places = np.array([r.rank + j[r.rank] for r, j in zip(design.ranks, jitter, strict=True)]).T
    a, b = (cdist(part, part, "chebyshev") for part in np.hsplit(places, [x.shape[1]]))

    def statistic(rows):
        moved = b[np.ix_(rows, rows)]
        reach = np.sort(np.maximum(a, moved))[:, [5]]
        counts = [(d < reach).sum(axis=1) for d in (a, moved)]
        return digamma(5) + digamma(n) - digamma(counts).sum(axis=0).mean()

    return statistic


def plain_correlation(x, y, design):
    centring = np.eye(len(x)) - 1 / len(x)
    a, b = (centring @ cdist(v / v.std(axis=0), v / v.std(axis=0)) @ centring for v in (x, y))
    scale = np.linalg.norm(a) * np.linalg.norm(b)
    return lambda rows: np.sqrt((a * b[np.ix_(rows, rows)]).sum() / scale)


@pytest.mark.parametrize(
    ("n", "columns"), [(8, (1, 1)), (150, (1, 1)), (200, (2, 1)), (90, (2, 2))]
)
@pytest.mark.parametrize(
    ("fast", "plain"),
    [
        (distances.mutual_information, plain_information),
        (distances.distance_correlation, plain_correlation),
    ],
)
def test_statistic_and_null(fast, plain, n, columns):
    rng = np.random.default_rng(0)
    # Predictors that nearly repeat each other defeat the short list of likely neighbours.
    x = rng.normal(size=(n, 1)) + rng.normal(0, 0.05, (n, columns[0]))
    y = x[:, :1] ** 2 + rng.normal(size=(n, columns[1]))
    design = Design.of((x, y), 3, rng)
    x, y = x[design.sample.rows], y[design.sample.rows]
    outcome, statistic = fast(design, Options(3, 10, 0, no_progress)), plain(x, y, design)
    permutations = design.sampler.permutations(stream(0, 0), 10)[-1]
    assert outcome.statistic == pytest.approx(statistic(np.arange(n)))
    assert outcome.null_distribution == pytest.approx(list(map(statistic, permutations)))
