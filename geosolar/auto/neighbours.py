"""What the stations around a site measured on the same day, as features."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.features import Features
from geosolar.models import Days
from geosolar.spatial.sphere import distances, unit_vectors

REACH_KM = 600.0
_CANDIDATES, _USED = 40, 10
_SCALE_KM, _NUGGET = 300.0, 0.15
_CLOSE_KM = 50.0

_SUMMARIES = ("kriged", "explained", "scatter", "nearest", "closeness")
#: The features that need the site's own weather, the neighbours' Rs, and their weather too.
OF_SITE = ("site_estimate", "site_lower_width", "site_upper_width", "has_site")
OF_MEASURED = tuple(f"measured_{summary}" for summary in _SUMMARIES)
OF_RESIDUALS = tuple(f"residual_{summary}" for summary in _SUMMARIES)
NAMES = (*OF_SITE, *OF_MEASURED, *OF_RESIDUALS)


@dataclass
class Neighbours:
    """Rs/Ra at a set of stations, as measured and minus its estimate, as stations × days."""

    places: Array
    first_day: int
    measured: Array
    residual: Array

    @classmethod
    def of(cls, days: Days, estimate: Array) -> "Neighbours":
        """From screened days, and Rs/Ra as estimated on each without its radiation."""
        stations, first_day = days.series.max() + 1, days.day.min()
        # One more day, always empty, answers for the dates that the stations lack.
        measured, residual = np.full((2, stations, np.ptp(days.day) + 2), np.nan, np.float32)
        clearness = days.rs / np.where(days.ra > 0, days.ra, np.nan)
        measured[days.series, days.day - first_day] = clearness
        residual[days.series, days.day - first_day] = clearness - estimate

        last_row = np.zeros(stations, dtype=int)
        last_row[days.series] = np.arange(len(days))
        places = unit_vectors(days.latitude[last_row], days.longitude[last_row])
        return cls(places, first_day, measured, residual)

    def features(self, place: Array, day: Array, site: Array, allowed: Array) -> Features:
        """The features at one `place`, a unit vector, from the stations marked in `allowed`.

        `day` counts days since 1970. `site` is days × 3: the site's own estimate of Rs/Ra, and
        the two half-widths of its interval.
        """
        features = Features.empty(NAMES, len(day))
        features["site_estimate"] = site[:, 0]
        features["site_lower_width"] = site[:, 1]
        features["site_upper_width"] = site[:, 2]
        features["has_site"] = np.where(np.isnan(site[:, 0]), np.nan, 1)

        km = distances(place[None], self.places)[0]
        near = np.flatnonzero(allowed & (km < REACH_KM))
        near = near[np.argsort(km[near], kind="stable")[:_CANDIDATES]]
        if not len(near):
            return features

        column = day - self.first_day
        column = np.where((column >= 0) & (column < self.measured.shape[1]), column, -1)
        correlation = np.exp(-distances(self.places[near], self.places[near]) / _SCALE_KM)
        for prefix, values in (("measured", self.measured), ("residual", self.residual)):
            summaries = _summaries(values[near][:, column].T, km[near], correlation)
            for name, summary in summaries.items():
                features[f"{prefix}_{name}"] = summary
        return features


def has_neighbours(features: Features) -> Array:
    return features.has("measured_kriged")


def _summaries(values: Array, km: Array, correlation: Array) -> dict[str, Array]:
    """Each day's summaries of `values`, which is days × stations, nearest first.

    They are the kriged value, the share of variance that it explains, the scatter about it, and
    the nearest station's value and closeness. All are NaN on a day when no station reports.
    """
    reports = ~np.isnan(values)
    reports &= np.cumsum(reports, axis=1) <= _USED

    # Few days differ in which stations report, so each pattern of them is solved once.
    as_number = reports @ 2 ** np.arange(len(km))
    _, example, pattern = np.unique(as_number, return_index=True, return_inverse=True)
    chosen = np.argsort(~reports[example], axis=1, kind="stable")[:, :_USED]
    used = np.take_along_axis(reports[example], chosen, axis=1)

    among = (1 - _NUGGET) * correlation[chosen[:, :, None], chosen[:, None]]
    among = among * (used[:, :, None] & used[:, None]) + _NUGGET * np.eye(chosen.shape[1])
    towards = (1 - _NUGGET) * np.exp(-km[chosen] / _SCALE_KM) * used
    weights = np.linalg.solve(among, towards[..., None])[..., 0]
    explained = (weights * towards).sum(axis=1)
    weights = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)

    weights = weights[pattern]
    picked = np.nan_to_num(np.take_along_axis(values, chosen[pattern], axis=1), copy=False)
    kriged = np.einsum("ij,ij->i", weights, picked)
    variance = np.einsum("ij,ij->i", np.abs(weights), (picked - kriged[:, None]) ** 2)
    summaries = {
        "kriged": kriged,
        "explained": explained[pattern],
        "scatter": np.sqrt(variance),
        "nearest": picked[:, 0],
        "closeness": np.exp(-km[chosen[:, 0]] / _CLOSE_KM)[pattern],
    }
    any_reports = used[pattern, 0]
    return {name: np.where(any_reports, summary, np.nan) for name, summary in summaries.items()}
