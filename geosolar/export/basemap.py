"""Working out a map's frame, borders, graticule and scale bar, in the atlas's own CRS."""

import numpy as np
import shapely
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import Array
from geosolar.export.maps import Basemap
from geosolar.export.style import Look
from geosolar.spatial.geography import boundaries
from geosolar.spatial.grid import Grid
from geosolar.spatial.shapes import within_view
from geosolar.spatial.sphere import distances, longitude_near, unit_vectors

#: Left, right, bottom and top in the grid's CRS; or, of a view, west, south, east and north.
Box = tuple[float, float, float, float]

#: Outlines keep no detail below this share of the view, which is a quarter of a pixel.
_FINEST_DETAIL = 1 / 4000


def basemap_of(grid: Grid, look: Look) -> Basemap:
    """The basemap for any layer on `grid`."""
    limits = left, right, bottom, top = _frame(grid)
    view = _view_in_degrees(grid, limits)
    middle_latitude = (view[1] + view[3]) / 2
    aspect = float(1 / np.cos(np.radians(middle_latitude))) if grid.crs.is_geographic else 1.0

    height_over_width = aspect * (top - bottom) / (right - left)
    meridians = _graticule(grid, view, axis=0, most=6 / max(height_over_width, 1))
    parallels = _graticule(grid, view, axis=1, most=6 * min(height_over_width, 1))

    west, south, east, north = grid.bounds
    return Basemap(
        extent=(west, east, south, north),
        limits=limits,
        aspect=aspect,
        countries=_outlines(grid, view, "countries"),
        states=_outlines(grid, view, "states"),
        graticule=[*meridians.values(), *parallels.values()],
        meridians=_labels(meridians, 0, bottom, (left, right), look),
        parallels=_labels(parallels, 1, left, (bottom, top), look),
        scale_bar=_scale_bar(grid, limits, look),
    )


def _frame(grid: Grid) -> Box:
    west, south, east, north = grid.bounds
    margin = 0.035 * max(east - west, north - south)
    left, right = west - margin, east + margin
    bottom, top = south - 2.2 * margin, north + margin  # the scale bar goes below

    # A long, thin region is set in a frame with room for its labels.
    wider = max(0.6 * (top - bottom) - (right - left), 0) / 2
    taller = max(0.55 * (right - left) - (top - bottom), 0) / 2
    return left - wider, right + wider, bottom - taller, top + taller


def _view_in_degrees(grid: Grid, limits: Box) -> Box:
    x, y = np.meshgrid(np.linspace(*limits[:2], 21), np.linspace(*limits[2:], 21))
    latitude, longitude = grid.unproject(x.ravel(), y.ravel())
    seen = np.isfinite(latitude + longitude)
    latitude, longitude = latitude[seen].clip(-90, 90), longitude[seen]
    if grid.crs.is_geographic:
        longitude = longitude_near(longitude, x.ravel()[seen])
    else:
        longitude = longitude_near(longitude, grid.middle_longitude)
    return longitude.min(), latitude.min(), longitude.max(), latitude.max()


def _projected(grid: Grid, points: Array) -> Array:
    """From points × (longitude, latitude) to points × (x, y)."""
    return np.column_stack(grid.project_as_given(points[:, 1], points[:, 0]))


def _outlines(grid: Grid, view: Box, layer: str) -> list[Array]:
    west, south, east, north = view
    box = shapely.box(*view).buffer(2, join_style="mitre")
    parts = within_view(boundaries(layer).geometry.to_numpy(), box)
    parts = shapely.simplify(parts, _FINEST_DETAIL * max(east - west, north - south))
    rings = [part.exterior.segmentize(0.5) for part in parts]  # so that long sides can curve
    return [_projected(grid, shapely.get_coordinates(ring)) for ring in rings]


def _graticule(grid: Grid, view: Box, axis: int, most: float) -> dict[float, Array]:
    """Meridians (`axis` 0) or parallels (1) at round degrees, about `most` of them."""
    west, south, east, north = view
    spans = (west, east), (south, north)
    start, end = spans[1 - axis]
    along = np.linspace(start - 1, end + 1, 60)

    lines = {}
    for degrees in MaxNLocator(max(int(most), 2), steps=[1, 2, 5, 10]).tick_values(*spans[axis]):
        path = np.column_stack([np.full_like(along, degrees), along])
        line = _projected(grid, path[:, ::-1] if axis else path)
        line = line[np.isfinite(line).all(axis=1)]
        if len(line) >= 2:
            lines[float(degrees)] = line
    return lines


def _labels(
    lines: dict[float, Array], axis: int, edge: float, ends: tuple[float, float], look: Look
) -> dict[float, str]:
    """A label such as 45°W for each line that meets the frame's `edge` between its `ends`."""
    labels = {}
    for degrees, line in lines.items():
        at = float(np.interp(edge, line[:, 1 - axis], line[:, axis], np.nan, np.nan))
        if ends[0] < at < ends[1]:
            degrees = round(float(longitude_near(degrees)), 6)
            side = look(("WE", "SN")[axis][degrees > 0]) if degrees % 180 else ""
            labels[at] = f"{look.number(abs(degrees))}°{side}"
    return labels


def _scale_bar(grid: Grid, limits: Box, look: Look) -> tuple[float, str]:
    """A round distance in units of x, true at the middle of the map, and its label."""
    left, right, bottom, top = limits
    width = right - left
    x = (left + right) / 2 + width * np.array([-0.05, 0.05])
    ends = grid.unproject(x, np.full(2, (bottom + top) / 2))
    km_per_unit = distances(*unit_vectors(*ends)[:, None])[0, 0] / (0.1 * width)

    longest_km = 0.28 * width * km_per_unit
    power_of_ten = 10 ** np.floor(np.log10(longest_km))
    km = max(n * power_of_ten for n in (1, 2, 5) if n * power_of_ten <= longest_km)
    return km / km_per_unit, f"{look.number(km)} km"
