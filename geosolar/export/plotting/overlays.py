"""The user's own outlines and points, in the CRS of a map."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import shapely

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.export.map_parts import Basemap
from geosolar.feedback import held_warnings, warn, warn_unused
from geosolar.spatial.grid import Grid
from geosolar.spatial.places import COORDINATES, read_places
from geosolar.spatial.shapes import reprojected
from geosolar.spatial.sphere import longitude_near
from geosolar.spatial.vectors import is_vector, read_vector

#: Outlines keep no detail below this share of the frame, which no printer would show.
_FINEST_DETAIL = 1 / 8000


def each_of(given: Any) -> list[Any]:
    """An option that takes no source, one, or a list of them."""
    sources = [] if given is None else given if isinstance(given, list | tuple) else [given]
    return [as_frame(source) for source in sources]


def as_frame(source: Any) -> Any:
    """Bare shapes as a GeoDataFrame. Anything else is left as it is."""
    if isinstance(source, shapely.Geometry):  # taken to be in degrees
        source = geopandas.GeoSeries([source], crs=4326)
    if isinstance(source, geopandas.GeoSeries):
        return geopandas.GeoDataFrame(geometry=source)
    return source


def share_crs(input_crs: str | None, sources: list[Any]) -> Callable[[Any], str | None]:
    """What gives each source's `input_crs`: only those that have no CRS of their own get it."""
    lacking = [source for source in sources if input_crs and _lacks_crs(source)]
    if not lacking:
        warn_unused("no vector file lacks a CRS", input_crs=input_crs)
    return lambda source: input_crs if any(source is each for each in lacking) else None


def _lacks_crs(source: Any) -> bool:
    if not _has_shapes(source):
        return False
    try:
        with held_warnings():  # they are given when it is read for use
            read_vector(source)
    except InputError as error:
        if "input_crs" in error.remedy:
            return True
        raise
    return False


def _has_shapes(source: Any) -> bool:
    if isinstance(source, str | Path):
        return is_vector(source)
    return isinstance(source, geopandas.GeoDataFrame)


def read_outlines(source: Any, crs: str | None, grid: Grid, basemap: Basemap) -> list[Array]:
    """The rings and lines that reach what is mapped, each as points × (x, y)."""
    shapes = _single_shapes(source, crs)
    areas = shapes[shapely.get_dimensions(shapes) == 2]
    lines = np.concatenate([shapely.get_rings(areas), shapes[shapely.get_dimensions(shapes) == 1]])
    if not len(lines):
        raise InputError(
            f"{_name(source, 'outlines')}: holds only points. Give it as {argument('points')}, "
            f"not as {argument('outlines')}.",
            remedy={"outlines": None, "points": source},
        )

    projected = [_projected(line, grid) for line in shapely.segmentize(lines, 0.5)]
    lines = np.array([shapely.LineString(xy) for xy in projected if np.isfinite(xy).all()])
    mapped = shapely.union_all(shapely.make_valid([shapely.Polygon(ring) for ring in basemap.rim]))
    shapely.prepare(mapped)
    seen = lines[shapely.intersects(mapped, lines.astype(object))]
    if not len(seen):
        warn(
            f"{_name(source, 'outlines')}: no outline falls on the map. They are drawn only within "
            "its region. If they should lie there, check their CRS."
        )
    left, right, _, _ = basemap.limits
    seen = shapely.simplify(seen, _FINEST_DETAIL * (right - left))
    return [shapely.get_coordinates(line) for line in seen]


def _projected(line: shapely.Geometry, grid: Grid) -> Array:
    """A line in degrees is moved whole to the grid's side of 180°, so that it is not torn."""
    longitude, latitude = shapely.get_coordinates(line).T
    if grid.crs.is_geographic:
        longitude = longitude + (longitude_near(longitude[0], grid.middle[0]) - longitude[0])
    return np.column_stack(grid.project_as_given(latitude, longitude))


def read_points(source: Any, crs: str | None, grid: Grid, basemap: Basemap) -> Array:
    """The places within the map's frame, as points × (x, y). The others are told."""
    if _has_shapes(source):
        places = shapely.point_on_surface(_single_shapes(source, crs))
        longitude, latitude = shapely.get_coordinates(places).T
    else:
        latitude, longitude = read_places(source)[COORDINATES].to_numpy(float).T

    x, y = grid.project(latitude, longitude)
    left, right, bottom, top = basemap.limits
    seen = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    if not seen.all():
        hint = "" if seen.any() else " Check their CRS, and that south and west are negative."
        warn(
            f"{_name(source, 'points')}: {(~seen).sum():,} of {len(seen):,} points are not drawn, "
            f"as they lie off the map or have no coordinates.{hint}"
        )
    return np.column_stack([x[seen], y[seen]])


def _single_shapes(source: Any, crs: str | None) -> Array:
    """Each point, line and polygon, in longitude and latitude."""
    shapes = reprojected(read_vector(source, crs).geometry, 4326).to_numpy()
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return parts[~shapely.is_empty(parts)]


def _name(source: Any, option: str) -> str:
    return str(source) if isinstance(source, str | Path) else f"The table of {option}"
