"""The typical daily range of temperature at a place, against which `auto` reads each day's.

A place has five numbers: its geometric mean ΔT in °C, and the cosine and sine of the first two
yearly harmonics of ln ΔT.
"""

import numpy as np

from geosolar.arrays import Array
from geosolar.models import Days

#: The five numbers, as columns of a calibration table and as layers.
RANGE_COLUMNS = ("auto_range", "auto_cos1", "auto_sin1", "auto_cos2", "auto_sin2")

_SMALLEST_RANGE = 0.5  # °C, under the logarithm
_DAYS_FOR_SEASONS = 120
_SEASON_SHRINKAGE = np.diag([0.0, 5, 5, 10, 10])


def log_range(days: Days) -> Array:
    return np.asarray(np.log(np.maximum(days.dt, _SMALLEST_RANGE)))


def yearly_waves(day_of_year: Array) -> Array:
    """Days × 5: a constant, and the cosine and sine of two harmonics."""
    angle = 2 * np.pi * np.arange(367) / 365.25
    waves = [np.ones(367), np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)]
    return np.column_stack(waves)[day_of_year]


def station_ranges(days: Days, stations: int) -> Array:
    """Stations × 5, from days sorted by station; NaN for a station with too few."""
    ranges = np.full((stations, len(RANGE_COLUMNS)), np.nan)
    logarithm = log_range(days)
    starts = np.searchsorted(days.series, np.arange(stations + 1))
    for station in range(stations):
        rows = np.arange(starts[station], starts[station + 1])
        rows = rows[np.isfinite(logarithm[rows])]
        if len(rows) >= _DAYS_FOR_SEASONS:
            waves = yearly_waves(days.doy[rows])
            normal = waves.T @ waves + _SEASON_SHRINKAGE
            ranges[station] = np.linalg.solve(normal, waves.T @ logarithm[rows])
    ranges[:, 0] = np.exp(ranges[:, 0])
    return ranges


def range_anomalies(days: Days, ranges: Array) -> Array:
    """ln ΔT minus what is typical of the place and season. `ranges` is days × 5."""
    season = np.einsum("ij,ij->i", ranges[:, 1:], yearly_waves(days.doy)[:, 1:])
    return np.asarray(log_range(days) - np.log(ranges[:, 0]) - season)


def site_totals(days: Days, ranges: Array, counted: Array | None = None) -> Array:
    """2 × series: the sum and the count of each one's anomalies, on the `counted` rows.

    Those of the parts of a series add up to those of the whole.
    """
    anomaly = range_anomalies(days, ranges)
    known = np.isfinite(anomaly)
    if counted is not None:
        known &= counted
    total = np.bincount(days.series, np.where(known, anomaly, 0))
    return np.stack([total, np.bincount(days.series, known)])
