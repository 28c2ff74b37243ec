"""A cube of hourly to three-hourly temperatures, made into local days' extremes, lazily.

Stamps are UTC. A cell's day runs from midnight in the zone round(longitude/15), as a station's
does. A reading belongs to the day of its stamp. An extreme, such as ERA5's mx2t, is that of the
time before its stamp. A day that lacks any of its steps is missing.
"""

import datetime
import re
from typing import Any

import dask.array
import numpy as np
import xarray

from geosolar.arrays import Array, blocks
from geosolar.cubes.calendar import MINUTES_A_DAY, minutes_of, require_in_order
from geosolar.cubes.choosing import VARIABLE_PATTERNS
from geosolar.errors import InputError
from geosolar.feedback import counted, warn
from geosolar.files.text import words

_LONGEST_STEP = 180  # minutes


class LocalDays:
    """The days that the steps of `array` (time, y, x) fall in, at each cell's `longitude`."""

    def __init__(self, array: xarray.DataArray, longitude: Array):
        """`array` has time in UTC first. `longitude`, in degrees, sets each cell's time zone."""
        self._name = str(array.name)
        self._time = array[array.dims[0]]
        self._minutes = minutes_of(self._time)
        require_in_order(self._time, self._minutes)
        self._first_day = self._minutes[0] // MINUTES_A_DAY

        self._step = int(np.diff(self._minutes).min())
        if self._step > _LONGEST_STEP or MINUTES_A_DAY % self._step:
            raise InputError(
                f"The grids have steps {self._step / 60:g} hours apart, which miss the day's "
                "extremes. Give every hour, every third hour, or one Tmax and Tmin a day."
            )
        self.steps_a_day = MINUTES_A_DAY // self._step

        if re.fullmatch("|".join(VARIABLE_PATTERNS.values()), words(self._name)):
            self._minutes = self._minutes - 1  # so that midnight's extreme ends the day before
        self._offsets = np.rint(np.nan_to_num(longitude) / 15).astype(int) * 60
        self.days, self._incomplete = self._find_days()

    def _find_days(self) -> tuple[Array, int]:
        """The days from the first whole one to the last, and how many are not whole everywhere."""
        touched, whole = [], []
        for offset in np.unique(self._offsets):
            days, steps = np.unique((self._minutes + offset) // MINUTES_A_DAY, return_counts=True)
            touched.append(days)
            whole.append(days[steps == self.steps_a_day])

        whole_somewhere, zones = np.unique(np.concatenate(whole), return_counts=True)
        if not len(whole_somewhere):
            raise InputError(
                f"No local day has all its {self.steps_a_day} steps of {self._name}. Download "
                "every hour, and a day more at each end."
            )
        days = np.unique(np.concatenate(touched))
        incomplete = len(days) - int((zones == len(whole)).sum())
        return days[(days >= whole_somewhere[0]) & (days <= whole_somewhere[-1])], incomplete

    def report(self) -> None:
        """Say what was assumed, and what is lost."""
        west, east = (f"UTC{hours(self._offsets) // 60:+d}" for hours in (np.min, np.max))
        zones = west if west == east else f"{west} to {east}"
        message = (
            f"Made local days ({zones}) from {self.steps_a_day} steps a day of {self._name}, "
            "taking the times as UTC."
        )
        if self._incomplete:
            message += f" Incomplete, and so not estimated: {counted(self._incomplete, 'day')}"
            message += "." if west == east else ", in some zones or all."
        if self._step > 60:
            message += " Steps over an hour apart narrow the daily range, which can lower Rs."
        warn(message)

    def extremes(self, array: xarray.DataArray, extreme: np.ufunc) -> xarray.DataArray:
        """Each day's `np.maximum` or `np.minimum`. A task reads about one chunk of `array`."""
        hours = array.data
        offsets = dask.array.from_array(self._offsets, hours.chunks[1:])
        days_at_once = max(hours.chunksize[0] // self.steps_a_day, 1)

        pieces = []
        for part in blocks(len(self.days), days_at_once):
            days = self.days[part]
            start = days[0] * MINUTES_A_DAY - self._offsets.max()
            stop = (days[-1] + 1) * MINUTES_A_DAY - self._offsets.min()
            steps = slice(*np.searchsorted(self._minutes, [start, stop]))
            pieces.append(
                dask.array.blockwise(
                    _Reduction(extreme, self._minutes[steps], days, self.steps_a_day), "dyx",
                    hours[steps], "tyx",
                    offsets, "yx",
                    new_axes={"d": len(days)}, concatenate=True,
                    meta=np.empty((0, 0, 0), np.float64),
                )
            )  # fmt: skip

        time = array.dims[0]
        coords = {**array.isel({time: 0}, drop=True).coords, time: self._dates()}
        return xarray.DataArray(dask.array.concatenate(pieces), coords, array.dims, array.name)

    def _dates(self) -> Any:
        first = self._time.to_numpy()[0]
        if isinstance(first, np.datetime64):
            return self.days.astype("datetime64[D]").astype("datetime64[s]")
        midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
        return [midnight + datetime.timedelta(int(day - self._first_day)) for day in self.days]


class _Reduction:
    """The task for one tile. Not a dataclass, which Dask would take apart."""

    def __init__(self, extreme: np.ufunc, minutes: Array, days: Array, steps_a_day: int):
        self.extreme, self.minutes, self.days = extreme, minutes, days
        self.steps_a_day = steps_a_day

    def __call__(self, values: Array, offsets: Array) -> Array:
        """Days × y × x from steps × y × x, and each cell's minutes ahead of UTC."""
        result = np.full((len(self.days), *offsets.shape), np.nan)
        for offset in np.unique(offsets):
            in_zone = offsets == offset
            day_of_step = (self.minutes + offset) // MINUTES_A_DAY
            starts = np.searchsorted(day_of_step, self.days)
            stops = np.searchsorted(day_of_step, self.days + 1)
            for row in np.flatnonzero(stops - starts == self.steps_a_day):
                steps = values[starts[row] : stops[row], in_zone]
                result[row, in_zone] = self.extreme.reduce(steps)  # NaN if any step is
        return result
