"""Shapes, rasters and lists of stations as agencies and Google Earth give them."""

import shutil
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray
from pytest import approx

import geosolar
from geosolar import GeosolarWarning, InputError
from geosolar.atlas.doubts import check_dem
from geosolar.spatial.drift import interpolated
from geosolar.spatial.geography import read_elevation
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.places import read_places, read_stations
from geosolar.spatial.region import parse_region
from geosolar.spatial.vectors import read_vector

FARM = shapely.box(-48, -16, -47.5, -15.5)
RING = "-48,-16,0 -47.5,-16,0 -47.5,-15.5,0 -48,-15.5,0"


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1"])
@pytest.mark.parametrize("names", [["Plácido de Castro", "SÃO JOÃO", None], ["Pará", "IRMÃ"]])
def test_a_shapefile_without_its_cpg_keeps_its_accents(tmp_path, names, encoding, zipped):
    (tmp_path / "car").mkdir()
    path = tmp_path / "car/farms.shp"
    farms = geopandas.GeoDataFrame({"região": names}, geometry=[FARM] * len(names), crs=4674)
    farms.to_file(path, encoding=encoding)
    path.with_suffix(".cpg").unlink()
    if zipped:
        path = shutil.make_archive(tmp_path / "farms", "zip", tmp_path / "car")
    read = read_vector(path)
    assert read["região"].dropna().tolist() == names[:2] and read.crs == "EPSG:4674"


def google_earth(path, line):
    """A pin in one folder, and the path in another."""
    shapes = {"Point": "-47.7,-15.7,0", "LineString": line}
    folders = "".join(
        f"<Folder><name>{kind}</name><Placemark><name>Sítio</name><{kind}><coordinates>{points}"
        f"</coordinates></{kind}></Placemark></Folder>"
        for kind, points in shapes.items()
    )
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    if path.suffix == ".kml":
        path.write_text(text, encoding="utf-8")
    else:
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("doc.kml", text)
    return path


@pytest.mark.parametrize("name", ["farm.kml", "farm.kmz"])
@pytest.mark.parametrize("end", ["-48,-16,0", "-48,-15.99,0"])
def test_a_closed_path_is_an_area(tmp_path, name, end):
    path = google_earth(tmp_path / name, f"{RING} {end}")
    with pytest.warns(GeosolarWarning, match="1 closed path"):
        assert parse_region(str(path)).equals(FARM)
    with pytest.warns(GeosolarWarning, match="1 closed path|no_polygon 1"):
        means = geosolar.summarize(path)
    drawn = geosolar.summarize(geopandas.GeoDataFrame(geometry=[FARM], crs=4326))
    assert means["hs_kt"].iloc[1] == drawn["hs_kt"].iloc[0]


def test_an_open_path_is_no_area(tmp_path):
    with pytest.raises(InputError, match="must end where it began"):
        geosolar.summarize(google_earth(tmp_path / "road.kml", RING))


HEIGHTS = np.array([[900, 1000], [1100, 1200]], "float32")
PLACES = np.array([-15.25, -15.75]), np.array([-47.25, -47.75])


def bare(path, transform):
    size = {"height": 2, "width": 2, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", transform=transform, **size) as raster:
        raster.write(HEIGHTS, 1)
    return path


def cf_dem(path, turn=0, **others):
    axes = {
        "lat": ("lat", [-15.75, -15.25], {"units": "degrees_north"}),
        "lon": ("lon", np.array([-47.75, -47.25]) + turn, {"units": "degrees_east"}),
    }
    layers = others | {"elevation": HEIGHTS[::-1]}
    xarray.Dataset({k: (list(axes), v) for k, v in layers.items()}, axes).to_netcdf(path)
    return path


@pytest.mark.parametrize("kind", ["bare", "cf", "to 360", "several"])
def test_a_raster_in_degrees_needs_no_crs(tmp_path, kind):
    if kind == "bare":
        path = bare(tmp_path / "dem.tif", rasterio.Affine(0.5, 0, -48, 0, -0.5, -15))
    else:
        others = {"slope": HEIGHTS * 0} if kind == "several" else {}
        path = cf_dem(tmp_path / "dem.nc", 360 * (kind == "to 360"), **others)
    assert read_elevation(path, *PLACES).tolist() == [1000, 1100]
    stations = pd.DataFrame({"station": "A", "latitude": PLACES[0], "longitude": PLACES[1]})
    with pytest.warns(GeosolarWarning, match="taken to be in degrees.*latitude -16 to -15"):
        check_dem(path, shapely.box(-47.9, -15.9, -47.1, -15.1), stations)

    if kind == "several":
        with pytest.raises(InputError, match="several variables"):
            interpolated(path, *PLACES)
        return
    assert interpolated(path, *PLACES) == approx([1000, 1100])
    with pytest.warns(GeosolarWarning, match="taken to be in degrees"):
        KrigingOptions.of("auto", None, None, None, path)


@pytest.mark.parametrize("corner", [(30, 190_000, 8_250_000), (30, 0, 60), (1, 0, 2)])
def test_a_raster_that_may_be_in_metres_needs_one(tmp_path, corner):
    cell, left, top = corner
    path = bare(tmp_path / "dem.tif", rasterio.Affine(cell, 0, left, 0, -cell, top))
    with pytest.raises(InputError, match="has no CRS"):
        read_elevation(path, *PLACES)


def stations(write, header, *cells):
    rows = [f"{code};4.7;-74.15;{cell}" for code, cell in enumerate(cells, 21)]
    return write("\n".join([f"CODIGO;LATITUD;LONGITUD;{header}", *rows]))


@pytest.mark.parametrize("header", ["altura", "ALTURA (m)", "Altura_msnm", "altitud msnm"])
def test_altura_is_a_stations_altitude(write, header):
    assert read_stations(stations(write, header, 2547, 2600))["altitude"].tolist() == [2547, 2600]


def test_altura_is_not_always_the_altitude(write):
    assert read_stations(stations(write, "altura;altitud", "10;2547"))["altitude"].item() == 2547
    with pytest.warns(GeosolarWarning, match="is no altitude"):
        assert "altitude" not in read_stations(stations(write, "altura", 2, 10))
    assert "altitude" not in read_places(stations(write, "altura", 25, 31))  # of trees, perhaps


def test_estado_is_the_state_by_its_values(write):
    assert "state" not in read_stations(stations(write, "ESTADO", "Activa", "Suspendida"))
    assert read_stations(stations(write, "ESTADO;UF", "Operante;AM"))["state"].item() == "AM"
    states = ["Baja California", "Jalisco"]
    assert read_stations(stations(write, "ESTADO", *states))["state"].tolist() == states
    assert read_places(stations(write, "ESTADO", "Activa"))["ESTADO"].item() == "Activa"


def test_nor_is_a_status_the_state_in_a_table_of_weather(write):
    table = geosolar.read(write("fecha;estado;tmax;tmin\n2023-01-05;Activa;30;18\n"))
    assert "state" not in table and table["estado"].item() == "Activa"
