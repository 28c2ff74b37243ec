"""The advice on regions, grids, kriging and cubes."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import synthetic
import xarray

import geosolar
from geosolar.atlas.plan import MapPlan
from geosolar.cubes.network_map import grid_over
from geosolar.spatial.options import KrigingOptions

HS = {"model": "hs", "coefficients": [0.16]}
FARM = shapely.box(-48, -16, -47, -15)
STATIONS = pd.DataFrame(
    {"station": list("ABC"), "latitude": [-15.2, -15.5, -15.8], "longitude": [-47.2, -47.9, -47.4]}
)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(stations=STATIONS, region=None, resolution=0.5, crs="EPSG:4326", dem=None):
    """The checks that `make_atlas` starts with."""
    made = MapPlan.of(stations, region, None, resolution, crs, dem, KrigingOptions())
    made._near_stations(stations)
    return made


def raster(path, value, west=-48):
    profile = {"height": 2, "width": 2, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    transform = rasterio.Affine(0.5, 0, west, 0, -0.5, -15)
    with rasterio.open(path, "w", transform=transform, **profile) as file:
        file.write(np.full((1, 2, 2), value, "float32"))
    return path


@pytest.mark.parametrize(
    "options",
    [
        {"crs": "utm"},
        {"crs": "EPSG:4978"},
        {"crs": "+proj=ortho +lon_0=130"},
        {"resolution": 0},
        {"resolution": 1000},
        {"resolution": 1e-5},
        {"region": "Vatican City"},
        {"region": "1,2,3"},
        {"region": "Portugal"},
        {"region": "qqqq"},
        {"region": geopandas.GeoDataFrame(geometry=[FARM.centroid], crs=4326)},
    ],
    ids=str,
)
def test_the_plan_of_a_map(follow, options):
    made = follow(plan, known={"crs": "EPSG:4674", "region": "GO"}, **options)
    assert made.region.intersects(FARM)


def test_a_misspelt_region_keeps_the_others(follow):
    assert follow(plan, region="GO,Minas Gerias").region.equals(plan(region="GO,MG").region)


def test_a_region_across_180(follow):
    fiji = STATIONS.assign(longitude=179.0)
    made = follow(plan, fiji, region="176,-20,-178,-15", crs="EPSG:3857")
    assert made.grid.crs == "EPSG:3832"


def test_a_dem_of_another_place(follow):
    assert follow(plan, dem=raster("dem.tif", 500, west=20)).dem is None


@pytest.mark.parametrize(
    "options",
    [
        {"variogram": "cubic"},
        {"range_km": 0},
        {"sill": -1},
        {"range_km": 300_000},
        {"nugget": 1.5},
        {"classic": True, "variogram": "matern"},
        {"classic": True, "range_km": 300},
    ],
    ids=str,
)
def test_kriging(follow, options):
    def kriging(variogram="exponential", range_km=None, sill=None, nugget=None, classic=False):
        return KrigingOptions.of(variogram, range_km, sill, nugget, (), classic)

    assert follow(kriging, known={"nugget": 0.1, "sill": 1}, **options).range_km in (None, 300)


def test_polygons_without_a_crs(follow):
    farm = geopandas.GeoDataFrame(geometry=[FARM])
    assert follow(geosolar.summarize, farm, known={"input_crs": "EPSG:4674"})["coverage"][0] == 1


def cube(names=("tmax", "tmin"), lat=-15.0):
    axes = {"time": pd.date_range("2023-03-01", periods=2), "lat": [lat], "lon": [-47.0]}
    values = [np.full((2, 1, 1), degrees) for degrees in (30.0, 18.0, 31.0)]
    return xarray.Dataset({n: (list(axes), v) for n, v in zip(names, values, strict=False)}, axes)


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (("a", "b"), {}),
        (("tmax", "b"), {}),
        (("tmax", "tmin", "tasmax"), {}),
        (("t2m", "b"), {}),
        (("a", "b"), {"variables": {"tmax": "c"}}),
        (("a", "b"), {"variables": {"tmax": "a", "tmin": "a"}}),
        (("tmax", "tmin"), {"memory": "1MB"}),
        (("tmax", "tmin"), {"scheduler": "a cluster"}),
    ],
)
def test_a_cube(follow, names, options):
    known = {"variables": {"tmax": names[0], "tmin": names[1]}}
    grid = follow(geosolar.estimate_grid, cube(names), known=known, **HS, **options)
    assert grid["rs_est"].notnull().all()


def test_a_cube_outside_the_atlas(follow):
    assert follow(geosolar.estimate_grid, cube(lat=-60.0))["rs_est"].notnull().all()


def test_dates_and_files(follow):
    cube().to_netcdf("cube.nc")
    assert len(follow(geosolar.estimate_grid, "cube.nc", date="2023-03-01", **HS)["time"]) == 2
    pair = [raster("a.tif", 30), raster("b.tif", 18)]
    known = {"date": "2023-03-01", "variables": {"tmax": "a.tif"}}
    for options in ({}, {"date": "2023-03-01", "variables": {"tmax": "c.tif"}}):
        grid = follow(geosolar.estimate_grid, pair, known=known, **HS, **options)
        assert grid["rs_est"].notnull().all()


@pytest.mark.parametrize("resolution", [30, 1e-4])
def test_the_cells_of_a_days_map(follow, resolution):
    known = {"resolution": 0.25}
    assert follow(grid_over, FARM, resolution=resolution, days=1, known=known).width == 4


@pytest.mark.parametrize("options", [{"date": None}, {"latitude": -15, "longitude": -47}])
def test_a_days_map(follow, network, options):
    day = network["date"].iloc[0]
    options = {"date": day, "region": synthetic.BOX, "resolution": 5} | options
    first_days = network[network["date"] < day + pd.Timedelta(days=30)]
    assert len(follow(geosolar.estimate_map, first_days, known={"date": day}, **options).time) == 1


ONE_DAY = "--lat -15 --lon -47 --date 2023-03-01 --tmax 30 --tmin 18"


@pytest.mark.parametrize(
    ("line", "culprit"),
    [
        (ONE_DAY, "--until 2023-03-05"),
        (ONE_DAY, "--resolution 1"),
        (ONE_DAY, "--scheduler cluster"),
        (ONE_DAY, "--plot rs.png"),
        ("cube.nc -o rs.nc", "--plot rs.png"),
        ("days.csv --lat -15 --lon -47 -o rs.csv", "--tmax 30"),
    ],
)
def test_the_command_runs_without_the_option_that_it_objects_to(cli, write, line, culprit):
    cube().to_netcdf("cube.nc")
    write("date,tmax,tmin\n2023-03-01,30,18\n", "days.csv")
    words = ["estimate", *line.split(), "--model", "hs", "--defaults"]
    assert culprit.split()[0] in cli(*words, *culprit.split(), code=1).stderr
    cli(*words)
