"""The days of a cube, in any of the CF calendars."""

import numpy as np
import xarray

from geosolar.arrays import Array
from geosolar.errors import InputError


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

    steps = np.diff(day)
    if (steps <= 0).any():
        raise InputError(
            f"The grids repeat or go back at {values[np.argmax(steps <= 0) + 1]}. Give one step a "
            "day, in order, from files that do not overlap."
        )
    if len(steps) > 1 and steps.min() >= 28:
        raise InputError("The grids are monthly, and geosolar needs daily Tmax and Tmin.")

    return {
        "day": day,
        "doy": doy,
        "month": time.dt.month.to_numpy(),
        "year": time.dt.year.to_numpy(),
    }
