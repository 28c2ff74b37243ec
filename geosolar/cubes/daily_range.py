"""Noticing a cube whose Tmax and Tmin are not those of whole days, such as one hour's extremes."""

from typing import Any

import dask.array
import numpy as np

from geosolar.arrays import Array
from geosolar.cubes.cube import Cube
from geosolar.cubes.flags import FLAGS, NO_RANGE
from geosolar.cubes.streaming import in_memory
from geosolar.estimation.caveats import MODELLED_WEATHER

_DAYS_SAMPLED = 30
#: °C. On land, some cell's mean daily range is wider than this.
_LEAST_RANGE = 2.0
#: °C. A morning's hour can warm by nearly this much.
_LEAST_RANGE_OF_ONE_HOUR = 5.0


def flag_lack_of_range(flag: Any, cube: Cube, at_once: int | None) -> Any:
    """The lazy `flag`, with NO_RANGE for every sound day if no cell has a daily range.

    The first days are the sample. They are read now, `at_once` chunks at a time; with None, they
    are read with the result.
    """
    tmax, tmin = cube.during(slice(0, min(_DAYS_SAMPLED, len(cube.tmax))))
    means = dask.array.map_blocks(_mean_range, tmax, tmin, drop_axis=0, meta=np.empty((0, 0)))
    if at_once is not None:
        means = in_memory(means, at_once, "Checking the first days")
    least = _LEAST_RANGE_OF_ONE_HOUR if _looks_like_one_hour(cube) else _LEAST_RANGE
    widest = means.max()
    lacks_range = (widest >= 0) & (widest < least)
    if at_once is not None and not lacks_range:
        return flag

    is_sound = (flag <= FLAGS.index("nearest_cell")) | (flag == FLAGS.index(MODELLED_WEATHER))
    return dask.array.where(is_sound & lacks_range, FLAGS.index(NO_RANGE), flag)


def _mean_range(tmax: Array, tmin: Array) -> Array:
    """y × x from t × y × x; −1 for a cell that has no range on any day."""
    ranges = tmax.astype(float) - tmin
    known = ranges >= 0
    means = np.where(known, ranges, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    return np.where(known.any(axis=0), means, -1)


def _looks_like_one_hour(cube: Cube) -> bool:
    """ERA5's hourly extremes, at a whole hour. Its daily statistics are stamped at midnight."""
    time = cube.tmax[cube.tmax.dims[0]].dt
    return cube.tmax.name == "mx2t" and bool(((time.hour > 0) & (time.minute == 0)).all())
