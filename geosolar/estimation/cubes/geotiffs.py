"""A pair of GeoTIFFs, of Tmax and Tmin on one day, as a lazy dataset."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
import rasterio
import xarray

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.atlas.dataset import coordinates
from geosolar.errors import InputError
from geosolar.estimation.cubes.chunks import chunk_shape
from geosolar.estimation.cubes.formats import kind_of
from geosolar.estimation.cubes.variables import AXES, VARIABLE_PATTERNS, named_for
from geosolar.feedback import warn
from geosolar.spatial.grid import Grid


@dataclass
class _Band:
    """A GeoTIFF's first band, as an array that Dask reads a window at a time."""

    path: Path
    shape: tuple[int, int]
    dtype = np.dtype("float32")
    ndim = 2

    def __getitem__(self, window: tuple[slice, slice]) -> Array:
        spans = tuple(p.indices(size)[:2] for p, size in zip(window, self.shape, strict=True))
        with rasterio.open(self.path) as raster:
            values = raster.read(1, window=spans, masked=True).astype(self.dtype).filled(np.nan)
            return np.asarray(values * raster.scales[0] + raster.offsets[0], self.dtype)


def from_geotiffs(files: list[Path], date: Any, cells: int) -> xarray.Dataset:
    if len(files) != 2 or date is None or {kind_of(file) for file in files} != {"geotiff"}:
        raise InputError(
            f"Give two GeoTIFFs, of Tmax and Tmin, and their day with {argument('date')}."
        )
    if [named_for(file) for file in files] == ["tmin", "tmax"]:
        files = files[::-1]
    elif [named_for(file) for file in files] != ["tmax", "tmin"]:
        warn(f"Took {files[0].name} as Tmax and {files[1].name} as Tmin.")
    grids = []
    for file in files:
        try:
            with rasterio.open(file) as raster:
                grids.append(Grid.of(raster))
                if raster.count != 1 or raster.crs is None or not raster.transform.is_rectilinear:
                    raise InputError(
                        f"{file}: must have one band and a CRS, and not be rotated. Export it "
                        "again."
                    )
        except rasterio.errors.RasterioError as error:
            raise InputError(f"{file}: cannot be read ({error}). Export it again.") from error
    grid = grids[0]
    if grid != grids[1]:
        raise InputError(f"{files[1]} is not on the grid of {files[0]}. Align the two rasters.")
    shape = grid.height, grid.width
    dims, coords = coordinates(grid)
    if not grid.crs.is_geographic:
        places = grid.centres(*np.indices(shape).reshape(2, -1))
        coords |= {
            name: (dims, values.reshape(shape), {"units": AXES[name][1]})
            for name, values in zip(AXES, places, strict=True)
        }
    meta = np.empty((0, 0), np.float32)
    bands = [
        dask.array.from_array(
            _Band(file, shape), chunk_shape((1, *shape), cells)[1:], meta=meta, fancy=False
        )
        for file in files
    ]
    variables = {name: (dims, band) for name, band in zip(VARIABLE_PATTERNS, bands, strict=True)}
    return xarray.Dataset(
        variables, coords | {"time": np.datetime64(date, "D").astype("datetime64[s]")}
    )
