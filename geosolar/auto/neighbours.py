"""What the stations around a site measured on the same day, as features."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.models import Days
from geosolar.spatial.sphere import distances, unit_vectors

REACH_KM = 600.0
_CANDIDATES, _USED = 40, 10
_SCALE_KM, _NUGGET = 300.0, 0.15
#: Columns of `features` that need the site's temperatures, and the neighbours'.
OF_SITE, OF_RESIDUALS = slice(0, 4), slice(9, 14)


@dataclass
class Neighbours:
    """Rs/Ra at a network, as measured and minus its estimate, in arrays of stations × days."""

    places: Array
    first_day: int
    measured: Array
    residual: Array

    @classmethod
    def of(cls, days: Days, estimate: Array) -> "Neighbours":
        """From screened days, and Rs/Ra as estimated there without their radiation."""
        stations, first = days.series.max() + 1, days.day.min()
        # One more day, always empty, answers for the dates that the network lacks.
        measured, residual = np.full((2, stations, np.ptp(days.day) + 2), np.nan, np.float32)
        clearness = days.rs / np.where(days.ra > 0, days.ra, np.nan)
        measured[days.series, days.day - first] = clearness
        residual[days.series, days.day - first] = clearness - estimate
        row = np.zeros(stations, dtype=int)
        row[days.series] = np.arange(len(days))
        return cls(unit_vectors(days.latitude[row], days.longitude[row]), first, measured, residual)

    def features(self, place: Array, day: Array, site: Array, allowed: Array) -> Array:
        """Days × features at one place, from the stations marked in `allowed`.

        `site` has the site's own estimate and the two half-widths of its interval.
        """
        features = np.full((len(day), 14), np.nan, dtype=np.float32)
        features[:, :3], features[:, 3] = site, np.where(np.isnan(site[:, 0]), np.nan, 1)
        km = distances(place[None], self.places)[0]
        near = np.flatnonzero(allowed & (km < REACH_KM))
        near = near[np.argsort(km[near], kind="stable")[:_CANDIDATES]]
        if not len(near):
            return features
        day = day - self.first_day
        day = np.where((day >= 0) & (day < self.measured.shape[1]), day, -1)
        among = np.exp(-distances(self.places[near], self.places[near]) / _SCALE_KM)
        for column, values in ((4, self.measured), (9, self.residual)):
            features[:, column : column + 5] = _kriged(values[near][:, day].T, km[near], among)
        return features


def has_neighbours(features: Array) -> Array:
    return np.asarray(~np.isnan(features[:, 4]))


def _kriged(values: Array, km: Array, among: Array) -> Array:
    """From days × stations, nearest first: the kriged value, the share of variance explained,
    the scatter, and the nearest station's value and closeness.
    """
    known = ~np.isnan(values)
    known &= np.cumsum(known, axis=1) <= _USED
    # Few days differ in which stations report, so each pattern is solved once.
    _, first, pattern = np.unique(known @ 2 ** np.arange(len(km)), True, True)
    chosen = np.argsort(~known[first], axis=1, kind="stable")[:, :_USED]
    used = np.take_along_axis(known[first], chosen, axis=1)
    matrix = (1 - _NUGGET) * among[chosen[:, :, None], chosen[:, None]]
    matrix = matrix * (used[:, :, None] & used[:, None]) + _NUGGET * np.eye(chosen.shape[1])
    towards = (1 - _NUGGET) * np.exp(-km[chosen] / _SCALE_KM) * used
    weights = np.linalg.solve(matrix, towards[..., None])[..., 0]
    explained = (weights * towards).sum(axis=1)
    weights = (weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9))[pattern]
    picked = np.nan_to_num(np.take_along_axis(values, chosen[pattern], axis=1), copy=False)
    mean = np.einsum("ij,ij->i", weights, picked)
    scatter = np.sqrt(np.einsum("ij,ij->i", np.abs(weights), (picked - mean[:, None]) ** 2))
    closeness = np.exp(-km[chosen[:, 0]] / 50)
    result = np.column_stack([mean, explained[pattern], scatter, picked[:, 0], closeness[pattern]])
    return np.where(used[pattern, :1], result, np.nan)
