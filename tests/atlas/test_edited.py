"""An atlas whose files were changed in a GIS or an editor."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio import Affine

import geosolar
from geosolar import Atlas, InputError

RELEASED = Path(__file__).parents[1] / "released" / "format1"
PLACE = {"latitude": -17.5, "longitude": -47.5}


def moved(t, cells, scale=1):
    return Affine(t.a * scale, 0, t.c + cells * t.a, 0, t.e * scale, t.f + cells * t.e)


EDITS = {
    "cropped": lambda v, t, crs: (v[:, 1:, 1:], moved(t, 1), crs),
    "trimmed": lambda v, t, crs: (v[:, :1, :1], t, crs),
    "shifted": lambda v, t, crs: (v, moved(t, 0.5), crs),
    "resampled": lambda v, t, crs: (v.repeat(2, 1).repeat(2, 2), moved(t, 0, 0.5), crs),
    "reprojected": lambda v, t, crs: (v, t, "EPSG:4618"),
}
READERS = {
    "query": lambda folder: geosolar.query_point(**PLACE, atlas=folder),
    "estimate": lambda folder: geosolar.estimate_day(
        **PLACE, date="2021-03-01", tmax=30, tmin=18, model="bc", atlas=folder
    ),
    "summarize": lambda folder: geosolar.summarize("states", atlas=folder),
    "read": lambda folder: Atlas(folder).read("bc_a"),
    "xarray": lambda folder: Atlas(folder).to_xarray().load(),
}


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(RELEASED, tmp_path / "atlas"))


def save_again(path, edit):
    with rasterio.open(path) as raster:
        values, transform, crs = edit(raster.read(), raster.transform, raster.crs)
    count, height, width = values.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, transform, "float32", -9999
    ) as raster:
        raster.write(values)


@pytest.mark.parametrize(
    ("edit", "layer"),
    [*((edit, "bc_a") for edit in EDITS), ("cropped", "hs_kt"), ("trimmed", "station_distance")],
)
def test_a_layer_on_another_grid_is_refused_by_name(folder, edit, layer):
    save_again(folder / f"{layer}.tif", EDITS[edit])
    for read in READERS.values():
        with pytest.raises(InputError, match=rf"{layer}\.tif: is not on the atlas's grid"):
            read(folder)


def test_a_layer_that_was_only_saved_again_is_read(folder):
    save_again(folder / "bc_a.tif", lambda v, t, crs: (v, moved(t, 1e-10), crs))
    np.testing.assert_array_equal(Atlas(folder).read("bc_a"), Atlas(RELEASED).read("bc_a"))


def test_a_newer_format_is_named_whatever_its_keys(folder):
    (folder / "atlas.json").write_text('{"format": 3, "rasters": []}')
    with pytest.raises(InputError, match=r"newer geosolar \(format 3\)"):
        Atlas(folder)


@pytest.mark.parametrize(
    "keys",
    [
        "format",
        "layers",
        "bounds",
        "trained",
        "domain",
        "domain.months",
        "layers.station_distance",
        "layers.hs_kt.season",
    ],
)
def test_a_missing_key_is_named(tmp_path, keys):
    about = part = Atlas().about
    *parents, key = keys.split(".")
    for parent in parents:
        part = part[parent]
    del part[key]
    (tmp_path / "atlas.json").write_text(json.dumps(about))
    with pytest.raises(InputError, match=rf"atlas\.json: damaged \(.* has no '?{key}"):
        Atlas(tmp_path)
