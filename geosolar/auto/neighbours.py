"""What the stations around a site recorded on the same day, as features."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # which loads `ndimage` only when a network needs it

from geosolar.arrays import Array
from geosolar.auto.features import Features
from geosolar.auto.methods import Input
from geosolar.auto.weighting import Weighting
from geosolar.models import Days
from geosolar.spatial.sphere import distances, unit_vectors

REACH_KM = 600.0
_CANDIDATES = 40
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

        # One more day, always empty, answers for the dates that the stations lack.
        width = np.ptp(days.day) + 2
        entries = days.series * width + (days.day - first_day)

        def spread(values: Array) -> Array:
            table = np.full((stations, width), np.nan, np.float32)
            table.ravel()[entries] = values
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

    def features(self, place: Array, day: Array, site: Array, allowed: Array) -> Features:
        """The features at one `place`, a unit vector, from the stations marked in `allowed`.

        `day` counts days since 1970. `site` is days × 3: the site's own estimate of Rs/Ra, and
        the two half-widths of its interval.
        """
        features = self.summarised(self.weightings(place, day, allowed), len(day))
        describe_site(features, day, site)
        return features

    def weightings(self, place: Array, day: Array, allowed: Array) -> dict[str, Weighting]:
        """By kind. They also serve other estimates of the same days at the same stations."""
        km = distances(place[None], self.places)[0]
        reached = np.flatnonzero(allowed & (km < REACH_KM))
        reached = reached[np.argsort(km[reached], kind="stable")]

        weightings = {}
        for kind, (reports, ever_reports) in self._reports.items():
            # The stations that never report this must not crowd out those that do.
            near = reached[ever_reports[reached]][:_CANDIDATES]
            if len(near):
                column, empty = day - self.first_day, reports.shape[1] - 1
                column = np.where((column >= 0) & (column < empty), column, empty)
                weightings[kind] = Weighting.of(reports, column, near, km[near], self.places[near])
        return weightings

    def summarised(self, weightings: dict[str, Weighting], days: int) -> Features:
        """The features of the other stations. Those of the site are left missing."""
        features = Features.empty(NAMES, days)
        for kind, weighting in weightings.items():
            values, *companions = self.values[kind]
            for name, summary in weighting.summaries(values).items():
                features[f"{kind}_{name}"] = summary
            for name, table in zip(_KINDS[kind], companions, strict=True):
                features[f"{kind}_{name}"] = weighting.kriged(table)
            features[f"has_{kind}"] = np.where(np.isnan(weighting.explained), np.nan, 1)
        return features

    @cached_property
    def _reports(self) -> dict[str, tuple[Array, Array]]:
        """By kind, a mask of stations × days, and one of the stations that report at all."""
        masks = {kind: ~np.isnan(tables[0]) for kind, tables in self.values.items()}
        return {kind: (mask, np.asarray(mask.any(axis=1))) for kind, mask in masks.items()}


def inputs_present(features: Features) -> dict[Input, Array]:
    """The rows on which other stations give their radiation, and those with only their weather."""
    measured = features.has("has_measured")
    return {Input.NEIGHBOURS: measured, Input.NEARBY: features.has("has_estimated") & ~measured}


def is_reached(features: Features, hidden: Collection[str] = ()) -> Array:
    """The rows on which any other station has something to give, besides the `hidden` features."""
    marks = [name for name in ("has_measured", "has_estimated") if name not in hidden]
    return np.any([features.has(name) for name in marks], axis=0)


def describe_site(features: Features, day: Array, site: Array) -> None:
    """Set the features OF_SITE, from `site` as `Neighbours.features` takes it."""
    features["site_estimate"] = site[:, 0]
    features["site_lower_width"] = site[:, 1]
    features["site_upper_width"] = site[:, 2]
    features["has_site"] = np.where(np.isnan(site[:, 0]), np.nan, 1)
    if len(day):
        calendar = np.full((1, np.ptp(day) + 1), np.nan, np.float32)
        calendar[0, day - day.min()] = site[:, 0]
        features["site_lasting"] = _monthly_mean(calendar)[0, day - day.min()]


def _monthly_mean(table: Array) -> Array:
    """Of stations × days, around each day that has a value."""
    known = np.isfinite(table)
    total, count = (
        scipy.ndimage.uniform_filter1d(part.astype(np.float32), 2 * _MONTH + 1, mode="constant")
        for part in (np.where(known, table, 0), known)
    )
    return total / np.where(known, count, np.nan)
