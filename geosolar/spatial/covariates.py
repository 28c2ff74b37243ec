"""Rasters that explain part of a map: reading one smoothly at any place."""

from pathlib import Path

import numpy as np
import rasterio

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.files.sources import PathLike
from geosolar.spatial.grid import Grid, read_cells

#: Marks of a missing value that rasters often hold without declaring them.
_NO_DATA = (-9999, -32768)


def interpolated(path: PathLike, latitude: Array, longitude: Array) -> Array:
    """Band 1 between the four nearest cell centres; NaN off the raster and far from any value."""
    try:
        with rasterio.open(Path(path).expanduser()) as raster:
            if raster.crs is None or not raster.transform.is_rectilinear:
                raise InputError(
                    f"{path}: has no CRS, or is rotated. Export it as a north-up GeoTIFF."
                )
            row, column = _positions(Grid.of(raster), latitude, longitude)
            on_raster = (
                (row >= 0) & (row <= raster.height) & (column >= 0) & (column <= raster.width)
            )
            values = np.full(len(row), np.nan)
            values[on_raster] = _bilinear(raster, row[on_raster] - 0.5, column[on_raster] - 0.5)
            return np.asarray(values * raster.scales[0] + raster.offsets[0])
    except rasterio.errors.RasterioError as error:
        raise InputError(f"{path}: not a readable raster ({error}). Give a GeoTIFF.") from error


def _positions(grid: Grid, latitude: Array, longitude: Array) -> tuple[Array, Array]:
    """Rows and columns with their fractions, counted from the raster's corner."""
    x, y = grid.project(latitude, longitude)
    transform = grid.transform
    if grid.crs.is_geographic:  # the raster may run from 0 to 360, or across 180
        west = min(transform.c, transform.c + transform.a * grid.width)
        x = west + (x - west) % 360
    return (y - transform.f) / transform.e, (x - transform.c) / transform.a


def _bilinear(raster: rasterio.DatasetReader, row: Array, column: Array) -> Array:
    """At positions counted from the first cell's centre. Cells without a value have no say."""
    top, left = np.floor(row).astype(np.int64), np.floor(column).astype(np.int64)
    rows = np.concatenate([top, top, top + 1, top + 1])
    columns = np.concatenate([left, left + 1, left, left + 1])
    values = read_cells(raster, rows, columns)[0].reshape(4, -1)
    values = np.where(np.isin(values, _NO_DATA) | (np.abs(values) > 1e30), np.nan, values)

    down, right = row - top, column - left
    weights = np.stack(
        [(1 - down) * (1 - right), (1 - down) * right, down * (1 - right), down * right]
    )
    weights = np.where(np.isfinite(values), weights + 1e-12, 0)
    total = (weights * np.where(np.isfinite(values), values, 0)).sum(axis=0)
    return np.asarray(total / np.where(weights.any(axis=0), weights.sum(axis=0), np.nan))
