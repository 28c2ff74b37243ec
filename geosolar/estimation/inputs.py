"""Screening an estimate's inputs, so that a faulty reading cannot move the days around it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.ranges import RANGE_COLUMNS, mapped_season
from geosolar.models import Days
from geosolar.weather.limits import Limits
from geosolar.weather.quality.daily import stuck_readings, temperature_faults

#: The faults of a day that has a range of temperature, and so can still be estimated.
DOUBTFUL_TEMPERATURES = ("tmax_equals_tmin", "temperature_stuck", "temperature_spike")


@dataclass
class ScreenedInputs:
    #: The days as they were given.
    given: Days
    #: By flag, the days whose temperatures are faulty; by column, those on which it is stuck.
    faults: dict[str, Array]
    stuck: dict[str, Array]

    @classmethod
    def of(cls, days: Days, limits: Limits) -> "ScreenedInputs":
        return cls(days, temperature_faults(days, limits), stuck_readings(days, limits))

    @property
    def faulty(self) -> Array:
        return np.any(list(self.faults.values()), axis=0)

    @property
    def doubtful_rows(self) -> Array:
        return np.flatnonzero(self.faulty & np.isfinite(self.given.dt))

    def without_stuck_readings(self) -> Days:
        return _blanked(self.given, self.stuck)


def typical_range(days: Days, layers: Mapping[str, Array], site: Array) -> Array | None:
    """Each day's ΔT in °C by an atlas's `layers`, in which `site` is each day's position."""
    if not set(RANGE_COLUMNS) <= layers.keys():
        return None
    ranges = np.array([layers[name] for name in RANGE_COLUMNS], np.float32).take(site, axis=1).T
    return ranges[:, 0] * np.exp(mapped_season(days, ranges), dtype=np.float32)


def without_temperatures(days: Days, rows: Array) -> Days:
    """The days as if Tmax and Tmin were missing on the rows that the mask marks."""
    return _blanked(days, {"tmax": rows, "tmin": rows})


def _blanked(days: Days, masks: dict[str, Array]) -> Days:
    """With NaN in each column that `masks` names, on the days that its mask marks."""
    columns = {
        name: np.where(mask, np.nan, getattr(days, name))
        for name, mask in masks.items()
        if mask.any()
    }
    return days.replace(**columns) if columns else days
