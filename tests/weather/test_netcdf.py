"""NetCDF files of places and times."""

import numpy as np
import pandas as pd
import pytest
import xarray
from pytest import approx

from geosolar import GeosolarWarning, InputError
from geosolar.cubes.formats import grid_files
from geosolar.weather.options import settings_of
from geosolar.weather.readers import netcdf, read_own

DAYS = pd.date_range("2023-03-01", periods=3)
TMAX = np.array([[30.1, 31.2, 29.3], [25.4, 26.5, 27.6]])


def orthogonal():
    def air(values, method):
        attrs = {"units": "K", "standard_name": "air_temperature", "cell_methods": method}
        return ("site", "time"), (values + 273.15).astype("float32"), attrs

    flux = {"units": "W m-2", "standard_name": "surface_downwelling_shortwave_flux_in_air"}
    variables = {
        "hot": air(TMAX, "time: maximum"),
        "cold": air(TMAX - 12, "time: minimum"),
        "pr": (("site", "time"), np.full((2, 3), 1e-4), {"units": "kg m-2 s-1"}),
        "rsds": (("site", "time"), np.full((2, 3), 250.0), flux),
        "label": ("site", [b"A001", b"A002"], {"cf_role": "timeseries_id"}),
        "z": ("site", [1160.0, 770], {"standard_name": "surface_altitude", "units": "m"}),
        "lat": ("site", np.float32([-15.79, -16.64])),
        "lon": ("site", [312.07, 310.78]),
    }
    return xarray.Dataset(variables, {"time": DAYS}, {"featureType": "timeSeries"})


def ragged(indexed):
    site, time = np.divmod(np.arange(6), 3)
    whole = orthogonal()
    rows = whole.isel(site=xarray.Variable("obs", site), time=xarray.Variable("obs", time))
    rows = rows.assign(whole[["label", "z", "lat", "lon"]])
    if indexed:
        return rows.assign(index=("obs", site, {"instance_dimension": "site"}))
    return rows.assign(row_size=("site", [3, 3], {"sample_dimension": "obs"}))


def padded():
    data = orthogonal().drop_vars("time").rename_dims(time="obs").pad(obs=(0, 1))
    return data.assign_coords(
        time=(("site", "obs"), [np.append(DAYS, np.datetime64("NaT", "s"))] * 2)
    )


def stamped_at_the_end():
    ends = DAYS + pd.Timedelta(days=1)
    data = orthogonal().assign_coords(time=("time", ends, {"bounds": "spans"}))
    data["time"].encoding["units"] = "days since 2000-01-01"
    return data.assign(spans=(("time", "nv"), np.column_stack([DAYS, ends])))


LAYOUTS = {
    "orthogonal": orthogonal,
    "time first": lambda: orthogonal().transpose(),
    "codes as the axis": lambda: orthogonal().drop_vars("label").assign(site=["A001", "A002"]),
    "no leap days": lambda: orthogonal().convert_calendar("noleap"),
    "contiguous": lambda: ragged(indexed=False),
    "indexed": lambda: ragged(indexed=True),
    "padded": padded,
    "stamped at the end": stamped_at_the_end,
}


def read(path, **options):
    days = netcdf.read(path.read_bytes(), path.name, settings_of(options, True), read_own)
    return pd.DataFrame(dict(days.columns))


@pytest.fixture
def saved(tmp_path):
    def saved(dataset, **options):
        dataset.to_netcdf(tmp_path / "series.nc", **options)
        return tmp_path / "series.nc"

    return saved


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_days(saved, layout):
    path = saved(LAYOUTS[layout]())
    assert grid_files(path) == grid_files(path.parent) == []
    table = read(path)
    assert table["station"].tolist() == ["A001"] * 3 + ["A002"] * 3
    assert table["date"].tolist() == DAYS.tolist() * 2
    assert table["tmax"].tolist() == approx(TMAX.ravel(), abs=1e-4)
    last = table.iloc[-1][["tmin", "rain", "rs", "latitude", "longitude", "altitude"]]
    assert last.tolist() == approx([15.6, 8.64, 21.6, -16.64, -49.22, 770], abs=1e-4)


def test_hours_at_one_point_of_a_reanalysis_become_local_days(saved):
    hours = pd.date_range("2023-03-01", periods=72, freq="h")
    t2m = ("valid_time", 283.15 + np.arange(72) / 4, {"units": "K"})
    point = xarray.Dataset({"t2m": t2m}, {"valid_time": hours, "latitude": -15, "longitude": -47})
    first = read(saved(point)).iloc[0]
    assert (first["date"], first["weather_origin"]) == (DAYS[0], "modelled")
    assert (first["tmin"], first["tmax"]) == approx((10 + 3 / 4, 10 + 26 / 4))  # in UTC-3


def test_the_user_names_a_variable(saved):
    data = orthogonal().assign(other=(("site", "time"), TMAX + 1, {"units": "degC"}))
    assert read(saved(data), columns={"tmax": "other"})["tmax"][0] == approx(31.1)


def test_daymets_radiation_is_a_mean_over_daylight(saved):
    data = orthogonal().rename(rsds="srad").assign(dayl=("time", [43_200.0] * 3))
    data["srad"].attrs = {"units": "W/m2", "long_name": "daylight average shortwave radiation"}
    assert read(saved(data))["rs"][0] == approx(10.8)


def test_members_are_not_mixed(saved):
    data = orthogonal().assign(rh=(("site", "time", "member"), np.full((2, 3, 4), 60.0)))
    with pytest.warns(GeosolarWarning, match="left out rh"):
        assert len(read(saved(data))) == 6


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_file_that_is_cut_short_is_refused(saved, form):
    path = saved(orthogonal(), format=form)
    assert len(read(path)) == 6
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="download it again"):
        read(path)


def test_a_grid_is_no_series(saved):
    axes = {"time": DAYS, "lat": [-15, -16], "lon": [-47]}
    path = saved(xarray.Dataset({"tmax": (list(axes), np.ones((3, 2, 1)))}, axes))
    assert grid_files(path) == [path]
    with pytest.raises(InputError, match=r"is a grid.*estimate_grid"):
        read(path)


def test_the_commands_take_it_as_a_table(saved, cli):
    path = saved(orthogonal())
    assert "A002,2023-03-03,27.6,15.6" in cli("read", path).stdout
    cli("estimate", path, "--model", "hs", "--defaults", "-o", "rs.csv")
    assert pd.read_csv("rs.csv")["rs_est"].count() == 6
