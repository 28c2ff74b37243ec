"""What the stations around a site recorded on the same day, as features."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # which loads `ndimage` only when a network needs it

from geosolar.arrays import Array
from geosolar.auto.features import Features
from geosolar.auto.methods import Input
from geosolar.models import Days
from geosolar.spatial.sphere import distances, unit_vectors

REACH_KM = 600.0
_CANDIDATES, _USED = 40, 10
_SCALE_KM, _NUGGET = 300.0, 0.15
_CLOSE_KM = 50.0
_MONTH = 15  # days to either side

_SUMMARIES = ("kriged", "explained", "scatter", "nearest", "closeness")
#: Each kind of value at the neighbours, with those that are kriged by the same weights. `lasting`
#: is its mean over a month, and `width` that of an estimate's interval.
_KINDS = {"measured": ("lasting",), "residual": ("lasting",), "estimated": ("lasting", "width")}


def _names_of(kind: str) -> tuple[str, ...]:
    return (f"has_{kind}", *(f"{kind}_{name}" for name in (*_SUMMARIES, *_KINDS[kind])))


#: The features that need the site's own weather; the neighbours' Rs; their weather; and both.
OF_SITE = ("site_estimate", "site_lower_width", "site_upper_width", "has_site", "site_lasting")
OF_MEASURED, OF_ESTIMATED, OF_RESIDUALS = map(_names_of, ("measured", "estimated", "residual"))
NAMES = (*OF_SITE, *OF_MEASURED, *OF_RESIDUALS, *OF_ESTIMATED)


@dataclass
class Neighbours:
    """Rs/Ra at a set of stations: as measured, as estimated from weather, and the difference."""

    places: Array
    first_day: int
    #: By kind, a list of stations × days: the values, and then those that `_KINDS` names.
    values: dict[str, list[Array]]

    @classmethod
    def of(cls, days: Days, like_site: Array, best: Array) -> "Neighbours":
        """From screened days, and two estimates of each that are made without its radiation.

        `like_site` is Rs/Ra from the inputs that the site has, whose errors say most about the
        site's. `best` is days × 3, from all that each neighbour has.
        """
        stations, first_day = days.series.max() + 1, days.day.min()

        def spread(values: Array) -> Array:
            # One more day, always empty, answers for the dates that the stations lack.
            table = np.full((stations, np.ptp(days.day) + 2), np.nan, np.float32)
            table[days.series, days.day - first_day] = values
            return table

        measured = spread(days.rs / np.where(days.ra > 0, days.ra, np.nan))
        daily = {
            "measured": measured,
            "residual": measured - spread(like_site),
            "estimated": spread(best[:, 0]),
        }
        values = {kind: [table, _monthly_mean(table)] for kind, table in daily.items()}
        values["estimated"].append(spread(best[:, 1] + best[:, 2]))

        last_row = np.zeros(stations, dtype=int)
        last_row[days.series] = np.arange(len(days))
        places = unit_vectors(days.latitude[last_row], days.longitude[last_row])
        return cls(places, first_day, values)

    def without_radiation(self) -> "Neighbours":
        return replace(self, values={"estimated": self.values["estimated"]})

    def features(self, place: Array, day: Array, site: Array, allowed: Array) -> Features:
        """The features at one `place`, a unit vector, from the stations marked in `allowed`.

        `day` counts days since 1970. `site` is days × 3: the site's own estimate of Rs/Ra, and
        the two half-widths of its interval.
        """
        features = _of_site(day, site)
        km = distances(place[None], self.places)[0]
        reached = np.flatnonzero(allowed & (km < REACH_KM))
        reached = reached[np.argsort(km[reached], kind="stable")]

        for kind, tables in self.values.items():
            # The stations that never report this must not crowd out those that do.
            near = reached[self._reports[kind][reached]][:_CANDIDATES]
            if not len(near):
                continue
            column = day - self.first_day
            column = np.where((column >= 0) & (column < tables[0].shape[1]), column, -1)
            values, *others = (table[near][:, column].T for table in tables)
            correlation = np.exp(-distances(self.places[near], self.places[near]) / _SCALE_KM)
            companions = dict(zip(_KINDS[kind], others, strict=True))
            for name, summary in _summaries(values, companions, km[near], correlation).items():
                features[f"{kind}_{name}"] = summary
            features[f"has_{kind}"] = np.where(features.has(f"{kind}_kriged"), 1, np.nan)
        return features

    @cached_property
    def _reports(self) -> dict[str, Array]:
        return {
            kind: np.isfinite(tables[0]).sum(axis=1) > 0 for kind, tables in self.values.items()
        }


def inputs_present(features: Features) -> dict[Input, Array]:
    """The rows on which other stations give their radiation, and those with only their weather."""
    measured = features.has("has_measured")
    return {Input.NEIGHBOURS: measured, Input.NEARBY: features.has("has_estimated") & ~measured}


def is_reached(features: Features) -> Array:
    """The rows on which any other station has something to give."""
    return np.asarray(features.has("has_measured") | features.has("has_estimated"))


def _of_site(day: Array, site: Array) -> Features:
    features = Features.empty(NAMES, len(day))
    features["site_estimate"] = site[:, 0]
    features["site_lower_width"] = site[:, 1]
    features["site_upper_width"] = site[:, 2]
    features["has_site"] = np.where(np.isnan(site[:, 0]), np.nan, 1)
    if len(day):
        calendar = np.full((1, np.ptp(day) + 1), np.nan, np.float32)
        calendar[0, day - day.min()] = site[:, 0]
        features["site_lasting"] = _monthly_mean(calendar)[0, day - day.min()]
    return features


def _monthly_mean(table: Array) -> Array:
    """Of stations × days, around each day that has a value."""
    known = np.isfinite(table)
    total, count = (
        scipy.ndimage.uniform_filter1d(part.astype(np.float32), 2 * _MONTH + 1, mode="constant")
        for part in (np.where(known, table, 0), known)
    )
    return np.asarray(total / np.where(known, count, np.nan))


def _summaries(
    values: Array, companions: dict[str, Array], km: Array, correlation: Array
) -> dict[str, Array]:
    """Each day's summaries of `values`, which is days × stations, nearest first.

    They are the kriged value, the share of variance that it explains, the scatter about it, and
    the nearest station's value and closeness; and each of `companions`, kriged by the same
    weights. All are NaN on a day when no station reports.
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
    for name, other in companions.items():
        picked = np.nan_to_num(np.take_along_axis(other, chosen[pattern], axis=1), copy=False)
        summaries[name] = np.einsum("ij,ij->i", weights, picked)
    any_reports = used[pattern, 0]
    return {name: np.where(any_reports, summary, np.nan) for name, summary in summaries.items()}
