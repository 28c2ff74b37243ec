"""A model's coefficients as smooth fields, fitted to all the stations' curves at once.

The fields are a Gaussian process about one central set of coefficients, in the model's kriging
space. Each station's curve is an observation of them, with an error that is the variogram's nugget.
A few steps of Gauss-Newton find the likeliest fields.
"""

from dataclasses import replace

import numpy as np

from geosolar.arrays import Array
from geosolar.atlas.curves import Curves
from geosolar.spatial import joint
from geosolar.spatial.drift import Sites
from geosolar.spatial.kriging import among
from geosolar.spatial.patches import cores_and_surroundings
from geosolar.spatial.station_set import StationSet

#: The usual sill of a curve's level, in (Rs/Ra)². It counts for as much as one station.
_USUAL_SILL = 0.045**2
_STEPS, _HALVINGS = 10, 8
_CENTRING_STEPS, _DAMPING = 3, 0.1
_CONVERGED = 1e-3  # gain in the objective, for each station
#: Of the fields' common mean, in sills: nearly free, but not to run off along a ridge.
_MEAN_VARIANCE = 100.0
#: Keeps a station's error finite along a blend of coefficients that its curve says nothing of.
_LEAST_PRECISION = 1e-4
#: Beyond this many stations times coefficients, the fields are fitted in patches.
_MOST_UNKNOWNS = 4000


class CoefficientFields:
    """`curves` are those of the `stations`.

    `sill` fixes the variance of the model's first coefficient, in its own unit squared.
    """

    def __init__(self, curves: Curves, stations: StationSet, sill: float | None = None):
        self._stations, self._curves, self._model = stations, curves, curves.model
        self._centre = _centre_of(curves)
        everywhere = np.tile(self._centre, (len(curves), 1))

        #: How far each station's curve lies above the central one, in Rs/Ra, and its variogram.
        self.levels = curves.level(curves.misfit(everywhere))
        fitted = stations.fit(self.levels[:, None], are_coefficients=True)
        self.has_structure = fitted.has_structure

        shape = _covariance_for_a_unit_level(curves, everywhere)
        if sill is None:
            count = len(curves)
            level_sill = (fitted.variogram.sill[0, 0] * (count - 1) + _USUAL_SILL) / count
        else:
            level_sill = sill / self._variance_of_first_coefficient(shape)
        self.level_variogram = replace(fitted.variogram, sill=np.array([[level_sill]]))
        self.variogram = replace(fitted.variogram, sill=level_sill * shape)

        # Inside, the fields are independent and have a sill of 1. This matrix mixes them.
        self._mixing = np.linalg.cholesky(self.variogram.sill)
        self._nugget = self.variogram.nugget * level_sill
        #: Stations × coefficients whose plain kriging, by `variogram`, gives the fitted fields.
        self.equivalent_values = self._equivalent_values(curves)

    def withheld(self, curves: Curves, sites: Sites, noise: Array, groups: Array) -> Array:
        """The fields at `sites`, each from the `curves` of the sites outside its group.

        The variogram, and the point about which each curve is made linear, stay those of this
        fit. So a site that had no part in it has none in its own prediction either.
        """
        system = self._stations.krige(self.equivalent_values, self.variogram)
        trend = self._stations.drift.trend(sites)
        from_this_fit = system.predict(sites.places, trend, variance=False)[0]
        if from_this_fit.size > _MOST_UNKNOWNS:
            return from_this_fit

        fields = np.linalg.solve(self._mixing, (from_this_fit - self._centre).T).T
        errors, observed = self._linearised(curves, noise, fields)
        covariance = self._covariance(sites.places, trend)
        return self._mixed(joint.from_outside(covariance, errors, observed, groups))

    def each_left_out(self) -> Array:
        """The fields at each of its own stations from the others, by the variogram of them all."""
        stations = self._stations
        if self.equivalent_values.size > _MOST_UNKNOWNS:
            system = stations.krige(self.equivalent_values, self.variogram)
            return np.asarray(self.equivalent_values - system.residuals())
        return self.withheld(
            self._curves, stations.sites, stations.noise, np.arange(len(self._curves))
        )

    def _mixed(self, fields: Array) -> Array:
        return np.asarray(self._centre + fields @ self._mixing.T)

    def _variance_of_first_coefficient(self, covariance: Array) -> float:
        """In that coefficient's own unit squared, from a `covariance` in the kriging space."""
        step = 1e-6
        points = self._centre + step * np.vstack([0 * self._centre, np.eye(len(self._centre))])
        first = self._model.from_kriging_space(points)[:, 0]
        slope = (first[1:] - first[0]) / step
        return float(slope @ covariance @ slope)

    def _covariance(self, places: Array, trend: Array) -> Array:
        """Of one field between the places, with the drift and without the nugget."""
        variogram = self.variogram
        assert variogram.drift is not None
        of_drift = (trend * [_MEAN_VARIANCE, *variogram.drift]) @ trend.T
        return np.asarray((1 - variogram.nugget) * variogram.correlation(among(places)) + of_drift)

    def _equivalent_values(self, curves: Curves) -> Array:
        stations = self._stations
        everyone = np.arange(len(curves))
        patches = [(everyone, everyone)]
        if len(curves) * len(self._centre) > _MOST_UNKNOWNS:
            patches = cores_and_surroundings(stations.sites.places)

        values = np.empty((len(curves), len(self._centre)))
        for core, rows in patches:
            covariance = self._covariance(stations.sites.places[rows], stations.trend[rows])
            noise = stations.noise[rows]
            dual = self._likeliest(curves.take(rows), covariance, noise)
            equivalent = covariance @ dual + self.variogram.nugget * noise[:, None] * dual
            values[core] = self._mixed(equivalent)[np.isin(rows, core)]
        return values

    def _likeliest(self, curves: Curves, covariance: Array, noise: Array) -> Array:
        """The dual weights of the fields that best explain the curves."""

        def objective(dual: Array) -> float:
            fields = covariance @ dual
            squares = (curves.misfit(self._mixed(fields)) ** 2).sum(axis=1)
            return float((squares / (self._nugget * noise)).sum() + (dual * fields).sum())

        dual = np.zeros((len(curves), len(self._centre)))
        best = objective(dual)
        for _ in range(_STEPS):
            errors, observed = self._linearised(curves, noise, covariance @ dual)
            step = joint.dual_weights(covariance, errors, observed) - dual

            # Far from the centre, a whole step can overshoot.
            trials = [dual + step / 2**halving for halving in range(_HALVINGS)]
            better = next((trial for trial in trials if objective(trial) < best), None)
            if better is None:
                break
            dual, before, best = better, best, objective(better)
            if before - best < _CONVERGED * len(curves):
                break
        return dual

    def _linearised(self, curves: Curves, noise: Array, fields: Array) -> tuple[Array, Array]:
        """Each curve, near `fields`, as an observation of them: its error matrix, and its value."""
        values = self._mixed(fields)
        error_size = np.sqrt(self._nugget * noise)[:, None]
        slopes = curves.slopes(values) @ self._mixing / error_size[:, None]
        target = curves.misfit(values) / error_size + np.einsum("sdf,sf->sd", slopes, fields)

        precision = np.einsum("sdf,sdg->sfg", slopes, slopes)
        errors = np.linalg.inv(precision + _LEAST_PRECISION * np.eye(fields.shape[1]))
        return errors, np.einsum("sfg,sdg,sd->sf", errors, slopes, target, optimize=True)


def _centre_of(curves: Curves) -> Array:
    """One set of coefficients, in kriging space, near to all the curves and of their usual shape.

    The pooled fit would not do: differences between stations flatten it, and can take it to a
    bound, far from any station's own coefficients. So this starts from their median, and its steps
    are damped along the blends that the curves say little of.
    """
    centre = np.median(curves.model.to_kriging_space(curves.coefficients), axis=0)

    def misfit(values: Array) -> Array:
        return curves.misfit(np.tile(values, (len(curves), 1)))

    for _ in range(_CENTRING_STEPS):
        slopes = curves.slopes(np.tile(centre, (len(curves), 1))).reshape(-1, len(centre))
        information, here = slopes.T @ slopes, misfit(centre).ravel()
        damped = information + _DAMPING * np.diag(np.diag(information))
        moved = centre + np.linalg.lstsq(damped, slopes.T @ here)[0]
        if (misfit(moved) ** 2).sum() < here @ here:
            centre = moved
    return np.asarray(centre)


def _covariance_for_a_unit_level(curves: Curves, centre: Array) -> Array:
    """How the coefficients vary together, scaled so that the curve's level has variance 1."""
    slopes = curves.slopes(centre)
    space = curves.model.space
    if space and space.spread:
        covariance = np.diag(np.square(space.spread))
    else:
        # Any change of the curve is about as likely as another of its size. Adding the diagonal
        # keeps coefficients that trade off from running far along their ridge.
        information = np.einsum("sdf,sdg->fg", slopes, slopes) / len(curves)
        own = np.maximum(np.diag(information), 1e-6 * np.diag(information).max())
        covariance = np.linalg.inv(information + np.diag(own))
    level_slope = curves.level(slopes).mean(axis=0)
    return np.asarray(covariance / (level_slope @ covariance @ level_slope))
