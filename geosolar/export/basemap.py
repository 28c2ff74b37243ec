"""Working out what the maps of a region share: frame, outlines, graticule, scale and north."""

import numpy as np
import pyproj
import rasterio.features
import shapely
from matplotlib.ticker import MaxNLocator
from rasterio.transform import Affine

from geosolar.arrays import Array
from geosolar.atlas.outline import on_grid, outline_of_cells
from geosolar.atlas.outline import region_of as region_of
from geosolar.export.map_parts import FIRST_NEIGHBOUR, REGION, SEA, Basemap, Box
from geosolar.export.neighbours import is_in_brazil, lands_within, locator_of, neighbours_of
from geosolar.export.style import Look
from geosolar.spatial.grid import Grid
from geosolar.spatial.region import Region as Region
from geosolar.spatial.region import region_named as region_named
from geosolar.spatial.region_names import STATE
from geosolar.spatial.shapes import polygons_of
from geosolar.spatial.sphere import distances, longitude_near, unit_vectors

#: West, south, east and north, in degrees.
View = tuple[float, float, float, float]

#: Outlines keep no detail below this share of the frame, which is about a tenth of a point.
_FINEST_DETAIL = 1 / 3000
#: Shares of the region's longer side: the margin in the frame, and the rim kept clear of labels.
_MARGIN, _RIM = 0.035, 0.012
#: A long, thin region is set in a frame whose height is between these times its width.
_FLATTEST, _TALLEST = 0.62, 1.45
#: A frame can be widened, to make room, within a square of this many times its longer side.
_REACH = 2.0
#: The cells along each side of `Basemap.ground` and of `Basemap.north`.
_GROUND_CELLS, _NORTH_CELLS = 480, 48


def basemap_of(grid: Grid, look: Look, region: Region | None = None) -> Basemap:
    """The basemap for any layer on `grid`, framed around the `region` and clipped to it.

    Without a region, the whole grid is shown.
    """
    in_degrees = (
        region.shape if region else outline_of_cells(grid, np.ones((grid.height, grid.width), bool))
    )
    shape = on_grid(in_degrees, grid) if region else shapely.box(*grid.bounds)
    middle_latitude = (in_degrees.bounds[1] + in_degrees.bounds[3]) / 2
    aspect = float(1 / np.cos(np.radians(middle_latitude))) if grid.crs.is_geographic else 1.0
    limits, reach = _frame_and_reach(shape, aspect)
    side = (reach[1] - reach[0]) / _REACH
    shape = shapely.MultiPolygon(
        list(polygons_of(shapely.make_valid(shape.simplify(_FINEST_DETAIL * side))))
    )

    view, wide_view = _in_degrees(grid, limits), _in_degrees(grid, reach)
    degrees = max(view[2] - view[0], view[3] - view[1])
    lands = lands_within(shapely.box(*wide_view), _FINEST_DETAIL * degrees)
    areas = [_projected_areas(grid, land.polygons) for land in lands]
    in_brazil = is_in_brazil(in_degrees)
    neighbours, numbers = neighbours_of(lands, in_brazil, look.lang)
    # Coarsely, since a buffer of every bend is slow.
    kept_clear = shape.simplify(_RIM * side / 4).buffer(_RIM * side, quad_segs=2)

    states = [
        area for land, some in zip(lands, areas, strict=True) if land.kind == STATE for area in some
    ]
    countries = [
        area for land, some in zip(lands, areas, strict=True) if land.kind != STATE for area in some
    ]
    west, south, east, north = grid.bounds
    return Basemap(
        look=look,
        name=region.name(look.lang) if region else "",
        datum=_datum(grid, look),
        extent=(west, east, south, north),
        limits=limits,
        reach=reach,
        aspect=aspect,
        km_per_unit=_km_per_unit(grid, limits),
        outline=_rings(shape) if region else [],
        countries=[shapely.get_coordinates(area.exterior) for area in countries],
        states=[shapely.get_coordinates(area.exterior) for area in states],
        inner_borders=_borders_within(shape, [*countries, *states], 2 * _FINEST_DETAIL * side),
        meridians=_graticule(grid, view, wide_view, 0, look),
        parallels=_graticule(grid, view, wide_view, 1, look),
        ground=_ground(reach, kept_clear, areas, numbers),
        north=_north(grid, reach, aspect),
        neighbours=neighbours,
        locator=locator_of(in_degrees, in_brazil),
    )


def _frame_and_reach(shape: shapely.Geometry, aspect: float) -> tuple[Box, Box]:
    west, south, east, north = shape.bounds
    x, y = (west + east) / 2, (south + north) / 2

    def around(width: float, height: float) -> Box:
        return x - width / 2, x + width / 2, y - height / aspect / 2, y + height / aspect / 2

    # Both in units of x, as on paper.
    width, height = east - west, aspect * (north - south)
    margins = 2 * _MARGIN * max(width, height)
    width, height = width + margins, height + margins
    width, height = max(width, height / _TALLEST), max(height, width * _FLATTEST)
    side = _REACH * max(width, height)
    return around(width, height), around(side, side)


def _in_degrees(grid: Grid, box: Box) -> View:
    x, y = np.meshgrid(np.linspace(*box[:2], 21), np.linspace(*box[2:], 21))
    latitude, longitude = grid.unproject(x.ravel(), y.ravel())
    seen = np.isfinite(latitude + longitude)
    latitude, longitude = latitude[seen].clip(-90, 90), longitude[seen]
    if grid.crs.is_geographic:
        longitude = longitude_near(longitude, x.ravel()[seen])
    else:
        longitude = longitude_near(longitude, grid.middle_longitude)
    return longitude.min(), latitude.min(), longitude.max(), latitude.max()


def _projected(grid: Grid, points: Array) -> Array:
    """From points × (longitude, latitude) to points × (x, y), less any that the CRS lacks."""
    points = np.column_stack(grid.project_as_given(points[:, 1], points[:, 0]))
    return points[np.isfinite(points).all(axis=1)]


def _projected_areas(grid: Grid, polygons: Array) -> list[shapely.Polygon]:
    """Without their holes: what lies in a country's hole is drawn after it or over it."""
    rings = shapely.get_exterior_ring(polygons)
    if not grid.crs.is_geographic:
        rings = shapely.segmentize(rings, 0.5)  # so that long sides can curve
    projected = (_projected(grid, shapely.get_coordinates(ring)) for ring in rings)
    return [shapely.Polygon(points) for points in projected if len(points) >= 4]


def _rings(shape: shapely.Geometry) -> list[Array]:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [shapely.get_coordinates(ring) for ring in rings]


def _borders_within(
    shape: shapely.Geometry, areas: list[shapely.Polygon], rim: float
) -> list[Array]:
    """The borders and coasts that cross `shape`, without those that run along its own rim."""
    inside = shape.buffer(-rim, quad_segs=1)
    rings = shapely.get_exterior_ring(np.array(areas, dtype=object))
    shapely.prepare(inside)
    lines = shapely.get_parts(
        shapely.intersection(rings[shapely.intersects(inside, rings)], inside)
    )
    return [shapely.get_coordinates(line) for line in lines if line.length > 0]


def _ground(
    reach: Box, region: shapely.Geometry, areas: list[list[shapely.Polygon]], numbers: list[int]
) -> Array:
    """What lies in each cell over `reach`. Each land has its `areas` and its neighbour's number."""
    left, right, bottom, top = reach
    across, up = (right - left) / _GROUND_CELLS, (top - bottom) / _GROUND_CELLS
    transform = Affine(across, 0, left, 0, up, bottom)
    shapes = [
        (area.simplify(across / 3), FIRST_NEIGHBOUR + number)
        for some, number in zip(areas, numbers, strict=True)
        for area in some
        if area.area > across * up / 4
    ]
    shapes.sort(key=lambda pair: -pair[0].area)  # an enclave after the land around it
    ground = np.full((_GROUND_CELLS, _GROUND_CELLS), SEA, np.int16)
    rasterio.features.rasterize([*shapes, (region, REGION)], out=ground, transform=transform)
    return ground


def _north(grid: Grid, reach: Box, aspect: float) -> Array:
    """The direction on paper of a short step north, from the middle of each cell over `reach`."""
    if grid.crs.is_geographic:
        return np.zeros((1, 1))
    left, right, bottom, top = reach
    shares = (np.arange(_NORTH_CELLS) + 0.5) / _NORTH_CELLS
    x, y = np.meshgrid(left + shares * (right - left), bottom + shares * (top - bottom))
    latitude, longitude = grid.unproject(x.ravel(), y.ravel())
    to_x, to_y = grid.project_as_given(np.minimum(latitude + 0.01, 90), longitude)
    angles = np.arctan2(to_x - x.ravel(), aspect * (to_y - y.ravel()))
    return np.nan_to_num(angles).reshape(x.shape)


def _graticule(
    grid: Grid, view: View, wide_view: View, axis: int, look: Look
) -> list[tuple[str, Array]]:
    """Meridians (`axis` 0) or parallels (1) over `wide_view`, of which about four cross `view`."""
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(view[axis], view[axis + 2])
    step = ticks[1] - ticks[0]
    first, last = np.ceil(wide_view[axis] / step), np.floor(wide_view[axis + 2] / step)
    points = 2 if grid.crs.is_geographic else 60
    along = np.linspace(wide_view[1 - axis], wide_view[3 - axis], points)

    lines = []
    for degrees in step * np.arange(first, last + 1):
        path = np.column_stack([np.full_like(along, degrees), along])
        line = _projected(grid, path[:, ::-1] if axis else path)
        if len(line) >= 2:
            degrees = round(float(longitude_near(degrees)), 6)
            side = look(("WE", "SN")[axis][degrees > 0]) if degrees % 180 else ""
            lines.append((f"{look.number(abs(degrees), '.9g')}°{side}", line))
    return lines


def _km_per_unit(grid: Grid, limits: Box) -> float:
    """The distance on the ground of a unit of x, at the middle of the frame."""
    left, right, bottom, top = limits
    step = 0.02 * (right - left)
    x = (left + right) / 2 + step * np.array([-0.5, 0.5])
    ends = grid.unproject(x, np.full(2, (bottom + top) / 2))
    return float(distances(*unit_vectors(*ends)[:, None])[0, 0] / step)


def _datum(grid: Grid, look: Look) -> str:
    """Such as `Datum: SIRGAS 2000 / Brazil Polyconic (EPSG:5880)`."""
    crs = pyproj.CRS.from_wkt(grid.crs.to_wkt())
    name, code = crs.name, grid.crs.to_epsg()
    if not code and crs.datum:  # a CRS of the user's own has no name worth printing
        projection = crs.coordinate_operation
        name = " / ".join([crs.datum.name, *([projection.method_name] if projection else [])])
    return f"{look('Datum')}: {name}" + (f" (EPSG:{code})" if code else "")
