"""Costlier questions, put to one stretch at a time, and only to those that are under suspicion."""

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

    def agreement(values: Array, rh: Array, tmax: Array, tmin: Array) -> float:
        if column == "rain":
            values, implied = np.log1p(values), rh
        else:
            implied = np.log(rh * physics.saturation_vapour_pressure((tmax + tmin) / 2))
        before, same, after = (
            _correlation(_changes(implied), _later(_changes(values), lag)) for lag in (-1, 0, 1)
        )
        is_sound = _correlation(_changes(rh), _changes(tmax - tmin)) < -0.15
        return same if is_sound and same > max(before, after) else 0.0

    if not record.days.has("rh"):
        return np.zeros_like(suspects)
    return _of_each(record, suspects, (column, "rh", "tmax", "tmin"), agreement) > _VOUCHES[column]


def _of_each(
    record: Record, suspects: Array, columns: tuple[str, ...], figure: Callable[..., float]
) -> Array:
    """The `figure` of each suspect stretch, from its `columns` with NaN for the absent days."""
    figures = np.full(len(suspects), np.nan)
    for stretch in np.flatnonzero(suspects):
        rows = slice(record.stretches.starts[stretch], record.stretches.stops[stretch])
        day = record.days.day[rows] - record.days.day[rows.start]
        calendar = np.full((len(columns), day[-1] + 1), np.nan)
        calendar[:, day] = [record.values(column)[rows] for column in columns]
        figures[stretch] = figure(*calendar)
    return figures


def _rhythm(tmax: Array, tmin: Array) -> Array:
    """How the nights answer the afternoons. A cold front shows in both at once, or by next dawn."""
    of_tmax, of_tmin = _changes(tmax), _changes(tmin)
    changes = [_correlation(of_tmax, _later(of_tmin, lag)) for lag in range(-2, 4)]
    rebounds = [_correlation(own, _later(own, 1)) for own in (of_tmax, of_tmin)]

    def nearness(lag: int) -> float:
        """How near an afternoon ever comes to the night that is `lag` days later."""
        gaps = tmax - _later(tmin, lag)
        return float(np.log(np.nanmean(np.exp(-np.maximum(gaps, -1) / 2))))

    nearer = np.array([nearness(lag) for lag in (-1, 1, 2)]) - nearness(0)
    tmax_falls, tmin_falls = np.minimum(of_tmax, 0), np.minimum(of_tmin, 0)
    falls = [_correlation(tmax_falls, _later(tmin_falls, lag)) for lag in range(-1, 3)]
    return np.array([*changes, *rebounds, *nearer, *falls])


def _later(values: Array, lag: int) -> Array:
    """For each day, the value of `lag` days after it."""
    padding = np.full(abs(lag), np.nan)
    return np.concatenate([values[lag:], padding] if lag >= 0 else [padding, values[:lag]])


def _changes(values: Array) -> Array:
    return values - _later(values, -1)


def _correlation(first: Array, second: Array) -> float:
    """About zero, not about the means."""
    both = np.isfinite(first + second)
    first, second = first[both], second[both]
    if len(first) < _FEWEST_DAYS:
        return np.nan
    return float(first @ second / np.sqrt((first @ first) * (second @ second)))
