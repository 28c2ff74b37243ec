import gstools
import numpy as np
import pytest
from pykrige.ok import OrdinaryKriging
from pytest import approx

from geosolar.spatial.drift import Drift, Sites
from geosolar.spatial.geography import coast_distance, elevation
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.papers_kriging import fit_classic
from geosolar.spatial.sphere import EARTH_RADIUS, KM_PER_DEGREE, distances, unit_vectors
from geosolar.spatial.station_set import StationSet, withheld
from geosolar.spatial.variogram import Variogram

RANDOM = np.random.default_rng(0)
LAT, LON, Z, DRIFT = RANDOM.uniform([-30, -60, 0, 0], [0, -40, 1, 2], (150, 4)).T
TO_LAT, TO_LON, TO_DRIFT = RANDOM.uniform([-30, -60, 0], [0, -40, 2], (40, 3)).T
PLACES, TARGETS = unit_vectors(LAT, LON), unit_vectors(TO_LAT, TO_LON)
VARIOGRAM = Variogram(600, 0.25, np.array([[2.0]]))
TREND, ONES = np.column_stack([np.ones(150), DRIFT]), np.ones(150)


def test_a_quarter_of_the_equator():
    assert distances(unit_vectors([0], [0]), unit_vectors([0], [90]))[0, 0] == approx(
        np.pi * 6371 / 2
    )


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-6), (np.float32, 1e-4)])
def test_ordinary_kriging_equals_pykrige(dtype, tolerance):
    parameters = {"psill": 1.5, "nugget": 0.5, "range": 3 * 600 / KM_PER_DEGREE}
    peer = OrdinaryKriging(LON, LAT, Z, "exponential", parameters, coordinates_type="geographic")
    expected = peer.execute("points", TO_LON, TO_LAT)
    system = Kriging(PLACES, Z[:, None], ONES[:, None], VARIOGRAM, ONES)
    mean, variance = system.predict(TARGETS, np.ones((40, 1)), dtype=dtype)
    assert mean[:, 0] == approx(np.asarray(expected[0]), abs=tolerance)
    assert 2 * variance == approx(np.asarray(expected[1]), abs=tolerance)


def test_drift_and_station_errors_equal_gstools():
    class OnTheSphere(gstools.CovModel):
        def correlation(self, chord):  # GSTools measures through the Earth
            return np.exp(-2 * EARTH_RADIUS * np.arcsin(np.abs(chord) / (2 * EARTH_RADIUS)) / 600)

    noise = np.random.default_rng(1).uniform(0.5, 3, 150)
    model = OnTheSphere(latlon=True, geo_scale=EARTH_RADIUS, var=1.5, nugget=0.5)
    peer = gstools.krige.ExtDrift(model, (LAT, LON), Z, DRIFT, cond_err=0.5 * noise)
    expected = peer((TO_LAT, TO_LON), ext_drift=TO_DRIFT)
    system = Kriging(PLACES, Z[:, None], TREND, VARIOGRAM, noise)
    mean, variance = system.predict(TARGETS, np.column_stack([np.ones(40), TO_DRIFT]))
    assert mean[:, 0] == approx(expected[0], abs=1e-6)
    assert 2 * variance == approx(expected[1], abs=1e-6)


@pytest.mark.parametrize("groups", [np.arange(150), np.arange(150) // 7])
def test_closed_form_equals_refitting(groups):
    values = Z[:, None].copy()
    values[5] = np.nan  # a station with no value of its own is predicted all the same
    closed = withheld(Sites(LAT, LON, DRIFT), values, TREND, VARIOGRAM, ONES, groups)
    for group in (0, 5, 20):
        out = groups == group
        rest = ~out & np.isfinite(values[:, 0])
        refit = Kriging(PLACES[rest], values[rest], TREND[rest], VARIOGRAM, ONES[rest])
        assert closed[out] == approx(refit.predict(PLACES[out], TREND[out])[0], abs=1e-7)


def test_the_classic_variogram_is_pykriges_own():
    field = np.sin(LAT / 4) + 0.5 * Z
    classic = fit_classic(Sites(LAT, LON, DRIFT), field, KrigingOptions())
    ours = Kriging(PLACES, field[:, None], ONES[:, None], classic.variogram, ONES).predict(
        TARGETS, np.ones((40, 1))
    )
    theirs = classic.predict(Sites(TO_LAT, TO_LON, TO_DRIFT))
    assert ours[0] == approx(theirs[0], abs=1e-5) and ours[1] == approx(theirs[1], abs=1e-5)


def test_two_stations_at_one_place_are_averaged():
    places = unit_vectors([-10, -10], [-50, -50])
    system = Kriging(places, np.array([[1.0], [3.0]]), np.ones((2, 1)), VARIOGRAM, np.ones(2))
    assert system.predict(places[:1], np.ones((1, 1)))[0] == approx(2)


def test_a_shrunk_slope_is_a_term_of_the_covariance():
    """Ordinary kriging by its textbook system, with a slope of variance v as v·x·xᵀ."""
    shrunk = Variogram(600, 0.25, np.eye(1), drift=(0.01,))
    between = 0.75 * np.exp(-distances(PLACES, PLACES) / 600) + 0.25 * np.eye(150)
    to_targets = 0.75 * np.exp(-distances(PLACES, TARGETS) / 600)
    left = np.block([[between + 0.01 * np.outer(DRIFT, DRIFT), ONES[:, None]], [ONES, 0]])
    right = np.vstack([to_targets + 0.01 * np.outer(DRIFT, TO_DRIFT), np.ones(40)])
    weights = np.linalg.solve(left, right)

    system = Kriging(PLACES, (Z + DRIFT)[:, None], TREND, shrunk, ONES)
    mean, variance = system.predict(TARGETS, np.column_stack([np.ones(40), TO_DRIFT]))
    assert mean[:, 0] == approx((Z + DRIFT) @ weights[:-1], abs=1e-5)
    assert variance == approx(1 + 0.01 * TO_DRIFT**2 - (weights * right).sum(axis=0), abs=1e-5)


def test_a_simulated_variogram_is_recovered_and_noise_is_called_noise():
    random = np.random.default_rng(2)
    sites = Sites(*random.uniform([-30, -60], [0, -40], (400, 2)).T, np.zeros(400))
    covariance = 0.7 * np.exp(-distances(sites.places, sites.places) / 400) + 0.3 * np.eye(400)
    stations = StationSet(sites, np.ones(400), KrigingOptions())
    fitted = stations.fit(np.linalg.cholesky(covariance) @ random.normal(size=(400, 6)))
    variogram = fitted.variogram
    assert fitted.has_structure
    assert 250 < variogram.scale_km < 650 and variogram.nugget == approx(0.3, abs=0.11)
    assert np.diag(variogram.sill).mean() == approx(1, abs=0.2)

    # The test for structure is at the 5% level for each of the ranges that are tried.
    of_noise = [stations.fit(random.normal(size=(400, 1))) for _ in range(20)]
    assert sum(not each.has_structure and each.variogram.nugget == 1 for each in of_noise) >= 15


def test_drift_is_centred_and_not_extrapolated():
    drift = Drift(Sites(np.full(40, -15.0), np.linspace(-56, -50, 40), np.linspace(200, 900, 40)))
    assert drift.describe((1, 1, 1)) == {"altitude_km": [0.2, 0.9]}
    trend = drift.trend(Sites(np.full(2, -15.0), np.full(2, -53.0), np.array([0, 3000.0])))
    assert trend[:, 1 + drift.names.index("altitude_km")] == approx([0.2 - 0.55, 0.9 - 0.55])


def test_geography_at_known_places():
    # Brasília (1,160 m), São Paulo (about 50 km inland), and the open sea.
    latitude, longitude = np.array([-15.79, -23.55, -20]), np.array([-47.93, -46.63, -30])
    assert elevation(latitude, longitude) == approx([1160, 780, 0], abs=80)
    assert coast_distance(latitude, longitude) == approx([500, 50, 0], abs=10)
