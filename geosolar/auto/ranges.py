"""The typical daily range of temperature at a place, against which `auto` reads each day's.

A place has five numbers: its geometric mean ΔT in °C, and the cosine and sine of the first two
yearly harmonics of ln ΔT. With ω = 2π·(day of the year)/365.25::

    typical ln ΔT = ln(range) + cos1·cos ω + sin1·sin ω + cos2·cos 2ω + sin2·sin 2ω

A station's are fitted by least squares, with the harmonics shrunk towards zero. An atlas maps them.
The world model has no map, so this module also holds what stands in for one.
"""

import numpy as np

from geosolar.arrays import Array
from geosolar.models import Days

#: The five numbers, as columns of a calibration table and as layers.
RANGE_COLUMNS = ("auto_range", "auto_cos1", "auto_sin1", "auto_cos2", "auto_sin2")

_SMALLEST_RANGE = 0.5  # °C, under the logarithm
_DAYS_FOR_SEASONS = 120
_SEASON_SHRINKAGE = np.diag([0.0, 5, 5, 10, 10])
_ANGLE = 2 * np.pi * np.arange(367) / 365.25
_WAVES = np.column_stack(
    [np.ones(367), np.cos(_ANGLE), np.sin(_ANGLE), np.cos(2 * _ANGLE), np.sin(2 * _ANGLE)]
)


def log_range(days: Days, dtype: type = float) -> Array:
    return np.log(np.maximum(days.dt, _SMALLEST_RANGE), dtype=dtype)


def yearly_waves(day_of_year: Array) -> Array:
    """Days × 5: a constant, and the cosine and sine of two harmonics."""
    return _WAVES.take(day_of_year, axis=0)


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


def mapped_season(days: Days, ranges: Array) -> Array:
    """What the season adds to the place's ln ΔT. `ranges` is days × 5."""
    season = np.zeros(len(days))
    for wave in range(1, len(RANGE_COLUMNS)):
        season += ranges[:, wave] * _WAVES[:, wave].take(days.doy)
    return season


def range_anomalies(days: Days, ranges: Array) -> Array:
    """ln ΔT minus what is typical of the place and season, in single precision."""
    typical = np.log(ranges[:, 0], dtype=np.float32)
    typical += mapped_season(days, ranges)
    return log_range(days, np.float32) - typical


def site_totals(days: Days, ranges: Array, counted: Array | None = None) -> Array:
    """2 × series: the sum and the count of each one's anomalies, on the `counted` rows.

    Those of the parts of a series add up to those of the whole.
    """
    return totals_of(days, range_anomalies(days, ranges), counted)


def totals_of(days: Days, anomaly: Array, counted: Array | None = None) -> Array:
    """`site_totals`, from the anomalies."""
    known = np.isfinite(anomaly)
    if counted is not None:
        known &= counted
    # Summing each stretch of one series first is several times quicker than counting every row.
    is_start = np.ones(len(days), dtype=bool)
    is_start[1:] = days.series[1:] != days.series[:-1]
    starts = np.flatnonzero(is_start)
    sums = np.add.reduceat(np.where(known, anomaly, 0), starts, dtype=float)
    counts = np.add.reduceat(known, starts, dtype=float)
    return np.stack([np.bincount(days.series[starts], each) for each in (sums, counts)])


#: The name that asks for the world model in place of an atlas.
WORLD = "world"
#: In place of a map, every site has this typical ΔT in °C, with no yearly cycle.
RANGES = dict(zip(RANGE_COLUMNS, (10.5, 0.0, 0.0, 0.0, 0.0), strict=True))
#: The features hidden from the world model, which would hold only at the places where it learned.
OF_PLACE = (
    *("latitude", "longitude", "season_cos", "season_sin", "log_mapped_range", "mapped_season"),
)
