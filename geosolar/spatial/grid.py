"""A north-up raster grid, and the way between its cells and latitude and longitude."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyproj
from rasterio.crs import CRS
from rasterio.errors import CRSError
from rasterio.transform import Affine
from rasterio.windows import Window

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.spatial.sphere import KM_PER_DEGREE, longitude_near

#: Brazil at 0.01° has 16 million cells, and at 0.004° about 100 million.
MAX_CELLS = 100_000_000
WINDOW = 256


def parse_crs(text: object, option: str = "crs") -> CRS:
    """The CRS that `text` names. `option` is the argument that it came in, for messages."""
    try:
        crs = pyproj.CRS.from_user_input(text)
        code = crs.to_epsg(100)
        result = CRS.from_epsg(code) if code else CRS.from_wkt(crs.to_wkt())
    except (pyproj.exceptions.CRSError, CRSError) as error:
        raise InputError(
            f"{argument(option, text)}: not a known CRS. Write it like EPSG:4674.",
            remedy={option: ...},
        ) from error
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f"{argument(option, text)}: not a CRS for maps. Use one like EPSG:4674.",
            remedy={option: ...},
        )
    return result


@dataclass(frozen=True)
class Grid:
    crs: CRS
    transform: Affine
    height: int
    width: int

    @classmethod
    def of(cls, raster: Any) -> "Grid":
        return cls(raster.crs, raster.transform, raster.height, raster.width)

    @classmethod
    def covering(cls, bounds: tuple[float, ...], crs: CRS, resolution: float) -> "Grid":
        """The grid over `bounds` (in `crs`) whose cell edges are multiples of the resolution.

        In a projected CRS a resolution under 10 is taken as degrees, and any other as metres.
        """
        given = argument("resolution", float(resolution))
        if not 0 < resolution < math.inf:
            raise InputError(f"{given}: must be positive, such as 0.1.", remedy={"resolution": 0.1})
        if crs.is_geographic and resolution >= 10:
            degrees = float(f"{resolution / 1000 / KM_PER_DEGREE:.3g}")
            raise InputError(
                f"{given}: the grid is in degrees. If you meant metres, give "
                f"{degrees:g}, or a projected "
                f"{argument('crs')} such as EPSG:5880.",
                remedy={"resolution": degrees},
            )
        if not np.isfinite(bounds).all():
            raise InputError(
                f"The region does not fit in that {argument('crs')}. Choose one made for the area.",
                remedy={"crs": ...},
            )
        size = resolution
        if not crs.is_geographic:
            metres = resolution if resolution >= 10 else resolution * KM_PER_DEGREE * 1000
            size = (round(metres) or metres) / crs.linear_units_factor[1]
        west, south = (math.floor(round(edge / size, 6)) for edge in bounds[:2])
        east, north = (math.ceil(round(edge / size, 6)) for edge in bounds[2:])
        height, width = max(north - south, 1), max(east - west, 1)
        if height * width > MAX_CELLS:
            enough = float(f"{resolution * math.sqrt(height * width / MAX_CELLS) * 1.06:.2g}")
            raise InputError(
                f"{given} makes {width:,} × {height:,} = {height * width:,} "
                f"cells; the limit is {MAX_CELLS:,}. Use {enough:g} or a smaller "
                f"{argument('region')}.",
                remedy={"resolution": enough},
            )
        corner = round(west * size, 9), round(north * size, 9)
        return cls(crs, Affine(size, 0, corner[0], 0, -size, corner[1]), height, width)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        t = self.transform
        return t.c, t.f + t.e * self.height, t.c + t.a * self.width, t.f

    @cached_property
    def is_wgs84(self) -> bool:
        return bool(self.crs == CRS.from_epsg(4326))

    @cached_property
    def _projection(self) -> Any:
        return pyproj.Transformer.from_crs(4326, self.crs.to_wkt(), always_xy=True)

    @property
    def middle(self) -> tuple[float, float]:
        """x and y of the grid's centre."""
        west, south, east, north = self.bounds
        return (west + east) / 2, (south + north) / 2

    @property
    def middle_longitude(self) -> float:
        x, y = self.middle
        return float(self.unproject(np.array([x]), np.array([y]))[1][0])

    def project(self, latitude: Array, longitude: Array) -> tuple[Array, Array]:
        """x and y in the grid's CRS. On a grid in degrees that crosses 180°, x runs on past it."""
        x, y = self.project_as_given(latitude, longitude)
        return (longitude_near(x, self.middle[0]) if self.crs.is_geographic else x), y

    def project_as_given(self, latitude: Array, longitude: Array) -> tuple[Array, Array]:
        """As `project`, but x in degrees stays near each longitude, so that no line is torn."""
        if self.is_wgs84:
            return longitude, latitude
        x, y = map(np.array, self._projection.transform(list(longitude), list(latitude)))
        return (longitude_near(x, longitude) if self.crs.is_geographic else x), y

    def unproject(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Latitude, and longitude within ±180°."""
        if self.is_wgs84:
            return y, longitude_near(x)
        longitude, latitude = self._projection.transform(list(x), list(y), direction="INVERSE")
        return np.array(latitude), longitude_near(np.array(longitude))

    def centres(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Latitude and longitude of cell centres."""
        t = self.transform
        return self.unproject(t.c + t.a * (columns + 0.5), t.f + t.e * (rows + 0.5))

    def cells(self, latitude: Array, longitude: Array) -> tuple[Array, Array]:
        """Row and column of each place, which may lie off the grid.

        The arithmetic is GDAL's, so that a place on a cell's edge falls the same way in a GIS.
        """
        x, y = self.project(latitude, longitude)
        t = self.transform
        position = np.floor([-t.f / t.e + (1 / t.e) * y, -t.c / t.a + (1 / t.a) * x])
        rows, columns = np.clip(np.nan_to_num(position, nan=-1e9), -1e9, 1e9).astype(np.int64)
        return rows, columns

    def relative_areas(self, rows: Array, columns: Array) -> Array:
        """Numbers in proportion to the cells' areas on the ground."""
        latitude, longitude = self.centres(rows, columns)
        if self.crs.is_geographic or not len(rows):
            return np.cos(np.radians(latitude))
        factors = pyproj.Proj(self.crs.to_wkt()).get_factors(longitude, latitude)
        return 1 / np.atleast_1d(factors.areal_scale)

    def nearest_within(
        self, rows: Array, columns: Array, latitude: Array, longitude: Array
    ) -> tuple[Array, Array]:
        """The point of each cell that is nearest to each place."""
        t, (x, y) = self.transform, self.project(latitude, longitude)
        left, top = t.c + t.a * columns, t.f + t.e * rows
        return self.unproject(np.clip(x, left, left + t.a), np.clip(y, top + t.e, top))

    def windows(self, side: int) -> Iterator[Window]:
        for top in range(0, self.height, side):
            for left in range(0, self.width, side):
                yield Window(left, top, min(side, self.width - left), min(side, self.height - top))

    def window_transform(self, window: Window) -> Affine:
        t = self.transform
        return Affine(t.a, 0, t.c + t.a * window.col_off, 0, t.e, t.f + t.e * window.row_off)


def read_cells(raster: Any, rows: Array, columns: Array, bands: tuple[int, ...] = (1,)) -> Array:
    """Values (bands × cells), NaN off the raster and at nodata. Reads only what it needs."""
    values = np.full((len(bands), len(rows)), np.nan)
    on = np.flatnonzero(
        (rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width)
    )
    if len(on) == 0:
        return values

    tile = rows[on] // WINDOW * 2**20 + columns[on] // WINDOW
    order = np.argsort(tile, kind="stable")
    tile_starts = np.flatnonzero(np.diff(tile[order])) + 1
    for part in np.split(on[order], tile_starts):
        r, c = rows[part], columns[part]
        window = Window(c.min(), r.min(), np.ptp(c) + 1, np.ptp(r) + 1)
        values[:, part] = raster.read(bands, window=window)[:, r - r.min(), c - c.min()]
    if raster.nodata is not None:
        values[values == raster.nodata] = np.nan
    return values
