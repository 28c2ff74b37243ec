"""Places with their covariates, the drift terms made from those, and the sampling of rasters."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import rasterio

from geosolar import bundled
from geosolar.arrays import Array
from geosolar.files.sources import PathLike
from geosolar.spatial.geography import coast_distance
from geosolar.spatial.grid import Grid, read_cells
from geosolar.spatial.rasters import open_raster
from geosolar.spatial.sphere import unit_vectors

#: The built-in terms. A term's weight is in proportion to the effect that is expected of it.
DRIFT_WEIGHTS = {"coast_100km": 0.5, "altitude_km": 1.0, "sea_30km": 4.0}
#: The weight of one standard deviation of a user's covariate.
_OWN_WEIGHT = 0.8

#: Marks of a missing value that rasters often hold without declaring them.
_NO_DATA = (-9999, -32768)


@dataclass
class Sites:
    """Places with what kriging needs to know of them. Altitude is in metres."""

    latitude: Array
    longitude: Array
    altitude: Array
    #: The rasters of the user's own covariates.
    rasters: tuple[Path, ...] = ()

    def __len__(self) -> int:
        return len(self.latitude)

    @cached_property
    def places(self) -> Array:
        return unit_vectors(self.latitude, self.longitude)

    @cached_property
    def covariates(self) -> Array:
        """A column for each of DRIFT_WEIGHTS, and then for each raster: NaN where it has none."""
        coast = np.exp(-coast_distance(self.latitude, self.longitude) / 100)
        rasters = (bundled.DATA / "sea_share.tif", *self.rasters)
        sampled = [interpolated(path, self.latitude, self.longitude) for path in rasters]
        return np.column_stack([coast, self.altitude / 1000, *sampled])

    def take(self, rows: Array) -> "Sites":
        part = Sites(self.latitude[rows], self.longitude[rows], self.altitude[rows], self.rasters)
        part.covariates = self.covariates[rows]
        return part

    @classmethod
    def joined(cls, parts: list["Sites"]) -> "Sites":
        """One after another. The `parts` have the same rasters."""
        whole = cls(
            np.concatenate([part.latitude for part in parts]),
            np.concatenate([part.longitude for part in parts]),
            np.concatenate([part.altitude for part in parts]),
            parts[0].rasters,
        )
        whole.covariates = np.vstack([part.covariates for part in parts])
        return whole


class Drift:
    """The covariates as drift terms: centred on some stations, and held within their range."""

    def __init__(self, stations: Sites):
        self.names = [*DRIFT_WEIGHTS, *(path.name for path in stations.rasters)]
        #: The positions of the user's own terms among `names`.
        self.own = range(len(DRIFT_WEIGHTS), len(self.names))

        known = np.ma.masked_invalid(stations.covariates)
        self._low, self._high = known.min(axis=0).filled(0), known.max(axis=0).filled(0)
        self._mean = known.mean(axis=0).filled(0)
        spread = known.std(axis=0).filled(0)[self.own]
        own_weights = _OWN_WEIGHT / np.where(spread > 0, spread, np.inf)
        self._weights = np.concatenate([list(DRIFT_WEIGHTS.values()), own_weights])

    def trend(self, sites: Sites) -> Array:
        """Sites × terms, after a column of ones. A missing covariate counts as its mean."""
        held = np.clip(sites.covariates, self._low, self._high)
        terms = np.nan_to_num(held - self._mean) * self._weights
        return np.column_stack([np.ones(len(sites)), terms])

    def describe(self, variances: tuple[float, ...]) -> dict[str, list[float]]:
        """The range of each term that varies and that has one of the `variances` above zero."""
        spans = zip(self.names, self._low, self._high, variances, strict=True)
        return {
            name: [float(f"{low:.4g}"), float(f"{high:.4g}")]
            for name, low, high, variance in spans
            if variance > 0 and high - low > 0.02 * max(abs(high), name in DRIFT_WEIGHTS)
        }


def interpolated(path: PathLike, latitude: Array, longitude: Array) -> Array:
    """Band 1 between the four nearest cell centres; NaN off the raster and far from any value."""
    with open_raster(path) as (raster, grid):
        row, column = _positions(grid, latitude, longitude)
        on_raster = (row >= 0) & (row <= raster.height) & (column >= 0) & (column <= raster.width)
        values = np.full(len(row), np.nan)
        values[on_raster] = _bilinear(raster, row[on_raster] - 0.5, column[on_raster] - 0.5)
        return values * raster.scales[0] + raster.offsets[0]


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
    return total / np.where(weights.any(axis=0), weights.sum(axis=0), np.nan)
