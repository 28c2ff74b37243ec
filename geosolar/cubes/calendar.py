"""The days of a cube, in any of the CF calendars."""

import numpy as np
import xarray

from geosolar.arrays import Array
from geosolar.errors import InputError

MINUTES_A_DAY = 1440


def calendar_of(time: xarray.DataArray) -> dict[str, Array]:
    """For each step: `day`, which counts days in the cube's calendar, `doy`, `month` and `year`.

    Raises InputError unless the steps are days, in order.
    """
    values = time.to_numpy()
    doy = time.dt.dayofyear.to_numpy()
    if values.dtype.kind == "M":
        day = values.astype("datetime64[D]").astype(np.int64)
    else:
        day = np.array([value.toordinal() for value in values])
        if values[0].calendar == "360_day":  # stretched over the sun's year
            doy = np.rint((doy - 0.5) * 365 / 360 + 0.5).astype(int)

    require_in_order(time, day)
    steps = np.diff(day)
    if len(steps) > 1 and steps.min() >= 28:
        raise InputError("The grids are monthly, and geosolar needs daily Tmax and Tmin.")

    return {
        "day": day,
        "doy": doy,
        "month": time.dt.month.to_numpy(),
        "year": time.dt.year.to_numpy(),
    }


def require_in_order(time: xarray.DataArray, numbers: Array) -> None:
    """`numbers` counts the days or the minutes of each step of `time`."""
    is_back = np.diff(numbers) <= 0
    if is_back.any():
        raise InputError(
            f"The grids repeat or go back at {time.to_numpy()[np.argmax(is_back) + 1]}. Give the "
            "steps in order, from files that do not overlap."
        )


def minutes_of(time: xarray.DataArray) -> Array:
    """Each step to the nearest minute, counted from a midnight in the cube's calendar."""
    values = time.to_numpy()
    if values.dtype.kind == "M":
        seconds = values.astype("datetime64[s]").astype(np.int64)
    else:
        seconds = np.array(
            [((t.toordinal() * 24 + t.hour) * 60 + t.minute) * 60 + t.second for t in values]
        )
    return np.asarray((seconds + 30) // 60)


def is_subdaily(periods: list[xarray.DataArray]) -> bool:
    """Whether some day has steps at two different times. Time is each period's first dimension."""
    minutes = np.unique(np.concatenate([minutes_of(part[part.dims[0]]) for part in periods]))
    return bool((np.diff(minutes // MINUTES_A_DAY) == 0).any())
