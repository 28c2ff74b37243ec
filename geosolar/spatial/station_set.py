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
    """Stations, their drift terms, and each one's share of the nugget.

    `noise` has a number for each station, by which the nugget is multiplied there; 1 by default.
    """

    def __init__(self, sites: Sites, noise: Array | None = None):
        self.sites = sites
        self.noise = np.ones(len(sites)) if noise is None else noise
        self.drift = Drift(sites)
        self.trend = self.drift.trend(sites)

    @cached_property
    def _fitter(self) -> VariogramFitter:
        return VariogramFitter(self.sites.places, self.trend, self.noise)

    def variogram(self, values: Array) -> Variogram:
        """Fitted to `values`, which are stations × columns."""
        return self._fitter.fit(values)

    def krige(self, values: Array, variogram: Variogram | None = None) -> Kriging | PatchKriging:
        """The solved system for `values` (stations × columns); by default on their variogram."""
        if variogram is None:
            variogram = self.variogram(values)
        solver = _solver_for(self.sites)
        return solver(self.sites.places, values, self.trend, variogram, self.noise)

    def predict(
        self, systems: Sequence[Any], sites: Sites, dtype: type
    ) -> list[tuple[Array, Array]]:
        """For each of `systems`, which `krige` made, its mean and variance at `sites`.

        A mean is sites × columns; a variance has one number a site, as a share of the sill. The
        systems share one set of distances, whose precision is `dtype`.
        """
        trend = self.drift.trend(sites)
        if _solver_for(self.sites) is Kriging:
            return predict_all(systems, sites.places, trend, True, dtype)
        return predict_patches(systems, sites.places, trend, True, dtype)


def _solver_for(sites: Sites) -> type[Kriging] | type[PatchKriging]:
    """One system for all the stations, or one for each patch if they are too many for that."""
    return Kriging if len(sites) <= DENSE_LIMIT else PatchKriging


def withheld(
    sites: Sites,
    values: Array,
    trend: Array,
    variogram: Variogram,
    noise: Array,
    groups: Array | None,
) -> Array:
    """Each station's values as predicted from the stations outside its group.

    `values` and the result are stations × columns, and `trend` is stations × drift terms. `groups`
    has a label for each station; with None, each is a group of its own. A station with a NaN among
    its values is predicted too, but predicts no other.
    """
    known = np.asarray(np.isfinite(values).all(axis=1))
    values = np.where(known[:, None], values, 0)
    noise = np.where(known, noise, _SILENT)

    solver = _solver_for(sites)
    system = solver(sites.places, values, trend, variogram, noise)
    return np.asarray(values - system.residuals(groups))
