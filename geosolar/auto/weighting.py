"""Each day's kriging weights for the nearest stations that report on that day.

The covariance is fixed, with a sill of 1. `among` holds it between the ten nearest stations that
report, with _NUGGET added on the diagonal, and `towards` between them and the place::

    covariance(km) = (1 − _NUGGET)·exp(−km / _SCALE_KM)                                    (1)

The weights λ of simple kriging [1]_ are rescaled to add up to 1, so that no mean need be known::

    λ = among⁻¹·towards,    explained = λᵀ·towards,    weights = λ / Σλ                    (2)

These are not the weights of ordinary kriging, which would share 1 − Σλ out among all the stations,
however far. The second network is given::

    kriged = Σ weights·values,    scatter = √(Σ |weights|·(values − kriged)²)              (3)
    closeness = exp(−km to the nearest / _CLOSE_KM)                                        (4)

References
----------
.. [1] Cressie, N. (1993). Statistics for Spatial Data. Wiley.
"""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.spatial.sphere import distances

_USED = 10
_SCALE_KM, _NUGGET = 300.0, 0.15
_CLOSE_KM = 50.0


@dataclass
class Weighting:
    """For one place. On a day when no station reports, all that it gives is NaN."""

    #: Days × stations used, nearest first: where each value lies in a table of stations × days,
    #: counted along its rows, and its weight.
    entries: Array
    weights: Array
    #: For each day: the share of variance that the stations explain, and how close the nearest is.
    explained: Array
    closeness: Array

    @classmethod
    def of(
        cls, reports: Array, columns: Array, near: Array, km: Array, places: Array
    ) -> "Weighting":
        """On the `columns` of `reports`, a mask of stations × days.

        `near` lists up to 62 stations, nearest first. `km` is their distance from the place, and
        `places` holds their unit vectors.
        """
        reporting = reports[near].take(columns, axis=1)
        reporting &= reporting.cumsum(axis=0, dtype=np.uint8) <= _USED

        # Few days differ in which stations report, so each pattern of them is solved once.
        as_number = np.einsum("s,sd->d", 2 ** np.arange(len(near)), reporting)
        _, example, pattern = np.unique(as_number, return_index=True, return_inverse=True)
        patterns = reporting.T[example]
        chosen = np.argsort(~patterns, axis=1, kind="stable")[:, :_USED]
        used = np.arange(chosen.shape[1]) < patterns.sum(axis=1, keepdims=True)
        weights, explained = _kriging_weights(chosen, used, km, places)

        # A spare place repeats the nearest station, with no weight, so that it brings in no NaN.
        stations = near[np.where(used, chosen, chosen[:, :1])]
        nobody = np.where(used[:, 0], 0, np.nan)
        return cls(
            entries=(stations * reports.shape[1]).take(pattern, axis=0) + columns[:, None],
            weights=weights.astype(np.float32).take(pattern, axis=0),
            explained=(explained + nobody)[pattern],
            closeness=(np.exp(-km[chosen[:, 0]] / _CLOSE_KM) + nobody)[pattern],
        )

    def kriged(self, table: Array) -> Array:
        """For each day, from a table of stations × days."""
        return np.einsum("ij,ij->i", self.weights, table.take(self.entries))

    def summaries(self, table: Array) -> dict[str, Array]:
        """The kriged value, the scatter about it, the nearest station's value, and their worth."""
        picked = table.take(self.entries)
        kriged = np.einsum("ij,ij->i", self.weights, picked)
        variance = np.einsum("ij,ij->i", np.abs(self.weights), (picked - kriged[:, None]) ** 2)
        return {
            "kriged": kriged,
            "explained": self.explained,
            "scatter": np.sqrt(variance),
            "nearest": picked[:, 0],
            "closeness": self.closeness,
        }


def _kriging_weights(chosen: Array, used: Array, km: Array, places: Array) -> tuple[Array, Array]:
    """Equation (2) for each row of `chosen` stations: the weights, and the variance explained."""
    # One more station, alike to none, stands for those that are not `used`.
    covariance = np.zeros((len(km) + 1, len(km) + 1))
    covariance[:-1, :-1] = (1 - _NUGGET) * np.exp(-distances(places, places) / _SCALE_KM)
    to_place = np.append((1 - _NUGGET) * np.exp(-km / _SCALE_KM), 0)
    chosen = np.where(used, chosen, len(km))

    among = covariance.take(chosen[:, :, None] * len(covariance) + chosen[:, None])
    among += _NUGGET * np.eye(chosen.shape[1])
    towards = to_place[chosen]
    weights = np.linalg.solve(among, towards[..., None])[..., 0]
    explained = (weights * towards).sum(axis=1)
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9), explained
