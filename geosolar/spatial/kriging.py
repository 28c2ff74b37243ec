"""Kriging with drift on the sphere: solved once, predicted in blocks."""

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
        self, places: Array, values: Array, trend: Array, variogram: Variogram, noise: Array
    ):
        self.places, self.variogram = places, variogram
        km = distances(places, places)
        np.fill_diagonal(km, 0)
        partial = 1 - variogram.nugget
        covariance = partial * variogram.correlation(km) + np.diag(variogram.nugget * noise)
        # With C = L·Lᵀ, multiplying by L⁻¹ makes the stations independent.
        whiten = scipy.linalg.lapack.dtrtri(np.linalg.cholesky(covariance), lower=1)[0]
        white_trend, white_values = whiten @ trend, whiten @ values
        self._whiten, self._white_trend = whiten, white_trend
        self._drift_covariance = _drift_covariance(white_trend, variogram.drift)
        self.drift = self._drift_covariance @ white_trend.T @ white_values
        self._dual = whiten.T @ (white_values - white_trend @ self.drift)
        self._weights = partial * np.hstack([self._dual, whiten.T @ white_trend])
        #: The covariance of the columns that best suits these values.
        self.fitted_sill = (values - values.mean(axis=0)).T @ self._dual / max(len(values) - 1, 1)
        self._panels: dict[np.dtype, list[Array]] = {}

    def predict(
        self, targets: Array, trend: Array, variance: bool = True, dtype: type = np.float64
    ) -> tuple[Array, Array]:
        """Means (targets × columns) and variances; the latter are NaN unless asked for."""
        return predict_all([self], targets, trend, variance, dtype)[0]

    def residuals(self, groups: Array | None = None) -> Array:
        """Each station's value minus its prediction from all stations outside its group.

        Closed form: with Q the inverse kriging matrix, Q_gg⁻¹·(Q·z)_g.
        """
        residuals = self._dual / np.maximum(np.diag(self._precision), 1e-300)[:, None]
        if groups is not None:
            names, sizes = np.unique(groups, return_counts=True)
            for name in names[sizes > 1]:
                rows = np.flatnonzero(groups == name)
                block = self._precision[np.ix_(rows, rows)]
                scale = np.maximum(np.diag(block), 1e-300)[:, None] ** -0.5
                solved = np.linalg.lstsq(block * scale * scale.T, self._dual[rows] * scale)[0]
                residuals[rows] = solved * scale
        return np.asarray(residuals)

    @cached_property
    def _precision(self) -> Array:
        spread = self._whiten.T @ self._white_trend
        return np.asarray(
            self._whiten.T @ self._whiten - spread @ self._drift_covariance @ spread.T
        )

    def _block(self, km: Array, trend: Array, variance: bool) -> tuple[Array, Array]:
        mean, gap, explained = trend @ self.drift, trend, np.zeros(len(km))
        if self.variogram.nugget < 1:
            kernel = self.variogram.correlation(km)
            product = kernel @ self._weights.astype(km.dtype, copy=False)
            mean, gap = mean + product[:, : mean.shape[1]], trend - product[:, mean.shape[1] :]
            if variance:
                for panel in self._triangle(km.dtype):
                    white = kernel[:, : len(panel)] @ panel
                    explained += np.einsum("ij,ij->i", white, white)
        if not variance:
            return mean, np.full(len(km), np.nan)
        return mean, 1 - explained + np.einsum("ij,ij->i", gap @ self._drift_covariance, gap)

    def _triangle(self, dtype: np.dtype) -> list[Array]:
        """L⁻ᵀ in column panels without its zeros, which nearly halves the work."""
        if dtype not in self._panels:
            scaled = (1 - self.variogram.nugget) * self._whiten.T
            # Entries this small add nothing, and their subnormal products are slow.
            scaled[np.abs(scaled) < 1e-12] = 0
            self._panels[dtype] = [
                np.ascontiguousarray(scaled[: part.stop, part], dtype=dtype)
                for part in blocks(len(scaled), _PANEL)
            ]
        return self._panels[dtype]


def _drift_covariance(white_trend: Array, variances: tuple[float, ...] | None) -> Array:
    """That of the constant and the slopes, which are shrunk by their prior `variances`."""
    normal = white_trend.T @ white_trend
    if variances is None:
        return np.asarray(np.linalg.pinv(normal, hermitian=True))
    # In units of its prior, a slope has a prior precision of 1, even where it is held at zero.
    unit = np.sqrt([1, *variances])
    prior = np.diag([0, *np.ones(len(variances))])
    units = np.outer(unit, unit)
    return np.asarray(np.linalg.inv(normal * units + prior) * units)


def predict_all(
    systems: Sequence[Kriging],
    targets: Array,
    trend: Array,
    variance: bool = True,
    dtype: type = np.float64,
    threads: bool = True,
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
            means[rows], variances[rows] = system._block(km, trend[rows], variance)

    parts = blocks(len(targets), max(_BLOCK_ELEMENTS // len(places), 64))
    for _ in in_threads(work, parts) if threads and len(parts) > 2 else map(work, parts):
        pass
    return results
