"""The exponential variogram, fitted by restricted maximum likelihood (REML)."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.spatial.sphere import distances

#: With fewer stations a variogram cannot be told from noise.
MIN_STATIONS = 10
_MOST_STATIONS = 700
_NUGGET_SHARES = np.array([0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
_SCALES_OF_EXTENT = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2)
# Twice the gain in log-likelihood that structure must show: the 5% point of the test on a bound.
_EVIDENCE = 2.7


@dataclass(frozen=True)
class Variogram:
    """γ(h) = sill·(nugget + (1 − nugget)·(1 − exp(−h/scale))), for one or more columns.

    `nugget` is a share of the sill, and 1 means no spatial structure. `sill` is the covariance
    matrix of the columns, which share one shape and so one set of kriging weights.
    """

    scale_km: float
    nugget: float
    sill: Array

    def semivariance(self, km: Array, column: int = 0) -> Array:
        shape = 1 - (1 - self.nugget) * np.exp(-km / self.scale_km)
        return np.asarray(self.sill[column, column] * shape)


class VariogramFitter:
    """Fits variograms at one set of stations.

    Each candidate scale is diagonalised once, after which any nugget and column cost little.
    `trend` has a column for each drift term, and `noise` scales each station's nugget.
    """

    def __init__(self, places: Array, trend: Array, noise: Array):
        self._rows = np.arange(len(places))
        if len(places) > _MOST_STATIONS:
            self._rows = np.random.default_rng(0).choice(len(places), _MOST_STATIONS, replace=False)
        self._weight = noise[self._rows, None] ** -0.5
        self._trend = trend[self._rows] * self._weight
        km = distances(places[self._rows], places[self._rows])
        self._extent = max(float(np.quantile(km, 0.99)), 1.0)
        self._bases = {}
        if len(places) >= MIN_STATIONS:
            for scale in self._extent * np.array(_SCALES_OF_EXTENT):
                kernel = np.exp(-km / scale) * self._weight * self._weight.T
                self._bases[float(scale)] = np.linalg.eigh(kernel)

    def fit(self, values: Array) -> Variogram:
        """The variogram that best explains the columns of `values` together."""
        values = (values - values.mean(axis=0))[self._rows] * self._weight
        cost, sill = _restricted_cost(values, self._trend, np.ones(len(values)))
        best, least = Variogram(self._extent, 1.0, sill), cost - _EVIDENCE
        for scale, (eigenvalues, vectors) in self._bases.items():
            turned, trend = vectors.T @ values, vectors.T @ self._trend
            for nugget in _NUGGET_SHARES:
                cost, sill = _restricted_cost(turned, trend, (1 - nugget) * eigenvalues + nugget)
                if cost < least:
                    best, least = Variogram(scale, float(nugget), sill), cost
        return best


def _restricted_cost(values: Array, trend: Array, variances: Array) -> tuple[float, Array]:
    """−2 log-likelihood, up to a constant, of independent rows; and the columns' covariance."""
    scale = variances[:, None] ** -0.5
    basis, triangle = np.linalg.qr(trend * scale)
    residuals = values * scale
    residuals = residuals - basis @ (basis.T @ residuals)
    freedom = max(len(values) - trend.shape[1], 1)
    sill = residuals.T @ residuals / freedom
    varying = np.diag(sill)[np.diag(sill) > 1e-24]
    volume = np.log(variances).sum() + 2 * np.log(np.abs(np.diag(triangle))).sum()
    return float(freedom * np.log(varying).sum() + len(varying) * volume), sill


def empirical(places: Array, values: Array, trend: Array, bins: int = 14) -> tuple[Array, Array]:
    """Mean distance and semivariance of the detrended values, in bins out to half the extent."""
    step = -(-len(places) // 1500)
    places, values, trend = places[::step], values[::step], trend[::step]
    residuals = values - trend @ np.linalg.lstsq(trend, values)[0]
    first, second = np.triu_indices(len(places), 1)
    km = distances(places, places)[first, second]
    bins = int(np.clip(len(km) // 15, 2, bins))
    which = (bins * np.sqrt(km / max(0.6 * km.max(), 1e-9))).astype(int)
    count = np.bincount(which, minlength=bins)[:bins]
    halves = (residuals[first] - residuals[second]) ** 2 / 2
    sums = [np.bincount(which, column, minlength=bins)[:bins][count > 2] for column in (km, halves)]
    return sums[0] / count[count > 2], sums[1] / count[count > 2]
