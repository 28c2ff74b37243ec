"""A DEM or a variogram in the wrong unit or of the wrong place."""

import numpy as np
import pytest
import rasterio
import shapely
import synthetic

from geosolar import GeosolarWarning, InputError
from geosolar.atlas.doubts import check_dem, warn_of_variogram
from geosolar.spatial.geography import elevation
from geosolar.spatial.options import KrigingOptions

REGION = shapely.box(-50, -20, -44, -15)
STATIONS = synthetic.noise_table(30).drop(columns="altitude").assign(station=list("ABC") * 10)


@pytest.fixture
def dem(tmp_path):
    def write(change, west=-51):
        latitude, longitude = np.mgrid[-14.05:-21:-0.1, -50.95:-43:0.1]
        metres = elevation(latitude.ravel(), longitude.ravel()).reshape(latitude.shape)
        grid = {"height": 70, "width": 80, "transform": rasterio.Affine(0.1, 0, west, 0, -0.1, -14)}
        path = tmp_path / "dem.tif"
        with rasterio.open(path, "w", count=1, dtype="float32", crs=4326, **grid) as raster:
            raster.write(change(metres, longitude < -47).astype("float32"), 1)
        return path

    return write


def test_a_sound_dem_passes_and_one_of_another_place_does_not(dem, make):
    check_dem(dem(lambda metres, _: metres), REGION, STATIONS)
    with pytest.raises(InputError, match="has no height in metres at any station"):
        make(STATIONS, dem=dem(lambda metres, _: metres, west=10))


@pytest.mark.parametrize("void", [-32768, -9999, 32767, -3.4e38])
def test_undeclared_voids_take_the_bundled_elevation(dem, void):
    path = dem(lambda metres, is_west: np.where(is_west, void, metres))
    with pytest.warns(GeosolarWarning, match="no data on 50% of the region and at 3 stations"):
        check_dem(path, REGION, STATIONS)
    place = np.array([-15.8]), np.array([-47.9])
    assert elevation(*place, path) == elevation(*place)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda metres, _: metres / 0.3048, "in feet"),
        (lambda metres, _: metres / 1000, "another unit"),
        (lambda metres, is_west: metres * is_west, "If 0 marks its voids"),
        (lambda metres, is_west: np.where(is_west, -99, metres), "If -99 marks its voids"),
        (lambda metres, _: 128 + np.gradient(metres, axis=1).clip(-127, 127), "hillshade"),
        (lambda metres, _: np.ones_like(metres), "mask"),
    ],
)
def test_heights_that_are_not_metres(dem, change, message):
    with pytest.warns(GeosolarWarning, match=message):
        check_dem(dem(change), REGION, STATIONS)


def test_a_range_longer_than_the_earth(make):
    with pytest.raises(InputError, match=r"if you meant metres, give 300\."):
        make(STATIONS, range_km=300_000)


@pytest.mark.parametrize(
    ("range_km", "sill", "nugget", "message"),
    [
        (15_000, None, None, "if you meant metres, give 15"),
        (3, None, None, "if you meant degrees, give 334"),
        (None, 0.012, None, "unit squared"),  # the standard deviation
        (None, None, 5e-5, "If it is a variance"),
    ],
)
def test_a_variogram_in_another_unit(range_km, sill, nugget, message):
    with pytest.warns(GeosolarWarning, match=message):
        options = KrigingOptions.of("exponential", range_km, sill, nugget, ())
        warn_of_variogram(STATIONS, options.for_columns(["hs_kt"]))
