"""A set of stations made ready for kriging."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.spatial.drift import Drift, Sites
from geosolar.spatial.kriging import Kriging, among, predict_all
from geosolar.spatial.lattice import CellBlock, predict_cells
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.patches import DENSE_LIMIT, PatchKriging, predict_patches
from geosolar.spatial.variogram import Family, Variogram
from geosolar.spatial.variogram_fit import VariogramFitter

#: A station with this much noise has no say, but can still be predicted by `residuals`.
_SILENT = 1e12
#: A covariate must take this share off the squared errors, and this many standard errors.
_LEAST_GAIN, _LEAST_T = 0.01, 1.0


@dataclass(frozen=True)
class Fitted:
    variogram: Variogram
    #: Whether near stations are more alike than chance would have them.
    has_structure: bool
    #: Each station's mean square error when it is left out, over the columns, in their variances.
    errors: Array


class StationSet:
    """Stations, their drift terms, and each one's share of the nugget.

    `noise` has a number for each station, by which the nugget is multiplied there.
    """

    def __init__(self, sites: Sites, noise: Array, options: KrigingOptions):
        self.sites, self.noise, self._options = sites, noise, options
        self.drift = Drift(sites)
        self.trend = self.drift.trend(sites)
        self._fitters: dict[tuple[Any, ...], VariogramFitter] = {}
        self._lock = Lock()

    def fit(self, values: Array, are_coefficients: bool = False) -> Fitted:
        """The variogram of `values`, stations × columns, with the covariates that earn a place.

        The user's own range and nugget hold for coefficients. Any other layer that shows no
        structure is taken to have none.
        """
        built_in = [term for term in range(len(self.drift.names)) if term not in self.drift.own]
        candidates = [
            self._fit(values, family, built_in, are_coefficients)
            for family in self._options.families
        ]
        best = min(candidates, key=lambda fitted: fitted.errors.sum())

        # The user's covariates are added one at a time, the most helpful first.
        terms, untried = built_in, list(self.drift.own)
        while untried:
            family = best.variogram.family
            trials = {t: self._fit(values, family, [*terms, t], are_coefficients) for t in untried}
            term = min(trials, key=lambda term: trials[term].errors.sum())
            if not _helps(best.errors, trials[term].errors):
                break
            best, terms = trials[term], [*terms, term]
            untried.remove(term)
        return best

    def _fit(
        self, values: Array, family: Family, terms: list[int], are_coefficients: bool
    ) -> Fitted:
        """A variogram of one `family` for `values` (stations × columns).

        `terms` are the positions in `drift.names` of the terms to use. The user's range and nugget
        hold only where the values `are_coefficients`.
        """
        fixed = (self._options.range_km, self._options.nugget) if are_coefficients else (None, None)
        fitter = self._fitter(family, *fixed)
        shape = fitter.fit(values, self.trend[:, [0, *(1 + term for term in terms)]])

        nugget = shape.nugget if shape.has_structure or are_coefficients else 1.0
        drift = tuple(shape.drift_variance * (t in terms) for t in range(len(self.drift.names)))
        scale_km = shape.range_km / family.range_in_scales
        variogram = Variogram(scale_km, nugget, np.eye(values.shape[1]), family, drift)

        rows = fitter.rows
        places, trend, noise = self.sites.places[rows], self.trend[rows], self.noise[rows]
        system = Kriging(places, values[rows], trend, variogram, noise, fitter.km)
        errors = np.zeros(0)
        if self.drift.own or len(self._options.families) > 1:
            squares = system.residuals() ** 2 / np.maximum(values.var(axis=0), 1e-30)
            errors = squares.mean(axis=1) / noise
        return Fitted(replace(variogram, sill=system.fitted_sill), shape.has_structure, errors)

    def krige(self, values: Array, variogram: Variogram) -> Kriging | PatchKriging:
        """The solved system for `values`, which are stations × columns."""
        given = self.sites.places, values, self.trend, variogram, self.noise
        if _solver_for(self.sites) is Kriging:
            return Kriging(*given, self._km)
        return PatchKriging(*given)

    def prepare_to_fit(self) -> None:
        """Do on every core what the first fit of any layer would do on one."""
        for family in self._options.families:
            self._fitter(family, None, None)

    def stop_fitting(self) -> None:
        """Let go of the matrices that fits share."""
        self._fitters.clear()

    def _fitter(
        self, family: Family, range_km: float | None, nugget: float | None
    ) -> VariogramFitter:
        with self._lock:
            if (family, range_km, nugget) not in self._fitters:
                fitter = VariogramFitter(self.sites.places, self.noise, family, range_km, nugget)
                self._fitters[family, range_km, nugget] = fitter
            return self._fitters[family, range_km, nugget]

    @cached_property
    def _km(self) -> Array:
        return among(self.sites.places)

    def predict(
        self, systems: Sequence[Any], sites: Sites, cells: CellBlock | None = None
    ) -> list[tuple[Array, Array]]:
        """For each of `systems`, which `krige` made, its mean and variance at `sites`.

        A mean is sites × columns; a variance has one number a site, as a share of the sill. If
        the sites are the centres of some `cells`, the result is within `lattice.ERROR_BOUND`.
        """
        trend = self.drift.trend(sites)
        if _solver_for(self.sites) is PatchKriging:
            precision = np.float64 if cells is None else np.float32
            return predict_patches(systems, sites.places, trend, True, precision)
        if cells is None:
            return predict_all(systems, sites.places, trend)
        return predict_cells(systems, cells, trend)


def _helps(before: Array, after: Array) -> bool:
    """Whether the stations' squared errors fell by more than chance would make them."""
    gain = before - after
    standard_error = gain.std() / np.sqrt(len(gain))
    return bool(gain.mean() > max(_LEAST_GAIN * before.mean(), _LEAST_T * standard_error))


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
    return values - system.residuals(groups)
