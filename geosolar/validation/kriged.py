"""A station's values as kriged from the stations outside its group.

No system is solved anew for each group. With z the stations' values and Q the stations' block of
the inverse kriging matrix, the prediction at the stations of a group g from all the others is

    ẑ_g = z_g − (Q_gg)⁻¹ · (Q·z)_g

in which z_g cancels. Q depends on the variogram, so that is fitted without the whole fold.
"""

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.atlas.curves import Curves
from geosolar.atlas.fields import fit_fields
from geosolar.atlas.surfaces import FEWEST_STATIONS, noise_of, station_noise
from geosolar.models import Model
from geosolar.spatial.drift import Sites
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.papers_kriging import fit_classic
from geosolar.spatial.station_set import StationSet, withheld

_MOST_FOR_PYKRIGE = 1500


class WithheldKriging:
    """Variograms are fitted at the `training` stations. Values come from all the `validated`.

    Both are masks over `sites`. In the methods, `groups` labels the stations that are left out
    together, and the result is stations × columns: NaN if too few stations train.
    """

    def __init__(self, sites: Sites, validated: Array, training: Array, options: KrigingOptions):
        self._sites, self._validated, self._training = sites, validated, training
        self._options = options
        self._station_sets: dict[bytes, StationSet] = {}

    def coefficients(self, model: Model, table: pd.DataFrame, season: str, groups: Array) -> Array:
        """A model's coefficients as `map` finds them, from a table with a row for each site."""
        values, rows = self._known(table[model.columns].to_numpy(float))
        if len(rows) < FEWEST_STATIONS:
            return np.full(values.shape, np.nan)
        if self._options.classic:
            return self.classic(model, values, groups)

        table = table.assign(**dict(zip(model.columns, values.T, strict=True)))
        curves, noise = Curves.of(model, table, season), noise_of(table)
        sill = self._options.sill_of(model.columns[0])
        fields = fit_fields(curves.take(rows), self._stations(rows, noise), sill)
        kriged = fields.withheld(curves, self._sites, noise, groups)
        return model.from_kriging_space(kriged).clip(*model.bounds)

    def plain(self, values: Array, days: Array, groups: Array) -> Array:
        """As `map` krigs any other layer. `days` is the length of each station's record."""
        values, rows = self._known(values)
        if len(rows) < FEWEST_STATIONS:
            return np.full(values.shape, np.nan)
        noise = station_noise(days)
        stations = self._stations(rows, noise)
        trend, variogram = stations.drift.trend(self._sites), stations.fit(values[rows]).variogram
        return withheld(self._sites, values, trend, variogram, noise, groups)

    def classic(self, model: Model, values: Array, groups: Array) -> Array:
        """PyKrige's variogram, with our closed form in place of one PyKrige solve a station."""
        values, rows = self._known(values)
        result = np.full(values.shape, np.nan)
        if len(rows) < FEWEST_STATIONS:
            return result

        rows = rows[:_MOST_FOR_PYKRIGE]
        constant, equal_noise = np.ones((len(values), 1)), np.ones(len(values))  # ordinary kriging
        options = self._options if self._options.classic else KrigingOptions()
        for column, name in enumerate(model.columns):
            peer = fit_classic(self._sites.take(rows), values[rows, column], options, name)
            own = values[:, [column]]
            kriged = withheld(self._sites, own, constant, peer.variogram, equal_noise, groups)
            result[:, [column]] = kriged
        return result.clip(*model.bounds)

    def _known(self, values: Array) -> tuple[Array, Array]:
        """The values that may be used, and the rows of the training stations that have them."""
        values = np.where(self._validated[:, None], values, np.nan)
        return values, np.flatnonzero(self._training & np.isfinite(values).all(axis=1))

    def _stations(self, rows: Array, noise: Array) -> StationSet:
        key = rows.tobytes() + noise[rows].tobytes()
        if key not in self._station_sets:
            self._station_sets[key] = StationSet(self._sites.take(rows), noise[rows], self._options)
        return self._station_sets[key]
