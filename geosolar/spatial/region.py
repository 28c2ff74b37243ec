"""The area that an atlas covers, as a shape in longitude and latitude."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.spatial.geography import boundaries
from geosolar.spatial.sphere import chord_to_km, distances, unit_vectors
from geosolar.spatial.vectors import read_vector

#: Stations further than this outside a region are left out of its maps.
FAR_KM = 300.0


def parse_region(region: Any, crs: str | None = None) -> shapely.Geometry:
    """From `brazil`, state codes (`MG,SP`), `W,S,E,N`, a vector file or a GeoDataFrame."""
    if isinstance(region, shapely.Geometry):
        return region
    if isinstance(region, tuple | list):
        region = ",".join(map(str, region))
    if isinstance(region, str) and not Path(region).is_file():
        states = boundaries("states").set_index("code").geometry
        parts = [part.strip().upper() for part in region.split(",")]
        if parts in (["BRAZIL"], ["BRASIL"], ["BR"]):
            return states.union_all()
        if set(parts) <= set(states.index):
            return states[parts].union_all()
        if all(re.fullmatch(r"[-+]?[\d]*\.?\d+", part) for part in parts):
            return _box(region, list(map(float, parts)))
        if not Path(region).suffix:
            raise InputError(
                f"{argument('region', region)}: give brazil, W,S,E,N in degrees, a vector file, "
                f"or state codes from {','.join(sorted(states.index))}."
            )
    shapes = read_vector(region, crs).to_crs(4326).geometry.make_valid()
    parts = shapely.get_parts(shapes.union_all())
    areas = [part for part in parts if part.area > 0]
    if not areas:
        raise InputError(
            f"{argument('region')}: the file holds no polygons. Give areas, not points or lines."
        )
    return shapely.union_all(areas)


def _box(text: str, edges: list[float]) -> shapely.Geometry:
    if len(edges) != 4 or not (
        -180 <= edges[0] < edges[2] <= 180 and -90 <= edges[1] < edges[3] <= 90
    ):
        raise InputError(
            f"{argument('region', text)}: a box is west,south,east,north in degrees, "
            "such as -51,-23,-40,-14."
        )
    return shapely.box(*edges)


def around(latitude: Array, longitude: Array) -> shapely.Geometry:
    """The land around a network, without stations that lie far from all the rest."""
    core = ~isolated(latitude, longitude)
    points = shapely.multipoints(np.column_stack([longitude, latitude])[core])
    margin = np.clip(0.1 * max(np.ptp(latitude[core]), np.ptp(longitude[core])), 0.3, 2)
    area = points.convex_hull.buffer(margin).intersection(shapely.box(-180, -90, 180, 90))
    countries = boundaries("countries")
    land = countries.geometry.iloc[countries.sindex.query(area)].union_all().intersection(area)
    # Small islands are missing from the coastline, but their stations belong on the map.
    return land.union(points.buffer(0.05)) if land.area > 0.05 * area.area else area


def isolated(latitude: Array, longitude: Array) -> Array:
    """The stations that lie far from all the others, by the network's own spacing."""
    if len(latitude) < 3:
        return np.zeros(len(latitude), dtype=bool)
    places, which = np.unique(unit_vectors(latitude, longitude), axis=0, return_inverse=True)
    gap = chord_to_km(KDTree(places).query(places, k=2)[0][:, 1])
    return np.asarray(gap > max(2 * FAR_KM, 8 * float(np.median(gap))))[which.ravel()]


def distance_outside(region: shapely.Geometry, latitude: Array, longitude: Array) -> Array:
    """Kilometres from each place to the region; 0 inside it."""
    shapely.prepare(region)
    km = np.zeros(len(latitude))
    for row in np.flatnonzero(~shapely.intersects_xy(region, longitude, latitude)):
        line = shapely.shortest_line(region, shapely.Point(longitude[row], latitude[row]))
        ends = unit_vectors(*shapely.get_coordinates(line).T[::-1])
        km[row] = distances(ends[:1], ends[1:])[0, 0]
    return km
