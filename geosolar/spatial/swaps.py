"""Stations that fall in the sea because their latitude and longitude were swapped."""

import numpy as np

from geosolar.arrays import Array
from geosolar.spatial.geography import at_sea
from geosolar.spatial.region import FAR_KM
from geosolar.spatial.sphere import nearest, unit_vectors

_NEARLY_ALL = 0.8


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
    return np.asarray(suspect & (km <= FAR_KM))


def _ashore_only_if_swapped(latitude: Array, longitude: Array) -> Array:
    suspect = at_sea(latitude, longitude) & (np.abs(longitude) <= 90)
    suspect[suspect] = ~at_sea(longitude[suspect], latitude[suspect])
    return np.asarray(suspect)
