"""Where and when a calibration holds: the months, places and inputs that it learned from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from geosolar.arrays import Array
from geosolar.models import Days
from geosolar.seasons import MONTHS
from geosolar.spatial.sphere import chord_to_km

ALL_MONTHS = tuple(range(1, 13))
#: The flags of a day outside the domain.
UNSEEN_MONTH, FAR_PLACE, UNSEEN_WEATHER = "month_not_learned", "far_from_stations", "unseen_weather"

#: A month is learned if it is measured at this share of the stations that the best month has.
_SHARE_OF_STATIONS = 0.25
_LEAST_REACH_KM = 500.0
_MARGIN = 3.0  # °C beyond the most extreme day


@dataclass(frozen=True)
class Domain:
    """What is unknown sets no limit."""

    #: From 1 to 12.
    months: tuple[int, ...] = ALL_MONTHS
    #: How far a place may be from the nearest station.
    reach_km: float | None = None
    #: The lowest and highest `tmax` and `tmin` that `auto` learned from, in °C.
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    #: Whether some stations lack some of the `months`, and each is held to its own.
    by_station: bool = False

    @classmethod
    def of_table(cls, table: pd.DataFrame) -> "Domain":
        """The months that a calibration table shows, by its monthly means or else its dates."""
        if "first" not in table or "last" not in table:
            return cls()  # not geosolar's table: its monthly means may be any few
        counts = table.reindex(columns=[f"rs_{month}" for month in MONTHS]).count().to_numpy()
        if not counts.any():
            counts = _months_spanned(table).sum(axis=0)
        learned = np.flatnonzero(counts >= _SHARE_OF_STATIONS * counts.max()) + 1
        return cls(tuple(learned.tolist()))

    @classmethod
    def of_training(cls, table: pd.DataFrame, places: Array, days: Days) -> "Domain":
        """Of the stations at `places` (unit vectors), and the `days` that were learned from.

        Validation has tried `auto` as far from a station as the widest gap between two.
        """
        gaps = chord_to_km(KDTree(places).query(places, k=2)[0][:, 1])
        reach_km = round(max(_LEAST_REACH_KM, 2 * float(gaps.max())))
        ranges = {}
        for name in ("tmax", "tmin"):
            values = getattr(days, name)
            if np.isfinite(values).any():
                ranges[name] = round(float(np.nanmin(values)), 1), round(np.nanmax(values), 1)
        return cls(cls.of_table(table).months, reach_km, ranges)

    @property
    def month_names(self) -> str:
        if self.by_station:
            return "each station's own, which the table shows in first, last and rs_jan to rs_dec"
        return ", ".join(MONTHS[month - 1].title() for month in self.months)

    def outside(self, days: Days, station_km: Array | None) -> dict[str, Array]:
        """The days outside the domain, by reason. `station_km` is each one's nearest station."""
        reasons = {}
        if self.months != ALL_MONTHS:
            reasons[UNSEEN_MONTH] = ~np.isin(days.month, self.months)
        if self.reach_km is not None and station_km is not None:
            reasons[FAR_PLACE] = station_km > self.reach_km
        for name, (low, high) in self.ranges.items():
            values = getattr(days, name)
            beyond = (values < low - _MARGIN) | (values > high + _MARGIN)
            reasons[UNSEEN_WEATHER] = beyond | reasons.get(UNSEEN_WEATHER, False)
        return reasons

    def to_json(self) -> dict[str, Any]:
        ranges = {name: [float(low), float(high)] for name, (low, high) in self.ranges.items()}
        return {"months": list(self.months), "reach_km": self.reach_km, "ranges": ranges}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Domain":
        ranges = {name: (low, high) for name, (low, high) in stored["ranges"].items()}
        return cls(tuple(stored["months"]), stored["reach_km"], ranges)


def months_of_fits(table: pd.DataFrame) -> Array:
    """Rows × 12: the months on which each fit rests. All of them, where the table does not say."""
    months = _months_spanned(table)
    means = [f"rs_{month}" for month in MONTHS]
    if {"first", "last", *means} <= set(table):
        has_mean = table[means].notna().to_numpy()
        months = np.where(has_mean.any(axis=1, keepdims=True), has_mean, months)
    return months | ~months.any(axis=1, keepdims=True)


def days_of_fits(table: pd.DataFrame, month: Array, doy: Array) -> Array:
    """Which of some days lie in the part of the year that each fit saw. All are rows × days."""
    first, last = _period(table)
    wait = (doy - first.dt.day_of_year.to_numpy(float)[:, None]) % 365
    is_after_last = wait > (last - first).dt.days.to_numpy(float)[:, None]
    return np.take_along_axis(months_of_fits(table), month - 1, axis=1) & ~is_after_last


def _period(table: pd.DataFrame) -> list[pd.Series]:
    """Each row's `first` and `last` date; NaT where it has none."""
    dates = table.reindex(columns=["first", "last"])
    return [pd.to_datetime(dates[name], errors="coerce", format="ISO8601") for name in dates]


def _months_spanned(table: pd.DataFrame) -> Array:
    """Rows × 12: the months that each row's period touches."""
    first, last = _period(table)
    later_months = (last.dt.year - first.dt.year) * 12 + last.dt.month - first.dt.month
    wait = (np.array(ALL_MONTHS) - first.dt.month.to_numpy(float)[:, None]) % 12
    return wait <= later_months.to_numpy(float)[:, None]
