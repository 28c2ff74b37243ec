"""The land around a network of stations: the region of a map that was given none.

Stations that fall in the sea because their latitude and longitude were swapped are found here too,
so that they do not stretch it.
"""

import numpy as np
import pyproj
import shapely
from scipy.spatial import KDTree

from geosolar.arrays import Array
from geosolar.spatial.geography import at_sea, boundaries
from geosolar.spatial.region import FAR_KM, isolated
from geosolar.spatial.shapes import in_one_piece, polygons_of, within_view
from geosolar.spatial.sphere import (
    KM_PER_DEGREE,
    chord_to_km,
    longitude_near,
    middle_of,
    nearest,
    unit_vectors,
)

#: A station's spacing is the distance to this neighbour, so that a close pair does not shrink it.
_NEIGHBOUR = 3
_REACH_IN_SPACINGS = 0.75
_LEAST_REACH_KM = 30.0
#: A station in a sparse corner reaches at most this many of the network's usual spacings.
_MOST_USUAL_SPACINGS = 3
_WIDEST_BRIDGE_KM = 500.0
_ISLET_DEGREES = 0.05
_SMALL_ISLAND_SQUARE_DEGREES = 0.1

#: With this share of its stations swapped, the whole network is taken to be.
_NEARLY_ALL = 0.8


def around(latitude: Array, longitude: Array) -> shapely.Geometry:
    """The land within reach of the stations, and in the gaps that are usual between them.

    Stations that lie far from all the rest do not count.
    """
    core = ~isolated(latitude, longitude)
    latitude, longitude = np.unique([latitude[core], longitude[core]], axis=1)
    longitude = longitude_near(longitude, middle_of(longitude, longitude))

    area = _within_reach(latitude, longitude)
    if at_sea(latitude, longitude).mean() > 0.5:  # islands that the coastline does not know
        return in_one_piece(area)

    land = within_view(boundaries("countries").geometry.to_numpy(), area)
    # Small islands are missing from the coastline, but their stations belong on the map.
    islets = shapely.buffer(shapely.points(longitude, latitude), _ISLET_DEGREES)
    return in_one_piece(shapely.union_all([*land, *islets]).intersection(area))


def _within_reach(latitude: Array, longitude: Array) -> shapely.Geometry:
    """A disc around each station, with the gaps between the discs closed."""
    spacing_km = _spacing_km(latitude, longitude)
    usual_km = float(np.median(spacing_km))
    # The sea sets an islet's station apart, which gives it no more say over the land across it.
    spacing_km = np.where(
        _on_large_land(latitude, longitude), spacing_km, spacing_km.clip(max=usual_km)
    )

    reach_km = np.minimum(_REACH_IN_SPACINGS * spacing_km, _MOST_USUAL_SPACINGS * usual_km)
    reach_km = reach_km.clip(_LEAST_REACH_KM, FAR_KM)
    discs = shapely.union_all(list(map(_disc, latitude, longitude, reach_km)))

    # Growing and then shrinking fills what is narrower than twice the bridge.
    bridge = min(usual_km, _WIDEST_BRIDGE_KM) / KM_PER_DEGREE
    to_square = np.array([np.cos(np.radians(np.median(latitude).clip(-80, 80))), 1])
    squared = shapely.transform(discs, lambda points: points * to_square)
    closed = squared.buffer(bridge).buffer(-bridge)
    area = shapely.transform(closed, lambda points: points / to_square)
    return discs.union(area.buffer(0)).intersection(shapely.box(-540, -90, 540, 90))


def _spacing_km(latitude: Array, longitude: Array) -> Array:
    places = unit_vectors(latitude, longitude)
    neighbour = min(_NEIGHBOUR, len(places) - 1)
    chords, _ = KDTree(places).query(places, k=[neighbour + 1])
    return chord_to_km(chords[:, 0])


def _on_large_land(latitude: Array, longitude: Array) -> Array:
    land = polygons_of(boundaries("countries").geometry.to_numpy())
    large = land[shapely.area(land) > _SMALL_ISLAND_SQUARE_DEGREES]
    places = shapely.points(longitude_near(longitude), latitude)
    _, on_it = shapely.STRtree(places).query(large, predicate="intersects")
    return np.isin(np.arange(len(places)), on_it)


def _disc(latitude: float, longitude: float, km: float) -> shapely.Geometry:
    azimuths = np.arange(0.0, 360, 7.5)
    same = np.ones(len(azimuths))
    x, y, _ = pyproj.Geod(ellps="WGS84").fwd(
        longitude * same, latitude * same, azimuths, 1000 * km * same
    )
    rim = np.column_stack([longitude_near(x, longitude), y])
    # The hull holds the station also where the rim passes beyond a pole.
    return shapely.multipoints([*rim, (longitude, latitude)]).convex_hull


def network_is_swapped(latitude: Array, longitude: Array) -> bool:
    """Whether nearly all stations are at sea, and would be on land the other way round."""
    return bool(_ashore_only_if_swapped(latitude, longitude).mean() >= _NEARLY_ALL)


def swapped_stations(latitude: Array, longitude: Array) -> Array:
    """The stations at sea that the other way round would be on land, among the rest."""
    suspect = _ashore_only_if_swapped(latitude, longitude)
    if suspect.all():
        return np.zeros(len(suspect), dtype=bool)
    others = unit_vectors(latitude[~suspect], longitude[~suspect])
    km, _ = nearest(unit_vectors(longitude, latitude), others)
    return suspect & (km <= FAR_KM)


def _ashore_only_if_swapped(latitude: Array, longitude: Array) -> Array:
    suspect = at_sea(latitude, longitude) & (np.abs(longitude) <= 90)
    suspect[suspect] = ~at_sea(longitude[suspect], latitude[suspect])
    return suspect
