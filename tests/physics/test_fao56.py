"""The worked examples of FAO-56, and refet as a peer."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from refet import calcs

import geosolar
from geosolar import physics
from geosolar.physics import sun

DATES = pd.date_range("2023-01-01", "2023-12-31")
DOY = DATES.day_of_year.to_numpy()


def test_examples_8_and_9():
    assert physics.extraterrestrial(-20, 246) == approx(32.2, abs=0.05)
    assert physics.daylight_hours(-20, 246) == approx(11.7, abs=0.05)


def test_example_10():
    day = geosolar.estimate_day(
        latitude=-22.9, date="2023-05-15", sunshine=7.1, model="ap", coefficients="default"
    )
    assert (day["ra"], day["rs_est"]) == approx((25.1, 14.5), abs=0.05)


def test_example_11():
    assert physics.net_longwave(14.5, 18.8, 25.1, 19.1, 2.1) == approx(3.5, abs=0.05)


@pytest.mark.parametrize(("rs", "cloudiness"), [(22.0, 1), (2.0, 1.35 * 0.3 - 0.35)])
def test_long_wave_holds_relative_radiation_within_its_limits(rs, cloudiness):
    # Example 11 gives 37.3 for σT⁴. FAO-56 limits Rs/Rso to 1, and ASCE (2005) also to 0.3.
    expected = 37.3 * (0.34 - 0.14 * 2.1**0.5) * cloudiness
    assert physics.net_longwave(rs, 18.8, 25.1, 19.1, 2.1) == approx(expected, rel=0.003)


def test_example_15():
    day = geosolar.estimate_day(
        latitude=45 + 43 / 60,
        date="2023-07-15",
        tmax=26.6,
        tmin=14.8,
        model="hs",
        coefficients="default",
    )
    assert (day["ra"], day["rs_est"]) == approx((40.6, 22.3), abs=0.05)


def test_example_18():
    day = geosolar.estimate_day(
        latitude=50.8, date="2023-07-06", sunshine=9.25, model="ap", coefficients="default"
    )
    assert (day["ra"], day["rs_est"]) == approx((41.09, 22.07), abs=0.01)
    assert physics.clear_sky_fao(day["ra"], 100) == approx(30.90, abs=0.01)


def test_polar_night_and_day():
    assert physics.extraterrestrial(-84, 172) == 0
    assert physics.daylight_hours(np.array([-84, 84]), 172) == approx([0, 24])
    # Under the midnight sun at the pole, Ra = 1440·Gsc·dr·sin δ.
    assert physics.extraterrestrial(90, 172) == approx(
        1440 * 0.082 * 0.96754 * np.sin(0.409), rel=1e-4
    )


@pytest.mark.parametrize("latitude", [-84, -33, 0, 52])
def test_hours_add_up_to_the_day(latitude):
    hours = sun.hourly_extraterrestrial(latitude, DOY, np.full(365, 12.0))
    assert hours.sum(axis=1) == approx(physics.extraterrestrial(latitude, DOY), abs=1e-9)


def test_allens_clear_sky_by_hand():
    # Cruz das Almas on 1 January: P 98.67, sin β 0.7799, W 36.63, KB 0.5742, KD 0.1433.
    assert physics.clear_sky_allen(1, 225, 2.5, -12.67, 1) == approx(0.7175, abs=0.001)


@pytest.mark.parametrize("latitude", [-33.0, -5.0, 52.0])
def test_agrees_with_refet(latitude):
    phi, ra = np.radians(latitude), physics.extraterrestrial(latitude, DOY)
    assert ra == approx(calcs.ra_daily(phi, DOY), rel=1e-4)
    rso = physics.clear_sky_fao(ra, 800)
    assert rso == approx(calcs.rso_simple(ra, 800))

    random = np.random.default_rng(0)
    sunshine = random.uniform(0, 7, 365)
    table = pd.DataFrame({"date": DATES, "latitude": latitude, "sunshine": sunshine})
    rs = geosolar.estimate(table, model="ap", coefficients="default")["rs_est"].to_numpy()
    daylight = 24 / np.pi * calcs.sunset_hour_angle(phi, calcs.declination(DOY))
    assert rs == approx(ra * (0.25 + 0.5 * sunshine / daylight), abs=2e-3)

    tmax, tmin, ea = random.uniform([25, 5, 1], [35, 20, 2], (365, 3)).T
    # ASCE's Stefan-Boltzmann constant is 4.901e-9, and FAO-56's is 4.903e-9.
    theirs = calcs.rnl_daily(tmax, tmin, ea, calcs.fcd_daily(rs, rso)) * 4.903 / 4.901
    assert np.asarray(physics.net_longwave(rs, rso, tmax, tmin, ea)) == approx(
        np.asarray(theirs), rel=1e-6
    )
