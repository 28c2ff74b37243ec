"""A model's coefficients as smooth fields, fitted to all the stations' curves at once.

This is Gaussian process regression [1]_ with observations that are not linear in the unknowns.
There are as many `fields` as coefficients. They are independent, with mean 0 and a sill of 1, and
give the coefficients in the model's kriging space::

    coefficients = centre + fields·mixingᵀ,    mixing·mixingᵀ = level_sill·shape           (1)

Between the stations, each field has the covariance::

    covariance = (1 − nugget)·correlation + trend·diag(_MEAN_VARIANCE, drift)·trendᵀ       (2)

The curve of a station s observes the fields there, with an error that is the nugget::

    error_variance_s = nugget·level_sill·noise_s                                           (3)

Write fields = covariance·dual. The most probable fields (the posterior mode) minimise::

    objective = Σ_s ‖misfit_s‖² / error_variance_s + Σ dual∘fields                         (4)

`misfit` is that of `atlas.curves`, and ∘ multiplies entry by entry. The second term is the prior:
the sum over the fields of fieldᵀ·covariance⁻¹·field.

Gauss-Newton minimises (4). Each step makes every curve linear about the present fields::

    slopes_s = −(∂misfit_s/∂fields_s) / √error_variance_s                                  (5)
    target_s = misfit_s / √error_variance_s + slopes_s·fields_s

A station then amounts to a direct observation of the fields, with a matrix of errors::

    errors_s = (slopes_sᵀ·slopes_s + _LEAST_PRECISION·I)⁻¹                                 (6)
    observed_s = errors_s·slopes_sᵀ·target_s

`spatial.joint` krigs those, which gives the next `dual`. A step is halved until it lowers (4).

The rasters are made by `spatial.kriging`, which takes one value a station for each field and
multiplies it by (covariance + nugget·diag(noise))⁻¹. So it arrives at the same `dual` from::

    equivalent = covariance·dual + nugget·noise∘dual                                       (7)

Notes
-----
`spatial.kriging` leaves the mean free, where (2) gives it a large variance. So kriging (7) gives
the fitted fields very nearly, not exactly. The map's standard error is that of this kriging: it
does not use (6), and so takes each station to know all its coefficients equally well.

References
----------
.. [1] Rasmussen, C. E. and Williams, C. K. I. (2006). Gaussian Processes for Machine Learning.
   MIT Press.
"""

from dataclasses import dataclass, replace

import numpy as np

from geosolar.arrays import Array
from geosolar.atlas.curves import Curves
from geosolar.models import Model
from geosolar.spatial import joint
from geosolar.spatial.drift import Sites
from geosolar.spatial.kriging import among
from geosolar.spatial.patches import cores_and_surroundings
from geosolar.spatial.station_set import StationSet
from geosolar.spatial.variogram import Variogram

#: The usual sill of a curve's level, in (Rs/Ra)². It counts for as much as one station.
_USUAL_SILL = 0.045**2
_STEPS, _HALVINGS = 10, 8
_CENTRING_STEPS, _DAMPING = 3, 0.1
_CONVERGED = 1e-3  # gain in the objective, for each station
#: Of the fields' common mean, in sills: nearly free, but finite where coefficients trade off.
_MEAN_VARIANCE = 100.0
#: Keeps a station's error finite for a combination of coefficients that leaves its curve as it is.
_LEAST_PRECISION = 1e-4
#: Beyond this many stations times coefficients, the fields are fitted in patches.
_MOST_UNKNOWNS = 4000


@dataclass(frozen=True)
class _Process:
    """The Gaussian process of (1) to (3), before it has seen any curve."""

    #: The central coefficients, in kriging space.
    centre: Array
    #: Coefficients × fields.
    mixing: Array
    variogram: Variogram
    #: In (Rs/Ra)².
    level_sill: float

    def coefficients(self, fields: Array) -> Array:
        """Equation (1): places × coefficients in kriging space, from places × fields."""
        return self.centre + fields @ self.mixing.T

    def fields(self, coefficients: Array) -> Array:
        """The inverse of `coefficients`."""
        return np.linalg.solve(self.mixing, (coefficients - self.centre).T).T

    def covariance(self, places: Array, trend: Array) -> Array:
        """Equation (2): that of one field between the places, without the nugget."""
        variogram = self.variogram
        assert variogram.drift is not None
        of_drift = (trend * [_MEAN_VARIANCE, *variogram.drift]) @ trend.T
        return (1 - variogram.nugget) * variogram.correlation(among(places)) + of_drift

    def error_variance(self, noise: Array) -> Array:
        """Equation (3), for each station, in (Rs/Ra)²."""
        return self.variogram.nugget * self.level_sill * noise

    def linearised(self, curves: Curves, noise: Array, fields: Array) -> tuple[Array, Array]:
        """Each curve, near `fields`, as an observation of them: its error matrix, and its value."""
        values = self.coefficients(fields)
        error_size = np.sqrt(self.error_variance(noise))[:, None]

        # Equation (5). The indices are station, day, and two for the fields.
        slopes = curves.slopes(values) @ self.mixing / error_size[:, None]
        target = curves.misfit(values) / error_size + np.einsum("sdf,sf->sd", slopes, fields)

        # Equation (6).
        precision = np.einsum("sdf,sdg->sfg", slopes, slopes)
        errors = np.linalg.inv(precision + _LEAST_PRECISION * np.eye(fields.shape[1]))
        observed = np.einsum("sfg,sdg,sd->sf", errors, slopes, target, optimize=True)
        return errors, observed


@dataclass(frozen=True)
class FittedFields:
    """What `fit_fields` found."""

    process: _Process
    curves: Curves
    stations: StationSet
    #: How far each station's curve lies above the central one, in Rs/Ra.
    levels: Array
    #: Whether the levels of near stations are more alike than chance would have them.
    has_structure: bool
    #: Stations × coefficients whose plain kriging, by `variogram`, gives the fitted fields.
    equivalent_values: Array

    @property
    def variogram(self) -> Variogram:
        """That of the coefficients, in kriging space."""
        return self.process.variogram

    @property
    def level_variogram(self) -> Variogram:
        """That of the `levels`."""
        return replace(self.variogram, sill=np.array([[self.process.level_sill]]))

    def withheld(self, curves: Curves, sites: Sites, noise: Array, groups: Array) -> Array:
        """The coefficients at `sites`, each from the `curves` of the sites outside its group.

        The variogram, and the point about which each curve is made linear, stay those of this
        fit. So a site that had no part in it has none in its own prediction either.
        """
        process = self.process
        system = self.stations.krige(self.equivalent_values, self.variogram)
        trend = self.stations.drift.trend(sites)
        from_this_fit = system.predict(sites.places, trend, variance=False)[0]
        if from_this_fit.size > _MOST_UNKNOWNS:
            return from_this_fit

        errors, observed = process.linearised(curves, noise, process.fields(from_this_fit))
        covariance = process.covariance(sites.places, trend)
        return process.coefficients(joint.from_outside(covariance, errors, observed, groups))

    def each_left_out(self) -> Array:
        """The coefficients at each station from the others, by the variogram of them all."""
        stations = self.stations
        if self.equivalent_values.size > _MOST_UNKNOWNS:
            system = stations.krige(self.equivalent_values, self.variogram)
            return self.equivalent_values - system.residuals()
        each_alone = np.arange(len(self.curves))
        return self.withheld(self.curves, stations.sites, stations.noise, each_alone)


def fit_fields(curves: Curves, stations: StationSet, sill: float | None = None) -> FittedFields:
    """Fit the fields to the `curves` of the `stations`.

    `sill` fixes the variance of the model's first coefficient, in its own unit squared.
    """
    count = len(curves)
    centre = _centre_of(curves)
    everywhere = np.tile(centre, (count, 1))

    # The range, the nugget and the drift are those of the curves' levels.
    levels = curves.level(curves.misfit(everywhere))
    fitted = stations.fit(levels[:, None], are_coefficients=True)

    # The sill of the levels is shared out among the coefficients.
    shape = _covariance_for_a_unit_level(curves, everywhere)
    if sill is None:
        level_sill = (fitted.variogram.sill[0, 0] * (count - 1) + _USUAL_SILL) / count
    else:
        level_sill = sill / _variance_of_first_coefficient(curves.model, centre, shape)
    variogram = replace(fitted.variogram, sill=level_sill * shape)

    process = _Process(centre, np.linalg.cholesky(variogram.sill), variogram, level_sill)
    values = _equivalent_values(process, curves, stations)
    return FittedFields(process, curves, stations, levels, fitted.has_structure, values)


def _equivalent_values(process: _Process, curves: Curves, stations: StationSet) -> Array:
    """Stations × coefficients, in kriging space. A large network is fitted in patches."""
    everyone = np.arange(len(curves))
    patches = [(everyone, everyone)]
    if len(curves) * len(process.centre) > _MOST_UNKNOWNS:
        patches = cores_and_surroundings(stations.sites.places)

    values = np.empty((len(curves), len(process.centre)))
    for core, rows in patches:
        covariance = process.covariance(stations.sites.places[rows], stations.trend[rows])
        noise = stations.noise[rows]
        dual = _gauss_newton(process, curves.take(rows), covariance, noise)

        # Equation (7).
        equivalent = covariance @ dual + process.variogram.nugget * noise[:, None] * dual
        values[core] = process.coefficients(equivalent)[np.isin(rows, core)]
    return values


def _gauss_newton(process: _Process, curves: Curves, covariance: Array, noise: Array) -> Array:
    """The dual weights, stations × fields, that minimise the objective."""

    def objective(dual: Array) -> float:
        """Equation (4)."""
        fields = covariance @ dual
        squares = (curves.misfit(process.coefficients(fields)) ** 2).sum(axis=1)
        return float((squares / process.error_variance(noise)).sum() + (dual * fields).sum())

    dual = np.zeros((len(curves), len(process.centre)))
    best = objective(dual)
    for _ in range(_STEPS):
        errors, observed = process.linearised(curves, noise, covariance @ dual)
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


def _variance_of_first_coefficient(model: Model, centre: Array, covariance: Array) -> float:
    """In that coefficient's own unit squared, from a `covariance` in the kriging space."""
    step = 1e-6
    points = centre + step * np.vstack([0 * centre, np.eye(len(centre))])
    first = model.from_kriging_space(points)[:, 0]
    slope = (first[1:] - first[0]) / step
    return float(slope @ covariance @ slope)


def _centre_of(curves: Curves) -> Array:
    """One set of coefficients, in kriging space, near to all the curves and of their usual shape.

    The pooled fit would not do: differences between stations flatten it, and can take it to a
    bound, far from any station's own coefficients. So this starts from their median, and its steps
    are damped for the combinations of coefficients that the curves say little of.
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
    return centre


def _covariance_for_a_unit_level(curves: Curves, centre: Array) -> Array:
    """`shape`: how the coefficients vary together, scaled so that the level has variance 1."""
    slopes = curves.slopes(centre)
    space = curves.model.space
    if space and space.spread:
        covariance = np.diag(np.square(space.spread))
    else:
        # Any change of the curve is about as likely as another of its size. Adding the diagonal
        # keeps coefficients that trade off from straying far together.
        information = np.einsum("sdf,sdg->fg", slopes, slopes) / len(curves)
        own = np.maximum(np.diag(information), 1e-6 * np.diag(information).max())
        covariance = np.linalg.inv(information + np.diag(own))
    level_slope = curves.level(slopes).mean(axis=0)
    return covariance / (level_slope @ covariance @ level_slope)
