"""The part of a grid that a map shows, and the values there."""

import math
from dataclasses import dataclass

import numpy as np
import rasterio.features
import shapely
from rasterio.transform import Affine
from rasterio.windows import Window

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.atlas.outline import on_grid
from geosolar.atlas.store import NODATA
from geosolar.errors import InputError, OutsideAtlasError
from geosolar.export.plotting.subjects import Subject
from geosolar.feedback import warn
from geosolar.spatial.grid import Grid
from geosolar.spatial.region import Region

#: A page can show no more.
_MOST_CELLS = 1_500_000
#: Cells kept around a region, so that its bands are as true at its rim as within.
_MARGIN = 2
#: Coastlines differ from one source to another, so a little less than the whole is not told.
_ENOUGH_COVER = 0.95


@dataclass
class View:
    #: The part of the rasters that is read, and the cells as which it is read.
    window: Window
    grid: Grid
    #: Rows × columns: whether the region touches the cell.
    is_shown: Array

    def read(self, subject: Subject, error: bool = False) -> Array | None:
        """The values, or else their standard errors, with NaN for none. None if it has none."""
        with subject.open() as raster:
            if error and (subject.atlas is None or raster.count < 2):
                return None
            cells = raster.read(
                2 if error else subject.band,
                window=self.window,
                out_shape=self.is_shown.shape,
                out_dtype="float32",
                masked=True,
            )
        values: Array = cells.filled(np.nan)
        values[values == NODATA] = np.nan
        return values


def view_of(subject: Subject, region: Region | None) -> View:
    """The cells in and just around a region that the user chose, or else all of them."""
    grid = subject.grid
    if region is None:
        window = Window(0, 0, grid.width, grid.height)
        cells = _thinned(grid, window)
        return View(window, cells, np.ones((cells.height, cells.width), bool))

    whole = on_grid(region.shape, grid)
    if not np.isfinite(whole.bounds).all():  # beyond what the CRS can hold
        raise _outside(subject, region)
    shape = shapely.make_valid(whole).intersection(shapely.box(*grid.bounds))
    if not shape.area:
        raise _outside(subject, region)

    window = _window_around(shape, grid)
    cells = _thinned(grid, window)
    size = cells.height, cells.width
    touched = rasterio.features.geometry_mask(
        [shape], size, cells.transform, all_touched=True, invert=True
    )
    view = View(window, cells, touched)

    cover = np.isfinite(values_of(subject, view)[touched]).mean() * shape.area / whole.area
    if not cover:
        raise _outside(subject, region)
    if cover < _ENOUGH_COVER:
        warn(
            f"{_source(subject)} has values for only about {max(cover, 0.01):.0%} of "
            f"{region.name('en') or 'the region'}. The rest is blank."
        )
    return view


def values_of(subject: Subject, view: View, error: bool = False) -> Array:
    """As `View.read`, for what must be there."""
    values = view.read(subject, error)
    if values is None:
        raise InputError(
            f"{subject.name if subject.atlas else subject.path} has no standard error. "
            f"Leave out {argument('error', True)}.",
            remedy={"error": None},
        )
    return values


def _window_around(shape: shapely.Geometry, grid: Grid) -> Window:
    west, south, east, north = shape.bounds
    t = grid.transform
    left = max(math.floor((west - t.c) / t.a) - _MARGIN, 0)
    right = min(math.ceil((east - t.c) / t.a) + _MARGIN, grid.width)
    top = max(math.floor((north - t.f) / t.e) - _MARGIN, 0)
    bottom = min(math.ceil((south - t.f) / t.e) + _MARGIN, grid.height)
    return Window(left, top, right - left, bottom - top)


def _thinned(grid: Grid, window: Window) -> Grid:
    """The window's own cells, or fewer and larger ones over the same ground."""
    step = math.ceil(math.sqrt(window.height * window.width / _MOST_CELLS))
    height, width = math.ceil(window.height / step), math.ceil(window.width / step)
    t = grid.window_transform(window)
    across, down = t.a * window.width / width, t.e * window.height / height
    return Grid(grid.crs, Affine(across, 0, t.c, 0, down, t.f), height, width)


def _source(subject: Subject) -> str:
    return "The atlas" if subject.atlas else str(subject.path)


def _outside(subject: Subject, region: Region) -> OutsideAtlasError:
    west, south, east, north = region.shape.bounds
    other = f", or name another atlas with {argument('atlas')}" if subject.atlas else ""
    return OutsideAtlasError(
        f"{_source(subject)} has no value in {region.name('en') or 'the region'} (latitude "
        f"{south:.1f} to {north:.1f}, longitude {west:.1f} to {east:.1f}). Leave out "
        f"{argument('region')} to see all that it has{other}.",
        remedy={"region": None},
    )
