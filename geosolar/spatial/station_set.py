"""A set of stations made ready for kriging."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.spatial.geography import Drift, Sites
from geosolar.spatial.kriging import Kriging, predict_all
from geosolar.spatial.patches import DENSE_LIMIT, PatchKriging, predict_patches
from geosolar.spatial.variogram import Variogram, VariogramFitter

#: A station with this much noise has no say, but can still be predicted by `residuals`.
_SILENT = 1e12


class StationSet:
    """Stations, their drift terms, and each one's share of the nugget."""

    def __init__(self, sites: Sites, noise: Array | None = None):
        self.sites = sites
        self.noise = np.ones(len(sites)) if noise is None else noise
        self.drift = Drift(sites)
        self.trend = self.drift.trend(sites)

    @cached_property
    def _fitter(self) -> VariogramFitter:
        return VariogramFitter(self.sites.places, self.trend, self.noise)

    def variogram(self, values: Array) -> Variogram:
        return self._fitter.fit(values)

    def krige(self, values: Array, variogram: Variogram | None = None) -> Kriging | PatchKriging:
        variogram = variogram or self.variogram(values)
        return _solver(self.sites)(self.sites.places, values, self.trend, variogram, self.noise)

    def predict(
        self, systems: Sequence[Any], sites: Sites, dtype: type
    ) -> list[tuple[Array, Array]]:
        """Means and variances of several results of `krige`, which share the work."""
        together = predict_all if _solver(self.sites) is Kriging else predict_patches
        return together(systems, sites.places, self.drift.trend(sites), True, dtype)


def _solver(sites: Sites) -> type[Kriging] | type[PatchKriging]:
    return Kriging if len(sites) <= DENSE_LIMIT else PatchKriging


def withheld(
    sites: Sites,
    values: Array,
    trend: Array,
    variogram: Variogram,
    noise: Array,
    groups: Array | None,
) -> Array:
    """Each station's values as predicted from outside its group. Rows of NaN are predicted too."""
    known = np.asarray(np.isfinite(values).all(axis=1))
    values = np.where(known[:, None], values, 0)
    system = _solver(sites)(sites.places, values, trend, variogram, np.where(known, noise, _SILENT))
    return np.asarray(values - system.residuals(groups))
