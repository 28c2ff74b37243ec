"""Shapes in longitude and latitude, on either side of 180° or across it."""

from typing import Any

import geopandas
import numpy as np
import shapely
from shapely.affinity import translate

from geosolar.arrays import Array
from geosolar.spatial.sphere import chord_to_km, longitude_near, middle_of, unit_vectors


def polygons_of(shapes: shapely.Geometry | Array) -> Array:
    """The single polygons, without any lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return parts[shapely.area(parts) > 0]


def middle_longitude(shape: shapely.Geometry) -> float:
    west, _, east, _ = shape.bounds
    return float(west + east) / 2


def shape_near(shape: shapely.Geometry, middle: float) -> shapely.Geometry:
    """The same area, with its longitudes within 180° of `middle`."""
    west, _, east, _ = shape.bounds
    if middle - 180 <= west and east <= middle + 180:
        return shape
    window = shapely.box(middle - 180, -90, middle + 180, 90)
    pieces = [translate(shape, turn).intersection(window) for turn in (-360, 0, 360)]
    return shapely.union_all(polygons_of(np.array(pieces)))


def in_one_piece(shape: shapely.Geometry) -> shapely.Geometry:
    """With what lies on the two sides of 180° joined, so that its east may exceed 180°."""
    west, _, east, _ = shapely.bounds(shapely.get_parts(shape)).T
    return shape_near(shape, middle_of(west, east))


def reprojected(shapes: Any, crs: Any) -> Any:
    """A GeoSeries in another CRS. In degrees, a shape across 180° runs on and is not torn."""
    result = shapes.to_crs(crs)
    if not result.crs.is_geographic:
        return result

    mended = result.to_numpy().copy()
    west, _, east, _ = shapely.bounds(mended).T
    for row in np.flatnonzero(east - west > 180):
        points = shapely.get_coordinates(mended[row])
        if shapes.crs.is_geographic:
            expected = shapely.get_coordinates(shapes.iloc[row])[:, 0]
        else:
            expected = shapes.iloc[[row]].centroid.to_crs(crs).x.iloc[0]
        torn = np.abs(points[:, 0] - expected) > 180.001
        points[torn, 0] = longitude_near(points[:, 0], expected)[torn]
        mended[row] = shapely.set_coordinates(mended[row], points)
    return geopandas.GeoSeries(mended, index=shapes.index, crs=result.crs)


def within_view(shapes: Array, view: shapely.Geometry) -> Array:
    """The polygons into which `view` cuts the `shapes`, in the view's own longitudes."""
    pieces = []
    for turn in (-360, 0, 360):
        window = translate(view, -turn)
        seen = shapely.intersection(shapes[shapely.intersects(window, shapes)], window)
        pieces += [translate(polygon, turn) for polygon in polygons_of(seen)]
    return np.array(pieces, dtype=object)


def distance_outside(shape: shapely.Geometry, latitude: Array, longitude: Array) -> Array:
    """Kilometres from each place to the shape; 0 inside it."""
    longitude = longitude_near(longitude, middle_longitude(shape))
    shapely.prepare(shape)
    outside = ~shapely.intersects_xy(shape, longitude, latitude)

    km = np.zeros(len(latitude))
    places = shapely.points(longitude[outside], latitude[outside])
    km[outside] = length_km(shapely.shortest_line(shape, places))
    return km


def length_km(lines: Array) -> Array:
    """The great-circle length of lines that have two points each."""
    longitude, latitude = shapely.get_coordinates(lines).T
    ends = unit_vectors(latitude, longitude)
    return chord_to_km(np.linalg.norm(ends[::2] - ends[1::2], axis=1))
