"""Stations that stand at one place, perhaps under two codes and with rounded coordinates."""

from scipy.spatial import KDTree

from geosolar.arrays import Array
from geosolar.spatial.sphere import EARTH_RADIUS

_SAME_PLACE_KM = 1.0


def same_place(places: Array) -> Array:
    """Pairs × 2: the positions, the lower first, of such stations among unit vectors."""
    return KDTree(places).query_pairs(_SAME_PLACE_KM / EARTH_RADIUS, output_type="ndarray")
