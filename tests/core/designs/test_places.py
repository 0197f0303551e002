"""Sites in space: their neighbours, their coordinates, and a screen of them."""

import numpy as np
import pandas as pd
import pytest
from scipy import spatial

import beast_core as bc
from beast_core._adjustment.by_place import _RULES, _kriging, _nearest_earlier
from beast_core._adjustment.least_squares import Adjustment
from beast_core._batches import no_tick
from beast_core._sample.sites import as_points
from benchmarks.design_cases import fields


@pytest.fixture
def sites():
    """Two independent fields, and a third that follows the first."""
    rng = np.random.default_rng(0)
    (x, y), options = fields(0.3, 2, 0.3)(rng, 400)
    lon, lat = (20 * options["place"] - 10).T
    return pd.DataFrame({"lon": lon, "lat": lat, "x": x, "y": y, "z": x + rng.normal(0, 0.3, 400)})


def test_the_weights_solve_the_equations_of_ordinary_kriging():
    around = np.random.default_rng(0).normal(size=(20, 16, 2))
    around[0, 1] = around[0, 0]  # two neighbours in one place
    for neighbours, weights in zip(around, _kriging(around)[0], strict=True):
        sites = np.vstack([neighbours, [0, 0]])
        for (power, reach, nugget), found in zip(_RULES, weights.T, strict=True):
            covariance = np.exp(-((spatial.distance.cdist(sites, sites) / reach) ** power))
            system = np.ones((17, 17))
            system[:16, :16], system[16, 16] = covariance[:16, :16] + nugget * np.eye(16), 0
            wanted = np.linalg.solve(system, np.append(covariance[:16, 16], 1))[:16]
            assert found == pytest.approx(wanted, abs=1e-3)


def test_a_weighted_residual_is_that_of_weighted_least_squares():
    rng = np.random.default_rng(0)
    terms, y = rng.normal(size=(200, 4)), rng.normal(size=200)
    root, design = np.exp(2 * terms[:, 0]), np.column_stack([np.ones(200), terms])
    slopes = np.linalg.lstsq(design * root[:, None], y * root)[0]
    found = Adjustment.of_mean(200).extended(terms).weighted_residual(y, root**2)
    assert found == pytest.approx(y - design @ slopes)


def test_a_site_s_past_is_its_nearest_earlier_sites():
    points = np.random.default_rng(0).random((500, 2))
    distances = spatial.distance.cdist(points, points)
    nearest = _nearest_earlier(points, no_tick)
    for site in range(16, 500):
        assert nearest[site].tolist() == np.argsort(distances[site, :site])[:16].tolist()


def test_longitude_wraps():
    longitude, latitude = (
        pd.Series([179.9, -179.9, 0], name="lon"),
        pd.Series([0.0] * 3, name="lat"),
    )
    near, far, _ = spatial.distance.pdist(as_points([longitude, latitude]))
    assert (near, far) == pytest.approx([np.radians(0.2), 2], rel=1e-3)


def test_a_screen_finds_only_what_holds_beyond_the_place(sites):
    assert bc.screen(sites[["x", "y", "z"]], rng=0).n_significant == 3
    result = bc.screen(sites, place=["lon", "lat"], rng=0)
    assert result.pairs.query("significant")[["x", "y"]].to_numpy().tolist() == [["x", "z"]]
    assert "beyond place" in result.verdict()


@pytest.mark.parametrize(
    ("place", "message"),
    [
        (lambda t: t[["lon"]], "two or three coordinates, not 1"),
        (lambda t: t[["lon", "lat"]] * 10, "“lat” must lie between −90 and 90 degrees"),
        (lambda t: t[["lon", "lat"]].replace(t["lon"][0], -999), "“lon”.* holds −999"),
        (lambda t: t[["lon", "lat"]].replace(t["lon"][0], np.inf), "needs finite numbers"),
        (lambda t: t[["lon", "lat"]] * 0, "All rows have the same"),
        (lambda t: {"east": t["x"], "north": t["lat"]}, "“x” only tells the place"),
    ],
)
def test_impossible_places(sites, place, message):
    with pytest.raises(bc.InputError, match=message):
        bc.beast(sites["x"], sites["y"], place=place(sites))


def test_a_few_sites_are_refused(sites):
    few = sites.head(20)
    with pytest.raises(bc.InputError, match="at least 30 rows, and there are 20"):
        bc.beast(few["x"], few["y"], place=few[["lon", "lat"]])
