"""Fitting a variogram and the shrinkage of the drift, from however few stations.

The best fit to a dozen stations follows their accidents. So the parameters are averaged over a
grid, each point weighted by its restricted likelihood (REML) [1]_ and by a prior. Few stations then
give the usual variogram, and many their own.

Each column z of `values`, at n stations, is a Gaussian process with the mean trend·β and the
covariance sill·V. The constant in β is free. Its p slopes have the prior variance sill·drift::

    V = (1 − nugget)·correlation(km, range) + nugget·diag(noise)                           (1)
    normal = trendᵀ·V⁻¹·trend + is_slope / drift,    moments = trendᵀ·V⁻¹·z                (2)
    unexplained = zᵀ·V⁻¹·z − momentsᵀ·normal⁻¹·moments                                     (3)

β is integrated out, and the sill set to its best value, unexplained/(n − 1). Up to a constant::

    volume = ln|V| + ln|normal| + p·ln(drift)                                              (4)
    likelihood = −½·Σ_columns [(n − 1)·ln(unexplained) + volume]                           (5)

The parameters θ are ln(range), ln(nugget/(1 − nugget)) and ln(drift). Their priors are normal and
independent, and the fit is their posterior mean::

    posterior = likelihood − ½·Σ ((θ − usual) / sd)²                                       (6)
    fitted θ = Σ_grid θ·exp(posterior) / Σ_grid exp(posterior)                             (7)

A likelihood-ratio test against a nugget of 1 says whether there is spatial structure::

    has_structure = 2·(max likelihood − max likelihood of noise) > _EVIDENCE               (8)

That is the 5% point for one parameter on its bound [2]_. The level is only nominal here, since
the range is chosen too, and has no meaning where the nugget is 1.

Notes
-----
Dividing each station by √noise, and turning to the eigenvectors of the correlation so scaled, makes
V diagonal for every nugget: variances = (1 − nugget)·eigenvalues + nugget.

References
----------
.. [1] Harville, D. A. (1974). Bayesian inference for variance components using only error
   contrasts. Biometrika 61, 383-385.
.. [2] Self, S. G. and Liang, K.-Y. (1987). Asymptotic properties of maximum likelihood estimators
   and likelihood ratio tests under nonstandard conditions. Journal of the American Statistical
   Association 82, 605-610.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from geosolar.arrays import Array, in_threads
from geosolar.spatial.co_located import same_place
from geosolar.spatial.kriging import among
from geosolar.spatial.variogram import Family, correlation

_MOST_STATIONS = 700
#: Each parameter's usual value and its standard deviation, as logarithms: of the practical range
#: in km, of the nugget over the rest of the sill, and of the slopes' variance over the sill.
_USUAL_LOG_RANGE, _USUAL_LOG_ODDS, _USUAL_LOG_DRIFT = np.log(1800), 0.8, np.log(0.2)
_LOG_RANGE_SD, _LOG_ODDS_SD, _LOG_DRIFT_SD = 0.8, 1.0, 1.3
_LOG_ODDS = np.arange(-6.4, 4.1, 0.8)
_LOG_DRIFTS = np.arange(-5.2, 12, 1.2)
_LONGEST_RANGE_KM = 7200.0
#: Twice the gain in log-likelihood that structure must show: the 5% point of the test on a bound.
_EVIDENCE = 2.7


@dataclass(frozen=True)
class Shape:
    """A variogram without its sill."""

    range_km: float
    nugget: float
    drift_variance: float
    #: Whether near stations are more alike than chance would have them.
    has_structure: bool


class VariogramFitter:
    """Fits at one set of stations: `places` are unit vectors, and `noise` scales each one's nugget.

    A `range_km` or a `nugget` share that is given is not fitted.
    """

    def __init__(
        self,
        places: Array,
        noise: Array,
        family: Family,
        range_km: float | None = None,
        nugget: float | None = None,
    ):
        #: The stations that are used: one at each place, since a station that is listed twice
        #: would seem to have no nugget; and only a sample of very many.
        self.rows = np.setdiff1d(np.arange(len(places)), same_place(places)[:, 1])
        if len(self.rows) < 2:
            self.rows = np.arange(len(places))
        if len(self.rows) > _MOST_STATIONS:
            self.rows = np.random.default_rng(0).choice(self.rows, _MOST_STATIONS, replace=False)
        self._weight = noise[self.rows, None] ** -0.5
        self._nuggets = 1 / (1 + np.exp(-_LOG_ODDS)) if nugget is None else np.array([nugget])

        #: The distances between those stations.
        self.km = km = among(places[self.rows])
        self._ranges = _ranges_to_try(km) if range_km is None else np.array([range_km])
        # Each range is diagonalised once, after which any nugget and any values cost little.
        self._bases = list(in_threads(partial(self._diagonalised, family), self._ranges))

    def _diagonalised(self, family: Family, range_km: float) -> tuple[Array, Array]:
        kernel = correlation(family, self.km, range_km / family.range_in_scales)
        eigenvalues, vectors = np.linalg.eigh(kernel * self._weight * self._weight.T)
        return np.maximum(eigenvalues, 0), vectors

    def fit(self, values: Array, trend: Array) -> Shape:
        """`values` is stations × columns, and `trend` stations × terms, the constant first."""
        values = (values - values.mean(axis=0))[self.rows] * self._weight
        values = values[:, np.abs(values).max(axis=0) > 1e-12]
        trend = trend[self.rows] * self._weight

        # Ranges × nuggets × drift variances.
        likelihood = np.stack(
            [
                log_likelihood(vectors.T @ values, vectors.T @ trend, self._variances(eigenvalues))
                for eigenvalues, vectors in self._bases
            ]
        )

        # Equation (8).
        of_noise = log_likelihood(values, trend, np.ones((1, len(values))))
        has_structure = 2 * (likelihood.max() - of_noise.max()) > _EVIDENCE

        # Equation (6).
        nuggets = np.minimum(self._nuggets, 1 - 1e-9)
        log_range, log_odds, log_drift = np.meshgrid(
            np.log(self._ranges), np.log(nuggets / (1 - nuggets)), _LOG_DRIFTS, indexing="ij"
        )
        unusual = (
            ((log_range - _USUAL_LOG_RANGE) / _LOG_RANGE_SD) ** 2
            + ((log_odds - _USUAL_LOG_ODDS) / _LOG_ODDS_SD) ** 2
            + ((log_drift - _USUAL_LOG_DRIFT) / _LOG_DRIFT_SD) ** 2
        )
        posterior = likelihood - unusual / 2
        weights = np.exp(posterior - posterior.max())

        # Equation (7).
        range_km, odds, drift = (
            float(np.exp(np.average(logarithm, weights=weights)))
            for logarithm in (log_range, log_odds, log_drift)
        )
        return Shape(range_km, odds / (1 + odds), drift, bool(has_structure))

    def _variances(self, eigenvalues: Array) -> Array:
        """Nuggets × stations: the `eigenvalues` of a correlation matrix with each nugget added."""
        nuggets = self._nuggets[:, None]
        return (1 - nuggets) * eigenvalues + nuggets


def _ranges_to_try(km: Array) -> Array:
    """Halving from the longest, down to what the network's extent could show."""
    shortest = min(max(float(np.quantile(km, 0.99)), 1.0) / 6, 225)
    halvings = int(np.log2(_LONGEST_RANGE_KM / shortest))
    return _LONGEST_RANGE_KM / 2.0 ** np.arange(min(halvings, 9) + 1)


def log_likelihood(values: Array, trend: Array, variances: Array) -> Array:
    """The restricted log-likelihood, by equations (2) to (5).

    The rows of `values` and `trend` are independent, with each row of `variances` in turn. The
    result has a row for each of those, and a column for each drift variance that is tried.
    """
    precision = 1 / variances
    weighted_trend = precision[:, None] * trend.T
    normal, moments = weighted_trend @ trend, weighted_trend @ values
    squares = precision @ values**2

    # Shrinking a slope is adding the precision of its prior. The constant has none.
    is_slope = np.diag(np.arange(trend.shape[1]) > 0)
    normal = normal[:, None] + np.exp(-_LOG_DRIFTS)[:, None, None] * is_slope
    moments = np.broadcast_to(moments[:, None], (*normal.shape[:2], *moments.shape[1:]))
    explained = (moments * np.linalg.solve(normal, moments)).sum(axis=2)
    unexplained = np.maximum(squares[:, None] - explained, 1e-12 * squares[:, None])

    volume = np.log(variances).sum(axis=1)[:, None] + np.linalg.slogdet(normal)[1]
    volume += is_slope.sum() * _LOG_DRIFTS
    misfit = (len(values) - 1) * np.log(unexplained).sum(axis=2)
    return -(misfit + values.shape[1] * volume) / 2
