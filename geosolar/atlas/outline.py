"""The name and the outline of an atlas's region, which its figures need and its queries do not."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio.features
import shapely

from geosolar.arrays import Array
from geosolar.atlas.store import DISTANCE, Atlas
from geosolar.feedback import warn
from geosolar.spatial.geography import REGION_STATES, boundaries
from geosolar.spatial.grid import Grid
from geosolar.spatial.named_shapes import groups_of_land, whole_shape
from geosolar.spatial.region import Region
from geosolar.spatial.region_names import COUNTRY, MACROREGION, STATE, NamedRegion, names_of
from geosolar.spatial.shapes import in_one_piece, polygons_of, shape_near
from geosolar.spatial.sphere import longitude_near

OUTLINE = "outline.geojson"
#: The stored outline keeps no detail below this share of its extent.
_FINEST_DETAIL = 1 / 20_000
#: In degrees: atlas.json has its bounds to four decimals.
_SAME_BOUNDS = 2e-4
#: The share of an atlas's cells in which a region's mask may differ from the atlas's own.
_SAME_MASK = 0.01


def write_outline(folder: Path, shape: shapely.Geometry) -> None:
    """Write `shape`, which is in longitude and latitude, as GeoJSON."""
    west, south, east, north = shape.bounds
    simpler = shape.simplify(_FINEST_DETAIL * max(east - west, north - south))
    rounded = shapely.transform(shapely.orient_polygons(simpler), lambda points: points.round(6))
    (folder / OUTLINE).write_text(shapely.to_geojson(rounded) + "\n", encoding="utf-8")


def region_of(atlas: Atlas) -> Region:
    """The region that an atlas was made for.

    An older atlas does not say. It gets the named region that has its bounds and its cells, or
    else the outline of its cells.
    """
    names = atlas.about.get("region")
    if isinstance(names, dict) and (shape := _stored_outline(atlas.path / OUTLINE)):
        return Region(names, shape)

    has_value = np.isfinite(atlas.read(DISTANCE))
    for place, shape in _with_bounds(atlas.about["bounds"]):
        differing = _cells_touched(shape, atlas.grid) != has_value
        if differing.sum() <= _SAME_MASK * has_value.sum():
            return Region(names_of(place.kind, place.code), shape)
    return Region(names if isinstance(names, dict) else {}, outline_of_cells(atlas.grid, has_value))


def _stored_outline(path: Path) -> shapely.Geometry | None:
    try:
        return shapely.union_all(
            polygons_of(shapely.make_valid(shapely.from_geojson(path.read_bytes())))
        )
    except (OSError, ValueError, shapely.errors.GEOSException):
        warn(
            f"{path}: missing or damaged, so the region's outline is worked out from its cells. "
            "Copy or build the atlas again."
        )
        return None


def _with_bounds(bounds: list[float]) -> Iterator[tuple[NamedRegion, shapely.Geometry]]:
    """The named regions that have these bounds, a country with or without its overseas parts."""
    box = shape_near(shapely.box(*bounds), 0)
    states, countries = (boundaries(layer) for layer in ("states", "countries"))
    states, countries = states[states.intersects(box)], countries[countries.intersects(box)]
    places = [NamedRegion(COUNTRY, code, code) for code in countries["code"].dropna().unique()]
    if len(states):
        places += [NamedRegion(STATE, code, code) for code in states["code"]]
        places += [NamedRegion(MACROREGION, code, code) for code in REGION_STATES]

    for place in places:
        whole = in_one_piece(whole_shape(place))
        shapes = [whole]
        # A mainland with these bounds would leave some of the country's polygons inside them.
        if place.kind == COUNTRY and _bounds_match(_parts_within(whole, bounds), bounds):
            shapes += groups_of_land(whole, place.code)[:1]
        yield from ((place, shape) for shape in shapes if _bounds_match(shape, bounds))


def _parts_within(shape: shapely.Geometry, bounds: list[float]) -> shapely.Geometry:
    parts = polygons_of(shape)
    box = shapely.box(*bounds).buffer(_SAME_BOUNDS, join_style="mitre")
    return shapely.MultiPolygon(list(parts[shapely.within(parts, box)]))


def _bounds_match(shape: shapely.Geometry, bounds: list[float]) -> bool:
    return bool(np.allclose(shape.bounds, bounds, rtol=0, atol=_SAME_BOUNDS))


def _cells_touched(shape: shapely.Geometry, grid: Grid) -> Array:
    return rasterio.features.geometry_mask(
        [on_grid(shape, grid)],
        (grid.height, grid.width),
        grid.transform,
        all_touched=True,
        invert=True,
    )


def on_grid(shape: shapely.Geometry, grid: Grid) -> shapely.Geometry:
    """A shape in longitude and latitude, in the grid's CRS and on its side of 180°."""
    if grid.crs.is_geographic:
        shape = shape_near(shape, grid.middle[0])
    if grid.is_wgs84:
        return shape

    def project(points: Array) -> Array:
        return np.column_stack(grid.project_as_given(points[:, 1], points[:, 0]))

    return shapely.transform(shape.segmentize(0.2), project)


def outline_of_cells(grid: Grid, mask: Array) -> shapely.Geometry:
    """The area of the cells that `mask` (rows × columns) marks, in longitude and latitude."""
    patches = rasterio.features.shapes(mask.astype(np.uint8), mask, transform=grid.transform)
    shape = shapely.union_all([shapely.geometry.shape(patch) for patch, _ in patches])

    def unproject(points: Array) -> Array:
        latitude, longitude = grid.unproject(points[:, 0], points[:, 1])
        near = points[:, 0] if grid.crs.is_geographic else grid.middle_longitude
        return np.column_stack([longitude_near(longitude, near), latitude])

    if not grid.is_wgs84:
        shape = shapely.transform(shape.segmentize(5 * grid.transform.a), unproject)
    return in_one_piece(shapely.make_valid(shape))
