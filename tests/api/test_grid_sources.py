"""Cubes from a reanalysis, and cubes outside Brazil."""

import numpy as np
import pytest
import synthetic
import xarray

import geosolar
from geosolar import GeosolarWarning, estimate_grid

DAYS = synthetic.station(days=20)


def cube(names=("tmax", "tmin"), latitude=-17.0, longitude=-47.0, **attrs):
    axes = {"time": DAYS["date"].to_numpy(), "lat": [latitude], "lon": [longitude]}
    variables = {
        name: (list(axes), DAYS[column].to_numpy()[:, None, None].copy())
        for name, column in zip(names, ("tmax", "tmin"), strict=True)
    }
    return xarray.Dataset(variables, axes, attrs)


def named(codes):
    return list(np.array(codes.attrs["flag_meanings"].split())[codes.to_numpy().ravel()])


@pytest.mark.parametrize(
    "given",
    [
        cube(("mx2t", "mn2t")),
        cube(("Temperature_Air_2m_Max_24h", "Temperature_Air_2m_Min_24h")),
        cube(("T2M_MAX", "T2M_MIN")),
        cube(("T2MMAX", "T2MMIN")),
        cube(title="ERA5-Land daily statistics"),
        cube(source="MERRA-2"),
    ],
)
def test_a_reanalysis_has_a_wider_interval_and_a_flag(given):
    plain, modelled = estimate_grid(cube()).compute(), estimate_grid(given).compute()
    np.testing.assert_array_equal(modelled["rs_est"], plain["rs_est"])
    below, plain_below = (grid["rs_est"] - grid["rs_low"] for grid in (modelled, plain))
    np.testing.assert_allclose(below, np.minimum(1.35 * plain_below, plain["rs_est"]), atol=1e-4)
    assert set(named(modelled["flag"])) == {"modelled_weather"}


def test_a_mention_of_a_reanalysis_is_not_one():
    given = cube(title="Stations on the Serra, interpolated", references="Compared with ERA5")
    assert set(named(estimate_grid(given)["flag"])) == {"ok"}


def test_the_flag_hides_no_other_and_is_told(tmp_path):
    given = cube(("mx2t", "mn2t"))
    given["mx2t"][3] = np.nan
    with (
        pytest.warns(GeosolarWarning, match="1 of 20 cell-days have no estimate"),
        pytest.warns(GeosolarWarning, match="19 cell-days flagged modelled_weather"),
    ):
        result = estimate_grid(given, output=tmp_path / "rs.nc")
    assert named(result["flag"])[3] == "missing_temperature"


def test_the_world_model_serves_a_cube_as_it_does_a_table():
    given = cube(latitude=-25.0, longitude=28.0)
    grid = estimate_grid(given, atlas="world").compute()
    points = geosolar.estimate(given.to_dataframe().reset_index(), atlas="world")
    for name in ("rs_est", "rs_low", "rs_high"):
        np.testing.assert_allclose(grid[name].to_numpy().ravel(), points[name], atol=3e-4)
    assert named(grid["model"]) == list(points["model"]) == ["series"] * 20


def test_the_numbers_of_the_methods_are_those_of_the_first_release():
    assert estimate_grid(cube())["model"].attrs["flag_meanings"] == "none day series bc hs"
