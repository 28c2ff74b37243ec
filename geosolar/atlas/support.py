"""The places of an atlas that its stations do not support, such as a far island without one."""

from dataclasses import dataclass

import numpy as np
import rasterio.features

from geosolar.arrays import Array
from geosolar.spatial.grid import Grid
from geosolar.spatial.sphere import KM_PER_DEGREE

#: A patch of the map is cut off if none of it is this near to a station.
CUT_OFF_KM = 250.0
#: Cells are gathered in blocks of about this side, so that a narrow strait parts no patches.
_STRAIT_KM = 25.0


@dataclass(frozen=True)
class CutOffPatches:
    """Which blocks of `step` × `step` cells belong to a patch that is cut off."""

    blocks: Array
    step: int

    @classmethod
    def of(cls, grid: Grid, station_km: Array) -> "CutOffPatches":
        """`station_km` is each cell's distance to a station, and NaN off the map."""
        step = max(int(_STRAIT_KM / _cell_km(grid)), 1)
        block_km = np.fmin.reduceat(station_km, np.arange(0, grid.height, step), axis=0)
        block_km = np.fmin.reduceat(block_km, np.arange(0, grid.width, step), axis=1)

        mapped = np.isfinite(block_km)
        patch = _numbered_patches(mapped)
        supported = np.unique(patch[block_km <= CUT_OFF_KM])
        return cls(mapped & ~np.isin(patch, supported), step)

    def hold(self, rows: Array, columns: Array) -> Array:
        """Whether each of these cells is cut off."""
        return self.blocks[rows // self.step, columns // self.step]


def _cell_km(grid: Grid) -> float:
    if grid.crs.is_geographic:
        return float(grid.transform.a * KM_PER_DEGREE)
    return float(grid.transform.a * grid.crs.linear_units_factor[1] / 1000)


def _numbered_patches(mask: Array) -> Array:
    """A number from 1 for each patch of touching cells. By GDAL, to spare a query scipy."""
    outlines = rasterio.features.shapes(mask.astype(np.uint8), mask, connectivity=8)
    numbered = [(outline, number) for number, (outline, _) in enumerate(outlines, 1)]
    return rasterio.features.rasterize(numbered, mask.shape, dtype="int32")
