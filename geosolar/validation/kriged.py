"""A station's values as kriged from the stations outside its group."""

import numpy as np

from geosolar.arrays import Array
from geosolar.atlas.surfaces import FEWEST_STATIONS, station_noise
from geosolar.spatial.classic import ClassicKriging
from geosolar.spatial.geography import Sites
from geosolar.spatial.station_set import StationSet, withheld

_MOST_FOR_PYKRIGE = 1500


class WithheldKriging:
    """Variograms are fitted at the `teachers` alone, and values come from all the `validated`.

    Both are masks over `sites`. In the methods, `values` is stations × columns, and `groups`
    labels the stations that are left out together.
    """

    def __init__(self, sites: Sites, validated: Array, teachers: Array):
        self._sites, self._validated, self._teachers = sites, validated, teachers
        self._station_sets: dict[bytes, StationSet] = {}

    def _known(self, values: Array) -> tuple[Array, Array]:
        """The values that may be used, and the rows of the teachers that have them."""
        values = np.where(self._validated[:, None], values, np.nan)
        return values, np.flatnonzero(self._teachers & np.isfinite(values).all(axis=1))

    def with_drift(self, values: Array, days: Array, groups: Array) -> Array:
        """As `map` krigs. `days` is the length of the record behind each station's values."""
        values, rows = self._known(values)
        if len(rows) < FEWEST_STATIONS:
            return np.full(values.shape, np.nan)

        noise = station_noise(days)
        key = rows.tobytes()
        if key not in self._station_sets:
            self._station_sets[key] = StationSet(self._sites.take(rows), noise[rows])
        stations = self._station_sets[key]
        trend, variogram = stations.drift.trend(self._sites), stations.variogram(values[rows])
        return withheld(self._sites, values, trend, variogram, noise, groups)

    def classic(self, values: Array, groups: Array) -> Array:
        """PyKrige's variogram, with our closed form in place of one PyKrige solve a station."""
        values, rows = self._known(values)
        result = np.full(values.shape, np.nan)
        if len(rows) < FEWEST_STATIONS:
            return result

        rows = rows[:_MOST_FOR_PYKRIGE]
        ones = np.ones(len(values))
        for column in range(values.shape[1]):
            variogram = ClassicKriging(self._sites.take(rows), values[rows, column]).variogram
            own = values[:, [column]]
            result[:, [column]] = withheld(self._sites, own, ones[:, None], variogram, ones, groups)
        return result
