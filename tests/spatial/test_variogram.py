import gstools
import numpy as np
import pytest
from pytest import approx

from geosolar.spatial.drift import Sites
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.sphere import EARTH_RADIUS, distances, unit_vectors
from geosolar.spatial.station_set import StationSet
from geosolar.spatial.variogram import EXPONENTIAL, FAMILIES, Variogram, empirical
from geosolar.spatial.variogram_fit import _LOG_DRIFTS, VariogramFitter, log_likelihood

ON_EARTH = {"latlon": True, "geo_scale": EARTH_RADIUS, "var": 1.5, "nugget": 0.5, "rescale": 1}
#: Each with a scale of 2,000 km. GSTools' Matérn takes √ν·h/len_scale where we take h/scale.
PEERS = {
    "exponential": gstools.Exponential(len_scale=2000, **ON_EARTH),
    "spherical": gstools.Spherical(len_scale=2000, **ON_EARTH),
    "gaussian": gstools.Gaussian(len_scale=2000, **ON_EARTH),
    "matern": gstools.Matern(len_scale=2000 * 1.5**0.5, nu=1.5, **ON_EARTH),
}


def scattered(count, random):
    """Latitudes and longitudes."""
    return random.uniform([-30, -60], [0, -40], (count, 2)).T


def correlations(km, scale, nugget):
    return (1 - nugget) * np.exp(-km / scale) + nugget * np.eye(len(km))


def restricted_cost(values, correlation):
    """−2 log-likelihood of Harville (1974) about a constant, with each sill profiled out."""
    inverse = np.linalg.inv(correlation)
    residuals = values - inverse.sum(axis=0) @ values / inverse.sum()
    squares = (residuals * (inverse @ residuals)).sum(axis=0)
    volume = np.linalg.slogdet(correlation)[1] + np.log(inverse.sum())
    return ((len(values) - 1) * np.log(squares) + volume).sum()


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_equals_gstools(name):
    """The exponential is taken on arcs, and the others on chords, as Yadrenko's models are."""
    peer, ours = PEERS[name], Variogram(2000, 0.25, np.array([[2.0]]), FAMILIES[name])
    km = np.geomspace(1, 20_000, 60)
    expected = peer.variogram(km) if name == "exponential" else peer.vario_yadrenko(km)
    assert ours.semivariance(km) == approx(expected, abs=1e-9)
    practical = peer.len_scale if name == "spherical" else peer.percentile_scale(0.95)
    assert ours.range_km == approx(practical, rel=0.002)


@pytest.mark.parametrize("name", ["spherical", "gaussian", "matern"])
def test_kriging_on_chords_equals_gstools(name):
    random = np.random.default_rng(0)
    stations, targets, values = scattered(40, random), scattered(10, random), random.normal(size=40)
    expected = gstools.krige.Ordinary(PEERS[name], stations, values)(targets)
    variogram = Variogram(2000, 0.25, np.array([[2.0]]), FAMILIES[name])
    ones = np.ones((40, 1))
    system = Kriging(unit_vectors(*stations), values[:, None], ones, variogram, ones[:, 0])
    mean, variance = system.predict(unit_vectors(*targets), ones[:10])
    assert mean[:, 0] == approx(expected[0], abs=1e-6)
    assert 2 * variance == approx(expected[1], abs=1e-6)


def test_the_likelihood_is_harvilles_with_the_slopes_in_the_covariance():
    random = np.random.default_rng(0)
    values, terms = random.normal(size=(2, 30, 2))
    variances = random.uniform(0.5, 2, (3, 30))
    expected = [
        [restricted_cost(values, np.diag(own) + v * terms @ terms.T) for v in np.exp(_LOG_DRIFTS)]
        for own in variances
    ]
    ours = log_likelihood(values, np.column_stack([np.ones(30), terms]), variances)
    assert -2 * ours == approx(np.array(expected), abs=1e-5)


@pytest.mark.parametrize("scale", [100, 400])
def test_with_much_data_no_scale_beside_the_fitted_one_has_a_higher_likelihood(scale):
    random = np.random.default_rng(0)
    places = unit_vectors(*scattered(60, random))
    km = distances(places, places)
    fields = np.linalg.cholesky(correlations(km, scale, 0.1)) @ random.normal(size=(60, 40))
    shape = VariogramFitter(places, np.ones(60), EXPONENTIAL).fit(fields, np.ones((60, 1)))
    half, own, double = (
        restricted_cost(fields, correlations(km, factor * shape.range_km / 3, shape.nugget))
        for factor in (0.5, 1, 2)
    )
    assert own < min(half, double)


def test_auto_tells_a_smooth_field_from_a_rough_one():
    random = np.random.default_rng(0)
    sites = Sites(*scattered(100, random), np.zeros(100))
    km = distances(sites.places, sites.places)
    stations = StationSet(sites, np.ones(100), KrigingOptions("auto"))

    def chosen(correlation):
        field = np.linalg.cholesky(correlation + 0.002 * np.eye(100)) @ random.normal(size=(100, 8))
        return stations.fit(field).variogram.family.name

    assert chosen(np.exp(-((km / 520) ** 2))) == "gaussian"
    assert chosen(np.exp(-km / 600)) in ("exponential", "spherical")


def test_the_semivariance_of_noise_is_its_variance():
    random = np.random.default_rng(0)
    places, noise = unit_vectors(*scattered(600, random)), random.normal(5, 2, 600)
    _, semivariance = empirical(places, noise)
    assert np.median(semivariance) == approx(noise.var(), rel=0.05)
