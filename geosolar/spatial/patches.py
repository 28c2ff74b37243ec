"""Kriging for large networks: small overlapping systems, blended so that no seam shows.

Each patch krigs the stations nearest to its centre. A target takes the three nearest patches,
with weights that fall to zero just as a fourth takes over (Franke and Little's), so the surface
is continuous. The cost of a target does not grow with the network.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from geosolar.arrays import Array, in_threads
from geosolar.spatial.kriging import Kriging, predict_all
from geosolar.spatial.variogram import Variogram

#: Up to this many stations, one dense system is as quick, and exact.
DENSE_LIMIT = 1200
_STATIONS, _CORE, _BLENDED = 300, 64, 3
_SMALL_GROUP = 10


def _centres(places: Array) -> list[Array]:
    """Of the groups left by halving the stations along their longest side."""
    if len(places) <= _CORE:
        return [places.mean(axis=0)]
    ordered = places[np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")]
    return [centre for half in np.array_split(ordered, 2) for centre in _centres(half)]


def cores_and_surroundings(places: Array) -> list[tuple[Array, Array]]:
    """Each patch's own stations, and those together with the ones around them, both sorted."""
    centres = np.unique(_centres(places), axis=0)
    home = KDTree(centres).query(places)[1]
    around = KDTree(places).query(centres, min(_STATIONS, len(places)))[1]
    cores = [np.flatnonzero(home == patch) for patch in range(len(centres))]
    return [(core, np.union1d(core, near)) for core, near in zip(cores, around, strict=True)]


class PatchKriging:
    """Has the methods of `Kriging`. A patch is solved when it is needed, and is not kept."""

    def __init__(
        self, places: Array, values: Array, trend: Array, variogram: Variogram, noise: Array
    ):
        self.places, self.variogram = places, variogram
        self._values, self._trend, self._noise = values, trend, noise
        centres = np.unique(_centres(places), axis=0)
        self._centres = KDTree(centres)
        self._members = KDTree(places).query(centres, _STATIONS)[1]

    def predict(
        self, targets: Array, trend: Array, variance: bool = True, dtype: type = np.float64
    ) -> tuple[Array, Array]:
        return predict_patches([self], targets, trend, variance, dtype)[0]

    def residuals(self, groups: Array | None = None) -> Array:
        """In closed form within each station's patch; a large group is predicted from outside."""
        groups = np.arange(len(self.places)) if groups is None else groups
        _, groups, sizes = np.unique(groups, return_inverse=True, return_counts=True)
        small, home = sizes[groups] <= _SMALL_GROUP, self._centres.query(self.places)[1]
        residuals = np.empty(self._values.shape)
        for patch in np.unique(home[small]):
            own = np.flatnonzero(small & (home == patch))
            rows = np.union1d(self._members[patch], own)
            residuals[own] = self._solved(rows).residuals(groups[rows])[np.searchsorted(rows, own)]
        for group in np.flatnonzero(sizes > _SMALL_GROUP):
            own, others = np.flatnonzero(groups == group), np.flatnonzero(groups != group)
            away = KDTree(self.places[own]).query(self.places[others])[0]
            rows = others[np.argsort(away)[: 2 * _STATIONS]]
            predicted = self._solved(rows).predict(
                self.places[own], self._local(rows, self._trend[own]), False
            )
            residuals[own] = self._values[own] - predicted[0]
        return residuals

    def _local(self, rows: Array, trend: Array) -> Array:
        """The drift terms held within these stations' range; if unshrunk, only those that vary."""
        ordered = np.sort(self._trend[rows], axis=0)
        if self.variogram.drift is not None:
            return np.clip(trend, ordered[0], ordered[-1])
        varied = ordered[-min(3, len(rows))] - ordered[min(2, len(rows) - 1)] > 0.1
        varied[0] = True  # the constant
        return np.clip(trend, ordered[0], ordered[-1])[:, varied]

    def _solved(self, rows: Array) -> Kriging:
        trend = self._local(rows, self._trend[rows])
        return Kriging(
            self.places[rows], self._values[rows], trend, self.variogram, self._noise[rows]
        )


def predict_patches(
    systems: Sequence[PatchKriging], targets: Array, trend: Array, variance: bool, dtype: type
) -> list[tuple[Array, Array]]:
    """For each system, the means (targets × columns) and the variances (one a target).

    The `systems` share their stations. `targets` is unit vectors, targets × 3, and `trend` is
    targets × drift terms.
    """
    first = systems[0]
    chords, nearest = first._centres.query(targets, _BLENDED + 1, workers=-1)
    weights = (1 / np.maximum(chords[:, :-1], 1e-12) - 1 / chords[:, -1:]) ** 2 + 1e-30
    weights /= weights.sum(axis=1, keepdims=True)
    order = np.argsort(nearest[:, :-1].ravel(), kind="stable")
    patches = nearest[:, :-1].ravel()[order]

    def work(entries: Array) -> tuple[Array, list[tuple[Array, Array]]]:
        rows, members = entries // _BLENDED, first._members[nearest[:, :-1].flat[entries[0]]]
        solved = [system._solved(members) for system in systems]
        return entries, predict_all(
            solved,
            targets[rows],
            first._local(members, trend[rows]),
            variance,
            dtype,
        )

    results = [
        (np.zeros((len(targets), s._values.shape[1])), np.zeros(len(targets))) for s in systems
    ]
    for entries, parts in in_threads(work, np.split(order, np.flatnonzero(np.diff(patches)) + 1)):
        rows, weight = entries // _BLENDED, weights.ravel()[entries]
        for (means, variances), (mean, spread) in zip(results, parts, strict=True):
            means[rows] += weight[:, None] * mean
            variances[rows] += weight * spread
    return results
