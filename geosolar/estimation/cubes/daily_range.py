"""Noticing a cube whose Tmax and Tmin are not those of whole days, such as one hour's extremes."""

from typing import Any

import dask.array
import numpy as np

from geosolar.estimation.cubes.cube import Cube
from geosolar.estimation.cubes.flags import FLAGS, NO_RANGE
from geosolar.estimation.edges import MODELLED_WEATHER

_DAYS_SAMPLED = 30
#: °C. On land, some cell's mean daily range is wider than this.
_LEAST_RANGE = 2.0
#: °C. A morning's hour can warm by nearly this much.
_LEAST_RANGE_OF_ONE_HOUR = 5.0


def flag_lack_of_range(flag: Any, cube: Cube, wait: bool) -> Any:
    """The lazy `flag`, with NO_RANGE for every sound day if no cell has a daily range.

    The first days are the sample. With `wait` they are read now; otherwise with the result.
    """
    ranges = cube.tmax.data[:_DAYS_SAMPLED] - cube.tmin.data[:_DAYS_SAMPLED]
    known = ranges >= 0
    means = dask.array.where(known, ranges, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    least = _LEAST_RANGE_OF_ONE_HOUR if _looks_like_one_hour(cube) else _LEAST_RANGE
    lacks_range = known.any() & (means.max() < least)
    if wait:
        lacks_range = bool(lacks_range.compute())

    is_sound = (flag <= FLAGS.index("nearest_cell")) | (flag == FLAGS.index(MODELLED_WEATHER))
    return dask.array.where(is_sound & lacks_range, FLAGS.index(NO_RANGE), flag)


def _looks_like_one_hour(cube: Cube) -> bool:
    """ERA5's hourly extremes, at a whole hour. Its daily statistics are stamped at midnight."""
    time = cube.tmax[cube.tmax.dims[0]].dt
    return cube.tmax.name == "mx2t" and bool(((time.hour > 0) & (time.minute == 0)).all())
