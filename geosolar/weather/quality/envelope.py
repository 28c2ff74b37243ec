"""How high each station's clearest days reach each month, and how high they should."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from geosolar import physics
from geosolar.arrays import Array
from geosolar.models import Days
from geosolar.spatial.sphere import EARTH_RADIUS

#: Where a sound sensor's clear days lie against Allen's curve, for want of neighbours.
TYPICAL_LEVEL = 0.97
_FEWEST_DAYS = 5
_CANDIDATES, _NEIGHBOURS, _FEWEST_NEIGHBOURS = 24, 7, 3


def clear_sky_curves(days: Days) -> tuple[Array, Array]:
    """Rso by FAO-56 and by Allen (1996). Days with no humidity take their station's mean."""
    known = np.isfinite(days.ea)
    count = np.bincount(days.series, known)
    mean = np.bincount(days.series, np.where(known, days.ea, 0)) / np.maximum(count, 1)
    ea = np.where(known, days.ea, np.where(count > 0, mean, 1.5)[days.series])
    return days.rso, physics.clear_sky_allen(days.ra, days.altitude, ea, days.latitude, days.doy)


@dataclass
class Envelope:
    """Arrays of stations × months, from each day's `ratio` of Rs to Allen's Rso."""

    ratio: Array
    month: Array  # of each day, counted from the network's first
    count: Array
    level: Array  # 95th percentile of the ratio
    spread: Array  # how far the 70th lies below it: small when many days reach the ceiling
    to_lower: Array  # turns a level into one against the lower of the two curves
    to_higher: Array

    @classmethod
    def of(cls, days: Days, lit: Array) -> "Envelope":
        """`lit` marks the days on which the sensor gave a signal."""
        fao, allen = clear_sky_curves(days)
        with np.errstate(all="ignore"):
            ratio = np.where(lit & (days.ra > 1), days.rs / allen, np.nan)
        month = days.year * 12 + days.month
        month = month - month.min()
        shape = (days.series.max() + 1, month.max() + 1)
        rows = np.flatnonzero(np.isfinite(ratio))
        cell = np.ravel_multi_index((days.series[rows], month[rows]), shape)
        count = np.bincount(cell, minlength=shape[0] * shape[1])
        by_ratio = np.argsort(ratio[rows])
        narrow_cell = cell[by_ratio].astype(np.min_scalar_type(len(count)))  # sorts much faster
        ordered = np.append(ratio[rows[by_ratio[np.argsort(narrow_cell, kind="stable")]]], np.nan)

        def quantile(share: float) -> Array:
            at = np.cumsum(count) - count + share * np.maximum(count - 1, 0)
            low, high = ordered[np.floor(at).astype(int)], ordered[np.ceil(at).astype(int)]
            return np.where(count >= _FEWEST_DAYS, low + at % 1 * (high - low), np.nan).reshape(
                shape
            )

        curves = np.bincount(cell, allen[rows] / fao[rows], len(count)) / np.maximum(count, 1)
        curves, level = curves.reshape(shape), quantile(0.95)
        spread = 1 - quantile(0.7) / level
        lower, higher = np.maximum(curves, 1), np.minimum(curves, 1)
        return cls(ratio, month, count.reshape(shape), level, spread, lower, higher)

    def of_neighbours(self, places: Array, references: Array, reach_km: float) -> Array:
        """The median level at the nearest reference stations; NaN where they are too few."""
        expected = np.full(self.level.shape, np.nan)
        rows = np.flatnonzero(references)
        if len(rows) < _FEWEST_NEIGHBOURS or reach_km <= 0:
            return expected
        credible = (self.level > 0.55) & (self.level < 1.15) & (self.count >= 15)
        levels = np.vstack([np.where(credible, self.level, np.nan)[rows], expected[:1]])
        tree = KDTree(places[rows])
        chords, near = tree.query(places, _CANDIDATES, distance_upper_bound=reach_km / EARTH_RADIUS)
        for station in range(len(places)):
            around = levels[near[station][chords[station] > 1e-5]]  # not itself, nor its twin
            if len(around) >= _FEWEST_NEIGHBOURS:
                around[np.cumsum(np.isfinite(around), axis=0) > _NEIGHBOURS] = np.nan
                count, ordered = np.isfinite(around).sum(axis=0), np.sort(around, axis=0)
                middle = np.take_along_axis(ordered, np.stack([(count - 1) // 2, count // 2]), 0)
                expected[station] = np.where(count >= _FEWEST_NEIGHBOURS, middle.mean(0), np.nan)
        return np.minimum(expected, 1)
