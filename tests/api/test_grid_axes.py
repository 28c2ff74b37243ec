"""A cube's longitudes in any type, and its steps when they are not days."""

import numpy as np
import pandas as pd
import pytest
import xarray

import geosolar

LONGITUDES = np.arange(-460, -440) / 10  # on the edges of the atlas's cells


def rs(longitudes=LONGITUDES, step="D"):
    axes = {"time": pd.date_range("2023-03-01", periods=3, freq=step), "lat": [-21.05]}
    tmax = xarray.DataArray(np.full((3, 1, len(longitudes)), 30.0), axes | {"lon": longitudes})
    cube = xarray.Dataset({"tmax": tmax, "tmin": tmax - 12})
    return geosolar.estimate_grid(cube, model="hs")["rs_est"].to_numpy()


@pytest.mark.parametrize("turn", [0, 360])
@pytest.mark.parametrize("kind", ["float32", "float64"])
def test_longitudes_that_were_in_single_precision(turn, kind):
    assert (rs((LONGITUDES + turn).astype("float32").astype(kind)) == rs()).all()


@pytest.mark.parametrize("days", [2, 7, 10])
def test_steps_of_several_days_are_told(days):
    with pytest.warns(geosolar.GeosolarWarning, match=f"about {days} days apart"):
        rs(step=f"{days}D")
