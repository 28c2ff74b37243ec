import numpy as np
from pytest import approx

from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.spatial.variogram import VariogramFitter, empirical


def scattered(count, random):
    """Places, and a trend of a constant and the two coordinates."""
    latitude, longitude = random.uniform([-30, -60], [0, -40], (count, 2)).T
    trend = np.column_stack([np.ones(count), latitude, longitude])
    return unit_vectors(latitude, longitude), trend


def correlations(km, scale, nugget):
    return (1 - nugget) * np.exp(-km / scale) + nugget * np.eye(len(km))


def restricted_cost(values, trend, correlation):
    """−2 log-likelihood of Harville (1974), with the sill profiled out."""
    inverse = np.linalg.inv(correlation)
    normal = trend.T @ inverse @ trend
    residuals = values - trend @ np.linalg.solve(normal, trend.T @ inverse @ values)
    freedom = len(values) - trend.shape[1]
    volume = np.linalg.slogdet(correlation)[1] + np.linalg.slogdet(normal)[1]
    return freedom * np.log(residuals @ inverse @ residuals) + volume


def test_no_scale_beside_the_fitted_one_has_a_higher_restricted_likelihood():
    random = np.random.default_rng(0)
    places, trend = scattered(60, random)
    km = distances(places, places)
    fitter = VariogramFitter(places, trend, np.ones(60))
    fields = np.linalg.cholesky(correlations(km, 400, 0.1)) @ random.normal(size=(60, 20))
    gains = []
    for values in fields.T:
        fitted = fitter.fit(values[:, None])
        if fitted.nugget < 1 and 100 < fitted.scale_km < 1000:  # not at an end of the search
            half, own, double = (
                restricted_cost(values, trend, correlations(km, scale, fitted.nugget))
                for scale in fitted.scale_km * np.array([0.5, 1, 2])
            )
            gains.append(min(half, double) - own)
    assert len(gains) >= 5
    assert min(gains) > 0


def test_the_semivariance_of_noise_about_a_trend_is_its_variance():
    random = np.random.default_rng(0)
    places, trend = scattered(600, random)
    noise = random.normal(0, 2, 600)
    _, semivariance = empirical(places, trend @ [5, 1, -2] + noise, trend)
    assert np.median(semivariance) == approx(noise.var(), rel=0.05)
