"""Longitudes across 180°. Places are within ±180°, but a map runs on past it: Fiji ends at 182°."""

import numpy as np

from geosolar.arrays import Array


def longitude_near(longitude: float | Array, middle: float | Array = 0.0) -> Array:
    """The same meridians, numbered within 180° of `middle`. What is not finite stays so.

    >>> longitude_near(np.array([178.0, -179.0]), middle=180).tolist()
    [178.0, 181.0]
    """
    turns = np.floor((longitude - middle + 180) / 360)
    return np.asarray(longitude - 360 * np.where(np.isfinite(turns), turns, 0))


def middle_of(west: Array, east: Array) -> float:
    """The middle of the narrowest band that holds each span from `west` to `east`.

    The band starts within ±180°, and crosses 180° only if that makes it narrower.

    >>> middle_of(np.array([177.0, -180.0]), np.array([180.0, -178.0]))
    179.5
    """
    order = np.argsort(west)
    starts = west[order]
    ends = np.maximum.accumulate(east[order])

    gaps = starts[1:] - ends[:-1]
    gap_around_the_back = starts[0] + 360 - ends[-1]
    if len(gaps) and gaps.max() > gap_around_the_back:
        widest = gaps.argmax()
        start, end = starts[widest + 1], ends[widest] + 360
    else:
        start, end = starts[0], ends[-1]
    return float(longitude_near(start) + (end - start) / 2)
