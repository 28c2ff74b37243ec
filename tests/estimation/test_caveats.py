"""Places outside Brazil, a reanalysis's temperatures, and short records."""

import allow
import numpy as np
import pandas as pd
import pytest
import synthetic
from pytest import approx

import geosolar
from geosolar import GeosolarWarning, InputError, bundled

ENDS = ["rs_est", "rs_low", "rs_high"]
POWER = """-BEGIN HEADER-
NASA/POWER Source Native Resolution Daily Data
Dates (month/day/year): 01/01/2021 through 01/02/2021 in LST
Location: latitude  -17.0   longitude -47.0
-END HEADER-
YEAR,DOY,T2M_MAX,T2M_MIN
2021,1,28,20
2021,2,27,20
"""
OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
-17.0,-47.0,600.0,-10800,America/Sao_Paulo,GMT-3

time,temperature_2m_max (°C),temperature_2m_min (°C)
2021-01-01,28,20
2021-01-02,27,20
"""


def site(days=60, **place):
    return synthetic.station(days=days, **place).drop(columns=["rs", "sunshine"])


def test_the_world_model_is_small_and_knows_no_longitude():
    assert bundled.WORLD.stat().st_size < 1e6
    here, there = (geosolar.estimate(site().assign(longitude=x), atlas="world") for x in (-47, 130))
    assert here[ENDS].equals(there[ENDS]) and set(here["model"]) == {"series+rain+humidity"}
    assert here["rs_est"].corr(synthetic.station(days=60)["rs"]) > 0.85


def test_the_worlds_formula_is_faos():
    """FAO-56, example 15: Lyon in mid-July."""
    day = {"latitude": 45.72, "longitude": 4.8, "date": "2021-07-15", "tmax": 26.6, "tmin": 14.8}
    result = geosolar.estimate_day(**day, atlas="world", model="hs")
    assert result["rs_est"] == approx(22.3, abs=0.05)


def test_the_polar_night_is_dark():
    table = site(30).assign(latitude=78.0, longitude=15.0, sunshine=0.0)
    table[["tmax", "tmin"]] -= 30
    assert (geosolar.estimate(table, atlas="world")[ENDS] == 0).all(axis=None)


@allow.days_stay_empty
@allow.no_radiation
def test_a_place_outside_is_told_of_the_world_model():
    table = site(longitude=30)
    with pytest.raises(InputError, match="atlas='world' estimates Rs anywhere"):
        geosolar.estimate(table)
    with pytest.warns(GeosolarWarning, match="temperatures at S1 are not used.*atlas='world'"):
        assert set(geosolar.fill(table)["estimate_flag"]) == {"outside_atlas"}
    expected = geosolar.estimate(table, atlas="world")["rs_est"]
    assert geosolar.fill(table, atlas="world")["rs"].tolist() == approx(expected, abs=0.006)


def test_the_world_has_no_maps():
    with pytest.raises(InputError, match="has no maps"):
        geosolar.query_point(latitude=48, longitude=2, atlas="world")


@pytest.mark.parametrize("text", [POWER, OPEN_METEO], ids=["POWER", "Open-Meteo"])
def test_a_reanalysis_has_a_wider_interval(text, write):
    table = geosolar.read(write(text))
    with pytest.warns(GeosolarWarning, match="2 days flagged modelled_weather"):
        wide = geosolar.estimate(table)
    usual = geosolar.estimate(table.drop(columns="weather_origin"))
    assert wide["rs_est"].equals(usual["rs_est"])
    for end in ("rs_low", "rs_high"):
        widening = (wide[end] - wide["rs_est"]) / (usual[end] - usual["rs_est"])
        assert widening.tolist() == approx([1.35] * 2, abs=1e-3)


@allow.no_radiation
def test_fill_flags_only_the_reanalysis_days():
    table = site().assign(weather_origin=np.where(np.arange(60) < 10, "modelled", None))
    with pytest.warns(GeosolarWarning, match="^10 days flagged modelled_weather"):
        assert geosolar.fill(table)["estimate_flag"].count() == 10


def test_a_single_year_is_warned_of():
    with pytest.warns(GeosolarWarning, match="The record at S1 is under two years"):
        geosolar.estimate(site(365))


@pytest.mark.filterwarnings("error::geosolar.errors.GeosolarWarning")
def test_but_not_a_month_two_years_a_formula_or_one_station_among_longer_ones():
    geosolar.estimate(site(30))
    geosolar.estimate(site(365), model="bc")
    geosolar.estimate(pd.concat([site(730), site(365, code="short")]))
