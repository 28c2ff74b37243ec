"""Costlier questions, put only to the stretches that are under suspicion.

Arrays of weather have a row for each such stretch, and a column for each of its days.
"""

from collections.abc import Callable

import numpy as np

from geosolar import physics
from geosolar.arrays import Array
from geosolar.weather.examination.record import Record

#: Logistic fits of `_rhythm`, on 120-day pieces at half of the stations in docs/accuracy.md.
_LATE_NIGHTS = (
    *(0.02, -0.19, 0.34, -0.95, 0.92, 0.16, -0.14, -0.07),
    *(-0.09, -0.51, 0.21, 0.04, -0.65, 1.0, -0.51),
)
_LATE_AFTERNOONS = (
    *(0.15, -0.29, 0.95, -0.86, -0.18, -0.01, 0.15, 0.09),
    *(-0.25, -0.18, -0.01, 0.67, -1.0, 0.47, 0.06),
)
#: The least correlation with what the humidity implies, for that to vouch for a column.
_VOUCHES = {"rain": 0.15, "tdew": 0.8}
#: The columns for which the humidity can vouch.
MAY_BE_VOUCHED_FOR = frozenset(_VOUCHES)
_FEWEST_DAYS = 28


def lateness(record: Record, column: str, suspects: Array) -> Array:
    """For each stretch, a score that is over zero if `tmax` or `tmin` is a day behind the other.

    It is NaN but for the `suspects`.
    """
    weights = np.array(_LATE_NIGHTS if column == "tmin" else _LATE_AFTERNOONS)
    return _of_each(record, suspects, ("tmax", "tmin"), lambda x, n: weights @ _rhythm(x, n))


def vouched_for(record: Record, column: str, suspects: Array) -> Array:
    """The `suspects` in which rain or dew point follows a humidity that follows the temperatures.

    Where it rains by night, or the air is always moist, they say little of either directly.
    """

    def agreement(values: Array, rh: Array, tmax: Array, tmin: Array) -> Array:
        if column == "rain":
            values, implied = np.log1p(values), rh
        else:
            implied = np.log(rh * physics.saturation_vapour_pressure((tmax + tmin) / 2))
        before, same, after = (
            _correlation(_changes(implied), _later(_changes(values), lag)) for lag in (-1, 0, 1)
        )
        is_sound = _correlation(_changes(rh), _changes(tmax - tmin)) < -0.15
        return np.where(is_sound & (same > np.maximum(before, after)), same, 0)

    if not record.days.has("rh"):
        return np.zeros_like(suspects)
    return _of_each(record, suspects, (column, "rh", "tmax", "tmin"), agreement) > _VOUCHES[column]


def _of_each(
    record: Record, suspects: Array, columns: tuple[str, ...], figure: Callable[..., Array]
) -> Array:
    """The `figure` of each suspect stretch, from its `columns` with NaN for the absent days."""
    figures = np.full(len(suspects), np.nan)
    if not suspects.any():
        return figures
    day, stretches = record.days.day, record.stretches
    starts, stops = stretches.starts[suspects], stretches.stops[suspects]
    calendar = np.full(
        (len(columns), len(starts), (day[stops - 1] - day[starts]).max() + 1), np.nan
    )
    for at, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        for values, column in zip(calendar, columns, strict=True):
            values[at, day[start:stop] - day[start]] = record.values(column)[start:stop]
    figures[suspects] = figure(*calendar)
    return figures


def _rhythm(tmax: Array, tmin: Array) -> Array:
    """How the nights answer the afternoons. A cold front shows in both at once, or by next dawn."""
    of_tmax, of_tmin = _changes(tmax), _changes(tmin)
    changes = [_correlation(of_tmax, _later(of_tmin, lag)) for lag in range(-2, 4)]
    rebounds = [_correlation(own, _later(own, 1)) for own in (of_tmax, of_tmin)]

    def nearness(lag: int) -> Array:
        """How near an afternoon ever comes to the night that is `lag` days later."""
        gaps = tmax - _later(tmin, lag)
        total = np.nansum(np.exp(-np.maximum(gaps, -1) / 2), axis=1)
        return np.log(total / np.isfinite(gaps).sum(axis=1))

    nearer = np.array([nearness(lag) for lag in (-1, 1, 2)]) - nearness(0)
    tmax_falls, tmin_falls = np.minimum(of_tmax, 0), np.minimum(of_tmin, 0)
    falls = [_correlation(tmax_falls, _later(tmin_falls, lag)) for lag in range(-1, 3)]
    return np.array([*changes, *rebounds, *nearer, *falls])


def _later(values: Array, lag: int) -> Array:
    """For each day, the value of `lag` days after it."""
    padding = np.full((len(values), abs(lag)), np.nan)
    return np.hstack([values[:, lag:], padding] if lag >= 0 else [padding, values[:, :lag]])


def _changes(values: Array) -> Array:
    return values - _later(values, -1)


def _correlation(first: Array, second: Array) -> Array:
    """About zero, not about the means."""
    both = np.isfinite(first + second)
    first, second = np.where(both, first, 0), np.where(both, second, 0)
    size = np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
    return (first * second).sum(axis=1) / np.where(both.sum(axis=1) >= _FEWEST_DAYS, size, np.nan)
