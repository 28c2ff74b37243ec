"""Kriging with drift on the sphere: solved once, predicted in blocks.

This is universal kriging [1]_ in its dual form, with a normal prior on the drift's slopes [2]_.
All covariances are shares of the sill. That of the stations is::

    C = (1 − nugget)·correlation(km) + nugget·diag(noise) = L·Lᵀ                           (1)

The drift is found by generalised least squares. `prior` is diagonal: 0 for the constant, and for
each slope the inverse of its variance in `variogram.drift`, or 0 if that is None::

    drift_covariance = (trendᵀ·C⁻¹·trend + prior)⁻¹                                        (2)
    drift = drift_covariance·trendᵀ·C⁻¹·values                                             (3)
    dual = C⁻¹·(values − trend·drift)                                                      (4)

A target has the drift terms t, and the covariances c = (1 − nugget)·correlation with the
stations. All that depends on c is in three `terms`::

    pull = dualᵀ·c,    kriged_trend = trendᵀ·C⁻¹·c,    explained = cᵀ·C⁻¹·c                (5)
    mean = driftᵀ·t + pull                                                                 (6)
    variance = 1 − explained + gapᵀ·drift_covariance·gap,    gap = t − kriged_trend        (7)

c holds no nugget, so the mean does not pass through the stations' values. The 1 in (7) holds it,
so the variance is that of a new station with a `noise` of 1.

A group g of stations is left out without solving again [3]_::

    precision = C⁻¹ − C⁻¹·trend·drift_covariance·trendᵀ·C⁻¹                                (8)
    residuals_g = (precision_gg)⁻¹·dual_g                                                  (9)

For n stations, the sill that maximises the restricted likelihood is::

    fitted_sill = (values − their mean)ᵀ·dual / (n − 1)                                    (10)

References
----------
.. [1] Cressie, N. (1993). Statistics for Spatial Data. Wiley.
.. [2] Rasmussen, C. E. and Williams, C. K. I. (2006). Gaussian Processes for Machine Learning.
   MIT Press.
.. [3] Dubrule, O. (1983). Cross validation of kriging in a unique neighborhood. Mathematical
   Geology 15, 687-699.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.linalg

from geosolar.arrays import Array, blocks, in_threads
from geosolar.spatial.sphere import distances
from geosolar.spatial.variogram import Variogram

_BLOCK_ELEMENTS = 2**18  # targets × stations, sized to stay in cache
_PANEL = 48  # wider ones run at half the speed on some processors


class Kriging:
    """Universal kriging of columns that share a variogram's shape.

    `places` are unit vectors, `values` has a column for each quantity, and `trend` one for each
    drift term, the constant included. The nugget is each station's own error, times its `noise`:
    maps are smooth rather than spiked at stations, and stations may share a coordinate.
    Variances are those of a new station, as a share of the sill.
    """

    def __init__(
        self,
        places: Array,
        values: Array,
        trend: Array,
        variogram: Variogram,
        noise: Array,
        km: Array | None = None,
    ):
        """`km` is `among(places)`, for a caller that has it already."""
        self.places, self.variogram = places, variogram
        self._nuggets = variogram.nugget * noise
        self._km = among(places) if km is None else km

        # With C = L·Lᵀ, multiplying by L⁻¹ makes the stations independent.
        white_trend, white_values = self._divided(trend), self._divided(values)

        # Equations (2) to (4).
        self._drift_covariance = _drift_covariance(white_trend, variogram.drift)
        self.drift = self._drift_covariance @ white_trend.T @ white_values
        self._dual = self._divided(white_values - white_trend @ self.drift, "T")
        self._trend_dual = self._divided(white_trend, "T")
        self._weights = (1 - variogram.nugget) * np.hstack([self._dual, self._trend_dual])
        #: Equation (10): the covariance of the columns that best suits these values.
        self.fitted_sill = (values - values.mean(axis=0)).T @ self._dual / max(len(values) - 1, 1)
        self._panels: dict[np.dtype, list[tuple[slice, Array]]] = {}

    @cached_property
    def _lower(self) -> Array:
        """L of (1), the Cholesky factor of the stations' covariance."""
        covariance = self.variogram.correlation(self._km)
        covariance *= 1 - self.variogram.nugget
        covariance[np.diag_indices(len(covariance))] += self._nuggets
        return np.linalg.cholesky(covariance)

    def prepare_for_rasters(self) -> None:
        """Keep what single precision needs, and let go of L, which takes four times the memory."""
        self._triangle(np.dtype(np.float32))
        del self._lower

    def _divided(self, columns: Array, transposed: str = "N") -> Array:
        """L⁻¹ times `columns`, or with "T" L⁻ᵀ times them."""
        solve = scipy.linalg.solve_triangular
        return solve(self._lower, columns, transposed, lower=True, check_finite=False)

    def _whitener(self) -> Array:
        """L⁻ᵀ."""
        return scipy.linalg.lapack.dtrtri(self._lower.T, lower=0)[0]

    def predict(
        self, targets: Array, trend: Array, variance: bool = True, dtype: type = np.float64
    ) -> tuple[Array, Array]:
        """Means (targets × columns) and variances; the latter are NaN unless asked for."""
        return predict_all([self], targets, trend, variance, dtype)[0]

    def residuals(self, groups: Array | None = None) -> Array:
        """Each station's value minus its prediction from all stations outside its group, by (9)."""
        residuals = self._dual / np.maximum(np.diag(self._precision), 1e-300)[:, None]
        if groups is not None:
            names, sizes = np.unique(groups, return_counts=True)
            for name in names[sizes > 1]:
                rows = np.flatnonzero(groups == name)
                block = self._precision[np.ix_(rows, rows)]
                scale = np.maximum(np.diag(block), 1e-300)[:, None] ** -0.5
                solved = np.linalg.lstsq(block * scale * scale.T, self._dual[rows] * scale)[0]
                residuals[rows] = solved * scale
        return residuals

    @cached_property
    def _precision(self) -> Array:
        """Equation (8)."""
        whitener, spread = self._whitener(), self._trend_dual
        return whitener @ whitener.T - spread @ self._drift_covariance @ spread.T

    def terms(self, km: Array, variance: bool = True) -> Array:
        """Equation (5), from the distances `km`, which are targets × stations.

        It has a column for each target. The rows are the stations' pull on each column's mean,
        their kriged value of each drift term, and the share of the sill that they explain.
        """
        terms = np.zeros((self._weights.shape[1] + 1, len(km)), km.dtype)
        if self.variogram.nugget < 1:
            kernel = self.variogram.correlation(km)
            terms[:-1] = (kernel @ self._weights.astype(km.dtype, copy=False)).T
            if variance:
                white = np.empty_like(kernel)
                for part, panel in self._triangle(km.dtype):
                    np.matmul(kernel[:, : part.stop], panel, out=white[:, part])
                terms[-1] = np.einsum("ij,ij->i", white, white)
        if not variance:
            terms[-1] = np.nan
        return terms

    def finish(self, terms: Array, trend: Array) -> tuple[Array, Array]:
        """Means (targets × columns) and variances by (6) and (7), from the targets' `terms`."""
        pull, kriged_trend, explained = self._split(terms)
        mean = self.drift.T @ trend.T + pull
        return mean.T, 1 - explained + self._variance_of_drift(trend.T - kriged_trend)

    def error(self, terms: Array, exact: Array) -> float:
        """The most that `terms` in place of the `exact` can move a mean or its standard error.

        It is a share of that standard error.
        """
        pull, kriged_trend, explained = self._split(terms - exact)
        least_error = np.sqrt(np.maximum(1 - exact[-1], 1e-12))
        deviation = np.sqrt(np.maximum(np.diag(self.variogram.sill), 1e-30))

        of_means = (np.abs(pull) / deviation[:, None]).max(axis=0)
        of_drift = np.sqrt(np.abs(self._variance_of_drift(kriged_trend)))
        of_errors = np.abs(explained) / (2 * least_error) + of_drift
        return float((np.maximum(of_means, of_errors) / least_error).max())

    @cached_property
    def cones(self) -> Array:
        """Terms × stations: the slope, per km, of each cone in `spatial.lattice`."""
        partial = 1 - self.variogram.nugget
        own_precision = np.zeros(len(self.places))
        for part, panel in self._triangle(np.dtype(np.float32)) if partial > 0 else ():
            own_precision[: part.stop] += np.einsum("ij,ij->i", panel, panel) / partial**2
        of_explained = 2 * partial * (1 - self._nuggets * own_precision)
        slope = self.variogram.family.slope / self.variogram.scale_km
        return slope * np.vstack([self._weights.T, of_explained])

    def _split(self, terms: Array) -> tuple[Array, Array, Array]:
        """The rows of `terms`: one for each column, then one for each drift term, and the last."""
        columns = self.drift.shape[1]
        return terms[:columns], terms[columns:-1], terms[-1]

    def _variance_of_drift(self, gap: Array) -> Array:
        """Where the drift terms differ by `gap`, terms × targets, from their kriged values."""
        return np.einsum("ij,ij->j", self._drift_covariance @ gap, gap)

    def _triangle(self, dtype: np.dtype) -> list[tuple[slice, Array]]:
        """L⁻ᵀ in column panels without its zeros, which nearly halves the work."""
        if dtype not in self._panels:
            scaled = ((1 - self.variogram.nugget) * self._whitener()).astype(dtype)
            # Entries this small add nothing, and their subnormal products are slow.
            scaled[np.abs(scaled) < 1e-12] = 0
            self._panels[dtype] = [
                (part, np.ascontiguousarray(scaled[: part.stop, part]))
                for part in blocks(len(scaled), _PANEL)
            ]
        return self._panels[dtype]


def among(places: Array) -> Array:
    """The distances in km between the places, with exact zeros from each to itself."""
    km = distances(places, places)
    np.fill_diagonal(km, 0)
    return km


def _drift_covariance(white_trend: Array, variances: tuple[float, ...] | None) -> Array:
    """That of the constant and the slopes, which are shrunk by their prior `variances`."""
    normal = white_trend.T @ white_trend
    if variances is None:
        return np.linalg.pinv(normal, hermitian=True)
    # In units of its prior, a slope has a prior precision of 1, even where it is held at zero.
    unit = np.sqrt([1, *variances])
    prior = np.diag([0, *np.ones(len(variances))])
    units = np.outer(unit, unit)
    return np.linalg.inv(normal * units + prior) * units


def predict_all(
    systems: Sequence[Kriging],
    targets: Array,
    trend: Array,
    variance: bool = True,
    dtype: type = np.float64,
) -> list[tuple[Array, Array]]:
    """Predict several systems at the same stations, computing each distance once."""
    places = systems[0].places
    results = [
        (np.empty((len(targets), system.drift.shape[1])), np.empty(len(targets)))
        for system in systems
    ]

    def work(rows: slice) -> None:
        km = distances(targets[rows], places, dtype)
        for system, (means, variances) in zip(systems, results, strict=True):
            means[rows], variances[rows] = system.finish(system.terms(km, variance), trend[rows])

    parts = blocks(len(targets), max(_BLOCK_ELEMENTS // len(places), 64))
    for _ in in_threads(work, parts) if len(parts) > 2 else map(work, parts):
        pass
    return results
